//! An electronic archiving system for SEDA transfers.

mod digest;
mod failure;
mod ingest;
mod model;
mod query;
mod rules;
mod seda;
mod store;
mod watch;
mod wording;

/// Internals for `benches/` and `fuzz/`. They may change in any release.
#[doc(hidden)]
pub mod internals {
    pub mod digest;
    pub mod query;
    pub mod seda;
}
