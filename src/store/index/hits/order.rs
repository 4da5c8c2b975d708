//! Puts the first hits in order. Each sort in turn rules out those that cannot be among them.

use std::cmp::Ordering;
use std::rc::Rc;

use tantivy::DocId;

use super::{FEW, Hits};
use crate::failure::Result;
use crate::model::Id;
use crate::query::dsl::{Field, Home, Key, Sort, Stored, Subject, compare_keys};
use crate::store::index::docs::Docs;
use crate::store::index::ranking::{Ranking, rank};

type Keyed = (DocId, Rc<Key>);

/// A hit that may still be among the first.
struct Runner {
    part: usize,
    doc: DocId,
    /// The same for those that the sorts so far leave tied.
    place: usize,
    /// For the sort under way.
    key: Option<Rc<Key>>,
}

impl Hits<'_> {
    /// `from_record` gives the key of a sort where the index cannot.
    pub fn first(
        &self,
        wanted: usize,
        sorts: &[Sort],
        mut from_record: impl FnMut(Id, &Field, bool) -> Result<Option<Key>>,
    ) -> Result<Vec<Id>> {
        if wanted == 0 {
            return Ok(Vec::new());
        }
        if sorts.is_empty() && self.subject == Subject::Units {
            return self.folder.guard(|| Ranking::best(&self.parts, Some(wanted)));
        }
        let mut runners = None;
        for sort in sorts {
            let (mut keyed, is_falling) = match sort {
                Sort::Relevance => (self.scored(runners), true),
                Sort::By { field, is_falling } => {
                    let of_hit = |id| from_record(id, field, *is_falling);
                    (self.keyed(runners, field, (*is_falling, wanted as u64), of_hit)?, *is_falling)
                }
            };
            keep_first(&mut keyed, wanted, is_falling);
            runners = Some(keyed);
        }
        self.folder.guard(|| {
            let mut last = Vec::new();
            for Runner { part, doc, place, .. } in runners.unwrap_or_else(|| self.everyone()) {
                let (segment, matches) = &self.parts[part];
                last.push((place, rank(segment.numbers()?, matches, doc), self.id(segment, doc)?));
            }
            if last.len() > wanted {
                last.select_nth_unstable(wanted);
                last.truncate(wanted);
            }
            last.sort_unstable();
            Ok(last.into_iter().map(|(.., id)| id).collect())
        })
    }

    fn everyone(&self) -> Vec<Runner> {
        let of_part = |part: usize| {
            self.parts[part].1.docs.iter().map(move |doc| Runner { part, doc, place: 0, key: None })
        };
        (0..self.parts.len()).flat_map(of_part).collect()
    }

    fn scored(&self, runners: Option<Vec<Runner>>) -> Vec<Runner> {
        let mut runners = runners.unwrap_or_else(|| self.everyone());
        for runner in &mut runners {
            let score = self.parts[runner.part].1.score(runner.doc);
            runner.key = Some(Rc::new(Key::Number(score.into())));
        }
        runners
    }

    /// `runners` is `None` at the first sort, which may leave out hits that it finds to be late.
    fn keyed(
        &self,
        runners: Option<Vec<Runner>>,
        field: &Field,
        (is_falling, wanted): (bool, u64),
        mut from_record: impl FnMut(Id) -> Result<Option<Key>>,
    ) -> Result<Vec<Runner>> {
        let home = field.home(self.subject);
        let count = runners.as_ref().map_or_else(|| self.count(), |all| all.len() as u64);
        if let Home::Index(stored) = &home
            && count > FEW
        {
            let search = || match &runners {
                None => self.leading(field, stored, (is_falling, wanted)),
                Some(runners) => self.all_keyed(runners, field, stored, is_falling),
            };
            if let Some(keyed) = self.folder.guard(search)? {
                return Ok(keyed);
            }
        }
        let mut runners = runners.unwrap_or_else(|| self.everyone());
        for runner in runners.iter_mut().filter(|_| home != Home::Nowhere) {
            let id = self.folder.guard(|| self.id(self.parts[runner.part].0, runner.doc))?;
            runner.key = from_record(id)?.map(Rc::new);
        }
        Ok(runners)
    }

    /// The first of each segment. Those with no value follow only if the others are too few.
    fn leading(
        &self,
        field: &Field,
        stored: &Stored,
        order: (bool, u64),
    ) -> tantivy::Result<Option<Vec<Runner>>> {
        let (mut runners, mut keyless) = (Vec::new(), Vec::new());
        for (part, (_, matches)) in self.parts.iter().enumerate() {
            let Some(keys) = self.keys(part, &matches.docs, field, stored, order)? else {
                return Ok(None);
            };
            let mut rest = matches.docs.clone();
            for (doc, key) in keys {
                rest.remove(doc);
                runners.push(Runner { part, doc, place: 0, key: Some(key) });
            }
            keyless.push(rest);
        }
        if (runners.len() as u64) < order.1 {
            for (part, rest) in keyless.iter().enumerate() {
                runners.extend(rest.iter().map(|doc| Runner { part, doc, place: 0, key: None }));
            }
        }
        Ok(Some(runners))
    }

    fn all_keyed(
        &self,
        runners: &[Runner],
        field: &Field,
        stored: &Stored,
        is_falling: bool,
    ) -> tantivy::Result<Option<Vec<Runner>>> {
        let mut keyed = Vec::with_capacity(runners.len());
        for (part, (segment, _)) in self.parts.iter().enumerate() {
            let here = || runners.iter().filter(|runner| runner.part == part);
            let mut among = Docs::none(segment.size());
            here().for_each(|runner| among.insert(runner.doc));
            let order = (is_falling, among.count());
            let Some(keys) = self.keys(part, &among, field, stored, order)? else {
                return Ok(None);
            };
            keyed.extend(here().map(|runner| {
                let found = keys.binary_search_by_key(&runner.doc, |(doc, _)| *doc);
                Runner { key: found.ok().map(|at| Rc::clone(&keys[at].1)), ..*runner }
            }));
        }
        Ok(Some(keyed))
    }

    /// The key that each document sorts by, in the order of the documents.
    fn keys(
        &self,
        part: usize,
        among: &Docs,
        field: &Field,
        stored: &Stored,
        order: (bool, u64),
    ) -> tantivy::Result<Option<Vec<Keyed>>> {
        let mut keys = Vec::new();
        let column = self.parts[part].0.column_of(field, stored)?;
        if let Some(column) = column.filter(|_| !among.is_empty()) {
            let gather = |key, docs: &[DocId]| {
                let key = Rc::new(key);
                keys.extend(docs.iter().map(|doc| (*doc, Rc::clone(&key))));
            };
            if !column.each_key(stored.spelling, among, order, gather)? {
                return Ok(None);
            }
        }
        keys.sort_unstable_by(|(doc, key), (other_doc, other)| {
            doc.cmp(other_doc).then_with(|| compare_keys(Some(key), Some(other), order.0))
        });
        keys.dedup_by_key(|(doc, _)| *doc);
        Ok(Some(keys))
    }
}

/// Sorts by the keys, drops those that are behind the first `wanted`, and notes who is tied.
fn keep_first(runners: &mut Vec<Runner>, wanted: usize, is_falling: bool) {
    let compare = |one: &Runner, other: &Runner| -> Ordering {
        let by_key = || compare_keys(one.key.as_deref(), other.key.as_deref(), is_falling);
        one.place.cmp(&other.place).then_with(by_key)
    };
    runners.sort_unstable_by(compare);
    let mut kept = 0;
    while kept < wanted.min(runners.len()) {
        let tied = runners[kept..].partition_point(|it| compare(it, &runners[kept]).is_eq());
        for runner in &mut runners[kept..kept + tied] {
            (runner.place, runner.key) = (kept, None);
        }
        kept += tied;
    }
    runners.truncate(kept);
}
