//! Conversions, each checked by writing its result and reading it back.

use super::*;
use crate::model::SedaVersion::{V2_0, V2_1, V2_2, V2_3};
use crate::seda::samples::{SIGNATURE_2_0, last_part, manifest, rewritten, with_content};

const HEAD_2_0: &str = "<DescriptionLevel>Item</DescriptionLevel><Title>Plan</Title>";

fn converted(manifest: &str, from: SedaVersion, to: SedaVersion) -> Element {
    let mut element = last_part(manifest);
    assert_eq!(convert(&mut element, from, to), [""; 0]);
    assert_eq!(last_part(rewritten(&element, to)), element);
    element
}

fn content(fields: &str, from: SedaVersion, to: SedaVersion) -> Element {
    converted(&with_content(from, fields), from, to).child("Content").unwrap().clone()
}

fn names(element: &Element) -> Vec<&str> {
    element.children().map(|child| &*child.name).collect()
}

#[test]
fn fields_and_extensions_change_places() {
    let newer = "<DateLitteral>1900s</DateLitteral><Gps/><TextContent>a</TextContent>";
    assert_eq!(names(&content(newer, V2_2, V2_1)), ["Gps", "DateLitteral", "TextContent"]);
    let older = "<Gps/><Own/><DateLitteral>a</DateLitteral><DateLitteral>b</DateLitteral>\
        <TextContent><B/></TextContent><TextContent/>";
    let apart = |name| format!("{{{}}}{name}", V2_1.namespace());
    assert_eq!(
        names(&content(older, V2_1, V2_2)),
        ["DateLitteral", "Gps", "Own", &apart("DateLitteral"), &apart("TextContent")]
    );
}

#[test]
fn rules_keep_their_dates() {
    let unit = "<ArchiveUnit id='U'><Management><AccessRule><Rule>A</Rule>\
        <StartDate xsi:nil='true'/><Rule>B</Rule><StartDate>2020-01-01</StartDate>\
        <PreventInheritance/></AccessRule></Management><Content/></ArchiveUnit>";
    let original = manifest(V2_1, "", unit);
    assert_eq!(converted(&original, V2_1, V2_3), last_part(&original));
}

#[test]
fn the_contents_of_2_0_become_one() {
    let unit = format!(
        "<ArchiveUnit id='U'><Content xml:lang='fr' restrictionValue='secret'>{HEAD_2_0}\
         <Coverage><Temporal>a</Temporal></Coverage></Content><Content xml:lang='en'>{HEAD_2_0}\
         <Coverage><Spatial>b</Spatial></Coverage></Content></ArchiveUnit>"
    );
    let unit = converted(&manifest(V2_0, "", &unit), V2_0, V2_1);
    let content = unit.child("Content").unwrap();
    assert_eq!(
        names(content),
        ["DescriptionLevel", "Title", "Title", "Coverage", "restrictionValue"]
    );
    assert!(
        content.all("Title").map(|title| title.attribute("xml:lang")).eq([Some("fr"), Some("en")])
    );
    assert_eq!(names(content.child("Coverage").unwrap()), ["Spatial", "Temporal"]);
}

#[test]
fn what_is_dropped_is_named() {
    let original = with_content(V2_0, HEAD_2_0).replace("<Content>", "<Content xml:id='C'>");
    assert_eq!(convert(&mut last_part(original), V2_0, V2_1), ["ArchiveUnit/Content/@xml:id"]);
}

#[test]
fn signatures_follow_each_version() {
    let fields = format!("{HEAD_2_0}{SIGNATURE_2_0}");
    let middle = content(&fields, V2_0, V2_2);
    assert_eq!(middle.text_at(&["Event", "EventDateTime"]), Some("2020-01-01T00:00:00"));
    assert_eq!(
        names(middle.child("Signature").unwrap()),
        ["Signer", "Validator", "ReferencedObject"]
    );
    let latest = content(&fields, V2_0, V2_3);
    let signing = latest.child("SigningInformation").unwrap();
    assert_eq!(signing.text_at(&["SignatureDescription", "Signer", "Corpname"]), Some("S"));
    assert_eq!(signing.child("Extended").unwrap().children().next().unwrap().nodes.len(), 4);
}

#[test]
fn an_object_gets_back_the_fields_that_an_older_version_lacks() {
    let object = "<BinaryDataObject id='O'><DataObjectUse>Web</DataObjectUse><Size>1</Size>\
        </BinaryDataObject>";
    let original = manifest(V2_3, object, "");
    let older = converted(&original, V2_3, V2_1);
    assert_eq!(names(&older), ["Size", "OtherMetadata"]);
    assert_eq!(converted(&rewritten(&older, V2_1), V2_1, V2_3), last_part(&original));
}

#[test]
fn insertion_keeps_the_order_and_replaces_what_cannot_repeat() {
    let mut content = Element::new("Content");
    for name in ["Own", "Tag", "Source", "Title", "Tag", "Source", "DescriptionLevel"] {
        let count = content.nodes.len();
        insert(&mut content, Element::leaf(name, count.to_string()), V2_2);
    }
    assert_eq!(names(&content), ["DescriptionLevel", "Title", "Tag", "Tag", "Source", "Own"]);
    assert!(content.children().map(Element::text).eq(["5", "3", "1", "4", "5", "0"]));
}
