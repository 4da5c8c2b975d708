//! The fields of each referential's entries, as Vitam names them.

use super::shape::Absent::{self, Default, Nothing, Now, Refused};
use super::shape::Field;
use super::shape::Shape::{self, Block, Date, Flag, Integer, List, OneOf, Text};
use crate::model::RULE_CATEGORIES;
use crate::model::referential::COLLECTIONS;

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

pub const NAMED: &[Field] = &[
    field("Identifier", Text, Nothing),
    field("Name", Text, Refused),
    field("Status", STATUS, Default("\"INACTIVE\"")),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
    field("DeactivationDate", Date, Nothing),
];

pub const DESCRIBED: &[Field] =
    &[field("ActivationDate", Date, Now), field("Description", Text, Nothing)];

pub const AGENCY: &[Field] = &[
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

pub const RULE: &[Field] = &[
    field("RuleId", Text, Refused),
    field("RuleType", CATEGORY, Refused),
    field("RuleValue", Text, Refused),
    field("RuleDescription", Text, EMPTY),
    field("RuleDuration", Text, Nothing),
    field("RuleMeasurement", OneOf(&["Year", "Month", "Day"]), Nothing),
    field("CreationDate", Date, Now),
    field("UpdateDate", Date, Now),
];

pub const FORMAT: &[Field] = &[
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

pub const FIELD: &[Field] = &[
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

pub const PATH: &[Field] = &[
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

pub const PROFILE: &[Field] =
    &[field("Format", OneOf(&["XSD", "RNG"]), Refused), field("Path", Text, Nothing), SEDA_VERSION];

pub const UNIT_PROFILE: &[Field] =
    &[field("ControlSchema", Text, Refused), field("Fields", TEXTS, Nothing), SEDA_VERSION];

pub const INGEST: &[Field] = &[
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

pub const ACCESS: &[Field] = &[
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

pub const MANAGEMENT: &[Field] = &[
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

pub const CONTEXT: &[Field] = &[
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

pub const SECURITY: &[Field] = &[
    field("Identifier", Text, Nothing),
    field("Name", Text, Refused),
    field("FullAccess", Flag, NO),
    field("Permissions", TEXTS, Nothing),
];

pub const IDENTIFIED: &[Field] = &[
    field("Identifier", Text, Refused),
    field("Name", Text, Refused),
    field("Description", Text, Nothing),
    field("CreationDate", Date, Now),
    field("LastUpdate", Date, Now),
];

pub const GRIFFIN: &[Field] =
    &[field("ExecutableName", Text, Refused), field("ExecutableVersion", Text, Refused)];

const ACTION_TYPE: Shape = OneOf(&["GENERATE", "IDENTIFY", "ANALYSE", "EXTRACT", "EXTRACT_AU"]);

pub const SCENARIO: &[Field] = &[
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
