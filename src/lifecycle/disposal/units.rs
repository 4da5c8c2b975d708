//! The steps that an elimination and a transfer's reply share, once they know what is due.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Fate;
use super::dead::Dead;
use crate::access::View;
use crate::failure::Result;
use crate::lifecycle::Fault;
use crate::lifecycle::work::Work;
use crate::logbook::report::Report;
use crate::model::erasure::Listed;
use crate::model::{Group, Id, Outcome, Unit};

/// Those of `due` that would leave no child behind, whether or not the caller sees that child.
pub fn without_survivors_below(view: &View, due: &BTreeSet<Id>) -> Result<BTreeSet<Id>> {
    let (whole, mut going, mut staying) = (view.for_tenant(view.tenant), due.clone(), Vec::new());
    for id in due {
        view.store.watch.check()?;
        staying.extend(whole.children(*id)?.iter().any(|it| !due.contains(it)).then_some(*id));
    }
    while let Some(id) = staying.pop() {
        if going.remove(&id) {
            staying.extend(whole.unit(id)?.parents);
        }
    }
    Ok(going)
}

/// Whether it has an object that it lacked when it was listed.
pub fn has_other_objects(view: &View, unit: &Unit, listed: &Listed) -> Result<bool> {
    let mut objects = view.group_of(unit)?.into_iter().flat_map(|group| group.objects);
    Ok(objects.any(|object| !listed.objects.contains(&object.id)))
}

/// Whether its description has changed since it was listed.
pub fn has_other_content(view: &View, unit: &Unit, listed: &Listed) -> Result<bool> {
    let old = view.version_of(unit, listed.version)?;
    Ok(old.is_none_or(|old| old.contents().ne(unit.contents())))
}

pub fn spare(work: &mut Work, report: &mut Report, unit: &Unit, status: &str) -> Result<()> {
    work.units.spared.push(Fate { id: unit.id, version: None, status: status.to_owned() });
    report.add(Outcome::Warning, &unit_line(unit, status))
}

/// `stem` starts the names of the steps.
pub fn delete(work: &mut Work, stem: &str, due: &BTreeSet<Id>, report: &mut Report) -> Result<()> {
    let view = work.view;
    let (whole, going) = (view.for_tenant(view.tenant), without_survivors_below(view, due)?);
    let (mut dead, mut groups) = (Dead::new(work), BTreeMap::<Id, Vec<Id>>::new());
    for id in due {
        view.store.watch.check()?;
        let unit = view.unit(*id)?;
        if going.contains(id) {
            dead.unit(&unit);
            unit.group.into_iter().for_each(|group| groups.entry(group).or_default().push(*id));
            report.add(Outcome::Ok, &unit_line(&unit, "DELETED"))?;
        } else {
            spare(work, report, &unit, "NON_DESTROYABLE_HAS_CHILD_UNITS")?;
        }
    }
    let (mut deleted, mut detached) = (0, 0);
    for (id, units) in groups {
        let group = whole.group(id)?;
        if whole.units_of_group(id)?.iter().all(|unit| going.contains(unit)) {
            report.add(Outcome::Ok, &group_line(&group, None))?;
            dead.group(&group);
            deleted += 1;
        } else {
            report.add(Outcome::Ok, &group_line(&group, Some(&units)))?;
            dead.keep(group);
            detached += 1;
        }
    }
    dead.bury(work)?;
    work.units.changed = going.len() as u64;

    let outcome = if going.len() == due.len() { Outcome::Ok } else { Outcome::Warning };
    let action = format!("{stem}_DELETE_UNIT");
    work.step_or(&Fault::NothingToErase, due.len(), &format!("STP_{action}"), &action, outcome);
    for (name, items) in [
        ("OBJECT_GROUP_PREPARATION", 1),
        ("DELETE_OBJECT_GROUP", deleted),
        ("DETACH_OBJECT_GROUP", detached),
        ("ACCESSION_REGISTER_PREPARATION", 1),
        ("ACCESSION_REGISTER_UPDATE", going.len()),
        ("REPORT_GENERATION", 1),
    ] {
        work.plain_step(&format!("{stem}_{name}"), items > 0);
    }
    Ok(())
}

pub fn gone_line(id: Id) -> Value {
    json!({"id": id, "params": {"id": id, "type": "Unit", "status": "ALREADY_DELETED"}})
}

fn unit_line(unit: &Unit, status: &str) -> Value {
    json!({"id": unit.id, "params": {
        "id": unit.id, "type": "Unit", "status": status, "opi": unit.ingest,
        "originatingAgency": unit.agency, "objectGroupId": unit.group,
        "persistentIdentifier": identifiers(unit.persistent_identifiers()), "extraInfo": {},
    }})
}

/// `lost` are the units that went, of a group that stays.
fn group_line(group: &Group, lost: Option<&[Id]>) -> Value {
    let mut params = json!({
        "id": group.id, "type": "ObjectGroup", "opi": group.ingest, "originatingAgency": group.agency,
        "status": if lost.is_some() { "PARTIAL_DETACHMENT" } else { "DELETED" },
    });
    if let Some(units) = lost {
        params["deletedParentUnitIds"] = json!(units);
    } else {
        params["objectIds"] = group.objects.iter().map(|it| json!(it.id)).collect();
        let versions = group.objects.iter().map(|it| json!({
            "opi": it.ingest, "size": it.bytes.map_or(0, |bytes| bytes.size), "version": it.usage,
            "usage": it.usage.usage, "persistentIdentifier": identifiers(it.persistent_identifiers()),
        }));
        params["objectVersions"] = versions.collect();
    }
    json!({"id": group.id, "params": params})
}

fn identifiers<'a>(all: impl Iterator<Item = &'a str>) -> Value {
    all.map(|it| json!({"PersistentIdentifierContent": it})).collect()
}
