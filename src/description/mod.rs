//! What a unit's description must be, at its ingest and after each update, and how two differ.

mod difference;
mod norms;
mod sense;

pub use difference::difference;
pub use norms::{Norms, fields_with_markup};

use crate::ontology::Mistyped;
use crate::profile::Violation;
use crate::rules;

#[derive(Clone, Debug)]
pub enum Flaw {
    NoTitle,
    EndBeforeStart { start: String, end: String },
    UnreadableDate { field: &'static str, text: String },
    RepeatedRole { field: &'static str, role: String },
    NoLevel,
    Markup { field: String },
    Mistyped(Mistyped),
    UnknownProfile { profile: String },
    InactiveProfile { profile: String },
    EmptyProfile { profile: String },
    Breaches { profile: String, violation: Violation },
    UnknownLevel { level: String, levels: Vec<String> },
    Rule(rules::Fault),
}

impl Flaw {
    /// Vitam's outcome detail, in an ingest.
    pub fn code(&self) -> &'static str {
        use Flaw::*;
        match self {
            NoTitle | RepeatedRole { .. } | NoLevel | Markup { .. } => {
                "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO"
            }
            EndBeforeStart { .. } => "CHECK_UNIT_SCHEMA.CONSISTENCY.KO",
            UnreadableDate { .. } => "CHECK_UNIT_SCHEMA.DATE_FORMAT.KO",
            Mistyped(_) => "CHECK_UNIT_SCHEMA.ONTOLOGY_VALIDATION.KO",
            UnknownProfile { .. } => "CHECK_ARCHIVE_UNIT_PROFILE.NOT_FOUND.KO",
            InactiveProfile { .. } => "CHECK_ARCHIVE_UNIT_PROFILE.INACTIVE_STATUS.KO",
            EmptyProfile { .. } => "CHECK_ARCHIVE_UNIT_PROFILE.EMPTY_CONTROL_SCHEMA.KO",
            Breaches { .. } => "CHECK_ARCHIVE_UNIT_PROFILE.NOT_AU_JSON_VALID.KO",
            UnknownLevel { .. } => "CHECK_CLASSIFICATION_LEVEL.KO",
            Rule(fault) => match fault {
                rules::Fault::Unknown { .. } => "UNITS_RULES_COMPUTE.UNKNOWN.KO",
                rules::Fault::UnknownPrevented { .. } => "UNITS_RULES_COMPUTE.KO",
                rules::Fault::PreventedOfOtherCategory { .. } => {
                    "UNITS_RULES_COMPUTE.REF_INCONSISTENCY.KO"
                }
                rules::Fault::TooLate { is_computed: false, .. } => {
                    "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO"
                }
                rules::Fault::TooLate { .. } => "UNITS_RULES_COMPUTE.KO",
                _ => "UNITS_RULES_COMPUTE.CONSISTENCY.KO",
            },
        }
    }
}
