//! Tells a store from any other folder, and makes a new one.
//!
//! Creation is the journal's first operation, so it is all or nothing like any other.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use serde::Deserialize;

use super::change::Change;
use super::journal::{Journal, Mark};
use super::layout::{FORMAT_FILE, Layout, README_FILE};
use super::lock::Lock;
use super::{ADMIN_TENANT, commit, disk, publish};
use crate::failure::{AtPath, Failure, Result};
use crate::model::record::{StoreRecord, TenantRecord};
use crate::model::referential::Entry;
use crate::model::{Blake3, Operation, Record, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::watch::Watch;

pub const FORMAT_VERSION: u64 = 1;
const README: &str = include_str!("README.txt");

/// Whether the folder holds a store that this release can open. It writes nothing.
pub fn is_store(layout: &Layout) -> Result<bool> {
    if !layout.root.is_dir() {
        return Ok(false);
    }
    let path = layout.root.join(FORMAT_FILE);
    // In this order: the journal begins only once the file is in place.
    let has_begun = Journal(layout).has_begun()?;
    let text = disk::unless_missing(fs::read(&path)).reading(&path)?;
    match text.and_then(|text| format_of(&text)) {
        Some(found) if found > FORMAT_VERSION => Err(Failure::NewerFormat { found }),
        Some(FORMAT_VERSION) => Ok(has_begun),
        _ if has_begun => Err(Failure::damaged(path)),
        _ => Ok(false),
    }
}

/// Even a reading may write the cache, and what root writes the store's owner cannot read.
pub fn expect_own(layout: &Layout) -> Result<(), Refusal> {
    #[cfg(unix)]
    if nix::unistd::geteuid().is_root()
        && let Ok(found) =
            layout.root.join(FORMAT_FILE).metadata().or_else(|_| layout.root.metadata())
        && let owner @ 1.. = std::os::unix::fs::MetadataExt::uid(&found)
        && rustix::fs::access(&layout.root, rustix::fs::Access::WRITE_OK).is_ok()
    {
        return Err(Refusal::OthersStore { path: layout.root.clone(), owner });
    }
    Ok(())
}

/// The version that a format file gives.
pub fn format_of(text: &[u8]) -> Option<u64> {
    #[derive(Deserialize)]
    struct Format {
        archive_store_format: u64,
    }
    serde_json::from_slice::<Format>(text).ok().map(|format| format.archive_store_format)
}

/// Why a folder that is no store cannot be opened.
pub fn explain_absence(layout: &Layout) -> Stop {
    let is_being_created = layout.intent().exists();
    if layout.root.join(FORMAT_FILE).exists()
        && layout.root.join("tenants").exists()
        && !is_being_created
    {
        return Failure::damaged(layout.segment(1)).into();
    }
    Refusal::NoStore { path: layout.root.clone() }.into()
}

/// Returns false if another process created the store first.
pub fn create(layout: &Layout, strict: bool, watch: &Watch) -> Result<bool, Stop> {
    expect_room_for_a_store(layout)?;
    expect_own(layout)?;
    disk::create_folder(&layout.root)?;
    let lock = Lock::take(&layout.lock(), watch)?;
    if is_store(layout)? {
        return Ok(false);
    }
    // The lock's name is what tells an unfinished store from someone else's folder.
    disk::sync_folder(&layout.root)?;
    let clear_journal = || {
        disk::create_folder(&layout.journal())?;
        Journal(layout).settle(Mark::default())
    };
    publish::conclude(layout, |_, _| clear_journal().map(|()| false))?;
    if layout.plain_files()?.iter().any(|file| *file != layout.segment(1)) {
        return Err(Failure::damaged(layout.segment(1)).into());
    }
    clear_journal()?;
    disk::remove(&layout.caches())?;
    sync_name(&layout.root)?;

    let id = clock::new_operation_id();
    let mut change = Change::begin(layout, ADMIN_TENANT, id)?;
    let format = format!("{{\"archive_store_format\":{FORMAT_VERSION}}}\n");
    let mut files = BTreeMap::new();
    for (name, text) in [(README_FILE, README), (FORMAT_FILE, &format)] {
        change.add_file(name, text.as_bytes())?;
        files.insert(name.to_owned(), Blake3::of(text.as_bytes()));
    }
    change.add(Record::Store(StoreRecord { id, strict, files }))?;
    for number in [Tenant(0), ADMIN_TENANT] {
        change.add(Record::Tenant(TenantRecord { number }))?;
    }
    let time = clock::now();
    for entry in Entry::of_a_new_store(id, &time) {
        change.add(Record::Entry(entry))?;
    }
    let operation = Operation::administrative(id, "STORE_CREATION", None, time);
    commit::commit_first(layout, &lock, watch, change, operation)?;
    // Later commits sync what is in the cache, but not the way to it. Its loss costs a rebuild.
    let _ = layout.cache().ancestors().take(2).try_for_each(disk::sync_folder);
    Ok(true)
}

/// The folder must be missing, empty, or what a creation that was cut short left.
fn expect_room_for_a_store(layout: &Layout) -> Result<(), Stop> {
    let not_a_store = || Refusal::NotAStore { path: layout.root.clone() }.into();
    if layout.root.exists() && !layout.root.is_dir() {
        return Err(not_a_store());
    }
    let present = disk::list(&layout.root)?;
    // The lock is the first thing that a creation makes.
    let is_begun = layout.lock().exists() || layout.root.join(FORMAT_FILE).exists();
    let is_expected = |path: &Path| match path.file_name().and_then(|name| name.to_str()) {
        Some("lost+found") => true,
        Some(README_FILE | FORMAT_FILE | "journal" | "tenants") => is_begun,
        name => is_begun && name.is_some_and(Layout::is_working_name),
    };
    if present.iter().all(|path| is_expected(path)) { Ok(()) } else { Err(not_a_store()) }
}

/// Makes the way to a new folder durable.
pub fn sync_name(folder: &Path) -> Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, ReadOnlyFilesystem, Unsupported};
    let folder = fs::canonicalize(folder).reading(folder)?;
    match folder.ancestors().skip(1).try_for_each(disk::sync_folder) {
        // A folder above that we may not read, or that takes no sync, is not one that we just made.
        Err(Failure::Write { source, .. })
            if matches!(
                source.kind(),
                PermissionDenied | InvalidInput | ReadOnlyFilesystem | Unsupported
            ) =>
        {
            Ok(())
        }
        other => other,
    }
}
