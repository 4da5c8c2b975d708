//! Reads CSV and JSON files as people save them, and writes CSV for spreadsheets.
//!
//! A file gives the same rows or objects whichever program saved it; where it could be read in two
//! ways, it is refused. What the values mean is the caller's business.

mod fault;
mod grid;
mod header;
mod objects;
mod records;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod write;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use fault::{Cause, Fault};
pub use grid::{Grid, Text};
pub use objects::read_objects;
pub use records::Record;
pub use table::{Row, read_table};
pub use write::{Sheet, write_table};

/// The largest file that is read.
pub const MOST_BYTES: usize = 32 << 20;

/// One byte past the limit is enough for each reader to refuse the file.
pub fn read_file(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
/// The most rows or objects in one file.
const MOST_ENTRIES: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// Whatever a spreadsheet or an editor makes of the file. Text comes back in NFC.
    AsSaved,
    /// Only what Vitam takes: UTF-8, commas, the exact header, no empty line, a JSON array.
    Vitam,
}

/// The columns that a header must and may name. Any cell may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Columns<'a> {
    pub required: &'a [&'static str],
    pub optional: &'a [&'static str],
}
