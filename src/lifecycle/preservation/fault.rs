//! Why a preservation stops, or makes nothing of one of a griffin's outputs.

use crate::model::{Id, Usage};

#[derive(Clone, Debug)]
pub enum Fault {
    NoFolder,
    NotAName {
        griffin: String,
        name: String,
    },
    NoProgram {
        griffin: String,
        name: String,
    },
    PhysicalTarget,
    NoObjects {
        source: Usage,
    },

    NotRun {
        griffin: String,
        reason: String,
    },
    TooSlow {
        griffin: String,
        seconds: u64,
    },
    NoResult {
        griffin: String,
    },
    NoAnswer {
        griffin: String,
        object: Id,
    },
    Gone {
        object: Id,
    },
    NoVersionLeft {
        usage: Usage,
    },
    SomeFailed {
        count: u64,
    },

    /// The rest are about one output, and go to the report only.
    TooLarge {
        size: u64,
        most: u64,
    },
    Declined {
        said: String,
    },
    NotAsked,
    NoOutput,
    Lacks {
        field: &'static str,
    },
    NoFile {
        name: String,
    },
    Unidentified,
    TooLong {
        most: u64,
    },
    TextCut {
        most: usize,
    },
}
