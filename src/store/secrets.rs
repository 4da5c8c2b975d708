//! The private files in `secrets/`. They are no part of the archive, and the journal ignores them.

use std::fs;
use std::path::PathBuf;

use super::lock::Lock;
use super::{Store, disk};
use crate::failure::{AtPath, Result};

/// One process has it at a time, so that two cannot each make a key of the same name.
pub struct Secrets {
    folder: PathBuf,
    _lock: Lock,
}

impl Store {
    /// Waits for its turn, but not for a commit.
    pub fn secrets(&self) -> Result<Secrets> {
        self.expect_no_replica()?;
        let folder = self.root().join("secrets");
        disk::create_folder(&folder)?;
        Ok(Secrets { _lock: Lock::take(&folder.join("lock"), &self.watch)?, folder })
    }
}

impl Secrets {
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let path = self.path(name);
        let found = disk::unless_missing(fs::read(&path)).reading(&path)?;
        // Its writer may have stopped before this, and a key must outlast all that it signs.
        found.iter().try_for_each(|_| self.settle()).map(|()| found)
    }

    /// Whole or not at all.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let partial = self.path("partial");
        disk::remove(&partial)?;
        disk::write_new(&partial, bytes)?;
        disk::rename(&partial, &self.path(name))?;
        self.settle()
    }

    fn settle(&self) -> Result<()> {
        self.folder.ancestors().take(2).try_for_each(disk::sync_folder)
    }
}
