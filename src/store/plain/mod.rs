//! The plain files as a whole, wherever a copy of them lies.
//!
//! An [`Inventory`] says, from the journal, which files should exist. [`Expected::check`] says
//! whether one copy of a file is sound. Audits, syncs, repairs and restores ask these two, and know
//! nothing else of what a file holds.

mod check;
mod copy;
mod folder;
mod inventory;
pub mod journal;
mod parts;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub use copy::{copy, mend};
pub use folder::Folder;
pub use inventory::{Content, Expected, Inventory};

use super::layout::Layout;
use crate::failure::Result;

/// The size of each plain file, by its name: its path in the store, with slashes.
pub type Listing = BTreeMap<String, u64>;

pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Whole,
    Missing,
    /// The disk refused some of it. Zeros stood for what was passed over.
    Flawed,
}

/// A place that holds plain files: the store's folder, or a replica. An `Err` means that the place
/// itself failed, and says nothing of a file.
pub trait Shelf: Send + Sync {
    /// For messages.
    fn place(&self, name: &str) -> PathBuf;

    fn list(&self) -> Result<Listing>;

    /// A range may reach past the file's end.
    fn read(&self, name: &str, range: Option<Range<u64>>, each: Sink) -> Result<Reading>;

    /// Whether reading a file in several ranges at once is worth it.
    fn is_near(&self) -> bool {
        false
    }

    /// Comes before any write. Until then the place is left untouched.
    fn prepare(&mut self) -> Result<()>;

    /// Comes after [`Shelf::prepare`], for a place that only a sync may write to.
    fn mark_as_a_replica(&self) -> Result<()> {
        Ok(())
    }

    fn draft(&self, name: &str, size: Option<u64>) -> Result<Box<dyn Draft + '_>>;

    fn remove(&self, name: &str) -> Result<()>;

    /// Makes it durable that these files are there, or gone.
    fn settle(&self, names: &[&str]) -> Result<()>;
}

/// A file that nobody sees yet. Dropping it leaves the shelf as it was.
pub trait Draft {
    fn append(&mut self, bytes: &[u8]) -> Result<()>;

    /// Takes the place of any file of its name, whole or not at all.
    fn finish(self: Box<Self>) -> Result<()>;
}

/// Whether a name is outside the archive proper.
pub fn is_working(name: &str) -> bool {
    name.split('/').next().is_some_and(Layout::is_working_name)
}

pub fn is_records(name: &str) -> bool {
    matches!(name.split('/').collect::<Vec<_>>()[..], ["tenants", _, "records", _])
        && name.ends_with(".jsonl")
}

/// What [`Inventory::read`] will read.
pub fn bytes_of_records(listing: &Listing) -> u64 {
    listing.iter().filter(|(name, _)| is_records(name)).map(|(_, size)| size).sum()
}

/// The name of the file that `path` picks in a store.
pub(super) fn named(path: impl FnOnce(&Layout) -> PathBuf) -> String {
    name_of(&path(&Layout { root: PathBuf::new() }))
}

fn name_of(relative: &Path) -> String {
    relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
