//! Takes records and blobs out of the store for good.
//!
//! An erasure is first a commit like any other: it only adds files, among them new packs for the
//! blobs that stay, and records that say which lines and files go. [`finish`] then makes the older
//! files agree with the journal. It can run any number of times, so a crash needs nothing else.
//! Until then, whoever reads an older records file erases those lines as they pass.

mod deliveries;
mod finish;
mod prepare;

pub(super) use finish::{finish_if_pending, is_pending, mark_pending};
pub use prepare::Erasure;

use super::lock::Lock;
use super::{Store, disk};
use crate::failure::{Failure, Result};

/// Held until dropped.
pub struct Turn {
    _lock: Option<Lock>,
}

impl Store {
    /// For an operation that erases, before it asks for the writer. It waits for audits and syncs.
    pub fn turn_to_erase(&self) -> Result<Turn> {
        disk::create_folder(&self.layout.tmp())?;
        Ok(Turn { _lock: Some(Lock::take(&self.layout.erasure_lock(), &self.watch)?) })
    }

    /// For those who judge or copy files by a journal that they read once: after an erasure they
    /// would take it for damage, and a repair would undo it.
    pub fn put_off_erasures(&self) -> Result<Turn> {
        let shared = disk::create_folder(&self.layout.tmp())
            .and_then(|()| Lock::share(&self.layout.erasure_lock(), &self.watch));
        match shared {
            // Nobody erases where no lock can be made.
            Err(Failure::Write { .. }) => Ok(Turn { _lock: None }),
            other => Ok(Turn { _lock: Some(other?) }),
        }
    }
}
