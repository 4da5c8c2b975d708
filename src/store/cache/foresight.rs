//! What a replay must know of later erasures before it starts, so that a new cache never holds what
//! they remove, and a record may name a parent that is gone.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::CacheUpdate;
use crate::failure::{Failure, Result};
use crate::model::{Id, Operation, Record};
use crate::store::journal::lines::Lines;
use crate::store::journal::records::{self, Prefix, Runs};
use crate::store::journal::{Entry, Eraser};

#[derive(Default)]
pub struct Foresight {
    lines: HashMap<Id, BTreeSet<u64>>,
    redacted: HashMap<Id, Operation>,
}

impl Foresight {
    /// The lines that an operation's records have lost.
    pub fn erased(&self, operation: Id) -> &BTreeSet<u64> {
        static NONE: BTreeSet<u64> = BTreeSet::new();
        self.lines.get(&operation).unwrap_or(&NONE)
    }

    pub fn redacted(&self, operation: Id) -> Option<&Operation> {
        self.redacted.get(&operation)
    }

    /// Takes the erasures last first, since one may erase lines of another.
    pub fn learn(&mut self, update: &mut CacheUpdate, entry: &Entry, path: &Path) -> Result<()> {
        // A group that lost an object has no earlier record left, and its units name it.
        let is_wanted =
            |kind: &[u8]| matches!(kind, b"erasure" | b"tombstone" | b"redacted" | b"group");
        let (erased, mut seen) = (self.erased(entry.operation).clone(), Prefix::default());
        let (mut runs, mut eraser) = (Runs::after(&seen, path)?, Eraser::new(&erased));
        while let Some(run) = runs.read()? {
            let lines = Lines::parse(eraser.pass(run), is_wanted);
            let lines = lines.ok_or_else(|| Failure::damaged(path))?;
            seen.extend(&lines);
            update.catalogue_only(entry, lines.records_with_json())?;
            for record in lines.records {
                match record {
                    Record::Erasure(it) => {
                        self.lines.entry(it.operation).or_default().extend(it.lines);
                    }
                    Record::Redacted(it) => _ = self.redacted.entry(it.id).or_insert(*it),
                    _ => {}
                }
            }
        }
        records::verify(&seen, entry, &erased, path)
    }
}
