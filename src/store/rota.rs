//! When each file was last checked, so that an audit can do a share at a time, oldest first.

use std::collections::BTreeMap;

use super::Store;
use super::audit::Damage;
use super::plain::{Expected, Listing};
use crate::runtime::clock;

/// Stands for the time of a file that was found damaged.
const DAMAGED: &str = "";

pub struct Rota<'a> {
    store: &'a Store,
    note: String,
    started: String,
    checks: BTreeMap<String, String>,
}

impl<'a> Rota<'a> {
    /// That of a replica, or of the store itself.
    pub fn of(store: &'a Store, replica: Option<&str>) -> Rota<'a> {
        let note = Rota::note(replica);
        Rota { checks: store.note(&note).unwrap_or_default(), store, note, started: clock::now() }
    }

    pub fn note(replica: Option<&str>) -> String {
        replica.map_or("checks".into(), |name| format!("checks-{name}"))
    }

    /// Writing a file counts as checking it, so that new files cannot keep the old ones waiting.
    pub fn last_check<'f>(&'f self, file: &'f Expected) -> &'f str {
        self.checks.get(&file.name).unwrap_or(&file.time)
    }

    /// The files to read now, and the others. Those that are suspect come on top of the share, so
    /// that damage is reported until it is mended.
    pub fn share<'f>(
        &self,
        files: Vec<&'f Expected>,
        percent: Option<u8>,
        listing: &Listing,
        is_suspect: impl Fn(&Expected) -> bool,
    ) -> (Vec<&'f Expected>, Vec<&'f Expected>) {
        let Some(percent) = percent else { return (files, Vec::new()) };
        let (mut due, mut later): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| {
            let size = listing.get(&file.name).copied();
            is_suspect(file)
                || self.last_check(file) == DAMAGED
                || size.is_none()
                || file.size().is_some_and(|expected| size != Some(expected))
        });
        later.sort_by(|one, other| self.last_check(one).cmp(self.last_check(other)));
        let size = |file: &&Expected| u128::from(listing[&file.name].max(1));
        let mut left = (later.iter().map(size).sum::<u128>() * u128::from(percent)).div_ceil(100);
        let fits = |file: &&&Expected| {
            let has_room = left > 0;
            left = left.saturating_sub(size(file));
            has_room
        };
        let taken = later.iter().take_while(fits).count();
        due.extend(later.drain(..taken));
        (due, later)
    }

    pub fn save(self, read: &[&Expected], later: &[&Expected], damage: &[Damage]) {
        let read = read.iter().map(|file| (file.name.as_str(), self.started.as_str()));
        let later = later.iter().map(|file| (file.name.as_str(), self.last_check(file)));
        let damaged = damage.iter().filter_map(|damage| Some((damage.file.to_str()?, DAMAGED)));
        let mut checks = BTreeMap::new();
        checks.extend(read.chain(later).chain(damaged));
        self.store.keep_note(&self.note, &checks);
    }
}
