//! Hands back the bytes of one object.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{copy_blob, names, target};
use crate::access::View;
use crate::failure::AtPath;
use crate::model::usage::UsageChoice;
use crate::model::{Object, StoredBytes};
use crate::refusal::Stop;
use crate::watch::Phase;

pub struct Saved {
    pub object: Object,
    pub bytes: StoredBytes,
    pub path: PathBuf,
}

/// Writes the object that `name` and `usage` stand for at `path`. If that is a folder, the object
/// goes in it under its own name, with a number if another file has that name.
pub fn save(
    view: &View,
    name: &str,
    usage: Option<UsageChoice>,
    path: &Path,
) -> Result<Saved, Stop> {
    let (store, is_a_folder) = (view.store.root(), path.is_dir());
    // Before the access is logged.
    if is_a_folder {
        target::expect_outside(store, path)
    } else {
        target::expect_file(store, path)
    }?;
    let (object, bytes) = view.take_object(name, usage)?;
    view.store.watch.begin(Phase::Exporting, bytes.size);
    let fill = |file: &mut File| copy_blob(view, bytes.blake3, file, path);
    let path = match is_a_folder {
        true => {
            target::new_file(path, names::for_a_file(object.file_name().unwrap_or_default()), fill)?
        }
        false => target::file(store, path, fill).map(|()| path.to_owned())?,
    };
    Ok(Saved { object, bytes, path })
}

/// The same into `out`, which `out_name` names in a failure.
pub fn send(
    view: &View,
    name: &str,
    usage: Option<UsageChoice>,
    out: &mut dyn Write,
    out_name: &Path,
) -> Result<(), Stop> {
    let (_, bytes) = view.take_object(name, usage)?;
    view.store.watch.begin(Phase::Exporting, bytes.size);
    copy_blob(view, bytes.blake3, out, out_name)?;
    Ok(out.flush().writing(out_name)?)
}
