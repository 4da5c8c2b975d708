//! Objects and their groups.

use super::basic::*;
use super::management::EVENT_FIELDS;
use super::{Attribute, Content, EXTENSIONS, Particle, Role, Type};
use super::{attribute, choice, many, one, opt, sequence};
use crate::model::SedaVersion::{V2_0, V2_1, V2_2, V2_3};
use crate::seda::value::Simple;

pub static GROUP: Type = Type::of(&[
    choice(&[one("BinaryDataObject", &BINARY_OBJECT), one("PhysicalDataObject", &PHYSICAL_OBJECT)])
        .optional()
        .repeated(),
    opt("LogBook", &GROUP_LOGBOOK),
])
.with(&[ID.required()])
.role(Role::Group);

static GROUP_LOGBOOK: Type = Type::of(&[many("Event", &GROUP_EVENT)]);
static GROUP_EVENT: Type = Type::of(&[
    sequence(EVENT_FIELDS),
    sequence(&[one("DataObjectReferenceId", &REFERENCE), EXTENSIONS]).optional(),
]);

static OBJECT_FIELDS: &[Particle] = &[
    opt("DataObjectProfile", &IDENTIFIER).since(V2_2),
    opt("DataObjectSystemId", &TOKEN).since(V2_1),
    opt("DataObjectGroupSystemId", &TOKEN).since(V2_1),
    many("Relationship", &RELATIONSHIP),
    sequence(&[MEMBERSHIP, one("DataObjectVersion", &TOKEN)]).optional().until(V2_0),
    sequence(&[MEMBERSHIP.optional(), opt("DataObjectVersion", &TOKEN)]).since(V2_1),
    many("PersistentIdentifier", &PERSISTENT_IDENTIFIER).since(V2_3),
    opt("DataObjectUse", &TOKEN).since(V2_3),
    opt("DataObjectNumber", &INT).since(V2_3),
];

static MEMBERSHIP: Particle =
    choice(&[one("DataObjectGroupReferenceId", &REFERENCE), one("DataObjectGroupId", &GROUP_ID)]);
static GROUP_ID: Type = Type::text(Simple::Id);

static RELATIONSHIP: Type = Type::new(Content::Empty).with(&[
    attribute("target", Simple::IdRef).required(),
    attribute("type", Simple::NonEmpty).required(),
]);

pub static BINARY_OBJECT: Type = Type::of(&[
    sequence(OBJECT_FIELDS),
    sequence(&[
        choice(&[one("Attachment", &ATTACHMENT), one("Uri", &STRING)]).required_until(V2_0),
        one("MessageDigest", &DIGEST),
    ])
    .required_until(V2_0),
    opt("Size", &SIZE).required_until(V2_0),
    opt("Compressed", &COMPRESSED_FLAG).until(V2_0),
    opt("Compressed", &COMPRESSED).since(V2_1),
    opt("FormatIdentification", &FORMAT).required_until(V2_0),
    opt("FileInfo", &FILE_INFO),
    opt("Metadata", &CORE_METADATA),
    opt("OtherMetadata", &OPEN),
])
.with(&[ID.required()])
.role(Role::Object);

static ATTACHMENT: Type = Type::text(Simple::Base64)
    .with(&[attribute("filename", Simple::String), attribute("uri", Simple::String)]);

static SIZE: Type = Type::text(Simple::PositiveInteger);

static COMPRESSED: Type = Type::text(Simple::String).with(COMPRESSION);
static COMPRESSED_FLAG: Type = Type::text(Simple::Boolean).with(COMPRESSION);
static COMPRESSION: &[Attribute] = &[
    attribute("algorithm", Simple::NonEmpty).required(),
    attribute("uncompressedSize", Simple::PositiveInteger).required(),
];

static FORMAT: Type = Type::of(&[
    opt("FormatLitteral", &STRING),
    opt("MimeType", &TOKEN),
    opt("FormatId", &TOKEN),
    opt("Encoding", &TOKEN),
]);

static FILE_INFO: Type = Type::of(&[
    one("Filename", &STRING),
    opt("CreatingApplicationName", &STRING),
    opt("CreatingApplicationVersion", &STRING),
    opt("DateCreatedByApplication", &DATE_TIME),
    opt("CreatingOs", &STRING),
    opt("CreatingOsVersion", &STRING),
    opt("LastModified", &DATE_TIME),
]);

static CORE_METADATA: Type = Type::of(&[choice(&[
    one("Text", &OPEN),
    one("Document", &OPEN),
    one("Image", &OPEN),
    one("Audio", &OPEN),
    one("Video", &OPEN),
    EXTENSIONS,
])]);

pub static PHYSICAL_OBJECT: Type = Type::of(&[
    sequence(OBJECT_FIELDS),
    opt("PhysicalId", &IDENTIFIER).required_until(V2_0),
    opt("PhysicalDimensions", &DIMENSIONS),
    EXTENSIONS,
])
.with(&[ID.required()])
.role(Role::Object);

static DIMENSIONS: Type = Type::of(&[
    opt("Width", &LENGTH),
    opt("Height", &LENGTH),
    opt("Depth", &LENGTH),
    opt("Shape", &STRING),
    opt("Diameter", &LENGTH),
    opt("Length", &LENGTH),
    opt("Thickness", &LENGTH),
    opt("Weight", &WEIGHT),
    opt("NumberOfPage", &INT),
]);

static LENGTH: Type = Type::text(Simple::Decimal).with(&[unit(&[
    "micrometre",
    "4H",
    "millimetre",
    "MMT",
    "centimetre",
    "CMT",
    "metre",
    "inch",
    "INH",
    "foot",
    "FOT",
])]);

static WEIGHT: Type = Type::text(Simple::Decimal).with(&[unit(&[
    "microgram",
    "MC",
    "milligram",
    "MGM",
    "gram",
    "GRM",
    "kilogram",
    "KGM",
])]);

const fn unit(units: &'static [&'static str]) -> Attribute {
    attribute("unit", Simple::Exactly(units)).required()
}
