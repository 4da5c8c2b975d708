//! Distinguished names as text.

use encoding_rs::{UTF_16BE, WINDOWS_1252};
use x509_parser::asn1_rs::Tag;
use x509_parser::objects::{oid_registry, oid2abbrev};
use x509_parser::x509::{AttributeTypeAndValue, X509Name};

/// In the order of RFC 4514, as Vitam writes them: `CN=portal, O=Town hall, C=FR`.
pub fn text(name: &X509Name) -> String {
    let mut parts: Vec<_> = name.iter_attributes().map(attribute).collect();
    parts.reverse();
    parts.join(", ")
}

/// Case and spacing do not tell two names apart (RFC 5280, 7.1).
pub fn are_same(one: &str, other: &str) -> bool {
    let folded = |name: &str| name.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>();
    folded(one) == folded(other)
}

fn attribute(attribute: &AttributeTypeAndValue) -> String {
    let (kind, value) = (attribute.attr_type(), attribute.attr_value());
    let kind = oid2abbrev(kind, oid_registry()).map_or_else(|_| kind.to_id_string(), String::from);
    let text = match (value.tag(), str::from_utf8(value.data)) {
        (Tag::BmpString, _) => UTF_16BE.decode_without_bom_handling(value.data).0,
        (_, Ok(text)) => text.into(),
        (_, Err(_)) => WINDOWS_1252.decode_without_bom_handling(value.data).0,
    };
    format!("{kind}={}", text.replace('\\', "\\\\").replace(',', "\\,"))
}
