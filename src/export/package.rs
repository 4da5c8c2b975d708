//! The package of a DIP or a SIP: its manifest, then the files that it declares.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::path::Path;

use super::describe::Entry;
use super::selection::Selection;
use super::{Form, Remark, copy_blob, hand_over, message};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::SedaVersion;
use crate::runtime::workers;
use crate::zipping::Zip;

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
    let mut zip = Zip::new(file);
    let manifest = zip.manifest(selection.units.len()).writing(path)?;
    let (entries, remarks) =
        message::write(view, selection, (form, seda), HashMap::new(), manifest, path)?;

    let read_if_small = |entry: &Entry| {
        (entry.size <= LARGEST_READ_AHEAD).then(|| view.blob(entry.blob)?.bytes()).transpose()
    };
    workers::ahead(&entries, read_if_small, |entry, bytes| {
        zip.start(&entry.name, entry.size).writing(path)?;
        match bytes {
            Some(bytes) => hand_over(view, &bytes, &mut zip, path),
            None => copy_blob(view, entry.blob, &mut zip, path),
        }
    })?;
    zip.finish().writing(path)?;
    Ok(remarks)
}
