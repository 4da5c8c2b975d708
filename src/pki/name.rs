//! Distinguished names as text.

use encoding_rs::{UTF_16BE, WINDOWS_1252};
use x509_parser::asn1_rs::Tag;
use x509_parser::objects::{oid_registry, oid2abbrev};
use x509_parser::prelude::FromDer;
use x509_parser::x509::{AttributeTypeAndValue, X509Name};

const COMMON_NAME: &str = "2.5.4.3";
/// With the given name, the surname and the organization.
const NAMING: [&str; 4] = [COMMON_NAME, "2.5.4.42", "2.5.4.4", "2.5.4.10"];

/// Two are equal as [`are_same`] says.
#[derive(Clone, Debug)]
pub struct Name {
    pub der: Vec<u8>,
    pub text: String,
    /// The last common name, else the whole text.
    pub short: String,
    /// The parts that name a person or a body, with spaces between them.
    pub naming: String,
    folded: Vec<String>,
}

impl Name {
    pub fn read(der: &[u8]) -> Option<Name> {
        let (_, name) = X509Name::from_der(der).ok()?;
        let values = |kinds: &[&str]| -> Vec<String> {
            let is_wanted = |it: &&AttributeTypeAndValue| {
                kinds.contains(&it.attr_type().to_id_string().as_str())
            };
            name.iter_attributes().filter(is_wanted).map(value).collect()
        };
        let text = text(&name);
        Some(Name {
            der: der.to_vec(),
            short: values(&[COMMON_NAME]).pop().unwrap_or_else(|| text.clone()),
            naming: values(&NAMING).join(" "),
            folded: folded(&text),
            text,
        })
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        self.folded == other.folded
    }
}

/// In the order of RFC 4514, as Vitam writes them: `CN=portal, O=Town hall, C=FR`.
pub fn text(name: &X509Name) -> String {
    let mut parts: Vec<_> = name.iter_attributes().map(attribute).collect();
    parts.reverse();
    parts.join(", ")
}

/// Case and spacing do not tell two names apart (RFC 5280, 7.1).
pub fn are_same(one: &str, other: &str) -> bool {
    folded(one) == folded(other)
}

fn folded(name: &str) -> Vec<String> {
    name.split_whitespace().map(str::to_lowercase).collect()
}

fn attribute(attribute: &AttributeTypeAndValue) -> String {
    let kind = attribute.attr_type();
    let kind = oid2abbrev(kind, oid_registry()).map_or_else(|_| kind.to_id_string(), String::from);
    format!("{kind}={}", value(attribute).replace('\\', "\\\\").replace(',', "\\,"))
}

fn value(attribute: &AttributeTypeAndValue) -> String {
    let value = attribute.attr_value();
    match (value.tag(), str::from_utf8(value.data)) {
        (Tag::BmpString, _) => UTF_16BE.decode_without_bom_handling(value.data).0.into_owned(),
        (_, Ok(text)) => text.to_owned(),
        (_, Err(_)) => WINDOWS_1252.decode_without_bom_handling(value.data).0.into_owned(),
    }
}
