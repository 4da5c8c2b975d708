//! The journal's files on any shelf.

use super::{Listing, Shelf, named};
use crate::failure::{Failure, Result};
pub use crate::store::journal::{Link, Survey, segment_of, segments};

pub fn name(segment: u64) -> String {
    named(|layout| layout.segment(segment))
}

/// `None` for any other file.
pub fn number(file: &str) -> Option<u64> {
    let segment = file.strip_prefix("journal/")?.strip_suffix(".jsonl")?.parse().ok()?;
    (segment > 0 && file == name(segment)).then_some(segment)
}

pub fn last_segment(listing: &Listing) -> u64 {
    listing.keys().filter_map(|file| number(file)).max().unwrap_or(1)
}

/// Empty if it is missing.
pub fn read(shelf: &dyn Shelf, segment: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    shelf.read(&name(segment), None, &mut |piece| {
        bytes.extend_from_slice(piece);
        Ok(())
    })?;
    Ok(bytes)
}

/// From the segment `first` to the last.
pub fn survey(shelf: &dyn Shelf, listing: &Listing, first: u64) -> Result<Survey> {
    Survey::of(first, last_segment(listing), |segment| match listing.contains_key(&name(segment)) {
        true => read(shelf, segment),
        false => Ok(Vec::new()),
    })
}

/// Replaces a segment durably, and reads it back. The files that it names must be there already.
pub fn write(shelf: &dyn Shelf, segment: u64, bytes: &[u8]) -> Result<()> {
    let name = name(segment);
    let mut draft = shelf.draft(&name, Some(bytes.len() as u64))?;
    draft.append(bytes)?;
    draft.finish()?;
    shelf.settle(&[&name])?;
    match read(shelf, segment)? == bytes {
        true => Ok(()),
        false => Err(Failure::NotKept { path: shelf.place(&name) }),
    }
}
