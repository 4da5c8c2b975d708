//! Writes where the user asked, so that a failure leaves nothing under that name.
//!
//! An output replaces the file of its name, unless that lies in the store or is something that the
//! command takes in. A folder that holds anything is never replaced.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use tempfile::{Builder, NamedTempFile};

use crate::failure::{AtPath, Failure, Result};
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
        let opened = open_special(path).writing(path)?;
        let mut opened = opened.ok_or_else(|| Refusal::TargetUnread { path: path.to_owned() })?;
        return Ok(fill(&mut opened)?);
    }
    let (folder, real) = locate_file(store, path)?;
    let (partial, filled) = partial_file(&folder, path, fill)?;
    partial.persist(real).map_err(|error| error.error).writing(path)?;
    Ok(filled)
}

/// `--reply *.xml` would name a manifest, and `--reply *.zip` a transfer.
pub fn expect_only_a_reply(path: &Path) -> Result<(), Refusal> {
    if !path.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    let is_a_reply = memchr::memmem::find(&start, b"<ArchiveTransferReply").is_some();
    match is_a_reply || read.is_ok_and(|length| length == 0) {
        true => Ok(()),
        false => Err(Refusal::TargetExists { path: path.to_owned() }),
    }
}

/// Adds a file to the folder, under the first of these names that nothing has. Returns its path.
pub fn new_file(
    folder: &Path,
    names: impl Iterator<Item = String>,
    fill: impl FnOnce(&mut File) -> Result<()>,
) -> Result<PathBuf, Stop> {
    let (mut partial, ()) = partial_file(folder, folder, fill)?;
    for path in names.map(|name| folder.join(name)) {
        match partial.persist_noclobber(&path) {
            Ok(_) => return Ok(path),
            Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => {
                partial = taken.file
            }
            Err(failed) => return Err(Failure::Write { path, source: failed.error }.into()),
        }
    }
    Err(Refusal::TargetExists { path: folder.to_owned() }.into())
}

/// A hidden file in the folder, filled and synced. `path` names it in a failure.
fn partial_file<T>(
    folder: &Path,
    path: &Path,
    fill: impl FnOnce(&mut File) -> Result<T>,
) -> Result<(NamedTempFile, T)> {
    let create = |name: &Path| File::create_new(name);
    let mut partial = Builder::new().prefix(PARTIAL).make_in(folder, create).writing(path)?;
    let twin = partial.as_file().try_clone().writing(path)?;
    let (filled, synced) = syncing_meanwhile(twin, || fill(partial.as_file_mut()));
    let filled = filled.and_then(|filled| synced.writing(path).map(|()| filled))?;
    partial.as_file().sync_data().writing(path)?;
    Ok((partial, filled))
}

/// Keeps the disk at work, so that the last sync has little to wait for. The system reports a lost
/// write only once, so the outcome of these syncs counts too.
fn syncing_meanwhile<T>(file: File, work: impl FnOnce() -> T) -> (T, io::Result<()>) {
    const PAUSE: Duration = Duration::from_millis(40);
    thread::scope(|threads| {
        let (working, ended) = mpsc::channel::<()>();
        let syncing = threads.spawn(move || {
            while ended.recv_timeout(PAUSE) == Err(mpsc::RecvTimeoutError::Timeout) {
                file.sync_data()?;
            }
            Ok(())
        });
        let done = work();
        drop(working);
        (done, syncing.join().expect("a sync cannot panic"))
    })
}

/// `None` for a pipe with no reader, which a plain open would wait for without end.
#[cfg(unix)]
fn open_special(path: &Path) -> io::Result<Option<File>> {
    use rustix::fs::{Mode, OFlags};
    // A reader that was started together with this command may be a little late.
    const TRIES: u32 = 40;
    const PAUSE: Duration = Duration::from_millis(50);
    let flags = OFlags::WRONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    for _ in 0..TRIES {
        match rustix::fs::open(path, flags, Mode::empty()) {
            Err(rustix::io::Errno::NXIO) if is_a_pipe(path) => thread::sleep(PAUSE),
            opened => {
                let file = File::from(opened?);
                rustix::fs::fcntl_setfl(&file, rustix::fs::fcntl_getfl(&file)? - OFlags::NONBLOCK)?;
                return Ok(Some(file));
            }
        }
    }
    Ok(None)
}

#[cfg(not(unix))]
fn open_special(path: &Path) -> io::Result<Option<File>> {
    File::options().write(true).open(path).map(Some)
}

#[cfg(unix)]
fn is_a_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    fs::metadata(path).is_ok_and(|found| found.file_type().is_fifo())
}

#[cfg(not(unix))]
fn is_a_pipe(_: &Path) -> bool {
    false
}

/// Refuses now what [`file`] would refuse once the work is done.
pub fn expect_file(store: &Path, path: &Path) -> Result<(), Stop> {
    locate_file(store, path).map(drop)
}

/// The same for a ZIP, which is written with seeks, and so to no pipe.
pub fn expect_zip(store: &Path, path: &Path) -> Result<(), Stop> {
    match is_a_pipe(path) {
        true => Err(Refusal::TargetNotAFile { path: path.to_owned() }.into()),
        false => expect_file(store, path),
    }
}

pub fn expect_outside(store: &Path, path: &Path) -> Result<(), Stop> {
    locate(store, path).map(drop)
}

/// Refuses to replace one of these inputs, or a file within one.
pub fn expect_apart<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Refusal> {
    let Ok(real) = fs::canonicalize(path) else { return Ok(()) };
    match inputs.into_iter().flat_map(fs::canonicalize).any(|input| real.starts_with(input)) {
        true => Err(Refusal::TargetIsInput { path: path.to_owned() }),
        false => Ok(()),
    }
}

/// The folder and the real path of a file to write.
fn locate_file(store: &Path, path: &Path) -> Result<(PathBuf, PathBuf), Stop> {
    if path.is_dir() {
        return Err(Refusal::TargetExists { path: path.to_owned() }.into());
    }
    let text = path.to_string_lossy();
    if text.ends_with(std::path::is_separator) && !path.exists() {
        return Err(Refusal::NoTargetFolder { path: path.join("…") }.into());
    }
    if text == "-" || text.ends_with(std::path::is_separator) {
        return Err(Refusal::TargetNotAFile { path: path.to_owned() }.into());
    }
    locate(store, path)
}

/// Makes a new folder at `path`, or fills an empty one, once `fill` has succeeded.
pub fn folder<T>(
    store: &Path,
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<T>,
) -> Result<T, Stop> {
    let is_empty = fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none());
    if path.exists() && !is_empty {
        return Err(Refusal::TargetExists { path: path.to_owned() }.into());
    }
    let (above, real) = locate(store, path)?;
    // An empty folder may be a mount point, so it is filled from within.
    let partial = Builder::new().prefix(PARTIAL).tempdir_in(if is_empty { &real } else { &above });
    let partial = partial.writing(path)?;
    let filled = fill(partial.path())?;
    // One call for the whole tree costs far less than one for each file.
    #[cfg(target_os = "linux")]
    File::open(partial.path()).and_then(|it| Ok(rustix::fs::syncfs(it)?)).writing(path)?;
    if is_empty {
        for entry in fs::read_dir(partial.path()).reading(path)? {
            let entry = entry.reading(path)?;
            fs::rename(entry.path(), real.join(entry.file_name())).writing(path)?;
        }
    } else {
        fs::rename(partial.path(), real).writing(path)?;
    }
    Ok(filled)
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
