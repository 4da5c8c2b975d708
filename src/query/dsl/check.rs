//! What a leaf of a query asks of the values of one field.

use std::cmp::Ordering;
use std::ops::{Bound, RangeBounds};

use regex::Regex;
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use super::Type;
use super::tokens::{common_start, token};
use crate::query::{instant, searched_span};

/// On text, `Within`, `Fits` and `Near` look at each token. Elsewhere, at each whole value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    Present,
    /// Sorted.
    OneOf(Vec<Key>),
    Within(Bound<Key>, Bound<Key>),
    Fits(Pattern),
    /// At most so many edits away.
    Near(String, usize),
    Phrase(Phrase),
}

/// A value, as it compares. A date is its milliseconds in UTC.
#[derive(Clone, Debug)]
pub enum Key {
    Number(f64),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub(super) regex: Regex,
    /// What all that it matches starts with.
    pub start: String,
}

/// Words at given distances. One word alone is a phrase too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// Never empty. Positions rise from 0.
    pub words: Vec<(u32, Word)>,
    /// How many moves may bring the words to their places.
    pub slop: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Word {
    /// `written` is folded. It matches itself even where that spells a stop word, as `né` does.
    Like { token: String, written: String },
    /// The start of a token.
    Starting(String),
}

impl Check {
    pub fn one_of(keys: impl IntoIterator<Item = Key>) -> Check {
        let mut keys: Vec<Key> = keys.into_iter().collect();
        keys.sort_unstable();
        keys.dedup();
        Check::OneOf(keys)
    }

    /// A phrase looks at more than one key, and passes none.
    pub fn passes(&self, key: &Key) -> bool {
        match (self, key) {
            (Check::Present, _) => true,
            (Check::OneOf(keys), _) => keys.binary_search(key).is_ok(),
            (Check::Within(from, to), _) => {
                let is_alike = |bound: &Bound<Key>| match bound {
                    Bound::Included(it) | Bound::Excluded(it) => {
                        it.text().is_some() == key.text().is_some()
                    }
                    Bound::Unbounded => true,
                };
                is_alike(from) && is_alike(to) && (from.as_ref(), to.as_ref()).contains(key)
            }
            (Check::Fits(pattern), Key::Text(text)) => pattern.regex.is_match(text),
            (Check::Near(word, edits), Key::Text(text)) => {
                word.chars().count().abs_diff(text.chars().count()) <= *edits
                    && strsim::osa_distance(word, text) <= *edits
            }
            _ => false,
        }
    }
}

impl Key {
    pub fn exact(text: &str) -> Key {
        Key::Text(if text.is_ascii() { text.to_owned() } else { text.nfc().collect() })
    }

    /// Of a value in a document, unless it is not of the field's type. Text has tokens instead.
    pub(super) fn of(value: &Value, kind: Type) -> Option<Key> {
        match (kind, value) {
            (Type::Date, Value::String(text)) => {
                searched_span(text).map(|date| Key::Number((date.first - date.zone) as f64))
            }
            (Type::Integer, Value::String(text)) => {
                text.parse::<i64>().ok().map(|number| Key::Number(number as f64))
            }
            (Type::Integer | Type::Loose, Value::Number(it)) => it.as_f64().map(Key::Number),
            (Type::Date | Type::Integer, _) => None,
            (_, Value::String(text)) => Some(Key::exact(text)),
            (_, Value::Number(_) | Value::Bool(_)) => Some(Key::Text(value.to_string())),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Key::Text(text) = self { Some(text) } else { None }
    }

    /// As the bucket of a facet names it.
    pub fn label(&self, kind: Type) -> String {
        match self {
            Key::Text(text) => text.clone(),
            Key::Number(moment) if kind == Type::Date => instant(*moment as i64),
            Key::Number(number) => number.to_string(),
        }
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        match (self, other) {
            // Adding zero makes -0 and 0 one number.
            (Key::Number(one), Key::Number(other)) => (one + 0.0).total_cmp(&(other + 0.0)),
            _ => self.text().cmp(&other.text()),
        }
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        self.regex.as_str() == other.regex.as_str()
    }
}

impl Eq for Pattern {}

impl Word {
    /// `word` is folded.
    pub fn accepts(&self, word: &str) -> bool {
        word.starts_with(self.start())
            && match self {
                Word::Like { token: wanted, written } => {
                    word == written
                        || (!self.is_itself_only() && token(word).is_some_and(|it| it == *wanted))
                }
                Word::Starting(start) => token(word).is_some_and(|it| it.starts_with(start)),
            }
    }

    /// What all the words that it accepts start with.
    pub fn start(&self) -> &str {
        match self {
            Word::Like { token, .. } | Word::Starting(token) => common_start(token),
        }
    }

    /// A number has no other form, nor has a run of letters too long to be a word.
    pub fn is_itself_only(&self) -> bool {
        const LONGEST_WORD: usize = 200;
        matches!(self, Word::Like { written, .. }
            if written.len() > LONGEST_WORD || written.starts_with(|it: char| it.is_ascii_digit()))
    }
}

impl Phrase {
    pub(super) fn new(mut words: Vec<(u32, Word)>, slop: u32) -> Option<Phrase> {
        let first = words.first()?.0;
        words.iter_mut().for_each(|(position, _)| *position -= first);
        Some(Phrase { words, slop })
    }

    pub fn has_gaps(&self) -> bool {
        self.words.last().is_some_and(|(last, _)| *last as usize >= self.words.len())
    }

    /// Whether the folded words of one value hold it.
    pub(super) fn is_in(&self, text: &[String]) -> bool {
        // For each word, where the phrase would start if that word were in its place.
        let mut starts = Vec::new();
        for (place, word) in &self.words {
            let found = (0i64..).zip(text).filter(|(_, it)| word.accepts(it));
            let found: Vec<i64> = found.map(|(at, _)| at - i64::from(*place)).collect();
            if found.is_empty() {
                return false;
            }
            starts.push(found);
        }
        let fits_from = |earliest: i64| {
            let mut taken = Vec::new();
            starts.iter().zip(&self.words).all(|(starts, (place, _))| {
                let later = &starts[starts.partition_point(|start| *start < earliest)..];
                let near = later.iter().take_while(|it| **it - earliest <= i64::from(self.slop));
                // A word that the phrase repeats must be there twice.
                let free = near.map(|it| it + i64::from(*place)).find(|at| !taken.contains(at));
                taken.extend(free);
                free.is_some()
            })
        };
        starts.iter().flatten().any(|start| fits_from(*start))
    }
}
