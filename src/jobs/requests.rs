//! Where each request for a disposal stands, for a server that tells it at every page.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use crate::access::View;
use crate::consult::briefs::{Brief, Recap};
use crate::consult::browse::Units;
use crate::lifecycle::{Listing, PLAN};
use crate::model::Id;
use crate::query::Query;
use crate::refusal::Stop;
use crate::runtime::locked;

pub struct Request {
    pub plan: Arc<Brief>,
    /// How many of its units are still there. `None` once it has been run.
    pub left: Option<u64>,
}

impl Request {
    pub fn is_waiting(&self) -> bool {
        self.left.is_some_and(|left| left > 0)
    }
}

/// A list is read again only after an erasure, which is kept with its count.
#[derive(Default)]
pub struct Requests(Mutex<HashMap<Id, (Option<Id>, u64)>>);

impl Requests {
    /// Those that show, latest first.
    pub fn among(&self, view: &View, Recap { all, shown }: &Recap) -> Result<Vec<Request>, Stop> {
        let accepted = all.iter().filter(|it| it.outcome.is_accepted());
        let run: HashSet<Id> = accepted.filter_map(|it| it.plan).collect();
        let erasure = all.iter().rfind(|it| !it.withdrawn.is_empty()).map(|it| it.id);
        let request = |plan: &Arc<Brief>| {
            let left = (!run.contains(&plan.id)).then(|| self.left_of(view, plan, erasure));
            Ok(Request { plan: plan.clone(), left: left.transpose()? })
        };
        shown.iter().rev().filter(|it| it.workflow == PLAN).map(request).collect()
    }

    fn left_of(&self, view: &View, plan: &Brief, erasure: Option<Id>) -> Result<u64, Stop> {
        let known = || locked(&self.0);
        if let Some(&(_, left)) = known().get(&plan.id).filter(|(then, _)| *then == erasure) {
            return Ok(left);
        }
        let whole = view.for_tenant(view.tenant);
        let listed = match Listing::of(&whole, &whole.operation(plan.id)?) {
            Ok(listing) => listing.destroy,
            // A plan that was refused has no list.
            Err(Stop::Refused(_)) => Default::default(),
            Err(failure) => return Err(failure),
        };
        let left = Units::all(&whole)?.matching(&Query::among("#id", listed))?.count();
        known().insert(plan.id, (erasure, left));
        Ok(left)
    }
}
