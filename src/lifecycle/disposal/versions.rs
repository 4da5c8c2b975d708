//! Deletes versions of objects, but never an original or the last of a usage.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Fate;
use super::dead::Dead;
use crate::access::{Right, View};
use crate::failure::Result;
use crate::lifecycle::work::{Done, Target, Work};
use crate::lifecycle::{Chosen, Fault, Select, USUAL_THRESHOLD};
use crate::logbook::report::Report;
use crate::model::referential::Referential;
use crate::model::{Group, Id, Object, Outcome, Usage, UsageVersion};
use crate::query::dsl::Selection;
use crate::refusal::Stop;

pub const NAMES: (&str, &str) = ("DELETE_GOT_VERSIONS", "DELETE_GOT_VERSIONS");

pub fn delete_versions(
    target: Target,
    chosen: &Chosen,
    usage: &str,
    numbers: &[u32],
) -> Result<Done, Stop> {
    let wanted = asked(usage, numbers)?;
    target.erase(NAMES, |work| {
        work.view.expect_right(Right::Manage)?;
        let ids = Some(chosen.ids(work.view)?).filter(|ids| !ids.is_empty());
        Ok(delete(work, &ids.ok_or(Fault::NoUnits)?, None, Ok(wanted.clone()))?)
    })
}

pub fn run(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let selection = Selection::parse(&request["DslQuery"])?;
    let ids = select(work.view, &selection)?;
    Ok(delete(work, &ids, selection.threshold, asked_in(request))?)
}

pub fn asked_in(request: &Value) -> Result<Vec<UsageVersion>, Fault> {
    let numbers: Vec<u32> =
        serde_json::from_value(request["SpecificVersions"].clone()).unwrap_or_default();
    asked(request["UsageName"].as_str().unwrap_or_default(), &numbers)
}

fn asked(usage: &str, numbers: &[u32]) -> Result<Vec<UsageVersion>, Fault> {
    let is_a_set = !numbers.is_empty() && BTreeSet::from_iter(numbers).len() == numbers.len();
    let usage: Usage = usage.parse().ok().filter(|_| is_a_set).ok_or(Fault::Versions)?;
    Ok(numbers.iter().map(|&version| UsageVersion { usage, version }).collect())
}

fn delete(
    work: &mut Work,
    ids: &[Id],
    threshold: Option<u64>,
    asked: Result<Vec<UsageVersion>, Fault>,
) -> Result<()> {
    let view = work.view;
    work.log.step("STP_DELETE_GOT_VERSIONS_PREPARATION");
    let Some(wanted) = work.check("DELETE_GOT_VERSIONS_PREPARATION", asked) else { return Ok(()) };
    if !work.log.within_threshold(ids.len(), threshold, USUAL_THRESHOLD) || work.stops_early {
        return Ok(());
    }
    // Each with the first of these units that has it.
    let mut groups = BTreeMap::new();
    for id in ids {
        if let Some(group) = view.unit(*id)?.group {
            groups.entry(group).or_insert(*id);
        }
    }
    let mut report = Report::new(view.store, NAMES.0, json!({"versions": wanted}))?;
    let mut dead = Dead::new(work);
    for (id, unit) in &groups {
        view.store.watch.check()?;
        let (group, mut going) = (view.group(*id)?, Vec::new());
        for version in &wanted {
            let object = group.objects.iter().find(|it| it.usage == *version);
            let reason = object
                .map_or(Ok(Some("VERSION_NOT_FOUND")), |it| reason_to_spare(view, &group, it))?;
            going.extend(object.filter(|_| reason.is_none()).map(|it| it.id));
            if let Some(status) = reason {
                let (version, status) = (Some(version.to_string()), status.to_owned());
                work.units.spared.push(Fate { id: *unit, version, status });
            }
            report.add(
                if reason.is_some() { Outcome::Warning } else { Outcome::Ok },
                &json!({
                    "objectGroupId": id, "objectId": object.map(|it| it.id), "version": version,
                    "status": reason.unwrap_or("DELETED"),
                }),
            )?;
        }
        if !going.is_empty() {
            dead.objects_of(group, &going);
        }
    }
    dead.bury(work)?;
    let outcome = report.worst().unwrap_or(Outcome::Ok);
    work.step_or(
        &Fault::NoObjects,
        groups.len(),
        "STP_DELETE_GOT_VERSIONS_ACTION",
        "DELETE_GOT_VERSIONS_ACTION",
        outcome,
    );
    work.plain_step("DELETE_GOT_VERSIONS_FINALIZATION", true);
    work.report = Some(report);
    Ok(())
}

fn reason_to_spare(view: &View, group: &Group, object: &Object) -> Result<Option<&'static str>> {
    let UsageVersion { usage, version } = object.usage;
    let all =
        || group.objects.iter().filter(|it| it.usage.usage == usage).map(|it| it.usage.version);
    let (is_first, is_last) = (all().min() == Some(version), all().max() == Some(version));
    if !view.gives(usage) {
        return Ok(Some("USAGE_NOT_ALLOWED"));
    }
    if usage == Usage::BinaryMaster && (is_first || version == 1) {
        return Ok(Some("FIRST_BINARY_MASTER"));
    }
    if is_last && (usage, version) != (Usage::PhysicalMaster, 1) {
        return Ok(Some("LAST_OF_ITS_USAGE"));
    }
    // Any unit that shares the group may be under a hold, seen or not.
    let whole = view.for_tenant(view.tenant);
    for id in whole.units_of_group(group.id)? {
        if whole.is_held(&whole.unit(id)?)? {
            return Ok(Some("BLOCKED_BY_HOLD_RULE"));
        }
    }
    let Some(policy) = retention_policy(&whole, group)? else { return Ok(None) };
    let mut of_usages = policy["Usages"].as_array().into_iter().flatten();
    let policy = of_usages.find(|it| it["UsageName"] == usage.name()).unwrap_or(&policy);
    let is_required = match is_first {
        true => policy["InitialVersion"] == true,
        false => policy["IntermediaryVersion"] == "ALL",
    };
    Ok(is_required.then_some("REQUIRED_BY_MANAGEMENT_CONTRACT"))
}

/// That of the management contract of the ingest contract under which the group came in.
fn retention_policy(view: &View, group: &Group) -> Result<Option<Value>> {
    let field = |of: Referential, name: Option<Value>, field: &str| -> Result<Option<Value>> {
        let Some(Value::String(name)) = name else { return Ok(None) };
        Ok(view.entry(of, &name)?.and_then(|entry| entry.fields.get(field).cloned()))
    };
    let agreement =
        view.operation(group.ingest)?.rights().map(|it| it["ArchivalAgreement"].clone());
    let contract = field(Referential::IngestContracts, agreement, "ManagementContractId")?;
    field(Referential::ManagementContracts, contract, "VersionRetentionPolicy")
}
