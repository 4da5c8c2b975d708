//! Whether one copy of a plain file is sound. It reads once, and writes nothing.

use std::sync::Mutex;

use super::parts::{self, PART_BYTES};
use super::{Content, Expected, Inventory, Reading, Shelf, Sink};
use crate::failure::Result;
use crate::model::{Blake3, Record};
use crate::store::blobs::PackCheck;
use crate::store::journal::Eraser;
use crate::store::journal::lines::Lines;
use crate::store::journal::records::Prefix;
use crate::watch::Watch;

/// Several files at once already fill the cores, and more readers would only make a disk seek.
static IN_PARTS: Mutex<()> = Mutex::new(());

#[derive(Default)]
pub struct Verdict {
    pub is_sound: bool,
    /// The blobs in it that no longer read back. A file may be damaged while they all do.
    pub blobs: Vec<Blake3>,
    /// For a records file, those that name other files.
    pub(super) records: Vec<Record>,
    pub length: u64,
    /// For a records file, whether lines had to be erased as they were read.
    pub(super) is_stale: bool,
}

impl Expected {
    /// Advances the watch by what it reads.
    pub fn check(&self, shelf: &dyn Shelf, watch: &Watch) -> Result<Verdict> {
        let mut verdict = self.check_as_copied(shelf, watch)?;
        verdict.is_sound &= !verdict.is_stale;
        Ok(verdict)
    }

    /// A copy from before an erasure is sound too: a copy of it leaves out what was erased.
    pub fn check_as_copied(&self, shelf: &dyn Shelf, watch: &Watch) -> Result<Verdict> {
        if let Content::Blob(blob) = self.content
            && blob.size > 4 * PART_BYTES
            && shelf.is_near()
            && let Ok(_alone) = IN_PARTS.try_lock()
        {
            let (is_sound, length) = parts::check(shelf, &self.name, blob, PART_BYTES, watch)?;
            let blobs = Vec::from_iter((!is_sound).then_some(blob.hash));
            return Ok(Verdict { is_sound, blobs, length, ..Verdict::default() });
        }
        self.scan(shelf, &mut |piece| {
            watch.advance(piece.len() as u64);
            watch.check()
        })
    }

    /// `each` sees the bytes before they are known to be sound, but never a line that was erased.
    pub(super) fn scan(&self, shelf: &dyn Shelf, each: Sink) -> Result<Verdict> {
        let mut verdict = Verdict::default();
        let mut eraser = match &self.content {
            Content::Records { erased, .. } if !erased.is_empty() => Some(Eraser::new(erased)),
            _ => None,
        };
        let mut read = |feed: &mut dyn FnMut(&[u8])| {
            let reading = shelf.read(&self.name, None, &mut |piece| {
                verdict.length += piece.len() as u64;
                let kept = eraser.as_mut().map(|eraser| eraser.feed(piece));
                let piece = kept.as_deref().unwrap_or(piece);
                feed(piece);
                each(piece)
            });
            reading.map(|reading| reading == Reading::Whole)
        };
        match &self.content {
            Content::Fixed(hash) => {
                let mut hasher = blake3::Hasher::new();
                let is_whole = read(&mut |piece| _ = hasher.update(piece))?;
                verdict.is_sound = is_whole && hasher.finalize() == hash.0;
            }
            Content::Blob(member) => {
                let mut hasher = blake3::Hasher::new();
                let is_whole = read(&mut |piece| _ = hasher.update(piece))?;
                verdict.is_sound = is_whole && hasher.finalize() == member.hash.0;
                verdict.blobs.extend((!verdict.is_sound).then_some(member.hash));
            }
            Content::Pack(members) => {
                let mut check = PackCheck::new(members);
                let is_whole = read(&mut |piece| check.feed(piece))?;
                let found = check.finish();
                verdict.is_sound = is_whole && !found.frame_damaged && found.damaged.is_empty();
                verdict.blobs = found.damaged;
            }
            Content::Records { count, root, erased, .. } => {
                let mut check = RecordsCheck::default();
                let is_whole = read(&mut |piece| check.feed(piece))?;
                verdict.is_sound = is_whole
                    && !check.is_malformed
                    && check.rest.is_empty()
                    && eraser.as_ref().is_none_or(Eraser::is_between_lines)
                    && check.seen.is_whole(*count, *root, erased);
                verdict.is_stale = eraser.is_some_and(|eraser| eraser.has_erased);
                verdict.records = check.records;
            }
        }
        Ok(verdict)
    }
}

#[derive(Default)]
struct RecordsCheck {
    seen: Prefix,
    /// The start of a line, left over from the last piece.
    rest: Vec<u8>,
    records: Vec<Record>,
    is_malformed: bool,
}

impl RecordsCheck {
    fn feed(&mut self, piece: &[u8]) {
        if self.is_malformed {
            return;
        }
        let Some(end) = memchr::memrchr(b'\n', piece) else {
            return self.rest.extend_from_slice(piece);
        };
        let mut run = std::mem::replace(&mut self.rest, piece[end + 1..].to_vec());
        run.extend_from_slice(&piece[..=end]);
        match Lines::parse(run, Inventory::reads) {
            Some(lines) => {
                self.seen.extend(&lines);
                self.records.extend(lines.records);
            }
            None => self.is_malformed = true,
        }
    }
}
