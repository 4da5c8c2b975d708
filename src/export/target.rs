//! Writes where the user asked, so that a failure leaves nothing under that name.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use tempfile::Builder;

use crate::failure::{AtPath, Result};
use crate::refusal::{Refusal, Stop};

const PARTIAL: &str = ".archive-partial-";

/// Replaces the file at `path`, once `fill` has succeeded. It may not lie in the `store`.
pub fn file<T>(
    store: &Path,
    path: &Path,
    fill: impl FnOnce(&mut File) -> Result<T>,
) -> Result<T, Stop> {
    let found = fs::metadata(path).ok();
    // A device or a pipe must be written to, not replaced.
    if found.as_ref().is_some_and(|found| !found.is_file() && !found.is_dir()) {
        return Ok(fill(&mut File::options().write(true).open(path).writing(path)?)?);
    }
    let (folder, real) = expect_file(store, path)?;
    let create = |name: &Path| File::create_new(name);
    let mut partial = Builder::new().prefix(PARTIAL).make_in(folder, create).writing(path)?;
    let filled = fill(partial.as_file_mut())?;
    partial.as_file().sync_data().writing(path)?;
    partial.persist(real).map_err(|error| error.error).writing(path)?;
    Ok(filled)
}

/// Whether a file can go at `path`. Returns its folder and its real path.
pub fn expect_file(store: &Path, path: &Path) -> Result<(PathBuf, PathBuf), Stop> {
    if path.is_dir() {
        return Err(Refusal::TargetExists { path: path.to_owned() }.into());
    }
    let text = path.to_string_lossy();
    if text == "-" || text.ends_with(std::path::is_separator) {
        return Err(Refusal::TargetNotAFile { path: path.to_owned() }.into());
    }
    locate(store, path)
}

/// Makes a new folder at `path`, or fills an empty one, once `fill` has succeeded.
pub fn folder(
    store: &Path,
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<()>,
) -> Result<(), Stop> {
    let is_empty = fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none());
    if path.exists() && !is_empty {
        return Err(Refusal::TargetExists { path: path.to_owned() }.into());
    }
    let (above, real) = locate(store, path)?;
    // An empty folder may be a mount point, so it is filled from within.
    let partial = Builder::new().prefix(PARTIAL).tempdir_in(if is_empty { &real } else { &above });
    let partial = partial.writing(path)?;
    fill(partial.path())?;
    if is_empty {
        for entry in fs::read_dir(partial.path()).reading(path)? {
            let entry = entry.reading(path)?;
            fs::rename(entry.path(), real.join(entry.file_name())).writing(path)?;
        }
    } else {
        fs::rename(partial.path(), real).writing(path)?;
    }
    Ok(())
}

fn locate(store: &Path, path: &Path) -> Result<(PathBuf, PathBuf), Stop> {
    let no_folder = || Refusal::NoTargetFolder { path: path.to_owned() };
    let real = fs::canonicalize(path).or_else(|_| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = fs::canonicalize(folder.unwrap_or(Path::new("."))).ok();
        let real = folder.filter(|folder| folder.is_dir()).zip(path.file_name());
        real.map(|(folder, name)| folder.join(name)).ok_or_else(no_folder)
    })?;
    if fs::canonicalize(store).is_ok_and(|store| real.starts_with(store)) {
        return Err(Refusal::TargetInStore { path: path.to_owned() }.into());
    }
    Ok((real.parent().ok_or_else(no_folder)?.to_owned(), real))
}
