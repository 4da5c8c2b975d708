//! Mass updates: one change for all the units of a query. A unit that it would spoil is left out.

use serde_json::{Value, json};

use super::revision::Reviser;
use super::rule_actions::RuleActions;
use super::work::Work;
use super::{Fault, Select, USUAL_THRESHOLD, fields};
use crate::failure::Result;
use crate::logbook::report::Report;
use crate::model::{Id, Outcome, Unit};
use crate::query::dsl::{Mass, Selection};
use crate::refusal::Stop;
use crate::wording::{self, Lang, Worded};

pub const INVALID_UNIT: &str = "CHECK_UNIT_SCHEMA";
pub const UPDATED: &str = "UNIT_METADATA_UPDATE";

pub fn of_descriptions(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let (Mass { selection, actions }, reviser) = (Mass::parse(request)?, Reviser::of(work.view)?);
    work.log.step("STP_CHECK_AND_COMPUTE");
    let units = match work.check("MASS_UPDATE_CHECK", fields::only_describe(&actions)) {
        Some(()) => list(work, &selection, select)?,
        None => None,
    };
    if work.stops_early {
        return Ok(());
    }
    let mut report = Report::new(work.view.store, "UPDATE_UNIT", request.clone())?;
    if let Some(units) = units {
        let edit = |unit: &mut Unit| fields::apply(unit, &actions, reviser.most_bytes);
        update(work, "MASS_UPDATE_UNITS", &units, &reviser, edit, &mut report)?;
    }
    finalize(work, report);
    Ok(())
}

pub fn of_rules(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let (selection, reviser) = (Selection::parse(&request["dslRequest"])?, Reviser::of(work.view)?);
    work.log.step("STP_CHECK_AND_COMPUTE");
    let read = RuleActions::read(&request["ruleActions"], &reviser.norms);
    let actions = work.check("MASS_UPDATE_RULES_CHECK", read).filter(|actions| {
        work.check("UNIT_METADATA_CHECK_CONSISTENCY", actions.check(&reviser.norms)).is_some()
    });
    let units = actions.as_ref().map(|_| list(work, &selection, select)).transpose()?.flatten();
    units.iter().for_each(|_| work.log.done("COMPUTE_INHERITED_RULES_PROGENY_IDENTIFIER"));
    if work.stops_early {
        return Ok(());
    }
    let mut report = Report::new(work.view.store, "UPDATE_UNIT", request.clone())?;
    if let Some((actions, units)) = actions.zip(units) {
        // Inherited rules follow within the commit, so none is ever stale.
        work.log.step("STP_INVALIDATE");
        work.log.done("OBJECTS_LIST_EMPTY");
        let edit = |unit: &mut Unit| actions.apply(unit);
        update(work, "MASS_UPDATE_UNITS_RULES", &units, &reviser, edit, &mut report)?;
    }
    finalize(work, report);
    Ok(())
}

/// `None` if there are too many.
fn list(work: &mut Work, selection: &Selection, select: Select) -> Result<Option<Vec<Id>>, Stop> {
    let units = select(work.view, selection)?;
    let is_within = work.log.within_threshold(units.len(), selection.threshold, USUAL_THRESHOLD);
    Ok(is_within.then_some(units).inspect(|_| work.log.done("PREPARE_UPDATE_UNIT_LIST")))
}

fn update(
    work: &mut Work,
    action: &str,
    units: &[Id],
    reviser: &Reviser,
    edit: impl Fn(&mut Unit) -> Result<(), Fault> + Sync,
    report: &mut Report,
) -> Result<()> {
    work.revise_each(units, reviser, edit, |work, old, new| match new {
        Ok(new) => {
            work.write(&old, new).and_then(|()| report.add_unless_ok(Outcome::Ok, Value::default))
        }
        Err(fault) => {
            work.fail(old.id, INVALID_UNIT, &fault);
            report.add(
                Outcome::Ko,
                &line(json!({"id": old.id}), INVALID_UNIT, Outcome::Ko, Some(&fault)),
            )
        }
    })?;
    conclude(work, units.len(), "STP_UPDATE", action, report.worst().unwrap_or(Outcome::Ok));
    Ok(())
}

/// The step that changed the units. The logbook only counts those that failed.
pub fn conclude(work: &mut Work, items: usize, step: &str, action: &str, outcome: Outcome) {
    work.step_on(items, step, action, outcome);
    if let count @ 1.. = work.units.failed {
        let problem = wording::logged(
            &format!("{action}.KO"),
            Default::default(),
            &Fault::SomeFailed { count },
        );
        work.log.operation.problems.push(problem);
    }
}

/// Completes a line of a report.
pub fn line(mut line: Value, key: &str, outcome: Outcome, fault: Option<&Fault>) -> Value {
    let message = match fault.map(|fault| fault.words(Lang::English)) {
        Some(words) => {
            format!("{} ({})", words.cause, wording::fix_line(&words.fix, Lang::English))
        }
        None => wording::event(key, outcome.name(), Lang::English),
    };
    (line["resultKey"], line["status"]) = (key.into(), outcome.name().into());
    (line["outcome"], line["message"]) =
        (format!("{key}.{}", outcome.name()).into(), message.into());
    line
}

fn finalize(work: &mut Work, report: Report) {
    work.plain_step("MASS_UPDATE_FINALIZE", true);
    work.report = Some(report);
}
