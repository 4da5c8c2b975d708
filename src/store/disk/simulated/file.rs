//! A file's bytes: as they were written, and as the disk has them.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::cut::Cut;

/// What a disk writes whole or not at all.
const SECTOR: usize = 512;

/// Shared between the many moments at which a file is the same.
#[derive(Clone, Default)]
pub struct Bytes(Arc<(Vec<u8>, OnceLock<blake3::Hash>)>);

impl Bytes {
    pub fn new(bytes: Vec<u8>) -> Bytes {
        Bytes(Arc::new((bytes, OnceLock::new())))
    }

    pub fn hash(&self) -> blake3::Hash {
        *self.0.1.get_or_init(|| blake3::hash(self))
    }

    /// Cut, or padded with zeros.
    fn resized(&self, length: usize) -> Vec<u8> {
        let (mut bytes, shared) = (vec![0; length], length.min(self.len()));
        bytes[..shared].copy_from_slice(&self[..shared]);
        bytes
    }
}

impl std::ops::Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.0
    }
}

#[derive(Clone, Default)]
pub struct File {
    written: Bytes,
    synced: Bytes,
    /// The sectors that the next sync writes.
    dirty: BTreeSet<usize>,
}

impl File {
    pub fn holding(bytes: Bytes) -> File {
        File { written: bytes.clone(), synced: bytes, dirty: BTreeSet::new() }
    }

    pub fn write(&mut self, offset: Option<u64>, bytes: &[u8]) {
        let start = offset.map_or(self.written.len(), |offset| offset as usize);
        let end = start + bytes.len();
        let mut written = self.written.resized(end.max(self.written.len()));
        written[start..end].copy_from_slice(bytes);
        self.written = Bytes::new(written);
        self.dirty.extend(start / SECTOR..end.div_ceil(SECTOR));
    }

    pub fn set_length(&mut self, length: u64) {
        let length = length as usize;
        self.dirty.extend(length.div_ceil(SECTOR)..self.written.len().div_ceil(SECTOR));
        self.written = Bytes::new(self.written.resized(length));
    }

    pub fn sync(&mut self) {
        self.synced = self.on_disk(self.written.len(), |_| true);
        self.dirty.clear();
    }

    /// As Linux does when a sync fails: the bytes still read back, and no later sync writes them.
    pub fn lose_sync(&mut self) {
        self.dirty.clear();
    }

    pub fn written(&self) -> Bytes {
        self.written.clone()
    }

    /// `own` tells this file from others, for the dice.
    pub fn after(&self, cut: Cut, own: usize) -> Bytes {
        let (old, new) = (self.synced.len(), self.written.len());
        if self.dirty.is_empty() && old == new {
            return self.synced.clone();
        }
        match cut {
            Cut::Synced | Cut::Names => self.synced.clone(),
            Cut::Everything | Cut::AllBut(_) => self.on_disk(new, |_| true),
            Cut::Ends => self.on_disk(new, |sector| self.dirty.last() == Some(&sector)),
            Cut::Random(_) => {
                let between = old.min(new) + cut.roll(own, 0) % (old.abs_diff(new) + 1);
                let length = [old, between, new, new][cut.roll(own, 1) % 4];
                // One file in two gets all its sectors, or few states would get past a checksum.
                let is_whole = cut.roll(own, 2).is_multiple_of(2);
                self.on_disk(length, |sector| is_whole || cut.keeps(own, 3 + sector / 2))
            }
        }
    }

    fn on_disk(&self, length: usize, is_kept: impl Fn(usize) -> bool) -> Bytes {
        let mut bytes = self.synced.resized(length);
        for sector in self.dirty.iter().filter(|sector| is_kept(**sector)) {
            let end = ((sector + 1) * SECTOR).min(length).min(self.written.len());
            let place = (sector * SECTOR).min(end)..end;
            bytes[place.clone()].copy_from_slice(&self.written[place]);
        }
        if bytes == *self.written { self.written.clone() } else { Bytes::new(bytes) }
    }
}
