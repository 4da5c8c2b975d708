//! The last snapshot, for a process that reads too often to open the cache each time.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::cache::{self, Snapshot};
use super::journal::{Extent, Journal};
use super::layout::Layout;
use crate::failure::Result;
use crate::runtime::watch::Watch;

#[derive(Default)]
pub struct Recent(Mutex<Option<Arc<Snapshot>>>);

impl Recent {
    /// The kept one serves as long as the journal ends where it does.
    pub fn snapshot(&self, layout: &Layout, watch: &Watch) -> Result<Arc<Snapshot>> {
        let kept = self.kept().clone();
        if let Some(kept) = kept
            && Journal(layout).extent(kept.mark)? == Extent::Same
        {
            return Ok(kept);
        }
        let fresh = Arc::new(cache::snapshot(layout, watch)?);
        *self.kept() = Some(fresh.clone());
        Ok(fresh)
    }

    pub fn forget(&self) {
        *self.kept() = None;
    }

    fn kept(&self) -> MutexGuard<'_, Option<Arc<Snapshot>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
