//! How a transfer that is sound in itself departs from what the archive has decided.

use crate::description::Flaw;
use crate::habilitation::Denial;
use crate::ingest::antivirus::Alarm;
use crate::model::Usage;
use crate::model::referential::Referential;
use crate::ontology::Mistyped;
use crate::profile::Violation;

#[derive(Clone, Debug)]
pub enum Objection {
    Antivirus(Alarm),
    ManifestDigest,
    Context(Denial),

    NoOriginatingAgency,
    NoContract,
    Unknown {
        of: Referential,
        identifier: String,
    },
    Inactive {
        of: Referential,
        identifier: String,
    },
    ProfileNotListed {
        profile: Option<String>,
        listed: Vec<String>,
    },
    /// The contract lists no profile, and the one that the manifest names cannot be applied.
    NoProfileFile {
        profile: String,
    },
    ManifestBreaches {
        profile: String,
        violation: Violation,
    },

    NoFirstVersion {
        usage: Usage,
    },
    NoMaster {
        contract: String,
    },
    AttachmentForbidden {
        contract: String,
    },
    AttachmentRequired {
        contract: String,
    },
    OutsideNodes {
        contract: String,
    },
    UsageNotAddable {
        contract: String,
        usage: Usage,
    },

    NoObjects,
    FormatDiffers {
        uri: String,
        declared: String,
        found: String,
    },
    FormatUnidentified {
        uri: String,
        is_allowed: bool,
    },
    FormatUncharted {
        uri: String,
        puid: String,
    },
    FormatRejected {
        uri: String,
        puid: Option<String>,
        contract: String,
    },

    /// In an object.
    Mistyped(Mistyped),
    /// In this field of an object.
    Markup(String),
    Unit(Flaw),
    RulesInTree,
}

macro_rules! manifest_code {
    ($rest:literal) => {
        concat!("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.", $rest)
    };
}

macro_rules! contract_code {
    ($rest:literal) => {
        concat!("CHECK_HEADER.CHECK_CONTRACT_INGEST.", $rest)
    };
}

impl Objection {
    /// Vitam's outcome detail.
    pub fn code(&self) -> &'static str {
        use Objection::*;
        match self {
            Antivirus(_) => "SANITY_CHECK_SIP.KO",
            ManifestDigest => "MANIFEST_DIGEST_CHECK.KO",
            Context(Denial::NoContext { .. }) => contract_code!("CONTEXT_UNKNOWN.KO"),
            Context(Denial::InactiveContext { .. }) => contract_code!("CONTEXT_INACTIVE.KO"),
            Context(_) => contract_code!("CONTRACT_NOT_IN_CONTEXT.KO"),

            NoOriginatingAgency => "CHECK_HEADER.CHECK_AGENT.EMPTY_REQUIRED_FIELD.KO",
            NoContract => contract_code!("CONTRACT_NOT_IN_MANIFEST.KO"),
            Unknown { of, .. } => match of {
                Referential::Agencies => "CHECK_HEADER.CHECK_AGENT.UNKNOWN.KO",
                Referential::IngestContracts => contract_code!("CONTRACT_UNKNOWN.KO"),
                Referential::ManagementContracts => {
                    contract_code!("MANAGEMENT_CONTRACT_UNKNOWN.KO")
                }
                Referential::Profiles => "CHECK_HEADER.CHECK_IC_AP_RELATION.UNKNOWN.KO",
                _ => "CHECK_ARCHIVE_UNIT_PROFILE.NOT_FOUND.KO",
            },
            Inactive { of, .. } => match of {
                Referential::IngestContracts => contract_code!("CONTRACT_INACTIVE.KO"),
                Referential::ManagementContracts => {
                    contract_code!("MANAGEMENT_CONTRACT_INACTIVE.KO")
                }
                Referential::Profiles => "CHECK_HEADER.CHECK_IC_AP_RELATION.INACTIVE.KO",
                _ => "CHECK_ARCHIVE_UNIT_PROFILE.INACTIVE_STATUS.KO",
            },
            ProfileNotListed { .. } => "CHECK_HEADER.CHECK_IC_AP_RELATION.DIFF.KO",
            NoProfileFile { .. } | ManifestBreaches { .. } => {
                "CHECK_HEADER.CHECK_ARCHIVEPROFILE.KO"
            }

            NoFirstVersion { .. } => manifest_code!("EXPECTED_MANDATORY_VERSION_1.KO"),
            NoMaster { .. } => manifest_code!("MASTER_MANDATORY_REQUIRED.KO"),
            AttachmentForbidden { .. } => manifest_code!("UNAUTHORIZED_ATTACHMENT_BY_CONTRACT.KO"),
            AttachmentRequired { .. } => manifest_code!("ATTACHMENT_REQUIRED.KO"),
            OutsideNodes { .. } => manifest_code!("UNAUTHORIZED_ATTACHMENT.KO"),
            UsageNotAddable { .. } => manifest_code!("ATTACHMENT_OBJECTGROUP.KO"),

            NoObjects => "OBJECTS_LIST_EMPTY.WARNING",
            FormatDiffers { .. } | FormatUnidentified { is_allowed: true, .. } => {
                "OG_OBJECTS_FORMAT_CHECK.WARNING"
            }
            FormatUnidentified { .. } | FormatUncharted { .. } => "OG_OBJECTS_FORMAT_CHECK.KO",
            FormatRejected { .. } => "OG_OBJECTS_FORMAT_CHECK.REJECTED_FORMAT.KO",

            Mistyped(_) => "CHECK_OBJECT_GROUP_SCHEMA.ONTOLOGY_VALIDATION.KO",
            Markup(_) => "CHECK_OBJECT_GROUP_SCHEMA.INVALID_OBJECT_GROUP.KO",
            Unit(flaw) => flaw.code(),
            RulesInTree => "CHECK_UNIT_SCHEMA.WARNING",
        }
    }
}
