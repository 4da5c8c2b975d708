//! What an archivist wants to know of a folder before taking it in.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use super::manifest::instant;
use super::parcel::Parcel;
use crate::ingest::Inspection;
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
        let measured =
            || files().zip(&reading.measures).filter_map(|(file, it)| Some((file, it.as_ref()?)));
        let named = |puid: &str| reading.formats.get(puid)?.clone().map(|it| (it.name, it.version));
        Contents {
            units: parcel.tree.units.len() as u64,
            files: files().count() as u64,
            bytes: files().map(|file| drive.stamp(file).size).sum(),
            earliest: times().min().and_then(instant),
            latest: times().max().and_then(instant),
            formats: shares(
                measured().map(|(_, it)| (it.format.puid.as_deref(), it.bytes.size)),
                named,
            ),
            duplicates: duplicates(measured().map(|(file, it)| (file, it.bytes)), |it| {
                drive.path(it)
            }),
            empty: files()
                .filter(|it| drive.stamp(*it).size == 0)
                .map(|it| drive.path(it))
                .collect(),
        }
    }

    /// A package's own times say nothing of its documents.
    pub(super) fn of_sip(inspection: &Inspection) -> Contents {
        let files = || inspection.files.iter();
        let found = files().filter_map(|file| file.format.as_deref());
        let names: HashMap<&str, _> = found.map(|it| (&*it.puid, &it.name)).collect();
        let sizes = files().map(|file| {
            let puid = file.format.as_ref().map(|it| &*it.puid).filter(|puid| *puid != "unknown");
            (puid, file.bytes.size)
        });
        Contents {
            units: inspection.units.len() as u64,
            files: files().len() as u64,
            bytes: files().map(|file| file.bytes.size).sum(),
            earliest: None,
            latest: None,
            formats: shares(sizes, |puid| Some((names[puid].clone()?, None))),
            duplicates: duplicates(files().map(|it| (&it.name, it.bytes)), String::clone),
            empty: files().filter(|it| it.bytes.size == 0).map(|it| it.name.clone()).collect(),
        }
    }
}

/// From each file's PUID and size. `named` gives a format's name and version.
fn shares<'a>(
    files: impl Iterator<Item = (Option<&'a str>, u64)>,
    named: impl Fn(&str) -> Option<(String, Option<String>)>,
) -> Vec<FormatShare> {
    let mut shares = BTreeMap::<Option<&str>, FormatShare>::new();
    for (puid, size) in files {
        let share = shares.entry(puid).or_default();
        share.files += 1;
        share.bytes += size;
    }
    let with_names = |(puid, share): (Option<&str>, FormatShare)| {
        let (name, version) = puid.and_then(&named).unzip();
        FormatShare { puid: puid.map(str::to_owned), name, version: version.flatten(), ..share }
    };
    let mut formats: Vec<_> = shares.into_iter().map(with_names).collect();
    formats.sort_by_key(|share| Reverse(share.files));
    formats
}

fn duplicates<F>(
    files: impl Iterator<Item = (F, StoredBytes)>,
    path: impl Fn(F) -> String,
) -> Vec<Duplicates> {
    let mut alike = HashMap::<(Blake3, u64), Vec<F>>::new();
    files.for_each(|(file, it)| alike.entry((it.blake3, it.size)).or_default().push(file));
    alike.retain(|(_, size), files| *size > 0 && files.len() > 1);
    let listed = |((_, bytes), files): (_, Vec<F>)| Duplicates {
        bytes,
        paths: files.into_iter().map(&path).collect(),
    };
    let mut duplicates: Vec<_> = alike.into_iter().map(listed).collect();
    duplicates.sort_by_cached_key(|it| (Reverse(it.wasted()), it.paths[0].clone()));
    duplicates
}
