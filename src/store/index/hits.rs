//! The documents that a search has found so far, to narrow further, count, or put in order.

mod buckets;
mod order;

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use tantivy::DocId;

use super::docs::Docs;
use super::folder::Folder;
use super::matching::Matches;
use super::opened::Opened;
use super::schema::id_from_parts;
use crate::failure::Result;
use crate::model::{Id, Tenant};
use crate::query::Query;
use crate::query::dsl::{Field, Home, Key, Subject};

/// So few records are read sooner than a column of the index.
const FEW: u64 = 64;

/// Each is a unit, or a group that one of its units stands for.
#[derive(Clone)]
pub struct Hits<'a> {
    folder: &'a Folder,
    subject: Subject,
    /// None is empty.
    parts: Vec<(&'a Opened, Matches)>,
}

impl<'a> Hits<'a> {
    /// `filter` leaves no doubt, as it holds none of Vitam's operators.
    pub(super) fn new(
        folder: &'a Folder,
        segments: &'a [Opened],
        tenant: Tenant,
        filter: &Query,
    ) -> Result<Hits<'a>> {
        let part = |segment| Ok((segment, Matches::find(segment, tenant, filter, false)?));
        let mut parts: Vec<_> = folder.guard(|| segments.iter().map(part).collect())?;
        parts.retain(|(_, matches)| !matches.docs.is_empty());
        Ok(Hits { folder, subject: Subject::Units, parts })
    }

    /// The groups of these units. One that they share counts for each, until [`Hits::distinct`].
    pub fn into_groups(mut self) -> Result<Hits<'a>> {
        let field = Field::named("#object");
        for (segment, matches) in &mut self.parts {
            matches.docs.keep(&self.folder.guard(|| segment.having(&field, &field.path))?);
        }
        self.parts.retain(|(_, matches)| !matches.docs.is_empty());
        Ok(Hits { subject: Subject::Groups, ..self })
    }

    pub fn distinct(mut self) -> Result<Hits<'a>> {
        if self.subject == Subject::Groups {
            let mut seen = HashSet::new();
            for (segment, matches) in &mut self.parts {
                let groups = self.folder.guard(|| segment.groups())?;
                matches.docs.retain(|doc| seen.insert(groups[doc as usize]));
            }
            self.parts.retain(|(_, matches)| !matches.docs.is_empty());
        }
        Ok(self)
    }

    /// Those that meet a query. `meets` is asked about each that the index cannot vouch for.
    pub fn narrowed(
        &self,
        query: &Query,
        is_scored: bool,
        mut meets: impl FnMut(Id) -> Result<bool>,
    ) -> Result<Hits<'a>> {
        let mut parts = Vec::new();
        for (segment, before) in &self.parts {
            let search = || Matches::within(segment, &before.docs, query, self.subject, is_scored);
            let (mut matches, doubtful) = self.folder.guard(search)?;
            for doc in doubtful.iter().flat_map(Docs::iter) {
                if !meets(self.folder.guard(|| self.id(segment, doc))?)? {
                    matches.docs.remove(doc);
                }
            }
            if !is_scored {
                matches.scores = Rc::clone(&before.scores);
            }
            parts.extend((!matches.docs.is_empty()).then_some((*segment, matches)));
        }
        Ok(Hits { parts, ..*self })
    }

    pub fn count(&self) -> u64 {
        self.parts.iter().map(|(_, matches)| matches.docs.count()).sum()
    }

    /// Oldest first.
    pub fn ids(&self) -> Result<Vec<Id>> {
        let each = self.parts.iter().flat_map(|(segment, matches)| {
            matches.docs.iter().map(move |doc| self.id(segment, doc))
        });
        let mut ids: Vec<Id> = self.folder.guard(|| each.collect())?;
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }

    /// How many hits have each value of a field. `None` if it takes their records to tell, or if
    /// that is quicker.
    pub fn tally(&self, field: &Field) -> Result<Option<BTreeMap<Key, u64>>> {
        let stored = match field.home(self.subject) {
            Home::Nowhere => return Ok(Some(BTreeMap::new())),
            Home::Index(stored) if self.count() > FEW => stored,
            _ => return Ok(None),
        };
        self.folder.guard(|| {
            let mut counts = BTreeMap::new();
            for (segment, matches) in &self.parts {
                let Some(column) = segment.column_of(field, &stored)? else { continue };
                let mut holders: BTreeMap<Key, Vec<DocId>> = BTreeMap::new();
                let gather = |key, docs: &[DocId]| holders.entry(key).or_default().extend(docs);
                if !column.each_key(stored.spelling, &matches.docs, (false, u64::MAX), gather)? {
                    return Ok(None);
                }
                for (key, mut docs) in holders {
                    // Several terms may spell one value.
                    docs.sort_unstable();
                    docs.dedup();
                    *counts.entry(key).or_default() += docs.len() as u64;
                }
            }
            Ok(Some(counts))
        })
    }

    fn id(&self, segment: &Opened, doc: DocId) -> tantivy::Result<Id> {
        match self.subject {
            Subject::Units => Ok(id_from_parts(segment.numbers()?.id(doc))),
            Subject::Groups => segment.groups()?[doc as usize]
                .ok_or_else(|| super::segments::garbled("a unit has objects but no group")),
        }
    }
}
