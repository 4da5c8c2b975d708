//! The operations by which Vitam brings end dates and inherited rules up to date.
//!
//! Here both are derived, and are right as soon as their cause is committed. What is left to do is
//! to leave the traces that Vitam's callers look for.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::work::Work;
use super::{Order, Select};
use crate::access::View;
use crate::failure::Result;
use crate::logbook::life_cycle::RETIMED_BY;
use crate::model::{Id, Operation, Outcome};
use crate::query::dsl::Selection;
use crate::refusal::Stop;
use crate::rules::{RuleBook, management_json};

/// What must follow a change of the referential of rules, if it changed the duration of a used one.
pub fn new_end_dates(view: &View, change: &Operation) -> Result<Option<Order>> {
    for rule in &view.rules_retimed_by(change)?[1] {
        if !view.uses_of_rule(&rule.identifier)?.is_empty() {
            return Ok(Some(Order::EndDates(change.id)));
        }
    }
    Ok(None)
}

/// Each unit that declares a rule whose end has moved gets a version, and so a life-cycle event.
pub(super) fn end_dates(work: &mut Work, cause: Id) -> Result<(), Stop> {
    let view = work.view;
    work.log.operation.data = Some(json!({RETIMED_BY: cause}));
    work.log.step("STP_PREPARE_LISTS");
    let (rules, mut users) = (view.rules_retimed_by(&view.operation(cause)?)?, BTreeSet::new());
    for rule in &rules[1] {
        users.extend(view.uses_of_rule(&rule.identifier)?.into_iter().map(|(unit, _)| unit));
    }
    work.log.done("LIST_ARCHIVE_UNITS");
    if work.stops_early {
        return Ok(());
    }
    let [before, after] = rules.map(|rules| RuleBook::new(&rules));
    for id in users {
        let unit = view.unit(id)?;
        if management_json(unit.management(), &before) != management_json(unit.management(), &after)
        {
            work.write(&unit, unit.clone())?;
        }
    }
    work.log.step("STP_UPDATE_ARCHIVE_UNITS");
    work.log.done("UPDATE_UNIT_RULES");
    Ok(())
}

/// Writes no unit, as in Vitam.
pub(super) fn inherited_rules(
    work: &mut Work,
    request: &Value,
    select: Select,
) -> Result<(), Stop> {
    const USUAL_THRESHOLD: u64 = 100_000_000;
    let (selection, workflow) = (Selection::parse(request)?, work.log.operation.workflow.clone());
    work.log.step("STP_COMPUTE_INHERITED_RULES_PREPARATION");
    let units = select(work.view, &selection)?.len();
    if work.log.within_threshold(units, selection.threshold, USUAL_THRESHOLD) && !work.stops_early {
        work.step_on(
            units,
            &format!("STP_{workflow}_ACTION"),
            &format!("{workflow}_ACTION"),
            Outcome::Ok,
        );
        work.log.operation.data = Some(json!({"NumberOfUnits": units}));
    }
    Ok(())
}
