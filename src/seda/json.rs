//! Vitam's JSON for the description of a unit and for the fields of an object.
//!
//! A field has the shape that the latest version to declare it gives it, whichever version it came
//! in. This JSON loses things, so it is made from a record and is never the record itself.

use serde_json::{Map, Number, Value};

use super::date::without_zone;
use super::schema::{Child, Model, is_seda_name};
use super::table::Content;
use super::value::Simple;
use crate::model::{Element, SedaVersion};

type Object = Map<String, Value>;

/// The fields of an event, and their names in JSON.
pub const EVENT_KEYS: [(&str, &str); 10] = [
    ("EventIdentifier", "evId"),
    ("EventTypeCode", "evTypeProc"),
    ("EventType", "evType"),
    ("EventDateTime", "evDateTime"),
    ("EventDetail", "evTypeDetail"),
    ("Outcome", "outcome"),
    ("OutcomeDetail", "outDetail"),
    ("OutcomeDetailMessage", "outMessg"),
    ("EventDetailData", "evDetData"),
    ("LinkingAgentIdentifier", "linkingAgentIdentifier"),
];

pub fn content_json(content: &Element, version: SedaVersion) -> Object {
    fields(content, Model::named(&content.name, SedaVersion::LATEST).next(), version)
}

/// The digest is `MessageDigest` and `Algorithm`. An `Attachment` is left out.
pub fn object_json(object: &Element, version: SedaVersion) -> Object {
    fields(object, Model::named(&object.name, SedaVersion::LATEST).next(), version)
}

pub(super) fn fields(
    parent: &Element,
    model: Option<&'static Model>,
    version: SedaVersion,
) -> Object {
    let mut object = Object::new();
    for child in parent.children() {
        let Some(declared) = model.and_then(|model| declaration(parent, model, child, version))
        else {
            add(&mut object, &extension_key(child, model), untyped(child, version), true);
            continue;
        };
        match &*child.name {
            "Title" | "Description" => add_translated(&mut object, child),
            "MessageDigest" => object.extend(digest(child)),
            "Attachment" => {}
            name => {
                let renamed = EVENT_KEYS.iter().find(|(xml, _)| *xml == name);
                let key = renamed.map_or(name, |(_, json)| json);
                add(&mut object, key, typed(child, declared.model(), version), declared.repeats);
            }
        }
    }
    object
}

pub(super) fn declaration(
    parent: &Element,
    model: &'static Model,
    child: &Element,
    version: SedaVersion,
) -> Option<&'static Child> {
    let in_other = |name, version| Model::named(name, version).find_map(|m| m.child(&child.name));
    model.child(&child.name).or_else(|| match (&*parent.name, &*child.name) {
        // An extension there, which transfers use as the binary object's field.
        ("PhysicalDataObject", "OtherMetadata") => in_other("BinaryDataObject", version),
        // `Signature` left in 2.3, and its `DateSignature` in 2.1.
        (name, child) if is_seda_name(child) && version < SedaVersion::LATEST => {
            in_other(name, SedaVersion::V2_2).or_else(|| in_other(name, version))
        }
        _ => None,
    })
}

/// Its local name, unless that would mix it up with a field of the standard.
pub(super) fn extension_key(extension: &Element, model: Option<&Model>) -> String {
    let local = extension.local_name();
    let is_standard = model.is_some_and(|model| model.child(local.trim_end_matches('_')).is_some());
    match is_standard {
        false => local.to_owned(),
        true if extension.name == local => format!("{{}}{local}"),
        true => extension.name.to_string(),
    }
}

/// A field that should not repeat, but came as an extension and does, becomes an array too.
fn add(object: &mut Object, key: &str, value: Value, repeats: bool) {
    match object.get_mut(key) {
        Some(Value::Array(values)) => values.push(value),
        Some(first) => *first = Value::Array(vec![first.take(), value]),
        None if repeats => drop(object.insert(key.to_owned(), Value::Array(vec![value]))),
        None => drop(object.insert(key.to_owned(), value)),
    }
}

fn add_translated(object: &mut Object, field: &Element) {
    let text = || Value::from(field.text());
    match field.attribute("xml:lang").map(str::trim_ascii).filter(|lang| !lang.is_empty()) {
        None => drop(object.entry(&*field.name).or_insert_with(text)),
        Some(language) => {
            let texts = object.entry(format!("{}_", field.name)).or_insert(Object::new().into());
            if let Value::Object(texts) = texts {
                texts.entry(language).or_insert_with(text);
            }
        }
    }
}

fn untyped(element: &Element, version: SedaVersion) -> Value {
    match element.children().next() {
        Some(_) => fields(element, None, version).into(),
        None => element.text().into(),
    }
}

fn typed(element: &Element, model: &'static Model, version: SedaVersion) -> Value {
    let text = element.text();
    let has_children = element.children().next().is_some();
    match model.content {
        Content::Sequence(_) | Content::All(_) if has_children || text.is_empty() => {
            fields(element, Some(model), version).into()
        }
        Content::Text(Simple::HexOrBase64) => Object::from_iter(digest(element)).into(),
        Content::Text(Simple::Decimal) => {
            let mut measure = attributes(element, model);
            measure.insert("dValue".to_owned(), scalar(text, Simple::Decimal));
            measure.into()
        }
        Content::Text(kind) if !has_children => scalar(text, kind),
        Content::Empty => attributes(element, model).into(),
        _ => untyped(element, version),
    }
}

fn attributes(element: &Element, model: &Model) -> Object {
    let given = model.attributes.iter().filter_map(|one| Some((one, element.attribute(one.name)?)));
    given.map(|(one, value)| (one.name.to_owned(), scalar(value.trim_ascii(), one.value))).collect()
}

fn digest(element: &Element) -> [(String, Value); 2] {
    let algorithm = element.attribute("algorithm").unwrap_or_default().trim_ascii();
    [("MessageDigest".into(), element.text().into()), ("Algorithm".into(), algorithm.into())]
}

/// A number that JSON cannot hold stays a text.
fn scalar(text: &str, kind: Simple) -> Value {
    let value = match kind {
        Simple::Boolean => Some(matches!(text, "true" | "1").into()),
        Simple::Integer | Simple::Int | Simple::PositiveInteger => {
            text.parse::<i64>().ok().map(Value::from)
        }
        Simple::Decimal => text.parse().ok().and_then(Number::from_f64).map(Value::Number),
        Simple::Date | Simple::DateTime | Simple::AnyDate => Some(without_zone(text).into()),
        // White space in an `xs:token` only separates its words.
        Simple::NonEmpty | Simple::Identifier | Simple::OneOf(_)
            if text.contains(['\t', '\n', '\r']) || text.contains("  ") =>
        {
            Some(text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into())
        }
        _ => None,
    };
    value.unwrap_or_else(|| text.into())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::model::SedaVersion::{V2_0, V2_1, V2_3};
    use crate::seda::samples::{SIGNATURE_2_0, last_part, manifest, with_content};

    fn json_of(version: SedaVersion, content: &str) -> Value {
        let unit = last_part(with_content(version, content));
        content_json(unit.child("Content").unwrap(), version).into()
    }

    #[test]
    fn fields_have_vitams_shapes() {
        let content = "<Title xml:lang='en'>Map</Title><Title> Plan </Title><Title>Lost</Title>\
            <Tag>north\n wing</Tag><OriginatingAgency><Identifier>A</Identifier></OriginatingAgency>\
            <Writer><Identifier>W</Identifier></Writer><StartDate>2016-09-26Z</StartDate>\
            <Event><EventDateTime>2016-09-26T10:54:54+01:00</EventDateTime><Own>1</Own></Event>\
            <Gps><GpsAltitude>+36</GpsAltitude></Gps><A>1</A><A><B>2</B></A>\
            <Title xmlns='urn:x'>Other</Title>";
        let expected = json!({
            "Title_": {"en": "Map"}, "Title": "Plan", "Tag": ["north wing"],
            "OriginatingAgency": {"Identifier": "A"}, "Writer": [{"Identifier": ["W"]}],
            "StartDate": "2016-09-26",
            "Event": [{"evDateTime": "2016-09-26T10:54:54", "Own": ["1"]}],
            "Gps": {"GpsAltitude": 36}, "A": ["1", {"B": ["2"]}], "{urn:x}Title": ["Other"],
        });
        assert_eq!(json_of(V2_3, content), expected);
    }

    #[test]
    fn older_versions_get_the_latest_shapes() {
        let content = "<TextContent>a</TextContent><SigningInformation>\
            <SigningRole>Signature</SigningRole><Extended><A>1</A></Extended></SigningInformation>";
        let signing = json!({"SigningRole": ["Signature"], "Extended": {"A": ["1"]}});
        assert_eq!(
            json_of(V2_1, content),
            json!({"TextContent": ["a"], "SigningInformation": signing})
        );

        let head = "<DescriptionLevel>Item</DescriptionLevel><Title/><Language>fr</Language>";
        let old = json_of(V2_0, &format!("{head}{SIGNATURE_2_0}"));
        assert_eq!(old["Language"], json!(["fr"]));
        assert_eq!(old["Signature"][0]["DateSignature"], "2020-01-01T00:00:00");
        assert_eq!(old["Signature"][0]["Signer"][0]["Corpname"], "S");
    }

    #[test]
    fn objects_have_numbers_and_measures() {
        let physical = "<PhysicalDataObject id='O'><DataObjectNumber>2</DataObjectNumber>\
            <PhysicalDimensions><Width unit='metre'>1.5</Width></PhysicalDimensions>\
            <OtherMetadata><A>1</A></OtherMetadata></PhysicalDataObject>";
        let expected = json!({
            "DataObjectNumber": 2, "OtherMetadata": {"A": ["1"]},
            "PhysicalDimensions": {"Width": {"unit": "metre", "dValue": 1.5}},
        });
        let object = last_part(manifest(V2_3, physical, ""));
        assert_eq!(Value::from(object_json(&object, V2_3)), expected);
    }
}
