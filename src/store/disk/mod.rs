//! Every write to a store or to a replica's folder, and every sync, goes through here.
//!
//! The store assumes three things of a disk: synced bytes stay, a synced folder keeps its names,
//! and a rename happens whole or not at all.

mod appender;
mod call;
mod paged;
#[cfg(all(test, unix))]
pub mod simulated;

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub use appender::Appender;
use call::Call;
pub use paged::PagedFile;
pub(super) use paged::locks_of_the_file;

use crate::failure::{AtPath, Result};

pub fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Opens a file that only serves to be locked, and creates it if it is missing.
pub fn lock_file(path: &Path) -> io::Result<File> {
    let open = || private_file().create(true).append(true).read(true).open(path);
    call::obtain(path, Call::Create, open)
}

/// A file with no name. Nothing of it outlives its process, so it is written and read directly.
pub fn scratch_file(folder: &Path) -> Result<File> {
    call::obtain(folder, Call::CreateScratch, || tempfile::tempfile_in(folder)).writing(folder)
}

/// An empty file in place of any other, for a writer that seeks. It ends with [`sync_file`].
pub fn create_file(path: &Path) -> Result<File> {
    remove(path)?;
    let create = || private_file().write(true).create_new(true).open(path);
    call::obtain(path, Call::Create, create).writing(path)
}

/// Makes the bytes of a file durable, but not its name.
pub fn sync_file(path: &Path) -> Result<()> {
    let sync = || OpenOptions::new().write(true).open(path)?.sync_data();
    call::make(path, Call::Sync, sync).writing(path)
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
    call::make(path, Call::SetLength(length), || file.set_len(length)).writing(path)?;
    call::make(path, Call::Sync, || file.sync_all()).writing(path)
}

/// Writes bytes over themselves, durably. After a failed sync the system may still serve them, yet
/// take them for written: only a new write makes the next sync a true one.
pub fn write_again(path: &Path, offset: u64, bytes: &[u8]) -> Result<()> {
    let mut file = OpenOptions::new().write(true).open(path).writing(path)?;
    let write = || file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes));
    call::make(path, Call::Write(Some(offset), bytes), write).writing(path)?;
    call::make(path, Call::Sync, || file.sync_data()).writing(path)
}

/// Creates a folder and those above it. Their names are not yet durable.
pub fn create_folder(path: &Path) -> Result<()> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    call::make(path, Call::CreateFolder, || builder.recursive(true).create(path)).writing(path)
}

/// Makes the names in a folder durable. Windows has no such call, and NTFS logs names itself.
pub fn sync_folder(path: &Path) -> Result<()> {
    if cfg!(unix) {
        call::make(path, Call::SyncFolder, || File::open(path)?.sync_all()).writing(path)
    } else {
        Ok(())
    }
}

/// Replaces `to` if it exists.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    call::make(from, Call::Rename(to), || fs::rename(from, to)).writing(to)
}

/// Renames a folder within its parent, and removes all else that is there, durably. At every moment
/// `to` is the old folder, the new one or missing, and never a part of either.
pub fn supplant(from: &Path, to: &Path) -> Result<()> {
    let (parent, old) = (to.parent().unwrap_or(to), to.with_extension("old"));
    sync_folder(from)?;
    if to.symlink_metadata().is_ok() {
        remove(&old)?;
        rename(to, &old)?;
        sync_folder(parent)?;
    }
    list(parent)?.iter().filter(|path| *path != from).try_for_each(|path| remove(path))?;
    sync_folder(parent)?;
    rename(from, to)?;
    parent.ancestors().take(2).try_for_each(sync_folder)
}

/// Removes a file or a whole folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = call::make(path, Call::Remove, || match fs::symlink_metadata(path)?.is_dir() {
        true => fs::remove_dir_all(path),
        false => fs::remove_file(path),
    });
    unless_missing(removed).map(drop).writing(path)
}

/// One read, which leaves the file's own position out of it, so that threads can share the file.
pub fn read_at(file: &File, out: &mut [u8], offset: u64) -> io::Result<usize> {
    // The system refuses offsets near 2^63, which only a false header gives: no file gets there.
    if offset >= 1 << 62 {
        return Ok(0);
    }
    loop {
        #[cfg(unix)]
        let result = std::os::unix::fs::FileExt::read_at(file, out, offset);
        #[cfg(windows)]
        let result = std::os::windows::fs::FileExt::seek_read(file, out, offset);
        if !result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted) {
            return result;
        }
    }
}

/// Whether it has not changed for so long. False if that cannot be told.
pub fn is_older_than(path: &Path, age: Duration) -> bool {
    let modified = path.metadata().and_then(|found| found.modified());
    modified.is_ok_and(|time| time.elapsed().is_ok_and(|elapsed| elapsed >= age))
}

/// For an error that must be reported again, since the system reports a lost write only once.
pub fn copy_of(error: &io::Error) -> io::Error {
    match error.raw_os_error() {
        Some(code) => io::Error::from_raw_os_error(code),
        None => io::Error::new(error.kind(), error.to_string()),
    }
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
