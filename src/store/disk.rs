//! Every write to a plain file, and every sync, goes through here.
//!
//! The store assumes three things of a disk: synced bytes stay, a synced folder keeps its names,
//! and a rename happens whole or not at all.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::failure::{AtPath, Result};

/// A file that is only ever written at its end.
#[derive(Debug)]
pub struct Appender {
    file: File,
    path: PathBuf,
}

impl Appender {
    /// Fails if the file exists.
    pub fn create(path: &Path) -> Result<Appender> {
        Self::open_with(path, private_file().create_new(true).append(true))
    }

    /// Creates the file if it is missing.
    pub fn open(path: &Path) -> Result<Appender> {
        Self::open_with(path, private_file().create(true).append(true))
    }

    fn open_with(path: &Path, options: &OpenOptions) -> Result<Appender> {
        Ok(Appender { file: options.open(path).writing(path)?, path: path.to_owned() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn append(&self, bytes: &[u8]) -> Result<()> {
        (&self.file).write_all(bytes).writing(&self.path)
    }

    /// Makes the bytes durable, but not the name. Another thread may append meanwhile.
    pub fn sync(&self) -> Result<()> {
        self.file.sync_data().writing(&self.path)
    }

    /// Asks the system to drop its copy of the synced bytes, so that the next read is the disk's.
    pub fn forget(&self) {
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(&self.file, 0, None, rustix::fs::Advice::DontNeed);
    }
}

pub fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Writes a new file and syncs its bytes.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result<()> {
    let file = Appender::create(path)?;
    file.append(bytes)?;
    file.sync()
}

/// Cuts a file, durably.
pub fn truncate(path: &Path, length: u64) -> Result<()> {
    let file = OpenOptions::new().write(true).open(path).writing(path)?;
    file.set_len(length).and_then(|()| file.sync_all()).writing(path)
}

/// Creates a folder and those above it. Their names are not yet durable.
pub fn create_folder(path: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path).writing(path)
}

/// Makes the names in a folder durable. Windows has no such call, and NTFS logs names itself.
pub fn sync_folder(path: &Path) -> Result<()> {
    if cfg!(unix) {
        File::open(path).and_then(|folder| folder.sync_all()).writing(path)
    } else {
        Ok(())
    }
}

/// Replaces `to` if it exists.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    fs::rename(from, to).writing(to)
}

/// Removes a file or a whole folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = fs::symlink_metadata(path).and_then(|found| match found.is_dir() {
        true => fs::remove_dir_all(path),
        false => fs::remove_file(path),
    });
    unless_missing(removed).map(drop).writing(path)
}

/// Turns "no such file" into `None`.
pub fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// The names in a folder, sorted; none if it is missing.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = unless_missing(fs::read_dir(folder)).reading(folder)?.into_iter().flatten();
    let paths: io::Result<Vec<_>> = entries.map(|entry| Ok(entry?.path())).collect();
    let mut paths = paths.reading(folder)?;
    paths.sort();
    Ok(paths)
}
