//! A change of a referential, with what must follow it: new durations of rules give units new end
//! dates, which their life cycles note.

use super::uploads::Upload;
use super::{Jobs, Pace, Task};
use crate::access::Scope;
use crate::consult::search;
use crate::lifecycle::{self, Order};
use crate::model::Operation;
use crate::model::referential::Referential;
use crate::referential::trust::TrustAnchors;
use crate::referential::{self, Edits, ImportOptions, Target};
use crate::refusal::Stop;
use crate::store::Store;

/// Adds an entry, or changes the one of that identifier.
pub fn save(target: Target, identifier: Option<&str>, edits: Edits) -> Result<Operation, Stop> {
    let change = match identifier {
        Some(identifier) => target.update(identifier, edits),
        None => target.create(edits),
    }?;
    follow(&target, change)
}

/// The file is the schema of a `profile`, if one is named. Once it is in, its draft goes.
pub fn import(
    target: Target,
    upload: &Upload,
    profile: Option<&str>,
    replaces: bool,
) -> Result<Operation, Stop> {
    let file = referential::Upload { name: &upload.note.name, bytes: &upload.bytes()? };
    let change = match profile {
        Some(profile) => target.attach_schema(profile, &file),
        None if target.of == Referential::TrustAnchors => {
            TrustAnchors(Target { ..target }).add(&file)
        }
        None => target.import(&file, ImportOptions { update: !replaces, force: false }),
    }?;
    if change.outcome.is_accepted() && !target.is_dry {
        // It is in, whatever becomes of the draft.
        let _ = upload.draft.remove();
    }
    follow(&target, change)
}

fn may_retime(target: &Target, change: &Operation) -> bool {
    target.of == Referential::Rules && !target.is_dry && change.outcome.is_accepted()
}

fn follow(target: &Target, change: Operation) -> Result<Operation, Stop> {
    if may_retime(target, &change) {
        after_rules(target.store, target.scope, &change)?;
    }
    Ok(change)
}

fn end_dates(store: &Store, scope: &Scope, change: &Operation) -> Result<Option<Order>, Stop> {
    scope.read(store, |view| Ok(lifecycle::new_end_dates(view, change)?))
}

/// For a caller who tells of a change of rules before it waits for what follows.
pub fn after_rules(store: &Store, scope: &Scope, change: &Operation) -> Result<(), Stop> {
    if let Some(order) = end_dates(store, scope, change)? {
        let target = lifecycle::Target { store, scope: &scope.follow_up(), is_dry: false };
        order.run(target, search::select)?;
    }
    Ok(())
}

impl Jobs {
    /// What follows is a job. The change stands whether or not that can start, and so do the new
    /// end dates.
    pub fn import(
        &self,
        target: Target,
        file: &referential::Upload,
        options: ImportOptions,
    ) -> Result<Operation, Stop> {
        let change = target.import(file, options)?;
        if may_retime(&target, &change)
            && let Ok(Some(order)) = end_dates(target.store, target.scope, &change)
        {
            let task = Task::Change(Box::new(order));
            drop(self.submit(&target.scope.follow_up(), task, Pace::Resume, None));
        }
        Ok(change)
    }
}
