//! Moves an operation's files into place, in a way that the next writer can undo.
//!
//! The list of new files is made durable first. Only files on such a list are ever removed: one
//! that the journal merely does not name may be all that is left of a damaged journal's operation.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::disk;
use super::layout::Layout;
use crate::failure::{AtPath, Result};
use crate::model::{Id, Tenant};

/// A synced file of a workspace, and its place in the store.
pub struct Move {
    pub from: PathBuf,
    pub to: PathBuf,
    /// False for a blob that the store already owns, whose file the same bytes replace.
    pub is_new: bool,
}

#[derive(Serialize, Deserialize)]
struct Intent {
    tenant: Tenant,
    operation: Id,
    /// Relative to the store.
    files: Vec<PathBuf>,
}

/// When it returns, the files and their names are durable. Needs the lock.
pub fn publish(layout: &Layout, tenant: Tenant, operation: Id, moves: &[Move]) -> Result<()> {
    let new = moves.iter().filter(|file| file.is_new);
    let files = new.map(|file| layout.relative(&file.to).to_owned()).collect();
    let intent = serde_json::to_vec(&Intent { tenant, operation, files });
    disk::write_new(&layout.intent(), &intent.expect("the store's own names are ASCII"))?;
    // `tmp/` itself may be new: a backup leaves it out.
    layout.tmp().ancestors().take(2).try_for_each(disk::sync_folder)?;

    let mut folders = BTreeSet::new();
    for file in moves {
        let folder = file.to.parent().unwrap_or(&layout.root);
        if !folders.contains(folder) {
            disk::create_folder(folder)?;
            // A dead writer may have created a folder above without syncing its name.
            folders.extend(folder.ancestors().take_while(|above| above.starts_with(&layout.root)));
        }
        disk::rename(&file.from, &file.to)?;
    }
    folders.into_iter().try_for_each(disk::sync_folder)
}

/// The operation whose files a commit is moving into place, or was when it died.
pub fn under_way(layout: &Layout) -> Option<Id> {
    let intent: Intent = serde_json::from_slice(&fs::read(layout.intent()).ok()?).ok()?;
    Some(intent.operation)
}

/// Ends the publication under way, if any: its files stay only if `is_committed`. Needs the lock.
pub fn conclude(
    layout: &Layout,
    is_committed: impl FnOnce(Tenant, Id) -> Result<bool>,
) -> Result<()> {
    let path = layout.intent();
    let Some(bytes) = disk::unless_missing(fs::read(&path)).reading(&path)? else {
        return Ok(());
    };
    // A torn list was never synced, so nothing was moved after it.
    if let Ok(intent) = serde_json::from_slice::<Intent>(&bytes)
        && !is_committed(intent.tenant, intent.operation)?
    {
        let mut folders = BTreeSet::new();
        for file in intent.files.iter().filter(|file| stays_inside(file)) {
            let file = layout.root.join(file);
            disk::remove(&file)?;
            folders.extend(file.parent().filter(|folder| folder.exists()).map(Path::to_owned));
        }
        folders.iter().try_for_each(|folder| disk::sync_folder(folder))?;
        // Were the list to come back after a power cut, it could name a blob stored since.
        disk::remove(&path)?;
        return disk::sync_folder(&layout.tmp());
    }
    disk::remove(&path)
}

fn stays_inside(path: &Path) -> bool {
    path.file_name().is_some() && path.components().all(|part| matches!(part, Component::Normal(_)))
}
