//! The search index: which units answer a query. It is a cache of the records.
//!
//! tantivy encodes, merges and reads the segments. Which of them make up the index is recorded in
//! one small checksummed file, replaced at each commit, so there is no lock file and no background
//! thread. Each value is indexed once, under its path (see [`terms`]), and only ids are kept.

mod bounds;
mod checking;
mod column;
mod dictionary;
mod docs;
mod draft;
mod folder;
mod hits;
mod lists;
mod matching;
mod merging;
mod opened;
mod postings;
mod ranking;
mod reader;
mod schema;
mod segments;
mod terms;
#[cfg(test)]
mod tests;
mod writer;

pub use hits::Hits;
pub use reader::Index;
pub use writer::IndexWriter;

use crate::model::{Group, Id, Tenant, Unit};
use crate::rules::InForce;

/// A unit, with what it is searched by beyond its own record.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub tenant: Tenant,
    pub unit: &'a Unit,
    pub ancestors: &'a [Id],
    /// Its own originating agency and those of its ancestors.
    pub agencies: &'a [String],
    pub group: Option<&'a Group>,
    pub rules: &'a InForce,
}
