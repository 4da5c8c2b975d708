//! Replays the journal into a cache: its last entries, all of it, or all that damage has spared.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{CacheUpdate, Foresight, Snapshot, expect_in_journal, last_mark_seen};
use crate::failure::{Failure, Result};
use crate::model::Id;
use crate::store::journal::records::Prefix;
use crate::store::journal::{Entry, Extent, Journal, Mark};
use crate::store::layout::Layout;
use crate::store::lock::Lock;
use crate::store::{disk, erasure, publish};
use crate::watch::{Phase, Watch};

/// Marks a cache that lacks some operations.
const PARTIAL_FILE: &str = "partial";

pub fn is_partial(layout: &Layout) -> bool {
    layout.cache().join(PARTIAL_FILE).exists()
}

pub(super) fn catch_up(
    layout: &Layout,
    from: Mark,
    lock: &Lock,
    watch: &Watch,
) -> Result<Snapshot> {
    let (entries, last) = entries_after(layout, from)?;
    // The cache must never hold an entry that a power cut could still take away.
    Journal(layout).settle(last)?;
    // redb and tantivy keep the bytes of what they delete.
    if entries.iter().any(|entry| entry.erases) {
        return rebuild(layout, lock, watch);
    }
    let filled = fill(&stored(layout), &layout.cache(), &entries, last, watch);
    filled.map_err(|(_, failure)| failure)?;
    let snapshot = Snapshot::open(&layout.cache())?;
    erasure::finish_if_pending(layout, &snapshot, lock, watch);
    Ok(snapshot)
}

/// Builds a new cache beside the old one, which serves readers until the two are swapped.
pub fn rebuild(layout: &Layout, lock: &Lock, watch: &Watch) -> Result<Snapshot> {
    if let Some(mark) = last_mark_seen(layout) {
        expect_in_journal(layout, mark)?;
    }
    let (entries, last) = entries_after(layout, Mark::default())?;
    // With no cache, only these files can tell a journal that was cut from one that was torn.
    let named: HashSet<Id> =
        entries.iter().map(|entry| entry.operation).chain(publish::under_way(layout)).collect();
    if let Some((path, _)) = layout.records_files()?.into_iter().find(|(_, id)| !named.contains(id))
    {
        return Err(Failure::Unjournalled { path });
    }
    if Journal(layout).extent(last)? != Extent::Same || layout.intent().exists() {
        Journal(layout).settle(last)?;
    }
    let next = build(layout, &stored(layout), &entries, last, watch)?;
    let snapshot = swap_in(layout, &next)?;
    erasure::finish_if_pending(layout, &snapshot, lock, watch);
    Ok(snapshot)
}

/// The cache as it will be after `entry`, whose records still lie at `records`. It serves nobody
/// until [`swap_in`].
pub fn build_with(
    layout: &Layout,
    entry: &Entry,
    records: &Path,
    watch: &Watch,
) -> Result<PathBuf> {
    let (mut entries, last) = entries_after(layout, Mark::default())?;
    entries.push(entry.clone());
    let place = |other: &Entry| match other.number == entry.number {
        true => records.to_owned(),
        false => stored(layout)(other),
    };
    build(layout, &place, &entries, last.after(entry), watch)
}

/// Where an entry's records lie.
type Place<'a> = &'a dyn Fn(&Entry) -> PathBuf;

fn stored(layout: &Layout) -> impl Fn(&Entry) -> PathBuf {
    move |entry: &Entry| layout.records(entry.tenant, entry.operation)
}

fn build(
    layout: &Layout,
    records: Place,
    entries: &[Entry],
    last: Mark,
    watch: &Watch,
) -> Result<PathBuf> {
    let next = fresh_folder(layout)?;
    let mut built = fill(records, &next, entries, last, watch).map_err(|(_, failure)| failure);
    if entries.iter().any(|entry| entry.erases) {
        built = built.and_then(|()| erasure::mark_pending(&next));
    }
    built.inspect_err(|_| drop(disk::remove(&next)))?;
    Ok(next)
}

/// A cache for reading only, without the damaged operations and those that build on them.
/// Returns the records files that it leaves out. It changes no plain file.
pub fn salvage(layout: &Layout, _lock: &Lock, watch: &Watch) -> Result<Vec<PathBuf>> {
    let links = Journal(layout).survey()?.links;
    let mut entries: Vec<_> = links.into_iter().map(|link| link.entry).collect();
    // The one witness of a cut outlives the cache that it was in.
    let mark = last_mark_seen(layout).unwrap_or_default();
    let next = loop {
        let next = fresh_folder(layout)?;
        match fill(&stored(layout), &next, &entries, mark, watch) {
            Ok(()) => break next,
            Err((
                Some(index),
                Failure::Damaged { .. } | Failure::Read { .. } | Failure::Cache { .. },
            )) => {
                entries.remove(index);
            }
            Err((_, failure)) => return Err(failure),
        }
    };
    disk::write_new(&next.join(PARTIAL_FILE), b"")?;
    swap_in(layout, &next)?;
    let kept: HashSet<Id> = entries.iter().map(|entry| entry.operation).collect();
    let left_out = layout.records_files()?.into_iter().filter(|(_, id)| !kept.contains(id));
    Ok(left_out.map(|(path, _)| layout.relative(&path).to_owned()).collect())
}

fn entries_after(layout: &Layout, from: Mark) -> Result<(Vec<Entry>, Mark)> {
    let (mut reader, mut entries, mut last) =
        (Journal(layout).entries_after(from), Vec::new(), from);
    while let Some((entry, mark)) = reader.read()? {
        entries.push(entry);
        last = mark;
    }
    Ok((entries, last))
}

/// A failure comes with the place of the entry that met it, if one did.
fn fill(
    records: Place,
    folder: &Path,
    entries: &[Entry],
    last: Mark,
    watch: &Watch,
) -> Result<(), (Option<usize>, Failure)> {
    let sizes = entries.iter().filter_map(|entry| records(entry).metadata().ok());
    watch.begin(Phase::Indexing, sizes.map(|found| found.len()).sum());
    let mut update = CacheUpdate::begin(folder).map_err(|failure| (None, failure))?;
    // An entry counts its records, and not which of them are units.
    update.expect_units(
        entries.iter().map(|entry| entry.records as usize).fold(0, usize::saturating_add),
    );
    let mut foresight = Foresight::default();
    for (index, entry) in entries.iter().enumerate().rev().filter(|(_, entry)| entry.erases) {
        let learnt = foresight.learn(&mut update, entry, &records(entry));
        learnt.map_err(|failure| (Some(index), failure))?;
    }
    for (index, entry) in entries.iter().enumerate() {
        let applied = update.apply(entry, &records(entry), Prefix::default(), &foresight, watch);
        applied.map_err(|failure| (Some(index), failure))?;
    }
    update.commit(last).map_err(|failure| (None, failure))
}

fn fresh_folder(layout: &Layout) -> Result<PathBuf> {
    let next = layout.caches().join("next");
    disk::remove(&next).map(|()| next)
}

pub fn swap_in(layout: &Layout, next: &Path) -> Result<Snapshot> {
    disk::supplant(next, &layout.cache())?;
    Snapshot::open(&layout.cache())
}
