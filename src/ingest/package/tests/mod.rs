//! Whole packages, built here in each container and then unloaded.

mod accepted;
mod build;
mod refused;

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use sha2::Digest;
use tempfile::TempDir;

use self::build::{CONTAINERS, Container, Item, MANIFEST, file, noise, sip};
use super::*;
use crate::digest::Algorithm;
use crate::store::blobs::Member;

/// A stage and the rules to unload into it.
struct Dock {
    folder: TempDir,
    stage: Stage,
    matcher: Matcher,
    watch: Watch,
    limits: Limits,
    strict: bool,
    room: Option<u64>,
    hint: Option<Algorithm>,
}

impl Dock {
    fn open() -> Dock {
        let folder = TempDir::new().unwrap();
        let stage = Stage::new(Some(folder.path().to_owned()), Box::new(|_| false));
        let (watch, limits) = (Watch::silent(), Limits::default());
        let matcher = Matcher::new(Vec::new());
        Dock { folder, stage, matcher, watch, limits, strict: false, room: None, hint: None }
    }

    fn strict() -> Dock {
        Dock { strict: true, ..Dock::open() }
    }

    fn dry() -> Dock {
        Dock { stage: Stage::new(None, Box::new(|_| false)), ..Dock::open() }
    }

    fn intake(&self) -> Intake<'_> {
        let Dock { stage, matcher, watch, limits, .. } = self;
        Intake { stage, matcher, watch, limits, strict: self.strict, room: self.room }
    }

    /// Its parser takes any manifest, and returns it.
    fn unload(&self, path: impl AsRef<Path>) -> Result<Unloaded<Vec<u8>>> {
        unload(path.as_ref(), &self.intake(), |manifest: &mut dyn Read, hint: &Hint| {
            self.hint.inspect(|&algorithm| hint.expect(algorithm));
            let mut bytes = Vec::new();
            Ok(match manifest.read_to_end(&mut bytes) {
                Ok(_) => ControlFlow::Continue(bytes),
                Err(_) => ControlFlow::Break(bytes),
            })
        })
    }

    fn files(&self, path: impl AsRef<Path>) -> Files {
        let unloaded = self.unload(path).unwrap();
        assert_eq!(unloaded.faults, []);
        assert_eq!(unloaded.manifest.as_deref(), Some(MANIFEST));
        unloaded.files.unwrap()
    }

    fn faults(&self, path: impl AsRef<Path>) -> Vec<Fault> {
        let unloaded = self.unload(path).unwrap();
        assert_eq!(unloaded.files.is_some(), unloaded.faults.is_empty());
        unloaded.faults
    }

    fn has_written(&self) -> bool {
        self.folder.path().read_dir().unwrap().next().is_some()
    }
}

fn assert_holds(files: &Files, uri: &str, content: &[u8]) {
    let bytes = files.bytes(files.find(uri).unwrap_or_else(|| panic!("{uri} is not found")));
    assert_eq!(Member { hash: bytes.blake3, size: bytes.size }, Member::of(content), "{uri}");
    assert_eq!(bytes.sha512.0[..], sha2::Sha512::digest(content)[..], "{uri}");
}
