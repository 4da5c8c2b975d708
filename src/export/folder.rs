//! A tree that people can browse: folders named by titles, and files by their original names.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use jiff::Timestamp;

use super::layout::{self, PlacedFile, Step};
use super::names::Spelling;
use super::selection::Selection;
use super::{Remark, copy_blob};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::Object;

/// `written` is told of each file.
pub fn write(
    view: &View,
    selection: &Selection,
    spelling: Spelling,
    top: &Path,
    mut written: impl FnMut(PlacedFile) -> Result<()>,
) -> Result<BTreeSet<Remark>> {
    layout::walk(view, selection, spelling, |step| {
        let Step::Enter(placed) = step else { return Ok(()) };
        if let Some(folder) = placed.folder.map(|folder| top.join(folder)) {
            fs::create_dir(&folder).writing(&folder)?;
        }
        for placed in placed.files {
            let path = top.join(&placed.path);
            let mut file = File::create_new(&path).writing(&path)?;
            copy_blob(view, placed.bytes.blake3, &mut file, &path)?;
            if let Some(time) = last_modified(&placed.object) {
                // A date that the file system cannot hold is no reason to withhold the file.
                let _ = file.set_modified(time);
            }
            written(placed)?;
        }
        Ok(())
    })
}

/// A time with no zone is taken as UTC.
fn last_modified(object: &Object) -> Option<SystemTime> {
    let text = object.xml.text_at(&["FileInfo", "LastModified"])?;
    let time: Timestamp = text.parse().or_else(|_| format!("{text}Z").parse()).ok()?;
    let since = time.as_duration();
    match since.is_negative() {
        true => UNIX_EPOCH.checked_sub(since.unsigned_abs()),
        false => UNIX_EPOCH.checked_add(since.unsigned_abs()),
    }
}
