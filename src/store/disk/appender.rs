//! Files that are only ever written at their end.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::call::{self, Call};
use super::private_file;
use crate::failure::{AtPath, Result};

#[derive(Debug)]
pub struct Appender {
    file: File,
    path: PathBuf,
}

impl Appender {
    /// Fails if the file exists.
    pub fn create(path: &Path) -> Result<Appender> {
        Self::create_io(path).writing(path)
    }

    /// As [`create`](Self::create), for a library that wants the system's own errors.
    pub fn create_io(path: &Path) -> io::Result<Appender> {
        Self::open_with(path, private_file().create_new(true).append(true))
    }

    /// Creates the file if it is missing.
    pub fn open(path: &Path) -> Result<Appender> {
        Self::open_with(path, private_file().create(true).append(true)).writing(path)
    }

    fn open_with(path: &Path, options: &OpenOptions) -> io::Result<Appender> {
        let file = call::obtain(path, Call::Create, || options.open(path))?;
        Ok(Appender { file, path: path.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn append(&self, bytes: &[u8]) -> Result<()> {
        self.append_io(bytes).writing(&self.path)
    }

    /// Appends all that a sender gives. The inner error is the sender's.
    pub fn receive(&self, input: &mut dyn Read) -> Result<io::Result<()>> {
        const SYNC_EVERY: usize = 256 << 20;
        let (mut piece, mut unsynced) = (vec![0; 256 << 10], 0);
        loop {
            match input.read(&mut piece) {
                Ok(0) => return Ok(Ok(())),
                Ok(length) => {
                    self.append(&piece[..length])?;
                    unsynced += length;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Ok(Err(error)),
            }
            // Or the last sync would outlast the sender's patience.
            if unsynced >= SYNC_EVERY {
                self.sync()?;
                unsynced = 0;
            }
        }
    }

    fn append_io(&self, bytes: &[u8]) -> io::Result<()> {
        call::make(&self.path, Call::Write(None, bytes), || (&self.file).write_all(bytes))
    }

    /// Makes the bytes durable, but not the name. Another thread may append meanwhile.
    pub fn sync(&self) -> Result<()> {
        call::make(&self.path, Call::Sync, || self.file.sync_data()).writing(&self.path)
    }

    pub fn set_modified(&self, time: SystemTime) -> Result<()> {
        self.file.set_modified(time).writing(&self.path)
    }

    /// As [`sync`](Self::sync), with its times.
    pub fn sync_whole(&self) -> Result<()> {
        call::make(&self.path, Call::Sync, || self.file.sync_all()).writing(&self.path)
    }

    /// Asks the system to drop its copy of the synced bytes, so that the next read is the disk's.
    pub fn forget(&self) {
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(&self.file, 0, None, rustix::fs::Advice::DontNeed);
    }
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append_io(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
