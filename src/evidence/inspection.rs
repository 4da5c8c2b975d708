//! Checks a seal: its file against its record, its token, its place in the chain, and what it
//! covers against today's journal.

use super::Flaw;
use super::file::{self, SealFile};
use super::tree::{Tree, line_for};
use super::{Ledger, Sealed};
use crate::access::Scope;
use crate::failure::{Failure, Result};
use crate::model::{Id, Sha512};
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
}

/// Every seal, oldest first. With no anchor, anyone may have sealed. Gives how many entries wait
/// for a seal.
pub fn each(
    store: &Store,
    anchors: &[Certificate],
    mut each: impl FnMut(Inspection) -> Result<(), Stop>,
) -> Result<u64, Stop> {
    Scope::owner(ADMIN_TENANT).read(store, |view| {
        let ledger = Ledger::new(view)?;
        ledger
            .ids()
            .into_iter()
            .try_for_each(|id| each(Inspection::of(&ledger, id)?.held_to(anchors)))?;
        Ok(ledger.waiting())
    })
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
        let mut inspection =
            Inspection { token: Token::read(&sealed.token()), sealed, file, flaw: None };
        inspection.flaw = inspection.first_flaw(ledger)?;
        Ok(inspection)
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
