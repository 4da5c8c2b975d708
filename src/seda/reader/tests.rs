//! The reader, from bytes to parts and faults.

use std::io::{self, Read};

use proptest::prelude::*;

use super::*;
use crate::model::SedaVersion::{V2_0, V2_1, V2_2, V2_3};
use crate::seda::Syntax;
use crate::seda::samples::{last_part, manifest, read, with_content};
use crate::wording::{Lang, Worded};

fn faults(input: impl Read, limits: &Limits) -> Vec<Fault> {
    read(input, limits).0.faults.into_iter().map(|located| located.fault).collect()
}

fn causes(manifest: &str) -> Vec<String> {
    let faults = faults(manifest.as_bytes(), &Limits::default());
    faults.iter().map(|fault| fault.words(Lang::English).cause).collect()
}

fn title(manifest: impl AsRef<[u8]>) -> Vec<Node> {
    last_part(manifest).at(&["Content", "Title"]).unwrap().nodes.clone()
}

#[test]
fn parts_come_in_order_and_leave_the_header() {
    let objects =
        "<DataObjectGroup id='G'><PhysicalDataObject id='O'/><LogBook/></DataObjectGroup>";
    let units = "<ArchiveUnit id=' A '><Content/>\n\
        <ArchiveUnit id='L'><ArchiveUnitRefId>A</ArchiveUnitRefId></ArchiveUnit></ArchiveUnit>";
    let (read, parts) = read(manifest(V2_1, objects, units).as_bytes(), &Limits::default());
    let named = |name: &'static str, id| Element::new(name).with_attribute("id", id);
    let expected = [
        Part::GroupStart { id: "G".into(), line: 2 },
        Part::Object(named("PhysicalDataObject", "O")),
        Part::GroupEnd(named("DataObjectGroup", "G").with(Element::new("LogBook"))),
        Part::UnitStart { id: "A".into(), line: 2 },
        Part::UnitStart { id: "L".into(), line: 3 },
        Part::UnitEnd(named("ArchiveUnit", "L").with(Element::leaf("ArchiveUnitRefId", "A"))),
        Part::UnitEnd(named("ArchiveUnit", "A").with(Element::new("Content"))),
    ];
    assert_eq!((read.faults, parts), (vec![], expected.to_vec()));
    let package = Element::new("DataObjectPackage")
        .with(Element::new("DescriptiveMetadata"))
        .with(Element::new("ManagementMetadata"));
    assert_eq!(read.header.unwrap().child("DataObjectPackage"), Some(&package));
}

#[test]
fn text_and_extensions_are_kept_as_written() {
    let content = "<Title> a&amp;<!-- b --><![CDATA[<c>]]>&#233;\r\n</Title>\
        <x:N xmlns:x='urn:x' x:k='1&#10;\t'>a <B xmlns=''/> </x:N><M>\n <N/>\n</M>";
    let unit = last_part(with_content(V2_2, content));
    assert_eq!(
        serde_json::to_string(unit.child("Content").unwrap()).unwrap(),
        r#"["Content",["Title"," a&<c>é\n"],["{urn:x}N",{"{urn:x}k":"1\n "},"a ",["{}B"]," "],["M",["N"]]]"#
    );
}

#[test]
fn every_encoding_gives_the_same_text() {
    let plain = with_content(V2_1, "<Title>Été</Title>");
    let declared = |label: &str| format!("<?xml version='1.0' encoding='{label}'?>{plain}");
    let wide =
        |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded: [Vec<u8>; 5] = [
        format!("\u{FEFF}{plain}").into(),
        declared("ISO-8859-1").chars().map(|character| character as u8).collect(),
        wide(format!("\u{FEFF}{}", declared("UTF-16")), u16::to_le_bytes),
        wide(declared("UTF-16"), u16::to_be_bytes),
        plain.replace('<', "<s:").replace("<s:/", "</s:").replace("xmlns=", "xmlns:s=").into(),
    ];
    for bytes in encoded {
        assert_eq!(title(bytes), [Node::Text("Été".into())]);
    }
}

#[test]
fn lines_and_characters_survive_the_ends_of_chunks() {
    for shift in 0..4 {
        let text = format!("{}{}", "x".repeat(shift), "é\r\n".repeat(40_000));
        let good = with_content(V2_1, &format!("<Title>{text}</Title>"));
        assert_eq!(title(&good), [Node::Text(text.replace('\r', ""))]);
        let bad = good.replace("</Title>", "\u{1}</Title>");
        assert_eq!(read(bad.as_bytes(), &Limits::default()).0.faults[0].line, 40_002);
    }
}

#[test]
fn what_is_not_xml_gets_that_one_fault() {
    let owned = |text: &str| text.to_owned();
    let cases: [(&[u8], Syntax); 17] = [
        (b"", Syntax::NoRoot),
        (b"<a>", Syntax::Truncated),
        (b"<a/><a/>", Syntax::OutsideRoot),
        (b"<a/>x", Syntax::OutsideRoot),
        (b" <?xml version='1.0'?><a/>", Syntax::BadDeclaration),
        (b"<!DOCTYPE a [<!ENTITY e 'x'>]><a/>", Syntax::DocumentType),
        (b"<a>\xE9</a>", Syntax::WrongEncoding { encoding: "UTF-8" }),
        (b"<a>\x0C</a>", Syntax::ForbiddenCharacter { code: 12 }),
        (b"<a>&#1;</a>", Syntax::BadReference { text: owned("&#1;") }),
        (b"<a b='&nbsp;'/>", Syntax::BadReference { text: owned("&nbsp;") }),
        (b"<a>]]></a>", Syntax::BadMarkup),
        (b"<a b='<'/>", Syntax::BadAttributes { element: owned("a") }),
        (b"<a b='1'c='2'/>", Syntax::BadAttributes { element: owned("a") }),
        (b"<1/>", Syntax::BadName { name: owned("1") }),
        (b"<a><b xmlns:p='u'/><p:c/></a>", Syntax::UnboundPrefix { prefix: owned("p") }),
        (b"<a xmlns:p=''/>", Syntax::BadBinding { name: owned("xmlns:p") }),
        (
            b"<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
            Syntax::RepeatedAttribute { name: owned("{u}b") },
        ),
    ];
    for (bytes, syntax) in cases {
        assert_eq!(faults(bytes, &Limits::default()), [Fault::NotXml(syntax)]);
    }
}

#[test]
fn one_mistake_makes_one_fault() {
    let cases = [
        ("<Gps/><Title/><Description/>", "Title cannot follow Gps in Content; expected Orig"),
        ("<Titre/><Description/><Tag>a</Tag>", "Description follows Titre, which is not a field"),
        ("<Source/><Source/><Source/>", "Source cannot be repeated"),
        (
            "<Keyword><KeywordType>name</KeywordType></Keyword>",
            "Keyword needs KeywordContent before",
        ),
        ("<Event><Outcome>OK</Outcome></Event>", "Event needs EventDateTime before Outcome"),
        ("<Event/>", "Event ends without EventDateTime"),
        (
            "<Coverage><Place/><Place/></Coverage>",
            "SEDA 2.2 has no Place at this place in Coverage",
        ),
        ("<Tag><b>a</b></Tag>", "Tag cannot hold elements"),
        ("a<Title/>b", "Content holds only elements"),
        ("<EndDate>2023-02-29</EndDate>", "\"2023-02-29\" is not a valid EndDate"),
        ("<Title lang='fr'/>", "Title cannot have the attribute lang"),
        ("<Keyword id='U'><KeywordContent/></Keyword>", "the id U is already used"),
        ("<Writer><BirthPlace><City/><Region/><City/></BirthPlace></Writer>", "City cannot follow"),
    ];
    for (content, start) in cases {
        let causes = causes(&with_content(V2_2, content));
        assert!(causes.len() == 1 && causes[0].starts_with(start), "{content}: {causes:?}");
    }
}

#[test]
fn versions_differ_as_the_table_says() {
    let signing = "<SigningInformation><SigningRole>Signature</SigningRole></SigningInformation>";
    let cases = [
        ("<StartDate>2016</StartDate>".to_owned(), [false, true, true, true]),
        ("<TextContent>a</TextContent>".to_owned(), [true, true, true, true]),
        ("<DateLitteral>a</DateLitteral><Gps/>".to_owned(), [false, false, true, true]),
        (format!("{signing}<Gps/>"), [false, false, false, true]),
        (format!("<Gps/><Own/>{signing}"), [true, true, true, false]),
    ];
    for (fields, expected) in cases {
        let content = format!("<DescriptionLevel>Item</DescriptionLevel><Title/>{fields}");
        let valid = [V2_0, V2_1, V2_2, V2_3].map(|v| causes(&with_content(v, &content)).is_empty());
        assert_eq!(valid, expected, "{fields}");
    }
}

#[test]
fn faults_are_placed_and_stop_the_sink() {
    let units = "<ArchiveUnit id='A'><ArchiveUnitRefId>Z</ArchiveUnitRefId></ArchiveUnit>\n\
        <ArchiveUnit id='B'/>\n<ArchiveUnit id='C'><Content/></ArchiveUnit>";
    let (read, parts) = read(manifest(V2_3, "", units).as_bytes(), &Limits::default());
    let places: Vec<_> = read.faults.iter().map(|one| (one.line, one.id.as_deref())).collect();
    assert_eq!(places, [(2, Some("A")), (3, Some("B"))]);
    assert_eq!(parts.last(), Some(&Part::UnitStart { id: "B".into(), line: 3 }));
    assert_eq!(causes(&with_content(V2_3, &"<Tag/>".repeat(500))).len(), 100);
}

#[test]
fn a_truncated_manifest_still_gives_its_header() {
    let whole = with_content(V2_1, "<Title>Plan</Title>");
    let (read, _) = read(&whole.as_bytes()[..whole.find("Plan").unwrap()], &Limits::default());
    assert_eq!(read.header.unwrap().text_at(&["MessageIdentifier"]), Some("M"));
}

#[test]
fn endless_input_meets_a_limit() {
    let limits = Limits { value_bytes: 1000, manifest_bytes: 1 << 20, ..Limits::default() };
    let whole = with_content(V2_1, "|");
    let head = whole.split('|').next().unwrap();
    for opening in ["<Title>", "<!--", "<Title a='", "<Title><![CDATA[", "<?", "<Title>&", "<"] {
        let input = head.as_bytes().chain(opening.as_bytes()).chain(io::repeat(b'a'));
        assert_eq!(faults(input, &limits), [Fault::Exceeds(Limit::ValueBytes(1000))], "{opening}");
    }
    let exceeded = |content: String, limits: Limits| match faults(
        with_content(V2_1, &content).as_bytes(),
        &limits,
    )
    .as_slice()
    {
        [Fault::Exceeds(limit)] => Some(*limit),
        _ => None,
    };
    let escaped = |length| format!("<Title>{}</Title>", "&lt;".repeat(length));
    assert_eq!(exceeded(escaped(1000), limits), None);
    assert_eq!(exceeded(escaped(1001), limits), Some(Limit::ValueBytes(1000)));
    assert_eq!(exceeded("<a>".repeat(300), limits), Some(Limit::Depth(256)));
    assert_eq!(exceeded("<!---->".repeat(200_000), limits), Some(Limit::ManifestBytes(1 << 20)));
    assert_eq!(exceeded(String::new(), Limits { units: 0, ..limits }), Some(Limit::Units(0)));
    let wide = format!("<a xmlns='{}'>{}</a>", "n".repeat(1000), "<a/>".repeat(100_000));
    assert_eq!(exceeded(wide, limits), Some(Limit::DescriptionBytes(64 << 20)));
}

#[test]
fn many_attributes_and_siblings_are_read() {
    let attributes: String = (0..100_000).map(|n| format!(" a{n}=''")).collect();
    let content = format!("{}<Own{attributes}/>", "<Tag>a</Tag>".repeat(100_000));
    let unit = last_part(with_content(V2_1, &content));
    assert_eq!(unit.child("Content").unwrap().nodes.len(), 100_001);
    assert_eq!(unit.at(&["Content", "Own"]).unwrap().attributes.len(), 100_000);
}

#[test]
fn a_failing_sink_or_input_aborts() {
    let whole = with_content(V2_1, "");
    let refused = read_manifest(whole.as_bytes(), &Limits::default(), |_, _| Err(7));
    assert!(matches!(refused, Err(Aborted::Sink(7))));
    let broken = flate2::read::GzDecoder::new(whole.as_bytes());
    let unread = read_manifest(broken, &Limits::default(), |_, _| Err(7));
    assert!(matches!(unread, Err(Aborted::Input(_))));
}

proptest! {
    #![proptest_config(crate::seeded::config())]

    #[test]
    fn damage_is_worded_in_both_languages(at in 0..600usize, junk in "[<>&;'=/!?: a\\[\\]é-]{1,6}") {
        let mut text = with_content(V2_3, "<Title xml:lang='fr'>a</Title><EndDate>2020</EndDate>");
        text.insert_str(at, &junk);
        for fault in faults(text.as_bytes(), &Limits::default()) {
            prop_assert_ne!(fault.words(Lang::English), fault.words(Lang::French));
        }
    }
}
