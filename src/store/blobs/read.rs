//! Reads a blob back, and verifies it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;

use super::PIECE;
use crate::failure::{AtPath, Failure, Result};
use crate::model::Blake3;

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

    /// The whole file as a reader, once a first reading has verified it.
    pub fn verified(&self) -> Result<impl Read + use<>> {
        self.read(&mut |_| Ok(()))?;
        self.part(0..self.size)
    }

    /// Streams a part of the blob, unverified: [`BlobFile::read`] must have vouched for it.
    pub fn part(&self, range: Range<u64>) -> Result<impl Read + Send + use<>> {
        let mut file = self.open().map_err(|_| Failure::damaged(&self.path))?;
        file.seek(SeekFrom::Start(self.offset + range.start)).reading(&self.path)?;
        Ok(file.take(range.end - range.start))
    }

    /// Without reading it.
    pub fn is_there(&self) -> bool {
        self.open().and_then(|it| it.metadata()).is_ok_and(|it| it.len() >= self.offset + self.size)
    }

    /// For a blob that fits in memory.
    pub fn bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read(&mut |piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(bytes)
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
