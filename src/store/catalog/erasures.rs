//! The look-ups that an erasure needs, and those of what it leaves.

use redb::ReadableTable;

use super::row::{self, Bytes, Copy, Table};
use super::{Catalog, id, json};
use crate::failure::{Failure, Result};
use crate::model::erasure::{Note, Tombstone};
use crate::model::referential::Entry;
use crate::model::{Blake3, Id, Operation, Tenant};

impl<T: ReadableTable<Bytes, Bytes>> Catalog<T> {
    pub fn tombstone(&self, tenant: Tenant, id: Id) -> Result<Option<Tombstone>> {
        self.get(Table::Tombstones, &row::key(tenant, &[&id.0]), json)
    }

    pub fn notes_on(&self, tenant: Tenant, unit: Id) -> Result<Vec<Note>> {
        self.collect(Table::Notes, &row::key(tenant, &[&unit.0]), |_, value| json(value))
    }

    /// What last bore this persistent identifier, of all that is gone.
    pub fn last_bearer(&self, tenant: Tenant, identifier: &str) -> Result<Option<Id>> {
        self.get(Table::DeadNames, &row::key(tenant, &[identifier.as_bytes()]), id)
    }

    /// The number of the last entry that removed a blob; 0 if none did.
    pub fn last_removal(&self) -> Result<u64> {
        let found = self.get(Table::Store, &row::store_key(&[row::REMOVAL]), row::decode)?;
        Ok(found.unwrap_or_default())
    }

    /// Even those that the logbook does not show.
    pub fn each_operation(&self, tenant: Tenant, mut each: impl FnMut(Operation)) -> Result<()> {
        let prefix = row::key(tenant, &[]);
        self.collect(Table::Operations, &prefix, |_, value| json(value).map(&mut each)).map(drop)
    }

    pub fn each_entry_version(&self, tenant: Tenant, mut each: impl FnMut(Entry)) -> Result<()> {
        let prefix = row::key(tenant, &[]);
        self.collect(Table::EntryVersions, &prefix, |_, value| json(value).map(&mut each)).map(drop)
    }

    pub fn each_blob(&self, tenant: Tenant, mut each: impl FnMut(Blake3, Vec<Copy>)) -> Result<()> {
        let visit = |hash: &[u8], copies: &[u8]| {
            each(Blake3(hash.try_into().map_err(Failure::cache)?), row::decode(copies)?);
            Ok(())
        };
        self.collect(Table::Blobs, &row::key(tenant, &[]), visit).map(drop)
    }
}
