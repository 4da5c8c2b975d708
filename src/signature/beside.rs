//! The files that a detached signature or token may cover.

use super::finding::Mark;
use super::zip::Members;
use super::{Budget, Content, Problem};
use crate::crypto::Hash;

#[derive(Clone, Copy, Default)]
pub struct Beside<'a> {
    /// It is broken if there are some, and it covers nothing here.
    pub documents: &'a [&'a Content<'a>],
    /// Whether those are the versions of one document.
    pub is_one_document: bool,
    /// Like documents, but for a token only.
    pub annexes: &'a [&'a Content<'a>],
    /// Tried last.
    pub others: &'a [&'a Content<'a>],
    /// Inside a ZIP: its members, and the name of the one that is examined.
    pub members: Option<(&'a Members<'a>, &'a str)>,
}

impl<'a> Beside<'a> {
    pub(super) fn of(documents: &'a [&'a Content<'a>]) -> Beside<'a> {
        Beside { documents, is_one_document: true, ..Beside::default() }
    }

    pub(super) fn bytes(&self) -> u64 {
        let all = self.documents.iter().chain(self.annexes).chain(self.others);
        all.fold(0, |sum, it| sum.saturating_add(it.size))
    }

    /// The files that bear the name which a reference gives.
    pub(super) fn named(&self, name: &str) -> Vec<&'a Content<'a>> {
        if let Some((members, holder)) = self.members {
            return Vec::from_iter(members.find(name, holder));
        }
        let last = name.rsplit(['/', '\\']).next();
        let all = self.documents.iter().chain(self.others).copied();
        all.filter(|it| it.name == name || Some(&*it.name) == last).collect()
    }

    /// The mark of the file whose digest `fits`.
    pub(super) fn covered(
        &self,
        is_token: bool,
        hash: Hash,
        budget: &Budget,
        mut fits: impl FnMut(&[u8]) -> Result<bool, Problem>,
    ) -> Result<Mark, Problem> {
        let expected = || self.documents.iter().chain(self.annexes.iter().filter(|_| is_token));
        let mut problem = match expected().collect::<Vec<_>>()[..] {
            [] => Problem::Absent(None),
            [only] if !only.name.is_empty() => Problem::Digest(Some(only.name.clone())),
            _ => Problem::Digest(None),
        };
        let others = self.others.iter().map(|it| (it, false));
        for (file, is_expected) in expected().map(|it| (it, true)).chain(others) {
            match file.digest(hash, budget) {
                Ok(digest) if fits(&digest)? => return Ok(file.mark),
                Err(unread) if is_expected => problem = unread,
                _ => {}
            }
        }
        Err(problem)
    }
}
