//! A folder under `tmp/` where one operation prepares its files, without the store's lock.

use std::path::{Path, PathBuf};

use super::disk::{self, Appender};
use super::layout::Layout;
use super::lock::Lock;
use crate::failure::Result;
use crate::model::Id;

/// Dropping it removes it. If its process dies, the lock beside it tells the next writer so.
pub struct Workspace {
    folder: PathBuf,
    is_abandoned: bool,
    _alive: Lock,
}

const LOCK_PREFIX: &str = "lock-";
/// Says that the workspace's owner may have renamed or removed plain files, and not yet synced their
/// folders. It needs no sync itself: after a power cut, all that can be seen is durable.
const UNSETTLED: &str = "unsettled";

impl Workspace {
    pub fn create(layout: &Layout, operation: Id) -> Result<Workspace> {
        disk::create_folder(&layout.tmp())?;
        each_dead(layout, |dead| {
            // A folder that takes no sync must not stop the commits, which sync their own.
            if settle(layout, dead).is_ok() { remove(dead) } else { Ok(()) }
        })?;
        let folder = layout.tmp().join(operation.to_string());
        let lock_file = lock_beside(&folder);
        // Another writer's sweep may take the new file for a dead one's, and remove it.
        let alive = loop {
            if let Some(lock) = Lock::try_take(&lock_file)? {
                break lock;
            }
        };
        let workspace = Workspace { folder, is_abandoned: false, _alive: alive };
        // A job that runs again has the id of its dead run.
        disk::remove(&workspace.folder)?;
        disk::create_folder(&workspace.folder)?;
        Ok(workspace)
    }

    /// For one who replaces or removes plain files outside a commit. It skips the work that it finds
    /// done, so what an earlier one did is made durable first.
    pub fn for_replacing(layout: &Layout, operation: Id) -> Result<Workspace> {
        let workspace = Workspace::create(layout, operation)?;
        each_dead(layout, |dead| settle(layout, dead).and_then(|()| remove(dead)))?;
        // Or a power cut could bring back an old workspace, with bytes that are about to be erased.
        disk::sync_folder(&layout.tmp())?;
        Appender::create(&workspace.folder.join(UNSETTLED))?;
        Ok(workspace)
    }

    /// Leaves it as a dead process would, for the next writer to settle.
    pub fn abandon(&mut self) {
        self.is_abandoned = true;
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // What cannot be removed now is swept by the next writer.
        if !self.is_abandoned {
            let _ = remove(&self.folder);
        }
    }
}

fn lock_beside(folder: &Path) -> PathBuf {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    folder.with_file_name(format!("{LOCK_PREFIX}{name}"))
}

fn remove(folder: &Path) -> Result<()> {
    disk::remove(folder)?;
    disk::remove(&lock_beside(folder))
}

fn settle(layout: &Layout, dead: &Path) -> Result<()> {
    if dead.join(UNSETTLED).exists() { layout.sync_plain_folders() } else { Ok(()) }
}

/// Visits the workspaces of dead processes.
fn each_dead(layout: &Layout, visit: impl Fn(&Path) -> Result<()>) -> Result<()> {
    for path in disk::list(&layout.tmp())? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = name.strip_prefix(LOCK_PREFIX).unwrap_or(&name);
        let folder = layout.tmp().join(name);
        if Id::is_well_formed(name)
            && let Some(_dead) = Lock::try_take(&lock_beside(&folder))?
        {
            visit(&folder)?;
        }
    }
    Ok(())
}
