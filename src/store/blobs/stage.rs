//! Gathers the blobs of one operation, each content once, in files that a commit can rename.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use foldhash::fast::RandomState;

use super::pack::OpenPack;
use super::syncer::{SyncedFile, Syncer};
use super::{BlobFile, BlobWriter, LARGEST_PACKED, Member};
use crate::failure::Result;
use crate::model::Blake3;
use crate::runtime::locked;
use crate::store::disk;

/// Takes blobs from any number of threads. Once a write or a sync has failed, `finish` fails.
pub struct Stage {
    folder: Option<PathBuf>,
    is_stored: Box<dyn Fn(Member) -> bool + Send + Sync>,
    next_number: AtomicU32,
    places: Mutex<HashMap<Blake3, Option<Place>, RandomState>>,
    files: Mutex<Files>,
    syncer: Syncer,
}

/// Which staged file holds a blob. A blob that was met but not written has none.
#[derive(Clone, Copy)]
struct Place {
    number: u32,
    offset: u32,
}

#[derive(Default)]
struct Files {
    open: Option<OpenPack>,
    ended: Staged,
}

/// Files whose bytes are durable, and whose names are not.
#[derive(Debug, Default)]
pub struct Staged {
    pub packs: Vec<StagedPack>,
    pub large: Vec<StagedBlob>,
}

#[derive(Debug)]
pub struct StagedPack {
    pub path: PathBuf,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct StagedBlob {
    pub path: PathBuf,
    pub member: Member,
}

impl Stage {
    /// Writes files named `blob-N` into `folder`, which the caller creates and removes. With no
    /// folder, blobs are only hashed.
    ///
    /// A small blob for which `is_stored` is true is left out. A large one is always kept, since
    /// it is written by the time its name is known.
    pub fn new(
        folder: Option<PathBuf>,
        is_stored: Box<dyn Fn(Member) -> bool + Send + Sync>,
    ) -> Stage {
        Stage {
            folder,
            is_stored,
            next_number: AtomicU32::new(0),
            places: Mutex::default(),
            files: Mutex::default(),
            syncer: Syncer::forgetful(),
        }
    }

    pub fn put(&self, bytes: &[u8]) -> Result<Member> {
        if bytes.len() > LARGEST_PACKED {
            let mut writer = self.writer();
            writer.write(bytes)?;
            return writer.finish();
        }
        let member = Member::of(bytes);
        if self.folder.is_some() && self.is_first(member) && !(self.is_stored)(member) {
            let place = self.pack(member, bytes)?;
            locked(&self.places).insert(member.hash, place);
        }
        Ok(member)
    }

    pub fn writer(&self) -> BlobWriter<'_> {
        BlobWriter::new(self, LARGEST_PACKED)
    }

    /// For a blob of a known size, which spares a large one its stay in memory.
    pub fn writer_for(&self, size: u64) -> BlobWriter<'_> {
        BlobWriter::new(self, if size > LARGEST_PACKED as u64 { 0 } else { LARGEST_PACKED })
    }

    /// Where work in progress may be written. A dry run must not write in the store.
    pub fn scratch_folder(&self) -> PathBuf {
        self.folder.clone().unwrap_or_else(std::env::temp_dir)
    }

    /// Where a blob can be read until `finish`, unless it was left out.
    pub fn locate(&self, member: Member) -> Result<Option<BlobFile>> {
        let Some(Some(place)) = locked(&self.places).get(&member.hash).copied() else {
            return Ok(None);
        };
        if let Some(pack) = locked(&self.files).open.as_mut().filter(|p| p.number == place.number) {
            pack.write_out()?;
        }
        let (offset, Member { hash, size }) = (place.offset.into(), member);
        Ok(self.path_of(place.number).map(|path| BlobFile { path, offset, size, hash }))
    }

    /// Syncs the blobs that are complete, so that `finish` has little left to do.
    pub fn flush(&self) -> Result<()> {
        self.start_flush()?;
        self.syncer.wait()
    }

    pub fn start_flush(&self) -> Result<()> {
        locked(&self.files).open.as_mut().map_or(Ok(()), OpenPack::start_sync)
    }

    /// Every file listed has been synced since its last write.
    pub fn finish(self) -> Result<Staged> {
        let Files { open, mut ended } = std::mem::take(&mut *locked(&self.files));
        ended.packs.extend(open.map(OpenPack::end).transpose()?);
        self.syncer.wait()?;
        Ok(ended)
    }

    /// A new file and its number, except in a dry run.
    pub(super) fn create_file(&self) -> Result<Option<(u32, SyncedFile)>> {
        let number = self.next_number.fetch_add(1, Ordering::Relaxed);
        self.path_of(number).map(|path| Ok((number, self.syncer.create(&path)?))).transpose()
    }

    pub(super) fn keep_large(
        &self,
        member: Member,
        number: u32,
        mut file: SyncedFile,
    ) -> Result<()> {
        let path = file.path().to_owned();
        if !self.is_first(member) {
            drop(file);
            return disk::remove(&path);
        }
        file.start_sync()?;
        locked(&self.places).insert(member.hash, Some(Place { number, offset: 0 }));
        locked(&self.files).ended.large.push(StagedBlob { path, member });
        Ok(())
    }

    fn is_first(&self, member: Member) -> bool {
        match locked(&self.places).entry(member.hash) {
            Entry::Occupied(_) => false,
            Entry::Vacant(entry) => entry.insert(None).is_none(),
        }
    }

    fn pack(&self, member: Member, bytes: &[u8]) -> Result<Option<Place>> {
        let mut files = locked(&self.files);
        if let Some(full) = files.open.take_if(|pack| !pack.has_room_for(&member)) {
            files.ended.packs.push(full.end()?);
        }
        if files.open.is_none() {
            files.open = self.create_file()?.map(|(number, file)| OpenPack::new(number, file));
        }
        let Some(pack) = &mut files.open else { return Ok(None) };
        let offset = pack.add(member, bytes)? as u32; // A pack is far shorter than 4 GiB.
        Ok(Some(Place { number: pack.number, offset }))
    }

    fn path_of(&self, number: u32) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("blob-{number}")))
    }
}
