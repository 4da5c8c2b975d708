//! The two messages, their header and their package.

use super::basic::*;
use super::descriptive::ARCHIVE_UNIT;
use super::management::{EVENT, MANAGEMENT_FIELDS};
use super::technical::{BINARY_OBJECT, GROUP, PHYSICAL_OBJECT};
use super::{EXTENSIONS, Particle, Type, choice, many, one, opt, sequence};
use crate::model::SedaVersion::{V2_0, V2_1, V2_2};
use crate::seda::value::Simple;

static MESSAGE: &[Particle] = &[
    many("Comment", &TEXT),
    one("Date", &DATE_TIME),
    one("MessageIdentifier", &IDENTIFIER),
    opt("Signature", &OPEN),
    opt("ArchivalAgreement", &IDENTIFIER),
    one("CodeListVersions", &CODE_LIST_VERSIONS),
    opt("DataObjectPackage", &PACKAGE),
];

pub static ARCHIVE_TRANSFER: Type = Type::of(&[
    sequence(MESSAGE),
    many("RelatedTransferReference", &IDENTIFIER),
    opt("TransferRequestReplyIdentifier", &IDENTIFIER),
    one("ArchivalAgency", &AGENCY),
    one("TransferringAgency", &AGENCY),
])
.with(&[XML_ID]);

pub static ARCHIVE_TRANSFER_REPLY: Type = Type::of(&[
    sequence(MESSAGE),
    opt("ReplyCode", &TOKEN),
    opt("Operation", &OPERATION).since(V2_1),
    one("MessageRequestIdentifier", &IDENTIFIER),
    opt("GrantDate", &DATE_TIME),
    one("ArchivalAgency", &AGENCY),
    one("TransferringAgency", &AGENCY),
])
.with(&[XML_ID]);

static OPERATION: Type = Type::of(&[many("Event", &EVENT)]);

static AGENCY: Type = Type::new(ORGANIZATION.content).with(&[XML_ID]);

static CODE_LIST_VERSIONS: Type = Type::of(&[
    opt("ReplyCodeListVersion", &CODE).required_until(V2_0),
    opt("MessageDigestAlgorithmCodeListVersion", &CODE).required_until(V2_0),
    opt("MimeTypeCodeListVersion", &CODE),
    opt("EncodingCodeListVersion", &CODE),
    opt("FileFormatCodeListVersion", &CODE).required_until(V2_0),
    opt("CompressionAlgorithmCodeListVersion", &CODE),
    opt("DataObjectVersionCodeListVersion", &CODE),
    opt("StorageRuleCodeListVersion", &CODE),
    opt("AppraisalRuleCodeListVersion", &CODE),
    opt("AccessRuleCodeListVersion", &CODE),
    opt("DisseminationRuleCodeListVersion", &CODE),
    opt("ReuseRuleCodeListVersion", &CODE),
    opt("ClassificationRuleCodeListVersion", &CODE),
    opt("HoldRuleCodeListVersion", &CODE).since(V2_2),
    opt("AcquisitionInformationCodeListVersion", &CODE).since(V2_1),
    opt("AuthorizationReasonCodeListVersion", &CODE),
    opt("RelationshipCodeListVersion", &CODE),
    EXTENSIONS,
])
.with(&[XML_ID]);

static PACKAGE: Type = Type::of(&[
    choice(&[
        one("DataObjectGroup", &GROUP).since(V2_1),
        one("BinaryDataObject", &BINARY_OBJECT),
        one("PhysicalDataObject", &PHYSICAL_OBJECT),
    ])
    .optional()
    .repeated(),
    one("DescriptiveMetadata", &DESCRIPTIVE_METADATA),
    one("ManagementMetadata", &MANAGEMENT_METADATA),
])
.with(&[XML_ID]);

static DESCRIPTIVE_METADATA: Type = Type::of(&[many("ArchiveUnit", &ARCHIVE_UNIT)]);

static MANAGEMENT_METADATA: Type = Type::of(&[
    opt("ArchivalProfile", &IDENTIFIER),
    opt("ServiceLevel", &IDENTIFIER),
    opt("AcquisitionInformation", &TOKEN).since(V2_1),
    opt("LegalStatus", &LEGAL_STATUS).since(V2_1),
    opt("OriginatingAgencyIdentifier", &IDENTIFIER).since(V2_1),
    opt("SubmissionAgencyIdentifier", &IDENTIFIER).since(V2_1),
    sequence(MANAGEMENT_FIELDS),
    EXTENSIONS,
])
.with(&[XML_ID]);

static LEGAL_STATUS: Type =
    Type::text(Simple::OneOf(&["Public Archive", "Private Archive", "Public and Private Archive"]));
