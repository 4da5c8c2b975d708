//! Which cuts and failures are tried, and which of the disks that they leave are looked at.
//!
//! Every call gets its cuts and its failure. `ARCHIVE_POWER_CUTS=N` asks for a wide sweep: `N` more
//! random cuts at each moment, every kind of failure at every call, and a look at every disk.

use std::path::Path;

use crate::model::Id;
use crate::store::disk::simulated::{Cut, Fault, Image, Step};

#[derive(Clone, Copy)]
pub struct Choice {
    width: u64,
}

impl Choice {
    pub const USUAL: Choice = Choice { width: 0 };

    pub fn from_environment() -> Choice {
        let width = std::env::var("ARCHIVE_POWER_CUTS").map_or(0, |it| it.parse().unwrap());
        Choice { width }
    }

    pub fn is_wide(self) -> bool {
        self.width > 0
    }

    pub fn cuts_after_call(self, number: usize) -> impl Iterator<Item = Cut> {
        let one_lags = ["tenants", "journal", "tmp", "lock"].map(Cut::AllBut);
        let fixed = [Cut::Synced, Cut::Everything, Cut::Names, Cut::Ends, Cut::Random(0)];
        fixed.into_iter().chain(one_lags).chain(self.random_cuts(number))
    }

    pub fn random_cuts(self, number: usize) -> impl Iterator<Item = Cut> {
        (1..=self.width).map(move |seed| Cut::Random(seed << 32 | number as u64))
    }

    pub fn faults(self, number: usize, step: &Step) -> impl Iterator<Item = Fault> {
        let lasts = self.is_wide() || is_on_the_archive(step);
        let lasting = [Some(Fault::From(number)), step.is_sync.then_some(Fault::SyncsFrom(number))];
        [Fault::Once(number)]
            .into_iter()
            .chain(lasting.into_iter().flatten().filter(move |_| lasts))
    }

    /// Whether a failure here is followed by a power cut.
    pub fn cuts_after_failure(self, step: &Step) -> bool {
        self.is_wide() || is_on_the_archive(step) || (step.is_sync && step.path.ends_with(CATALOG))
    }

    /// Disks with one key get one look.
    pub fn key(self, image: &Image) -> blake3::Hash {
        let lists = image.0.iter().filter(|(path, _)| path.ends_with("index/segments"));
        let lists = lists.filter_map(|(_, bytes)| bytes.as_deref()).map(String::from_utf8_lossy);
        let segments = String::from_iter(lists);
        image.hash(|path| self.is_wide() || !is_litter(path, &segments))
    }

    /// Of the disks with one such key, only one has the operation run again.
    pub fn key_for_retry(self, image: &Image) -> blake3::Hash {
        image
            .hash(|path| self.is_wide() || !(parts(path).contains(&"cache") || is_litter(path, "")))
    }

    /// Whether a commit that failed here runs again. Keys and replicas lie outside what it undoes.
    pub fn retries_after_failure(self, step: &Step) -> bool {
        self.is_wide() || !step.path.starts_with("store") || step.path.starts_with("store/secrets")
    }
}

const CATALOG: &str = "catalog.redb";

fn parts(path: &Path) -> Vec<&str> {
    path.to_str().unwrap().split('/').collect()
}

/// Whether a call is about plain files, keys or the list of a commit's files, or swaps the cache.
fn is_on_the_archive(step: &Step) -> bool {
    match parts(&step.path)[..] {
        [_, "cache", _, "erasing"] | [_, "tmp", "publishing.json"] => true,
        [_, "cache", _, _, ..] => false,
        [_, "tmp", _, ..] => step.verb == "rename",
        _ => true,
    }
}

/// What nothing reads again: locks, notes, workspaces, half a new cache, and unlisted segments.
fn is_litter(path: &Path, segments: &str) -> bool {
    match parts(path)[..] {
        [.., "unsettled"] => false,
        [_, "tmp", name, ..] => {
            name.starts_with("lock") || name == "upkeep" || Id::is_well_formed(name)
        }
        [_, "cache", "next", _, ..] => true,
        [_, "cache", _, "index", name] => {
            !name.starts_with("segments") && !segments.contains(&name[..8])
        }
        _ => false,
    }
}
