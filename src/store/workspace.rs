//! A folder under `tmp/` where one operation prepares its files, without the store's lock.

use std::path::{Path, PathBuf};

use super::disk;
use super::layout::Layout;
use super::lock::Lock;
use crate::failure::Result;
use crate::model::Id;

/// Dropping it removes it. If its process dies, the lock beside it tells the next writer so.
pub struct Workspace {
    folder: PathBuf,
    _alive: Lock,
}

const LOCK_PREFIX: &str = "lock-";

impl Workspace {
    pub fn create(layout: &Layout, operation: Id) -> Result<Workspace> {
        disk::create_folder(&layout.tmp())?;
        sweep(layout)?;
        let folder = layout.tmp().join(operation.to_string());
        let lock_file = lock_beside(&folder);
        // Another writer's sweep may take the new file for a dead one's, and remove it.
        let alive = loop {
            if let Some(lock) = Lock::try_take(&lock_file)? {
                break lock;
            }
        };
        let workspace = Workspace { folder, _alive: alive };
        // A job that runs again has the id of its dead run.
        disk::remove(&workspace.folder)?;
        disk::create_folder(&workspace.folder)?;
        Ok(workspace)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // What cannot be removed now is swept by the next writer.
        let _ = remove(&self.folder);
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

/// Removes the workspaces of dead processes.
fn sweep(layout: &Layout) -> Result<()> {
    for path in disk::list(&layout.tmp())? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = name.strip_prefix(LOCK_PREFIX).unwrap_or(&name);
        let folder = layout.tmp().join(name);
        if Id::is_well_formed(name)
            && let Some(_dead) = Lock::try_take(&lock_beside(&folder))?
        {
            remove(&folder)?;
        }
    }
    Ok(())
}
