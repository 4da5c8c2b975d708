//! What an archivist wants to know of a folder before taking it in.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use super::drive::Entry;
use super::manifest::instant;
use super::parcel::Parcel;
use crate::model::{Blake3, StoredBytes};

/// Of what would be taken, even if it is refused.
#[derive(Serialize)]
pub struct Contents {
    pub units: u64,
    pub files: u64,
    pub bytes: u64,
    /// Of the files' modification times.
    pub earliest: Option<String>,
    pub latest: Option<String>,
    /// The commonest first.
    pub formats: Vec<FormatShare>,
    /// Those that waste the most first. Empty files are not among them.
    pub duplicates: Vec<Duplicates>,
    pub empty: Vec<String>,
}

#[derive(Default, Serialize)]
pub struct FormatShare {
    /// `None` for the files whose format is unknown.
    pub puid: Option<String>,
    pub name: Option<String>,
    pub version: Option<String>,
    pub files: u64,
    pub bytes: u64,
}

/// Files with the same bytes.
#[derive(Serialize)]
pub struct Duplicates {
    /// Of each.
    pub bytes: u64,
    pub paths: Vec<String>,
}

impl Duplicates {
    pub fn wasted(&self) -> u64 {
        self.bytes * (self.paths.len() as u64 - 1)
    }
}

impl Contents {
    pub(super) fn of(parcel: &Parcel) -> Contents {
        let (drive, reading) = (&parcel.drive, parcel.reading());
        let files = || parcel.binaries().map(|(_, object)| object.entry);
        let times = || files().filter_map(|file| drive.stamp(file).modified);

        let mut shares = BTreeMap::<Option<&str>, FormatShare>::new();
        let mut alike = HashMap::<(Blake3, u64), Vec<Entry>>::new();
        for (file, measure) in files().zip(&reading.measures) {
            let Some(measure) = measure else { continue };
            let StoredBytes { size, blake3, .. } = measure.bytes;
            let share = shares.entry(measure.format.puid.as_deref()).or_default();
            share.files += 1;
            share.bytes += size;
            alike.entry((blake3, size)).or_default().push(file);
        }
        let named = |(puid, share): (Option<&str>, FormatShare)| {
            let format = puid.and_then(|puid| reading.formats.get(puid)?.clone());
            let (name, version) = format.map(|it| (it.name, it.version)).unzip();
            FormatShare { puid: puid.map(str::to_owned), name, version: version.flatten(), ..share }
        };
        let mut formats: Vec<_> = shares.into_iter().map(named).collect();
        formats.sort_by_key(|share| Reverse(share.files));

        alike.retain(|(_, size), files| *size > 0 && files.len() > 1);
        let listed = |((_, bytes), files): (_, Vec<Entry>)| Duplicates {
            bytes,
            paths: files.into_iter().map(|file| drive.path(file)).collect(),
        };
        let mut duplicates: Vec<_> = alike.into_iter().map(listed).collect();
        duplicates.sort_by_cached_key(|it| (Reverse(it.wasted()), it.paths[0].clone()));

        Contents {
            units: parcel.tree.units.len() as u64,
            files: files().count() as u64,
            bytes: files().map(|file| drive.stamp(file).size).sum(),
            earliest: times().min().and_then(instant),
            latest: times().max().and_then(instant),
            formats,
            duplicates,
            empty: files()
                .filter(|it| drive.stamp(*it).size == 0)
                .map(|it| drive.path(it))
                .collect(),
        }
    }
}
