//! The index as it was at one commit. Reading it writes nothing and starts no thread.

use std::collections::BTreeSet;
use std::path::Path;

use super::folder::Folder;
use super::hits::Hits;
use super::matching::Matches;
use super::opened::Opened;
use super::ranking::Ranking;
use super::schema;
use super::segments::{Commit, Listed};
use crate::failure::Result;
use crate::model::{Id, Tenant};
use crate::query::Query;
use crate::watch::Watch;

/// Files up to this size have their checksum checked before they are searched, which costs microseconds.
pub const CHECKED_BYTES: usize = 64 << 10;

pub struct Index {
    folder: Folder,
    index: tantivy::Index,
    commit: Commit,
    segments: Vec<Opened>,
}

impl Index {
    /// `None` if nothing was ever committed there.
    pub fn open(folder: &Path) -> Result<Option<Index>> {
        let mut latest = Commit::read(folder)?;
        while let Some(commit) = latest {
            let failure = match Index::at(folder, &commit) {
                Ok(index) => return Ok(Some(index)),
                Err(failure) => failure,
            };
            // A newer commit may have removed these files. Once mapped, they are safe from that.
            latest = Commit::read(folder)?;
            if latest == Some(commit) {
                return Err(failure);
            }
        }
        Ok(None)
    }

    fn at(path: &Path, commit: &Commit) -> Result<Index> {
        let folder = Folder::open(path)?;
        let index = folder.guard(|| schema::index_in(&folder))?;
        let pin = |listed: &Listed| Opened::pin(*listed, &folder, &index);
        let segments = folder.guard(|| commit.segments.iter().map(pin).collect())?;
        Ok(Index { folder, index, commit: commit.clone(), segments })
    }

    /// Finds now the damage that a first search would find.
    pub fn open_segments(&self) -> Result<()> {
        self.folder.guard(|| self.segments.iter().try_for_each(|it| it.reader().map(drop)))
    }

    /// What the last commit was given.
    pub fn mark(&self) -> &str {
        &self.commit.mark
    }

    pub fn count(&self, tenant: Tenant, query: &Query) -> Result<u64> {
        let count = |segment| Ok(Matches::find(segment, tenant, query, false)?.docs.count());
        self.folder.guard(|| self.segments.iter().map(count).sum())
    }

    /// By relevance, then by id.
    pub fn search(&self, tenant: Tenant, query: &Query, limit: Option<usize>) -> Result<Vec<Id>> {
        let part = |segment| Ok((segment, Matches::find(segment, tenant, query, true)?));
        self.folder.guard(|| {
            let parts: tantivy::Result<Vec<_>> = self.segments.iter().map(part).collect();
            Ranking::best(&parts?, limit)
        })
    }

    /// The start of a search in several steps.
    pub fn hits(&self, tenant: Tenant, filter: &Query) -> Result<Hits<'_>> {
        Hits::new(&self.folder, &self.segments, tenant, filter)
    }

    /// The paths that hold a value, in any tenant.
    pub fn paths(&self) -> Result<Vec<String>> {
        self.folder.guard(|| {
            let mut paths = BTreeSet::new();
            for segment in &self.segments {
                paths.extend(segment.columns()?.iter().map(|it| it.path().to_owned()));
            }
            Ok(paths.into_iter().collect())
        })
    }

    /// Checks the checksum of every file.
    pub fn verify(&self, watch: &Watch) -> Result<()> {
        let checked = self.commit.segments.iter().try_for_each(|listed| {
            watch.check()?;
            self.folder.guard(|| listed.open(&self.index, usize::MAX).map(drop))
        });
        match checked {
            Err(_) if Commit::read(self.folder.path())?.is_some_and(|it| it != self.commit) => {
                Index::open(self.folder.path())?.map_or(checked, |newer| newer.verify(watch))
            }
            _ => checked,
        }
    }
}
