//! The logbook in brief, for a server that lists and sums it at every page.
//!
//! An operation is read once. A brief holds no description, so an erasure leaves it true.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use super::browse::{Facet, Units};
use super::operations::Totals;
use crate::access::View;
use crate::failure::Result;
use crate::model::erasure::Withdrawal;
use crate::model::operation::Caller;
use crate::model::{Id, Operation, Outcome};
use crate::refusal::{Refusal, Stop};
use crate::runtime::locked;
use crate::text::excerpt;

pub struct Brief {
    pub id: Id,
    pub workflow: String,
    pub outcome: Outcome,
    pub ended: String,
    pub caller: Caller,
    pub is_transfer: bool,
    pub agency: Option<String>,
    pub brought: Totals,
    pub withdrawn: Vec<Withdrawal>,
    /// The plan of disposal that it ran.
    pub plan: Option<Id>,
    unit: Option<Id>,
}

#[derive(Default)]
pub struct Briefs(Mutex<HashMap<Id, Arc<Brief>>>);

impl Brief {
    fn of(operation: &Operation) -> Brief {
        let transfer = operation.transfer.as_ref();
        Brief {
            id: operation.id,
            workflow: operation.workflow.clone(),
            outcome: operation.outcome,
            ended: operation.ended.clone(),
            caller: operation.caller.clone().unwrap_or_default(),
            is_transfer: transfer.is_some() && operation.process != "INGEST_TEST",
            agency: transfer.and_then(|it| it.originating_agency()).map(String::from),
            brought: Totals::of(operation),
            withdrawn: operation.withdrawn.clone(),
            plan: operation.data.as_ref().and_then(|data| data["Plan"].as_str()?.parse().ok()),
            unit: operation.unit,
        }
    }
}

/// Both are oldest first.
pub struct Recap {
    /// Those of the whole tenant.
    pub all: Vec<Arc<Brief>>,
    /// Those that the contract lets show.
    pub shown: Vec<Arc<Brief>>,
}

impl Briefs {
    pub fn recap(&self, view: &View) -> Result<Recap> {
        let (all, sieve, mut shown) = (self.all(view)?, Sieve::of(view)?, Vec::new());
        for brief in &all {
            if sieve.shows(brief)? {
                shown.push(brief.clone());
            }
        }
        Ok(Recap { all, shown })
    }

    /// The operations of the view's tenant that its contract lets show, oldest first.
    pub fn of(&self, view: &View) -> Result<Vec<Arc<Brief>>> {
        Ok(self.recap(view)?.shown)
    }

    fn all(&self, view: &View) -> Result<Vec<Arc<Brief>>> {
        let mut known = locked(&self.0);
        let brief = |id| match known.entry(id) {
            Entry::Occupied(place) => Ok(place.get().clone()),
            Entry::Vacant(place) => {
                Ok(place.insert(Arc::new(Brief::of(&view.operation(id)?))).clone())
            }
        };
        view.operations()?.into_iter().map(brief).collect()
    }
}

/// Whether [`Briefs::of`] would list it.
pub fn is_shown(view: &View, operation: &Operation) -> Result<bool> {
    Sieve::of(view)?.shows(&Brief::of(operation))
}

/// One that the contract hides answers like one that does not exist.
pub fn shown_operation(view: &View, name: &str) -> Result<Operation, Stop> {
    let operation = view.operation_named(name)?;
    match is_shown(view, &operation)? {
        true => Ok(operation),
        false => Err(Refusal::NoOperation { name: excerpt(name) }.into()),
    }
}

/// A transfer's header and manifest speak of all its units. So a contract shows a transfer only if
/// it shows them all, and of other operations those on a unit in sight, and its holder's own.
struct Sieve<'a> {
    view: &'a View<'a>,
    whole_transfers: HashSet<Id>,
}

impl<'a> Sieve<'a> {
    fn of(view: &'a View<'a>) -> Result<Sieve<'a>> {
        let mut whole_transfers = HashSet::new();
        if view.has_contract() {
            let tenant = view.for_tenant(view.tenant);
            let all = Units::all(&tenant)?.count_by(Facet::Transfer)?;
            let seen = Units::all(view)?.count_by(Facet::Transfer)?.into_iter();
            let whole = seen.filter(|(id, count)| all.get(id) == Some(count));
            whole_transfers.extend(whole.filter_map(|(id, _)| id.parse::<Id>().ok()));
        }
        Ok(Sieve { view, whole_transfers })
    }

    fn shows(&self, brief: &Brief) -> Result<bool> {
        let Some(viewer) = self.view.scope.caller().filter(|_| self.view.has_contract()) else {
            return Ok(true);
        };
        Ok(match brief.unit {
            _ if brief.is_transfer && brief.outcome.is_accepted() => {
                self.whole_transfers.contains(&brief.id)
            }
            Some(unit) => self.view.find_unit(unit)?.is_some(),
            None => brief.caller == viewer,
        })
    }
}

impl Recap {
    /// What the shown operations brought, less what any took of it, at each time that it changed.
    pub fn holdings_over_time(&self) -> Vec<(String, Totals)> {
        let shown: HashSet<Id> = self.shown.iter().map(|brief| brief.id).collect();
        let (mut held, mut history) = (Totals::default(), Vec::new());
        for brief in &self.all {
            let before = held;
            if shown.contains(&brief.id) {
                held = held.plus(brief.brought);
            }
            let gone = brief.withdrawn.iter().filter(|gone| shown.contains(&gone.ingest));
            held = gone.fold(held, Totals::less);
            if held != before {
                history.push((brief.ended.clone(), held));
            }
        }
        history
    }
}
