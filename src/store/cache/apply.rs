//! The one way from a journal entry into the catalog and the index.
//!
//! A commit, the recovery after a crash and a rebuild all come through here.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::thread;

use rayon::prelude::*;

use super::{CATALOG_FILE, INDEX_FOLDER, contained};
use crate::failure::{Failure, Result};
use crate::model::referential::{self, Referential};
use crate::model::{Group, Id, Record, Tenant, Unit};
use crate::rules::Definition;
use crate::store::catalog::{CatalogWriter, Lineage, Lineages, Transaction, named};
use crate::store::disk;
use crate::store::index::{self, IndexWriter};
use crate::store::journal::records::{RawRecord, RecordsReader};
use crate::store::journal::{Entry, Mark};
use crate::watch::Watch;
use crate::workers;

/// Readers see nothing of it until it commits. Needs the store's lock.
pub struct CacheUpdate {
    catalog: Transaction,
    index: IndexWriter,
}

/// A unit with all that the index needs beside it.
struct Indexable {
    unit: Unit,
    lineage: Lineage,
    group: Option<Arc<Group>>,
    replaces: bool,
}

impl CacheUpdate {
    pub fn begin(folder: &Path) -> Result<CacheUpdate> {
        disk::create_folder(&folder.join(INDEX_FOLDER))?;
        Ok(CacheUpdate {
            catalog: Transaction::begin(&folder.join(CATALOG_FILE))?,
            index: IndexWriter::open(&folder.join(INDEX_FOLDER))?,
        })
    }

    /// `records` is where the entry's records file lies now.
    pub fn apply(&mut self, entry: &Entry, records: &Path, watch: &Watch) -> Result<()> {
        let mut reader = RecordsReader::open(records, entry)?;
        let mut writer = self.catalog.writer()?;
        let mut lineages = Lineages::default();
        let (mut waiting, mut redated) = (Vec::new(), Vec::new());
        let index = &self.index;
        loop {
            watch.check()?;
            // One batch is indexed while the next is read and catalogued.
            let (mut indexed, units) = (Ok(()), std::mem::take(&mut waiting));
            let next = workers::pool().in_place_scope(|scope| {
                scope.spawn(|_| indexed = index_all(index, entry.tenant, units));
                let Some(batch) = reader.read(|raw| Record::parse(raw.kind, raw.body))? else {
                    return Ok(None);
                };
                watch.advance(batch.bytes);
                redated.extend(users_of_changed_rules(&writer, entry.tenant, &batch.records)?);
                catalogue(&mut writer, &mut lineages, entry, batch.records).map(Some)
            });
            indexed?;
            match next {
                Ok(Some(units)) => waiting = units,
                Ok(None) => return reindex_branches(&writer, index, entry.tenant, redated, watch),
                // A changed id reads as a record that the catalog lacks: blame the right file.
                Err(failure @ Failure::Cache { .. }) => {
                    while reader.read(|_| Ok(None::<()>))?.is_some() {}
                    return Err(failure);
                }
                Err(failure) => return Err(failure),
            }
        }
    }

    /// The catalog goes first, so that it is never older than a search's hits.
    pub fn commit(self, mark: Mark) -> Result<()> {
        // One waits for the disk, the other for the processor.
        let (catalog, index) = (self.catalog, &self.index);
        let (committed, written) = thread::scope(|threads| {
            let committing = threads.spawn(|| contained(|| catalog.commit(mark)));
            let written = workers::pool().install(|| index.write_drafts());
            (committing.join().expect("its panics are contained"), written)
        });
        committed.and(written)?;
        self.index.commit(&serde_json::to_string(&mark).map_err(Failure::cache)?)
    }
}

/// Writes a batch to the catalog, and returns the units whose documents it changes.
fn catalogue(
    writer: &mut CatalogWriter,
    lineages: &mut Lineages,
    entry: &Entry,
    records: Vec<(RawRecord, Record)>,
) -> Result<Vec<Indexable>> {
    let tenant = entry.tenant;
    let mut groups: HashMap<Id, Arc<Group>> = HashMap::new();
    let mut units: HashMap<Id, (Unit, bool)> = HashMap::new();
    let replaced = writer.put(entry, records.iter().map(|(raw, record)| (record, raw.body)))?;
    for (_, record) in records {
        match record {
            Record::Unit(unit) => {
                let replaces = replaced.contains(&unit.id);
                units.insert(unit.id, (unit, replaces));
            }
            Record::Group(group) => {
                // A unit's document holds its objects' fields.
                if replaced.contains(&group.id) {
                    for id in writer.catalog.units_of_group(tenant, group.id)? {
                        units.insert(id, (named(writer.catalog.unit(tenant, id)?, id)?, true));
                    }
                }
                groups.insert(group.id, Arc::new(group));
            }
            _ => {}
        }
    }
    let mut units: Vec<_> = units.into_values().collect();
    units.sort_unstable_by_key(|(unit, _)| unit.id);
    let catalog = &writer.catalog;
    let mut group = |id: Id| -> Result<Arc<Group>> {
        if let Some(group) = groups.get(&id) {
            return Ok(group.clone());
        }
        let group = Arc::new(named(catalog.group(tenant, id)?, id)?);
        Ok(groups.entry(id).or_insert(group).clone())
    };
    let complete = |(unit, replaces): (Unit, bool)| {
        let lineage = lineages.of(catalog, tenant, &unit)?;
        Ok(Indexable { group: unit.group.map(&mut group).transpose()?, unit, lineage, replaces })
    };
    units.into_iter().map(complete).collect()
}

/// The units whose end dates these records change.
fn users_of_changed_rules(
    writer: &CatalogWriter,
    tenant: Tenant,
    records: &[(RawRecord, Record)],
) -> Result<Vec<Id>> {
    let mut users = Vec::new();
    for (_, record) in records {
        let Record::Entry(rule @ referential::Entry { referential: Referential::Rules, .. }) =
            record
        else {
            continue;
        };
        // The version before, not the catalog's latest: a replay may find this one there already.
        let versions =
            writer.catalog.entry_versions(tenant, Referential::Rules, &rule.identifier)?;
        let before = versions.iter().find(|other| other.version + 1 == rule.version);
        let is_alike = |old: &referential::Entry| {
            old.removed == rule.removed && Definition::of(old).runs_like(&Definition::of(rule))
        };
        if !before.is_some_and(is_alike) {
            users.extend(
                writer
                    .catalog
                    .uses_of_rule(tenant, &rule.identifier)?
                    .iter()
                    .map(|(unit, _)| *unit),
            );
        }
    }
    Ok(users)
}

/// Indexes these units again, with all that inherit from them.
fn reindex_branches(
    writer: &CatalogWriter,
    index: &IndexWriter,
    tenant: Tenant,
    tops: Vec<Id>,
    watch: &Watch,
) -> Result<()> {
    const BATCH: usize = 1000;
    let (catalog, mut lineages) = (&writer.catalog, Lineages::default());
    for batch in Vec::from_iter(catalog.with_descendants(tenant, tops)?).chunks(BATCH) {
        watch.check()?;
        let load = |&id: &Id| {
            let unit = named(catalog.unit(tenant, id)?, id)?;
            let group = unit.group.map(|id| named(catalog.group(tenant, id)?, id)).transpose()?;
            let lineage = lineages.of(catalog, tenant, &unit)?;
            Ok(Indexable { unit, lineage, group: group.map(Arc::new), replaces: true })
        };
        let units = batch.iter().map(load).collect::<Result<_>>()?;
        workers::pool().install(|| index_all(index, tenant, units))?;
    }
    Ok(())
}

fn index_all(index: &IndexWriter, tenant: Tenant, units: Vec<Indexable>) -> Result<()> {
    units.into_par_iter().with_min_len(32).try_for_each(|item| {
        if item.replaces {
            index.remove(item.unit.id)?;
        }
        index.add(&index::Entry {
            tenant,
            unit: &item.unit,
            ancestors: &item.lineage.ancestors,
            agencies: &item.lineage.agencies,
            group: item.group.as_deref(),
            rules: &item.lineage.rules,
        })
    })
}
