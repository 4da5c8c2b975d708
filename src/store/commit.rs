//! The one way to write: all of a [`Change`], or none of it.

use std::thread;

use super::cache::{self, CacheUpdate, Snapshot};
use super::change::Change;
use super::journal::{Entry, Extent, Journal, Mark};
use super::layout::Layout;
use super::lock::Lock;
use super::publish::{self, Move};
use crate::clock;
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Operation, Record};
use crate::watch::{Notice, Phase, Watch};

/// The right to commit. Until it is dropped nobody else can, so `snapshot` stays the truth.
pub struct Writer<'a> {
    pub snapshot: Snapshot,
    layout: &'a Layout,
    watch: &'a Watch,
    lock: Lock,
}

impl<'a> Writer<'a> {
    /// Finishes or undoes whatever a dead writer left half done.
    pub(super) fn new(layout: &'a Layout, lock: Lock, watch: &'a Watch) -> Result<Writer<'a>> {
        let snapshot = cache::up_to_date(layout, &lock, watch)?;
        publish::conclude(layout, |tenant, operation| {
            Ok(snapshot.catalog.operation(tenant, operation)?.is_some())
        })?;
        Ok(Writer { snapshot, layout, watch, lock })
    }

    /// On `Ok` the operation is on disk. On `Err` the store is as it was, unless the failure is
    /// [`Failure::Uncertain`].
    pub fn commit(self, mut change: Change, operation: Operation) -> Result<()> {
        let Writer { snapshot, layout, watch, lock } = self;
        // A second entry for one operation would put its records in place of the first's.
        if snapshot.catalog.operation(change.tenant, change.operation)?.is_some() {
            return Err(Failure::Uncertain { operation: change.operation });
        }
        for (from, blob) in std::mem::take(&mut change.large) {
            let copies = snapshot.catalog.copies(change.tenant, blob.blake3)?;
            let is_new = copies.iter().all(|copy| copy.pack.is_some());
            change.moves.push(Move { from, to: layout.blob(change.tenant, blob.blake3), is_new });
        }
        let last = snapshot.mark;
        drop(snapshot);
        commit_after(last, layout, &lock, watch, change, operation)
    }
}

pub(super) fn commit_after(
    last: Mark,
    layout: &Layout,
    lock: &Lock,
    watch: &Watch,
    mut change: Change,
    operation: Operation,
) -> Result<()> {
    let (workflow, outcome) = (operation.workflow.clone(), operation.outcome);
    change.add(Record::Operation(Box::new(operation)))?;
    let (records, root) = change.records.count_and_root();
    let entry = Entry {
        number: last.number + 1,
        previous: last.hash,
        time: clock::now(),
        tenant: change.tenant,
        operation: change.operation,
        workflow,
        outcome,
        records,
        root,
    };

    let update = match prepare(layout, watch, &change, &entry) {
        Err(Failure::Cache { .. }) => {
            watch.notice(Notice::RebuildingCache);
            drop(cache::rebuild(layout, lock, watch)?);
            prepare(layout, watch, &change, &entry)
        }
        other => other,
    }?;

    let journal = Journal(layout);
    let appended = publish::publish(layout, change.tenant, change.operation, &change.moves)
        .and_then(|()| watch.check())
        .and_then(|()| journal.append(last, &entry));
    if let Err(failure) = appended {
        // If the entry cannot be taken back, its files must stay: the next writer decides.
        if journal.settle(last).is_err() && journal.extent(last).ok() != Some(Extent::Same) {
            return Err(Failure::Uncertain { operation: change.operation });
        }
        let _ = journal.settle(last).and_then(|()| publish::conclude(layout, |_, _| Ok(false)));
        return Err(failure);
    }

    // The operation now exists, whatever follows.
    let _ = publish::conclude(layout, |_, _| Ok(true));
    if cache::contained(|| update.commit(last.after(&entry))).is_err() {
        watch.notice(Notice::CacheBehind);
    }
    Ok(())
}

/// Applies the change to the cache, uncommitted. Doing this long part before the commit point lets
/// Ctrl-C or a full disk still leave the store as it was.
fn prepare(layout: &Layout, watch: &Watch, change: &Change, entry: &Entry) -> Result<CacheUpdate> {
    let records = change.records.file();
    watch.begin(Phase::Indexing, records.path().metadata().reading(records.path())?.len());
    thread::scope(|scope| {
        let syncing = scope.spawn(|| records.sync());
        let update = cache::contained(|| {
            let mut update = CacheUpdate::begin(&layout.cache())?;
            update.apply(entry, records.path(), watch).map(|()| update)
        });
        syncing.join().expect("a sync does not panic").and(update)
    })
}
