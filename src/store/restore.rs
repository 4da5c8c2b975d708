//! Makes a store from a copy of its plain files.
//!
//! The journal's first file comes last, so until all is there the folder is no store, and a restore
//! that was cut short can go on where it stopped.

use std::fs;
use std::path::Path;

use super::audit::{Damage, Findings};
use super::journal::{Journal, Survey, segments};
use super::layout::{FORMAT_FILE, Layout};
use super::lock::Lock;
use super::plain::{self, Inventory, Listing, Shelf, journal};
use super::{Store, create, disk};
use crate::failure::{Failure, Result};
use crate::model::Outcome;
use crate::refusal::{Refusal, Stop};
use crate::runtime::workers;
use crate::watch::{Phase, Watch};

pub struct Restored {
    pub store: Store,
    /// Its damage is the copy's, and is what the store lacks.
    pub findings: Findings,
    /// The copy's files that its journal does not name, as a sync that was cut short leaves.
    pub left_out: Vec<Damage>,
}

impl Restored {
    pub fn outcome(&self) -> Outcome {
        match (self.findings.damage.is_empty(), self.left_out.is_empty()) {
            (false, _) => Outcome::Ko,
            (true, false) => Outcome::Warning,
            (true, true) => Outcome::Ok,
        }
    }
}

impl Store {
    /// `survey` is the journal of `from`.
    pub fn restore(
        root: &Path,
        from: &dyn Shelf,
        listing: &Listing,
        survey: &Survey,
        watch: Watch,
    ) -> Result<Restored, Stop> {
        expect_known_format(from)?;
        let store = Store::at(root, watch);
        let Store { layout, watch, .. } = &store;
        let origin = survey.links.first().map(|link| link.hash.to_string()).unwrap_or_default();
        let mark = layout.tmp().join(format!("restoring-{origin}"));
        expect_room(layout, &mark)?;
        create::expect_own(layout)?;
        disk::create_folder(&layout.tmp())?;
        create::sync_name(&layout.tmp())?;
        let lock = Lock::take(&layout.lock(), watch)?;
        expect_room(layout, &mark)?;
        disk::Appender::open(&mark)?;
        disk::sync_folder(&layout.tmp())?;

        let mut own = store.shelf();
        own.prepare()?;
        let mut findings = Findings::default();
        findings.note_journal(survey, None, listing);
        watch.begin(Phase::Auditing, plain::bytes_of_records(listing));
        let inventory = Inventory::read(&survey.links, &[&own, from], watch)?;
        let files = inventory.in_order();
        watch.begin(Phase::Copying, files.iter().filter_map(|it| listing.get(&it.name)).sum());
        let lost = workers::side_by_side(&files, |file| {
            let is_there = file.check(&own, watch)?.is_sound;
            match is_there || plain::mend(file, &[from], &own, watch)? {
                true => Ok(None),
                false => Ok(Some(Damage::to(file, file.check(&own, watch)?.blobs, listing))),
            }
        })?;
        findings.damage.extend(lost.into_iter().flatten());
        let present = own.list()?;
        own.settle(&present.keys().map(String::as_str).collect::<Vec<_>>())?;

        let mut others = Findings::default();
        others.note_strangers(&inventory, listing, findings.operations);
        // Damaged records may have named any of those, and this may be their last copy.
        if !findings.damage.is_empty() {
            let names =
                findings.damage.iter().chain(&others.damage).filter_map(|it| it.file.to_str());
            set_aside(names.filter(|name| listing.contains_key(*name)), from, &own, watch)?;
        }

        let mut links = survey.links.clone();
        links.sort_by_key(|link| link.entry.number);
        links.dedup_by_key(|link| link.hash);
        for (segment, bytes) in segments(&links).rev() {
            journal::write(&own, segment, &bytes)?;
        }
        disk::remove(&mark)?;
        drop(lock);
        let present = own.list()?;
        (findings.files, findings.bytes) = (present.len() as u64, present.values().sum());
        if survey.unsound.is_empty() && !inventory.is_blind {
            store.rebuild()?;
        }
        Ok(Restored { store, findings, left_out: others.damage })
    }
}

/// Copies files as they are, but outside the archive, so that no damage spreads.
fn set_aside<'a>(
    names: impl Iterator<Item = &'a str>,
    from: &dyn Shelf,
    to: &dyn Shelf,
    watch: &Watch,
) -> Result<()> {
    for name in names {
        let aside = format!("lost+found/{name}");
        let mut draft = to.draft(&aside, None)?;
        from.read(name, None, &mut |piece| watch.check().and_then(|()| draft.append(piece)))?;
        draft.finish()?;
        to.settle(&[&aside])?;
    }
    Ok(())
}

fn expect_known_format(from: &dyn Shelf) -> Result<()> {
    let mut text = Vec::new();
    from.read(FORMAT_FILE, Some(0..4096), &mut |piece| {
        text.extend_from_slice(piece);
        Ok(())
    })?;
    match create::format_of(&text) {
        Some(found) if found > create::FORMAT_VERSION => Err(Failure::NewerFormat { found }),
        _ => Ok(()),
    }
}

/// The folder must be missing, empty, or what a restore of the same store left.
fn expect_room(layout: &Layout, mark: &Path) -> Result<(), Stop> {
    let path = layout.root.clone();
    if path.exists() && !path.is_dir() {
        return Err(Refusal::NotAStore { path }.into());
    }
    if Journal(layout).has_begun()? {
        return Err(Refusal::StoreExists { path }.into());
    }
    // The keys may have been put back first.
    let is_harmless =
        |entry: &std::path::PathBuf| match entry.file_name().and_then(|it| it.to_str()) {
            Some("lost+found" | "secrets" | "lock") => true,
            Some("tmp") => fs::read_dir(entry).is_ok_and(|mut inside| inside.next().is_none()),
            _ => false,
        };
    match mark.exists() || disk::list(&path)?.iter().all(is_harmless) {
        true => Ok(()),
        false => Err(Refusal::NotAStore { path }.into()),
    }
}
