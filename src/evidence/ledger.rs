//! Which seal covers which operation.

use std::cell::OnceCell;
use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::access::View;
use crate::failure::{Failure, Result};
use crate::model::seal::Seal;
use crate::model::{Blake3, Id};

/// A seal with what its operation says of it.
#[derive(Clone, Debug)]
pub struct Sealed {
    pub operation: Id,
    pub seal: Seal,
    pub file: Blake3,
    /// When it was committed.
    pub made: String,
}

impl Sealed {
    /// Empty if it is not base 64, which no token is.
    pub fn token(&self) -> Vec<u8> {
        STANDARD.decode(&self.seal.token).unwrap_or_default()
    }
}

pub struct Ledger<'a> {
    pub view: &'a View<'a>,
    /// Oldest first, each after the last entry that it covers.
    seals: Vec<(u64, Id)>,
    numbers: OnceCell<HashMap<Id, u64>>,
}

impl<'a> Ledger<'a> {
    pub fn new(view: &'a View<'a>) -> Result<Ledger<'a>> {
        Ok(Ledger { view, seals: view.seals()?, numbers: OnceCell::new() })
    }

    pub fn ids(&self) -> Vec<Id> {
        self.seals.iter().map(|(_, id)| *id).collect()
    }

    pub fn seal(&self, id: Id) -> Result<Sealed> {
        let operation = self.view.operation(id)?;
        let parts = operation.seal.zip(operation.file);
        let (seal, file) = parts.ok_or_else(|| Failure::cache(format!("{id} is no seal")))?;
        Ok(Sealed { operation: id, seal: *seal, file, made: operation.ended })
    }

    /// How many entries no seal covers, the last seal's own aside.
    pub fn waiting(&self) -> u64 {
        self.view.entries_so_far().saturating_sub(self.seals.last().map_or(0, |(last, _)| last + 1))
    }

    pub fn latest(&self) -> Result<Option<Sealed>> {
        self.seals.last().map(|(_, id)| self.seal(*id)).transpose()
    }

    /// The seal before the one that starts at this entry.
    pub fn before(&self, first: u64) -> Option<Id> {
        let earlier = self.seals.partition_point(|(last, _)| *last < first);
        self.seals[..earlier].last().map(|(_, id)| *id)
    }

    pub fn covering(&self, entry: u64) -> Option<Id> {
        self.seals.get(self.seals.partition_point(|(last, _)| *last < entry)).map(|(_, id)| *id)
    }

    /// The first seal that ends after this time.
    pub fn first_after(&self, time: &str) -> Option<Id> {
        let ends_before = |(_, id): &(u64, Id)| self.seal(*id).is_ok_and(|it| *it.seal.to <= *time);
        self.seals.get(self.seals.partition_point(ends_before)).map(|(_, id)| *id)
    }

    /// The journal's entry for whichever of these operations of the tenant came last.
    pub fn last_entry_of(&self, operations: &[Id]) -> Result<u64> {
        if self.numbers.get().is_none() {
            let numbered = self.view.numbered_operations()?.into_iter();
            let _ = self.numbers.set(numbered.map(|(number, id)| (id, number)).collect());
        }
        let found = operations.iter().filter_map(|id| self.numbers.get()?.get(id)).max();
        found
            .copied()
            .ok_or_else(|| Failure::cache("the logbook lacks an operation that a record names"))
    }
}
