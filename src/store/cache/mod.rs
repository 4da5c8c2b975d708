//! Keeps the catalog and the index in step with the journal.
//!
//! Each records the last entry that it holds. Whoever finds one behind, and can take the lock,
//! replays the journal into it; whoever finds one unusable builds both anew.

mod apply;
mod documents;
mod foresight;
mod replay;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Mutex;

pub use apply::CacheUpdate;
pub use foresight::Foresight;
pub use replay::{build_with, is_partial, rebuild, salvage, swap_in};

use super::catalog::{Catalog, Lineages, Transaction};
use super::erasure;
use super::index::Index;
use super::journal::{Extent, Journal, Mark};
use super::layout::Layout;
use super::lock::Lock;
use crate::failure::{Failure, Result};
use crate::model::Tenant;
use crate::runtime::{locked, words_of};
use crate::watch::{Notice, Watch};

const CATALOG_FILE: &str = "catalog.redb";
const INDEX_FOLDER: &str = "index";

/// The store as of one moment.
pub struct Snapshot {
    pub catalog: Catalog,
    pub index: Index,
    /// The last entry that both hold.
    pub mark: Mark,
    lineages: Mutex<HashMap<Tenant, Lineages>>,
}

impl Snapshot {
    /// Its readers share what they learn of ancestors and rules, which is most of a hit's cost.
    pub fn with_lineages<T>(&self, tenant: Tenant, work: impl FnOnce(&mut Lineages) -> T) -> T {
        work(locked(&self.lineages).entry(tenant).or_default())
    }

    /// Reads all of it against its checksums.
    pub fn verify(&self, watch: &Watch) -> Result<()> {
        self.catalog.verify(watch).and_then(|()| self.index.verify(watch))
    }

    fn open(folder: &Path) -> Result<Snapshot> {
        contained(|| {
            // The index first: the catalog is then at least as new as its hits.
            let index = Index::open(&folder.join(INDEX_FOLDER))?;
            let index = index.ok_or_else(|| Failure::cache("there is no index"))?;
            let mark: Mark = serde_json::from_str(index.mark()).map_err(Failure::cache)?;
            let catalog = Catalog::open(&folder.join(CATALOG_FILE))?;
            if catalog.mark()?.number < mark.number {
                return Err(Failure::cache("the catalog is older than the index"));
            }
            Ok(Snapshot { catalog, index, mark, lineages: Mutex::default() })
        })
    }
}

/// redb and tantivy may panic on bytes that they did not write.
pub fn contained<T, E: From<Failure>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|panic| Err(Failure::cache(words_of(&*panic)).into()))
}

/// For a reader. It waits for the lock only if there is no cache to read meanwhile.
pub fn snapshot(layout: &Layout, watch: &Watch) -> Result<Snapshot> {
    let Ok(found) = Snapshot::open(&layout.cache()) else {
        return up_to_date(layout, &Lock::take(&layout.lock(), watch)?, watch);
    };
    if is_partial(layout) {
        watch.notice(Notice::Salvaged);
        return Ok(found);
    }
    match Journal(layout).extent(found.mark)? {
        Extent::Same => Ok(found),
        Extent::Shorter => {
            watch.notice(Notice::JournalCut);
            Ok(found)
        }
        Extent::Longer => {
            let caught_up = Lock::try_take(&layout.lock())
                .and_then(|lock| lock.map(|lock| up_to_date(layout, &lock, watch)).transpose());
            match caught_up {
                // With the lock taken, a commit is under way: it is not yet acknowledged.
                Ok(fresh) => Ok(fresh.unwrap_or(found)),
                Err(Failure::Write { .. }) => {
                    watch.notice(Notice::CacheBehind);
                    Ok(found)
                }
                Err(failure) => Err(failure),
            }
        }
    }
}

/// A snapshot that holds the whole journal.
pub fn up_to_date(layout: &Layout, lock: &Lock, watch: &Watch) -> Result<Snapshot> {
    // Nothing is written on top of a gap. The damaged files may have been put back since.
    if is_partial(layout) {
        return rebuild(layout, lock, watch);
    }
    match contained(|| catch_up(layout, lock, watch)) {
        Err(Failure::Cache { .. }) => {
            watch.notice(Notice::RebuildingCache);
            rebuild(layout, lock, watch)
        }
        other => other,
    }
}

fn catch_up(layout: &Layout, lock: &Lock, watch: &Watch) -> Result<Snapshot> {
    let folder = layout.cache();
    let found = open_or_repair(&folder)?;
    expect_in_journal(layout, found.catalog.mark()?)?;
    // A writer, unlike a reader, cannot start over after a rebuild.
    found.index.open_segments().and_then(|()| found.catalog.expect_bodies())?;
    if Journal(layout).extent(found.mark)? == Extent::Same {
        erasure::finish_if_pending(layout, &found, lock, watch);
        return Ok(found);
    }
    let mark = found.mark;
    drop(found);
    replay::catch_up(layout, mark, lock, watch)
}

/// After its writer was killed, redb cannot be read until it has been opened for writing.
fn open_or_repair(folder: &Path) -> Result<Snapshot> {
    Snapshot::open(folder).or_else(|failure| {
        let catalog = folder.join(CATALOG_FILE);
        if !catalog.exists() {
            return Err(failure);
        }
        drop(contained(|| Transaction::begin(&catalog))?);
        Snapshot::open(folder)
    })
}

/// The cache is the one witness that entries were cut off the journal's end.
fn expect_in_journal(layout: &Layout, mark: Mark) -> Result<()> {
    match Journal(layout).holds(mark)? {
        true => Ok(()),
        false => Err(Failure::JournalCut { entry: mark.number }),
    }
}

/// The catalog's last entry, if it can still be read.
pub fn last_mark_seen(layout: &Layout) -> Option<Mark> {
    contained(|| Catalog::open(&layout.cache().join(CATALOG_FILE))?.mark()).ok()
}

/// It changes nothing, even if the cache is behind or unusable.
pub fn is_sound(layout: &Layout, watch: &Watch) -> bool {
    contained(|| Snapshot::open(&layout.cache())?.verify(watch)).is_ok()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::store::Store;
    use crate::watch::Observer;

    struct Impatient;

    impl Observer for Impatient {
        fn wants_to_stop(&self) -> bool {
            true
        }
    }

    #[test]
    fn the_check_of_a_cache_hears_ctrl_c() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path(), false, Watch::silent()).unwrap();
        let snapshot = snapshot(&store.layout, &store.watch).unwrap();
        assert!(snapshot.verify(&store.watch).is_ok());
        let stopped = snapshot.verify(&Watch::new(Arc::new(Impatient)));
        assert!(matches!(stopped, Err(Failure::Interrupted)));
    }
}
