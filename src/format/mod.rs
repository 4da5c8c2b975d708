//! Tells a file's PRONOM format from its bytes and, failing that, from its name.
//!
//! A [`Matcher`] holds the built-in signatures and those of any [`Droid`] files. It gathers
//! [`Evidence`] from a whole file, or through a [`Probe`] from one that goes by in pieces, then
//! concludes. Time and memory are bounded whatever the file and the signatures. It opens no file,
//! and which formats a store accepts is the referential's business.

mod built_in;
mod container;
mod droid;
mod hunt;
mod index;
mod knowledge;
mod pattern;
mod probe;
mod search;
mod signature;
mod sketch;
#[cfg(test)]
mod tests;
mod text;

use std::sync::{Arc, LazyLock, OnceLock};

use serde::{Deserialize, Serialize};

pub use self::built_in::{PRONOM_VERSION, built_in_format, built_in_formats};
pub use self::droid::{Droid, Fault, MOST_BYTES as MOST_DROID_BYTES};
use self::knowledge::Knowledge;
pub use self::probe::Probe;

/// An entry of the PRONOM registry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Format {
    pub puid: String,
    pub name: String,
    pub version: Option<String>,
    pub mime_types: Vec<String>,
    pub extensions: Vec<String>,
    /// The PUIDs that give way to this one when a file matches both.
    pub has_priority_over: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identified {
    pub puid: Option<Arc<str>>,
    pub basis: Basis,
}

impl Identified {
    pub fn is_sure(&self) -> bool {
        self.basis.is_sure()
    }
}

/// What decided a file's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    Signature,
    /// What a ZIP or an OLE2 file holds.
    Container,
    /// It looks like plain text.
    Text,
    Extension,
    /// The format is unknown.
    None,
}

impl Basis {
    /// Whether the bytes decided, so that no other name could change the format.
    pub fn is_sure(self) -> bool {
        matches!(self, Basis::Signature | Basis::Container)
    }
}

/// What a file's bytes say. It means something only to the matcher that gathered it.
#[derive(Debug, PartialEq, Eq)]
pub struct Evidence(Finding);

#[derive(Debug, PartialEq, Eq)]
enum Finding {
    /// The formats that no other outranks, best first.
    Formats(Basis, Box<[usize]>),
    Text,
    Binary,
    Empty,
}

/// Its signatures are compiled when it meets its first file.
pub struct Matcher {
    imported: Vec<Droid>,
    compiled: OnceLock<Knowledge>,
}

impl Matcher {
    /// The built-in signatures, and those of `imported`, oldest first. None is ever taken away.
    pub fn new(imported: Vec<Droid>) -> Matcher {
        Matcher { imported, compiled: OnceLock::new() }
    }

    /// As the latest import that has it describes it, or else as it is built in.
    pub fn format(&self, puid: &str) -> Option<Format> {
        let imported = self.imported.iter().rev().find_map(|droid| droid.format(puid));
        imported.cloned().or_else(|| built_in_format(puid))
    }

    pub fn examine(&self, whole_file: &[u8]) -> Evidence {
        probe::examine(self.knowledge(), whole_file)
    }

    /// For a file of `size` bytes that comes in pieces.
    pub fn probe(&self, size: u64) -> Probe<'_> {
        Probe::new(self.knowledge(), size)
    }

    /// Only the extension of `name`, which may be a path with `/`, counts.
    pub fn conclude(&self, evidence: &Evidence, name: &str) -> Identified {
        self.knowledge().conclude(&evidence.0, name)
    }

    fn knowledge(&self) -> &Knowledge {
        static BUILT_IN: LazyLock<Knowledge> = LazyLock::new(|| Knowledge::compile(&[]));
        match self.imported.is_empty() {
            true => &BUILT_IN,
            false => self.compiled.get_or_init(|| Knowledge::compile(&self.imported)),
        }
    }
}
