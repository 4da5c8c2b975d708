//! One ZIP that proves one unit to someone who has no access to the store.
//!
//! `docs/evidence.md` specifies it. Only `proof.json` and the files that it names prove anything:
//! the report and the script are for the reader.

mod build;
mod verify;

use serde::{Deserialize, Serialize};

pub use build::{Proof, prepare, write};
pub use verify::{Defect, verify};

use crate::model::branch::Branch;
use crate::model::{Id, Object, Outcome};
use crate::timestamp::Token;

const INDEX: &str = "proof.json";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Index {
    archive_proof: u64,
    unit: Id,
    records: Vec<RecordClaim>,
    objects: Vec<ObjectClaim>,
}

/// That a line of a records file is under a timestamp.
#[derive(Serialize, Deserialize)]
struct RecordClaim {
    file: String,
    /// Up to the root in its journal entry.
    path: Vec<Branch>,
    entry: String,
    /// Up to the seal's root, which starts the stamped bytes.
    entry_path: Vec<Branch>,
    stamped: String,
    token: String,
}

/// That a file is an object of a proved group.
#[derive(Serialize, Deserialize)]
struct ObjectClaim {
    file: String,
    object: Id,
}

/// What a proof shows, read from its records.
#[derive(Default)]
pub struct Shown {
    /// The unit itself comes first, then those that hold its detached signatures.
    pub units: Vec<ShownUnit>,
    /// Oldest first.
    pub tokens: Vec<Token>,
}

pub struct ShownUnit {
    pub id: Id,
    pub title: String,
    /// When its record was committed, by the archive's own clock.
    pub written: String,
    /// Each with its file in the proof, unless the contract withheld it.
    pub objects: Vec<(Object, Option<String>)>,
}

impl Shown {
    /// How many files the records name that the proof does not hold.
    pub fn absent_objects(&self) -> usize {
        let objects = self.units.iter().flat_map(|unit| &unit.objects);
        objects.filter(|(object, file)| object.bytes.is_some() && file.is_none()).count()
    }

    pub fn outcome(&self) -> Outcome {
        if self.absent_objects() == 0 { Outcome::Ok } else { Outcome::Warning }
    }

    fn add_token(&mut self, token: &Token) {
        if self.tokens.iter().all(|own| own.imprint != token.imprint) {
            self.tokens.push(token.clone());
            self.tokens.sort_by_key(|token| token.time);
        }
    }
}
