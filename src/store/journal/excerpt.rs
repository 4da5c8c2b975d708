//! Lines of the journal and of records files exactly as they are stored, which is what a seal
//! covers and a proof shows.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::RangeInclusive;

use serde::Deserialize;

use super::eraser::leaf_left;
use super::merkle::MerkleTree;
use super::{ENTRIES_PER_SEGMENT, Entry, Journal, segment_of};
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Blake3, Id, from_json};
use crate::store::{Store, disk};

pub struct JournalLine {
    pub entry: Entry,
    pub hash: Blake3,
    /// With its line end.
    pub bytes: Vec<u8>,
}

/// The id of a line's record, for the kinds that have one.
#[derive(Deserialize)]
struct Keyed {
    #[serde(alias = "group", alias = "operation", alias = "entry", alias = "redacted")]
    unit: Option<Key>,
}

#[derive(Deserialize)]
struct Key {
    id: Id,
}

impl JournalLine {
    /// `None` unless it holds the hash of its own entry.
    pub fn parse(bytes: &[u8]) -> Option<JournalLine> {
        Entry::from_line(bytes).map(|(entry, hash)| JournalLine {
            entry,
            hash,
            bytes: bytes.into(),
        })
    }
}

impl Store {
    /// Committed entries, each checked against the one before it in the range.
    pub fn each_journal_line(
        &self,
        numbers: RangeInclusive<u64>,
        mut each: impl FnMut(JournalLine),
    ) -> Result<()> {
        let (mut next, mut previous) = (*numbers.start(), None);
        while next <= *numbers.end() {
            let segment = segment_of(next);
            let bytes = Journal(&self.layout).read(segment)?;
            let before = (next - 1) % ENTRIES_PER_SEGMENT;
            let mut lines = bytes.split_inclusive(|byte| *byte == b'\n').skip(before as usize);
            while next <= *numbers.end() && segment_of(next) == segment {
                let follows = |it: &JournalLine| {
                    it.entry.number == next && (previous.is_none() || it.entry.previous == previous)
                };
                let line = lines.next().and_then(JournalLine::parse).filter(follows);
                let line = line.ok_or_else(|| Failure::damaged(self.layout.segment(segment)))?;
                (next, previous) = (next + 1, Some(line.hash));
                each(line);
            }
            self.watch.check()?;
        }
        Ok(())
    }

    pub fn journal_line(&self, number: u64) -> Result<JournalLine> {
        let mut found = None;
        self.each_journal_line(number..=number, |line| found = Some(line))?;
        Ok(found.expect("a range of one has a line"))
    }

    /// Shows each record that has an id, with its place among the lines, and gives the leaves of
    /// all lines. Only `Ok` proves that what it showed is what the entry covers.
    pub fn each_stored_record(
        &self,
        entry: &Entry,
        mut each: impl FnMut(Id, usize, &[u8]) -> Result<()>,
    ) -> Result<Vec<Blake3>> {
        let path = self.layout.records(entry.tenant, entry.operation);
        let damaged = || Failure::damaged(&path);
        let file = disk::unless_missing(File::open(&path)).reading(&path)?.ok_or_else(damaged)?;
        let (mut tree, mut leaves) = (MerkleTree::default(), Vec::new());
        for line in BufReader::with_capacity(256 << 10, file).split(b'\n') {
            self.watch.check()?;
            let line = line.reading(&path)?;
            if let Some(Key { id }) = from_json::<Keyed>(&line).map_err(|_| damaged())?.unit {
                each(id, leaves.len(), &line)?;
            }
            tree.push(*leaves.push_mut(leaf_left(&line).unwrap_or_else(|| Blake3::of(&line))));
        }
        if (tree.leaves(), tree.root()) == (entry.records, entry.root) {
            Ok(leaves)
        } else {
            Err(damaged())
        }
    }
}
