//! What a query means on one JSON document. The index is held to the same answers.

use serde_json::{Value, json};

use super::tokens::token;
use super::{Check, Field, Key, OBJECTS, Type};
use crate::query::{Query, words};

impl Query {
    /// Only Vitam's operators read JSON: a leaf of the command line's syntax holds for nothing.
    pub fn holds_for(&self, document: &Value) -> bool {
        match self {
            Query::All => true,
            Query::And(members) => members.iter().all(|it| it.holds_for(document)),
            Query::Or(members) => members.iter().any(|it| it.holds_for(document)),
            Query::Not(inner) => !inner.holds_for(document),
            Query::Check(field, check) => !field.passing(check, document).is_empty(),
            Query::SameObject(inner) => {
                objects_alone(document).iter().any(|it| inner.holds_for(it))
            }
            Query::Match(..) => false,
        }
    }

    /// How many of its words a document has, and the length of the values that have them.
    pub(super) fn relevance(&self, document: &Value) -> (usize, usize) {
        match self {
            Query::And(members) | Query::Or(members) => members
                .iter()
                .map(|member| member.relevance(document))
                .fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1)),
            Query::Check(field, check @ Check::Phrase(_)) => {
                let values = field.passing(check, document).into_iter();
                values.map(|it| it.as_str().map_or(0, str::len)).min().map_or((0, 0), |it| (1, it))
            }
            _ => (0, 0),
        }
    }

    /// The fields that Vitam's operators in it read.
    pub fn checked_fields(&self) -> Vec<&Field> {
        match self {
            Query::And(all) | Query::Or(all) => {
                all.iter().flat_map(Query::checked_fields).collect()
            }
            Query::Not(inner) | Query::SameObject(inner) => inner.checked_fields(),
            Query::Check(field, _) => vec![field],
            Query::All | Query::Match(..) => Vec::new(),
        }
    }
}

impl Field {
    fn passing<'a>(&self, check: &Check, document: &'a Value) -> Vec<&'a Value> {
        let mut values = values_at(document, &self.path);
        values.retain(|value| match check {
            Check::Present => is_something(value),
            Check::Phrase(phrase) => phrase.is_in(&words_of(value)),
            _ => self.keys_of(value).iter().any(|key| check.passes(key)),
        });
        values
    }

    fn keys_of(&self, value: &Value) -> Vec<Key> {
        match self.kind {
            Type::Text => {
                words_of(value).iter().filter_map(|it| token(it)).map(Key::Text).collect()
            }
            kind => Vec::from_iter(Key::of(value, kind)),
        }
    }

    /// Its different values or tokens in a document, in rising order.
    pub fn keys_in(&self, document: &Value) -> Vec<Key> {
        let values = values_at(document, &self.path);
        let mut keys: Vec<Key> = values.into_iter().flat_map(|it| self.keys_of(it)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    pub fn sort_key(&self, document: &Value, is_falling: bool) -> Option<Key> {
        let mut keys = self.keys_in(document).into_iter();
        if is_falling { keys.next_back() } else { keys.next() }
    }
}

/// For each object of a group, a document that holds nothing else.
pub fn objects_alone(group: &Value) -> Vec<Value> {
    let alone = |object| json!({"#qualifiers": {"versions": object}});
    values_at(group, OBJECTS).into_iter().map(alone).collect()
}

/// Arrays are transparent, and a name may itself hold dots.
fn values_at<'a>(document: &'a Value, path: &str) -> Vec<&'a Value> {
    fn gather<'a>(value: &'a Value, path: Option<&str>, found: &mut Vec<&'a Value>) {
        match (value, path) {
            (Value::Array(items), _) => items.iter().for_each(|item| gather(item, path, found)),
            (_, None) => found.push(value),
            (Value::Object(fields), Some(path)) => {
                let ends = path.match_indices('.').map(|(dot, _)| dot).chain([path.len()]);
                for (end, inner) in ends.filter_map(|end| Some((end, fields.get(&path[..end])?))) {
                    gather(inner, path.get(end + 1..), found);
                }
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    gather(document, Some(path), &mut found);
    found
}

fn is_something(value: &Value) -> bool {
    match value {
        Value::Null => false,
        Value::Array(items) => items.iter().any(is_something),
        Value::Object(fields) => fields.values().any(is_something),
        _ => true,
    }
}

fn words_of(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => words::split(text),
        Value::Number(_) | Value::Bool(_) => words::split(&value.to_string()),
        _ => Vec::new(),
    }
}
