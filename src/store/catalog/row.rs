//! The catalog's tables, and the bytes of their keys and values.

use redb::TableDefinition;
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};
use crate::model::Tenant;

pub type Bytes = &'static [u8];

/// Each key starts with the tenant, and goes on as said here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Table {
    /// What belongs to the whole store, under tenant 0: a prefix and a name.
    Store,
    /// Operation → its record.
    Operations,
    /// Journal entry number → operation.
    Logbook,
    /// Referential, identifier → its first declaration.
    Declared,
    /// Referential, identifier → its latest record.
    Entries,
    /// Referential, identifier, a zero byte, version → its record.
    EntryVersions,
    /// Rule, a zero byte, unit, category.
    RuleUses,
    /// Journal entry number, object → a line of the access log.
    Accesses,
    /// Unit → the place of its record.
    Units,
    /// Unit, version → the place of a record that a later one replaced.
    UnitVersions,
    /// Group → the place of its record.
    Groups,
    /// Parent, child → the sort key of its title.
    Children,
    /// Group, unit.
    GroupUnits,
    /// Object → group.
    Objects,
    /// BLAKE3 → its copies.
    Blobs,
    /// Unit, group or object → what is left of it.
    Tombstones,
    /// Persistent identifier → the tombstone of its last bearer.
    DeadNames,
    /// Unit, journal entry number → what that operation noted of it.
    Notes,
    /// BLAKE3 of a manifest, journal entry number → the ingest that it came with.
    Manifests,
}

impl Table {
    pub const ALL: [Table; 19] = [
        Self::Store,
        Self::Operations,
        Self::Logbook,
        Self::Declared,
        Self::Entries,
        Self::EntryVersions,
        Self::RuleUses,
        Self::Accesses,
        Self::Units,
        Self::UnitVersions,
        Self::Groups,
        Self::Children,
        Self::GroupUnits,
        Self::Objects,
        Self::Blobs,
        Self::Tombstones,
        Self::DeadNames,
        Self::Notes,
        Self::Manifests,
    ];

    /// Whether its values lie among the [bodies](super::bodies).
    pub fn holds_places(self) -> bool {
        matches!(self, Self::Units | Self::UnitVersions | Self::Groups)
    }

    pub fn definition(self) -> TableDefinition<'static, Bytes, Bytes> {
        TableDefinition::new(match self {
            Self::Store => "store",
            Self::Manifests => "manifests",
            Self::Operations => "operations",
            Self::Logbook => "logbook",
            Self::Declared => "declared",
            Self::Entries => "entries",
            Self::EntryVersions => "entry-versions",
            Self::RuleUses => "rule-uses",
            Self::Accesses => "accesses",
            Self::Units => "units",
            Self::UnitVersions => "unit-versions",
            Self::Groups => "groups",
            Self::Children => "children",
            Self::GroupUnits => "group-units",
            Self::Objects => "objects",
            Self::Blobs => "blobs",
            Self::Tombstones => "tombstones",
            Self::DeadNames => "dead-names",
            Self::Notes => "notes",
        })
    }
}

pub const BODIES: &[u8] = b"bodies";
pub const MARK: &[u8] = b"mark";
pub const STORE: &[u8] = b"store";
pub const SEAL: &[u8] = b"seal/";
pub const MENDED: &[u8] = b"mended/";
pub const REMOVAL: &[u8] = b"removal";
pub const REPLICA: &[u8] = b"replica/";
const SETTING: &[u8] = b"setting/";
pub const TENANT: &[u8] = b"tenant/";

pub fn key(tenant: Tenant, parts: &[&[u8]]) -> Vec<u8> {
    let mut key = Vec::with_capacity(48);
    key.extend(tenant.0.to_be_bytes());
    parts.iter().for_each(|part| key.extend_from_slice(part));
    key
}

pub fn after_tenant(key: &[u8]) -> &[u8] {
    &key[size_of::<u32>()..]
}

pub fn store_key(parts: &[&[u8]]) -> Vec<u8> {
    key(Tenant(0), parts)
}

pub fn setting_key(name: &str, tenant: Option<Tenant>) -> Vec<u8> {
    let tenant = tenant.map(|tenant| format!("/{tenant}")).unwrap_or_default();
    store_key(&[SETTING, name.as_bytes(), tenant.as_bytes()])
}

/// One copy of a blob.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Copy {
    /// `None` for a file of its own.
    pub pack: Option<String>,
    pub offset: u64,
    pub size: u64,
}

pub fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, bincode::config::standard()).expect("a row is plain data")
}

pub fn decode<T: for<'de> Deserialize<'de>>(bytes: &[u8]) -> Result<T> {
    let decoded = bincode::serde::decode_from_slice(bytes, bincode::config::standard());
    decoded.map(|(value, _)| value).map_err(Failure::cache)
}

/// redb checks its pages only after a crash, so each row carries a checksum of its own.
pub fn seal(key: &[u8], value: &[u8], row: &mut Vec<u8>) {
    row.clear();
    row.extend(checksum(key, value));
    row.extend_from_slice(value);
}

fn checksum(key: &[u8], value: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(value);
    hasher.finalize().to_le_bytes()
}

pub fn verified<'a>(key: &[u8], row: &'a [u8]) -> Result<&'a [u8]> {
    match row.split_first_chunk() {
        Some((sum, value)) if *sum == checksum(key, value) => Ok(value),
        _ => Err(Failure::cache("a row of the catalog fails its checksum")),
    }
}
