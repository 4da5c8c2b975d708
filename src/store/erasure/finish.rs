//! Makes the older files what the journal's erasures say that they are.

use std::path::{Path, PathBuf};

use super::deliveries;
use crate::failure::{Failure, Result};
use crate::store::journal::Journal;
use crate::store::layout::Layout;
use crate::store::lock::Lock;
use crate::store::plain::{self, Content, Inventory, Shelf};
use crate::store::{Snapshot, Store, disk};
use crate::watch::{Notice, Watch};

/// It lies in the cache: every new cache has it, so losing it only has the work looked over again.
fn mark_in(cache: &Path) -> PathBuf {
    cache.join("erasing")
}

pub fn mark_pending(cache: &Path) -> Result<()> {
    disk::write_new(&mark_in(cache), b"").and_then(|()| disk::sync_folder(cache))
}

pub fn is_pending(layout: &Layout) -> bool {
    mark_in(&layout.cache()).exists()
}

/// What cannot be done now is told, and left to the next writer: the store is usable meanwhile.
pub fn finish_if_pending(layout: &Layout, snapshot: &Snapshot, _lock: &Lock, watch: &Watch) {
    if !is_pending(layout) {
        return;
    }
    // Past the commit point, Ctrl-C has nothing left to undo.
    let store = Store::at(&layout.root, Watch::silent());
    if finish(&store, snapshot).and_then(|()| disk::remove(&mark_in(&layout.cache()))).is_err() {
        watch.notice(Notice::ErasureUnfinished);
    }
}

fn finish(store: &Store, snapshot: &Snapshot) -> Result<()> {
    let (mut own, watch) = (store.shelf(), &store.watch);
    // Even with nothing left to do: an earlier attempt may not have synced what it did.
    own.prepare()?;
    let links = Journal(&store.layout).survey()?.links;
    let inventory = Inventory::read(&links, &[&own], watch)?;
    if inventory.is_blind || links.len() as u64 != snapshot.mark.number {
        return Err(Failure::damaged(store.layout.journal()));
    }
    let gone: Vec<_> = inventory.gone.keys().filter(|name| own.place(name).exists()).collect();
    let has_work = !gone.is_empty() || !inventory.flawed.is_empty();
    deliveries::drop_those_of_the_dead(store, snapshot, has_work)?;
    if !has_work {
        return Ok(());
    }

    for file in inventory.flawed.iter().filter_map(|name| inventory.files.get(name)) {
        if !plain::copy(file, &own, &own, watch)? {
            return Err(Failure::damaged(own.place(&file.name)));
        }
        own.settle(&[&file.name])?;
    }
    // An old pack may hold the last sound copy of what moved to a new one.
    let since = gone.iter().map(|name| inventory.gone[*name]).min().unwrap_or(u64::MAX);
    for file in inventory.files.values().filter(|file| file.entry >= since) {
        let has_survivors =
            matches!(file.content, Content::Pack(_)) && links[file.entry as usize - 1].entry.erases;
        if has_survivors && !file.check(&own, watch)?.is_sound {
            return Err(Failure::damaged(own.place(&file.name)));
        }
    }
    gone.iter().try_for_each(|name| own.remove(name))?;
    own.settle(&gone.iter().map(|name| name.as_str()).collect::<Vec<_>>())
}
