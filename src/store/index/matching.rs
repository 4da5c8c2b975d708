//! Answers a query tree on one segment.
//!
//! A document's score counts the words of the query that it holds, those in its title first. It
//! uses no statistics of the segment, so the order of hits survives merges and rebuilds.

use std::rc::Rc;

use tantivy::DocId;

use super::bounds::Bounds;
use super::column::{Column, Question, find_person};
use super::docs::Docs;
use super::opened::Opened;
use crate::model::Tenant;
use crate::query::dsl::{Check, OBJECTS, Subject};
use crate::query::{Query, Scope, Test};

/// One word in the title outweighs all the words that a query can have elsewhere.
pub const TITLE_SCORE: u32 = 1 << 16;

#[derive(Clone)]
pub struct Matches {
    pub docs: Docs,
    /// The points that each word gave, and to which documents. Empty if no word counted.
    pub scores: Rc<Vec<(u32, Docs)>>,
}

impl Matches {
    /// For a query that leaves no doubt, as none of the command line's syntax does.
    pub fn find(
        segment: &Opened,
        tenant: Tenant,
        query: &Query,
        is_scored: bool,
    ) -> tantivy::Result<Matches> {
        let docs = segment.of_tenant(tenant)?;
        if docs.is_empty() {
            return Ok(Matches { docs, scores: Rc::default() });
        }
        Ok(Matches::within(segment, &docs, query, Subject::Units, is_scored)?.0)
    }

    /// All that may match, and those of them that are in doubt.
    pub fn within(
        segment: &Opened,
        docs: &Docs,
        query: &Query,
        subject: Subject,
        is_scored: bool,
    ) -> tantivy::Result<(Matches, Option<Docs>)> {
        let mut search = Search { segment, subject, size: segment.size(), scores: Vec::new() };
        let found = search.answer(query, is_scored)?.and(&docs.clone().into());
        let doubtful = found.doubtful();
        Ok((Matches { docs: found.most, scores: Rc::new(search.scores) }, doubtful))
    }

    pub fn score(&self, doc: DocId) -> u32 {
        let earned = self.scores.iter().filter(|(_, docs)| docs.contains(doc));
        earned.fold(0, |score, (points, _)| score.saturating_add(*points))
    }
}

struct Search<'a> {
    segment: &'a Opened,
    subject: Subject,
    size: u32,
    scores: Vec<(u32, Docs)>,
}

impl Search<'_> {
    /// No branch is cut short: scores would then depend on what else the segment holds.
    fn answer(&mut self, query: &Query, is_scored: bool) -> tantivy::Result<Bounds> {
        let (all, none) = (|size| Bounds::from(Docs::all(size)), Docs::none);
        match query {
            Query::All => Ok(all(self.size)),
            Query::And(members) => members
                .iter()
                .try_fold(all(self.size), |docs, it| Ok(docs.and(&self.answer(it, is_scored)?))),
            Query::Or(members) => members.iter().try_fold(none(self.size).into(), |docs, it| {
                Ok(Bounds::or(docs, &self.answer(it, is_scored)?))
            }),
            Query::Not(inner) => Ok(self.answer(inner, false)?.inverted()),
            Query::Match(scope, test) => self.leaf(scope, test, is_scored).map(Bounds::from),
            Query::Check(field, check) => {
                let found = self.segment.check(self.subject, field, check)?;
                if is_scored && matches!(check, Check::Phrase(_)) {
                    self.reward(&found.most, if field.is_title() { TITLE_SCORE } else { 1 });
                }
                Ok(found)
            }
            Query::SameObject(_) if self.subject == Subject::Units => Ok(none(self.size).into()),
            Query::SameObject(inner) => {
                let possible = self.answer(&of_objects(inner, true), false)?.most;
                let alone = self.answer(&of_objects(inner, false), is_scored)?;
                self.segment.by_number_of_objects(possible, alone)
            }
        }
    }

    fn leaf(&mut self, scope: &Scope, test: &Test, is_scored: bool) -> tantivy::Result<Docs> {
        let (question, columns) = (Question::new(test), self.segment.columns()?);
        // Signs alone, typed bare, do not ask for every unit that has an empty field.
        let skips_text = question.is_wordless() && *scope == Scope::Anywhere;
        let [mut in_title, mut in_text, mut in_values] = [(); 3].map(|()| Docs::none(self.size));
        for column in columns {
            let path = column.path();
            let found = match column.holds_words() {
                _ if !scope.covers(path, column.kind, test) => continue,
                true if skips_text => continue,
                true if path == "Title" || path.starts_with("Title.@") => &mut in_title,
                true => &mut in_text,
                false => &mut in_values,
            };
            column.answer(&question, found)?;
        }
        if question.length() > 1 {
            let is_name = |it: &&Column| {
                it.holds_words()
                    && scope.joins_names_at(it.path())
                    && scope.covers(it.path(), it.kind, test)
            };
            let names: Vec<&Column> = columns.iter().filter(is_name).collect();
            find_person(&names, &question, &mut in_text)?;
        }
        in_text.add(&in_title);
        if is_scored && !question.is_wordless() {
            self.reward(&in_title, TITLE_SCORE);
            self.reward(&in_text, 1);
        }
        in_text.add(&in_values);
        Ok(in_text)
    }

    fn reward(&mut self, docs: &Docs, points: u32) {
        self.scores.extend((!docs.is_empty()).then(|| (points, docs.clone())));
    }
}

/// The query as one object meets it, which has no other field. With `is_loose`, as any group
/// meets it that has such an object: what one object lacks, another may have.
fn of_objects(query: &Query, is_loose: bool) -> Query {
    let each = |all: &[Query]| all.iter().map(|it| of_objects(it, is_loose)).collect();
    match query {
        Query::And(all) => Query::And(each(all)),
        Query::Or(all) => Query::Or(each(all)),
        Query::Not(_) if is_loose => Query::All,
        Query::Not(inner) => Query::Not(Box::new(of_objects(inner, false))),
        Query::SameObject(inner) => of_objects(inner, is_loose),
        Query::Check(field, _) if !field.path.starts_with(OBJECTS) => Query::NOTHING,
        _ => query.clone(),
    }
}
