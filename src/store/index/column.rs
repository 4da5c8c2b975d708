//! The terms of one path and kind in one segment, and which documents pass a test on them.

mod keys;
mod phrase;

use std::sync::{Arc, OnceLock};

use tantivy::postings::TermInfo;
use tantivy::{InvertedIndexReader, SegmentReader};

pub use phrase::find_person;

use super::docs::Docs;
use super::schema::{VALUES, WORDS};
use super::segments::garbled;
use super::terms::{self, END_OF_PATH};
use crate::query::{Kind, Period, Precision, Test, is_closed_list, searched_span, words};

pub struct Column {
    pub kind: Kind,
    head: String,
    index: Arc<InvertedIndexReader>,
    size: u32,
    holders: OnceLock<Docs>,
}

/// A test, with its words worked out once for all columns.
pub struct Question<'a> {
    test: &'a Test,
    /// For each word that must be whole, its forms.
    words: Vec<Vec<String>>,
    last_starts_with: Option<String>,
}

impl Question<'_> {
    pub fn new(test: &Test) -> Question<'_> {
        let (whole, last_starts_with) = match test {
            Test::Is(text) => (words::split(text), None),
            Test::StartsWith(text) => {
                let mut whole = words::split(text);
                let last = whole.pop();
                (whole, last)
            }
            Test::Between(..) | Test::Present => (Vec::new(), None),
        };
        let words = whole.iter().map(|word| words::forms(word)).collect();
        Question { test, words, last_starts_with }
    }

    pub fn length(&self) -> usize {
        self.words.len() + usize::from(self.last_starts_with.is_some())
    }

    pub fn is_wordless(&self) -> bool {
        self.words.is_empty() && self.last_starts_with.is_none()
    }
}

type Visit<'a> = &'a mut dyn FnMut(&TermInfo) -> tantivy::Result<()>;

impl Column {
    /// Finds the columns by leaping through the dictionaries from one path to the next.
    pub fn all_of(segment: &SegmentReader) -> tantivy::Result<Vec<Column>> {
        let mut columns = Vec::new();
        for field in [WORDS, VALUES] {
            let index = segment.inverted_index(field)?;
            let mut from = Vec::new();
            loop {
                let mut terms = index.terms().range().ge(&from).into_stream()?;
                if !terms.advance() {
                    break;
                }
                let term = terms.key();
                let end = memchr::memchr(END_OF_PATH, term).filter(|_| *term >= *from);
                let head = end.and_then(|end| str::from_utf8(&term[..=end]).ok());
                let kind = term.first().copied().and_then(terms::kind_of);
                let (head, kind) = head.zip(kind).ok_or_else(|| garbled("unknown term"))?;
                from = past(head);
                let (head, index) = (head.to_owned(), Arc::clone(&index));
                let (size, holders) = (segment.max_doc(), OnceLock::new());
                columns.push(Column { kind, head, index, size, holders });
            }
        }
        Ok(columns)
    }

    pub fn path(&self) -> &str {
        &self.head[1..self.head.len() - 1]
    }

    pub fn holds_words(&self) -> bool {
        matches!(self.kind, Kind::Text | Kind::Label)
    }

    /// Adds the documents that pass.
    pub fn answer(&self, question: &Question, found: &mut Docs) -> tantivy::Result<()> {
        if self.holds_words() && !question.is_wordless() {
            return self.phrase(question, found);
        }
        let add: Visit = &mut |term| Ok(found.insert_holders(&self.index, term)?);
        let is_number = matches!(self.kind, Kind::Date | Kind::Integer);
        match question.test {
            Test::Present => self.starting_with("", add),
            Test::Is(value) if is_number => self.numbers(Some(value), Some(value), add),
            Test::Is(_) if self.holds_words() => self.equal_to("", add),
            Test::Is(value) if is_closed_list(self.path()) => {
                self.all_that(|it| it.eq_ignore_ascii_case(value.as_bytes()), add)?;
                self.equal_to(value, add)
            }
            Test::Is(value) => self.equal_to(value, add),
            Test::StartsWith(_) if is_number || self.holds_words() => Ok(()),
            Test::StartsWith(start) if is_closed_list(self.path()) => {
                let is_start = |it: &[u8]| it.eq_ignore_ascii_case(start.as_bytes());
                self.all_that(|it| it.get(..start.len()).is_some_and(is_start), add)
            }
            Test::StartsWith(start) => self.starting_with(start, add),
            Test::Between(None, None) => self.starting_with("", add),
            Test::Between(from, to) => match (from.as_deref(), to.as_deref()) {
                (from, to) if is_number => self.numbers(from, to, add),
                (from, to) if self.holds_words() => self.words_between(from, to, add),
                (from, to) => self.between(from, to, add),
            },
        }
    }

    fn term(&self, value: &str) -> String {
        let mut term = self.head.clone();
        terms::push_value(&mut term, self.kind, value);
        term
    }

    fn equal_to(&self, value: &str, visit: Visit) -> tantivy::Result<()> {
        self.index.terms().get(self.term(value))?.map_or(Ok(()), |term| visit(&term))
    }

    fn starting_with(&self, start: &str, visit: Visit) -> tantivy::Result<()> {
        let mut first = self.head.clone();
        terms::push_prefix(&mut first, self.kind, start);
        self.scan(first.as_bytes(), &past(&first), |_| true, visit)
    }

    fn all_that(&self, wanted: impl Fn(&[u8]) -> bool, visit: Visit) -> tantivy::Result<()> {
        self.scan(self.head.as_bytes(), &past(&self.head), wanted, visit)
    }

    fn between(&self, from: Option<&str>, to: Option<&str>, visit: Visit) -> tantivy::Result<()> {
        let first = self.term(from.unwrap_or_default());
        let last = to.map_or_else(|| past(&self.head), |to| self.term(to).into_bytes());
        self.scan(first.as_bytes(), &last, |value| !value.is_empty(), visit)
    }

    /// A bound that is not of the column's kind matches nothing.
    fn numbers(&self, from: Option<&str>, to: Option<&str>, visit: Visit) -> tantivy::Result<()> {
        if self.kind == Kind::Date {
            return match [from, to].map(|bound| bound.map(searched_span)) {
                [Some(None), _] | [_, Some(None)] => Ok(()),
                [from, to] => self.dates(from.flatten(), to.flatten(), visit),
            };
        }
        let (first, last) =
            (from.map_or(Ok(i64::MIN), str::parse), to.map_or(Ok(i64::MAX), str::parse));
        let (Ok(first), Ok(last)) = (first, last) else { return Ok(()) };
        let [first, last] = [first, last].map(|number| {
            let mut term = self.head.clone();
            terms::push_number(&mut term, number);
            term.into_bytes()
        });
        self.scan(&first, &last, |_| true, visit)
    }

    /// Visits the dates that overlap the period between the bounds.
    fn dates(&self, from: Option<Period>, to: Option<Period>, visit: Visit) -> tantivy::Result<()> {
        for precision in Precision::ALL {
            let start = |moment| {
                let mut term = self.head.clone();
                terms::push_date_start(&mut term, precision, moment);
                term
            };
            let first = start(from.map_or(i64::MIN, |from| from.first - precision.lead()));
            let last = start(to.map_or(i64::MAX, |to| to.last + Precision::Time.lead()));
            let overlaps = |value: &[u8]| {
                terms::read_date(precision, value).is_some_and(|date| {
                    from.is_none_or(|from| !date.ends_before(&from))
                        && to.is_none_or(|to| !to.ends_before(&date))
                })
            };
            self.scan(first.as_bytes(), &past(&last), overlaps, visit)?;
        }
        Ok(())
    }

    /// Compares each word with the bounds: by value if they are numbers, else alphabetically.
    fn words_between(
        &self,
        from: Option<&str>,
        to: Option<&str>,
        visit: Visit,
    ) -> tantivy::Result<()> {
        let low = from.map_or(Ok(0), str::parse::<u64>);
        if let (Ok(low), Ok(high)) = (low, to.map_or(Ok(u64::MAX), str::parse)) {
            let number = |word: &[u8]| str::from_utf8(word).ok()?.parse::<u64>().ok();
            let is_within = |word: &[u8]| number(word).is_some_and(|it| low <= it && it <= high);
            let (first, last) = (self.term("0"), past(&self.term("9")));
            return self.scan(first.as_bytes(), &last, is_within, visit);
        }
        if from.into_iter().chain(to).any(|bound| searched_span(bound).is_some()) {
            // The dates of a text field have a column of their own.
            return Ok(());
        }
        let [from, to] = [from, to].map(|bound| bound.map(|text| words::split(text).join(" ")));
        self.between(from.as_deref(), to.as_deref(), visit)
    }

    fn scan(
        &self,
        first: &[u8],
        last: &[u8],
        wanted: impl Fn(&[u8]) -> bool,
        visit: Visit,
    ) -> tantivy::Result<()> {
        if first > last {
            return Ok(());
        }
        let mut terms = self.index.terms().range().ge(first).le(last).into_stream()?;
        while terms.advance() {
            if wanted(&terms.key()[self.head.len()..]) {
                visit(terms.value())?;
            }
        }
        Ok(())
    }
}

/// A key above every term that starts so: no UTF-8 text holds this byte.
fn past(start: &str) -> Vec<u8> {
    [start.as_bytes(), &[0xff]].concat()
}
