//! From roots and steps to hits. Every step starts from what the view shows.

use std::cell::LazyCell;

use super::Search;
use crate::failure::Result;
use crate::model::Id;
use crate::query::Query;
use crate::query::dsl::{Check, Field, Key, Projection, Selection, Step, Subject};
use crate::store::index::Hits;

impl<'a> Search<'a> {
    pub(super) fn hits(&self, selection: &Selection) -> Result<Hits<'a>> {
        let visible = match self.subject {
            Subject::Units => self.view.everything()?,
            Subject::Groups => self.view.everything()?.into_groups()?,
        };
        let mut hits = match &selection.roots {
            Some(roots) => self.narrow(&visible, &Query::among("#id", roots.clone()), false)?,
            None => visible.clone(),
        };
        for (at, Step { query, depth }) in selection.steps.iter().enumerate() {
            let is_last = at + 1 == selection.steps.len();
            let links = if self.subject == Subject::Groups { 0 } else { depth.unsigned_abs() };
            hits = match &selection.roots {
                _ if links == 0 => self.narrow(&hits, query, is_last)?,
                _ if *depth < 0 => {
                    let above = Query::among("#id", self.view.above(&hits.ids()?, links)?);
                    self.narrow(&self.narrow(&visible, &above, false)?, query, is_last)?
                }
                // A hidden root may lead down: the units that show name it among their ancestors.
                Some(roots) if at == 0 => self.below(&visible, roots, links, query)?,
                _ => self.below(&visible, &hits.ids()?, links, query)?,
            };
        }
        hits.distinct()
    }

    fn below(&self, all: &Hits<'a>, start: &[Id], links: u64, query: &Query) -> Result<Hits<'a>> {
        let link = if links == 1 { "#unitups" } else { "#allunitups" };
        let under = self.narrow(all, &Query::among(link, start.iter().copied()), false)?;
        let hits = self.narrow(&under, query, true)?;
        // Most depths reach the bottom of the tree, and then no walk is needed.
        let too_deep = Query::with_more_ancestors_than(links);
        if links == 1 || self.narrow(&hits, &too_deep, false)?.count() == 0 {
            return Ok(hits);
        }
        let parents = self.view.below(start, links - 1)?.into_iter().chain(start.iter().copied());
        self.narrow(&hits, &Query::among("#unitups", parents), false)
    }

    pub(super) fn narrow(&self, hits: &Hits<'a>, query: &Query, scored: bool) -> Result<Hits<'a>> {
        let needed = LazyCell::new(|| Projection::of(query.checked_fields()));
        let meets = |id| Ok(query.holds_for(&self.document(id, &needed)?));
        match self.subject {
            Subject::Units => hits.narrowed(query, scored, meets),
            Subject::Groups => hits.narrowed(&self.by_group_ids(query)?, scored, meets),
        }
    }

    /// A group has its place in the tree from all its units, which no one document of the index
    /// knows. So each test of that place gives way to the ids of the groups that pass it.
    fn by_group_ids(&self, query: &Query) -> Result<Query> {
        let each =
            |all: &[Query]| all.iter().map(|it| self.by_group_ids(it)).collect::<Result<_>>();
        Ok(match query {
            Query::And(all) => Query::And(each(all)?),
            Query::Or(all) => Query::Or(each(all)?),
            Query::Not(inner) => Query::Not(Box::new(self.by_group_ids(inner)?)),
            Query::Check(field, check) => match self.groups_passing(field, check)? {
                Some(groups) => Query::among("#id", groups),
                None => query.clone(),
            },
            _ => query.clone(),
        })
    }

    fn groups_passing(&self, field: &Field, check: &Check) -> Result<Option<Vec<Id>>> {
        let of_units: &[&str] = match (field.path.as_str(), check) {
            ("#unitups", _) => &["#id"],
            ("#allunitups", _) => &["#id", "#allunitups"],
            ("#originating_agencies", _) => &["#originating_agencies"],
            ("#qualifiers.versions.#id", Check::OneOf(keys)) => {
                let objects = keys.iter().filter_map(Key::text).filter_map(|it| it.parse().ok());
                let groups = objects.filter_map(|it| self.view.group_of_object(it).transpose());
                return groups.map(|group| Ok(group?.id)).collect::<Result<_>>().map(Some);
            }
            _ => return Ok(None),
        };
        let any = of_units.iter().map(|path| Query::Check(Field::named(path), check.clone()));
        let units = Search { view: self.view, subject: Subject::Units };
        let hits = units.narrow(&self.view.everything()?, &Query::Or(any.collect()), false)?;
        hits.into_groups()?.ids().map(Some)
    }
}
