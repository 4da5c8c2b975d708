//! Answers a query tree on one segment.
//!
//! A document's score counts the words of the query that it holds, those in its title first. It
//! uses no statistics of the segment, so the order of hits survives merges and rebuilds.

use tantivy::{DocId, SegmentReader};

use super::column::{Column, Question, find_person};
use super::docs::Docs;
use super::schema::{TENANT, VALUES};
use super::terms::exact_term;
use crate::model::Tenant;
use crate::query::{Query, Scope, Test};

/// One word in the title outweighs all the words that a query can have elsewhere.
pub const TITLE_SCORE: u32 = 1 << 16;

pub struct Matches {
    pub docs: Docs,
    /// Empty if no word counted.
    scores: Vec<u32>,
}

impl Matches {
    pub fn find(
        segment: &SegmentReader,
        tenant: Tenant,
        query: &Query,
        is_scored: bool,
    ) -> tantivy::Result<Matches> {
        let size = segment.max_doc();
        let mut docs = Docs::none(size);
        let values = segment.inverted_index(VALUES)?;
        let Some(term) = values.terms().get(exact_term(TENANT, tenant))? else {
            return Ok(Matches { docs, scores: Vec::new() });
        };
        docs.insert_holders(&values, &term)?;
        if segment.has_deletes() {
            let mut alive = Docs::none(size);
            segment.doc_ids_alive().take_while(|&doc| doc < size).for_each(|doc| alive.insert(doc));
            docs.keep(&alive);
        }
        let mut search = Search { columns: Column::all_of(segment)?, size, scores: Vec::new() };
        docs.keep(&search.answer(query, is_scored)?);
        Ok(Matches { docs, scores: search.scores })
    }

    pub fn score(&self, doc: DocId) -> u32 {
        self.scores.get(doc as usize).copied().unwrap_or(0)
    }
}

struct Search {
    columns: Vec<Column>,
    size: u32,
    scores: Vec<u32>,
}

impl Search {
    /// No branch is cut short: scores would then depend on what else the segment holds.
    fn answer(&mut self, query: &Query, is_scored: bool) -> tantivy::Result<Docs> {
        match query {
            Query::All => Ok(Docs::all(self.size)),
            Query::And(members) => members.iter().try_fold(Docs::all(self.size), |mut docs, it| {
                docs.keep(&self.answer(it, is_scored)?);
                Ok(docs)
            }),
            Query::Or(members) => members.iter().try_fold(Docs::none(self.size), |mut docs, it| {
                docs.add(&self.answer(it, is_scored)?);
                Ok(docs)
            }),
            Query::Not(inner) => Ok(self.answer(inner, false)?.inverted()),
            Query::Match(scope, test) => self.leaf(scope, test, is_scored),
        }
    }

    fn leaf(&mut self, scope: &Scope, test: &Test, is_scored: bool) -> tantivy::Result<Docs> {
        let question = Question::new(test);
        // Signs alone, typed bare, do not ask for every unit that has an empty field.
        let skips_text = question.is_wordless() && *scope == Scope::Anywhere;
        let [mut in_title, mut in_text, mut in_values] = [(); 3].map(|()| Docs::none(self.size));
        for column in &self.columns {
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
            let names: Vec<&Column> = self.columns.iter().filter(is_name).collect();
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
        if self.scores.is_empty() && !docs.is_empty() {
            self.scores = vec![0; self.size as usize];
        }
        docs.iter().for_each(|doc| {
            let score = &mut self.scores[doc as usize];
            *score = score.saturating_add(points);
        });
    }
}
