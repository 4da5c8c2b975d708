//! Adds and removes units, then commits. The caller holds the store's lock.
//!
//! Units are indexed on the threads that bring them, so nothing queues up in memory.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

use tantivy::BitSet;
use tantivy::directory::TerminatingWrite;
use tantivy::fastfield::write_alive_bitset;
use tantivy::index::SegmentComponent;
use tantivy::schema::IndexRecordOption;

use super::draft::Draft;
use super::folder::Folder;
use super::reader::CHECKED_BYTES;
use super::schema::{self, VALUES};
use super::segments::{Commit, Listed};
use super::terms::exact_term;
use super::{Entry, merging};
use crate::failure::{Failure, Result};
use crate::model::Id;
use crate::runtime::{locked, workers};
use crate::store::disk;

/// Shared by the lanes; one that fills its part writes its segment out.
const MEMORY_BYTES: usize = 128 << 20;
/// Every search pays for each segment, so a very large commit takes more, and makes fewer.
const MEMORY_BYTES_A_UNIT: usize = 200;
const MOST_MEMORY_BYTES: usize = 400 << 20;
const MOST_LANES: usize = 4;
/// So many units go to the first lane alone, so that a small commit makes one segment.
const UNITS_BEFORE_LANES: u64 = 1000;

pub struct IndexWriter {
    folder: Folder,
    index: tantivy::Index,
    previous: Commit,
    /// Each holds a segment in the making, for one thread at a time.
    lanes: Vec<Mutex<Option<Draft>>>,
    memory: usize,
    writing: Vec<JoinHandle<Result<Written>>>,
    written: Mutex<Vec<Written>>,
    /// Counts the additions, and so orders the removals among them.
    added: AtomicU64,
    removed: Mutex<HashMap<Id, u64>>,
    has_failed: AtomicBool,
}

struct Written {
    listed: Listed,
    /// When each document was added; empty for a segment of an earlier commit.
    stamps: Vec<u64>,
}

impl Written {
    fn of(draft: Draft, index: &tantivy::Index) -> tantivy::Result<Written> {
        let segment = index.new_segment();
        let stamps = draft.write(&segment)?;
        Ok(Written { listed: Listed::new(segment.id(), stamps.len() as u32), stamps })
    }
}

/// No thread may write in the folder once the store's lock is let go.
impl Drop for IndexWriter {
    fn drop(&mut self) {
        self.writing.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl IndexWriter {
    /// Starts an empty index if there is none. Dropping the writer changes nothing.
    pub fn open(path: &Path) -> Result<IndexWriter> {
        disk::create_folder(path)?;
        let folder = Folder::open(path)?;
        let index = folder.guard(|| schema::index_in(&folder))?;
        let previous = Commit::read(path)?.unwrap_or_default();
        previous.sweep(path, &index)?;
        let lanes = workers::cores().min(MOST_LANES);
        Ok(IndexWriter {
            folder,
            index,
            previous,
            lanes: (0..lanes).map(|_| Mutex::default()).collect(),
            memory: MEMORY_BYTES,
            writing: Vec::new(),
            written: Mutex::default(),
            added: AtomicU64::new(0),
            removed: Mutex::default(),
            has_failed: AtomicBool::new(false),
        })
    }

    /// At most so many will be added.
    pub fn expect_units(&mut self, units: usize) {
        self.memory =
            units.saturating_mul(MEMORY_BYTES_A_UNIT).clamp(MEMORY_BYTES, MOST_MEMORY_BYTES);
    }

    #[cfg(test)]
    pub fn add(&self, entry: &Entry) -> Result<()> {
        self.add_reserved(self.reserve(1), [*entry].into_iter())
    }

    /// Gives so many units their place among the removals, and returns the first one's stamp.
    pub fn reserve(&self, units: u64) -> u64 {
        self.added.fetch_add(units, Relaxed)
    }

    pub fn add_reserved<'a>(
        &self,
        first_stamp: u64,
        entries: impl Iterator<Item = Entry<'a>>,
    ) -> Result<()> {
        let lanes = if first_stamp < UNITS_BEFORE_LANES { &self.lanes[..1] } else { &self.lanes };
        // A thread keeps to its own lane, whose tables are then in its core's cache.
        let own = rayon::current_thread_index().unwrap_or(0) % lanes.len();
        let free = lanes[own..].iter().chain(&lanes[..own]).find_map(|lane| lane.try_lock().ok());
        let mut lane = free.unwrap_or_else(|| locked(&lanes[own]));
        let added = self.folder.guard(|| {
            let mut previous = None;
            for (entry, stamp) in entries.zip(first_stamp..) {
                let draft = match &mut *lane {
                    Some(draft) => draft,
                    empty => empty.insert(Draft::new(&self.index.schema())?),
                };
                draft.add(&entry, previous.replace(entry).as_ref(), stamp)?;
                let is_full = |draft: &mut Draft| draft.memory() >= self.memory / self.lanes.len();
                if let Some(full) = lane.take_if(is_full) {
                    let written = Written::of(full, &self.index)?;
                    locked(&self.written).push(written);
                }
            }
            Ok(())
        });
        added.inspect_err(|_| self.has_failed.store(true, Relaxed))
    }

    /// Removes what was added of a unit until now, by this writer or an earlier one.
    pub fn remove(&self, unit: Id) {
        locked(&self.removed).insert(unit, self.added.load(Relaxed));
    }

    /// Fails if any unit could not be added.
    pub fn check(&self) -> Result<()> {
        let lost = || Failure::cache("a unit could not be indexed");
        let failure = self.folder.refused().or_else(|| self.has_failed.load(Relaxed).then(lost));
        failure.map_or(Ok(()), Err)
    }

    /// Begins the slow half of a commit, on threads of its own. Readers see nothing of it.
    pub fn start_writing_drafts(&mut self) {
        for draft in self.lanes.iter().filter_map(|lane| locked(lane).take()) {
            let (folder, index) = (self.folder.clone(), self.index.clone());
            let write = move || folder.guard(|| Written::of(draft, &index));
            match thread::Builder::new().name("index".into()).spawn(write) {
                Ok(thread) => self.writing.push(thread),
                Err(_) => self.has_failed.store(true, Relaxed),
            }
        }
    }

    /// Makes all changes durable and visible at once, with `mark`.
    pub fn commit(mut self, mark: &str) -> Result<()> {
        self.start_writing_drafts();
        while let Some(thread) = self.writing.pop() {
            let written = thread.join().expect("its panics are guarded")?;
            locked(&self.written).push(written);
        }
        let (folder, index) = (&self.folder, &self.index);
        let segments = folder.guard(|| {
            let earlier = self.previous.segments.iter();
            let earlier = earlier.map(|&listed| Written { listed, stamps: Vec::new() });
            let all = earlier.chain(std::mem::take(&mut *locked(&self.written)));
            let all = all.map(|written| self.without_removed(written));
            let mut segments = all.collect::<tantivy::Result<_>>()?;
            merging::tidy(folder, index, &mut segments, self.added.load(Relaxed))?;
            Ok(segments)
        })?;
        self.check()?;
        let commit = Commit::new(mark, segments);
        commit.write(folder.path(), index, &self.previous)?;
        commit.sweep(folder.path(), index)
    }

    fn without_removed(&self, Written { mut listed, stamps }: Written) -> tantivy::Result<Listed> {
        let removed = locked(&self.removed);
        if removed.is_empty() {
            return Ok(listed);
        }
        let segment = listed.open(&self.index, CHECKED_BYTES)?;
        let values = segment.inverted_index(VALUES)?;
        let mut gone = Vec::new();
        for (unit, &when) in removed.iter() {
            let Some(term) = values.terms().get(exact_term("#id", unit))? else { continue };
            let mut docs =
                values.read_block_postings_from_terminfo(&term, IndexRecordOption::Basic)?;
            while !docs.docs().is_empty() {
                let came_before = |doc: u32| stamps.get(doc as usize).is_none_or(|&it| it < when);
                let docs_here = docs.docs().iter().copied();
                gone.extend(docs_here.filter(|&doc| came_before(doc) && !segment.is_deleted(doc)));
                docs.advance();
            }
        }
        if !gone.is_empty() {
            let mut alive = BitSet::with_max_value(segment.max_doc());
            for doc in segment.doc_ids_alive() {
                alive.insert(doc);
            }
            for &doc in &gone {
                alive.remove(doc);
            }
            listed.removed += gone.len() as u32;
            let mut file = listed.segment(&self.index).open_write(SegmentComponent::Delete)?;
            write_alive_bitset(&alive, &mut file)?;
            file.terminate()?;
        }
        Ok(listed)
    }
}
