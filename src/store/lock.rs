//! The lock that makes commits serial. The system releases it when its process dies.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use super::disk;
use crate::failure::{AtPath, Result};
use crate::watch::{Notice, Watch};

/// Held until dropped.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if another holds it.
    pub fn try_take(path: &Path) -> Result<Option<Lock>> {
        let writable = disk::private_file().create(true).append(true).read(true).open(path);
        // A store on a read-only disk can still be locked, if it has the file.
        let file = writable.or_else(|error| File::open(path).or(Err(error))).writing(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Lock { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error).writing(path),
        }
    }

    /// Waits for its turn. It polls, since a blocking call would not hear Ctrl-C.
    pub fn take(path: &Path, watch: &Watch) -> Result<Lock> {
        const WORTH_A_NOTICE: Duration = Duration::from_millis(200);
        let (started, mut told) = (Instant::now(), false);
        loop {
            if let Some(lock) = Lock::try_take(path)? {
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
