//! Checks a whole listing in Vitam's order: the container, the manifest's name, the other names,
//! and then that nothing lies beside the manifest and `Content`.

use std::collections::HashSet;

use super::fault::note;
use super::listing::Listing;
use super::names::{self, Index};
use super::source::Entry;
use super::{Fault, Intake};

/// A package whose manifest can be read.
pub struct Layout {
    pub manifest: Entry,
    /// Where the manifest stood in the listing.
    pub manifest_position: usize,
    pub objects: Vec<Entry>,
    pub index: Index,
    /// Files in the wrong place. They refuse the package, but the reply still quotes its manifest.
    pub strays: Vec<Fault>,
}

impl Layout {
    pub fn of(listing: Listing, intake: &Intake) -> Result<Layout, Vec<Fault>> {
        let Listing { entries: mut objects, container_faults, mut name_faults, .. } = listing;
        if !container_faults.is_empty() {
            return Err(container_faults);
        }
        let stripped = usize::from(!intake.strict && strip_top_folder(&mut objects));
        let candidates = objects.iter().enumerate().filter(|(_, e)| names::is_manifest(&e.name));
        let Some((manifest_position, _)) = candidates.min_by_key(|(_, entry)| entry.name.len())
        else {
            return Err(vec![Fault::NoManifest { strict: intake.strict }]);
        };
        let manifest = objects.remove(manifest_position);
        check_manifest_size(&manifest, intake).map_err(|fault| vec![fault])?;

        let mut index = Index::new(intake.strict, objects.len());
        for (file, entry) in objects.iter().enumerate() {
            if !index.add(file, entry, stripped) || entry.name == manifest.name {
                note(&mut name_faults, Fault::DuplicateName { file: entry.name.clone() });
            }
        }
        if !name_faults.is_empty() {
            return Err(name_faults);
        }
        Ok(Layout { strays: strays(&objects), manifest, manifest_position, objects, index })
    }
}

pub fn check_manifest_size(manifest: &Entry, intake: &Intake) -> Result<(), Fault> {
    let (size, limit) = (manifest.size, intake.limits.manifest_bytes);
    if size <= limit {
        return Ok(());
    }
    Err(Fault::ManifestTooLarge { file: manifest.name.clone(), size, limit })
}

/// Whether a file, met before the rest is known, is the manifest of a sound package.
pub fn is_surely_manifest(name: &str, strict: bool) -> bool {
    match name.split_once('/') {
        None => names::is_manifest(name),
        Some((_, rest)) => !strict && !names::is_in_content(name) && names::is_manifest(rest),
    }
}

/// People zip the folder rather than what it holds.
fn strip_top_folder(entries: &mut [Entry]) -> bool {
    let top = entries.first().and_then(|first| first.name.get(..=first.name.find('/')?));
    let shared = top.filter(|top| entries.iter().all(|entry| entry.name.starts_with(top)));
    let Some(length) = shared.map(str::len) else { return false };
    entries.iter_mut().for_each(|entry| entry.name.replace_range(..length, ""));
    true
}

fn strays(objects: &[Entry]) -> Vec<Fault> {
    let (mut faults, mut folders) = (Vec::new(), HashSet::new());
    for name in objects.iter().map(|entry| &entry.name).filter(|name| !names::is_in_content(name)) {
        let file = name.clone();
        match name.split_once('/') {
            None => note(&mut faults, Fault::SecondRootFile { file }),
            Some((folder, _)) if folders.insert(folder) => {
                note(&mut faults, Fault::StrayFolder { folder: folder.to_owned(), file });
            }
            Some(_) => {}
        }
    }
    faults.sort_by_key(|fault| matches!(fault, Fault::StrayFolder { .. }));
    faults
}
