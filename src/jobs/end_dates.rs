//! What follows a change of the rules' durations, for a caller who waits for it.

use crate::access::Scope;
use crate::consult::search;
use crate::lifecycle::{self, Target};
use crate::model::Operation;
use crate::refusal::Stop;
use crate::store::Store;

/// Notes in their life cycles the end dates that the change gave to units.
pub fn after_rules(store: &Store, scope: &Scope, change: &Operation) -> Result<(), Stop> {
    if let Some(order) = scope.read(store, |view| Ok(lifecycle::new_end_dates(view, change)?))? {
        order.run(Target { store, scope: &scope.follow_up(), is_dry: false }, search::select)?;
    }
    Ok(())
}
