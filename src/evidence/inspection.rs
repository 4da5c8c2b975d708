//! Checks a seal: its file against its record, its token, its place in the chain, and what it
//! covers against today's journal.

use super::file::{self, SealFile};
use super::tree::{Tree, line_for};
use super::{Fault, Flaw, Ledger, Notice, Sealed};
use crate::access::Scope;
use crate::failure::{Failure, Result};
use crate::model::{Id, Outcome, Sha512};
use crate::pki::Certificate;
use crate::refusal::Stop;
use crate::store::{ADMIN_TENANT, JournalLine, Store};
use crate::timestamp::{self, Token};

pub struct Inspection {
    pub sealed: Sealed,
    /// `None` if it is lost or damaged.
    pub(super) file: Option<(SealFile, Tree)>,
    /// That of the logbook.
    pub token: Result<Token, timestamp::Fault>,
    /// The first that it has.
    pub flaw: Option<Flaw>,
    /// Only [`each`] gives one, since it takes the seal before.
    pub notice: Option<Notice>,
}

/// What the check of all the seals found.
pub struct Review {
    pub outcome: Outcome,
    pub has_seals: bool,
    /// How many entries wait for a seal.
    pub waiting: u64,
}

/// Every seal, oldest first. With no anchor, anyone may have sealed.
pub fn each(
    store: &Store,
    anchors: &[Certificate],
    mut each: impl FnMut(Inspection) -> Result<(), Stop>,
) -> Result<Review, Stop> {
    Scope::owner(ADMIN_TENANT).read(store, |view| {
        let ledger = Ledger::new(view)?;
        let (mut worst, mut before) = (None, None);
        for id in ledger.ids() {
            let mut inspection = Inspection::of(&ledger, id)?.held_to(anchors);
            let token = inspection.token.as_ref().ok();
            inspection.notice =
                before.zip(token).and_then(|(before, token)| Notice::of_keys(&before, id, token));
            (worst, before) = (worst.max(Some(inspection.outcome())), token.cloned());
            each(inspection)?;
        }
        // A forger may have dropped the seals, so whoever names an anchor needs at least one.
        let with_none = if anchors.is_empty() { Outcome::Ok } else { Outcome::Ko };
        let (outcome, has_seals) = (worst.unwrap_or(with_none), worst.is_some());
        Ok(Review { outcome, has_seals, waiting: ledger.waiting() })
    })
}

/// Those that the seals carry, each once, oldest first. They outlast the keys in `secrets/`.
pub fn certificates(store: &Store) -> Result<Vec<Certificate>, Stop> {
    let mut all = Vec::new();
    let review = each(store, &[], |inspection| {
        if let Some(flaw) = inspection.flaw {
            return Err(Fault::Seal { operation: inspection.sealed.operation, flaw }.into());
        }
        for certificate in inspection.token.into_iter().flat_map(|token| token.certificates) {
            if !all.contains(&certificate) {
                all.push(certificate);
            }
        }
        Ok(())
    })?;
    if review.has_seals { Ok(all) } else { Err(Fault::NoSeal.into()) }
}

impl Inspection {
    pub fn of(ledger: &Ledger, id: Id) -> Result<Inspection> {
        let sealed = ledger.seal(id)?;
        let bytes = match ledger.view.shared_blob(sealed.file)?.bytes() {
            Err(Failure::Damaged { .. }) => None,
            other => Some(other?),
        };
        let file = bytes.and_then(|bytes| SealFile::read(&bytes)).map(|file| {
            let tree = Tree::of(file.lines.iter().map(String::as_bytes));
            (file, tree)
        });
        let mut inspection = Inspection {
            token: Token::read(&sealed.token()),
            sealed,
            file,
            flaw: None,
            notice: None,
        };
        inspection.flaw = inspection.first_flaw(ledger)?;
        Ok(inspection)
    }

    pub fn outcome(&self) -> Outcome {
        if self.flaw.is_some() { Outcome::Ko } else { Outcome::Ok }
    }

    fn first_flaw(&self, ledger: &Ledger) -> Result<Option<Flaw>> {
        let (seal, Some((file, tree))) = (&self.sealed.seal, &self.file) else {
            return Ok(Some(Flaw::NoFile));
        };
        let root = tree.root();
        Ok(Some(match &self.token {
            _ if root != seal.root || file.saved_root != root.0 || file.current_hash != root.0 => {
                Flaw::Root
            }
            _ if file.token != self.sealed.token() => Flaw::TokenDiffers,
            Err(fault) => Flaw::Token(fault.clone()),
            Ok(token) if token.imprint != self.imprint() => Flaw::Imprint,
            _ if !self.follows(ledger, file)? => Flaw::Chain,
            _ => {
                return Ok(self
                    .first_rewritten(ledger, file)?
                    .map(|entry| Flaw::Journal { entry }));
            }
        }))
    }

    /// Computed again from the file's lines.
    pub(super) fn imprint(&self) -> Option<Sha512> {
        self.file.as_ref().map(|(file, tree)| file::imprint(tree.root(), &file.cited))
    }

    fn follows(&self, ledger: &Ledger, file: &SealFile) -> Result<bool> {
        let seal = &self.sealed.seal;
        let previous = ledger.before(seal.first).map(|id| ledger.seal(id)).transpose()?;
        let cited = seal.cites.map(|id| Some(ledger.seal(id?).ok()?.token()));
        Ok(previous.as_ref().map_or(0, |it| it.seal.last) + 1 == seal.first
            && seal.first.checked_add(file.lines.len() as u64 - 1) == Some(seal.last)
            && previous.map(|it| it.operation) == seal.cites[0]
            && cited == file.cited)
    }

    fn first_rewritten(&self, ledger: &Ledger, file: &SealFile) -> Result<Option<u64>> {
        let (seal, mut agreed) = (&self.sealed.seal, 0);
        let read = ledger.view.store.each_journal_line(seal.first..=seal.last, |line| {
            agreed +=
                usize::from(line.entry.number == seal.first + agreed as u64 && self.covers(&line));
        });
        match read {
            Ok(()) | Err(Failure::Damaged { .. }) => {
                Ok((agreed < file.lines.len()).then_some(seal.first + agreed as u64))
            }
            Err(failure) => Err(failure),
        }
    }

    /// What the file holds for an entry.
    pub(super) fn line_of(&self, entry: u64) -> Option<&str> {
        let index = entry.checked_sub(self.sealed.seal.first)?;
        self.file.as_ref()?.0.lines.get(index as usize).map(String::as_str)
    }

    pub(super) fn covers(&self, line: &JournalLine) -> bool {
        self.line_of(line.entry.number) == Some(&line_for(line.entry.number, line.hash))
    }

    fn held_to(mut self, anchors: &[Certificate]) -> Inspection {
        if let Ok(token) = &self.token
            && !anchors.is_empty()
            && !token.leads_to(anchors)
        {
            self.flaw.get_or_insert(Flaw::Untrusted { signer: token.signer.subject.clone() });
        }
        self
    }
}
