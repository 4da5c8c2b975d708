//! An electronic archiving system for SEDA transfers.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! let archive = archive::Archive::open_or_create(folder.path())?;
//! assert!(archive.ingest("examples/council-minutes")?.accepted);
//!
//! let hits = archive.search("delibérations ecole", 10)?;
//! let mut bytes = Vec::new();
//! archive.get(hits[0]["#id"].as_str().unwrap(), &mut bytes)?;
//! # assert!(!bytes.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

// Only the binary chooses an allocator.
use mimalloc as _;

mod access;
mod accounts;
mod administration;
mod authority;
#[doc(hidden)]
pub mod cli;
mod consult;
mod crypto;
mod description;
mod digest;
mod evidence;
mod export;
mod failure;
mod format;
mod habilitation;
mod http;
mod identify;
mod ingest;
mod jobs;
mod library;
mod lifecycle;
mod logbook;
mod model;
mod ontology;
mod pack;
mod paper;
mod pki;
#[cfg(all(test, unix))]
mod power_cuts;
mod profile;
mod query;
mod referential;
mod refusal;
mod replica;
mod rules;
mod runtime;
mod saved;
mod seda;
#[cfg(test)]
mod seeded;
mod signature;
#[cfg(test)]
mod snapshot;
mod store;
mod text;
mod timestamp;
mod upkeep;
mod watch;
mod wording;
mod zipping;

pub use library::{Archive, Error, Ingested, Problem};

/// Internals for `benches/` and `fuzz/`. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub mod ber;
    pub mod digest;
    pub mod format;
    pub mod profile;
    pub mod query;
    pub mod saved;
    pub mod seda;
    pub mod signature;
    pub mod store;
}
