//! Takes the files out of a ZIP, a TAR (plain, gzip or bzip2) or a folder, reading each byte once.
//!
//! [`unload`] lists the package and checks its names and layout. It then hands the manifest to the
//! caller while every other file is checked, hashed, identified and staged. Nothing is unpacked,
//! and no name from a package ever becomes a path. What the manifest says is the caller's business.

mod code_page;
mod decompress;
mod fault;
mod files;
mod folder;
mod hasher;
mod layout;
mod listing;
mod loose;
mod manifest;
mod names;
mod on_disk;
mod parallel;
mod pass;
mod reader;
mod sequential;
mod source;
mod tar;
#[cfg(test)]
mod tests;
mod window;
mod zip;

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;
use std::thread;

pub use self::fault::{Fault, Flaw};
pub use self::files::Files;
pub use self::loose::{Loose, Measure};
pub use self::manifest::Hint;
pub use self::on_disk::{OnDisk, Stamp, flaw};
use self::source::{Container, Source};
use crate::failure::{AtPath, Failure, Result};
use crate::format::Matcher;
use crate::model::Limits;
use crate::store::blobs::Stage;
use crate::watch::Watch;

/// How much of a large file is handled at once: it stays in the CPU's cache meanwhile.
const PIECE: usize = 256 << 10;

/// Where a package's bytes go, and under which rules.
pub struct Intake<'a> {
    pub stage: &'a Stage,
    pub matcher: &'a Matcher,
    pub watch: &'a Watch,
    pub limits: &'a Limits,
    /// Vitam's rules for names, with none of the leniencies.
    pub strict: bool,
    /// The free bytes of the store's disk. A dry run has no bound.
    pub room: Option<u64>,
}

impl Intake<'_> {
    fn check_room(&self, needed: u64) -> Result<()> {
        match self.room {
            Some(available) if needed > available => Err(Failure::NoRoom { needed, available }),
            _ => Ok(()),
        }
    }
}

pub struct Unloaded<M> {
    /// Those of the first check that failed.
    pub faults: Vec<Fault>,
    pub manifest_name: Option<String>,
    /// What `read_manifest` returned, unless a check that comes before it failed.
    pub manifest: Option<M>,
    /// There only if nothing was refused.
    pub files: Option<Files>,
}

impl<M> Unloaded<M> {
    fn refused(faults: Vec<Fault>) -> Unloaded<M> {
        Unloaded { faults, manifest_name: None, manifest: None, files: None }
    }
}

/// Stages the manifest and the files of the package at `path`.
///
/// `read_manifest` runs at most once, on a stack of [`Limits::STACK_BYTES`], while the files are
/// hashed. It tells the [`Hint`] the first digest algorithm that it meets, and breaks if it refuses
/// the manifest. If its reader fails, what it returns is ignored.
pub fn unload<M: Send>(
    path: &Path,
    intake: &Intake,
    read_manifest: impl FnOnce(&mut dyn Read, &Hint) -> Result<ControlFlow<M, M>> + Send,
) -> Result<Unloaded<M>> {
    let source = match Source::open(path) {
        Ok(source) => source,
        Err(fault) => return Ok(Unloaded::refused(vec![fault])),
    };
    on_a_large_stack(path, || match source.compression() {
        Some(_) => sequential::unload(source, intake, read_manifest),
        None => parallel::unload(source, intake, read_manifest),
    })
}

/// The same for files of the folder at `path`, whose manifest is written once they are staged.
pub fn unload_loose<M: Send>(
    path: &Path,
    files: &dyn Loose,
    intake: &Intake,
    read_manifest: impl FnOnce(&mut dyn Read, &Hint) -> Result<ControlFlow<M, M>> + Send,
) -> Result<Unloaded<M>> {
    let source = Source { path: path.to_owned(), container: Container::Folder };
    on_a_large_stack(path, || loose::unload(source, files, intake, read_manifest))
}

fn on_a_large_stack<T: Send>(path: &Path, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("manifest".into());
        joined(builder.stack_size(Limits::STACK_BYTES).spawn_scoped(scope, work).reading(path)?)
    })
}

fn joined<T>(thread: thread::ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
