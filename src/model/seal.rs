//! What a seal adds to its operation. Its JSON is part of the storage format.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Id, Sha512};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seal {
    /// The numbers of the journal's entries that it covers.
    pub first: u64,
    pub last: u64,
    /// The time of the entry before the first, and that of the last.
    pub from: String,
    pub to: String,
    pub root: Sha512,
    /// A whole RFC 3161 reply, in base 64.
    pub token: String,
    /// The seals whose tokens it covers: the previous, one of a month ago, one of a year ago.
    pub cites: [Option<Id>; 3],
    /// Of its file.
    pub size: u64,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Seal {
    /// It bounds a seal's file. Another seal follows.
    pub const MOST_ENTRIES: u64 = 100_000;
    pub const WORKFLOW: &str = "STP_OP_SECURISATION";
    pub const PROCESS: &str = "TRACEABILITY";

    /// As Vitam names it.
    pub fn file_name(&self) -> String {
        let digits: String = self.to.chars().filter(char::is_ascii_digit).take(14).collect();
        let (day, time) = digits.split_at(digits.len().min(8));
        format!("1_LogbookOperation_{day}_{time}.zip")
    }
}
