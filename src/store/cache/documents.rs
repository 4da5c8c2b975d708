//! Which documents of the index a run of records changes, and what goes into them.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use crate::failure::Result;
use crate::model::referential::{self, Referential};
use crate::model::{Group, Id, Record, Tenant, Unit};
use crate::rules::Definition;
use crate::runtime::relay::relay;
use crate::store::catalog::{CatalogWriter, Lineage, Lineages, named};
use crate::store::index::{self, IndexWriter};
use crate::store::journal::EntryHead;
use crate::store::journal::lines::Lines;
use crate::watch::Watch;

/// A unit with all that the index needs beside it.
pub struct Indexable {
    unit: Unit,
    lineage: Arc<Lineage>,
    group: Option<Arc<Group>>,
    replaces: bool,
}

/// Units that have their place among the index's changes, and so may be added at any time.
pub struct Documents {
    units: Vec<Indexable>,
    first_stamp: u64,
}

impl Documents {
    pub fn new(index: &IndexWriter, units: Vec<Indexable>) -> Documents {
        units.iter().filter(|it| it.replaces).for_each(|it| index.remove(it.unit.id));
        Documents { first_stamp: index.reserve(units.len() as u64), units }
    }

    pub fn add_to(self, index: &IndexWriter, tenant: Tenant) -> Result<()> {
        let entries = self.units.iter().map(|item| index::Entry {
            tenant,
            unit: &item.unit,
            ancestors: &item.lineage.ancestors,
            agencies: &item.lineage.agencies,
            group: item.group.as_deref(),
            rules: &item.lineage.rules,
        });
        index.add_reserved(self.first_stamp, entries)
    }
}

/// The units to index once all of an operation is in the catalog. Midway, the parents of a unit
/// may still be about to change, and even lead round in a circle.
#[derive(Default)]
pub struct Postponed {
    units: Vec<Id>,
    /// With all that is below them.
    pub branches: Vec<Id>,
}

impl Postponed {
    fn add(&mut self, writer: &CatalogWriter, tenant: Tenant, unit: &Unit) -> Result<()> {
        let catalog = &writer.catalog;
        let is_alike = |old: Unit| {
            old.parents == unit.parents
                && old.management() == unit.management()
                && old.binding == unit.binding
        };
        let reaches_below = catalog.has_children(tenant, unit.id)?
            && !catalog.unit_version(tenant, unit.id, unit.version - 1)?.is_some_and(is_alike);
        let list = if reaches_below { &mut self.branches } else { &mut self.units };
        list.push(unit.id);
        Ok(())
    }
}

/// Writes the lines to the catalog, and returns the units that can be indexed at once.
pub fn catalogue(
    writer: &mut CatalogWriter,
    lineages: &mut Lineages,
    entry: &EntryHead,
    lines: Lines,
    postponed: &mut Postponed,
) -> Result<Vec<Indexable>> {
    let replaced = writer.put(entry, lines.records_with_json())?;
    let (tenant, catalog) = (entry.tenant, &writer.catalog);
    let mut groups = HashMap::<Id, Arc<Group>, RandomState>::default();
    let mut places = HashMap::<Id, usize, RandomState>::default();
    let mut units = Vec::with_capacity(lines.records.len().next_power_of_two());
    let unknown = Arc::<Lineage>::default();
    let mut keep_latest = |unit: Unit, replaces| {
        let place = *places.entry(unit.id).or_insert(units.len());
        let item = Indexable { unit, lineage: unknown.clone(), group: None, replaces };
        match units.get_mut(place) {
            Some(earlier) => *earlier = item,
            None => units.push(item),
        }
    };
    for record in lines.records {
        match record {
            Record::Unit(unit) if unit.version > 0 => postponed.add(writer, tenant, &unit)?,
            Record::Unit(unit) => {
                let replaces = replaced.contains(&unit.id);
                keep_latest(unit, replaces);
            }
            Record::Group(group) => {
                // A unit's document holds its objects' fields.
                if replaced.contains(&group.id) {
                    for id in catalog.units_of_group(tenant, group.id)? {
                        keep_latest(named(catalog.unit(tenant, id)?, id)?, true);
                    }
                }
                groups.insert(group.id, Arc::new(group));
            }
            _ => {}
        }
    }
    let mut group = |id: Id| -> Result<Arc<Group>> {
        if let Some(group) = groups.get(&id) {
            return Ok(group.clone());
        }
        let group = Arc::new(named(catalog.group(tenant, id)?, id)?);
        Ok(groups.entry(id).or_insert(group).clone())
    };
    let mut previous: Option<&Indexable> = None;
    for item in &mut units {
        item.lineage = match previous.filter(|it| it.lineage.is_shared(&it.unit, &item.unit)) {
            Some(sibling) => sibling.lineage.clone(),
            None => Arc::new(lineages.of(catalog, tenant, &item.unit)?),
        };
        item.group = item.unit.group.map(&mut group).transpose()?;
        previous = Some(item);
    }
    Ok(units)
}

/// The units whose end dates these records change.
pub fn users_of_changed_rules(
    writer: &CatalogWriter,
    tenant: Tenant,
    records: &[Record],
) -> Result<Vec<Id>> {
    let mut users = Vec::new();
    for record in records {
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

pub fn reindex(
    writer: &CatalogWriter,
    index: &IndexWriter,
    tenant: Tenant,
    Postponed { mut units, branches }: Postponed,
    watch: &Watch,
) -> Result<()> {
    const BATCH: usize = 256;
    if units.is_empty() && branches.is_empty() {
        return Ok(());
    }
    let (catalog, mut lineages) = (&writer.catalog, Lineages::default());
    units.extend(catalog.with_descendants(tenant, branches)?);
    units.sort_unstable();
    units.dedup();
    let mut batches = units.chunks(BATCH);
    let mut load = |&id: &Id| {
        let unit = named(catalog.unit(tenant, id)?, id)?;
        let group = unit.group.map(|id| named(catalog.group(tenant, id)?, id)).transpose()?;
        let lineage = Arc::new(lineages.of(catalog, tenant, &unit)?);
        Ok(Indexable { unit, lineage, group: group.map(Arc::new), replaces: true })
    };
    relay(
        || watch.check().map(|()| batches.next()),
        Ok,
        |ids| Ok(Documents::new(index, ids.iter().map(&mut load).collect::<Result<_>>()?)),
        |documents| documents.add_to(index, tenant),
    )
}
