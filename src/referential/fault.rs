//! What can be wrong with a referential's file, or with a change to one of its entries.

use crate::model::Outcome;
use crate::model::duration::Duration;
use crate::model::referential::Referential;
use crate::{format, pki, profile, saved};

#[derive(Clone, Debug)]
pub enum Fault {
    File(saved::Fault),
    Droid(format::Fault),
    Schema(profile::Fault),
    Certificate(pki::Fault),
    NoEntries,

    Missing {
        field: String,
    },
    UnknownField {
        field: String,
        known: Vec<&'static str>,
    },
    Invalid {
        field: String,
        value: String,
        expected: Expected,
    },
    Repeated {
        identifier: String,
    },
    Exists {
        identifier: String,
    },
    NameTaken {
        name: String,
    },
    /// The store alone sets this field.
    ReadOnly {
        field: &'static str,
    },
    NotFound {
        field: &'static str,
        of: Referential,
        identifier: String,
    },
    NoUnit {
        field: &'static str,
        text: String,
    },
    NoTenant {
        number: u64,
    },
    /// `field` must be empty, or not, because of what `because` says.
    Contradiction {
        field: &'static str,
        must_be_empty: bool,
        because: &'static str,
    },
    MasterNotRetained,
    Markup {
        field: String,
    },
    PathExists,
    NoParentPath {
        parent: String,
    },
    UnknownPermission {
        name: String,
    },

    TooLong,
    BelowMinimum {
        least: Duration,
    },
    InUse {
        by: User,
    },
    /// An entry to delete is named by this one.
    StillNamed {
        of: Referential,
        identifier: String,
    },
    NoContext {
        identifier: String,
    },
    Registered {
        context: Option<String>,
        is_revoked: bool,
    },
    RuleMoved {
        category: String,
    },
    HoldChangesNature,
    SchemaInUse,
    NotAFieldName,
    /// The ontology has the same name in another letter case.
    OtherCase,
    TypeChange {
        from: String,
        to: String,
    },
    InternalDropped,
    FieldNotInOntology {
        field: String,
    },
    NoGriffin,

    /// The rest are warnings.
    GriffinInUse {
        scenario: String,
    },
    Redated {
        units: usize,
    },
    DeclaredOtherwise {
        category: &'static str,
        units: usize,
    },
    NotNewer {
        current: String,
    },
    UnknownIssuer {
        issuer: String,
    },
    FormatsDropped {
        count: usize,
    },
    SignaturesSkipped {
        count: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Text,
    Flag,
    Date,
    Integer(u64, u64),
    OneOf(&'static [&'static str]),
    List,
    Block,
    Duration,
    Identifier,
}

/// What keeps an entry from being removed.
#[derive(Clone, Debug)]
pub enum User {
    Units(usize),
    Register,
    Entry { of: Referential, identifier: String },
}

impl Fault {
    pub fn outcome(&self) -> Outcome {
        use Fault::*;
        match self {
            GriffinInUse { .. }
            | Redated { .. }
            | DeclaredOtherwise { .. }
            | NotNewer { .. }
            | UnknownIssuer { .. }
            | FormatsDropped { .. }
            | SignaturesSkipped { .. } => Outcome::Warning,
            _ => Outcome::Ko,
        }
    }

    /// The middle of Vitam's outcome detail, where it has one.
    pub fn detail(&self, of: Referential) -> Option<&'static str> {
        use Fault::*;
        use Referential::*;
        Some(match (self, of) {
            (File(_), Agencies | Rules) => "NOT_CSV_FORMAT",
            (Schema(_), UnitProfiles) | (FieldNotInOntology { .. }, _) => "INVALID_JSON_SCHEMA",
            (Missing { field } | Invalid { field, .. }, _)
                if field.starts_with("VersionRetention") =>
            {
                "VERSION_RETENTION_POLICY_ERROR"
            }
            (MasterNotRetained, _) => "VERSION_RETENTION_POLICY_ERROR",
            (Missing { .. }, Agencies) => "MISSING_INFORMATIONS",
            (Missing { .. }, Rules | Ontology) => "MISSING_INFORMATION",
            (Missing { .. }, _) => "EMPTY_REQUIRED_FIELD",
            (Invalid { field, expected, .. }, _) => match (field.as_str(), expected) {
                ("RuleType", _) => "WRONG_RULETYPE_UNKNOW",
                ("RuleDuration", _) => "WRONG_RULEDURATION",
                ("RuleMeasurement", _) => "WRONG_RULEMEASUREMENT",
                _ if field.starts_with("Storage.") => "STRATEGY_VALIDATION_ERROR",
                (_, Expected::OneOf(_)) => "NOT_IN_ENUM",
                _ => "BAD_REQUEST",
            },
            (Repeated { .. }, Agencies) => "ID_DUPLICATION",
            (Repeated { .. }, Rules) => "RULEID_DUPLICATION",
            (Repeated { .. } | OtherCase, Ontology) => "IDENTIFIER_ALREADY_IN_ONTOLOGY",
            (Repeated { .. } | Exists { .. }, _) => "IDENTIFIER_DUPLICATION",
            (NotFound { of: missing, .. }, _) => match missing {
                Agencies => "AGENCY_NOT_FOUND",
                Profiles => "PROFILE_NOT_FOUND",
                Formats => "FORMAT_NOT_FOUND",
                ManagementContracts => "MANAGEMENTCONTRACT_NOT_FOUND",
                SecurityProfiles => "SECURITY_PROFILE_NOT_FOUND",
                _ => "UNKNOWN_VALUE",
            },
            (NoTenant { .. }, _) => "UNKNOWN_VALUE",
            (NoUnit { .. }, _) => "VALIDATION_ERROR",
            (Contradiction { field: "FormatType", must_be_empty: true, .. }, _) => {
                "FORMAT_MUST_BE_EMPTY"
            }
            (Contradiction { field: "FormatType", .. }, _) => "FORMAT_MUST_NOT_BE_EMPTY",
            (UnknownPermission { .. }, _) => "UNKNOWN_PERMISSION",
            (Markup { .. }, _) => "HTML_INJECTION",
            (TooLong, _) => "WRONG_TOTALDURATION",
            (BelowMinimum { .. }, _) => "RULEDURATION_EXCEED",
            (InUse { .. }, Agencies) => "DELETION",
            (InUse { .. }, Rules) => "DELETE_USED_RULES",
            (InUse { .. }, Ontology) => "DELETE_USED_ONTOLOGY",
            (StillNamed { .. }, _) => "IN_USE",
            (NoContext { .. }, _) => "UNKNOWN_VALUE",
            (Registered { .. }, _) => "IDENTIFIER_DUPLICATION",
            (NotAFieldName, _) => "INVALID_PARAMETER",
            (TypeChange { .. }, _) => "UPDATE_INVALID_TYPE",
            (InternalDropped, _) => "DELETE_NOT_AUTHORIZED",
            _ => return None,
        })
    }
}
