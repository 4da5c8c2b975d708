//! RFC 3161: a CMS over a statement, whose imprint must be the digest of what the token covers.

use super::Setting;
use crate::crypto::{Hash, SignedData, Statement};
use crate::signature::finding::Mark;
use crate::signature::{Beside, Content, Covers, Finding, Format, Inquiry, Part, Problem};

/// A digest, and the marks of what went into it.
pub type Rebuilt = (Vec<u8>, Vec<Mark>);

#[derive(Clone, Copy)]
pub enum Imprint<'a> {
    Of(&'a Beside<'a>),
    /// Of bytes that a signature's parts make together.
    Rebuilt(&'a dyn Fn(Hash) -> Result<Rebuilt, Problem>),
}

impl Inquiry<'_> {
    /// Gives the place of its finding. `data` is `None` if it could not be read.
    pub(in crate::signature) fn token(
        &mut self,
        data: Option<SignedData>,
        covers: Covers,
        imprint: Imprint,
        depth: usize,
    ) -> Result<usize, Problem> {
        let format = Format::Token(covers);
        let data = data.filter(|it| it.is_timestamp() && it.signers.len() == 1);
        let parts = data.as_ref().and_then(|data| {
            let content = data.content.as_deref()?;
            Some((data, content, Statement::read(content)?))
        });
        let Some((data, content, statement)) = parts else {
            return self.add(Finding::failed(format, Problem::Malformed(Part::Token)));
        };
        let content = Content::in_memory("", &[content]);
        let signed = [&content];
        let place = self.signers(Setting { data, signed: &Beside::of(&signed), format, depth })?[0];

        let finding = &mut self.found.findings[place];
        finding.time = Some(statement.time);
        finding.over.clear();
        let Some(hash) = finding.check(statement.hash) else { return Ok(place) };
        finding.is_weak |= hash.is_weak();
        let covered = match imprint {
            Imprint::Of(beside) => {
                let fits = |digest: &[u8]| Ok(digest == statement.imprint);
                let covered = beside.covered(true, hash, self.budget, fits).map(|mark| vec![mark]);
                covered
                    .inspect_err(|_| finding.over.extend(beside.documents.iter().map(|it| it.mark)))
            }
            Imprint::Rebuilt(rebuild) => match rebuild(hash) {
                Ok((digest, marks)) if digest == statement.imprint => Ok(marks),
                Err(problem) if !problem.breaks() => Err(problem),
                _ => Err(Problem::NotRebuilt),
            },
        };
        let covered = finding.check(covered);
        finding.over.extend(covered.into_iter().flatten());
        Ok(place)
    }
}
