//! The ZIP of a DIP or a SIP. Entries are stored, not deflated: archives are mostly compressed.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::describe::Entry;
use super::selection::Selection;
use super::{Form, Remark, Tail, copy_blob, hand_over, message};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::SedaVersion;
use crate::runtime::workers;

const BUFFER_BYTES: usize = 64 << 10;
const LARGEST_READ_AHEAD: u64 = 16 << 10;

/// `path` names the file in a failure.
pub fn write(
    view: &View,
    selection: &Selection,
    form: Form,
    seda: SedaVersion,
    file: &mut File,
    path: &Path,
) -> Result<BTreeSet<Remark>> {
    let mut zip = ZipWriter::new(Tail::of(file));
    let options = entry_options();

    // The manifest's size is not known ahead, and a million units can pass 4 GiB.
    let may_be_large = selection.units.len() > 100_000;
    zip.start_file("manifest.xml", options.large_file(may_be_large))
        .map_err(io::Error::from)
        .writing(path)?;
    let manifest = BufWriter::with_capacity(BUFFER_BYTES, &mut zip);
    let (entries, remarks) =
        message::write(view, selection, (form, seda), HashMap::new(), manifest, path)?;

    let read_if_small = |entry: &Entry| {
        (entry.size <= LARGEST_READ_AHEAD).then(|| view.blob(entry.blob)?.bytes()).transpose()
    };
    workers::ahead(&entries, read_if_small, |entry, bytes| {
        let options = options.large_file(entry.size >= u64::from(u32::MAX));
        zip.start_file(&entry.name, options).map_err(io::Error::from).writing(path)?;
        match bytes {
            Some(bytes) => hand_over(view, &bytes, &mut zip, path),
            None => copy_blob(view, entry.blob, &mut zip, path),
        }
    })?;
    zip.finish().map_err(io::Error::from).and_then(|mut out| out.flush()).writing(path)?;
    Ok(remarks)
}

pub fn entry_options() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(today())
}

fn today() -> DateTime {
    let now = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now());
    let [month, day, hour, minute, second] =
        [now.month(), now.day(), now.hour(), now.minute(), now.second()].map(i8::unsigned_abs);
    DateTime::from_date_and_time(now.year().unsigned_abs(), month, day, hour, minute, second)
        .unwrap_or_default()
}
