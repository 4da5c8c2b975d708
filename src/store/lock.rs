//! The lock that makes commits serial. The system releases it when its process dies.

use std::fs::{File, Metadata, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use super::disk;
use crate::failure::{AtPath, Result};
use crate::watch::{Notice, Watch};

type Locking = fn(&File) -> Result<(), TryLockError>;

/// Held until dropped.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if another holds it.
    pub fn try_take(path: &Path) -> Result<Option<Lock>> {
        Lock::attempt(path, File::try_lock)
    }

    fn attempt(path: &Path, how: Locking) -> Result<Option<Lock>> {
        let writable = disk::lock_file(path);
        // A store on a read-only disk can still be locked, if it has the file.
        let file = writable.or_else(|error| File::open(path).or(Err(error))).writing(path)?;
        match how(&file) {
            Ok(()) => Ok(still_bears(&file, path).then_some(Lock { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error).writing(path),
        }
    }

    /// Waits for its turn. It polls, since a blocking call would not hear Ctrl-C.
    pub fn take(path: &Path, watch: &Watch) -> Result<Lock> {
        Lock::wait(path, File::try_lock, watch)
    }

    /// Beside any others who share it.
    pub fn share(path: &Path, watch: &Watch) -> Result<Lock> {
        Lock::wait(path, File::try_lock_shared, watch)
    }

    fn wait(path: &Path, how: Locking, watch: &Watch) -> Result<Lock> {
        const WORTH_A_NOTICE: Duration = Duration::from_millis(200);
        let (started, mut told) = (Instant::now(), false);
        loop {
            if let Some(lock) = Lock::attempt(path, how)? {
                return Ok(lock);
            }
            if !told && started.elapsed() > WORTH_A_NOTICE {
                watch.notice(Notice::WaitingForWriter);
                told = true;
            }
            watch.check()?;
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

/// The last holder may have removed the file, and a third may have made another of its name.
fn still_bears(file: &File, name: &Path) -> bool {
    #[cfg(unix)]
    let number = |found: Metadata| std::os::unix::fs::MetadataExt::ino(&found);
    #[cfg(not(unix))]
    let number = |found: Metadata| found.created().ok();
    name.metadata().map(number).is_ok_and(|named| file.metadata().map(number).ok() == Some(named))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_lost_its_name_is_no_lock() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let file = File::create(&path).unwrap();
        assert!(still_bears(&file, &path));
        std::fs::remove_file(&path).unwrap();
        File::create(&path).unwrap();
        assert!(!still_bears(&file, &path));
    }
}
