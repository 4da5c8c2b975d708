use serde_json::{Value, json};

use super::Language::{RelaxNg, Xsd};
use super::*;
use crate::model::{Element, SedaVersion, from_json};

fn xsd(inside: &str) -> String {
    format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:p='urn:p' \
        targetNamespace='urn:p' elementFormDefault='qualified'>\n{inside}</schema>"
    )
}

fn rng(inside: &str) -> String {
    format!(
        "<grammar xmlns='http://relaxng.org/ns/structure/1.0' ns='urn:p' \
        datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'>\n{inside}</grammar>"
    )
}

/// A root `A` with this content, and the definitions that it needs.
fn relax(content: &str, definitions: &str) -> TransferProfile {
    let text = rng(&format!("<start><element name='A'>{content}</element></start>{definitions}"));
    TransferProfile::compile(RelaxNg, text.as_bytes()).unwrap()
}

fn check(profile: &TransferProfile, content: &str) -> Vec<Violation> {
    profile.check(format!("<A xmlns='urn:p'>\n{content}</A>").as_bytes()).unwrap()
}

fn refusal(language: Language, text: &str) -> Fault {
    TransferProfile::compile(language, text.as_bytes()).err().unwrap()
}

fn names(all: &[&str]) -> Vec<String> {
    all.iter().map(|it| it.to_string()).collect()
}

/// The same constraints in each language.
fn twins() -> [TransferProfile; 2] {
    let schema = xsd("<import namespace='http://www.w3.org/XML/1998/namespace' \
        schemaLocation='elsewhere/xml.xsd'/><element name='A'><complexType><sequence>\
        <element name='Été' maxOccurs='unbounded'><complexType><simpleContent>\
        <extension base='date'><attribute ref='xml:lang' use='required'/></extension>\
        </simpleContent></complexType></element></sequence></complexType></element>");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{schema}");
    let content = "<oneOrMore><element name='Été'><attribute name='xml:lang'/>\
        <data type='date'/></element></oneOrMore>";
    let schema = TransferProfile::compile(Xsd, &encoding_rs::WINDOWS_1252.encode(&latin).0);
    [schema.unwrap(), relax(content, "")]
}

#[test]
fn both_languages_give_the_place_and_the_breach() {
    let good = "<Été xml:lang='fr'>2020-01-31</Été>";
    let bad_value = Breach::BadValue { value: "soon".into(), allowed: Vec::new() };
    let cases = [
        (String::new(), 1, "A", Breach::Missing { expected: names(&["Été"]) }),
        (format!("{good}\n<B/>"), 3, "A/B", Breach::Unexpected { expected: names(&["Été"]) }),
        (good.replace("2020-01-31", "\nsoon"), 2, "A/Été", bad_value),
        (good.replace("'fr'", "'fr' x=''"), 2, "A/Été/@x", Breach::Unexpected { expected: vec![] }),
        (
            good.replace("xml:lang='fr'", ""),
            2,
            "A/Été",
            Breach::MissingAttribute { expected: names(&["lang"]) },
        ),
    ];
    for profile in twins() {
        let wide = format!("\u{FEFF}<A xmlns='urn:p'>{good}</A>");
        let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(profile.check(&wide[..]).unwrap(), []);
        for (content, line, place, breach) in cases.clone() {
            let expected = Violation { line: Some(line), place: place.into(), breach };
            assert_eq!(check(&profile, &content), [expected]);
        }
        assert_eq!(profile.check(&b"<A xmlns='urn:q'/>"[..]).unwrap()[0].breach, Breach::WrongRoot);
        assert_eq!(check(&profile, &"<Été/>".repeat(500)).len(), MOST_VIOLATIONS);
        assert_eq!(profile.check(&b"<A xmlns='urn:p'"[..]).unwrap()[0].breach, Breach::Unchecked);
    }
}

#[test]
fn xsd_follows_the_type_that_an_element_names() {
    let text = xsd("<element name='A' type='decimal'/>\
        <simpleType name='whole'><restriction base='integer'/></simpleType>");
    let profile = TransferProfile::compile(Xsd, text.as_bytes()).unwrap();
    for (value, violations) in [("1", 0), ("1.5", 1)] {
        let manifest = format!(
            "<q:A xmlns:q='urn:p' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' \
            i:type='q:whole' i:schemaLocation='urn:p elsewhere.xsd'>{value}</q:A>"
        );
        assert_eq!(profile.check(manifest.as_bytes()).unwrap().len(), violations);
    }
}

#[test]
fn elements_of_one_name_are_told_apart_by_their_content() {
    let unit = |level| format!("<element name='U'><value>{level}</value></element>");
    let profile = relax(&format!("<zeroOrMore>{}</zeroOrMore>{}", unit("Item"), unit("File")), "");
    assert_eq!(check(&profile, "<U>Item</U><U>Item</U><U>File</U>"), []);
    for wrong in ["<U>Item</U>", "<U>File</U><U>File</U>", "<U>File</U><U>Item</U>"] {
        assert_eq!(check(&profile, wrong).len(), 1, "{wrong}");
    }
    let allowed = names(&["Item", "File"]);
    assert_eq!(
        check(&profile, "<U>X</U>")[0].breach,
        Breach::BadValue { value: "X".into(), allowed }
    );
}

#[test]
fn a_grammar_has_scopes_name_classes_lists_and_exceptions() {
    let definitions = "<define name='x' combine='interleave'><element name='L'><list><oneOrMore>\
        <data type='int'><except><value type='int'>0</value></except></data></oneOrMore></list>\
        </element></define><div><define name='x'><element><anyName><except><nsName/></except>\
        </anyName><mixed><optional><ref name='x'/></optional></mixed></element></define></div>";
    let inner = "<grammar><start><ref name='x'/></start>\
        <define name='x'><parentRef name='x'/></define></grammar>";
    let profile = relax(inner, definitions);
    assert_eq!(check(&profile, "<O xmlns=''>a<O/>b<L xmlns='urn:p'>3</L></O><L>1 2</L>"), []);
    for wrong in ["<O/><L>1</L>", "<O xmlns=''/><L>1 00</L>", "<O xmlns=''/><L/>", "<L>1</L>"] {
        assert_eq!(check(&profile, wrong).len(), 1, "{wrong}");
    }
}

#[test]
fn a_profile_that_needs_another_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("other.xsd");
    std::fs::write(&path, xsd("")).unwrap();
    let target = path.display().to_string();
    let outside = Cause::OutsideReference { target: target.clone() };
    for (language, text) in [
        (Xsd, xsd(&format!("<include schemaLocation='{target}'/>"))),
        (Xsd, xsd(&format!("<redefine schemaLocation='{target}'/>"))),
        (Xsd, xsd(&format!("<import namespace='urn:o' schemaLocation='{target}'/>"))),
        (RelaxNg, rng(&format!("<include href='{target}'/>"))),
        (RelaxNg, rng(&format!("<start><externalRef href='{target}'/></start>"))),
    ] {
        assert_eq!(refusal(language, &text), outside.clone().at(2));
    }
    let entity = format!("<!DOCTYPE schema [<!ENTITY e SYSTEM '{target}'>]>{}", xsd("&e;"));
    assert_eq!(refusal(Xsd, &entity).cause, Cause::DocumentType);
    assert_eq!(unit_refusal(json!({"properties": {"A": {"$ref": target}}})), outside);
}

#[test]
fn a_wrong_or_explosive_profile_is_refused() {
    let series = |count, one: fn(usize, usize) -> String| -> String {
        (0..count).map(|n| one(n, n + 1)).collect()
    };
    let doubling = series(40, |n, next| {
        format!("<define name='d{n}'><ref name='d{next}'/><ref name='d{next}'/></define>")
    });
    let groups = series(40, |n, next| {
        let twice = format!("<group ref='p:g{next}'/>").repeat(2);
        format!("<group name='g{n}'><sequence>{twice}</sequence></group>")
    });
    let chain = series(999, |n, next| {
        format!("<simpleType name='t{n}'><restriction base='p:t{next}'/></simpleType>")
    });
    assert_eq!(refusal(RelaxNg, &rng(&doubling)).cause, Cause::TooComplex);
    let wide = series(2000, |n, _| format!("<element name='e{n}' minOccurs='0'/>"));
    let wide = format!("<complexType name='t'><sequence>{wide}</sequence></complexType>");
    for text in [groups, chain, wide, "<a>".repeat(999)] {
        assert_eq!(refusal(Xsd, &xsd(&text)).cause, Cause::TooComplex);
    }
    assert_eq!(refusal(RelaxNg, "element A { text }").cause, Cause::NotXml);
    let unknown = Cause::UnknownType { name: "p:none".into() };
    assert_eq!(refusal(Xsd, &xsd("<element name='A' type='p:none'/>")), unknown.at(2));
    assert!(matches!(refusal(Xsd, &rng("")).cause, Cause::WrongLanguage { .. }));
    for (language, text) in [
        (Xsd, xsd("<simpleType name='t'><restriction base='p:t'/></simpleType>")),
        (Xsd, xsd("<group name='g'><sequence><group ref='p:g'/></sequence></group>")),
        (RelaxNg, rng("<start><ref name='x'/></start><define name='x'><ref name='x'/></define>")),
        (RelaxNg, rng("<start><element name='A'><data type='none'/></element></start>")),
    ] {
        assert!(matches!(refusal(language, &text).cause, Cause::Invalid { .. }), "{text}");
    }
}

#[test]
fn an_ambiguous_grammar_is_given_up_on() {
    // It must remember which of the last 99 children were a b: 2^99 states.
    let either = "<choice><ref name='b'/><ref name='c'/></choice>";
    let content = format!("<zeroOrMore>{either}</zeroOrMore><ref name='b'/>{}", either.repeat(99));
    let define =
        |name| format!("<define name='{name}'><element name='{name}'><empty/></element></define>");
    let text = rng(&format!(
        "<start><element name='A'>{content}</element></start>{}{}",
        define("b"),
        define("c")
    ));
    let profile = TransferProfile::compile(RelaxNg, text.as_bytes()).unwrap();
    let child =
        |n: u32| if blake3::hash(&n.to_le_bytes()).as_bytes()[0] < 200 { "<b/>" } else { "<c/>" };
    let children: String = (0..50_000).map(child).collect();
    assert_eq!(check(&profile, &children)[0].breach, Breach::Unchecked);
}

fn unit_refusal(schema: Value) -> Cause {
    UnitSchema::compile(&schema.to_string()).err().unwrap().cause
}

#[test]
fn a_unit_is_held_to_draft_4_with_vitams_date_format() {
    let schema = json!({
        "$schema": "urn:unknown-draft", "id": "urn:root", "additionalProperties": false,
        "required": ["Title"],
        "definitions": {"who": {"id": "urn:who", "properties": {"FirstName": {"enum": ["Ann"]}}}},
        "properties": {
            "Title": {"type": "string"}, "SentDate": {"format": "date-time-vitam"},
            "Writer": {"maxItems": 1, "items": {"$ref": "urn:root#/definitions/who"}},
            "#management": {"properties": {"AccessRule": {}}},
        },
    });
    let schema = UnitSchema::compile(&schema.to_string()).unwrap();
    assert_eq!(schema.fields(), ["FirstName", "SentDate", "Title", "Writer"]);
    let good = json!({"Title": "", "SentDate": "2020-01-31T10:00:00.5"});
    assert_eq!(std::thread::scope(|it| it.spawn(|| schema.check(&good)).join().unwrap()), []);

    let bad =
        json!({"SentDate": "2020-02-30T10:00:00", "Writer": [{}, {"FirstName": "Bo"}], "X": 1});
    let mut found: Vec<_> =
        schema.check(&bad).into_iter().map(|it| (it.place, it.breach)).collect();
    found.sort_by(|one, other| one.0.cmp(&other.0));
    let expected = [
        ("", Breach::Missing { expected: names(&["Title"]) }),
        ("SentDate", Breach::BadValue { value: "2020-02-30T10:00:00".into(), allowed: vec![] }),
        ("Writer", Breach::TooMany(Bound::Values(1))),
        ("Writer[1].FirstName", Breach::BadValue { value: "Bo".into(), allowed: names(&["Ann"]) }),
        ("X", Breach::Unexpected { expected: vec![] }),
    ];
    assert_eq!(found, expected.map(|(place, breach)| (place.to_owned(), breach)));
}

#[test]
fn a_unit_schema_cannot_loop_or_explode() {
    assert_eq!(unit_refusal(json!({"allOf": [{"$ref": "#"}]})), Cause::CircularReference);
    assert_eq!(
        unit_refusal(json!({"$ref": "#/a"})),
        Cause::DanglingReference { target: "#/a".into() }
    );
    assert!(matches!(unit_refusal(json!({"type": ["word"]})), Cause::Invalid { .. }));
    let wide = |n: usize| json!({"allOf": vec![json!({"$ref": format!("#/all/{}", n + 1)}); 9]});
    let all: Vec<_> = (0..9).map(wide).chain([json!({})]).collect();
    assert_eq!(
        unit_refusal(json!({"allOf": [{"$ref": "#/all/0"}], "all": all})),
        Cause::TooComplex
    );

    let nested = UnitSchema::compile(r##"{"items": {"$ref": "#"}}"##).unwrap();
    let deep = |depth| (0..depth).fold(json!(1), |inner, _| json!([inner]));
    assert_eq!(nested.check(&deep(64)), []);
    assert_eq!(nested.check(&deep(65)), [Violation::unchecked()]);
}

#[test]
fn a_units_json_has_management_only_if_it_declares_some() {
    let json_of = |management: &str| {
        let unit = format!(
            r#"["ArchiveUnit",["ArchiveUnitProfile","P"],["Management"{management}],
            ["Content",["Title","T"]],["DataObjectReference"]]"#
        );
        unit_json(&from_json::<Element>(unit.as_bytes()).unwrap(), SedaVersion::LATEST)
    };
    assert_eq!(json_of(""), json!({"Title": "T", "ArchiveUnitProfile": "P"}));
    let management = &json_of(r#",["AccessRule",["Rule","R"]]"#)["#management"];
    assert_eq!(*management, json!({"AccessRule": {"Rules": [{"Rule": "R"}]}}));
}
