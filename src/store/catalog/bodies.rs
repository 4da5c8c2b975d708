//! The JSON of units and groups, end to end in a file beside the catalog, whose rows say where.
//!
//! In redb's pages the same bytes would take half as much room again, and be copied, read back
//! and hashed at the commit. The file only grows, so a reader's view of it never changes.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::failure::{AtPath, Failure, Result};
use crate::store::blobs::{SyncedFile, Syncer};
use crate::store::disk;

/// The offset, the length and the CRC-32 of a body.
pub type Place = [u8; 20];

fn path_beside(catalog: &Path) -> PathBuf {
    catalog.with_extension("bodies")
}

fn cut_short() -> Failure {
    Failure::cache("the catalog's records are cut short")
}

/// A catalog that has lost them still tells how far the journal went, so only reading fails.
pub struct Bodies {
    file: io::Result<File>,
    window: Mutex<Window>,
}

impl Bodies {
    pub fn open(catalog: &Path) -> Bodies {
        Bodies { file: File::open(path_beside(catalog)), window: Mutex::default() }
    }

    fn file(&self) -> Result<&File> {
        self.file.as_ref().map_err(|it| Failure::cache(format!("the catalog's records: {it}")))
    }

    pub fn expect_length(&self, committed: u64) -> Result<()> {
        let found = self.file()?.metadata().map_err(Failure::cache)?.len();
        if found < committed { Err(cut_short()) } else { Ok(()) }
    }

    pub fn read(&self, place: &[u8]) -> Result<Vec<u8>> {
        let garbled = || Failure::cache("a record of the catalog fails its checksum");
        let (offset, rest) = place.split_first_chunk().ok_or_else(garbled)?;
        let (length, sum) =
            rest.split_first_chunk().filter(|it| it.1.len() == 4).ok_or_else(garbled)?;
        let (offset, length) = (u64::from_le_bytes(*offset), u64::from_le_bytes(*length));
        let length = length.try_into().map_err(Failure::cache)?;
        let file = self.file()?;
        // No thread waits for another's window.
        let near = self.window.try_lock().ok().and_then(|mut it| it.read(file, offset, length));
        let body =
            near.map_or_else(|| stretch(file, offset, length), Ok).map_err(Failure::cache)?;
        if crc32fast::hash(&body).to_le_bytes() == sum { Ok(body) } else { Err(garbled()) }
    }
}

/// Spares a walk through neighbouring records a system call for each.
#[derive(Default)]
struct Window {
    start: u64,
    bytes: Vec<u8>,
    last_asked: Option<u64>,
}

impl Window {
    const BYTES: usize = 64 << 10;
    const NEAR: u64 = 4 << 10;

    fn read(&mut self, file: &File, offset: u64, length: usize) -> Option<Vec<u8>> {
        let last = self.last_asked.replace(offset);
        if self.held(offset, length).is_none() {
            last.filter(|last| last.abs_diff(offset) <= Self::NEAR)?;
            // A unit's group lies just before it.
            let start = offset.saturating_sub(Self::NEAR);
            (self.start, self.bytes) = (start, stretch(file, start, Self::BYTES).ok()?);
        }
        self.held(offset, length).map(Vec::from)
    }

    fn held(&self, offset: u64, length: usize) -> Option<&[u8]> {
        self.bytes.get(usize::try_from(offset.checked_sub(self.start)?).ok()?..)?.get(..length)
    }
}

/// Gives less only at the end of the file.
fn stretch(file: &File, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let (mut bytes, mut filled) = (vec![0; length], 0);
    while filled < length {
        match disk::read_at(file, &mut bytes[filled..], offset + filled as u64)? {
            0 => break,
            more => filled += more,
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

/// Dropping it takes back what it added since it was last synced.
pub struct BodiesWriter {
    file: SyncedFile,
    syncer: Syncer,
    kept: u64,
    /// With the unwritten bytes.
    length: u64,
    unwritten: Vec<u8>,
}

impl BodiesWriter {
    /// What lies past the `committed` length is a dead writer's.
    pub fn open(catalog: &Path, committed: u64) -> Result<BodiesWriter> {
        let (path, syncer) = (path_beside(catalog), Syncer::default());
        let file = syncer.open(&path)?;
        let found = path.metadata().reading(&path)?.len();
        if found < committed {
            return Err(cut_short());
        } else if found > committed {
            disk::truncate(&path, committed)?;
        }
        Ok(BodiesWriter { file, syncer, kept: committed, length: committed, unwritten: Vec::new() })
    }

    /// It can be read after [`write_out`](Self::write_out).
    pub fn add(&mut self, body: &[u8]) -> Place {
        let mut place = [0; _];
        place[..8].copy_from_slice(&self.length.to_le_bytes());
        place[8..16].copy_from_slice(&(body.len() as u64).to_le_bytes());
        place[16..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        self.unwritten.extend_from_slice(body);
        self.length += body.len() as u64;
        place
    }

    pub fn write_out(&mut self) -> Result<()> {
        let written = self.file.append(&self.unwritten);
        self.unwritten.clear();
        written
    }

    pub fn start_sync(&mut self) -> Result<()> {
        self.write_out()?;
        self.file.start_sync()
    }

    /// Returns the length that is now durable.
    pub fn sync(&mut self) -> Result<u64> {
        self.start_sync()?;
        self.syncer.wait()?;
        self.kept = self.length;
        Ok(self.kept)
    }
}

impl Drop for BodiesWriter {
    fn drop(&mut self) {
        if self.length > self.kept {
            // Failing that, the next writer does it.
            let _ = disk::truncate(self.file.path(), self.kept);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_one_body(catalog: &Path) -> (Place, u64) {
        let mut writer = BodiesWriter::open(catalog, 0).unwrap();
        (writer.add(b"first"), writer.sync().unwrap())
    }

    #[test]
    fn only_what_was_committed_stays() {
        let folder = tempfile::tempdir().unwrap();
        let catalog = folder.path().join("catalog");
        let ((first, committed), bodies) = (with_one_body(&catalog), Bodies::open(&catalog));
        let stored = || std::fs::read(path_beside(&catalog)).unwrap();

        let mut abandoned = BodiesWriter::open(&catalog, committed).unwrap();
        let place = abandoned.add(b"abandoned");
        abandoned.write_out().unwrap();
        assert_eq!(bodies.read(&place).unwrap(), b"abandoned");
        drop(abandoned);
        assert_eq!(stored(), b"first");

        std::fs::write(path_beside(&catalog), b"first, then a dead writer's").unwrap();
        let mut writer = BodiesWriter::open(&catalog, committed).unwrap();
        let second = writer.add(b"second");
        assert_eq!(writer.sync().unwrap(), 11);
        drop(writer);
        assert_eq!([first, second].map(|it| bodies.read(&it).unwrap()).concat(), stored());
    }

    #[test]
    fn bodies_come_back_in_any_order_while_the_file_grows() {
        let folder = tempfile::tempdir().unwrap();
        let catalog = folder.path().join("catalog");
        let mut writer = BodiesWriter::open(&catalog, 0).unwrap();
        let (bodies, mut places) = (Bodies::open(&catalog), Vec::new());
        let body =
            |number: usize| vec![number as u8; if number == 150 { 70_000 } else { number * 9 }];
        for number in 0..300 {
            places.push(writer.add(&body(number)));
            writer.write_out().unwrap();
            assert!(bodies.read(&places[number]).unwrap() == body(number));
        }
        for number in
            [1, 299, 37].into_iter().flat_map(|step| (0..300).map(move |at| at * step % 300))
        {
            assert!(bodies.read(&places[number]).unwrap() == body(number));
        }
    }

    #[test]
    fn a_changed_cut_or_missing_file_asks_for_a_rebuild() {
        let folder = tempfile::tempdir().unwrap();
        let catalog = folder.path().join("catalog");
        let (place, committed) = with_one_body(&catalog);
        let is_refused =
            || matches!(Bodies::open(&catalog).read(&place), Err(Failure::Cache { .. }));
        assert!(Bodies::open(&catalog).read(br#"{"id":"not a place, but JSON"}"#).is_err());
        for damaged in ["fIrst", "firs"] {
            std::fs::write(path_beside(&catalog), damaged).unwrap();
            assert!(is_refused(), "{damaged}");
        }
        std::fs::remove_file(path_beside(&catalog)).unwrap();
        assert!(is_refused());
        assert!(matches!(BodiesWriter::open(&catalog, committed), Err(Failure::Cache { .. })));
    }
}
