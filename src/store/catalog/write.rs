//! Turns records into rows. Writing a record twice leaves the same rows, so a replay is harmless.

use std::collections::HashSet;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use redb::{Database, WriteTransaction};

use super::bodies::{Bodies, BodiesWriter};
use super::file::CatalogFile;
use super::referentials::entry_key;
use super::row::{self, Bytes, Copy, Table};
use super::{Catalog, Declaration, builder, length_of_bodies};
use crate::failure::{AtPath, Failure, Result};
use crate::model::access_log::ACCESS_LOG;
use crate::model::erasure::Removal;
use crate::model::record::PackRecord;
use crate::model::{Id, Operation, Record, Tenant, Unit};
use crate::query::sort_key;
use crate::rules;
use crate::store::journal::{EntryHead, Mark};
use crate::store::{blobs, disk};

/// Dropping it discards what was written.
pub struct Transaction {
    bodies: BodiesWriter,
    writing: WriteTransaction,
    database: Database,
    path: PathBuf,
}

impl Transaction {
    /// Creates the file if it is missing, and repairs it if its last writer was killed.
    pub fn begin(path: &Path) -> Result<Transaction> {
        let file = disk::PagedFile::open(path);
        let file = CatalogFile::new(file.writing(path)?);
        let database = builder().create_with_backend(file).map_err(|error| failure(path, error))?;
        let writing = database.begin_write().map_err(|error| failure(path, error))?;
        let committed = match writing.open_table(Table::Store.definition()) {
            Ok(table) => length_of_bodies(&table)?,
            Err(error) => return Err(failure(path, error)),
        };
        let bodies = BodiesWriter::open(path, committed)?;
        Ok(Transaction { bodies, writing, database, path: path.to_owned() })
    }

    pub fn writer(&mut self) -> Result<CatalogWriter<'_>> {
        let tables = Table::ALL.iter().map(|table| self.writing.open_table(table.definition()));
        let tables =
            tables.collect::<Result<_, _>>().map_err(|error| failure(&self.path, error))?;
        let catalog = Catalog { tables, bodies: Bodies::open(&self.path), _database: None };
        Ok(CatalogWriter { catalog, bodies: &mut self.bodies, path: &self.path })
    }

    /// Begins the wait for the disk that a commit would end with.
    pub fn start_sync(&mut self) -> Result<()> {
        self.bodies.start_sync()
    }

    pub fn commit(mut self, mark: Mark) -> Result<()> {
        let length = self.bodies.sync()?;
        for (name, value) in [(row::BODIES, row::encode(&length)), (row::MARK, row::encode(&mark))]
        {
            self.writer()?.insert(Table::Store, &row::store_key(&[name]), &value)?;
        }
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
    bodies: &'a mut BodiesWriter,
    path: &'a Path,
}

/// A row that waits to be written with its neighbours.
struct Row<'a> {
    table: Table,
    key: Vec<u8>,
    value: &'a [u8],
}

/// The keys that lead to a unit: from its parents, its rules and its group.
fn each_link(unit: &Unit, mut each: impl FnMut(Table, &[&[u8]])) {
    for parent in &unit.parents {
        each(Table::Children, &[&parent.0, &unit.id.0]);
    }
    for (category, rule) in unit.management().into_iter().flat_map(rules::declared) {
        each(Table::RuleUses, &[rule.as_bytes(), &[0], &unit.id.0, category.as_bytes()]);
    }
    if let Some(group) = unit.group {
        each(Table::GroupUnits, &[&group.0, &unit.id.0]);
    }
}

impl CatalogWriter<'_> {
    /// Takes each record with its JSON. Returns the units and groups that were already there.
    pub fn put<'r>(
        &mut self,
        entry: &EntryHead,
        records: impl Iterator<Item = (&'r Record, &'r [u8])>,
    ) -> Result<HashSet<Id>> {
        let place = |(record, body): (&'r Record, &'r [u8])| {
            let is_placed = matches!(record, Record::Unit(_) | Record::Group(_));
            let title = match record {
                Record::Unit(unit) if !unit.parents.is_empty() => sort_key(unit.title()),
                _ => Vec::new(),
            };
            let place = if is_placed { self.bodies.add(body) } else { Default::default() };
            (record, body, place, title)
        };
        let records: Vec<_> = records.map(place).collect();
        self.bodies.write_out()?;
        let mut rows = Vec::with_capacity(3 * records.len());
        for &(record, body, ref place, ref title) in &records {
            let mut add = |table, parts: &[&[u8]], value| {
                rows.push(Row { table, key: row::key(entry.tenant, parts), value });
            };
            match record {
                Record::Unit(unit) => {
                    add(Table::Units, &[&unit.id.0], &place[..]);
                    each_link(unit, |table, parts| {
                        add(table, parts, if table == Table::Children { title } else { &[] });
                    });
                    if unit.version > 0 {
                        self.retire(entry.tenant, unit)?;
                    }
                }
                Record::Group(group) => {
                    add(Table::Groups, &[&group.id.0], place);
                    for object in &group.objects {
                        add(Table::Objects, &[&object.id.0], &group.id.0);
                    }
                }
                Record::Access(access) => {
                    add(
                        Table::Accesses,
                        &[&entry.number.to_be_bytes(), &access.object_identifier.0],
                        body,
                    );
                }
                Record::Entry(item) => {
                    let (of, name) = (&[item.referential as u8], item.identifier.as_bytes());
                    add(Table::Entries, &[of, name], body);
                    add(Table::EntryVersions, &[of, name, &[0], &item.version.to_be_bytes()], body);
                }
                other => self.put_one(entry, other, body)?,
            }
        }
        let mut replaced = HashSet::new();
        for Row { table, key, value } in self.insert_new(rows)? {
            self.insert(table, &key, value)?;
            if matches!(table, Table::Units | Table::Groups) {
                replaced.extend(Id::from_slice(row::after_tenant(&key)));
            }
        }
        Ok(replaced)
    }

    /// Sets aside the version that `next` replaces, and drops its links.
    fn retire(&mut self, tenant: Tenant, next: &Unit) -> Result<()> {
        let key = row::key(tenant, &[&next.id.0]);
        let Some(place) = self.catalog.get_row(Table::Units, &key, |row| Ok(row.to_vec()))? else {
            return Ok(());
        };
        let (old, mut links): (Unit, _) =
            (self.catalog.follow(Table::Units, &place, super::json)?, Vec::new());
        each_link(&old, |table, parts| links.push((table, row::key(tenant, parts))));
        for (table, key) in links {
            let removed = self.catalog.tables[table as usize].remove(key.as_slice());
            removed.map_err(|error| failure(self.path, error))?;
        }
        // A replay may find this very version there.
        if old.version == next.version {
            return Ok(());
        }
        self.insert(Table::UnitVersions, &[&key[..], &old.version.to_be_bytes()].concat(), &place)
    }

    fn put_one(&mut self, entry: &EntryHead, record: &Record, body: &[u8]) -> Result<()> {
        match record {
            Record::Unit(_) | Record::Group(_) | Record::Access(_) | Record::Entry(_) => {
                unreachable!("they are written in runs")
            }
            Record::Pack(pack) => self.put_pack(entry.tenant, pack)?,
            Record::Blob(blob) => {
                let copy = Copy { pack: None, offset: 0, size: blob.size };
                self.put_copy(&row::key(entry.tenant, &[&blob.blake3.0]), copy)?;
            }
            Record::Operation(operation) => self.put_operation(entry, operation, body)?,
            Record::Note(note) => {
                let key = row::key(entry.tenant, &[&note.unit.0, &entry.number.to_be_bytes()]);
                self.insert(Table::Notes, &key, body)?;
            }
            Record::Tombstone(dead) => {
                self.insert(Table::Tombstones, &row::key(entry.tenant, &[&dead.id.0]), body)?;
                for name in &dead.identifiers {
                    let key = row::key(entry.tenant, &[name.as_bytes()]);
                    self.insert(Table::DeadNames, &key, &dead.id.0)?;
                }
            }
            Record::Removal(removal) => self.drop_copies(entry, removal)?,
            // A replay applies them where the older records were.
            Record::Erasure(_) | Record::Redacted(_) => {}
            Record::Store(_) => {
                self.insert(Table::Store, &row::store_key(&[row::STORE]), body)?;
            }
            Record::Tenant(tenant) => {
                let key = row::store_key(&[row::TENANT, &tenant.number.0.to_be_bytes()]);
                self.insert(Table::Store, &key, &row::encode(&tenant.number))?;
            }
            Record::Replica(replica) => {
                let key = row::store_key(&[row::REPLICA, replica.name.as_bytes()]);
                self.insert(Table::Store, &key, body)?;
            }
            Record::Setting(setting) => {
                let key = row::setting_key(&setting.key, setting.tenant);
                self.insert(Table::Store, &key, &row::encode(&setting.value))?;
            }
        }
        Ok(())
    }

    fn put_operation(
        &mut self,
        entry: &EntryHead,
        operation: &Operation,
        body: &[u8],
    ) -> Result<()> {
        let key = |parts: &[&[u8]]| row::key(entry.tenant, parts);
        self.insert(Table::Operations, &key(&[&operation.id.0]), body)?;
        if operation.process != ACCESS_LOG {
            self.insert(Table::Logbook, &key(&[&entry.number.to_be_bytes()]), &entry.operation.0)?;
        }
        // An erasure replaces a manifest by a shorter copy, and keeps the first one's hash.
        let kept = operation.transfer.as_ref().and_then(|transfer| transfer.manifest.as_ref());
        for hash in kept.into_iter().flat_map(|kept| operation.originals.iter().chain([kept])) {
            let key = key(&[&hash.0, &entry.number.to_be_bytes()]);
            self.insert(Table::Manifests, &key, &operation.id.0)?;
        }
        for object in &operation.mended {
            self.insert(
                Table::Store,
                &row::store_key(&[row::MENDED, &object.0, &operation.id.0]),
                &[],
            )?;
        }
        if let Some(seal) = &operation.seal {
            let key = row::store_key(&[row::SEAL, &seal.last.to_be_bytes()]);
            self.insert(Table::Store, &key, &operation.id.0)?;
        }
        for declared in operation.transfer.iter().flat_map(|transfer| &transfer.declared) {
            let key = entry_key(entry.tenant, declared.referential, &declared.identifier);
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
        let mut members: Vec<_> = members.iter().zip(blobs::offsets(&members)).collect();
        members.sort_by_key(|(member, _)| member.hash);
        // Hashes fall between the stored ones one by one, so a cursor would gain nothing.
        for (member, offset) in members {
            let copy = Copy { pack: Some(pack.name.clone()), offset, size: member.size };
            self.put_copy(&row::key(tenant, &[&member.hash.0]), copy)?;
        }
        Ok(())
    }

    fn drop_copies(&mut self, entry: &EntryHead, removal: &Removal) -> Result<()> {
        for hash in &removal.blobs {
            let mut copies = self.catalog.copies(entry.tenant, *hash)?;
            copies.retain(|copy| copy.pack != removal.pack);
            self.insert(Table::Blobs, &row::key(entry.tenant, &[&hash.0]), &row::encode(&copies))?;
        }
        self.insert(Table::Store, &row::store_key(&[row::REMOVAL]), &row::encode(&entry.number))
    }

    fn put_copy(&mut self, key: &[u8], copy: Copy) -> Result<()> {
        // Nearly all blobs are new, so write first and look afterwards.
        let mut sealed = Vec::with_capacity(64);
        row::seal(key, &row::encode(&std::slice::from_ref(&copy)), &mut sealed);
        let known = self.catalog.tables[Table::Blobs as usize].insert(key, sealed.as_slice());
        let known = known.map_err(|error| failure(self.path, error))?;
        let known = known.map(|known| row::decode::<Vec<Copy>>(row::verified(key, known.value())?));
        let Some(mut copies) = known.transpose()? else { return Ok(()) };
        copies.retain(|other| *other != copy);
        copies.insert(0, copy);
        self.insert(Table::Blobs, key, &row::encode(&copies))
    }

    fn insert(&mut self, table: Table, key: &[u8], value: &[u8]) -> Result<()> {
        let mut sealed = Vec::new();
        row::seal(key, value, &mut sealed);
        let inserted = self.catalog.tables[table as usize].insert(key, sealed.as_slice());
        inserted.map(drop).map_err(|error| failure(self.path, error))
    }

    /// Writes the rows whose keys are new, and hands back the others. A run of keys that falls
    /// between two stored ones goes through one cursor, which fills each page once.
    fn insert_new<'r>(&mut self, mut rows: Vec<Row<'r>>) -> Result<Vec<Row<'r>>> {
        // Table by table, most keys then come in order already.
        rows.sort_by_key(|row| row.table);
        for rows in rows.chunk_by_mut(|one, other| one.table == other.table) {
            rows.sort_by(|one, other| one.key.cmp(&other.key));
        }
        let mut rows = rows.into_iter().peekable();
        let (mut known, mut sealed) = (Vec::new(), Vec::new());
        let mut insert_runs = || -> Result<(), redb::Error> {
            while let Some(first) = rows.next() {
                let table = first.table;
                let start = Bound::Included(first.key.as_slice());
                let mut cursor = self.catalog.tables[table as usize].lower_bound_mut(start)?;
                let end = cursor.peek_next()?.map(|(key, _)| key.value().to_vec());
                if end.as_ref() == Some(&first.key) {
                    known.push(first);
                    continue;
                }
                let mut next = Some(first);
                while let Some(Row { key, value, .. }) = next {
                    row::seal(&key, value, &mut sealed);
                    cursor.insert_before(key.as_slice(), sealed.as_slice())?;
                    next = rows.next_if(|row| {
                        row.table == table
                            && row.key > key
                            && end.as_ref().is_none_or(|end| row.key < *end)
                    });
                }
                cursor.close()?;
            }
            Ok(())
        };
        insert_runs().map_err(|error| failure(self.path, error))?;
        Ok(known)
    }
}
