//! Tells a transfer that was taken in before.

use super::package::Files;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Operation};
use crate::query::Query;
use crate::store::Snapshot;

/// The latest ingest of this very manifest, of which something is still there.
pub fn earlier_ingest(view: &View, snapshot: &Snapshot, files: &Files) -> Result<Option<Id>> {
    let ingests = snapshot.catalog.ingests_of(view.tenant, files.manifest_blob().hash)?;
    for id in ingests.into_iter().rev() {
        view.store.watch.check()?;
        if has_remains(view, &view.operation(id)?)? {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

/// As with a folder that is deposited twice, whose manifest is new each time. A caller who sees
/// only part of the tenant is not told what the rest holds.
pub fn has_only_stored_files(view: &View, snapshot: &Snapshot, files: &Files) -> Result<bool> {
    let are_all_empty = (0..files.len()).all(|file| files.bytes(file).size == 0);
    if are_all_empty || view.scope.caller().is_some_and(|it| it.contract.is_some()) {
        return Ok(false);
    }
    for file in 0..files.len() {
        if snapshot.catalog.copies(view.tenant, files.bytes(file).blake3)?.is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A unit that it brought, or an object that it added to a stored group.
fn has_remains(view: &View, ingest: &Operation) -> Result<bool> {
    for id in ingest.transfer.iter().flat_map(|transfer| &transfer.extended) {
        let objects = view.find_group(*id)?.map(|group| group.objects).unwrap_or_default();
        if objects.iter().any(|object| object.ingest == ingest.id) {
            return Ok(true);
        }
    }
    Ok(view.count(&Query::ingested_by(ingest.id))? > 0)
}
