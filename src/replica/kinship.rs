//! Whose replica it is. Its files tell, so a copy made by `rsync` is recognised like any other.

use std::collections::HashSet;

use super::Replica;
use crate::model::replica::Fault;
use crate::refusal::Stop;
use crate::store::plain::journal::{self, Link};
use crate::store::plain::{Expected, is_records};

/// How much of the store's journal a replica has.
#[derive(Default)]
pub struct Standing {
    /// The number of its last entry; 0 if none can be read.
    pub head: usize,
    /// The segments at its end that are damaged.
    pub unsound: Vec<u64>,
}

impl Replica {
    /// Refuses unless all its operations are in `chain`, so that writing to it can destroy none.
    pub(super) fn standing(&self, chain: &[Link]) -> Result<Standing, Stop> {
        // The last entry vouches for all before it, so the last segment mostly suffices.
        let last = journal::last_segment(&self.listing);
        let mut survey = journal::survey(&*self.shelf, &self.listing, last)?;
        if last > 1 && !survey.tip().is_some_and(|tip| tip.is_in(chain)) {
            survey = journal::survey(&*self.shelf, &self.listing, 1)?;
        }
        let ours: HashSet<_> = chain.iter().map(|link| Expected::records(link).name).collect();
        let records = || self.listing.keys().filter(|name| is_records(name));
        let is_kin = survey.links.iter().any(|link| link.is_in(chain))
            || records().any(|name| ours.contains(name));
        // A sync that was cut short leaves records with no entry, but no damaged line.
        let may_hide_entries =
            !survey.unsound.is_empty() && records().any(|name| !ours.contains(name));
        let has_our_end = chain.last().is_some_and(|end| {
            survey.links.iter().any(|link| link.entry.previous == Some(end.hash))
        });

        let location = self.location.clone();
        let fault = match survey.tip() {
            _ if !is_kin => Fault::Foreign { location },
            _ if has_our_end => Fault::Ahead { location },
            tip if may_hide_entries || tip.is_some_and(|tip| !tip.is_in(chain)) => {
                Fault::Diverged { location }
            }
            tip => {
                let head = tip.map_or(0, |tip| tip.entry.number as usize);
                return Ok(Standing { head, unsound: survey.unsound });
            }
        };
        Err(fault.into())
    }

    /// Another store with the same past may have written to it since its standing was judged.
    pub(super) fn expect_no_rival(&self, chain: &[Link], head: usize) -> Result<(), Stop> {
        let next = journal::segment_of(head as u64 + 1);
        let survey = journal::Survey::of(next, next, |_| journal::read(&*self.shelf, next))?;
        let is_rival = |link: &Link| link.entry.number > head as u64 && !link.is_in(chain);
        match survey.links.iter().any(is_rival) {
            true => Err(Fault::Diverged { location: self.location.clone() }.into()),
            false => Ok(()),
        }
    }
}
