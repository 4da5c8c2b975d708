//! Turns records into rows. Writing a record twice leaves the same rows, so a replay is harmless.

use std::path::{Path, PathBuf};

use redb::{Database, WriteTransaction};

use super::row::{self, Bytes, Copy, Table};
use super::{Catalog, Declaration, builder};
use crate::failure::{Failure, Result};
use crate::model::record::PackRecord;
use crate::model::{Blake3, Operation, Record, Tenant};
use crate::store::journal::{Entry, Mark};
use crate::store::{blobs, disk};

/// Dropping it discards what was written.
pub struct Transaction {
    writing: WriteTransaction,
    database: Database,
    path: PathBuf,
}

impl Transaction {
    /// Creates the file if it is missing, and repairs it if its last writer was killed.
    pub fn begin(path: &Path) -> Result<Transaction> {
        // Left to redb, a new file would be readable by all. If this fails, redb says why.
        let _ = disk::private_file().write(true).create_new(true).open(path);
        let database = builder().create(path).map_err(|error| failure(path, error))?;
        let writing = database.begin_write().map_err(|error| failure(path, error))?;
        Ok(Transaction { writing, database, path: path.to_owned() })
    }

    pub fn writer(&self) -> Result<CatalogWriter<'_>> {
        let tables = Table::ALL.iter().map(|table| self.writing.open_table(table.definition()));
        let tables =
            tables.collect::<Result<_, _>>().map_err(|error| failure(&self.path, error))?;
        let catalog = Catalog { tables, _database: None };
        Ok(CatalogWriter { catalog, path: &self.path, row: Vec::new() })
    }

    pub fn commit(self, mark: Mark) -> Result<()> {
        self.writer()?.insert(Table::Store, &row::store_key(&[row::MARK]), &row::encode(&mark))?;
        self.writing.commit().map_err(|error| failure(&self.path, error))?;
        self.database.close().map_err(|error| failure(&self.path, error))
    }
}

/// Tells a disk that refuses from a file that a rebuild would cure.
fn failure(path: &Path, error: impl Into<redb::Error>) -> Failure {
    match error.into() {
        redb::Error::Io(source) if source.raw_os_error().is_some() => {
            Failure::Write { path: path.to_owned(), source }
        }
        other => Failure::cache(other),
    }
}

pub struct CatalogWriter<'a> {
    pub catalog: Catalog<redb::Table<'a, Bytes, Bytes>>,
    path: &'a Path,
    row: Vec<u8>,
}

impl CatalogWriter<'_> {
    /// `body` is the record's JSON. Returns whether a unit or a group was already there.
    pub fn put(&mut self, entry: &Entry, record: &Record, body: &[u8]) -> Result<bool> {
        let key = |parts: &[&[u8]]| row::key(entry.tenant, parts);
        match record {
            Record::Unit(unit) => {
                for parent in &unit.parents {
                    self.insert(Table::Children, &key(&[&parent.0, &unit.id.0]), &[])?;
                }
                if let Some(group) = unit.group {
                    self.insert(Table::GroupUnits, &key(&[&group.0, &unit.id.0]), &[])?;
                }
                return self.insert(Table::Units, &key(&[&unit.id.0]), body);
            }
            Record::Group(group) => {
                for object in &group.objects {
                    self.insert(Table::Objects, &key(&[&object.id.0]), &group.id.0)?;
                }
                return self.insert(Table::Groups, &key(&[&group.id.0]), body);
            }
            Record::Pack(pack) => self.put_pack(entry.tenant, pack)?,
            Record::Blob(blob) => {
                let copy = Copy { pack: None, offset: 0, size: blob.size };
                self.put_copy(entry.tenant, blob.blake3, copy)?;
            }
            Record::Operation(operation) => self.put_operation(entry, operation, body)?,
            Record::Store(_) => {
                self.insert(Table::Store, &row::store_key(&[row::STORE]), body)?;
            }
            Record::Tenant(tenant) => {
                let key = row::store_key(&[row::TENANT, &tenant.number.0.to_be_bytes()]);
                self.insert(Table::Store, &key, &row::encode(&tenant.number))?;
            }
            Record::Setting(setting) => {
                let key = row::store_key(&[row::SETTING, setting.key.as_bytes()]);
                self.insert(Table::Store, &key, &row::encode(&setting.value))?;
            }
        }
        Ok(false)
    }

    fn put_operation(&mut self, entry: &Entry, operation: &Operation, body: &[u8]) -> Result<()> {
        let key = |parts: &[&[u8]]| row::key(entry.tenant, parts);
        self.insert(Table::Operations, &key(&[&operation.id.0]), body)?;
        self.insert(Table::Logbook, &key(&[&entry.number.to_be_bytes()]), &entry.operation.0)?;
        for declared in operation.transfer.iter().flat_map(|transfer| &transfer.declared) {
            let key = key(&[&[declared.referential as u8], declared.identifier.as_bytes()]);
            if self.catalog.get(Table::Declared, &key, |_| Ok(()))?.is_none() {
                let declaration = Declaration {
                    identifier: declared.identifier.clone(),
                    category: declared.category.clone(),
                    operation: operation.id,
                };
                self.insert(Table::Declared, &key, &row::encode(&declaration))?;
            }
        }
        Ok(())
    }

    fn put_pack(&mut self, tenant: Tenant, pack: &PackRecord) -> Result<()> {
        let members = crate::store::members_of(pack);
        let mut placed: Vec<_> = members.iter().zip(blobs::offsets(&members)).collect();
        // Sorted keys touch each page once.
        placed.sort_unstable_by_key(|(member, _)| member.hash);
        for (member, offset) in placed {
            let copy = Copy { pack: Some(pack.name.clone()), offset, size: member.size };
            self.put_copy(tenant, member.hash, copy)?;
        }
        Ok(())
    }

    fn put_copy(&mut self, tenant: Tenant, hash: Blake3, copy: Copy) -> Result<()> {
        let mut copies = self.catalog.copies(tenant, hash)?;
        copies.retain(|other| *other != copy);
        copies.insert(0, copy);
        self.insert(Table::Blobs, &row::key(tenant, &[&hash.0]), &row::encode(&copies)).map(drop)
    }

    fn insert(&mut self, table: Table, key: &[u8], value: &[u8]) -> Result<bool> {
        self.row.clear();
        self.row.extend(row::checksum(key, value));
        self.row.extend_from_slice(value);
        let replaced = self.catalog.tables[table as usize].insert(key, self.row.as_slice());
        Ok(replaced.map_err(|error| failure(self.path, error))?.is_some())
    }
}
