//! Vitam's query language. Each shape of request is read into the one [`Query`] tree.
//!
//! A query means what it means on Vitam's JSON of a record, which [`memory`] spells out. The index
//! gives the same answers faster, and says which hits it cannot vouch for.

mod changes;
mod check;
mod date_format;
mod facet;
mod fault;
mod field;
mod home;
mod memory;
mod node;
mod operators;
mod pattern;
mod projection;
mod replace;
mod search;
mod selection;
mod single;
#[cfg(test)]
mod tests;
pub mod tokens;
mod update;
mod window;

pub use changes::{Bulk, Mass, Move, Revert};
pub use check::{Check, Key, Phrase, Word};
pub use facet::{Buckets, Facet};
pub use fault::{Cause, Counted, Expected, Fault};
pub use field::{Field, OBJECTS, Type};
pub use home::{Home, Spelling, Stored, Subject};
pub use projection::{ById, Projection};
pub use replace::Replace;
pub use selection::{Selection, Step};
use serde_json::Value;
pub use single::Single;
pub use update::{Action, Update};
pub use window::{Sort, Window, compare_keys};

use node::Node;
use operators::{Dialect, Reader};

#[cfg(doc)]
use super::Query;

/// A search of units or of object groups.
#[derive(Clone, Debug)]
pub struct Multi {
    pub selection: Selection,
    pub window: Window,
    pub projection: Projection,
    pub facets: Vec<Facet>,
}

/// What a search answers.
#[derive(Clone, Debug, Default)]
pub struct Page {
    /// Of all that match, whatever the offset and the limit.
    pub total: u64,
    pub offset: u64,
    pub limit: u64,
    pub results: Vec<Value>,
    /// The members of `$facetResults`.
    pub facets: Vec<Value>,
}

impl Multi {
    pub fn parse(request: &Value) -> Result<Multi, Fault> {
        let known = &["$roots", "$query", "$filter", "$projection", "$facets", "$threshold"];
        let request = Node::root(request).with_keys(known)?;
        let mut reader = Reader::new(Dialect::Archive);
        let projection = Projection::read(&request.required("$projection")?)?;
        let selection = Selection::read(&request, &mut reader, true)?;
        let window = Window::read(request.get("$filter"), &reader)?;
        let facets = request.get("$facets").map(|all| Facet::read_all(&all, &mut reader));
        Ok(Multi { selection, window, projection, facets: facets.transpose()?.unwrap_or_default() })
    }

    /// A stream holds every hit, and nothing else.
    pub fn parse_stream(request: &Value) -> Result<Multi, Fault> {
        let multi = Multi::parse(request)?;
        let root = Node::root(request);
        let in_filter = |key| root.get("$filter")?.get(key);
        let facets = root.get("$facets").filter(|_| !multi.facets.is_empty());
        match in_filter("$offset").or_else(|| in_filter("$limit")).or(facets) {
            Some(node) => Err(node.fault(Cause::NotInAStream)),
            None => Ok(multi),
        }
    }
}
