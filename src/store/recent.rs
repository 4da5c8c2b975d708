//! The last snapshot, for a process that reads too often to open the cache each time.

use std::sync::{Arc, Mutex};

use super::cache::{self, Snapshot};
use super::journal::{Extent, Journal};
use super::layout::Layout;
use crate::failure::Result;
use crate::runtime::locked;
use crate::watch::Watch;

#[derive(Default)]
pub struct Recent(Mutex<Option<Arc<Snapshot>>>);

impl Recent {
    /// The kept one serves as long as the journal ends where it does.
    pub fn snapshot(&self, layout: &Layout, watch: &Watch) -> Result<Arc<Snapshot>> {
        let kept = locked(&self.0).clone();
        if let Some(kept) = kept
            && Journal(layout).extent(kept.mark)? == Extent::Same
        {
            return Ok(kept);
        }
        let fresh = Arc::new(cache::snapshot(layout, watch)?);
        *locked(&self.0) = Some(fresh.clone());
        Ok(fresh)
    }

    pub fn forget(&self) {
        *locked(&self.0) = None;
    }
}
