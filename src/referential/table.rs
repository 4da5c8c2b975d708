//! How the referentials differ: their fields, their files and their names in the logbook.

use super::shape::Absent::{self, Default, Nothing, Now, Refused};
use super::shape::Field;
use super::shape::Shape::{self, Block, Date, Flag, Integer, List, OneOf, Text};
use crate::model::RULE_CATEGORIES;
use crate::model::referential::{COLLECTIONS, Referential};

pub struct Kind {
    pub file: File,
    /// What an import is logged as. An update has `UPDATE` in place of `IMPORT`.
    pub event: &'static str,
    /// Whether an import replaces it whole. Otherwise it adds.
    pub is_replaced: bool,
    /// For generated identifiers.
    pub prefix: Option<&'static str>,
    /// The field that tells when an entry last changed.
    pub stamp: Option<&'static str>,
    parts: &'static [&'static [Field]],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum File {
    /// With this many columns that the header must have.
    Csv(usize),
    Json,
    Droid,
}

impl Kind {
    pub fn of(referential: Referential) -> Kind {
        use Referential::*;
        let added = |event, prefix, parts| Kind {
            file: File::Json,
            event,
            is_replaced: false,
            prefix: Some(prefix),
            stamp: Some("LastUpdate"),
            parts,
        };
        let replaced = |file, event, stamp, parts| Kind {
            file,
            event,
            is_replaced: true,
            prefix: None,
            stamp,
            parts,
        };
        match referential {
            Agencies => replaced(File::Csv(3), "IMPORT_AGENCIES", None, &[AGENCY]),
            Rules => replaced(File::Csv(6), "STP_IMPORT_RULES", Some("UpdateDate"), &[RULE]),
            Accounts => replaced(File::Json, "ACCOUNT_CREATION", None, &[]),
            Certificates => replaced(File::Json, "STP_IMPORT_CERTIFICATE", Some("LastUpdate"), &[]),
            TrustAnchors => {
                replaced(File::Json, "STP_IMPORT_TRUST_ANCHOR", Some("LastUpdate"), &[])
            }
            Formats | SignatureFiles => replaced(
                File::Droid,
                "STP_REFERENTIAL_FORMAT_IMPORT",
                Some("UpdateDate"),
                &[FORMAT],
            ),
            Ontology => replaced(File::Json, "IMPORT_ONTOLOGY", Some("LastUpdate"), &[FIELD]),
            Griffins => replaced(
                File::Json,
                "STP_IMPORT_GRIFFIN",
                Some("LastUpdate"),
                &[IDENTIFIED, GRIFFIN],
            ),
            PreservationScenarios => replaced(
                File::Json,
                "STP_IMPORT_PRESERVATION_SCENARIO",
                Some("LastUpdate"),
                &[IDENTIFIED, SCENARIO],
            ),
            Profiles => added("STP_IMPORT_PROFILE_JSON", "PR", &[NAMED, DESCRIBED, PROFILE]),
            UnitProfiles => {
                added("IMPORT_ARCHIVEUNITPROFILE", "AUP", &[NAMED, DESCRIBED, UNIT_PROFILE])
            }
            IngestContracts => {
                added("STP_IMPORT_INGEST_CONTRACT", "IC", &[NAMED, DESCRIBED, INGEST])
            }
            AccessContracts => {
                added("STP_IMPORT_ACCESS_CONTRACT", "AC", &[NAMED, DESCRIBED, ACCESS])
            }
            ManagementContracts => {
                added("STP_IMPORT_MANAGEMENT_CONTRACT", "MC", &[NAMED, DESCRIBED, MANAGEMENT])
            }
            Contexts => added("STP_IMPORT_CONTEXT", "CT", &[NAMED, CONTEXT]),
            UnitSchema => Kind { prefix: None, ..added("IMPORT_EXTERNAL_SCHEMA", "", &[PATH]) },
            SecurityProfiles => Kind {
                stamp: None,
                ..added("STP_IMPORT_SECURITY_PROFILE", "SEC_PROFILE", &[SECURITY])
            },
        }
    }

    pub fn fields(&self) -> Vec<Field> {
        self.parts.concat()
    }

    pub fn field(&self, name: &str) -> Option<Field> {
        self.fields().into_iter().find(|field| field.name.eq_ignore_ascii_case(name))
    }

    /// 12 for `IC-000012`.
    pub fn number_in(&self, identifier: &str) -> Option<u64> {
        let digits = identifier.strip_prefix(self.prefix?)?.strip_prefix('-')?;
        digits.parse::<u32>().ok().map(u64::from)
    }

    /// The columns of its CSV. The store sets the dates.
    pub fn columns(&self) -> Vec<&'static str> {
        self.fields().iter().filter(|field| field.absent != Now).map(|field| field.name).collect()
    }
}

const fn field(name: &'static str, shape: Shape, absent: Absent) -> Field {
    Field { name, shape, absent }
}

const TEXTS: Shape = List(&Text);
const STATUS: Shape = OneOf(&["ACTIVE", "INACTIVE"]);
const USAGE: Shape =
    OneOf(&["BinaryMaster", "PhysicalMaster", "Dissemination", "Thumbnail", "TextContent"]);
const CATEGORY: Shape = OneOf(&RULE_CATEGORIES);
const YES: Absent = Default("true");
const NO: Absent = Default("false");
const EMPTY: Absent = Default("\"\"");

const NAMED: &[Field] = &[
    field("Identifier", Text, Nothing),
    field("Name", Text, Refused),
    field("Status", STATUS, Default("\"INACTIVE\"")),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
    field("DeactivationDate", Date, Nothing),
];

const DESCRIBED: &[Field] =
    &[field("ActivationDate", Date, Now), field("Description", Text, Nothing)];

const AGENCY: &[Field] = &[
    field("Identifier", Text, Refused),
    field("Name", Text, Refused),
    field("Description", Text, EMPTY),
    field("EntityType", Text, Nothing),
    field("NameEntryParallel", TEXTS, Nothing),
    field("AuthorizedForm", TEXTS, Nothing),
    field("AlternativeForm", TEXTS, Nothing),
    field("EntityId", Text, Nothing),
    field("FromDate", Date, Nothing),
    field("ToDate", Date, Nothing),
    field("Functions", TEXTS, Nothing),
    field("BiogHist", Text, Nothing),
    field("Places", TEXTS, Nothing),
    field("LegalStatuses", TEXTS, Nothing),
    field("Mandates", TEXTS, Nothing),
    field("StructureOrGenealogy", Text, Nothing),
    field("GeneralContext", Text, Nothing),
    field("MaintenanceStatus", Text, Nothing),
    field("LocalStatus", Text, Nothing),
    field("Sources", TEXTS, Nothing),
    field("EventDescription", Text, Nothing),
];

const RULE: &[Field] = &[
    field("RuleId", Text, Refused),
    field("RuleType", CATEGORY, Refused),
    field("RuleValue", Text, Refused),
    field("RuleDescription", Text, EMPTY),
    field("RuleDuration", Text, Nothing),
    field("RuleMeasurement", OneOf(&["Year", "Month", "Day"]), Nothing),
    field("CreationDate", Date, Now),
    field("UpdateDate", Date, Now),
];

const FORMAT: &[Field] = &[
    field("PUID", Text, Refused),
    field("Name", Text, EMPTY),
    field("Version", Text, EMPTY),
    field("MimeType", Text, EMPTY),
    field("Extension", TEXTS, Nothing),
    field("HasPriorityOverFileFormatID", TEXTS, Nothing),
    field("VersionPronom", Text, Nothing),
    field("CreatedDate", Text, Nothing),
    field("Group", Text, EMPTY),
    field("Alert", Flag, NO),
    field("Comment", Text, EMPTY),
    field("UpdateDate", Date, Now),
];

const TYPES: &[&str] =
    &["TEXT", "KEYWORD", "DATE", "LONG", "DOUBLE", "BOOLEAN", "GEO_POINT", "ENUM"];

const FIELD: &[Field] = &[
    field("Identifier", Text, Refused),
    field("SedaField", Text, Nothing),
    field("ApiField", Text, Nothing),
    field("ShortName", Text, Nothing),
    field("Description", Text, Nothing),
    field("Type", OneOf(TYPES), Refused),
    field(
        "TypeDetail",
        OneOf(&["STRING", "ENUM", "DATE", "DATETIME", "LONG", "DOUBLE", "BOOLEAN"]),
        Nothing,
    ),
    field("StringSize", OneOf(&["SHORT", "MEDIUM", "LARGE"]), Nothing),
    field("Origin", OneOf(&["INTERNAL", "EXTERNAL"]), Refused),
    field("Collections", List(&OneOf(COLLECTIONS)), Default("[\"Unit\"]")),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
];

const PATH: &[Field] = &[
    field("Path", Text, Refused),
    field("Cardinality", OneOf(&["ONE", "MANY", "ONE_REQUIRED", "MANY_REQUIRED"]), Refused),
    field("IsObject", Flag, NO),
    field("Type", Text, Nothing),
    field("ShortName", Text, Nothing),
    field("Description", Text, Nothing),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
];

const SEDA_VERSION: Field = field("SedaVersion", OneOf(&["2.1", "2.2", "2.3"]), Nothing);

const PROFILE: &[Field] =
    &[field("Format", OneOf(&["XSD", "RNG"]), Refused), field("Path", Text, Nothing), SEDA_VERSION];

const UNIT_PROFILE: &[Field] =
    &[field("ControlSchema", Text, Refused), field("Fields", TEXTS, Nothing), SEDA_VERSION];

const INGEST: &[Field] = &[
    field("ArchiveProfiles", TEXTS, Nothing),
    field("LinkParentId", Text, Nothing),
    // The last two are the words of Vitam's older releases.
    field(
        "CheckParentLink",
        OneOf(&["AUTHORIZED", "REQUIRED", "UNAUTHORIZED", "ACTIVE", "INACTIVE"]),
        Default("\"AUTHORIZED\""),
    ),
    field("CheckParentId", TEXTS, Nothing),
    field("MasterMandatory", Flag, YES),
    field("EveryDataObjectVersion", Flag, NO),
    field("DataObjectVersion", List(&USAGE), Nothing),
    field("EveryFormatType", Flag, YES),
    field("FormatType", TEXTS, Nothing),
    field("FormatUnidentifiedAuthorized", Flag, NO),
    field("ManagementContractId", Text, Nothing),
    field("ComputeInheritedRulesAtIngest", Flag, NO),
    field("SignaturePolicy", Block(SIGNATURE_POLICY), Nothing),
];

const SIGNATURE_POLICY: &[Field] = &[
    field("SignedDocument", OneOf(&["ALLOWED", "MANDATORY", "FORBIDDEN"]), Default("\"ALLOWED\"")),
    field("DeclaredSignature", Flag, NO),
    field("DeclaredTimestamp", Flag, NO),
    field("DeclaredAdditionalProof", Flag, NO),
];

const ACCESS: &[Field] = &[
    field("EveryOriginatingAgency", Flag, NO),
    field("OriginatingAgencies", TEXTS, Nothing),
    field("EveryDataObjectVersion", Flag, NO),
    field("DataObjectVersion", List(&USAGE), Nothing),
    field("RootUnits", TEXTS, Nothing),
    field("ExcludedRootUnits", TEXTS, Nothing),
    field("RuleCategoryToFilter", List(&CATEGORY), Nothing),
    // Of later versions of Vitam. Each would show more, and none is applied.
    field("RuleCategoryToFilterForTheOtherOriginatingAgencies", List(&CATEGORY), Nothing),
    field("DoNotFilterFilingSchemes", Flag, Nothing),
    field("SkipFilingSchemeRuleCategoryFilter", Flag, Nothing),
    field("WritingPermission", Flag, NO),
    field("WritingRestrictedDesc", Flag, NO),
    field("AccessLog", STATUS, Default("\"INACTIVE\"")),
];

const MANAGEMENT: &[Field] = &[
    field("Storage", Block(STORAGE), Nothing),
    field(
        "VersionRetentionPolicy",
        Block(RETENTION),
        Default(r#"{"InitialVersion": true, "IntermediaryVersion": "LAST"}"#),
    ),
    field("PersistentIdentifierPolicy", List(&Block(IDENTIFICATION)), Nothing),
];

const STRATEGY: Shape = OneOf(&["default"]);

const STORAGE: &[Field] = &[
    field("UnitStrategy", STRATEGY, Nothing),
    field("ObjectGroupStrategy", STRATEGY, Nothing),
    field("ObjectStrategy", STRATEGY, Nothing),
];

const RETENTION: &[Field] = &[
    field("InitialVersion", Flag, YES),
    field("IntermediaryVersion", OneOf(&["LAST", "ALL"]), Default("\"LAST\"")),
    field("Usages", List(&Block(VERSIONS)), Nothing),
];

const VERSIONS: &[Field] = &[
    field("UsageName", USAGE, Refused),
    field("InitialVersion", Flag, Refused),
    field("IntermediaryVersion", OneOf(&["LAST", "ALL", "NONE"]), Refused),
];

const IDENTIFICATION: &[Field] = &[
    field("PersistentIdentifierPolicyType", OneOf(&["ARK"]), Refused),
    field("PersistentIdentifierUnit", Flag, Refused),
    field("PersistentIdentifierAuthority", Integer(10_000, 999_999_999), Refused),
    field("PersistentIdentifierUsages", List(&Block(VERSIONS)), Refused),
];

const CONTEXT: &[Field] = &[
    field("ActivationDate", Date, Nothing),
    field("SecurityProfile", Text, Refused),
    field("EnableControl", Flag, NO),
    field("Permissions", List(&Block(TENANT_PERMISSIONS)), Default("[]")),
];

const TENANT_PERMISSIONS: &[Field] = &[
    field("tenant", Integer(0, u32::MAX as u64), Refused),
    field("AccessContracts", TEXTS, Default("[]")),
    field("IngestContracts", TEXTS, Default("[]")),
];

const SECURITY: &[Field] = &[
    field("Identifier", Text, Nothing),
    field("Name", Text, Refused),
    field("FullAccess", Flag, NO),
    field("Permissions", TEXTS, Nothing),
];

const IDENTIFIED: &[Field] = &[
    field("Identifier", Text, Refused),
    field("Name", Text, Refused),
    field("Description", Text, Nothing),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
];

const GRIFFIN: &[Field] =
    &[field("ExecutableName", Text, Refused), field("ExecutableVersion", Text, Refused)];

const ACTION_TYPE: Shape = OneOf(&["GENERATE", "IDENTIFY", "ANALYSE", "EXTRACT", "EXTRACT_AU"]);

const SCENARIO: &[Field] = &[
    field("ActionList", List(&ACTION_TYPE), Refused),
    // Vitam's files have it, and nothing applies it.
    field("MetadataFilter", TEXTS, Nothing),
    field("GriffinByFormat", List(&Block(TREATMENT)), Nothing),
    field("DefaultGriffin", Block(TREATMENT), Nothing),
];

const TREATMENT: &[Field] = &[
    field("FormatList", TEXTS, Nothing),
    field("GriffinIdentifier", Text, Refused),
    field("Timeout", Integer(1, i32::MAX as u64), Refused),
    field("MaxSize", Integer(1, i64::MAX as u64), Refused),
    field("Debug", Flag, NO),
    field("ActionDetail", List(&Block(ACTION)), Refused),
];

const ACTION: &[Field] =
    &[field("Type", ACTION_TYPE, Refused), field("Values", Block(ACTION_VALUES), Nothing)];

const ACTION_VALUES: &[Field] = &[
    field("Extension", Text, Nothing),
    field("Args", TEXTS, Nothing),
    field("FilteredExtractedObjectGroupData", TEXTS, Nothing),
    field("FilteredExtractedUnitData", TEXTS, Nothing),
];
