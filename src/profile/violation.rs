//! How a manifest or a unit departs from its profile.

use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub(super) line: Option<u32>,
    /// The end of an element's path (`Content/Title`, `Content/Title/@lang`) or a path in a unit's
    /// JSON (`Writer[0].FirstName`). Empty for the whole unit or manifest.
    pub place: String,
    pub breach: Breach,
}

/// A list is empty where the profile offers nothing or the validator does not say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    /// The profile has no such root element in this namespace.
    WrongRoot,
    Unexpected {
        expected: Vec<String>,
    },
    Missing {
        expected: Vec<String>,
    },
    MissingAttribute {
        expected: Vec<String>,
    },
    BadValue {
        value: String,
        allowed: Vec<String>,
    },
    WrongType {
        value: String,
        expected: String,
    },
    TooFew(Bound),
    TooMany(Bound),
    /// `rule` is a keyword of JSON Schema or a clause of XML Schema.
    Other {
        rule: String,
    },
    /// The validator gave up.
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Values(u64),
    Characters(u64),
}

impl Violation {
    /// Of the element's start tag. A unit's JSON has no lines.
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    pub(super) fn unchecked() -> Violation {
        Violation { line: None, place: String::new(), breach: Breach::Unchecked }
    }
}

/// The first few distinct names or values, fit to quote.
pub(super) fn shortlist(all: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    const MOST: usize = 12;
    let mut list = Vec::new();
    for one in all.into_iter().map(|one| excerpt(one.as_ref())) {
        match list.len() {
            _ if list.contains(&one) => {}
            MOST => return [list, vec!["…".to_owned()]].concat(),
            _ => list.push(one),
        }
    }
    list
}
