//! A file that is written in place, as redb writes the catalog.

use std::fs::File;
use std::io;
use std::ops::Bound;
use std::path::{Path, PathBuf};

use redb::backends::FileBackend;
use redb::{BackendError, StorageBackend};

use super::call::{self, Call};
use super::private_file;

type Result<T = ()> = std::result::Result<T, BackendError>;

#[derive(Debug)]
pub struct PagedFile {
    file: FileBackend,
    path: PathBuf,
}

impl PagedFile {
    /// Creates the file if it is missing.
    pub fn open(path: &Path) -> io::Result<PagedFile> {
        let open = || private_file().read(true).write(true).create(true).open(path);
        let file: File = call::obtain(path, Call::Create, open)?;
        Ok(PagedFile { file: FileBackend::new(file), path: path.to_owned() })
    }

    fn make(&self, call: Call, act: impl FnOnce() -> Result) -> Result {
        Ok(call::make(&self.path, call, || Ok(act()?))?)
    }
}

/// Hands the locks of a `StorageBackend` on to its `file`.
macro_rules! locks_of_the_file {
    () => {
        locks_of_the_file! {
            try_lock_range -> bool, try_lock_shared_range -> bool, query_lock_range -> bool,
            lock_range -> (), lock_shared_range -> (), unlock_range -> ()
        }
    };
    ($($name:ident -> $answer:ty),*) => {$(
        fn $name(&self, start: Bound<u64>, end: Bound<u64>) -> Result<$answer> {
            self.file.$name(start, end)
        }
    )*};
}
pub(in crate::store) use locks_of_the_file;

impl StorageBackend for PagedFile {
    fn write(&self, offset: u64, bytes: &[u8]) -> Result {
        self.make(Call::Write(Some(offset), bytes), || self.file.write(offset, bytes))
    }

    fn set_len(&self, length: u64) -> Result {
        self.make(Call::SetLength(length), || self.file.set_len(length))
    }

    fn sync_data(&self) -> Result {
        self.make(Call::Sync, || self.file.sync_data())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result {
        self.file.read(offset, out)
    }

    fn len(&self) -> Result<u64> {
        self.file.len()
    }

    fn close(&self) -> Result {
        self.file.close()
    }

    locks_of_the_file!();
}
