//! The calls that change a disk. Tests put a simulated disk behind [`make`]; in any other build it
//! is the system's call and nothing more.

use std::io;
use std::path::Path;

/// What is asked of the disk at some path.
#[derive(Clone, Copy)]
#[cfg_attr(not(all(test, unix)), expect(dead_code, reason = "only the simulated disk reads it"))]
pub enum Call<'a> {
    /// Of a file, unless it exists.
    Create,
    /// Of a file with no name, in this folder.
    CreateScratch,
    /// With those above it.
    CreateFolder,
    /// With no offset, at the end.
    Write(Option<u64>, &'a [u8]),
    SetLength(u64),
    Sync,
    SyncFolder,
    Rename(&'a Path),
    /// Of a file, or of a whole folder.
    Remove,
}

#[cfg(all(test, unix))]
pub use super::simulated::make;

#[cfg(not(all(test, unix)))]
#[inline(always)]
pub fn make(_: &Path, _: Call, act: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    act()
}

/// For a call that gives something.
pub fn obtain<T>(path: &Path, call: Call, act: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let mut obtained = None;
    make(path, call, || act().map(|it| obtained = Some(it)))?;
    Ok(obtained.expect("a call that succeeds has acted"))
}
