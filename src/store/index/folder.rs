//! The index's folder as tantivy sees it, and the border where its errors become ours.
//!
//! Only segment files reach the disk. tantivy's own lists of files and segments stay in memory.

use std::cell::Cell;
use std::collections::HashMap;
use std::io::{self, BufWriter, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Once};

use tantivy::directory::error::{DeleteError, LockError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    AntiCallToken, Directory, DirectoryLock, FileHandle, Lock, MmapDirectory, TerminatingWrite,
    WatchCallback, WatchHandle, WritePtr,
};

use crate::failure::{Failure, Result};
use crate::runtime::{locked, words_of};
use crate::store::disk::{self, copy_of};

#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    maps: MmapDirectory,
    lists: Arc<Mutex<HashMap<PathBuf, Vec<u8>>>>,
    /// The first write that the disk refused: tantivy's errors lose its path and cause.
    refusal: Arc<Mutex<Option<(PathBuf, io::Error)>>>,
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder> {
        let maps = MmapDirectory::open(path).map_err(Failure::cache)?;
        Ok(Folder { path: path.to_owned(), maps, lists: Arc::default(), refusal: Arc::default() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Runs calls to tantivy, which may panic on a garbled file.
    pub fn guard<T>(&self, work: impl FnOnce() -> tantivy::Result<T>) -> Result<T> {
        static QUIET_HOOK: Once = Once::new();
        QUIET_HOOK.call_once(|| {
            let report = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !IS_GUARDED.get() {
                    report(panic);
                }
            }));
        });
        let was_guarded = IS_GUARDED.replace(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        IS_GUARDED.set(was_guarded);
        let detail = match outcome {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => error.to_string(),
            Err(panic) => words_of(&*panic).to_owned(),
        };
        let unusable = || Failure::cache(format!("{}: {detail}", self.path.display()));
        Err(self.refused().unwrap_or_else(unusable))
    }

    pub fn refused(&self) -> Option<Failure> {
        let refusal = locked(&self.refusal);
        let (path, error) = refusal.as_ref()?;
        Some(Failure::Write { path: path.clone(), source: copy_of(error) })
    }

    fn note<T>(&self, path: &Path, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| {
            if error.kind() != io::ErrorKind::Interrupted {
                locked(&self.refusal).get_or_insert_with(|| (path.to_owned(), copy_of(error)));
            }
        })
    }
}

impl Directory for Folder {
    fn get_file_handle(&self, name: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        self.maps.get_file_handle(name)
    }

    fn delete(&self, name: &Path) -> Result<(), DeleteError> {
        self.maps.delete(name)
    }

    fn exists(&self, name: &Path) -> Result<bool, OpenReadError> {
        self.maps.exists(name)
    }

    fn open_write(&self, name: &Path) -> Result<WritePtr, OpenWriteError> {
        let path = self.path.join(name);
        let created = disk::Appender::create_io(&path);
        match self.note(&path, created) {
            Ok(file) => {
                let file = SegmentFile { file, path, folder: self.clone() };
                Ok(BufWriter::new(Box::new(file)))
            }
            Err(error) => Err(OpenWriteError::wrap_io_error(error, path)),
        }
    }

    fn atomic_read(&self, name: &Path) -> Result<Vec<u8>, OpenReadError> {
        let list = locked(&self.lists).get(name).cloned();
        list.ok_or_else(|| OpenReadError::FileDoesNotExist(name.to_owned()))
    }

    fn atomic_write(&self, name: &Path, list: &[u8]) -> io::Result<()> {
        locked(&self.lists).insert(name.to_owned(), list.to_owned());
        Ok(())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn acquire_lock(&self, _: &Lock) -> Result<DirectoryLock, LockError> {
        Ok(Box::new(()).into())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}

/// It is synced at the commit, unless a merge has replaced it by then.
struct SegmentFile {
    file: disk::Appender,
    path: PathBuf,
    folder: Folder,
}

impl Write for SegmentFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.folder.note(&self.path, self.file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl TerminatingWrite for SegmentFile {
    fn terminate_ref(&mut self, _: AntiCallToken) -> io::Result<()> {
        Ok(())
    }
}
