//! An operation's records file: [`Lines`] under the Merkle root that its journal entry holds.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::Entry;
use super::lines::Lines;
use super::merkle::MerkleTree;
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Blake3, Record};
use crate::runtime::clock;
use crate::runtime::relay::relay;
use crate::store::blobs::{SyncedFile, Syncer};
use crate::store::disk;

/// The start of a records file, up to the end of a line.
#[derive(Clone, Default)]
pub struct Prefix {
    pub bytes: u64,
    tree: MerkleTree,
    /// The numbers of the lines that stand erased, from 1.
    erased: BTreeSet<u64>,
}

impl Prefix {
    pub fn extend(&mut self, lines: &Lines) {
        self.bytes += lines.bytes.len() as u64;
        let first = self.tree.leaves() + 1;
        self.erased.extend(lines.erased.iter().map(|index| first + *index as u64));
        lines.leaves.iter().for_each(|leaf| self.tree.push(*leaf));
    }

    /// The root cannot tell a line that was erased by right from one that was blanked.
    pub fn is_whole(&self, count: u64, root: Blake3, erased: &BTreeSet<u64>) -> bool {
        self.count_and_root() == (count, root) && self.erased == *erased
    }

    pub fn count_and_root(&self) -> (u64, Blake3) {
        (self.tree.leaves(), self.tree.root())
    }
}

/// Its lines head for the disk as they are written.
pub struct RecordsWriter {
    file: SyncedFile,
    syncer: Syncer,
    pub written: Prefix,
}

/// Builds a record of each item, and gives each a line.
pub fn encode<T>(items: Vec<T>, build: impl Fn(T) -> Result<Record>) -> Result<Lines> {
    // Salts are drawn from this key, which is then forgotten.
    let mut stream = blake3::Hasher::new_keyed(&clock::random()).finalize_xof();
    let mut salts = vec![[0; 16]; items.len()];
    stream.fill(salts.as_flattened_mut());
    let mut records = Vec::with_capacity(items.len().next_power_of_two());
    for item in items {
        records.push(build(item)?);
    }
    Ok(Lines::encode(records, &salts))
}

impl RecordsWriter {
    pub fn create(path: &Path) -> Result<RecordsWriter> {
        let syncer = Syncer::default();
        Ok(RecordsWriter { file: syncer.create(path)?, syncer, written: Prefix::default() })
    }

    /// Builds the records of each batch, on all cores, and writes them in order.
    pub fn write<T>(
        &mut self,
        batches: impl FnMut() -> Result<Option<Vec<T>>> + Send,
        build: impl Fn(T) -> Result<Record> + Sync,
    ) -> Result<()> {
        relay(batches, |items| encode(items, &build), |lines| self.append(&lines), Ok)
    }

    pub fn append(&mut self, lines: &Lines) -> Result<()> {
        self.written.extend(lines);
        self.file.append(&lines.bytes)
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Makes all the lines durable while `work` runs.
    pub fn sync_during<T>(&mut self, work: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        self.file.start_sync()?;
        let outcome = work(self.path());
        self.syncer.wait().and(outcome)
    }
}

/// Cuts a records file into runs of whole lines.
pub struct Runs {
    file: File,
    path: PathBuf,
    /// The start of a line, left over from the last read.
    rest: Vec<u8>,
}

impl Runs {
    pub fn after(prefix: &Prefix, path: &Path) -> Result<Runs> {
        let file = disk::unless_missing(File::open(path)).reading(path)?;
        let mut file = file.ok_or_else(|| Failure::damaged(path))?;
        file.seek(SeekFrom::Start(prefix.bytes)).reading(path)?;
        Ok(Runs { file, path: path.to_owned(), rest: Vec::new() })
    }

    pub fn read(&mut self) -> Result<Option<Vec<u8>>> {
        let mut run = std::mem::take(&mut self.rest);
        loop {
            let start = run.len();
            run.reserve(Lines::USUAL_BYTES);
            let read = (&self.file).take(Lines::USUAL_BYTES as u64).read_to_end(&mut run);
            if read.reading(&self.path)? == 0 {
                return if run.is_empty() { Ok(None) } else { Err(Failure::damaged(&self.path)) };
            }
            if let Some(end) = memchr::memrchr(b'\n', &run[start..]) {
                self.rest = run.split_off(start + end + 1);
                return Ok(Some(run));
            }
        }
    }
}

/// Only the end of a file proves that its lines were sound.
pub fn verify(whole: &Prefix, entry: &Entry, erased: &BTreeSet<u64>, path: &Path) -> Result<()> {
    let is_sound = whole.is_whole(entry.records, entry.root, erased);
    if is_sound { Ok(()) } else { Err(Failure::damaged(path)) }
}
