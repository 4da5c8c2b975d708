//! What Vitam's query language needs of a view: hits to narrow, and walks of the tree.
//!
//! A walk passes through hidden units. It only gives ids, for a search that then hides them.

use std::collections::HashSet;

use super::View;
use crate::failure::Result;
use crate::model::Id;
use crate::query::Query;
use crate::store::catalog::named;
use crate::store::index::Hits;

impl<'a> View<'a> {
    /// Every unit that the caller may see.
    pub fn everything(&self) -> Result<Hits<'a>> {
        let filter = self.contract.as_ref().map_or(Query::All, |contract| contract.filter());
        self.snapshot.index.hits(self.tenant, &filter)
    }

    /// Of those that the caller may see.
    pub fn count_children(&self, parent: Id) -> Result<u64> {
        match self.snapshot.catalog.has_children(self.tenant, parent)? {
            true => self.count(&Query::among("#unitups", [parent])),
            false => Ok(0),
        }
    }

    /// Each after the sort key of its title. They may be hidden.
    pub fn keyed_children(&self, parent: Id) -> Result<Vec<(Vec<u8>, Id)>> {
        self.snapshot.catalog.keyed_children(self.tenant, parent)
    }

    /// The units from 1 to so many links below these.
    pub fn below(&self, start: &[Id], links: u64) -> Result<HashSet<Id>> {
        walk(start, links, |unit| self.snapshot.catalog.children(self.tenant, unit))
    }

    /// The units from 1 to so many links above these, which this view gave.
    pub fn above(&self, start: &[Id], links: u64) -> Result<HashSet<Id>> {
        walk(
            start,
            links,
            |id| Ok(named(self.snapshot.catalog.unit(self.tenant, id)?, id)?.parents),
        )
    }
}

fn walk(start: &[Id], links: u64, next: impl Fn(Id) -> Result<Vec<Id>>) -> Result<HashSet<Id>> {
    let (mut reached, mut level) = (HashSet::new(), start.to_vec());
    for _ in 0..links {
        for unit in std::mem::take(&mut level) {
            level.extend(next(unit)?.into_iter().filter(|id| reached.insert(*id)));
        }
        if level.is_empty() {
            break;
        }
    }
    Ok(reached)
}
