//! Reads a plan's frozen list back, for whoever must approve or run it.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::plan::{DESTROY, excepted, list_of, named_in};
use super::units;
use crate::access::View;
use crate::logbook::report;
use crate::model::{Id, Operation};
use crate::refusal::Stop;

pub struct Listing {
    plan: Id,
    pub destroy: BTreeSet<Id>,
    /// By the code of their reason.
    pub spared: BTreeMap<String, Vec<Id>>,
}

#[derive(Deserialize)]
struct Line {
    id: Id,
    status: String,
    reason: Option<String>,
}

impl Listing {
    pub fn of(view: &View, plan: &Operation) -> Result<Listing, Stop> {
        let mut listing =
            Listing { plan: plan.id, destroy: BTreeSet::new(), spared: BTreeMap::new() };
        for Line { id, status, reason } in report::details(&view.blob(list_of(plan)?)?)? {
            match status == DESTROY {
                true => _ = listing.destroy.insert(id),
                false => listing.spared.entry(reason.unwrap_or(status)).or_default().push(id),
            }
        }
        Ok(listing)
    }

    /// How many units a run would destroy, unless some have changed or been held since the plan.
    pub fn foresee(&self, view: &View, except: &[String]) -> Result<u64, Stop> {
        let named = named_in(view, except, &self.destroy)?;
        let excepted = excepted(&view.for_tenant(view.tenant), self.plan, named)?;
        let mut left = BTreeSet::new();
        for id in self.destroy.difference(&excepted) {
            left.extend(view.find_unit(*id)?.map(|unit| unit.id));
        }
        Ok(units::without_survivors_below(view, &left)?.len() as u64)
    }
}
