//! How values are spelled as terms, for the writer and for queries alike.
//!
//! A term is a letter for the kind, the path, a zero byte, then one word or one whole value. The
//! terms of a path are thus side by side in the dictionary, which a query scans for the paths that
//! it means: a bare word needs no second copy in a catch-all field.

use std::borrow::Cow;
use std::fmt::Write;

use tantivy::DocId;
use tantivy::postings::InvertedIndexSerializer;
use unicode_normalization::UnicodeNormalization;

use super::lists::{ValueLists, WordLists};
use super::postings::Postings;
use super::schema::{VALUES, WORDS};
use crate::query::{Kind, NEXT_PERSON, Period, Precision, searched_span, words};

pub const END_OF_PATH: u8 = 0;
/// A longer word or value keeps this many bytes, and a hash stands for the whole.
pub const KEPT_BYTES: usize = 256;
/// Digests share nothing with each other, so each of their bytes is dear in the dictionary.
const KEPT_DIGEST_BYTES: usize = 4;
/// Each person starts at a multiple of this position, which tells whose name a word is in.
pub const PERSON_POSITIONS: u32 = 128;

const LETTERS: [(Kind, u8); 7] = [
    (Kind::Text, b't'),
    (Kind::Label, b'l'),
    (Kind::Exact, b'x'),
    (Kind::Boolean, b'b'),
    (Kind::Digest, b'h'),
    (Kind::Date, b'd'),
    (Kind::Integer, b'i'),
];

pub fn kind_of(letter: u8) -> Option<Kind> {
    LETTERS.iter().find(|(_, known)| *known == letter).map(|(kind, _)| *kind)
}

/// What all the terms of a path start with.
pub fn push_head(out: &mut String, kind: Kind, path: &str) {
    out.push(char::from(LETTERS[kind as usize].1));
    out.push_str(path);
    out.push(char::from(END_OF_PATH));
}

pub fn exact_term(path: &str, value: impl ToString) -> String {
    let mut term = String::new();
    push_head(&mut term, Kind::Exact, path);
    push_value(&mut term, Kind::Exact, &value.to_string());
    term
}

/// A word, or a whole value that is no date or number.
pub fn push_value(out: &mut String, kind: Kind, value: &str) {
    let value = match (kind, value) {
        (Kind::Boolean, "1") => "true".into(),
        (Kind::Boolean, "0") => "false".into(),
        _ => normal_form(kind, value),
    };
    let kept = kept_start(kind, &value);
    out.push_str(kept);
    if kept.len() < value.len() {
        let hash = blake3::hash(value.as_bytes());
        let length = if kind == Kind::Digest { 6 } else { 16 };
        let printable = |byte: &u8| char::from(b'!' + byte % 94);
        out.extend(hash.as_bytes()[..length].iter().map(printable));
    }
}

/// What the terms of all values that start so start with.
pub fn push_prefix(out: &mut String, kind: Kind, start: &str) {
    out.push_str(kept_start(kind, &normal_form(kind, start)));
}

/// Sixteen digits that sort as the numbers do.
pub fn push_number(out: &mut String, number: i64) {
    let rising = tantivy::i64_to_u64(number);
    let digits = rising.to_be_bytes().map(|byte| [b'a' + (byte >> 4), b'a' + (byte & 15)]);
    out.push_str(str::from_utf8(digits.as_flattened()).expect("the digits are letters"));
}

pub fn read_number(digits: &[u8]) -> i64 {
    let rising = digits.iter().fold(0, |number, it| number << 4 | u64::from(it.wrapping_sub(b'a')));
    tantivy::u64_to_i64(rising)
}

/// The length of what [`push_date_start`] writes.
pub const DATE_START: usize = 17;

/// What the terms of the dates of this precision that start at this moment start with.
pub fn push_date_start(out: &mut String, precision: Precision, first: i64) {
    out.push(char::from(b'0' + precision as u8));
    push_number(out, first);
}

/// One term serves days and instants: the start as written, then a time's zone and the length.
fn push_date(out: &mut String, date: Period) {
    push_date_start(out, date.precision, date.first);
    let (length, usual) = (date.last - date.first + 1, usual_length(date.precision));
    // Writing to a string cannot fail.
    if date.precision == Precision::Time && date.zone != 0 {
        let _ = write!(out, "{}", date.zone);
    }
    if length != usual {
        let _ = write!(out, "/{length}");
    }
}

pub fn read_date(precision: Precision, value: &[u8]) -> Option<Period> {
    let (digits, rest) = value.get(1..)?.split_at_checked(16)?;
    let (first, rest) = (read_number(digits), str::from_utf8(rest).ok()?);
    let (zone, length) = rest.split_once('/').unwrap_or((rest, ""));
    let length = length.parse().unwrap_or(usual_length(precision));
    let last = first.checked_add(length)?.checked_sub(1)?;
    Some(Period { first, last, zone: zone.parse::<i32>().unwrap_or(0).into(), precision })
}

/// The length that a term leaves unsaid: a second for a time, else a day.
fn usual_length(precision: Precision) -> i64 {
    if precision == Precision::Time { 1000 } else { 86_400_000 }
}

fn normal_form(kind: Kind, value: &str) -> Cow<'_, str> {
    match kind {
        Kind::Digest | Kind::Boolean => value.to_ascii_lowercase().into(),
        Kind::Exact if !value.is_ascii() => value.nfc().collect::<String>().into(),
        _ => value.into(),
    }
}

fn kept_start(kind: Kind, value: &str) -> &str {
    let most = if kind == Kind::Digest { KEPT_DIGEST_BYTES } else { KEPT_BYTES };
    &value[..value.floor_char_boundary(most)]
}

/// The terms of a run of units.
#[derive(Default)]
pub struct Terms {
    words: Postings<WordLists>,
    values: Postings<ValueLists>,
    word_count: u64,
    value_count: u64,
    list_bytes: usize,
    /// The column and the number of each value that was last noted, unless there were words too.
    noted: Option<Vec<(usize, u32)>>,
    is_noting: bool,
    /// The unit under way, and the position of its last word.
    doc: DocId,
    position: u32,
    head: String,
    spelled: String,
    folded: String,
}

impl Terms {
    pub fn end_document(&mut self) {
        self.doc += 1;
        self.position = 0;
    }

    /// About what it takes at its peak, while it is written.
    pub fn memory(&self) -> usize {
        self.list_bytes + self.words.memory() + self.values.memory()
    }

    pub fn write(self, out: &mut InvertedIndexSerializer) -> std::io::Result<()> {
        self.words.write(WORDS, self.word_count, out)?;
        self.values.write(VALUES, self.value_count, out)
    }

    /// Notes what `add` adds, for later units.
    pub fn noting(&mut self, add: impl FnOnce(&mut Terms)) {
        let position = self.position;
        self.noted.get_or_insert_default().clear();
        self.is_noting = true;
        add(self);
        self.is_noting = false;
        self.noted.take_if(|_| self.position != position);
    }

    /// Gives this unit too what was last noted, if it can.
    pub fn repeat_noted(&mut self) -> bool {
        for &(column, value) in self.noted.iter().flatten() {
            self.list_bytes += self.values.at(column).repeat(value, self.doc);
            self.value_count += 1;
        }
        self.noted.is_some()
    }

    pub fn add(&mut self, path: &str, kind: Kind, value: &str) {
        match kind {
            Kind::Text if path == NEXT_PERSON => {
                self.position = (self.position + 1).next_multiple_of(PERSON_POSITIONS);
            }
            Kind::Text => {
                self.add_words(path, kind, value);
                // A producer's own field is text, yet a range of dates should work on it.
                if value.as_bytes().get(4) == Some(&b'-')
                    && let Some(date) = searched_span(value)
                {
                    self.add_date(path, date);
                }
            }
            Kind::Label => {
                self.add_words(path, kind, value);
                self.add_whole(path, Kind::Exact, value);
            }
            Kind::Date => match searched_span(value) {
                Some(date) => self.add_date(path, date),
                None => self.add_whole(path, Kind::Exact, value),
            },
            Kind::Integer => match value.parse() {
                Ok(number) => self.add_number(path, kind, number),
                Err(_) => self.add_whole(path, Kind::Exact, value),
            },
            Kind::Exact | Kind::Boolean | Kind::Digest => self.add_whole(path, kind, value),
        }
    }

    fn add_words(&mut self, path: &str, kind: Kind, text: &str) {
        let lists = self.words.of(kind, path, &mut self.head);
        self.folded.clear();
        words::fold_into(text, &mut self.folded);
        if self.folded.is_empty() {
            // The empty word records that the field is there.
            self.folded.push(' ');
        }
        // A gap, so that no phrase runs from one value into the next.
        self.position += 1;
        let mut rest = self.folded.as_str();
        while let Some(end) = rest.bytes().position(|byte| byte == b' ') {
            let mut word = &rest[..end];
            if word.len() > KEPT_BYTES {
                self.spelled.clear();
                push_value(&mut self.spelled, Kind::Text, word);
                word = &self.spelled;
            }
            self.position += 1;
            self.word_count += 1;
            self.list_bytes += lists.add(word.as_bytes(), self.doc, self.position);
            rest = &rest[end + 1..];
        }
    }

    fn add_whole(&mut self, path: &str, kind: Kind, value: &str) {
        // Most values are their own spelling.
        match kind == Kind::Exact && value.len() <= KEPT_BYTES && value.is_ascii() {
            true => self.add_value(path, kind, value),
            false => self.add_spelled(path, kind, |out| push_value(out, kind, value)),
        }
    }

    fn add_date(&mut self, path: &str, date: Period) {
        self.add_spelled(path, Kind::Date, |out| push_date(out, date));
    }

    fn add_number(&mut self, path: &str, kind: Kind, number: i64) {
        self.add_spelled(path, kind, |out| push_number(out, number));
    }

    fn add_spelled(&mut self, path: &str, kind: Kind, spell: impl FnOnce(&mut String)) {
        let mut spelled = std::mem::take(&mut self.spelled);
        spelled.clear();
        spell(&mut spelled);
        self.add_value(path, kind, &spelled);
        self.spelled = spelled;
    }

    fn add_value(&mut self, path: &str, kind: Kind, value: &str) {
        let lists = self.values.of(kind, path, &mut self.head);
        self.list_bytes += lists.add(value.as_bytes(), self.doc);
        self.value_count += 1;
        if self.is_noting
            && let Some(noted) = &mut self.noted
        {
            let value = lists.latest();
            noted.push((self.values.latest(), value));
        }
    }
}
