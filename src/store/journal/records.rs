//! An operation's records file: JSON Lines under the Merkle root that its journal entry holds.
//!
//! A line is `{"salt":"…","KIND":{…}}`. The salt keeps a line's digest, which outlives an
//! elimination, from giving away a guessable title.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Entry;
use super::merkle::MerkleTree;
use crate::failure::{AtPath, Failure, Result};
use crate::model::hash::Salt;
use crate::model::{Blake3, Record};
use crate::store::disk::{self, Appender};
use crate::{clock, workers};

const OPENING: &[u8] = br#"{"salt":""#;
const KIND_AT: usize = OPENING.len() + 32 + r#"",""#.len();
const BATCH_BYTES: u64 = 1 << 20;

pub struct RecordsWriter {
    file: Appender,
    tree: MerkleTree,
    /// Salts are drawn from this key, which is then forgotten.
    salts: blake3::OutputReader,
}

impl RecordsWriter {
    pub fn create(path: &Path) -> Result<RecordsWriter> {
        Ok(RecordsWriter {
            file: Appender::create(path)?,
            tree: MerkleTree::default(),
            salts: blake3::Hasher::new_keyed(&clock::random()).finalize_xof(),
        })
    }

    /// Builds a record of each item, on all cores, and writes them in order.
    pub fn write<T: Send>(
        &mut self,
        items: Vec<T>,
        build: impl Fn(T) -> Result<Record> + Sync,
    ) -> Result<()> {
        let mut salts = vec![[0; 16]; items.len()];
        self.salts.fill(salts.as_flattened_mut());
        let encode = |(mut bytes, mut leaves): (Vec<u8>, Vec<Blake3>), (item, salt)| {
            leaves.push(encode_line(&build(item)?, Salt(salt), &mut bytes));
            Ok((bytes, leaves))
        };
        let runs: Result<Vec<_>> = workers::pool().install(|| {
            let salted = items.into_par_iter().zip(salts).with_min_len(64);
            salted.try_fold(Default::default, encode).collect()
        });
        for (bytes, leaves) in runs? {
            self.file.append(&bytes)?;
            leaves.into_iter().for_each(|leaf| self.tree.push(leaf));
        }
        Ok(())
    }

    pub fn file(&self) -> &Appender {
        &self.file
    }

    pub fn count_and_root(&self) -> (u64, Blake3) {
        (self.tree.leaves(), self.tree.root())
    }
}

/// Appends the line to `out` and returns its leaf.
fn encode_line(record: &Record, salt: Salt, out: &mut Vec<u8>) -> Blake3 {
    let start = out.len();
    write!(out, r#"{{"salt":"{salt}","{}":"#, record.kind()).expect("a Vec takes any bytes");
    serde_json::to_writer(&mut *out, record).expect("a record is plain data");
    out.push(b'}');
    let leaf = Blake3::of(&out[start..]);
    out.push(b'\n');
    leaf
}

/// A record of a line, before it is parsed.
#[derive(Clone, Copy)]
pub struct RawRecord<'a> {
    pub kind: &'a [u8],
    pub body: &'a [u8],
}

impl<'a> RawRecord<'a> {
    fn of(line: &'a [u8]) -> Option<RawRecord<'a>> {
        let rest = line.get(KIND_AT..).filter(|_| line.starts_with(OPENING))?;
        let (kind, rest) = rest.split_at(memchr::memchr(b'"', rest)?);
        Some(RawRecord { kind, body: rest.strip_prefix(b"\":")?.strip_suffix(b"}")? })
    }
}

/// Reads a records file in batches. Only its end proves that they were sound.
pub struct RecordsReader {
    file: File,
    path: PathBuf,
    buffer: Vec<u8>,
    /// How much of `buffer` the last batch took.
    taken: usize,
    tree: MerkleTree,
    expected: (u64, Blake3),
}

/// A run of records, each with what `parse` made of it, and the bytes that they took.
pub struct Batch<'a, T> {
    pub records: Vec<(RawRecord<'a>, T)>,
    pub bytes: u64,
}

impl RecordsReader {
    pub fn open(path: &Path, entry: &Entry) -> Result<RecordsReader> {
        let file = disk::unless_missing(File::open(path)).reading(path)?;
        Ok(RecordsReader {
            file: file.ok_or_else(|| Failure::damaged(path))?,
            path: path.to_owned(),
            buffer: Vec::new(),
            taken: 0,
            tree: MerkleTree::default(),
            expected: (entry.records, entry.root),
        })
    }

    /// `None` at the end of a sound file. `parse` runs on all cores, and may pass over a record.
    pub fn read<T: Send>(
        &mut self,
        parse: impl Fn(RawRecord) -> serde_json::Result<Option<T>> + Sync,
    ) -> Result<Option<Batch<'_, T>>> {
        if !self.fill()? {
            let found = (self.tree.leaves(), self.tree.root());
            let is_sound = self.buffer.is_empty() && found == self.expected;
            return if is_sound { Ok(None) } else { Err(Failure::damaged(&self.path)) };
        }
        let (whole, mut start) = (&self.buffer[..self.taken], 0);
        let lines: Vec<_> = memchr::memchr_iter(b'\n', whole)
            .map(|end| &whole[std::mem::replace(&mut start, end + 1)..end])
            .collect();
        let parsed: Option<Vec<_>> = workers::pool().install(|| {
            let read_line = |line| {
                let raw = RawRecord::of(line)?;
                Some((Blake3::of(line), raw, parse(raw).ok()?))
            };
            lines.into_par_iter().with_min_len(32).map(read_line).collect()
        });
        let mut records = Vec::new();
        for (leaf, raw, value) in parsed.ok_or_else(|| Failure::damaged(&self.path))? {
            self.tree.push(leaf);
            records.extend(value.map(|value| (raw, value)));
        }
        Ok(Some(Batch { records, bytes: self.taken as u64 }))
    }

    /// Reads until the buffer holds at least one whole line; false at the end of the file.
    fn fill(&mut self) -> Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        loop {
            let start = self.buffer.len();
            self.buffer.reserve(BATCH_BYTES as usize);
            let read = (&self.file).take(BATCH_BYTES).read_to_end(&mut self.buffer);
            if read.reading(&self.path)? == 0 {
                return Ok(false);
            }
            if let Some(end) = memchr::memrchr(b'\n', &self.buffer[start..]) {
                self.taken = start + end + 1;
                return Ok(true);
            }
        }
    }
}
