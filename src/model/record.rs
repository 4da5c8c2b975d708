//! The kinds of record that an operation can write, and the small ones that have no other home.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::access_log::Access;
use super::erasure::{ErasedLines, Note, Removal, Tombstone};
use super::referential::Entry;
use super::replica::ReplicaRecord;
use super::{Blake3, Group, Id, Operation, Tenant, Unit, from_json};

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Record {
    Store(StoreRecord),
    Tenant(TenantRecord),
    Setting(SettingRecord),
    Replica(ReplicaRecord),
    Operation(Box<Operation>),
    Entry(Entry),
    Access(Access),
    Unit(Unit),
    Group(Group),
    Pack(PackRecord),
    Blob(BlobRecord),
    Note(Note),
    Tombstone(Tombstone),
    Erasure(ErasedLines),
    Removal(Removal),
    /// An earlier operation, without what it said of units that are gone.
    Redacted(Box<Operation>),
}

impl Record {
    /// The key under which a line of a records file holds it.
    pub fn kind(&self) -> &'static str {
        match self {
            Record::Store(_) => "store",
            Record::Tenant(_) => "tenant",
            Record::Setting(_) => "setting",
            Record::Replica(_) => "replica",
            Record::Operation(_) => "operation",
            Record::Entry(_) => "entry",
            Record::Access(_) => "access",
            Record::Unit(_) => "unit",
            Record::Group(_) => "group",
            Record::Pack(_) => "pack",
            Record::Blob(_) => "blob",
            Record::Note(_) => "note",
            Record::Tombstone(_) => "tombstone",
            Record::Erasure(_) => "erasure",
            Record::Removal(_) => "removal",
            Record::Redacted(_) => "redacted",
        }
    }

    /// `None` for a kind that this release does not know.
    pub fn parse(kind: &[u8], body: &[u8]) -> serde_json::Result<Option<Record>> {
        Ok(Some(match kind {
            b"store" => Record::Store(from_json(body)?),
            b"tenant" => Record::Tenant(from_json(body)?),
            b"setting" => Record::Setting(from_json(body)?),
            b"replica" => Record::Replica(from_json(body)?),
            b"operation" => Record::Operation(from_json(body)?),
            b"entry" => Record::Entry(from_json(body)?),
            b"access" => Record::Access(from_json(body)?),
            b"unit" => Record::Unit(from_json(body)?),
            b"group" => Record::Group(from_json(body)?),
            b"pack" => Record::Pack(from_json(body)?),
            b"blob" => Record::Blob(from_json(body)?),
            b"note" => Record::Note(from_json(body)?),
            b"tombstone" => Record::Tombstone(from_json(body)?),
            b"erasure" => Record::Erasure(from_json(body)?),
            b"removal" => Record::Removal(from_json(body)?),
            b"redacted" => Record::Redacted(from_json(body)?),
            _ => return Ok(None),
        }))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoreRecord {
    /// The operation that created the store.
    pub id: Id,
    pub strict: bool,
    /// The plain files at the top of the store, by name.
    pub files: BTreeMap<String, Blake3>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TenantRecord {
    pub number: Tenant,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SettingRecord {
    pub key: String,
    /// `None` puts the default back.
    pub value: Option<String>,
    /// For a setting that each tenant has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tenant: Option<Tenant>,
}

/// A tar of small blobs. Every byte of it follows from this list.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PackRecord {
    pub name: String,
    /// Each member's BLAKE3 and size, in order.
    pub members: Vec<(Blake3, u64)>,
}

/// A blob that is a file of its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BlobRecord {
    pub blake3: Blake3,
    pub size: u64,
}
