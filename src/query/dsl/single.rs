//! The single shape, for collections small enough to read through: referentials, the logbook and
//! the accession register.

use std::cmp::{Ordering, Reverse};

use serde_json::Value;

use super::node::Node;
use super::operators::{Dialect, Reader};
use super::{Fault, Key, Page, Projection, Sort, Window, compare_keys};
use crate::failure;
use crate::query::Query;

#[derive(Clone, Debug)]
pub struct Single {
    query: Query,
    window: Window,
    projection: Projection,
}

struct Hit {
    /// One for each sort.
    keys: Vec<Option<Key>>,
    relevance: (Reverse<usize>, usize),
    document: Value,
}

impl Single {
    pub fn parse(request: &Value) -> Result<Single, Fault> {
        let request = Node::root(request).with_keys(&["$query", "$filter", "$projection"])?;
        let mut reader = Reader::new(Dialect::Register);
        let operator = request.required("$query")?;
        let is_empty = operator.value.as_object().is_some_and(|keys| keys.is_empty());
        let query = if is_empty { Query::All } else { reader.operator(&operator, None)? };
        let window = Window::read(request.get("$filter"), &reader)?;
        Ok(Single {
            query,
            window,
            projection: Projection::read(&request.required("$projection")?)?,
        })
    }

    /// Ties keep the order of `documents`. Memory grows with the page, not with their number.
    pub fn page(
        &self,
        documents: impl Iterator<Item = failure::Result<Value>>,
    ) -> failure::Result<Page> {
        self.page_of(documents, |result| result)
    }

    /// `shorten` makes what is kept of each hit, once it is projected.
    pub fn page_of(
        &self,
        documents: impl Iterator<Item = failure::Result<Value>>,
        shorten: impl Fn(Value) -> Value,
    ) -> failure::Result<Page> {
        let Window { offset, limit, .. } = self.window;
        let keep_best = |hits: &mut Vec<Hit>| {
            hits.sort_by(|one, other| self.compare(one, other));
            hits.truncate(self.window.end());
        };
        let (mut hits, mut total) = (Vec::new(), 0);
        for document in documents {
            let document = document?;
            if self.query.holds_for(&document) {
                total += 1;
                let hit = self.hit(document);
                hits.push(Hit { document: shorten(hit.document), ..hit });
                if hits.len() > 2 * self.window.end() {
                    keep_best(&mut hits);
                }
            }
        }
        keep_best(&mut hits);
        let results = hits.into_iter().skip(offset as usize).map(|hit| hit.document).collect();
        Ok(Page { total, offset, limit, results, facets: Vec::new() })
    }

    fn hit(&self, document: Value) -> Hit {
        let key = |sort: &Sort| match sort {
            Sort::By { field, is_falling } => field.sort_key(&document, *is_falling),
            Sort::Relevance => None,
        };
        let keys = self.window.sorts.iter().map(key).collect();
        let (words, length) = self.query.relevance(&document);
        Hit { keys, relevance: (Reverse(words), length), document: self.projection.apply(document) }
    }

    fn compare(&self, one: &Hit, other: &Hit) -> Ordering {
        let mut by_sort = self.window.sorts.iter().enumerate().map(|(at, sort)| match sort {
            Sort::Relevance => one.relevance.0.cmp(&other.relevance.0),
            Sort::By { is_falling, .. } => {
                compare_keys(one.keys[at].as_ref(), other.keys[at].as_ref(), *is_falling)
            }
        });
        by_sort.find(|order| order.is_ne()).unwrap_or(one.relevance.cmp(&other.relevance))
    }
}
