//! The catalog: the latest version of each record, and the links between them, in redb.
//!
//! It is a cache. Everything in it comes from the journal, through [`CatalogWriter`].

mod bodies;
mod erasures;
mod file;
mod lineage;
mod referentials;
mod row;
mod write;

use std::collections::BTreeSet;
use std::path::Path;

use redb::{
    Builder, ConcurrencyMode, ReadOnlyDatabase, ReadOnlyTable, ReadableDatabase, ReadableTable,
};
use serde::Deserialize;

use bodies::Bodies;
pub use lineage::{Lineage, Lineages};
pub use referentials::Declaration;
pub use row::Copy;
use row::{Bytes, Table};
pub use write::{CatalogWriter, Transaction};

use super::journal::Mark;
use crate::failure::{Failure, Result};
use crate::model::access_log::Access;
use crate::model::record::StoreRecord;
use crate::model::replica::ReplicaRecord;
use crate::model::settings::Setting;
use crate::model::{Blake3, Group, Id, Operation, Settings, Tenant, Unit, from_json};
use crate::watch::Watch;

/// The look-ups, over the tables of a read or of a write transaction.
pub struct Catalog<T = ReadOnlyTable<Bytes, Bytes>> {
    tables: Vec<T>,
    bodies: Bodies,
    /// Declared after the tables, so that it is closed after them.
    _database: Option<ReadOnlyDatabase>,
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    // Without this mode a writer would lock every reader out.
    builder.set_concurrency_mode(ConcurrencyMode::MultiWriter).set_cache_size(16 << 20);
    builder
}

impl Catalog {
    /// A frozen view: later commits do not show in it.
    pub fn open(path: &Path) -> Result<Catalog> {
        let database = builder().open_read_only(path).map_err(Failure::cache)?;
        let reading = database.begin_read().map_err(Failure::cache)?;
        let tables = Table::ALL.iter().map(|table| reading.open_table(table.definition()));
        let tables = tables.collect::<Result<_, _>>().map_err(Failure::cache)?;
        Ok(Catalog { tables, bodies: Bodies::open(path), _database: Some(database) })
    }
}

impl<T: ReadableTable<Bytes, Bytes>> Catalog<T> {
    pub fn mark(&self) -> Result<Mark> {
        let mark = self.get(Table::Store, &row::store_key(&[row::MARK]), row::decode)?;
        Ok(mark.unwrap_or_default())
    }

    pub fn store(&self) -> Result<StoreRecord> {
        let store = self.get(Table::Store, &row::store_key(&[row::STORE]), json)?;
        store.ok_or_else(|| Failure::cache("the catalog does not describe its store"))
    }

    pub fn settings(&self, tenant: Tenant) -> Result<Settings> {
        let mut settings = Settings::new(self.store()?.strict);
        for (setting, name) in Setting::ALL {
            let key = row::setting_key(name, setting.is_of_a_tenant().then_some(tenant));
            if let Some(Some(value)) =
                self.get(Table::Store, &key, row::decode::<Option<String>>)?
            {
                // A later release may allow a value that this one does not: keep the default.
                let _ = settings.set(setting, &value);
            }
        }
        Ok(settings)
    }

    pub fn tenants(&self) -> Result<Vec<Tenant>> {
        self.collect(Table::Store, &row::store_key(&[row::TENANT]), |_, value| row::decode(value))
    }

    /// The latest record of each name, removals included.
    pub fn replicas(&self) -> Result<Vec<ReplicaRecord>> {
        self.collect(Table::Store, &row::store_key(&[row::REPLICA]), |_, value| json(value))
    }

    pub fn operation(&self, tenant: Tenant, id: Id) -> Result<Option<Operation>> {
        self.get(Table::Operations, &row::key(tenant, &[&id.0]), json)
    }

    /// In the journal's order.
    pub fn operations(&self, tenant: Tenant) -> Result<Vec<Id>> {
        self.collect(Table::Logbook, &row::key(tenant, &[]), |_, value| id(value))
    }

    /// Each after the number of its entry in the journal.
    pub fn numbered_operations(&self, tenant: Tenant) -> Result<Vec<(u64, Id)>> {
        self.collect(Table::Logbook, &row::key(tenant, &[]), numbered)
    }

    /// Oldest first.
    pub fn ingests_of(&self, tenant: Tenant, manifest: Blake3) -> Result<Vec<Id>> {
        self.collect(Table::Manifests, &row::key(tenant, &[&manifest.0]), |_, value| id(value))
    }

    /// Oldest first, each after the last entry that it covers.
    pub fn seals(&self) -> Result<Vec<(u64, Id)>> {
        self.collect(Table::Store, &row::store_key(&[row::SEAL]), numbered)
    }

    /// The operations that replaced a damaged copy of an object.
    pub fn menders_of(&self, object: Id) -> Result<Vec<Id>> {
        self.collect(Table::Store, &row::store_key(&[row::MENDED, &object.0]), |rest, _| id(rest))
    }

    pub fn unit(&self, tenant: Tenant, id: Id) -> Result<Option<Unit>> {
        self.get(Table::Units, &row::key(tenant, &[&id.0]), json)
    }

    /// One that a later version replaced.
    pub fn unit_version(&self, tenant: Tenant, id: Id, version: u32) -> Result<Option<Unit>> {
        self.get(Table::UnitVersions, &row::key(tenant, &[&id.0, &version.to_be_bytes()]), json)
    }

    pub fn group(&self, tenant: Tenant, id: Id) -> Result<Option<Group>> {
        self.get(Table::Groups, &row::key(tenant, &[&id.0]), json)
    }

    pub fn each_group(&self, tenant: Tenant, mut each: impl FnMut(Group)) -> Result<()> {
        let prefix = row::key(tenant, &[]);
        self.collect(Table::Groups, &prefix, |_, value| json(value).map(&mut each)).map(drop)
    }

    pub fn children(&self, tenant: Tenant, parent: Id) -> Result<Vec<Id>> {
        self.collect(Table::Children, &row::key(tenant, &[&parent.0]), |child, _| id(child))
    }

    /// Each after the sort key of its title.
    pub fn keyed_children(&self, tenant: Tenant, parent: Id) -> Result<Vec<(Vec<u8>, Id)>> {
        let prefix = row::key(tenant, &[&parent.0]);
        self.collect(Table::Children, &prefix, |child, key| Ok((key.to_vec(), id(child)?)))
    }

    pub fn has_children(&self, tenant: Tenant, parent: Id) -> Result<bool> {
        self.has_rows(Table::Children, &row::key(tenant, &[&parent.0]))
    }

    pub fn with_descendants(&self, tenant: Tenant, mut pending: Vec<Id>) -> Result<BTreeSet<Id>> {
        let mut units = BTreeSet::new();
        while let Some(unit) = pending.pop() {
            if units.insert(unit) {
                pending.extend(self.children(tenant, unit)?);
            }
        }
        Ok(units)
    }

    pub fn each_access(
        &self,
        tenant: Tenant,
        mut each: impl FnMut(Access) -> Result<()>,
    ) -> Result<()> {
        self.collect(Table::Accesses, &row::key(tenant, &[]), |_, value| each(json(value)?))
            .map(drop)
    }

    pub fn units_of_group(&self, tenant: Tenant, group: Id) -> Result<Vec<Id>> {
        self.collect(Table::GroupUnits, &row::key(tenant, &[&group.0]), |unit, _| id(unit))
    }

    pub fn group_of_object(&self, tenant: Tenant, object: Id) -> Result<Option<Id>> {
        self.get(Table::Objects, &row::key(tenant, &[&object.0]), id)
    }

    /// Newest first. There are several when a damaged one was replaced.
    pub fn copies(&self, tenant: Tenant, hash: Blake3) -> Result<Vec<Copy>> {
        let copies = self.get(Table::Blobs, &row::key(tenant, &[&hash.0]), row::decode)?;
        Ok(copies.unwrap_or_default())
    }

    /// Finds now a loss that only the reading of a unit would find.
    pub fn expect_bodies(&self) -> Result<()> {
        self.bodies.expect_length(length_of_bodies(&self.tables[Table::Store as usize])?)
    }

    /// Reads every row against its checksum.
    pub fn verify(&self, watch: &Watch) -> Result<()> {
        let read = |table| self.collect(table, &[], |_, _| watch.check()).map(drop);
        Table::ALL.into_iter().try_for_each(read)
    }

    fn has_rows(&self, table: Table, prefix: &[u8]) -> Result<bool> {
        let rows = self.tables[table as usize].range(prefix..);
        let first = rows.and_then(|mut rows| rows.next().transpose()).map_err(Failure::cache)?;
        Ok(first.is_some_and(|(key, _)| key.value().starts_with(prefix)))
    }

    fn get<V>(
        &self,
        table: Table,
        key: &[u8],
        read: impl FnOnce(&[u8]) -> Result<V>,
    ) -> Result<Option<V>> {
        self.get_row(table, key, |row| self.follow(table, row, read))
    }

    fn get_row<V>(
        &self,
        table: Table,
        key: &[u8],
        read: impl FnOnce(&[u8]) -> Result<V>,
    ) -> Result<Option<V>> {
        let found = self.tables[table as usize].get(key).map_err(Failure::cache)?;
        found.map(|found| read(row::verified(key, found.value())?)).transpose()
    }

    /// Reads the value that a row holds, or leads to.
    fn follow<V>(
        &self,
        table: Table,
        row: &[u8],
        read: impl FnOnce(&[u8]) -> Result<V>,
    ) -> Result<V> {
        if table.holds_places() { read(&self.bodies.read(row)?) } else { read(row) }
    }

    /// `read` gets what follows the prefix in each key, and the value.
    fn collect<V>(
        &self,
        table: Table,
        prefix: &[u8],
        mut read: impl FnMut(&[u8], &[u8]) -> Result<V>,
    ) -> Result<Vec<V>> {
        let mut values = Vec::new();
        for found in self.tables[table as usize].range(prefix..).map_err(Failure::cache)? {
            let (key, value) = found.map_err(Failure::cache)?;
            let value = row::verified(key.value(), value.value())?;
            let Some(rest) = key.value().strip_prefix(prefix) else { break };
            values.push(self.follow(table, value, |value| read(rest, value))?);
        }
        Ok(values)
    }
}

/// As of the last commit. `store` is [`Table::Store`].
fn length_of_bodies(store: &impl ReadableTable<Bytes, Bytes>) -> Result<u64> {
    let key = row::store_key(&[row::BODIES]);
    let found = store.get(key.as_slice()).map_err(Failure::cache)?;
    found.map_or(Ok(0), |found| row::decode(row::verified(&key, found.value())?))
}

/// A record that another names must be there.
pub fn named<V>(found: Option<V>, id: Id) -> Result<V> {
    found.ok_or_else(|| Failure::cache(format!("the catalog lacks {id}")))
}

fn json<V: for<'de> Deserialize<'de>>(bytes: &[u8]) -> Result<V> {
    from_json(bytes).map_err(Failure::cache)
}

fn numbered(key: &[u8], value: &[u8]) -> Result<(u64, Id)> {
    Ok((u64::from_be_bytes(key.try_into().map_err(Failure::cache)?), id(value)?))
}

fn id(bytes: &[u8]) -> Result<Id> {
    Id::from_slice(bytes).ok_or_else(|| Failure::cache("a row of the catalog holds no id"))
}
