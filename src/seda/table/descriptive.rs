//! Units and their description.

use super::basic::*;
use super::management::{EVENT, MANAGEMENT};
use super::{Content, EXTENSION, Particle, Role, Type};
use super::{attribute, choice, many, one, opt, sequence, some};
use crate::model::SedaVersion::{V2_0, V2_1, V2_2, V2_3};
use crate::seda::value::Simple;

pub static ARCHIVE_UNIT: Type = Type::of(&[choice(&[
    one("ArchiveUnitRefId", &REFERENCE),
    sequence(&[
        opt("ArchiveUnitProfile", &IDENTIFIER),
        opt("Management", &MANAGEMENT),
        one("Content", &CONTENT).repeated_until(V2_0),
        choice(&[
            one("ArchiveUnit", &ARCHIVE_UNIT),
            one("DataObjectReference", &OBJECT_REFERENCE),
            // Vitam: the unit shares a group that is already stored.
            one("DataObjectGroup", &STORED_GROUP),
            EXTENSION,
        ])
        .optional()
        .repeated(),
    ]),
])])
.with(&[ID.required()])
.role(Role::Unit);

static STORED_GROUP: Type = Type::of(&[one("DataObjectGroupExistingReferenceId", &STRING)]);

static CONTENT: Type = Type::of(&[
    one("DescriptionLevel", &LEVEL_2_0).until(V2_0),
    opt("DescriptionLevel", &LEVEL).since(V2_1),
    many("Title", &TEXT).required_until(V2_0),
    opt("FilePlanPosition", &TOKEN).repeated_since(V2_1),
    opt("SystemId", &TOKEN).repeated_since(V2_1),
    opt("OriginatingSystemId", &TOKEN).repeated_since(V2_1),
    opt("ArchivalAgencyArchiveUnitIdentifier", &TOKEN).repeated_since(V2_1),
    opt("OriginatingAgencyArchiveUnitIdentifier", &TOKEN).repeated_since(V2_1),
    opt("TransferringAgencyArchiveUnitIdentifier", &TOKEN).repeated_since(V2_1),
    many("Description", &TEXT),
    opt("CustodialHistory", &CUSTODIAL_HISTORY),
    opt("Type", &TEXT),
    opt("DocumentType", &TEXT),
    opt("Language", &LANGUAGE).repeated_since(V2_1),
    opt("DescriptionLanguage", &LANGUAGE),
    opt("Status", &TOKEN),
    opt("Version", &STRING),
    many("Tag", &TOKEN),
    many("Keyword", &KEYWORD),
    opt("Coverage", &COVERAGE),
    opt("OriginatingAgency", &ORGANIZATION),
    opt("SubmissionAgency", &ORGANIZATION),
    // Vitam: in 2.1 too.
    many("Agent", &AGENT).since(V2_1),
    opt("AuthorizedAgent", &AGENT).repeated_since(V2_1),
    many("Writer", &WRITER_2_0).until(V2_0),
    many("Writer", &AGENT).since(V2_1),
    many("Addressee", &AGENT),
    many("Recipient", &AGENT),
    many("Transmitter", &AGENT).since(V2_1),
    many("Sender", &AGENT).since(V2_1),
    opt("Source", &STRING),
    opt("RelatedObjectReference", &RELATIONS),
    opt("CreatedDate", &ANY_DATE),
    opt("TransactedDate", &ANY_DATE),
    opt("AcquiredDate", &ANY_DATE),
    opt("SentDate", &ANY_DATE),
    opt("ReceivedDate", &ANY_DATE),
    opt("RegisteredDate", &ANY_DATE),
    opt("StartDate", &ANY_DATE),
    opt("EndDate", &ANY_DATE),
    opt("DateLitteral", &TOKEN).since(V2_2),
    many("Event", &EVENT),
    opt("Signature", &SIGNATURE).repeated_since(V2_1).until(V2_2),
    opt("SigningInformation", &SIGNING_INFORMATION).since(V2_3),
    opt("Gps", &GPS),
    opt("OriginatingSystemIdReplyTo", &TOKEN).since(V2_2),
    many("TextContent", &TOKEN).since(V2_2),
    many("PersistentIdentifier", &PERSISTENT_IDENTIFIER).since(V2_3),
    // Vitam: before 2.3, the two blocks of 2.3 may stand among the extensions.
    TRAILING,
    sequence(&[one("SigningInformation", &SIGNING_INFORMATION), TRAILING])
        .optional()
        .since(V2_1)
        .until(V2_2),
])
.with(&[
    attribute("restrictionRuleIdRef", Simple::IdRef).until(V2_0),
    attribute("restrictionValue", Simple::NonEmpty).until(V2_0),
    attribute("restrictionEndDate", Simple::Date).until(V2_0),
])
.any_attribute_until(V2_0);

static TRAILING: Particle = choice(&[
    one("PersistentIdentifier", &PERSISTENT_IDENTIFIER).since(V2_1).until(V2_2),
    EXTENSION,
])
.optional()
.repeated();

pub const LEVELS: &[&str] = &[
    "Fonds",
    "Subfonds",
    "Class",
    "Collection",
    "Series",
    "Subseries",
    "RecordGrp",
    "SubGrp",
    "File",
    "Item",
    "OtherLevel",
];
static LEVEL: Type = Type::text(Simple::OneOf(LEVELS));
static LEVEL_2_0: Type = Type::text(Simple::OneOf(LEVELS.split_at(LEVELS.len() - 1).0));

static LANGUAGE: Type = Type::text(Simple::Language);

static CUSTODIAL_HISTORY: Type = Type::of(&[
    some("CustodialHistoryItem", &CUSTODIAL_ITEM),
    opt("CustodialHistoryFile", &OBJECT_REFERENCE),
]);
static CUSTODIAL_ITEM: Type =
    Type::text(Simple::String).with(&[XML_LANG, attribute("when", Simple::AnyDate)]);

static KEYWORD: Type = Type::of(&[
    one("KeywordContent", &TEXT),
    opt("KeywordReference", &IDENTIFIER),
    opt("KeywordType", &KEYWORD_TYPE),
])
.with(&[ID]);

static KEYWORD_TYPE: Type = Type::text(Simple::OneOf(&[
    "corpname",
    "famname",
    "geogname",
    "name",
    "occupation",
    "persname",
    "subject",
    "genreform",
    "function",
]))
.with(&[attribute("listVersionID", Simple::String)]);

static COVERAGE: Type =
    Type::of(&[many("Spatial", &TEXT), many("Temporal", &TEXT), many("Juridictional", &TEXT)]);

static AGENT: Type = Type::of(&[sequence(PERSON_OR_BODY), sequence(BUSINESS).since(V2_1)]);
static WRITER_2_0: Type =
    Type::of(&[sequence(PERSON), many("Identifier", &TOKEN), sequence(BUSINESS)]);

static PERSON_OR_BODY: &[Particle] =
    &[choice(&[sequence(PERSON), one("Corpname", &STRING)]), many("Identifier", &TOKEN)];

static PERSON: &[Particle] = &[
    opt("FirstName", &STRING).required_until(V2_0),
    opt("BirthName", &STRING).required_until(V2_0),
    opt("FullName", &STRING).since(V2_1),
    opt("GivenName", &STRING),
    opt("Gender", &TOKEN),
    opt("BirthDate", &DATE),
    opt("BirthPlace", &PLACE),
    opt("DeathDate", &DATE),
    opt("DeathPlace", &PLACE),
    many("Nationality", &UNTYPED).until(V2_0),
    many("Nationality", &TOKEN).since(V2_1),
];

static UNTYPED: Type = Type::new(Content::Anything).any_attribute_until(V2_0);

static BUSINESS: &[Particle] = &[
    many("Function", &TEXT),
    many("Activity", &TEXT),
    many("Position", &TEXT),
    many("Role", &TEXT),
    many("Mandate", &TEXT).since(V2_1),
];

static PLACE: Type = Type::new(Content::All(&[
    opt("Geogname", &STRING),
    opt("Address", &STRING),
    opt("PostalCode", &STRING),
    opt("City", &STRING),
    opt("Region", &STRING),
    opt("Country", &STRING),
]));

static RELATIONS: Type = Type::of(&[
    many("IsVersionOf", &RELATION),
    many("Replaces", &RELATION),
    many("Requires", &RELATION),
    many("IsPartOf", &RELATION),
    many("References", &RELATION),
]);

static RELATION: Type = Type::of(&[choice(&[
    one("ArchiveUnitRefId", &REFERENCE),
    one("DataObjectReference", &OBJECT_REFERENCE),
    one("RepositoryArchiveUnitPID", &TOKEN),
    one("RepositoryObjectPID", &TOKEN),
    one("ExternalReference", &TOKEN).since(V2_1),
])]);

static SIGNATURE: Type = Type::of(&[
    one("DateSignature", &DATE_TIME).until(V2_0),
    one("Signer", &SIGNER).repeated_since(V2_1),
    one("Validator", &VALIDATOR),
    opt("Masterdata", &CODE),
    one("ReferencedObject", &SIGNED_OBJECT),
]);

static SIGNER: Type =
    Type::of(&[sequence(PERSON_OR_BODY), one("SigningTime", &DATE_TIME), sequence(BUSINESS)]);
static VALIDATOR: Type =
    Type::of(&[sequence(PERSON_OR_BODY), one("ValidationTime", &DATE_TIME), sequence(BUSINESS)]);
static SIGNED_OBJECT: Type =
    Type::of(&[one("SignedObjectId", &REFERENCE), one("SignedObjectDigest", &DIGEST)]);

static SIGNING_INFORMATION: Type = Type::of(&[
    some("SigningRole", &SIGNING_ROLE),
    many("DetachedSigningRole", &DETACHED_ROLE),
    many("SignedDocumentReferenceId", &REFERENCE),
    many("SignatureDescription", &SIGNATURE_DESCRIPTION),
    many("TimestampingInformation", &TIMESTAMPING),
    many("AdditionalProof", &PROOF),
    // Vitam: with no `xsi:type`.
    opt("Extended", &OPEN),
]);

static SIGNING_ROLE: Type =
    Type::text(Simple::OneOf(&["SignedDocument", "Timestamp", "Signature", "AdditionalProof"]));
static DETACHED_ROLE: Type =
    Type::text(Simple::OneOf(&["Timestamp", "Signature", "AdditionalProof"]));
static SIGNATURE_DESCRIPTION: Type =
    Type::of(&[opt("Signer", &SIGNER), opt("Validator", &VALIDATOR), opt("SigningType", &TOKEN)]);
static TIMESTAMPING: Type =
    Type::of(&[opt("TimeStamp", &DATE_TIME), opt("AdditionalTimestampingInformation", &TOKEN)]);
static PROOF: Type = Type::of(&[many("AdditionalProofInformation", &TOKEN)]);

static GPS: Type = Type::of(&[
    opt("GpsVersionID", &STRING),
    opt("GpsAltitude", &INTEGER),
    opt("GpsAltitudeRef", &STRING),
    opt("GpsLatitude", &STRING),
    opt("GpsLatitudeRef", &STRING),
    opt("GpsLongitude", &STRING),
    opt("GpsLongitudeRef", &STRING),
    opt("GpsDateStamp", &STRING),
]);
static INTEGER: Type = Type::text(Simple::Integer);
