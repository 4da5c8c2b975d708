//! Makes a new store from a replica alone.

use std::path::Path;

use super::{Carried, Replica, Synced, expect_apart, runs};
use crate::model::Outcome;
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
    let restored = Store::restore(root, &*shelf, &listing, &survey, watch)?;
    // The store and the replica that it came from are now alike, as after a sync.
    let Restored { store, findings, .. } = &restored;
    let mut declared = store.replicas_despite_damage().into_iter().flatten();
    let source = declared.find(|(_, place)| *place == location.to_string());
    if let Some((name, location)) = source.filter(|_| restored.outcome() == Outcome::Ok) {
        let carried = Carried { entry: findings.operations, ..Carried::default() };
        runs::keep_sync(store, &Synced { name, location, result: Ok(carried) });
    }
    Ok(restored)
}
