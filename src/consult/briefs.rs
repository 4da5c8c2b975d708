//! The logbook in brief, for a server that lists and sums it at every page.
//!
//! An operation is read once. A brief holds no description, so an erasure leaves it true.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use super::browse::{Facet, Units};
use super::register::Totals;
use crate::access::View;
use crate::failure::Result;
use crate::model::erasure::Withdrawal;
use crate::model::operation::Caller;
use crate::model::{Id, Operation, Outcome};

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

impl Briefs {
    /// The operations of the view's tenant that its contract lets show, oldest first.
    pub fn of(&self, view: &View) -> Result<Vec<Arc<Brief>>> {
        let (sieve, mut shown) = (Sieve::of(view)?, Vec::new());
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for id in view.operations()? {
            let brief = match known.get(&id) {
                Some(brief) => brief.clone(),
                None => {
                    let brief = Arc::new(Brief::of(&view.operation(id)?));
                    known.entry(id).or_insert(brief).clone()
                }
            };
            if sieve.shows(&brief)? {
                shown.push(brief);
            }
        }
        Ok(shown)
    }
}

/// Whether [`Briefs::of`] would list it.
pub fn is_shown(view: &View, operation: &Operation) -> Result<bool> {
    Sieve::of(view)?.shows(&Brief::of(operation))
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

/// What the `shown` operations brought, less what `all` took of it, at each time that it changed.
pub fn holdings_over_time(all: &[Arc<Brief>], shown: &[Arc<Brief>]) -> Vec<(String, Totals)> {
    let shown: HashSet<Id> = shown.iter().map(|brief| brief.id).collect();
    let (mut held, mut history) = (Totals::default(), Vec::new());
    for brief in all {
        let before = (held.units, held.objects, held.bytes);
        if shown.contains(&brief.id) {
            held.units += brief.brought.units;
            held.objects += brief.brought.objects;
            held.bytes += brief.brought.bytes;
        }
        for gone in brief.withdrawn.iter().filter(|gone| shown.contains(&gone.ingest)) {
            held.units = held.units.saturating_sub(gone.units);
            held.objects = held.objects.saturating_sub(gone.objects);
            held.bytes = held.bytes.saturating_sub(gone.bytes);
        }
        if before != (held.units, held.objects, held.bytes) {
            history.push((brief.ended.clone(), held));
        }
    }
    history
}
