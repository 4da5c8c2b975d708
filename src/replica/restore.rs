//! Makes a new store from a replica alone.

use std::path::Path;

use super::{Replica, expect_apart};
use crate::model::replica::{Fault, Location};
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::plain::journal;
use crate::store::restore::Restored;
use crate::watch::Watch;

/// It writes nothing to the replica.
pub fn restore(root: &Path, location: Location, watch: Watch) -> Result<Restored, Stop> {
    expect_apart(root, &location)?;
    let Replica { location, shelf, listing } = Replica::reach(location, None, &watch)?;
    let survey = journal::survey(&*shelf, &listing, 1)?;
    if survey.links.is_empty() {
        return Err(Fault::NothingToRestore { location }.into());
    }
    Store::restore(root, &*shelf, &listing, &survey, watch)
}
