//! A file of a folder, which is read only if it stays the very one that was listed.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;
use std::time::SystemTime;

use super::reader::{Content, Countdown};
use super::{Flaw, PIECE};

pub struct OnDisk {
    pub path: PathBuf,
    pub stamp: Stamp,
}

/// What a write to a file, or its replacement, changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    identity: (u64, u64),
    pub size: u64,
    pub modified: Option<SystemTime>,
}

pub struct Opened {
    file: File,
    stamp: Stamp,
}

impl Stamp {
    pub fn of(found: &Metadata) -> Stamp {
        Stamp { identity: identity(found), size: found.len(), modified: found.modified().ok() }
    }
}

impl OnDisk {
    pub(super) fn open(&self) -> Result<Opened, Flaw> {
        let mut options = OpenOptions::new();
        // Should a pipe have taken the file's place, a plain `open` would wait for its writer.
        #[cfg(unix)]
        {
            let flags = rustix::fs::OFlags::NOFOLLOW | rustix::fs::OFlags::NONBLOCK;
            std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, flags.bits() as i32);
        }
        let file = options.read(true).open(&self.path).map_err(flaw)?;
        let opened = Opened { file, stamp: self.stamp };
        opened.expect_unchanged().map(|()| opened)
    }

    /// For a small file.
    pub fn bytes(&self) -> Result<Vec<u8>, Flaw> {
        let mut bytes = vec![0; self.stamp.size as usize];
        Countdown(self.stamp.size).read(&mut self.open()?, &mut bytes).map(|()| bytes)
    }

    /// Hands over its bytes in pieces. They count only if it ends with no flaw.
    pub fn read<E>(
        &self,
        mut each: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Result<(), Flaw>, E> {
        let mut file = match self.open() {
            Ok(file) => file,
            Err(flaw) => return Ok(Err(flaw)),
        };
        let mut left = Countdown(self.stamp.size);
        let mut buffer = vec![0; left.next(PIECE)];
        while !left.is_over() {
            let piece = &mut buffer[..left.next(PIECE)];
            if let Err(flaw) = left.read(&mut file, piece) {
                return Ok(Err(flaw));
            }
            each(piece)?;
        }
        Ok(Ok(()))
    }
}

impl Opened {
    fn expect_unchanged(&self) -> Result<(), Flaw> {
        let found = self.file.metadata()?;
        if found.is_file() && Stamp::of(&found) == self.stamp { Ok(()) } else { Err(Flaw::Changed) }
    }
}

impl Content for Opened {
    fn fill(&mut self, out: &mut [u8]) -> Result<(), Flaw> {
        self.file.read_exact(out).map_err(flaw)
    }

    fn end(&mut self) -> Result<(), Flaw> {
        if self.file.read(&mut [0])? == 0 { self.expect_unchanged() } else { Err(Flaw::Changed) }
    }
}

/// Of an error met on something that was listed.
pub fn flaw(error: io::Error) -> Flaw {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::UnexpectedEof => Flaw::Changed,
        _ => error.into(),
    }
}

#[cfg(unix)]
fn identity(found: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (found.dev(), found.ino())
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> (u64, u64) {
    (0, 0)
}
