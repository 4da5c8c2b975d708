//! The entries of the referentials: agencies, rules, contracts and the like.
//!
//! Their JSON is part of the storage format. An entry's `fields` are under Vitam's names.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::id::Series;
use super::{Blake3, Id};

/// Vitam's names for the kinds of thing that it keeps.
#[rustfmt::skip]
pub const COLLECTIONS: &[&str] = &[
    "Unit", "ObjectGroup", "AccessContract", "AccessionRegisterDetail", "AccessionRegisterSummary",
    "AccessionRegisterSymbolic", "Agencies", "ArchiveUnitProfile", "Context", "FileFormat",
    "FileRules", "Griffin", "IngestContract", "LogbookLifeCycleObjectGroup", "LogbookLifeCycleUnit",
    "LogbookOperation", "ManagementContract", "Ontology", "PreservationScenario", "Profile",
    "Schema", "SecurityProfile",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Referential {
    Agencies,
    IngestContracts,
    Profiles,
    UnitProfiles,
    Rules,
    AccessContracts,
    ManagementContracts,
    Formats,
    Ontology,
    Contexts,
    SecurityProfiles,
    /// The DROID files that `import formats` was given. Each adds to what the matcher knows.
    SignatureFiles,
    /// Those of applications and of people, by the SHA-256 of their DER.
    Certificates,
    /// The paths that a tenant adds to a unit's description.
    UnitSchema,
    /// The programs that a preservation may run.
    Griffins,
    PreservationScenarios,
    /// The certificates from which signers are trusted, by the SHA-256 of their DER.
    TrustAnchors,
    /// Those of the console.
    Accounts,
}

impl Referential {
    /// Those that people import.
    pub const ALL: [Referential; 13] = [
        Self::Agencies,
        Self::Rules,
        Self::Formats,
        Self::Ontology,
        Self::Profiles,
        Self::UnitProfiles,
        Self::IngestContracts,
        Self::AccessContracts,
        Self::ManagementContracts,
        Self::Contexts,
        Self::SecurityProfiles,
        Self::Griffins,
        Self::PreservationScenarios,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Agencies => "agencies",
            Self::IngestContracts => "ingest-contracts",
            Self::Profiles => "profiles",
            Self::UnitProfiles => "unit-profiles",
            Self::Rules => "rules",
            Self::AccessContracts => "access-contracts",
            Self::ManagementContracts => "management-contracts",
            Self::Formats => "formats",
            Self::Ontology => "ontology",
            Self::Contexts => "contexts",
            Self::SecurityProfiles => "security-profiles",
            Self::SignatureFiles => "signature-files",
            Self::Certificates => "certificates",
            Self::Accounts => "accounts",
            Self::UnitSchema => "unit-schema",
            Self::Griffins => "griffins",
            Self::PreservationScenarios => "preservation-scenarios",
            Self::TrustAnchors => "trust-anchors",
        }
    }

    pub fn named(name: &str) -> Option<Referential> {
        Self::ALL.into_iter().find(|referential| referential.name() == name)
    }

    /// Whether all tenants share it. It is then kept in the administration tenant.
    pub fn is_shared(self) -> bool {
        use Referential::*;
        matches!(
            self,
            Formats
                | Ontology
                | Contexts
                | SecurityProfiles
                | SignatureFiles
                | Certificates
                | Accounts
                | Griffins
        )
    }

    /// Whether its entries can be activated and deactivated.
    pub fn has_status(self) -> bool {
        use Referential::*;
        !matches!(self, Agencies | Rules | Formats | Ontology | SecurityProfiles | SignatureFiles)
            && !self.is_for_preservation()
            && self != TrustAnchors
    }

    pub fn is_for_preservation(self) -> bool {
        matches!(self, Self::Griffins | Self::PreservationScenarios)
    }

    /// The field that holds an entry's identifier.
    pub fn key(self) -> &'static str {
        match self {
            Self::Rules => "RuleId",
            Self::Formats => "PUID",
            Self::UnitSchema => "Path",
            _ => "Identifier",
        }
    }

    /// The field that people know an entry by.
    pub fn label(self) -> &'static str {
        match self {
            Self::Rules => "RuleValue",
            Self::Ontology => "ShortName",
            _ => "Name",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub referential: Referential,
    pub identifier: String,
    pub id: Id,
    pub version: u32,
    /// The operation that wrote this version.
    pub operation: Id,
    /// An import left it out. It keeps its last fields.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub removed: bool,
    pub fields: Map<String, Value>,
    /// The blob of a profile's schema, or of a signature file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<Blake3>,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Entry {
    /// The first version of the `number`th entry that an operation creates.
    pub fn new(of: Referential, fields: Map<String, Value>, operation: Id, number: u32) -> Entry {
        Entry {
            referential: of,
            identifier: fields.get(of.key()).and_then(Value::as_str).unwrap_or_default().to_owned(),
            id: operation.numbered(Series::Entry, number),
            version: 0,
            operation,
            removed: false,
            fields,
            file: None,
            unknown: Map::new(),
        }
    }

    /// What a new store holds, so that its first application can be let in.
    pub fn of_a_new_store(operation: Id, time: &str) -> [Entry; 2] {
        const PROFILE: &str = "admin-security-profile";
        let time = time.trim_end_matches('Z');
        let profile = json!({"Identifier": PROFILE, "Name": PROFILE, "FullAccess": true});
        let context = json!({
            "Identifier": "CT-000001", "Name": "admin-context", "Status": "ACTIVE",
            "CreationDate": time, "LastUpdate": time,
            "SecurityProfile": PROFILE, "EnableControl": false, "Permissions": [],
        });
        let entry = |of, fields: Value, number| {
            Entry::new(of, fields.as_object().cloned().unwrap_or_default(), operation, number)
        };
        [entry(Referential::SecurityProfiles, profile, 0), entry(Referential::Contexts, context, 1)]
    }

    /// Unless it is absent or empty.
    pub fn text(&self, field: &str) -> Option<&str> {
        self.fields.get(field)?.as_str().filter(|text| !text.is_empty())
    }

    pub fn texts(&self, field: &str) -> impl Iterator<Item = &str> {
        let list = self.fields.get(field).and_then(Value::as_array);
        list.into_iter().flatten().filter_map(Value::as_str)
    }

    pub fn flag(&self, field: &str) -> bool {
        self.fields.get(field).and_then(Value::as_bool).unwrap_or(false)
    }

    /// A field with a structure of its own. Imports have checked its shape.
    pub fn part<T: DeserializeOwned>(&self, field: &str) -> Option<T> {
        T::deserialize(self.fields.get(field)?).ok()
    }

    pub fn is_active(&self) -> bool {
        self.text("Status") == Some("ACTIVE")
    }
}

/// What an operation did to one entry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub identifier: String,
    pub change: Effect,
    /// Each changed field, with its value before and after.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<(String, Value, Value)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Effect {
    Added,
    Changed,
    Removed,
}
