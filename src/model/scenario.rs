//! A preservation scenario: which griffin does what to which format.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::referential::Entry;

pub struct Scenario {
    pub by_format: Vec<Treatment>,
    pub default: Option<Treatment>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Treatment {
    #[serde(default, rename = "FormatList")]
    pub formats: Vec<String>,
    #[serde(rename = "GriffinIdentifier")]
    pub griffin: String,
    /// In seconds, for one batch.
    pub timeout: u64,
    /// In bytes, of one object.
    pub max_size: u64,
    pub debug: bool,
    #[serde(rename = "ActionDetail")]
    pub actions: Vec<Action>,
}

#[derive(Serialize, Deserialize)]
pub struct Action {
    #[serde(rename = "Type")]
    pub kind: ActionKind,
    /// Only the griffin reads them.
    #[serde(rename = "Values", skip_serializing_if = "Option::is_none")]
    pub values: Option<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ActionKind {
    Generate,
    Identify,
    Analyse,
    Extract,
    ExtractAu,
}

impl ActionKind {
    pub fn name(self) -> &'static str {
        ["GENERATE", "IDENTIFY", "ANALYSE", "EXTRACT", "EXTRACT_AU"][self as usize]
    }
}

impl Scenario {
    pub fn of(entry: &Entry) -> Scenario {
        let by_format = entry.part("GriffinByFormat").unwrap_or_default();
        Scenario { by_format, default: entry.part("DefaultGriffin") }
    }

    /// The default comes last.
    pub fn treatments(&self) -> impl Iterator<Item = &Treatment> {
        self.by_format.iter().chain(&self.default)
    }

    /// The first that lists the format, or else the default.
    pub fn treatment_of(&self, puid: &str) -> Option<&Treatment> {
        let lists_it = |it: &&Treatment| it.formats.iter().any(|own| own == puid);
        self.by_format.iter().find(lists_it).or(self.default.as_ref())
    }
}
