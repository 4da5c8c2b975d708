//! Management rules and logbooks.

use super::basic::*;
use super::{EXTENSIONS, Particle, Type, choice, many, one, opt, sequence, some};
use crate::model::SedaVersion::{V2_0, V2_1, V2_2};
use crate::seda::value::Simple;

pub static MANAGEMENT: Type = Type::of(&[
    sequence(MANAGEMENT_FIELDS),
    // Vitam: the unit stands for one that is already stored.
    opt("UpdateOperation", &UPDATE_OPERATION),
    EXTENSIONS,
]);

pub static MANAGEMENT_FIELDS: &[Particle] = &[
    opt("StorageRule", &STORAGE_RULE),
    opt("AppraisalRule", &APPRAISAL_RULE),
    opt("AccessRule", &PLAIN_RULE),
    opt("DisseminationRule", &PLAIN_RULE),
    opt("ReuseRule", &PLAIN_RULE),
    opt("ClassificationRule", &CLASSIFICATION_RULE),
    opt("LogBook", &LOGBOOK).since(V2_1),
    opt("NeedAuthorization", &BOOLEAN),
    // Vitam: before 2.2 too.
    opt("HoldRule", &HOLD_RULE),
];

static UPDATE_OPERATION: Type =
    Type::of(&[choice(&[one("SystemId", &STRING), one("ArchiveUnitIdentifierKey", &UNIT_KEY)])]);
static UNIT_KEY: Type = Type::of(&[one("MetadataName", &STRING), one("MetadataValue", &STRING)]);

static RULE_ID: Type = Type::text(Simple::NonEmpty).with(&[ID]);

static RULES: Particle =
    sequence(&[one("Rule", &RULE_ID), opt("StartDate", &DATE).nillable()]).optional().repeated();

static INHERITANCE: Particle =
    choice(&[one("PreventInheritance", &BOOLEAN).default("false"), some("RefNonRuleId", &RULE_ID)])
        .optional();

static PLAIN_RULE: Type = Type::of(&[RULES, INHERITANCE]);

static STORAGE_RULE: Type = Type::of(&[RULES, INHERITANCE, one("FinalAction", &STORAGE_ACTION)]);
static STORAGE_ACTION: Type = Type::text(Simple::OneOf(&["RestrictAccess", "Transfer", "Copy"]));

static APPRAISAL_RULE: Type =
    Type::of(&[RULES, INHERITANCE, one("FinalAction", &APPRAISAL_ACTION)]);
static APPRAISAL_ACTION: Type = Type::text(Simple::OneOf(&["Keep", "Destroy"]));

static CLASSIFICATION_RULE: Type = Type::of(&[
    RULES,
    opt("ClassificationAudience", &TOKEN).since(V2_1),
    INHERITANCE,
    one("ClassificationLevel", &TOKEN),
    one("ClassificationOwner", &TOKEN),
    opt("ClassificationReassessingDate", &DATE),
    opt("NeedReassessingAuthorization", &BOOLEAN),
]);

static HOLD_RULE: Type = Type::of(&[
    sequence(&[
        one("Rule", &RULE_ID),
        opt("StartDate", &DATE).nillable(),
        opt("HoldEndDate", &DATE).nillable(),
        opt("HoldOwner", &TOKEN),
        opt("HoldReassessingDate", &DATE).nillable(),
        opt("HoldReason", &TOKEN),
        opt("PreventRearrangement", &BOOLEAN),
    ])
    .optional()
    .repeated(),
    INHERITANCE,
]);

static LOGBOOK: Type = Type::of(&[some("Event", &EVENT)]);

pub static EVENT: Type = Type::of(EVENT_FIELDS);

pub static EVENT_FIELDS: &[Particle] = &[
    opt("EventIdentifier", &TOKEN),
    opt("EventTypeCode", &TOKEN).since(V2_1),
    opt("EventType", &TOKEN),
    one("EventDateTime", &DATE_TIME).until(V2_0),
    one("EventDateTime", &ANY_DATE).since(V2_1),
    opt("EventDetail", &TEXT),
    opt("Outcome", &TOKEN).since(V2_1),
    opt("OutcomeDetail", &TOKEN).since(V2_1),
    opt("OutcomeDetailMessage", &TOKEN).since(V2_1),
    opt("EventDetailData", &TOKEN).since(V2_1),
    many("LinkingAgentIdentifier", &LINKING_AGENT).since(V2_2),
    EXTENSIONS,
];

static LINKING_AGENT: Type = Type::of(&[
    opt("LinkingAgentIdentifierType", &TOKEN),
    opt("LinkingAgentIdentifierValue", &TOKEN),
    opt("LinkingAgentRole", &TOKEN),
]);
