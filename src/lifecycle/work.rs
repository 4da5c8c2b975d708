//! One operation on units, from the writer's lock to its commit.

use rayon::prelude::*;
use serde_json::json;

use super::revision::{Reviser, with_sound_references};
use super::{Fate, Fault, Notice};
use crate::access::{Scope, View};
use crate::description::difference;
use crate::failure::Result;
use crate::logbook::Log;
use crate::logbook::report::Report;
use crate::model::operation::{LoggedProblem, Place};
use crate::model::{Id, Operation, Outcome, Record, Unit};
use crate::refusal::{Refusal, Stop};
use crate::rules::RuleBook;
use crate::runtime::workers;
use crate::store::{Change, Store, Writer};
use crate::wording;

/// How many units are in memory at a time.
const BATCH: usize = 256;
/// How many changes, and how many problems, the caller is shown.
pub(super) const MOST_SHOWN: usize = 20;

/// Where a change goes, and whether it is only rehearsed.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub store: &'a Store,
    pub scope: &'a Scope,
    pub is_dry: bool,
}

pub struct Done {
    pub operation: Operation,
    pub units: Tally,
    pub notices: Vec<Notice>,
}

impl Done {
    /// Those of its units, or else its own.
    pub fn problems(&self) -> &[LoggedProblem] {
        if self.units.problems.is_empty() { &self.operation.problems } else { &self.units.problems }
    }

    pub fn into_problems(self) -> Vec<LoggedProblem> {
        self.problems().to_vec()
    }

    pub fn erased_objects(&self) -> u64 {
        self.operation.withdrawn.iter().map(|it| it.objects).sum()
    }
}

#[derive(Default)]
pub struct Tally {
    pub changed: u64,
    pub failed: u64,
    /// Of the first units that changed.
    pub differences: Vec<(Id, String)>,
    /// Of the first that failed. They may quote a description, so the logbook does not have them.
    pub problems: Vec<LoggedProblem>,
    /// All that an erasure left.
    pub spared: Vec<Fate>,
}

pub(super) struct Work<'a> {
    pub view: &'a View<'a>,
    pub log: Log,
    pub report: Option<Report>,
    pub units: Tally,
    pub notices: Vec<Notice>,
    /// Only the first step runs, which checks.
    pub stops_early: bool,
    /// What the caller gets, once the operation is logged.
    pub refusal: Option<Refusal>,
    pub is_dry: bool,
    change: Option<Change>,
    waiting: Vec<Unit>,
}

impl Target<'_> {
    /// An operation that ends refused writes no unit. An `Err` of `decide` is not even logged.
    /// It decides a second time if the cache had to be rebuilt.
    pub(super) fn perform(
        self,
        names: (&str, &str),
        mut decide: impl FnMut(&mut Work) -> Result<(), Stop>,
    ) -> Result<Done, Stop> {
        self.store.write(|writer| self.perform_with(writer, names, &mut decide))
    }

    /// The same, for an operation that may erase.
    pub(super) fn erase(
        self,
        names: (&str, &str),
        decide: impl FnMut(&mut Work) -> Result<(), Stop>,
    ) -> Result<Done, Stop> {
        let _alone = (!self.is_dry).then(|| self.store.turn_to_erase()).transpose()?;
        self.perform(names, decide)
    }

    fn perform_with(
        self,
        writer: Writer,
        names: (&str, &str),
        decide: &mut dyn FnMut(&mut Work) -> Result<(), Stop>,
    ) -> Result<Done, Stop> {
        let Target { store, scope, is_dry } = self;
        let view = scope.view(store, &writer.snapshot)?;
        let mut work = Work::new(&view, names, is_dry);
        decide(&mut work)?;
        if !is_dry && !work.log.operation.withdrawn.is_empty() {
            let names = Vec::from_iter(writer.snapshot.replicas()?.into_keys());
            work.notices.extend((!names.is_empty()).then_some(Notice::InReplicas(names)));
        }
        work.flush()?;
        let Work { mut log, report, mut units, mut notices, refusal, mut change, .. } = work;
        if !log.operation.outcome.is_accepted() {
            (change, units.changed, units.differences) = (None, 0, Vec::new());
            notices.clear();
        }
        let operation = if is_dry {
            log.end()
        } else {
            let mut change =
                change.map_or_else(|| store.begin(scope.tenant, log.operation.id), Ok)?;
            report.into_iter().try_for_each(|it| log.add_report(store, &mut change, it))?;
            let operation = log.end();
            writer.commit(change, operation.clone())?;
            operation
        };
        refusal.map_or(Ok(Done { operation, units, notices }), |refusal| Err(refusal.into()))
    }
}

impl<'a> Work<'a> {
    pub fn new(view: &'a View<'a>, (workflow, process): (&str, &str), is_dry: bool) -> Work<'a> {
        Work {
            view,
            log: Log::begin(&view.scope, workflow, process),
            report: None,
            units: Tally::default(),
            notices: Vec::new(),
            stops_early: false,
            refusal: None,
            is_dry,
            change: None,
            waiting: Vec::new(),
        }
    }

    /// Logs an action as done, or as refused for a fault that quotes no description.
    pub fn check<T>(&mut self, action: &str, verdict: Result<T, Fault>) -> Option<T> {
        match &verdict {
            Ok(_) => self.log.done(action),
            Err(fault) => self.log.refuse(action, fault),
        }
        verdict.ok()
    }

    /// A step of one action, which has `outcome` unless there was nothing to do.
    pub fn step_on(&mut self, items: usize, step: &str, action: &str, outcome: Outcome) {
        self.step_or(&Fault::NoUnits, items, step, action, outcome);
    }

    /// The same, with its own words for having nothing to do.
    pub fn step_or(
        &mut self,
        idle: &Fault,
        items: usize,
        step: &str,
        action: &str,
        outcome: Outcome,
    ) {
        self.log.step(step);
        match items {
            0 => self.log.fault("OBJECTS_LIST_EMPTY", Outcome::Warning, idle),
            _ => self.log.partly(action, outcome),
        }
    }

    /// A step named after its one action, for which having nothing to do is no cause for a warning.
    pub fn plain_step(&mut self, action: &str, has_work: bool) {
        self.log.step(&format!("STP_{action}"));
        self.log.done(if has_work { action } else { "OBJECTS_LIST_EMPTY" });
    }

    /// Edits and checks the units on all cores. `then` gets each, in order, with what it became.
    pub fn revise_each(
        &mut self,
        ids: &[Id],
        reviser: &Reviser,
        edit: impl Fn(&mut Unit) -> Result<(), Fault> + Sync,
        mut then: impl FnMut(&mut Self, Unit, Result<Unit, Fault>) -> Result<()>,
    ) -> Result<()> {
        for batch in ids.chunks(BATCH) {
            self.view.store.watch.check()?;
            let old: Vec<Unit> =
                batch.iter().map(|id| self.view.unit(*id)).collect::<Result<_>>()?;
            let revise = || old.par_iter().map(|unit| reviser.revise(unit, &edit)).collect();
            let new: Vec<_> = workers::pool().install(revise);
            for (old, new) in old.into_iter().zip(new) {
                let new = with_sound_references(self.view, &old, new)?;
                then(self, old, new)?;
            }
        }
        Ok(())
    }

    /// Once for each unit, at most.
    pub fn write(&mut self, old: &Unit, new: Unit) -> Result<()> {
        self.units.changed += 1;
        if self.units.differences.len() < MOST_SHOWN {
            let book = RuleBook::default();
            let parents =
                |sign, unit: &Unit| format!("{sign}  \"#unitups\" : {}", json!(unit.parents));
            // A move changes nothing else.
            let diff = match old.parents == new.parents {
                true => difference((old, &book), (&new, &book)),
                false => [parents('-', old), parents('+', &new)].join("\n"),
            };
            self.units.differences.push((new.id, diff));
        }
        self.waiting.push(new.into_next_version(self.log.operation.id));
        if self.waiting.len() >= BATCH { self.flush() } else { Ok(()) }
    }

    pub fn fail(&mut self, unit: Id, action: &str, fault: &Fault) {
        self.units.failed += 1;
        if self.units.problems.len() < MOST_SHOWN {
            let place = Place { id: Some(unit.to_string()), ..Place::default() };
            self.units.problems.push(wording::logged(&format!("{action}.KO"), place, fault));
        }
    }

    fn flush(&mut self) -> Result<()> {
        let (store, units) = (self.view.store, std::mem::take(&mut self.waiting));
        store.watch.check()?;
        if units.is_empty() || self.is_dry {
            return Ok(());
        }
        self.change()?.add_each(units, |unit| Ok(Record::Unit(unit)))
    }

    pub fn change(&mut self) -> Result<&mut Change> {
        Ok(match &mut self.change {
            Some(change) => change,
            none => none.insert(self.view.store.begin(self.view.tenant, self.log.operation.id)?),
        })
    }
}
