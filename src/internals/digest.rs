//! Hashing and packages, for benchmarks and fuzz targets.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

pub use crate::digest::{Kernel, Lane, Lanes};
use crate::format::Matcher;
use crate::ingest::package::{Hint, Intake, unload};
use crate::model::Limits;
use crate::store::blobs::Stage;
use crate::watch::Watch;
use crate::wording::{Lang, Worded};

/// Reads a whole package as an open store's dry run does, without parsing its manifest. Returns a
/// line for each fault, so none for a sound package.
pub fn unload_package(path: &Path) -> Vec<String> {
    let intake = Intake {
        stage: &Stage::new(None, Box::new(|_| false)),
        matcher: &Matcher::new(Vec::new()),
        watch: &Watch::silent(),
        limits: &Limits::default(),
        strict: false,
        room: None,
    };
    let skim = |manifest: &mut dyn Read, _: &Hint| {
        Ok(match io::copy(manifest, &mut io::sink()) {
            Ok(_) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        })
    };
    match unload(path, &intake, skim) {
        Ok(unloaded) => unloaded.faults.iter().map(|f| f.words(Lang::English).cause).collect(),
        Err(failure) => vec![format!("{failure:?}")],
    }
}
