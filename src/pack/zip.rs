//! Writes the ZIP of a parcel that passed its checks. Its files are read a second time, since the
//! manifest comes first, and must be those that it declares.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::drive::Entry;
use super::parcel::Parcel;
use super::{Fault, manifest};
use crate::export::target;
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::package::Flaw;
use crate::model::operation::LoggedProblem;
use crate::refusal::Stop;
use crate::watch::{Phase, Watch};
use crate::wording;
use crate::zipping::Zip;

/// Gives the problem of a file that is no longer as it was measured. There is then no ZIP.
pub fn write(
    parcel: &Parcel,
    store: &Path,
    path: &Path,
    watch: &Watch,
) -> Result<Option<LoggedProblem>, Stop> {
    let mut flawed = None;
    let written = target::file(store, path, |file| {
        flawed = fill(parcel, file, path, watch)?;
        flawed.as_ref().map_or(Ok(()), |_| Err(Failure::damaged(path)))
    });
    let Some((entry, flaw)) = flawed else { return written.map(|()| None) };
    let fault = Fault::Unreadable(flaw);
    Ok(Some(wording::logged(fault.code(), parcel.drive.place(entry), &fault)))
}

fn fill(
    parcel: &Parcel,
    file: &mut File,
    path: &Path,
    watch: &Watch,
) -> Result<Option<(Entry, Flaw)>> {
    let sizes = parcel.binaries().map(|(_, object)| parcel.drive.stamp(object.entry).size);
    watch.begin(Phase::Exporting, sizes.sum());
    let mut zip = Zip::new(file);
    let out = zip.manifest(parcel.tree.units.len()).writing(path)?;
    manifest::write(parcel, out).writing(path)?;
    for ((index, object), measure) in
        parcel.binaries().zip(parcel.reading().measures.iter().flatten())
    {
        zip.start(&parcel.uri(index), measure.bytes.size).writing(path)?;
        let mut hasher = blake3::Hasher::new();
        let read = parcel.drive.on_disk(object.entry).read(|piece| {
            watch.check()?;
            watch.advance(piece.len() as u64);
            hasher.update(piece);
            zip.write_all(piece).writing(path)
        })?;
        let has_changed = hasher.finalize() != measure.bytes.blake3.0;
        if let Some(flaw) = read.err().or(has_changed.then_some(Flaw::Changed)) {
            return Ok(Some((object.entry, flaw)));
        }
    }
    zip.finish().writing(path)?;
    Ok(None)
}
