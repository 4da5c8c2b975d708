//! Finds the operation that took in the same transfer before.

use super::package::Files;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Blake3, Id, Operation};
use crate::query::Query;
use crate::store::Snapshot;

/// The latest ingest of this very manifest, of which something is still there.
///
/// The logbook is read only if the store has a trace of the transfer. An erasure replaces a
/// manifest by a shorter copy and may leave none, so after one it is also read if `must_be_sure`.
pub fn earlier_ingest(
    view: &View,
    snapshot: &Snapshot,
    files: &Files,
    must_be_sure: bool,
) -> Result<Option<Id>> {
    let manifest = files.manifest_blob().hash;
    let has_erased = snapshot.catalog.last_removal()? > 0;
    let is_worth_a_look = is_stored(view, snapshot, manifest)?
        || (has_erased && (must_be_sure || may_have_remains(view, snapshot, files)?));
    if !is_worth_a_look {
        return Ok(None);
    }
    for id in view.operations()?.into_iter().rev() {
        view.store.watch.check()?;
        let operation = view.operation(id)?;
        if took_in(&operation, manifest) && has_remains(view, &operation)? {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

fn is_stored(view: &View, snapshot: &Snapshot, blob: Blake3) -> Result<bool> {
    Ok(!snapshot.catalog.copies(view.tenant, blob)?.is_empty())
}

fn may_have_remains(view: &View, snapshot: &Snapshot, files: &Files) -> Result<bool> {
    for bytes in (0..files.len()).map(|file| files.bytes(file)) {
        if bytes.size > 0 && is_stored(view, snapshot, bytes.blake3)? {
            return Ok(true);
        }
    }
    Ok(files.len() == 0)
}

fn took_in(operation: &Operation, manifest: Blake3) -> bool {
    let kept = operation.transfer.as_ref().and_then(|transfer| transfer.manifest);
    kept.is_some_and(|kept| kept == manifest || operation.originals.contains(&manifest))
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
