//! Puts back the titles, the descriptions and the level that an update changed.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Value, json};

use super::bulk::UNCHANGED;
use super::mass::{INVALID_UNIT, UPDATED, conclude, line};
use super::revision::Reviser;
use super::work::{Done, Target, Work};
use super::{Fault, Select, USUAL_THRESHOLD};
use crate::access::{Right, View};
use crate::failure::Result;
use crate::logbook::report::Report;
use crate::model::{Element, Id, Outcome, Unit};
use crate::query::Query;
use crate::query::dsl::Revert;
use crate::refusal::{Refusal, Stop};
use crate::seda;

pub const NAMES: (&str, &str) = ("REVERT_ESSENTIAL_METADATA", "MASS_UPDATE");
const CHECK: &str = "REVERT_CHECK";

/// The elements of each field, by its path.
type Fields = BTreeMap<String, Vec<Element>>;

/// On every unit that the operation wrote. No field stands for all that can be reverted.
pub fn revert(
    target: Target,
    operation: &str,
    fields: &[String],
    is_forced: bool,
) -> Result<Done, Stop> {
    target.perform(NAMES, |work| {
        let operation = Some(work.view.operation_named(operation)?.id);
        work.view.expect_right(Right::Describe)?;
        let request = json!({"operationId": operation, "$fields": fields, "force": is_forced});
        let revert = Revert { operation, selection: None, fields: fields.to_vec(), is_forced };
        carry_out(work, &revert, written_by(work.view, operation)?, u64::MAX, &request)
    })
}

pub(super) fn run(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let revert = Revert::parse(request)?;
    let mut updated = written_by(work.view, revert.operation)?;
    if let Some(selection) = &revert.selection {
        let selected: HashSet<Id> = select(work.view, selection)?.into_iter().collect();
        updated.retain(|unit| selected.contains(unit));
    }
    let most = revert.selection.as_ref().and_then(|it| it.threshold).unwrap_or(USUAL_THRESHOLD);
    carry_out(work, &revert, updated, most, request)
}

fn carry_out(
    work: &mut Work,
    revert: &Revert,
    updated: Vec<Id>,
    most: u64,
    request: &Value,
) -> Result<(), Stop> {
    work.log.step("STP_CHECK_REVERT");
    let units = if updated.len() as u64 > most {
        work.log.refuse(CHECK, &Refusal::OverThreshold { units: updated.len() as u64, most });
        None
    } else {
        let verdict = revertible(work.view, revert, updated)?;
        work.check(CHECK, verdict)
    };
    if work.stops_early {
        return Ok(());
    }
    let mut report = Report::new(work.view.store, "BULK_UPDATE_UNIT", request.clone())?;
    units.iter().try_for_each(|units| update(work, revert, units, &mut report))?;
    work.plain_step("REVERT_UPDATE_FINALIZE", true);
    work.report = Some(report);
    Ok(())
}

fn written_by(view: &View, operation: Option<Id>) -> Result<Vec<Id>> {
    let mut units = view.search(&Query::among("#operations", operation), None)?;
    units.sort_unstable();
    Ok(units)
}

fn revertible(view: &View, revert: &Revert, updated: Vec<Id>) -> Result<Result<Vec<Id>, Fault>> {
    let (mut units, mut fault) = (Vec::new(), Fault::NotUpdatedBy);
    for id in updated {
        view.store.watch.check()?;
        let unit = view.unit(id)?;
        if Some(unit.ingest) == revert.operation {
            continue;
        }
        if Some(unit.last_operation()) != revert.operation && !revert.is_forced {
            return Ok(Err(Fault::ChangedSince { unit: id, operation: unit.last_operation() }));
        }
        fault = Fault::NothingToRevert;
        units.extend((!former_fields(view, revert, &unit)?.is_empty()).then_some(id));
    }
    Ok(if units.is_empty() { Err(fault) } else { Ok(units) })
}

fn update(work: &mut Work, revert: &Revert, units: &[Id], report: &mut Report) -> Result<()> {
    let reviser = Reviser::of(work.view)?;
    for (index, &id) in units.iter().enumerate() {
        let old = work.view.unit(id)?;
        let former = former_fields(work.view, revert, &old)?;
        let restore = |unit: &mut Unit| {
            put_back(unit, former);
            Ok(())
        };
        let (key, outcome, fault) = match reviser.revise(&old, restore) {
            Ok(new) if essentials(&new) == essentials(&old) => {
                (UNCHANGED, Outcome::Warning, Some(Fault::Unchanged))
            }
            Ok(new) => work.write(&old, new).map(|()| (UPDATED, Outcome::Ok, None))?,
            Err(fault) => {
                work.fail(id, INVALID_UNIT, &fault);
                (INVALID_UNIT, Outcome::Ko, Some(fault))
            }
        };
        let start = json!({"id": index.to_string(), "unitId": id});
        report.add(outcome, &line(start, key, outcome, fault.as_ref()))?;
    }
    let worst = report.worst().unwrap_or(Outcome::Ok);
    conclude(work, units.len(), "STP_REVERT_UPDATE", "REVERT_UPDATE_UNITS", worst);
    Ok(())
}

/// The wanted fields that the operation changed, as they were. One that it added has no element.
fn former_fields(view: &View, revert: &Revert, unit: &Unit) -> Result<Fields> {
    let Some(place) = unit.updates.iter().position(|it| Some(*it) == revert.operation) else {
        return Ok(Fields::new());
    };
    let versions =
        view.version_of(unit, place as u32)?.zip(view.version_of(unit, place as u32 + 1)?);
    let Some((mut before, after)) = versions.map(|(old, new)| (essentials(&old), essentials(&new)))
    else {
        return Ok(Fields::new());
    };
    for path in after.keys() {
        before.entry(path.clone()).or_default();
    }
    let names = |field: &String, path: &str| {
        let all_languages = field.trim_end_matches(".*");
        field == path || all_languages.ends_with('_') && path.starts_with(all_languages)
    };
    let is_wanted =
        |path: &str| revert.fields.is_empty() || revert.fields.iter().any(|it| names(it, path));
    before.retain(|path, elements| is_wanted(path) && after.get(path) != Some(elements));
    Ok(before)
}

fn essentials(unit: &Unit) -> Fields {
    let mut fields = Fields::new();
    let is_essential =
        |it: &&Element| matches!(&*it.name, "Title" | "Description" | "DescriptionLevel");
    for field in unit.contents().flat_map(Element::children).filter(is_essential) {
        let path = match field.attribute("xml:lang").map(str::trim_ascii) {
            None | Some("") => field.name.to_string(),
            Some(language) => format!("{}_.{language}", field.name),
        };
        fields.entry(path).or_default().push(field.clone());
    }
    fields
}

fn put_back(unit: &mut Unit, former: Fields) {
    let version = unit.seda;
    for (path, elements) in former {
        for content in unit.xml.children_mut().filter(|child| child.name == "Content") {
            seda::unset_field(content, version, &path);
        }
        if let Some(content) = unit.xml.child_mut("Content") {
            elements.into_iter().for_each(|element| seda::insert(content, element, version));
        }
    }
}
