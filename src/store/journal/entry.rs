//! One line of the journal: an operation's place in the chain.

use serde::{Deserialize, Serialize};

use crate::model::{Blake3, Id, Outcome, Tenant};

/// It holds no free text, since it can never be erased.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// From 1.
    pub number: u64,
    pub previous: Option<Blake3>,
    pub time: String,
    pub tenant: Tenant,
    pub operation: Id,
    #[serde(rename = "type")]
    pub workflow: String,
    pub outcome: Outcome,
    /// How many lines its records file has.
    pub records: u64,
    /// The Merkle root of those lines.
    pub root: Blake3,
    /// Whether its records take something out of older files.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub erases: bool,
}

/// What is known of an entry before its records are written.
#[derive(Clone, Copy)]
pub struct EntryHead {
    pub number: u64,
    pub tenant: Tenant,
    pub operation: Id,
}

const OPENING: &str = r#"{"hash":""#;
const MIDDLE: &str = r#"","entry":"#;

impl Entry {
    pub fn head(&self) -> EntryHead {
        EntryHead { number: self.number, tenant: self.tenant, operation: self.operation }
    }

    /// The line and its hash. It carries its own hash so that the last one can be checked too.
    pub fn to_line(&self) -> (Vec<u8>, Blake3) {
        let body = serde_json::to_string(self).expect("an entry is plain data");
        let hash = Blake3::of(body.as_bytes());
        (format!("{OPENING}{hash}{MIDDLE}{body}}}\n").into_bytes(), hash)
    }

    /// `None` unless every byte is as it was written.
    pub fn from_line(line: &[u8]) -> Option<(Entry, Blake3)> {
        let rest = std::str::from_utf8(line).ok()?.strip_prefix(OPENING)?;
        let (hash, body) = rest.strip_suffix("}\n")?.split_once(MIDDLE)?;
        let hash = hash.parse().ok().filter(|hash| *hash == Blake3::of(body.as_bytes()))?;
        Some((serde_json::from_str(body).ok()?, hash))
    }
}
