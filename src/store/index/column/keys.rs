//! A column as Vitam's operators see it: its terms as values of the JSON, or as tokens.

use std::ops::{Bound, ControlFlow};

use tantivy::DocId;
use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;

use super::{Column, Visit, past};
use crate::model::Id;
use crate::query::dsl::{Check, Key, Phrase, Spelling, Word, tokens};
use crate::query::{Kind, Precision, unix_moment};
use crate::store::index::bounds::Bounds;
use crate::store::index::docs::Docs;
use crate::store::index::opened::once;
use crate::store::index::terms;

/// With more values to look up than this, reading the column through is quicker.
const MOST_LOOKUPS: usize = 2000;

/// The first and the last of a run of terms.
type Run = (Vec<u8>, Vec<u8>);

enum Reading {
    Key(Key),
    /// The term keeps only a part of the value.
    Cut,
    /// It stands for nothing in the JSON.
    Nothing,
}

impl Column {
    /// The documents that have any value.
    pub fn holders(&self) -> tantivy::Result<&Docs> {
        once(&self.holders, || {
            let mut docs = Docs::none(self.size);
            self.starting_with("", &mut |term| Ok(docs.insert_holders(&self.index, term)?))?;
            Ok(docs)
        })
    }

    pub fn each_id(&self, mut visit: impl FnMut(Id, DocId)) -> tantivy::Result<()> {
        self.walk(&self.whole(), false, |value, term| {
            if let Some(id) = str::from_utf8(value).ok().and_then(|text| text.parse().ok()) {
                self.each_holder(term, |doc| visit(id, doc))?;
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    pub fn check(&self, check: &Check, spelling: Spelling) -> tantivy::Result<Bounds> {
        let (mut sure, mut doubtful) = (Docs::none(self.size), None);
        let is_looked_up = matches!(self.kind, Kind::Exact | Kind::Boolean | Kind::Digest)
            && matches!(spelling, Spelling::Same | Spelling::Digest);
        match check {
            Check::Phrase(phrase) => return self.find_phrase(phrase),
            Check::OneOf(keys) if is_looked_up && keys.len() <= MOST_LOOKUPS => {
                let add: Visit = &mut |term| Ok(sure.insert_holders(&self.index, term)?);
                keys.iter().filter_map(Key::text).try_for_each(|text| self.equal_to(text, add))?;
                let is_hashed = self.kind == Kind::Digest;
                return Ok(if is_hashed { Bounds::unsure(sure) } else { sure.into() });
            }
            _ => {}
        }
        for run in self.runs(check, spelling) {
            self.walk(&run, false, |value, term| {
                let docs = match self.read(value, spelling) {
                    Reading::Key(key) if check.passes(&key) => Some(&mut sure),
                    Reading::Cut => Some(doubtful.get_or_insert_with(|| Docs::none(self.size))),
                    _ => None,
                };
                docs.map(|docs| docs.insert_holders(&self.index, term)).transpose()?;
                Ok(ControlFlow::Continue(()))
            })?;
        }
        Ok(match doubtful {
            Some(doubtful) => Bounds::between(sure, doubtful),
            None => sure.into(),
        })
    }

    /// Visits the keys of the documents `among`, from one end, until the keys that are left
    /// cannot put a document within the first `enough`. Returns false if a value was cut.
    pub fn each_key(
        &self,
        spelling: Spelling,
        among: &Docs,
        (is_falling, enough): (bool, u64),
        mut visit: impl FnMut(Key, &[DocId]),
    ) -> tantivy::Result<bool> {
        let (mut is_whole, mut holders) = (true, Vec::new());
        for run in self.runs(&Check::Present, spelling) {
            let (mut seen, mut count, mut last) = (Docs::none(self.size), 0, Vec::new());
            self.walk(&run, is_falling, |value, term| {
                if count >= enough && spelling == Spelling::Same && self.is_apart(&last, value) {
                    return Ok(ControlFlow::Break(()));
                }
                holders.clear();
                self.each_holder(term, |doc| holders.extend(among.contains(doc).then_some(doc)))?;
                match (!holders.is_empty()).then(|| self.read(value, spelling)) {
                    Some(Reading::Key(key)) => {
                        count += holders.iter().filter(|doc| !seen.contains(**doc)).count() as u64;
                        holders.iter().for_each(|doc| seen.insert(*doc));
                        value.clone_into(&mut last);
                        visit(key, &holders);
                    }
                    Some(Reading::Cut) => is_whole = false,
                    Some(Reading::Nothing) | None => {}
                }
                Ok(if is_whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
            })?;
        }
        Ok(is_whole)
    }

    /// Visits every key of the documents `among`, but for the values that were cut.
    pub fn each_whole_key(
        &self,
        spelling: Spelling,
        among: &Docs,
        mut visit: impl FnMut(Key, &[DocId]),
    ) -> tantivy::Result<()> {
        let mut holders = Vec::new();
        self.walk(&self.whole(), false, |value, term| {
            holders.clear();
            self.each_holder(term, |doc| holders.extend(among.contains(doc).then_some(doc)))?;
            if let Some(Reading::Key(key)) =
                (!holders.is_empty()).then(|| self.read(value, spelling))
            {
                visit(key, &holders);
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Whether the keys from this term on all come after those up to that one.
    fn is_apart(&self, earlier: &[u8], later: &[u8]) -> bool {
        match self.kind {
            // Words are not in the order of their tokens, but share their first letter.
            Kind::Text => earlier.first() != later.first() || earlier[0].is_ascii_digit(),
            Kind::Date => earlier.get(..terms::DATE_START) != later.get(..terms::DATE_START),
            _ => true,
        }
    }

    fn read(&self, value: &[u8], spelling: Spelling) -> Reading {
        let Ok(text) = str::from_utf8(value) else { return Reading::Nothing };
        let number = |number: i64| Key::Number(number as f64);
        let key = match (self.kind, spelling) {
            (Kind::Digest, _) => return Reading::Cut,
            _ if value.len() > terms::KEPT_BYTES => return Reading::Cut,
            (Kind::Text, _) => tokens::token(text).map(Key::Text),
            // As written: the JSON has no time zones.
            (Kind::Date, _) => terms::read_date(Precision::Day, value).map(|it| number(it.first)),
            (Kind::Integer, _) => Some(number(terms::read_number(value))),
            (_, Spelling::Same | Spelling::Digest) => Some(Key::Text(text.to_owned())),
            (_, Spelling::Numeral) => text.parse().ok().map(number),
            (_, Spelling::TimeOfId) => {
                text.parse().ok().map(|id: Id| number(unix_moment(id.unix_milliseconds())))
            }
            (_, Spelling::Version) => text.contains('_').then(|| Key::exact(text)),
            (_, Spelling::Usage) => text.split_once('_').map(|(usage, _)| Key::exact(usage)),
        };
        key.map_or(Reading::Nothing, Reading::Key)
    }

    fn whole(&self) -> Run {
        (self.head.clone().into_bytes(), past(&self.head))
    }

    /// Where the terms that may pass lie. Within each run, they are in the order of their values.
    fn runs(&self, check: &Check, spelling: Spelling) -> Vec<Run> {
        fn inner(bound: &Bound<Key>) -> Option<&Key> {
            if let Bound::Included(key) | Bound::Excluded(key) = bound { Some(key) } else { None }
        }
        let (from, to) = match check {
            Check::Within(from, to) => (inner(from), inner(to)),
            Check::OneOf(keys) => (keys.first(), keys.last()),
            _ => (None, None),
        };
        let numbers = [(from, i64::MIN), (to, i64::MAX)].map(|bound| match bound {
            (Some(Key::Number(number)), _) => *number as i64,
            (_, furthest) => furthest,
        });
        let between = |push: &dyn Fn(&mut String, i64)| {
            let [first, last] = numbers.map(|number| {
                let mut term = self.head.clone();
                push(&mut term, number);
                term
            });
            (first.into_bytes(), past(&last))
        };
        let prefixed = |start: &str| {
            let mut term = self.head.clone();
            terms::push_prefix(&mut term, self.kind, start);
            term
        };
        let starting = |start: &str| (prefixed(start).into_bytes(), past(&prefixed(start)));
        match (self.kind, check) {
            (Kind::Date, _) => Vec::from(Precision::ALL.map(|precision| {
                between(&|term, moment| terms::push_date_start(term, precision, moment))
            })),
            (Kind::Integer, _) => vec![between(&terms::push_number)],
            _ if spelling != Spelling::Same => vec![self.whole()],
            (Kind::Text, Check::Fits(it)) => vec![starting(tokens::common_start(&it.start))],
            (Kind::Exact, Check::Fits(it)) => vec![starting(&it.start)],
            (Kind::Text | Kind::Exact, _) => {
                let most = if self.kind == Kind::Text { 1 } else { terms::KEPT_BYTES / 4 };
                let [first, last] = [from, to].map(|bound| {
                    let text = bound.and_then(Key::text).unwrap_or_default();
                    format!("{}{}", self.head, String::from_iter(text.chars().take(most)))
                });
                vec![(first.into_bytes(), past(&last))]
            }
            _ => vec![self.whole()],
        }
    }

    fn find_phrase(&self, phrase: &Phrase) -> tantivy::Result<Bounds> {
        let mut places = Vec::new();
        for (position, word) in &phrase.words {
            places.push((*position, self.terms_of(word)?));
        }
        if phrase.slop == 0 {
            return Ok(self.in_a_row(&places)?.into());
        }
        Ok(Bounds::unsure(self.holders_of_all(&places)?))
    }

    fn terms_of(&self, word: &Word) -> tantivy::Result<Vec<TermInfo>> {
        let mut found = Vec::new();
        let add: Visit = &mut |term| {
            found.push(term.clone());
            Ok(())
        };
        match word {
            Word::Like { written, .. } if word.is_itself_only() => self.equal_to(written, add)?,
            _ => {
                let mut first = self.head.clone();
                terms::push_prefix(&mut first, self.kind, word.start());
                let is_wanted = |it: &[u8]| str::from_utf8(it).is_ok_and(|it| word.accepts(it));
                self.scan(first.as_bytes(), &past(&first), is_wanted, add)?;
            }
        }
        Ok(found)
    }

    fn each_holder(&self, term: &TermInfo, mut visit: impl FnMut(DocId)) -> tantivy::Result<()> {
        let mut docs =
            self.index.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
        while !docs.docs().is_empty() {
            docs.docs().iter().for_each(|&doc| visit(doc));
            docs.advance();
        }
        Ok(())
    }

    fn walk(
        &self,
        (first, last): &Run,
        is_backward: bool,
        mut visit: impl FnMut(&[u8], &TermInfo) -> tantivy::Result<ControlFlow<()>>,
    ) -> tantivy::Result<()> {
        if first > last {
            return Ok(());
        }
        let range = self.index.terms().range().ge(first).le(last);
        let mut terms = if is_backward { range.backward() } else { range }.into_stream()?;
        while terms.advance()
            && visit(&terms.key()[self.head.len()..], terms.value())?.is_continue()
        {}
        Ok(())
    }
}
