//! Manifest reading, for benchmarks and fuzz targets.

use std::convert::Infallible;

use crate::model::Limits;
use crate::seda::{self, Located};
use crate::wording::{Lang, Worded};

/// The manifest's faults, each as `CODE line N: cause; fix`. Empty if it is valid.
pub fn read_manifest(bytes: &[u8]) -> Vec<String> {
    match seda::read_manifest(bytes, &Limits::default(), |_, _| Ok::<(), Infallible>(())) {
        Ok(manifest) => manifest.faults.iter().map(describe).collect(),
        Err(aborted) => vec![format!("{aborted:?}")],
    }
}

fn describe(Located { line, fault, .. }: &Located) -> String {
    let words = fault.words(Lang::English);
    format!("{} line {line}: {}; {}", fault.code(), words.cause, words.fix)
}
