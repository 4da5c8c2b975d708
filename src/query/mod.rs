//! The one query tree, and what a query and the index must agree on: fields, words and dates.
//!
//! A leaf says where to look and what to ask, in the words that were typed. How a value is
//! compared depends on the [`Kind`] of each field that the leaf reaches; the index applies that.

mod collation;
mod date;
pub mod dsl;
mod field;
mod highlight;
mod nearest;
mod parse;
mod values;
pub mod words;

pub use collation::sort_key;
pub use date::{Period, Precision, date_span, instant, searched_span, unix_moment};
pub use field::{FieldName, Kind, Reach, SYSTEM_FIELDS, is_closed_list, is_field_name};
pub use highlight::Highlighter;
pub use nearest::AbsentField;
pub use parse::{Cause, Fault};
pub use values::{
    ANCESTOR_COUNT, NEXT_PERSON, OBJECT_COUNT, Values, same_circumstances, values_at,
};

use jiff::civil::Date;

use crate::model::{Id, UnitKind};
use crate::rules::CATEGORIES;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    All,
    And(Vec<Query>),
    /// With no member, it matches nothing.
    Or(Vec<Query>),
    Not(Box<Query>),
    /// Some value within the scope passes the test.
    Match(Scope, Test),
    /// One of Vitam's operators, on a field of its JSON.
    Check(dsl::Field, dsl::Check),
    /// One object of the group meets the whole query.
    SameObject(Box<Query>),
}

/// The fields that a leaf looks at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Descriptive text, tags, keywords, file names and identifiers.
    Anywhere,
    Identifiers,
    /// The names and identifiers of signers.
    Signers,
    /// Every field that a person could mean by this name.
    Field(FieldName),
    /// One full path.
    Path(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// In text, these words in a row. For a date, within that period. Otherwise, equal.
    Is(String),
    StartsWith(String),
    /// Both bounds are included.
    Between(Option<String>, Option<String>),
    Present,
}

impl Query {
    pub const NOTHING: Query = Query::Or(Vec::new());

    /// Reads the command line's syntax. A blank text asks for everything.
    pub fn parse(text: &str) -> Result<Query, Fault> {
        parse::parse(text)
    }

    /// Units whose signers' names and identifiers hold all these words, or `starts*` of words.
    pub fn signer(text: &str) -> Query {
        let mut tests = Vec::new();
        for part in text.split_inclusive('*') {
            let mut whole = words::split(part);
            let last =
                part.ends_with('*').then(|| whole.pop().map_or(Test::Present, Test::StartsWith));
            tests.extend(whole.into_iter().map(Test::Is).chain(last));
        }
        let words: Vec<Query> =
            tests.into_iter().map(|it| Query::Match(Scope::Signers, it)).collect();
        if words.is_empty() { Query::Or(words) } else { Query::And(words) }
    }

    pub fn signing_role(role: &str) -> Query {
        Query::at("SigningInformation.SigningRole", role)
    }

    /// Units that bear this identifier, or have an object that does.
    pub fn persistent_identifier(whole: &str) -> Query {
        Query::Or(vec![
            Query::at("PersistentIdentifier.PersistentIdentifierContent", whole),
            Query::at("#object.PersistentIdentifier.PersistentIdentifierContent", whole),
        ])
    }

    /// The descendants of a unit, without the unit.
    pub fn under(unit: Id) -> Query {
        Query::at("#allunitups", unit)
    }

    /// This system field names one of them.
    pub fn among(field: &str, ids: impl IntoIterator<Item = Id>) -> Query {
        let keys = ids.into_iter().map(|id| dsl::Key::Text(id.to_string()));
        Query::Check(dsl::Field::named(field), dsl::Check::one_of(keys))
    }

    /// Units that may lie more than so many links below an ancestor.
    pub fn with_more_ancestors_than(count: u64) -> Query {
        let least = count.saturating_add(1).to_string();
        Query::Match(Scope::Path(ANCESTOR_COUNT), Test::Between(Some(least), None))
    }

    pub fn at_or_under(unit: Id) -> Query {
        Query::Or(vec![Query::at("#id", unit), Query::under(unit)])
    }

    /// Units of this agency, and all below them.
    pub fn within_agency(agency: &str) -> Query {
        Query::at("#originating_agencies", agency)
    }

    pub fn of_kind(kind: UnitKind) -> Query {
        Query::at("#unitType", kind.name())
    }

    pub fn with_profile(profile: &str) -> Query {
        Query::at("ArchiveUnitProfile", profile)
    }

    /// Units that have rules of this category, own or inherited, all ended on that day.
    pub fn rules_ended_by(category: &str, day: Date) -> Query {
        let field = FieldName::new(&format!("#computedInheritedRules.{category}.MaxEndDate"));
        Query::Match(Scope::Field(field), Test::Between(None, Some(day.to_string())))
    }

    /// Units on which this rule is in force, own or inherited.
    pub fn under_rule(rule: &str) -> Query {
        let own = CATEGORIES.map(|category| format!("#management.{category}.Rule"));
        let fields = own.iter().map(String::as_str).chain(["InheritedRuleIds"]);
        Query::Or(fields.map(|field| Query::exact(field, rule)).collect())
    }

    pub fn ingested_by(operation: Id) -> Query {
        Query::at("#opi", operation)
    }

    /// Every unit whose field has this value, and maybe others: compare with [`values_at`].
    pub fn exact(field: &str, value: &str) -> Query {
        Query::Match(Scope::Field(FieldName::new(field)), Test::Is(value.trim_ascii().to_owned()))
    }

    fn at(path: &'static str, value: impl ToString) -> Query {
        Query::Match(Scope::Path(path), Test::Is(value.to_string()))
    }
}

impl Scope {
    /// Whether this path is a part of a person's name that a phrase may share with the others.
    pub fn joins_names_at(&self, path: &str) -> bool {
        let is_named =
            matches!(self, Scope::Field(name) if name.reach(path) == Some(Reach::Itself));
        !is_named && path.rsplit_once('.').is_some_and(|(_, name)| field::is_name_part(name))
    }

    /// Whether `test` applies to the values of this kind that are indexed under this path.
    pub fn covers(&self, path: &str, kind: Kind, test: &Test) -> bool {
        let is_words = matches!(kind, Kind::Text | Kind::Label);
        match self {
            Scope::Anywhere if is_words => field::is_descriptive(path),
            Scope::Anywhere | Scope::Identifiers => match kind {
                // A first letter or two would match system ids and digests by chance.
                Kind::Digest => matches!(test, Test::Is(_)),
                Kind::Exact if path == "#id" => matches!(test, Test::Is(_)),
                Kind::Exact => field::is_identifier(path),
                _ => false,
            },
            Scope::Signers => is_words && field::names_a_signer(path),
            Scope::Field(name) => match name.reach(path) {
                Some(Reach::Itself) => kind != Kind::Label,
                Some(Reach::Inside) => true,
                None => false,
            },
            Scope::Path(whole) => path == *whole,
        }
    }
}
