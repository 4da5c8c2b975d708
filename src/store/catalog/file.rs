//! The catalog's file as its writer sees it.
//!
//! redb writes pages one at a time and out of order, and syncs them all at the commit. Here they
//! are gathered into long writes, which cost a third as much, and head for the disk at once.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::ops::Bound;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};

use redb::{BackendError, StorageBackend};

use crate::store::disk::{PagedFile, locks_of_the_file};

type Result<T = ()> = std::result::Result<T, BackendError>;

const MOST_HELD_BYTES: usize = 4 << 20;
/// A write of this length stays in the CPU's cache.
const RUN_BYTES: usize = 256 << 10;

#[derive(Debug)]
pub struct CatalogFile {
    file: Arc<PagedFile>,
    held: Mutex<Held>,
}

/// The writes that have not reached the file. No two overlap.
#[derive(Debug, Default)]
struct Held {
    pages: BTreeMap<u64, Box<[u8]>>,
    bytes: usize,
    /// Where pages were read from the file.
    read: HashSet<u64>,
    syncing: Option<JoinHandle<Result>>,
    /// Kept for the commit, since the system reports a lost write only once.
    lost: Option<BackendError>,
}

impl CatalogFile {
    pub fn new(file: PagedFile) -> CatalogFile {
        CatalogFile { file: Arc::new(file), held: Mutex::default() }
    }

    fn has(&self, offset: u64, bytes: &[u8]) -> bool {
        let mut found = vec![0; bytes.len()];
        self.file.read(offset, &mut found).is_ok() && found == bytes
    }

    fn held(&self) -> Result<MutexGuard<'_, Held>> {
        self.held.lock().map_err(|_| io::Error::other("a write to the catalog panicked").into())
    }
}

impl Held {
    fn overlaps(&self, offset: u64, length: usize) -> bool {
        let last = self.pages.range(..offset.saturating_add(length as u64)).next_back();
        last.is_some_and(|(start, page)| start + page.len() as u64 > offset)
    }

    /// After a failure it still holds them all.
    fn write_out(&mut self, file: &PagedFile) -> Result {
        let (mut run, mut pages) = (Vec::new(), self.pages.iter().peekable());
        while let Some((offset, page)) = pages.next() {
            run.extend_from_slice(page);
            let end = offset + page.len() as u64;
            if end.is_multiple_of(RUN_BYTES as u64)
                || pages.peek().is_none_or(|(next, _)| **next != end)
            {
                file.write(end - run.len() as u64, &run)?;
                run.clear();
            }
        }
        self.pages.clear();
        self.bytes = 0;
        Ok(())
    }

    /// Does nothing while a sync runs, or if no thread can start: the commit syncs anyway.
    fn start_sync(&mut self, file: &Arc<PagedFile>) {
        if self.syncing.as_ref().is_none_or(JoinHandle::is_finished) {
            self.join_sync();
            let (file, thread) = (file.clone(), thread::Builder::new().name("sync".into()));
            self.syncing = thread.spawn(move || file.sync_data()).ok();
        }
    }

    fn join_sync(&mut self) {
        let outcome = self.syncing.take().map(|thread| thread.join().expect("a sync cannot panic"));
        self.lost = self.lost.take().or(outcome.and_then(Result::err));
    }

    fn end_syncs(&mut self) -> Result {
        self.join_sync();
        self.lost.take().map_or(Ok(()), Err)
    }
}

impl StorageBackend for CatalogFile {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result {
        let mut held = self.held()?;
        // Other processes find pages only through the header, which therefore never waits.
        if offset == 0 || bytes.len() >= RUN_BYTES || held.overlaps(offset, bytes.len()) {
            held.write_out(&self.file)?;
            return self.file.write(offset, bytes);
        }
        // To checksum them, a commit reads its pages back and writes them again, most unchanged.
        if held.read.remove(&offset) && self.has(offset, bytes) {
            return Ok(());
        }
        held.pages.insert(offset, bytes.into());
        held.bytes += bytes.len();
        if held.bytes >= MOST_HELD_BYTES {
            held.write_out(&self.file)?;
            held.start_sync(&self.file);
        }
        Ok(())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result {
        let mut held = self.held()?;
        if let Some(page) = held.pages.get(&offset).and_then(|page| page.get(..out.len())) {
            out.copy_from_slice(page);
            return Ok(());
        }
        if held.overlaps(offset, out.len()) {
            held.write_out(&self.file)?;
        }
        held.read.insert(offset);
        self.file.read(offset, out)
    }

    fn len(&self) -> Result<u64> {
        self.file.len()
    }

    fn set_len(&self, length: u64) -> Result {
        self.held()?.write_out(&self.file)?;
        self.file.set_len(length)
    }

    fn sync_data(&self) -> Result {
        let mut held = self.held()?;
        held.write_out(&self.file)?;
        self.file.sync_data().and(held.end_syncs())
    }

    fn close(&self) -> Result {
        let ended = self.held().and_then(|mut held| {
            let synced = held.end_syncs();
            held.write_out(&self.file).and(synced)
        });
        self.file.close().and(ended)
    }

    locks_of_the_file!();
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const LENGTH: usize = 32;

    fn file(length: usize) -> (tempfile::NamedTempFile, CatalogFile) {
        let named = tempfile::NamedTempFile::new().unwrap();
        let file = CatalogFile::new(PagedFile::open(named.path()).unwrap());
        file.set_len(length as u64).unwrap();
        (named, file)
    }

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn it_reads_what_was_written_and_a_header_comes_after_its_pages(
            steps in prop::collection::vec((0..3u8, 0..LENGTH - 8, 1..=8usize), 0..60),
        ) {
            let ((named, file), mut expected) = (file(LENGTH), [0; LENGTH]);
            for (value, offset, length) in steps {
                let (part, mut bytes) = (&mut expected[offset..][..length], vec![value; length]);
                match value {
                    2 => file.read(offset as u64, &mut bytes).unwrap(),
                    _ => file.write(offset as u64, &bytes).map(|()| part.fill(value)).unwrap(),
                }
                prop_assert_eq!(&bytes, part);
            }
            file.write(0, &expected[..1]).unwrap();
            prop_assert_eq!(std::fs::read(named.path()).unwrap(), expected);
        }
    }

    #[test]
    fn a_sync_leaves_nothing_held() {
        let expected = Vec::from_iter((0..3 * MOST_HELD_BYTES).map(|at| (at / 4096 + 1) as u8));
        let (named, file) = file(expected.len());
        for page in (0..expected.len() / 4096).map(|page| page ^ 5) {
            file.write(page as u64 * 4096, &expected[page * 4096..][..4096]).unwrap();
        }
        file.sync_data().unwrap();
        assert!(std::fs::read(named.path()).unwrap() == expected);
    }
}
