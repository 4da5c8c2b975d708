//! Writes the ZIP of a parcel that passed its checks. Its files are read a second time, since the
//! manifest comes first, and must be those that it declares.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use zip::ZipWriter;

use super::drive::Entry;
use super::parcel::Parcel;
use super::{Fault, Order, manifest};
use crate::export::{Tail, entry_options, target};
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::package::Flaw;
use crate::model::operation::LoggedProblem;
use crate::refusal::{Refusal, Stop};
use crate::runtime::watch::{Phase, Watch};
use crate::wording;

const BUFFER_BYTES: usize = 256 << 10;
const MANIFEST: &str = "manifest.xml";

/// The ZIP replaces nothing in what it is made from, where even a SIP may be a record.
pub fn expect_a_place(path: &Path, order: &Order) -> Result<(), Refusal> {
    target::expect_no_pipe(path)?;
    let Ok(real) = fs::canonicalize(path) else { return Ok(()) };
    let mut sources = order.metadata.iter().chain([&order.source]).flat_map(fs::canonicalize);
    match sources.any(|source| real.starts_with(source)) {
        true => Err(Refusal::TargetInSource { path: path.to_owned() }),
        false => Ok(()),
    }
}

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
    let (mut zip, options) = (ZipWriter::new(Tail::of(file)), entry_options());
    zip.start_file(MANIFEST, options).map_err(io::Error::from).writing(path)?;
    manifest::write(parcel, BufWriter::with_capacity(BUFFER_BYTES, &mut zip)).writing(path)?;

    for ((index, object), measure) in
        parcel.binaries().zip(parcel.reading().measures.iter().flatten())
    {
        let options = options.large_file(measure.bytes.size >= u64::from(u32::MAX));
        zip.start_file(parcel.uri(index), options).map_err(io::Error::from).writing(path)?;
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
    zip.finish().map_err(io::Error::from).and_then(|mut out| out.flush()).writing(path)?;
    Ok(None)
}
