//! The types that every part of a message uses.

use super::{Attribute, EXTENSIONS, Type, attribute, choice, one, opt};
use crate::seda::value::Simple;

pub const ID: Attribute = attribute("id", Simple::Id);
pub const XML_ID: Attribute = attribute("xml:id", Simple::Id);
pub const XML_LANG: Attribute = attribute("xml:lang", Simple::LanguageOrEmpty);
const XLINK_HREF: Attribute = attribute("{http://www.w3.org/1999/xlink}href", Simple::String);

pub static STRING: Type = Type::text(Simple::String);
pub static TOKEN: Type = Type::text(Simple::NonEmpty);
pub static BOOLEAN: Type = Type::text(Simple::Boolean);
pub static INT: Type = Type::text(Simple::Int);
pub static DATE: Type = Type::text(Simple::Date);
pub static DATE_TIME: Type = Type::text(Simple::DateTime);
pub static ANY_DATE: Type = Type::text(Simple::AnyDate);
pub static REFERENCE: Type = Type::text(Simple::IdRef);
pub static TEXT: Type = Type::text(Simple::String).with(&[XML_LANG]);

/// Vitam: it may be empty in every version, where the standard forbids that from 2.2.
pub static IDENTIFIER: Type = Type::text(Simple::Identifier).with(&[
    attribute("schemeID", Simple::String),
    attribute("schemeName", Simple::String),
    attribute("schemeAgencyID", Simple::String),
    attribute("schemeAgencyName", Simple::String),
    attribute("schemeVersionID", Simple::String),
    attribute("schemeDataURI", Simple::String),
    attribute("schemeURI", Simple::String),
]);

pub static CODE: Type = Type::text(Simple::NonEmpty).with(&[
    attribute("listID", Simple::String),
    attribute("listAgencyID", Simple::String),
    attribute("listAgencyName", Simple::String),
    attribute("listName", Simple::String),
    attribute("listVersionID", Simple::String),
    attribute("name", Simple::String),
    attribute("languageID", Simple::Language),
    attribute("listURI", Simple::String),
    attribute("listSchemeURI", Simple::String),
]);

pub static DIGEST: Type =
    Type::text(Simple::HexOrBase64).with(&[attribute("algorithm", Simple::NonEmpty).required()]);

pub static OPEN: Type = Type::of(&[EXTENSIONS]).with(&[XML_ID, XLINK_HREF]);

pub static OBJECT_REFERENCE: Type = Type::of(&[choice(&[
    one("DataObjectReferenceId", &REFERENCE),
    one("DataObjectGroupReferenceId", &REFERENCE),
])])
.with(&[ID]);

pub static ORGANIZATION: Type =
    Type::of(&[one("Identifier", &IDENTIFIER), opt("OrganizationDescriptiveMetadata", &OPEN)]);

pub static PERSISTENT_IDENTIFIER: Type = Type::of(&[
    one("PersistentIdentifierType", &TOKEN),
    opt("PersistentIdentifierOrigin", &TOKEN),
    opt("PersistentIdentifierReference", &TOKEN),
    one("PersistentIdentifierContent", &TOKEN),
]);
