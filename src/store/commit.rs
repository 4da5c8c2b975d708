//! The one way to write: all of a [`Change`], or none of it.

use std::path::Path;

use super::cache::{self, CacheUpdate, Foresight, Snapshot};
use super::change::Change;
use super::journal::records::{self, Prefix};
use super::journal::{Entry, EntryHead, Journal, Mark, OpenLine};
use super::layout::Layout;
use super::lock::Lock;
use super::publish::{self, Move};
use super::{disk, erasure};
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Id, Operation, Record};
use crate::runtime::clock;
use crate::watch::{Notice, Phase, Watch};

/// The right to commit. Until it is dropped nobody else can, so `snapshot` stays the truth.
pub struct Writer<'a> {
    pub snapshot: Snapshot,
    layout: &'a Layout,
    watch: &'a Watch,
    /// Declared before the lock, so that it is dropped under it.
    head_start: Option<HeadStart>,
    lock: Lock,
}

/// A cache update that already holds the first records of an operation.
struct HeadStart {
    operation: Id,
    update: CacheUpdate,
    applied: Prefix,
}

impl<'a> Writer<'a> {
    /// Finishes or undoes whatever a dead writer left half done.
    pub(super) fn new(layout: &'a Layout, lock: Lock, watch: &'a Watch) -> Result<Writer<'a>> {
        let snapshot = cache::up_to_date(layout, &lock, watch)?;
        publish::conclude(layout, |tenant, operation| {
            if snapshot.catalog.operation(tenant, operation)?.is_some() {
                return Ok(true);
            }
            // Its entry may have been taken back with no sync, and must not return without its files.
            Journal(layout).settle(snapshot.mark).map(|()| false)
        })?;
        Ok(Writer { snapshot, layout, watch, head_start: None, lock })
    }

    /// Adds many records, of about so many `units`, to the change to commit. If they are its first, the
    /// cache takes them as they are built, which spares the commit reading and parsing them.
    pub fn add_batches<T>(
        &mut self,
        change: &mut Change,
        units: usize,
        batches: impl FnMut() -> Result<Option<Vec<T>>> + Send,
        build: impl Fn(T) -> Result<Record> + Sync,
    ) -> Result<()> {
        let Change { tenant, operation, records: file, .. } = change;
        let may_begin = file.written.bytes == 0 && self.head_start.is_none();
        let begin = || cache::contained(|| CacheUpdate::begin(&self.layout.cache()));
        // A cache that fails here fails again at the commit, which knows what to do about it.
        let Some(Ok(mut update)) = may_begin.then(begin) else { return file.write(batches, build) };
        let (number, tenant, operation) = (self.snapshot.mark.number + 1, *tenant, *operation);
        update.expect_units(units);
        let taken_in = update.take_in(
            &EntryHead { number, tenant, operation },
            batches,
            |items| records::encode(items, &build),
            |lines| file.append(lines),
            self.watch,
        )?;
        if taken_in.is_ok() {
            update.start_writing()?;
            self.head_start = Some(HeadStart { operation, update, applied: file.written.clone() });
        }
        Ok(())
    }

    /// On `Ok` the operation is on disk. On `Err` the store is as it was, unless the failure is
    /// [`Failure::Uncertain`].
    pub fn commit(self, mut change: Change, operation: Operation) -> Result<()> {
        let Writer { lock, snapshot, layout, watch, head_start } = self;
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
        let head_start = head_start.filter(|it| it.operation == change.operation);
        commit_from(head_start, last, layout, &lock, watch, change, operation)
    }
}

/// Of a store that has no entry yet, and so no writer.
pub(super) fn commit_first(
    layout: &Layout,
    lock: &Lock,
    watch: &Watch,
    change: Change,
    operation: Operation,
) -> Result<()> {
    commit_from(None, Mark::default(), layout, lock, watch, change, operation)
}

fn commit_from(
    head_start: Option<HeadStart>,
    last: Mark,
    layout: &Layout,
    lock: &Lock,
    watch: &Watch,
    mut change: Change,
    operation: Operation,
) -> Result<()> {
    let (workflow, outcome) = (operation.workflow.clone(), operation.outcome);
    change.add(Record::Operation(Box::new(operation)))?;
    let (records, root) = change.records.written.count_and_root();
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
        erases: change.erases,
    };
    if entry.erases {
        drop(head_start);
        return commit_erasure(last, layout, lock, watch, change, &entry);
    }

    let update = change.records.sync_during(|records| {
        match prepare(head_start, layout, watch, records, &entry) {
            Err(Failure::Cache { .. }) => {
                watch.notice(Notice::RebuildingCache);
                drop(cache::rebuild(layout, lock, watch)?);
                prepare(None, layout, watch, records, &entry)
            }
            other => other,
        }
    })?;

    append(last, layout, watch, &change, &entry)?;
    // The operation now exists, whatever follows.
    let _ = publish::conclude(layout, |_, _| Ok(true));
    if cache::contained(|| update.commit(last.after(&entry))).is_err() {
        watch.notice(Notice::CacheBehind);
    }
    Ok(())
}

/// redb and tantivy keep the bytes of what they delete, so an erasure comes with a new cache.
fn commit_erasure(
    last: Mark,
    layout: &Layout,
    lock: &Lock,
    watch: &Watch,
    mut change: Change,
    entry: &Entry,
) -> Result<()> {
    let next = change.records.sync_during(|it| cache::build_with(layout, entry, it, watch))?;
    append(last, layout, watch, &change, entry).inspect_err(|_| drop(disk::remove(&next)))?;
    match cache::swap_in(layout, &next) {
        Ok(snapshot) => {
            erasure::finish_if_pending(layout, &snapshot, lock, watch);
            let _ = publish::conclude(layout, |_, _| Ok(true));
        }
        Err(_) => watch.notice(Notice::ErasureUnfinished),
    }
    Ok(())
}

/// Up to the commit point.
fn append(
    last: Mark,
    layout: &Layout,
    watch: &Watch,
    change: &Change,
    entry: &Entry,
) -> Result<()> {
    let journal = Journal(layout);
    let begun = publish::publish(layout, change.tenant, change.operation, &change.moves)
        .and_then(|()| journal.begin_line(last, entry))
        .and_then(|line| watch.check().map(|()| line));
    let may_stand = begun.is_ok();
    let Err(failure) = begun.and_then(OpenLine::end) else { return Ok(()) };
    // Unless the entry is taken back durably, its files must stay: the next writer decides.
    if journal.settle(last).is_err() && may_stand {
        return Err(Failure::Uncertain { operation: change.operation });
    }
    let _ = publish::conclude(layout, |_, _| Ok(false));
    Err(failure)
}

/// Applies the change to the cache, uncommitted. Doing this long part before the commit point lets
/// Ctrl-C or a full disk still leave the store as it was.
fn prepare(
    head_start: Option<HeadStart>,
    layout: &Layout,
    watch: &Watch,
    records: &Path,
    entry: &Entry,
) -> Result<CacheUpdate> {
    cache::contained(|| {
        let (mut update, applied) = match head_start {
            Some(HeadStart { update, applied, .. }) => (update, applied),
            None => {
                watch.begin(Phase::Indexing, records.metadata().reading(records)?.len());
                (CacheUpdate::begin(&layout.cache())?, Prefix::default())
            }
        };
        update.apply(entry, records, applied, &Foresight::default(), watch).map(|()| update)
    })
}
