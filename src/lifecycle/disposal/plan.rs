//! An elimination in two steps, with a supervisor's approval between them.
//!
//! The plan is an operation whose report is the frozen list. A run destroys nothing that is not on
//! it, and nothing on it that is no longer due, that has changed, or that any run of it excepted.

use std::collections::BTreeSet;

use jiff::civil::Date;
use serde_json::json;

use super::{ELIMINATION, elimination, fates, units};
use crate::access::loose;
use crate::access::{Right, View};
use crate::failure::Result;
use crate::lifecycle::work::{Done, Target};
use crate::lifecycle::{Chosen, Fault};
use crate::logbook::report::{self, Report};
use crate::model::erasure::Listed;
use crate::model::{Blake3, Id, Operation, Outcome, Unit, UnitKind};
use crate::refusal::{Refusal, Stop};
use crate::rules::{Say, Status};
use crate::runtime::clock;
use crate::text::excerpt;

pub const PLAN: &str = "ELIMINATION_PLAN";
pub(super) const DESTROY: &str = "DESTROY";
const EXCEPTED: &str = "EXCEPTED";

/// Why a plan spares a unit.
#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    NoRule,
    Kept,
    NotYet(Option<Date>),
    /// It is part of a holding tree, which no rule makes due.
    Structure,
    Held(Vec<String>),
    Contradiction,
    OtherAgency,
    HasChildren,
}

impl Reason {
    /// Whether a rule does ask for its destruction.
    pub fn is_conflict(&self) -> bool {
        use Reason::*;
        matches!(self, Held(_) | Contradiction | OtherAgency | HasChildren)
    }

    pub fn code(&self) -> &'static str {
        match self {
            Reason::NoRule => "NO_APPRAISAL_RULE",
            Reason::Kept => "FINAL_ACTION_KEEP",
            Reason::NotYet(_) => "NOT_EXPIRED",
            Reason::Structure => "HOLDING_UNIT",
            Reason::Held(_) => "BLOCKED_BY_HOLD_RULE",
            Reason::Contradiction => "FINAL_ACTION_INCONSISTENCY",
            Reason::OtherAgency => "KEPT_BY_ANOTHER_AGENCY",
            Reason::HasChildren => "NON_DESTROYABLE_HAS_CHILD_UNITS",
        }
    }
}

pub struct Planned {
    pub operation: Operation,
    pub destroy: BTreeSet<Id>,
    pub spared: Vec<(Id, Reason)>,
}

impl Planned {
    /// How many units are to be destroyed, are to be kept, and are in conflict.
    pub fn counts(&self) -> [usize; 3] {
        let conflict = self.spared.iter().filter(|(_, reason)| reason.is_conflict()).count();
        [self.destroy.len(), self.spared.len() - conflict, conflict]
    }
}

/// Looks at the chosen units and all below them.
pub fn plan(target: Target, chosen: &Chosen) -> Result<Planned, Stop> {
    let (day, mut destroy, mut spared) = (clock::today(), BTreeSet::new(), Vec::new());
    let done = target.perform((PLAN, ELIMINATION), |work| {
        let (view, mut due) = (work.view, BTreeSet::new());
        spared.clear();
        for id in view.with_descendants(chosen.ids(view)?)? {
            view.store.watch.check()?;
            match reason_to_spare(view, &view.unit(id)?, day)? {
                Some(reason) => spared.push((id, reason)),
                None => _ = due.insert(id),
            }
        }
        destroy = units::without_survivors_below(view, &due)?;
        spared.extend(due.difference(&destroy).map(|id| (*id, Reason::HasChildren)));
        spared.sort_by_key(|(id, _)| *id);

        let mut report = Report::new(view.store, PLAN, json!({"date": day.to_string()}))?;
        for id in &destroy {
            report.add(Outcome::Ok, &json!(as_it_stands(view, *id)?))?;
        }
        for (id, reason) in &spared {
            let status = if reason.is_conflict() { "CONFLICT" } else { "KEEP" };
            report.add(
                Outcome::Warning,
                &json!({"id": id, "status": status, "reason": reason.code()}),
            )?;
        }
        work.step_on(destroy.len() + spared.len(), "STP_ELIMINATION_PLAN", PLAN, Outcome::Ok);
        work.report = Some(report);
        Ok(())
    })?;
    Ok(Planned { operation: done.operation, destroy, spared })
}

/// By its own rules, whatever lies below it.
pub fn reason_to_spare(view: &View, unit: &Unit, day: Date) -> Result<Option<Reason>> {
    if unit.kind == UnitKind::HoldingTree {
        return Ok(Some(Reason::Structure));
    }
    let verdict = view.lineage(unit)?.rules.verdict(day);
    let own = verdict.says.get(&unit.agency).or(verdict.says.values().next());
    Ok(Some(match (verdict.status, own) {
        (Status::Destroy, _) => return Ok(None),
        (Status::Keep, Some(Say::Keeps)) => Reason::Kept,
        (Status::Keep, Some(Say::Waits(end))) => Reason::NotYet(*end),
        (Status::Keep, _) => Reason::NoRule,
        _ if verdict.says.values().any(|say| *say == Say::Contradicts) => Reason::Contradiction,
        _ if verdict.holds.is_empty() => Reason::OtherAgency,
        _ => Reason::Held(verdict.holds.iter().cloned().collect()),
    }))
}

fn as_it_stands(view: &View, id: Id) -> Result<Listed> {
    let unit = view.unit(id)?;
    let objects = view.group_of(&unit)?.into_iter().flat_map(|group| group.objects);
    let objects = objects.map(|object| object.id).collect();
    Ok(Listed { id, status: DESTROY.to_owned(), version: unit.version, objects })
}

/// What the earlier runs of a plan excepted, even if it has moved since, and all below that.
pub(super) fn excepted(whole: &View, plan: Id, mut tops: Vec<Id>) -> Result<BTreeSet<Id>> {
    for id in whole.operations()?.into_iter().skip_while(|id| *id != plan) {
        whole.store.watch.check()?;
        let run = whole.operation(id)?;
        let data = run.data.as_ref().filter(|it| it["Plan"] == json!(plan));
        if let Some(data) = data.filter(|_| run.workflow == elimination::ACTION.0) {
            let named = data["Except"].as_array().into_iter().flatten();
            tops.extend(named.filter_map(|it| it.as_str()?.parse::<Id>().ok()));
            tops.extend(
                fates(whole, &run)?.iter().filter(|it| it.status == EXCEPTED).map(|it| it.id),
            );
        }
    }
    whole.with_descendants(tops)
}

pub(super) fn list_of(plan: &Operation) -> Result<Blake3, Refusal> {
    let list = plan.file.filter(|_| plan.workflow == PLAN);
    list.ok_or(Refusal::Lifecycle(Box::new(Fault::NotAPlan { operation: plan.id })))
}

/// A wrong id in its place would let the row that the supervisor refused be destroyed.
fn expect_to_spare(view: &View, name: &str, due: &BTreeSet<Id>) -> Result<(), Stop> {
    let named = loose::named(view, name, due)?;
    let spares =
        named.iter().any(|id| due.contains(id)) || !view.with_descendants(named)?.is_disjoint(due);
    if spares { Ok(()) } else { Err(Fault::SparesNothing { name: excerpt(name) }.into()) }
}

/// The units that an approval's exceptions name.
pub(super) fn named_in(
    view: &View,
    except: &[String],
    due: &BTreeSet<Id>,
) -> Result<Vec<Id>, Stop> {
    let mut named = BTreeSet::new();
    for name in except {
        named.extend(loose::named(view, name, due)?);
    }
    Ok(Vec::from_iter(named))
}

/// `except` spares units with all that is below them.
pub fn run_plan(
    target: Target,
    plan: &str,
    approval: &str,
    except: &[String],
) -> Result<Done, Stop> {
    target.erase(elimination::ACTION, |work| {
        let view = work.view;
        view.expect_right(Right::Manage)?;
        let plan = view.operation_named(plan)?;
        let mut lines: Vec<Listed> = report::details(&view.blob(list_of(&plan)?)?)?;
        lines.retain(|line| line.status == DESTROY);
        let due = lines.iter().map(|line| line.id).collect();
        except.iter().try_for_each(|name| expect_to_spare(view, name, &due))?;
        let (except, day) = (named_in(view, except, &due)?, clock::today());
        let data = json!({"Plan": plan.id, "Approval": approval, "Except": except, "date": day.to_string()});
        let excepted = excepted(&view.for_tenant(view.tenant), plan.id, except)?;
        let mut report = Report::new(view.store, elimination::ACTION.0, data.clone())?;
        work.log.operation.data = Some(data);

        elimination::begin(work);
        let (mut listed, mut hidden, mut changed) = (Vec::new(), 0, 0);
        for line in lines {
            view.store.watch.check()?;
            let id = line.id;
            match view.find_unit(id)? {
                Some(unit) if excepted.contains(&id) => {
                    units::spare(work, &mut report, &unit, EXCEPTED)?
                }
                Some(unit) if units::has_other_objects(view, &unit, &line)? => {
                    units::spare(work, &mut report, &unit, "OBJECTS_NOT_PLANNED")?;
                    changed += 1;
                }
                Some(unit) if units::has_other_content(view, &unit, &line)? => {
                    units::spare(work, &mut report, &unit, "CHANGED_SINCE_PLAN")?;
                    changed += 1;
                }
                Some(_) => listed.push(id),
                None if view.tombstone(id)?.is_some() => {
                    report.add(Outcome::Ok, &units::gone_line(id))?
                }
                None => hidden += 1,
            }
        }
        if hidden > 0 {
            work.log.refuse(elimination::PREPARATION, &Fault::Hidden { count: hidden });
        } else {
            elimination::destroy_due(work, &listed, changed, day, &mut report)?;
        }
        elimination::end(work, report);
        Ok(())
    })
}
