//! Plain files in a folder: the store's own, or a replica's.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Draft, Listing, Reading, Shelf, Sink, is_working, name_of};
use crate::failure::{AtPath, Result};
use crate::runtime::{clock, locked};
use crate::store::Store;
use crate::store::disk::{self, Appender};
use crate::store::layout::{FORMAT_FILE, Layout};
use crate::store::lock::Lock;
use crate::store::workspace::Workspace;
use crate::watch::Watch;

const PIECE: u64 = 256 << 10;
/// What is given up at a time, where the disk cannot read.
const SECTOR: u64 = 4 << 10;

pub struct Folder {
    layout: Layout,
    /// Set if writing needs the folder's lock, which the store's own commits must not wait for.
    locking: Option<Watch>,
    writing: Option<(Workspace, Option<Lock>)>,
    drafts: AtomicU64,
    /// The files that came or went, and whose folders are yet to be synced.
    unsettled: Mutex<BTreeSet<String>>,
}

impl Store {
    pub fn shelf(&self) -> Folder {
        Folder::new(self.root(), None)
    }
}

impl Folder {
    pub fn at(root: &Path, watch: &Watch) -> Folder {
        Folder::new(root, Some(watch.clone()))
    }

    fn new(root: &Path, locking: Option<Watch>) -> Folder {
        let layout = Layout { root: root.to_owned() };
        Folder { layout, locking, writing: None, drafts: 0.into(), unsettled: Mutex::default() }
    }

    /// Makes the folder if it is missing, durably.
    pub fn create(root: &Path) -> Result<()> {
        disk::create_folder(root)?;
        crate::store::create::sync_name(root)
    }
}

impl Drop for Folder {
    /// Work that stopped halfway leaves files that the next run will find done.
    fn drop(&mut self) {
        let names = std::mem::take(&mut *locked(&self.unsettled));
        if self.settle(&Vec::from_iter(names.iter().map(String::as_str))).is_err() {
            self.writing.iter_mut().for_each(|(workspace, _)| workspace.abandon());
        }
    }
}

impl Shelf for Folder {
    fn place(&self, name: &str) -> PathBuf {
        self.layout.root.join(name)
    }

    fn is_near(&self) -> bool {
        true
    }

    fn list(&self) -> Result<Listing> {
        // A folder that is clearly something else may be a whole disk: its top says enough.
        let is_store = [FORMAT_FILE, "journal", "tenants"].iter().any(|it| self.place(it).exists());
        let files =
            if is_store { self.layout.plain_files() } else { disk::list(&self.layout.root) };
        let sized = |path: PathBuf| {
            let found = path.metadata().or_else(|_| path.symlink_metadata()).ok()?;
            Some((name_of(self.layout.relative(&path)), found.len()))
        };
        Ok(files?.into_iter().filter_map(sized).filter(|(name, _)| !is_working(name)).collect())
    }

    fn read(&self, name: &str, range: Option<Range<u64>>, each: Sink) -> Result<Reading> {
        let path = self.place(name);
        let length = match path.metadata() {
            Ok(found) if found.is_file() => found.len(),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Reading::Missing),
            _ => return Ok(Reading::Flawed),
        };
        let Ok(mut file) = File::open(&path) else { return Ok(Reading::Flawed) };
        let Range { start, end } = range.unwrap_or(0..length);
        let (end, mut reading) = (end.min(length), Reading::Whole);
        let mut buffer = vec![0; end.saturating_sub(start).min(PIECE) as usize];
        let mut fill = |at, piece: &mut [u8]| {
            file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(piece)).is_ok()
        };
        for at in (start..end).step_by(PIECE as usize) {
            let piece = &mut buffer[..(end - at).min(PIECE) as usize];
            if !fill(at, piece) {
                reading = Reading::Flawed;
                for (sector, index) in piece.chunks_mut(SECTOR as usize).zip(0..) {
                    if !fill(at + index * SECTOR, sector) {
                        sector.fill(0);
                    }
                }
            }
            each(piece)?;
        }
        Ok(reading)
    }

    /// Drafts lie in a folder that is made here and never again, so a disk that is unplugged later
    /// fails the writes instead of leaving them on its mount point.
    fn prepare(&mut self) -> Result<()> {
        if self.writing.is_none() {
            let lock = self.locking.as_ref().map(|watch| Lock::take(&self.layout.lock(), watch));
            let lock = lock.transpose()?;
            self.writing =
                Some((Workspace::for_replacing(&self.layout, clock::new_operation_id())?, lock));
        }
        Ok(())
    }

    /// Reading it as a store leaves a cache, which would outlive an erasure.
    fn mark_as_a_replica(&self) -> Result<()> {
        if self.layout.caches().exists() {
            disk::remove(&self.layout.caches())?;
            disk::sync_folder(&self.layout.root)?;
        }
        Store::at(&self.layout.root, Watch::silent()).mark_as_a_replica();
        Ok(())
    }

    fn draft(&self, name: &str, _size: Option<u64>) -> Result<Box<dyn Draft + '_>> {
        let (workspace, _) = self.writing.as_ref().expect("a shelf is prepared before a write");
        let path = workspace.folder().join(self.drafts.fetch_add(1, Relaxed).to_string());
        Ok(Box::new(FileDraft {
            file: Appender::create(&path)?,
            shelf: self,
            name: name.to_owned(),
        }))
    }

    fn remove(&self, name: &str) -> Result<()> {
        disk::remove(&self.place(name))?;
        locked(&self.unsettled).insert(name.to_owned());
        Ok(())
    }

    fn settle(&self, names: &[&str]) -> Result<()> {
        let folders: BTreeSet<_> =
            names.iter().flat_map(|name| Path::new(name).ancestors().skip(1)).collect();
        folders
            .into_iter()
            .try_for_each(|folder| disk::sync_folder(&self.layout.root.join(folder)))?;
        let mut unsettled = locked(&self.unsettled);
        names.iter().for_each(|name| _ = unsettled.remove(*name));
        Ok(())
    }
}

struct FileDraft<'a> {
    file: Appender,
    shelf: &'a Folder,
    name: String,
}

impl Draft for FileDraft<'_> {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.append(bytes)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let to = self.shelf.place(&self.name);
        self.file.sync()?;
        self.file.forget();
        // Without its draft the disk is gone, and no folder may be made in its place.
        self.file.path().metadata().writing(&to)?;
        to.parent().map_or(Ok(()), disk::create_folder)?;
        disk::rename(self.file.path(), &to)?;
        locked(&self.shelf.unsettled).insert(self.name.clone());
        Ok(())
    }
}

impl Drop for FileDraft<'_> {
    fn drop(&mut self) {
        // What cannot be removed now goes with the workspace.
        let _ = disk::remove(self.file.path());
    }
}
