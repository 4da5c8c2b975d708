//! Holds the package's files to what the manifest declares of them.

use std::collections::HashSet;

use crate::digest::{self, Algorithm};
use crate::ingest::outline::{DeclaredFile, ObjectFacts};
use crate::ingest::package::Files;
use crate::ingest::problem::{Cause, Problems};
use crate::model::operation::Place;
use crate::text::excerpt;

/// Finds each object's file. Every `Uri` must have one, and every file a `Uri`.
pub fn pair(objects: &[ObjectFacts], files: &Files, problems: &mut Problems) -> Vec<Option<u32>> {
    let (mut is_declared, mut missing) = (vec![false; files.len()], Vec::new());
    let mut paired = vec![None; objects.len()];
    for (object, paired) in objects.iter().zip(&mut paired) {
        let Some(declared) = &object.file else { continue };
        match files.find(&declared.uri) {
            Some(file) => (is_declared[file], *paired) = (true, Some(file as u32)),
            None => missing.push((&object.spot, &*declared.uri)),
        }
    }

    let undeclared: Vec<_> = (0..files.len()).filter(|file| !is_declared[*file]).collect();
    let distinct: HashSet<_> = missing.iter().map(|(_, uri)| uri).collect();
    let counts = distinct.len().cmp(&undeclared.len());
    for (spot, uri) in missing {
        problems.at(spot, Cause::FileMissing { uri: excerpt(uri), counts });
    }
    for file in undeclared {
        let place = Place { file: Some(excerpt(files.name(file))), ..Place::default() };
        problems.add(place, Cause::FileUndeclared { counts });
    }
    paired
}

pub fn digest_matches(declared: &DeclaredFile, measured: &[u8], strict: bool) -> Option<Cause> {
    if declared.digest.is_empty() {
        return Some(Cause::EmptyDigest);
    }
    let in_uri = || declared.uri.rsplit(['/', '\\']).next();
    (!digest::matches(&declared.digest, measured, strict)).then(|| Cause::WrongDigest {
        uri: excerpt(&declared.uri),
        name: declared.name.as_deref().filter(|name| Some(*name) != in_uri()).map(excerpt),
        algorithm: Algorithm::name(declared.algorithm),
        measured: hex::encode(measured),
    })
}

pub fn size_matches(declared: &DeclaredFile, measured: u64) -> Option<Cause> {
    let size = declared.size.as_deref().filter(|size| size.parse() != Ok(measured))?;
    Some(Cause::WrongSize { uri: excerpt(&declared.uri), declared: excerpt(size), measured })
}
