//! Adds and removes units, then commits. The caller holds the store's lock.
//!
//! Units are indexed on the threads that bring them, so nothing queues up in memory.

use std::collections::HashMap;
use std::num::NonZero;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use tantivy::BitSet;
use tantivy::directory::TerminatingWrite;
use tantivy::fastfield::write_alive_bitset;
use tantivy::index::{SegmentComponent, SegmentId};
use tantivy::indexer::{AddOperation, SegmentWriter};
use tantivy::schema::IndexRecordOption;

use super::folder::{Folder, locked};
use super::reader::CHECKED_BYTES;
use super::schema::{self, UnitDocument, VALUES};
use super::segments::{Commit, Listed};
use super::terms::exact_term;
use super::{Entry, merging};
use crate::failure::{Failure, Result};
use crate::model::Id;
use crate::store::disk;

/// Shared by the lanes; one that fills its part writes its segment out.
const MEMORY_BYTES: usize = 64 << 20;
/// Only sizes a lane's first hash table, which then grows.
const FIRST_TABLE_BYTES: usize = 1 << 20;
const MOST_LANES: usize = 4;
/// So many units go to the first lane alone, so that a small commit makes one segment.
const UNITS_BEFORE_LANES: u64 = 1000;

pub struct IndexWriter {
    folder: Folder,
    index: tantivy::Index,
    previous: Commit,
    /// Each holds a segment in the making, for one thread at a time.
    lanes: Vec<Mutex<Option<Draft>>>,
    written: Mutex<Vec<Written>>,
    /// Counts the additions, and so orders the removals among them.
    added: AtomicU64,
    removed: Mutex<HashMap<Id, u64>>,
    has_failed: AtomicBool,
}

struct Draft {
    id: SegmentId,
    writer: SegmentWriter,
}

struct Written {
    listed: Listed,
    /// When each document was added; empty for a segment of an earlier commit.
    stamps: Vec<u64>,
}

impl IndexWriter {
    /// Starts an empty index if there is none. Dropping the writer changes nothing.
    pub fn open(path: &Path) -> Result<IndexWriter> {
        disk::create_folder(path)?;
        let folder = Folder::open(path)?;
        let index = folder.guard(|| schema::index_in(&folder))?;
        let previous = Commit::read(path)?.unwrap_or_default();
        previous.sweep(path, &index)?;
        let lanes = std::thread::available_parallelism().map_or(1, NonZero::get).min(MOST_LANES);
        Ok(IndexWriter {
            folder,
            index,
            previous,
            lanes: (0..lanes).map(|_| Mutex::default()).collect(),
            written: Mutex::default(),
            added: AtomicU64::new(0),
            removed: Mutex::default(),
            has_failed: AtomicBool::new(false),
        })
    }

    pub fn add(&self, entry: &Entry) -> Result<()> {
        let document = UnitDocument::new(entry);
        let opstamp = self.added.fetch_add(1, Relaxed);
        let lanes = if opstamp < UNITS_BEFORE_LANES { &self.lanes[..1] } else { &self.lanes };
        // A thread keeps to its own lane, whose tables are then in its core's cache.
        let own = rayon::current_thread_index().unwrap_or(0) % lanes.len();
        let free = lanes[own..].iter().chain(&lanes[..own]).find_map(|lane| lane.try_lock().ok());
        let mut lane = free.unwrap_or_else(|| locked(&lanes[own]));
        let added = self.folder.guard(|| {
            let draft = match &mut *lane {
                Some(draft) => draft,
                empty => empty.insert(self.draft()?),
            };
            draft.writer.add_document(AddOperation { opstamp, document })?;
            let is_full = draft.writer.mem_usage() >= MEMORY_BYTES / self.lanes.len();
            lane.take_if(|_| is_full).map_or(Ok(()), |draft| self.write_out(draft))
        });
        added.inspect_err(|_| self.has_failed.store(true, Relaxed))
    }

    /// Removes what was added of a unit until now, by this writer or an earlier one.
    pub fn remove(&self, unit: Id) -> Result<()> {
        locked(&self.removed).insert(unit, self.added.load(Relaxed));
        Ok(())
    }

    /// The slow half of a commit. Readers see nothing of it.
    pub fn write_drafts(&self) -> Result<()> {
        let drafts: Vec<Draft> = self.lanes.iter().filter_map(|lane| locked(lane).take()).collect();
        let write = |draft| self.folder.guard(|| self.write_out(draft));
        drafts
            .into_par_iter()
            .try_for_each(write)
            .inspect_err(|_| self.has_failed.store(true, Relaxed))
    }

    /// Makes all changes durable and visible at once, with `mark`.
    pub fn commit(self, mark: &str) -> Result<()> {
        let (folder, index) = (&self.folder, &self.index);
        self.write_drafts()?;
        let segments = folder.guard(|| {
            let earlier = self.previous.segments.iter();
            let earlier = earlier.map(|&listed| Written { listed, stamps: Vec::new() });
            let all = earlier.chain(std::mem::take(&mut *locked(&self.written)));
            let all = all.map(|written| self.without_removed(written));
            let mut segments = all.collect::<tantivy::Result<_>>()?;
            merging::tidy(folder, index, &mut segments, self.added.load(Relaxed))?;
            Ok(segments)
        })?;
        if let Some(refusal) = folder.refused() {
            return Err(refusal);
        }
        if self.has_failed.load(Relaxed) {
            return Err(Failure::cache("a unit could not be indexed"));
        }
        let commit = Commit::new(mark, segments);
        commit.write(folder.path(), index, &self.previous)?;
        commit.sweep(folder.path(), index)
    }

    fn draft(&self) -> tantivy::Result<Draft> {
        let segment = self.index.new_segment();
        let id = segment.id();
        Ok(Draft { id, writer: SegmentWriter::for_segment(FIRST_TABLE_BYTES, segment)? })
    }

    fn write_out(&self, draft: Draft) -> tantivy::Result<()> {
        let listed = Listed::new(draft.id, draft.writer.max_doc());
        let stamps = draft.writer.finalize()?;
        locked(&self.written).push(Written { listed, stamps });
        Ok(())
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
