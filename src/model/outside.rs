//! An operation that a caller ran elsewhere, and had recorded. Its JSON is part of the storage format.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The journal holds no caller's words, so all such operations have this type there.
pub const WORKFLOW: &str = "EXTERNAL_OPERATION";
pub const PROCESS: &str = "EXTERNAL_LOGBOOK";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outside {
    /// The caller's own type, which starts with `EXT_`.
    #[serde(rename = "type")]
    pub name: String,
    /// Vitam's `agIdExt`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parties: Option<Value>,
    pub events: Vec<OutsideEvent>,
}

/// As it was given.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OutsideEvent {
    pub event_type: String,
    pub event_date_time: Option<String>,
    pub outcome: Status,
    pub outcome_detail: Option<String>,
    pub outcome_detail_message: Option<String>,
    pub event_detail_data: Option<String>,
    pub parent_event_identifier: Option<String>,
    pub agent_identifier: Option<String>,
    pub object_identifier: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Status {
    Unknown,
    Started,
    AlreadyExecuted,
    Ok,
    Warning,
    Ko,
    Fatal,
}

impl Status {
    pub const NAMES: [&str; 7] =
        ["UNKNOWN", "STARTED", "ALREADY_EXECUTED", "OK", "WARNING", "KO", "FATAL"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
