//! What an audit finds, and the steps that those of a store and of a replica share.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::failure::Result;
use crate::model::{Blake3, Id, Tenant};
use crate::runtime::workers;
use crate::store::journal::Survey;
use crate::store::plain::{self, Content, Expected, Inventory, Listing, Shelf, journal};
use crate::store::rota::Rota;
use crate::watch::{Phase, Watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Harm {
    Missing,
    Changed,
    /// The journal lacks entries that it is known to have had.
    Cut,
    /// No entry of the journal accounts for the file.
    Unexpected,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Damage {
    /// Relative to the store.
    pub file: PathBuf,
    pub harm: Harm,
    pub tenant: Option<Tenant>,
    /// The operation whose records the file holds.
    pub operation: Option<Id>,
    /// The blobs in it that no longer read back.
    pub blobs: Vec<Blake3>,
}

#[derive(Debug, Default)]
pub struct Findings {
    pub operations: u64,
    /// What was read.
    pub files: u64,
    pub bytes: u64,
    /// The files that are left for a later share.
    pub postponed: u64,
    /// When the least recently checked of those was last read, or written.
    pub oldest_check: Option<String>,
    pub damage: Vec<Damage>,
    /// What was damaged, and no longer is.
    pub mended: Vec<Damage>,
}

/// How an audit goes about it.
#[derive(Clone, Copy, Default)]
pub struct Method<'a> {
    /// The percentage of the bytes to read; all by default.
    pub share: Option<u8>,
    /// Where to look for sound copies; `None` changes nothing.
    pub sources: Option<&'a [&'a dyn Shelf]>,
}

impl Damage {
    /// A file that the listing lacks is missing, whatever else was thought of it.
    pub fn to_file(name: &str, harm: Harm, listing: &Listing) -> Damage {
        let harm = if listing.contains_key(name) { harm } else { Harm::Missing };
        Damage { file: name.into(), harm, tenant: None, operation: None, blobs: Vec::new() }
    }

    pub fn to(file: &Expected, blobs: Vec<Blake3>, listing: &Listing) -> Damage {
        let (tenant, operation) = match file.content {
            Content::Fixed(_) => (None, None),
            Content::Records { operation, .. } => (Some(file.tenant), Some(operation)),
            Content::Pack(_) | Content::Blob(_) => (Some(file.tenant), None),
        };
        Damage { tenant, operation, blobs, ..Damage::to_file(&file.name, Harm::Changed, listing) }
    }
}

impl Findings {
    /// `lost` is an entry that the journal should hold, and does not.
    pub fn note_journal(&mut self, survey: &Survey, lost: Option<u64>, listing: &Listing) {
        self.operations = survey.links.len() as u64;
        let cut = lost.map(journal::segment_of).filter(|it| !survey.unsound.contains(it));
        let changed = survey.unsound.iter().map(|segment| (*segment, Harm::Changed));
        for (segment, harm) in changed.chain(cut.map(|segment| (segment, Harm::Cut))) {
            self.damage.push(Damage::to_file(&journal::name(segment), harm, listing));
        }
    }

    pub fn inspect(
        &mut self,
        shelf: &dyn Shelf,
        listing: &Listing,
        files: &[&Expected],
        method: Method,
        watch: &Watch,
    ) -> Result<()> {
        watch.begin(Phase::Auditing, files.iter().filter_map(|file| listing.get(&file.name)).sum());
        let verdicts = workers::side_by_side(files, |file| {
            let verdict = file.check(shelf, watch)?;
            Ok((!verdict.is_sound).then_some(verdict.blobs))
        })?;
        let damaged = files.iter().zip(verdicts).filter_map(|(file, blobs)| Some((*file, blobs?)));
        let damaged: Vec<_> = damaged.collect();
        let Some(sources) = method.sources else {
            let damage = damaged.into_iter().map(|(file, blobs)| Damage::to(file, blobs, listing));
            self.damage.extend(damage);
            return Ok(());
        };

        watch.begin(Phase::Copying, damaged.iter().filter_map(|(file, _)| file.size()).sum());
        let left = workers::side_by_side(&damaged, |(file, _)| {
            let is_mended = !file.may_be_erased && plain::mend(file, sources, shelf, watch)?;
            let verdict = (!is_mended).then(|| file.check(shelf, watch)).transpose()?;
            // A pack that is only partly mended was written too.
            if verdict.as_ref().is_none_or(|verdict| verdict.length > 0) {
                shelf.settle(&[&file.name])?;
            }
            Ok(verdict.map(|verdict| verdict.blobs))
        })?;
        for ((file, blobs), left) in damaged.into_iter().zip(left) {
            match left {
                None => self.mended.push(Damage::to(file, blobs, listing)),
                Some(blobs) => self.damage.push(Damage::to(file, blobs, listing)),
            }
        }
        Ok(())
    }

    /// A copy whose journal ends at `head` may still have the files that later entries remove.
    pub fn note_strangers(&mut self, inventory: &Inventory, listing: &Listing, head: u64) {
        let is_known = |name: &str| {
            inventory.files.contains_key(name)
                || inventory.gone.get(name).is_some_and(|entry| *entry > head)
                || journal::number(name).is_some()
        };
        let strangers = listing.keys().filter(|name| !is_known(name));
        self.damage.extend(strangers.map(|name| Damage::to_file(name, Harm::Unexpected, listing)));
    }

    /// Counts what was read, and remembers it for the next share.
    pub fn conclude(
        &mut self,
        rota: Rota,
        read: &[&Expected],
        later: &[&Expected],
        listing: &Listing,
    ) {
        let unread: Vec<u64> =
            later.iter().filter_map(|file| listing.get(&file.name).copied()).collect();
        self.postponed = later.len() as u64;
        self.files = (listing.len() - unread.len()) as u64;
        self.bytes = listing.values().sum::<u64>() - unread.iter().sum::<u64>();
        self.oldest_check = later.iter().map(|file| rota.last_check(file)).min().map(String::from);
        rota.save(read, later, &self.damage);
    }
}
