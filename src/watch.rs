//! How long work reports to whoever started it, and learns that it should stop.

use std::path::PathBuf;
use std::sync::Arc;

use crate::failure::{Failure, Result};

/// A stretch of work, and what it counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Entries of a folder. Their total is not known, and is given as 0.
    Listing,
    /// Bytes of a package.
    Reading,
    /// Bytes of a manifest.
    Checking,
    /// Bytes of records.
    Indexing,
    /// Bytes of plain files.
    Auditing,
    /// Bytes of plain files.
    Copying,
    /// Bytes of objects.
    Exporting,
    /// Units.
    Verifying,
}

/// Something that the store did or waits for, and that is no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// By a command that was given a folder with none, perhaps the wrong folder.
    StoreCreated {
        path: PathBuf,
    },
    WaitingForWriter,
    RebuildingCache,
    /// The journal holds operations that could not be put in the cache, so searches miss them.
    CacheBehind,
    /// Older files still hold what an operation erased.
    ErasureUnfinished,
    /// The journal is shorter than the cache remembers.
    JournalCut,
    /// The cache was built without some damaged operations.
    Salvaged,
    /// The note of a request that an earlier server accepted cannot be read. It is left as it is.
    UnreadableJob {
        path: PathBuf,
    },
}

/// Implemented by each door. Calls come from any thread, and often.
pub trait Observer: Send + Sync {
    fn begin(&self, _phase: Phase, _total: u64) {}
    fn advance(&self, _amount: u64) {}
    fn notice(&self, _notice: Notice) {}
    fn wants_to_stop(&self) -> bool {
        false
    }
}

struct Nobody;

impl Observer for Nobody {}

#[derive(Clone)]
pub struct Watch(Arc<dyn Observer>);

impl Watch {
    pub fn new(observer: Arc<dyn Observer>) -> Watch {
        Watch(observer)
    }

    pub fn silent() -> Watch {
        Watch(Arc::new(Nobody))
    }

    /// The way out of a long loop.
    pub fn check(&self) -> Result<()> {
        if self.0.wants_to_stop() { Err(Failure::Interrupted) } else { Ok(()) }
    }
}

impl std::ops::Deref for Watch {
    type Target = dyn Observer;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}
