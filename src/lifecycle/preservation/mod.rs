//! Gives stored objects to griffins, and keeps what these make or find.
//!
//! Griffins may take hours, so they run with no lock. Their findings wait on disk, and are applied
//! under the lock to the groups and units as they then are, in one commit.

mod apply;
mod fault;
mod finding;
mod griffin;
mod metadata;
mod plan;
mod treat;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub use fault::Fault;
use plan::Plan;

use super::{Chosen, Select, Target};
use crate::access::View;
use crate::logbook::Log;
use crate::logbook::life_cycle::PRESERVATION;
use crate::logbook::report::Report;
use crate::model::operation::{Event, LoggedProblem};
use crate::model::{Id, Operation, Usage};
use crate::query::dsl::{Multi, Selection};
use crate::refusal::Stop;

pub const NAMES: (&str, &str) = (PRESERVATION, PRESERVATION);
pub const STEPS: [&str; 6] = [
    "STP_PREPARATION",
    "STP_PRESERVATION_ACTION",
    "STP_PRESERVATION_PREPARATION_INSERTION_AU_METADATA",
    "STP_PRESERVATION_INSERTION_AU_METADATA",
    "STP_ACCESSION_REGISTRATION",
    "STP_PRESERVATION_FINALIZATION",
];
const ACTION: &str = "PRESERVATION_ACTION";

#[derive(Clone, Serialize, Deserialize)]
pub struct Request {
    pub scenario: String,
    pub source: Usage,
    /// Of the objects that it makes.
    pub target: Usage,
    /// The first version of the source, not the last.
    pub takes_first: bool,
    /// An object that fails is left out, and the others are kept.
    pub keeps_going: bool,
}

/// A request of Vitam's API.
#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub request: Request,
    pub query: Value,
}

pub struct Preserved {
    pub operation: Operation,
    pub summary: Summary,
}

#[derive(Default)]
pub struct Summary {
    /// The source objects that the scenario applies to.
    pub objects: u64,
    pub failed: u64,
    pub written: Written,
    /// How many objects got each verdict.
    pub analyses: BTreeMap<String, u64>,
    /// The first ones. They may quote a file, so the logbook does not have them.
    pub problems: Vec<LoggedProblem>,
}

#[derive(Clone, Copy, Default)]
pub struct Written {
    pub objects: u64,
    pub groups: u64,
    pub units: u64,
}

/// Finds the units, and the threshold that their request gives.
type Pick<'a> = &'a dyn Fn(&View) -> Result<(Vec<Id>, Option<u64>), Stop>;

/// A preservation that has passed its first step.
struct Run<'a> {
    target: Target<'a>,
    request: &'a Request,
    plan: &'a Plan,
    log: Log,
    report: Report,
    summary: Summary,
}

impl Order {
    pub fn selection(&self) -> Result<Selection, Stop> {
        let is_a_search = ["$projection", "$filter"].iter().any(|it| self.query.get(it).is_some());
        Ok(match is_a_search {
            true => Multi::parse(&self.query)?.selection,
            false => Selection::parse(&self.query)?,
        })
    }

    pub fn run(&self, target: Target, select: Select) -> Result<Preserved, Stop> {
        perform(target, &self.request, &|view| self.pick(view, select))
    }

    /// The events of its first step, which only checks.
    pub fn rehearse(&self, view: &View, select: Select) -> Result<Vec<Event>, Stop> {
        let (log, _) = plan::prepare(view, &self.request, &|view| self.pick(view, select))?;
        Ok(log.end().events)
    }

    fn pick(&self, view: &View, select: Select) -> Result<(Vec<Id>, Option<u64>), Stop> {
        let selection = self.selection()?;
        Ok((select(view, &selection)?, selection.threshold))
    }
}

/// A dry run counts the objects, and starts no griffin.
pub fn preserve(target: Target, chosen: &Chosen, request: &Request) -> Result<Preserved, Stop> {
    perform(target, request, &|view| Ok((chosen.ids(view)?, None)))
}

fn perform(target: Target, request: &Request, pick: Pick) -> Result<Preserved, Stop> {
    let Target { store, scope, is_dry } = target;
    let (log, plan) = scope.read(store, |view| plan::prepare(view, request, pick))?;
    let summary = Summary { objects: plan.as_ref().map_or(0, Plan::objects), ..Summary::default() };
    let Some(plan) = plan.filter(|_| !is_dry) else {
        let operation = if is_dry { log.end() } else { log.commit(store)? };
        return Ok(Preserved { operation, summary });
    };
    let context = json!({
        "scenarioId": request.scenario, "sourceUsage": request.source, "targetUsage": request.target,
        "version": if request.takes_first { "FIRST" } else { "LAST" },
    });
    let (id, report) = (log.operation.id, Report::new(store, PRESERVATION, context)?);
    let mut run = Run { target, request, plan: &plan, log, report, summary };
    let mut change = store.begin(scope.tenant, id)?;
    let findings = run.treat(&mut change)?;

    let writer = store.writer()?;
    if let Some(findings) = findings {
        run.apply(&scope.view(store, &writer.snapshot)?, findings, &mut change)?;
    }
    let Run { mut log, mut report, mut summary, .. } = run;
    let is_kept = log.operation.outcome.is_accepted();
    if !is_kept {
        drop(change);
        change = store.begin(scope.tenant, id)?;
        (summary.written, log.operation.gains) = Default::default();
    }
    report.extended = json!({"stored": is_kept});
    log.step(STEPS[5]);
    log.done("PRESERVATION_FINALIZATION");
    log.add_report(store, &mut change, report)?;
    let operation = log.end();
    writer.commit(change, operation.clone())?;
    Ok(Preserved { operation, summary })
}
