//! Where the values of a field are found: under a path of the index, or only in the record.

use std::borrow::Cow;

use super::field::is_derived;
use super::{Field, OBJECTS};
use crate::query::field::abridged;
use crate::query::values::{
    GROUP_AGENCY, GROUP_INGEST, GROUP_OPERATIONS, LAST_OPERATION, OBJECT_COUNT,
};
use crate::rules::CATEGORIES;
use crate::seda::EVENT_KEYS;

/// What a query looks for. A group has no document of its own: it is found through its units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Units,
    Groups,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Home {
    Index(Stored),
    /// Those of the group's first file, which the index does not tell from the others.
    FirstObject(Stored),
    Record,
    Nowhere,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stored {
    pub path: String,
    pub spelling: Spelling,
}

/// How a value of the JSON follows from a value of the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Same,
    /// It does not: the index has only a hash.
    Digest,
    /// A number, in digits.
    Numeral,
    /// The time within an operation's id.
    TimeOfId,
    /// `BinaryMaster_1`, and not a declared `BinaryMaster`.
    Version,
    /// `BinaryMaster`, of `BinaryMaster_1`.
    Usage,
}

impl Field {
    pub fn home(&self, subject: Subject) -> Home {
        let path = self.path.as_str();
        match (subject, path) {
            (_, "#tenant") => spelled(path, Spelling::Numeral),
            _ if self.top() == "#storage" => Home::Record,
            (Subject::Units, _) => self.home_in_unit(),
            (Subject::Groups, _) => self.home_in_group(),
        }
    }

    fn home_in_unit(&self) -> Home {
        let path = self.path.as_str();
        let steps: Vec<&str> = path.split('.').collect();
        match steps[..] {
            ["#id" | "#opi" | "#object" | "#version" | "#unitType" | "#sedaVersion"]
            | ["#unitups" | "#allunitups" | "#originating_agency" | "#originating_agencies"] => {
                spelled(path, Spelling::Same)
            }
            ["#operations"] => spelled(path, Spelling::Same),
            ["#approximate_creation_date"] => spelled("#opi", Spelling::TimeOfId),
            ["#approximate_update_date"] => spelled(LAST_OPERATION, Spelling::TimeOfId),
            ["#min" | "#max" | "#nbunits" | "#implementationVersion"]
            | ["#validComputedInheritedRules" | "#management" | "Title_" | "Description_"]
            | ["#management", _, "Rules" | "Inheritance"]
            | ["#management", "LogBook", ..]
            | ["#history" | "#elimination" | "#opts", ..]
            | ["#computedInheritedRules"]
            | ["#computedInheritedRules", _] => Home::Record,
            ["#management", category, ref rest @ ..] if CATEGORIES.contains(&category) => {
                match rest {
                    ["Inheritance", "PreventInheritance" | "PreventRulesId"] => described(path),
                    ["Rules", name] if is_of_a_rule(name) => described(path),
                    [name] if !is_of_a_rule(name) && !name.starts_with(['P', 'R']) => {
                        described(path)
                    }
                    [] => described(path),
                    _ => Home::Nowhere,
                }
            }
            ["#management" | "#computedInheritedRules", ..] => described(path),
            ["Event", name, ..] if EVENT_KEYS.iter().any(|(xml, _)| *xml == name) => Home::Nowhere,
            _ if path.starts_with('#') || path.contains(".@") => Home::Nowhere,
            _ => described(path),
        }
    }

    fn home_in_group(&self) -> Home {
        let path = self.path.as_str();
        let of_object = path.strip_prefix(OBJECTS).and_then(|rest| rest.strip_prefix('.'));
        match of_object.unwrap_or_default() {
            "" => {}
            "DataObjectVersion" => return spelled("#object.DataObjectVersion", Spelling::Version),
            "Uri" | "DataObjectGroupId" | "DataObjectGroupReferenceId" => return Home::Record,
            rest if rest.starts_with('#') => return Home::Record,
            _ => return described(path),
        }
        match path {
            "#id" => spelled("#object", Spelling::Same),
            "#opi" => spelled(GROUP_INGEST, Spelling::Same),
            "#operations" => spelled(GROUP_OPERATIONS, Spelling::Same),
            "#originating_agency" => spelled(GROUP_AGENCY, Spelling::Same),
            "#nbobjects" => spelled(OBJECT_COUNT, Spelling::Same),
            "#approximate_creation_date" => spelled(GROUP_INGEST, Spelling::TimeOfId),
            "#qualifiers.qualifier" => spelled("#object.DataObjectVersion", Spelling::Usage),
            "#unitups" | "#allunitups" | "#originating_agencies" => Home::Record,
            "#version" | "#approximate_update_date" => Home::Record,
            _ if self.top() == "#qualifiers" => Home::Record,
            _ if self.top() == "FileInfo" => match described(&format!("{OBJECTS}.{path}")) {
                Home::Index(stored) => Home::FirstObject(stored),
                other => other,
            },
            _ => Home::Nowhere,
        }
    }
}

fn is_of_a_rule(name: &str) -> bool {
    name.starts_with("Hold")
        || matches!(name, "Rule" | "StartDate" | "EndDate" | "PreventRearrangement")
}

fn spelled(path: &str, spelling: Spelling) -> Home {
    Home::Index(Stored { path: path.to_owned(), spelling })
}

/// A field that comes from the XML.
fn described(path: &str) -> Home {
    let steps = stored_steps(path);
    let spelling = match &steps[..] {
        [_, .., last] if is_derived(last) => return Home::Record,
        [.., last] if last == "MessageDigest" || last == "SignedObjectDigest" => Spelling::Digest,
        _ => Spelling::Same,
    };
    spelled(&abridged(&steps.join(".")), spelling)
}

/// The steps of the index's path for a path of the JSON.
pub(super) fn stored_steps(path: &str) -> Vec<Cow<'_, str>> {
    let mut steps: Vec<Cow<str>> = Vec::new();
    let mut rest = path.split('.');
    let is_managed = path.starts_with("#management.");
    while let Some(step) = rest.next() {
        let in_event = EVENT_KEYS.iter().find(|(_, json)| *json == step);
        match (steps.last().map_or("", |parent| parent), step, in_event) {
            ("", "#qualifiers", _) => steps.push("#object".into()),
            ("#object", "versions", _) | ("SignedObjectDigest", "MessageDigest", _) => {}
            (_, "Rules" | "Inheritance", _) if is_managed && steps.len() == 2 => {}
            (_, "PreventRulesId", _) if is_managed => steps.push("RefNonRuleId".into()),
            ("", "Title_" | "Description_", _) => {
                steps.push(step.trim_end_matches('_').into());
                steps.extend(rest.next().map(|language| format!("@{language}").into()));
            }
            ("Event", _, Some((xml, _))) => steps.push((*xml).into()),
            _ => steps.push(step.into()),
        }
    }
    steps
}
