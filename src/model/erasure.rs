//! The records of an operation that erases: what it takes out of older files, and what stays known.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Blake3, Id};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Remains {
    Unit,
    Group,
    Object,
}

/// All that is kept of a unit, a group or an object that is gone. It holds no description.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tombstone {
    pub id: Id,
    pub kind: Remains,
    pub ingest: Id,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    /// Of an object's file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<u64>,
    /// Its persistent identifiers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub identifiers: Vec<String>,
    /// The one that erased it.
    pub operation: Id,
}

/// The lines that go from one operation's records. No other line may stand erased.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ErasedLines {
    pub operation: Id,
    /// From 1.
    pub lines: Vec<u64>,
}

/// Files that must no longer exist.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Removal {
    /// Without it, each blob is a file of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pack: Option<String>,
    pub blobs: Vec<Blake3>,
}

/// What an operation took from what one ingest, or one preservation, had brought an agency.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Withdrawal {
    pub ingest: Id,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    pub units: u64,
    pub groups: u64,
    pub objects: u64,
    pub bytes: u64,
}

/// What an operation said of a unit without changing it: that an analysis found it due or in
/// conflict, or else that it was sent to another archive.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Note {
    pub unit: Id,
    pub operation: Id,
    /// An element of Vitam's `#elimination`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub analysis: Option<Value>,
}

/// A line of the report of a transfer or of a plan: a unit as it was sent, or put up for approval.
#[derive(Serialize, Deserialize)]
pub struct Listed {
    pub id: Id,
    pub status: String,
    #[serde(default)]
    pub version: u32,
    #[serde(default)]
    pub objects: Vec<Id>,
}
