//! What stops work that was rightly asked for: a failing disk, a damaged file, Ctrl-C.
//!
//! Refused input is not a failure but a list of problems.

use std::io;
use std::path::{Path, PathBuf};

use crate::model::Id;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Failure {
    Read {
        path: PathBuf,
        source: io::Error,
    },
    Write {
        path: PathBuf,
        source: io::Error,
    },
    /// A plain file is missing, or is not what the journal says.
    Damaged {
        path: PathBuf,
    },
    /// A copy was written without an error, and does not read back.
    NotKept {
        path: PathBuf,
    },
    /// An object store does not answer, or refuses.
    Remote {
        place: String,
        detail: String,
    },
    /// The catalog or the index cannot be used. A rebuild cures it.
    Cache {
        detail: String,
    },
    NoRoom {
        needed: u64,
        available: u64,
    },
    /// The journal no longer holds an entry that the cache has seen.
    JournalCut {
        entry: u64,
    },
    /// An operation's records have no entry in the journal, and no commit was under way.
    Unjournalled {
        path: PathBuf,
    },
    /// The disk failed at the commit point, and again when the entry was taken back.
    Uncertain {
        operation: Id,
    },
    NewerFormat {
        found: u64,
    },
    /// A sync has left this file in the folder.
    IsAReplica {
        mark: PathBuf,
    },
    Interrupted,
    /// The program panicked, or died several times over, in this operation.
    Crashed,
}

impl Failure {
    pub fn cache(detail: impl ToString) -> Failure {
        Failure::Cache { detail: detail.to_string() }
    }

    pub fn damaged(path: impl Into<PathBuf>) -> Failure {
        Failure::Damaged { path: path.into() }
    }
}

/// Names the file that an I/O error is about.
pub trait AtPath<T> {
    fn reading(self, path: &Path) -> Result<T>;
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn reading(self, path: &Path) -> Result<T> {
        self.map_err(|source| Failure::Read { path: path.to_owned(), source })
    }

    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|source| Failure::Write { path: path.to_owned(), source })
    }
}
