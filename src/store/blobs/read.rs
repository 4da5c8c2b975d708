//! Reads blobs back and verifies them: one for whoever asked for it, or a whole pack for an audit.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::pack::{self, END};
use super::{Member, PIECE, pack_length};
use crate::failure::{AtPath, Failure, Result};
use crate::model::Blake3;
use crate::watch::Watch;

/// Where a blob's bytes lie. At offset 0 they are the whole file: a pack starts with a header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlobFile {
    pub path: PathBuf,
    pub offset: u64,
    pub size: u64,
    pub hash: Blake3,
}

impl BlobFile {
    /// Streams the blob in constant memory. The last piece is handed over only once the hash has
    /// matched, so nobody gets all of a damaged blob.
    pub fn read(&self, each: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let damaged = || Failure::damaged(&self.path);
        let mut file = self.open().map_err(|_| damaged())?;
        let mut buffer = vec![0; self.size.min(PIECE as u64) as usize];
        let (mut hasher, mut left) = (blake3::Hasher::new(), self.size);
        loop {
            let piece = &mut buffer[..left.min(PIECE as u64) as usize];
            file.read_exact(piece).map_err(|_| damaged())?;
            hasher.update(piece);
            left -= piece.len() as u64;
            if left == 0 {
                return if hasher.finalize() == self.hash.0 { each(piece) } else { Err(damaged()) };
            }
            each(piece)?;
        }
    }

    /// Streams a part of the blob, unverified: [`BlobFile::read`] must have vouched for it.
    pub fn part(&self, range: Range<u64>) -> Result<impl Read + Send + use<>> {
        let mut file = self.open().map_err(|_| Failure::damaged(&self.path))?;
        file.seek(SeekFrom::Start(self.offset + range.start)).reading(&self.path)?;
        Ok(file.take(range.end - range.start))
    }

    fn open(&self) -> io::Result<File> {
        let mut file = File::open(&self.path)?;
        if self.offset > 0 {
            file.seek(SeekFrom::Start(self.offset))?;
        } else if file.metadata()?.len() != self.size {
            return Err(ErrorKind::InvalidData.into());
        }
        Ok(file)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackVerdict {
    /// The members whose bytes are missing, unreadable or different.
    pub damaged: Vec<Blake3>,
    /// A header, some padding, the end or the length is wrong, or the file is missing.
    pub frame_damaged: bool,
}

/// Checks every byte of a pack, and advances the watch by its [`pack_length`]. It fails only when
/// it is interrupted.
pub fn audit_pack(path: &Path, members: &[Member], watch: &Watch) -> Result<PackVerdict> {
    let length = pack_length(members);
    let Ok(file) = File::open(path) else {
        watch.advance(length);
        let damaged = members.iter().map(|member| member.hash).collect();
        return Ok(PackVerdict { damaged, frame_damaged: true });
    };
    let mut frame_is_sound = file.metadata().is_ok_and(|found| found.len() == length);
    let mut scan = Scan { reader: BufReader::with_capacity(PIECE, file), position: 0 };
    let (mut damaged, mut hasher) = (Vec::new(), blake3::Hasher::new());
    for member in members {
        watch.check()?;
        frame_is_sound &= scan.finds(&pack::header(member));
        hasher.reset();
        let whole = scan.pass(member.size, |piece| {
            hasher.update(piece);
        });
        if !whole || hasher.finalize() != member.hash.0 {
            damaged.push(member.hash);
        }
        frame_is_sound &= scan.finds(pack::padding(member));
        watch.advance(pack::footprint(member));
    }
    frame_is_sound &= scan.finds(&END);
    watch.advance(END.len() as u64);
    Ok(PackVerdict { damaged, frame_damaged: !frame_is_sound })
}

/// Goes through a file, and past the stretches that cannot be read.
struct Scan {
    reader: BufReader<File>,
    position: u64,
}

impl Scan {
    fn finds(&mut self, mut expected: &[u8]) -> bool {
        let mut same = true;
        let whole = self.pass(expected.len() as u64, |piece| {
            same &= expected.split_off(..piece.len()) == Some(piece);
        });
        whole && same
    }

    /// Hands over the next `length` bytes, and tells whether they were all there.
    fn pass(&mut self, length: u64, mut each: impl FnMut(&[u8])) -> bool {
        self.position = self.position.saturating_add(length);
        let mut left = length;
        while left > 0 {
            let piece = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok([]) | Err(_) => {
                    // If this fails too, what follows is misplaced and so is found damaged.
                    drop(self.reader.seek(SeekFrom::Start(self.position)));
                    return false;
                }
                Ok(piece) => piece,
            };
            let taken = left.min(piece.len() as u64) as usize;
            each(&piece[..taken]);
            self.reader.consume(taken);
            left -= taken as u64;
        }
        true
    }
}
