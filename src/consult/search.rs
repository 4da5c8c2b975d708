//! Answers Vitam's queries on units and on object groups, within what a view shows.

mod steps;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde_json::Value;

use super::group::group_fields;
use super::unit::{inherited_rules, unit_fields};
use crate::access::View;
use crate::failure::Result;
use crate::model::Id;
use crate::query::Query;
use crate::query::dsl::{Buckets, Facet, Key, Multi, Page, Projection, Selection, Sort, Subject};
use crate::refusal::Stop;
use crate::store::index::Hits;

/// What each result of a search is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Results {
    Units,
    UnitsWithInheritedRules,
    Groups,
}

/// The units that a batch is about, oldest first. Its threshold is the caller's to apply.
pub fn select(view: &View, selection: &Selection) -> Result<Vec<Id>, Stop> {
    Ok(Search { view, subject: Subject::Units }.hits(selection)?.ids()?)
}

pub fn page(view: &View, multi: &Multi, results: Results) -> Result<Page> {
    let found = Found::new(view, multi, results)?;
    let ids = found.first(multi.window.end())?;
    let ids = ids.into_iter().skip(multi.window.offset as usize);
    Ok(Page {
        total: found.count(),
        offset: multi.window.offset,
        limit: multi.window.limit,
        results: ids.map(|id| found.result(id)).collect::<Result<_>>()?,
        facets: found.facets()?,
    })
}

/// The hits of a query, before any result is made of them.
pub struct Found<'a> {
    search: Search<'a>,
    multi: &'a Multi,
    results: Results,
    hits: Hits<'a>,
}

impl<'a> Found<'a> {
    pub fn new(view: &'a View<'a>, multi: &'a Multi, results: Results) -> Result<Found<'a>> {
        let subject = if results == Results::Groups { Subject::Groups } else { Subject::Units };
        let search = Search { view, subject };
        Ok(Found { hits: search.hits(&multi.selection)?, search, multi, results })
    }

    pub fn count(&self) -> u64 {
        self.hits.count()
    }

    /// Every result in order, each made when it is asked for.
    pub fn stream(&self) -> Result<impl Iterator<Item = Result<Value>>> {
        Ok(self.first(self.count() as usize)?.into_iter().map(|id| self.result(id)))
    }

    pub fn first(&self, wanted: usize) -> Result<Vec<Id>> {
        let sorts: &[Sort] = &self.multi.window.sorts;
        self.hits.first(wanted, sorts, |id, field, is_falling| {
            Ok(field.sort_key(&self.search.document(id, &Projection::of([field]))?, is_falling))
        })
    }

    pub fn result(&self, id: Id) -> Result<Value> {
        let (view, projection) = (self.search.view, &self.multi.projection);
        let mut result = projection.apply(self.search.document(id, projection)?);
        if self.results == Results::UnitsWithInheritedRules {
            result["#id"] = id.to_string().into();
            result["InheritedRules"] = inherited_rules(view, &view.unit(id)?)?;
        }
        Ok(result)
    }

    pub fn facets(&self) -> Result<Vec<Value>> {
        self.multi.facets.iter().map(|facet| Ok(facet.result(&self.counts(facet)?))).collect()
    }

    fn counts(&self, facet: &Facet) -> Result<BTreeMap<Key, u64>> {
        match &facet.buckets {
            _ if facet.counts_objects => {}
            Buckets::Terms { field, .. } => {
                if let Some(counts) = self.hits.tally(field)? {
                    return Ok(counts);
                }
            }
            Buckets::Named(all) => {
                let count = |(name, query): &(String, Query)| {
                    let meeting = self.search.narrow(&self.hits, query, false)?;
                    Ok((Key::Text(name.clone()), meeting.count()))
                };
                return all.iter().map(count).collect();
            }
        }
        let (mut counts, needed) = (BTreeMap::new(), Projection::of(facet.fields()));
        for id in self.hits.ids()? {
            facet.count(self.search.document(id, &needed)?, &mut counts);
        }
        Ok(counts)
    }
}

struct Search<'a> {
    view: &'a View<'a>,
    subject: Subject,
}

impl Search<'_> {
    /// It has at least what `needed` keeps.
    fn document(&self, id: Id, needed: &Projection) -> Result<Value> {
        let view = self.view;
        let fields = match self.subject {
            Subject::Units => unit_fields(view, &view.unit(id)?, needed)?,
            Subject::Groups => group_fields(view, &view.group(id)?, needed)?,
        };
        Ok(fields.into())
    }
}
