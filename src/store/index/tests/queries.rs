use super::*;
use crate::model::{Blake3, Group, Object, Sha512, StoredBytes};
use crate::query::values_at;

fn pid(content: &str) -> Value {
    json!(["PersistentIdentifier", ["PersistentIdentifierContent", content]])
}

fn series() -> Unit {
    let rule = json!(["AccessRule", ["Rule", "ACC-1"], ["StartDate", "2020-01-01"]]);
    let content = json!([
        "Content",
        ["DescriptionLevel", "Series"],
        ["Title", "Journaux de l’État"],
        ["Title", {"xml:lang": "en"}, "State papers"],
        ["OriginatingSystemId", "urn:x:AB-12"],
        ["Tag", "Piste"],
        ["Tag", "Cyclable rapide"],
        ["Keyword", ["KeywordContent", "Saint-Étienne"]],
        ["StartDate", "1539-08-10"],
        ["EndDate", "9000"],
        ["Event", ["EventType", "Tri"], ["EventDateTime", "--07-14"]],
        pid("ark:/1/a")
    ]);
    unit(1, json!(["ArchiveUnit", ["Management", rule, ["NeedAuthorization", "1"]], content]))
}

fn signed() -> Unit {
    let signer = json!([
        "Signer",
        ["FullName", "Anne LŒILLET"],
        ["SigningTime", "2023-01-29T00:30:00+01:00"],
        ["Identifier", "AG-77"]
    ]);
    let signing = json!([
        "SigningInformation",
        ["SigningRole", "Signature"],
        ["DetachedSigningRole", "Timestamp"],
        ["SignatureDescription", signer, ["Validator", ["FullName", "Paul"]]],
        ["Extended", ["Outer", ["Inner", "Val3"]], ["Status", "En Cours"], ["Blank"]]
    ]);
    let content = json!([
        "Content",
        ["Title", "Une piste cyclable, l'e\u{301}te\u{301}"],
        ["Description", "Le journal des travaux"],
        ["StartDate", "2020-12-31-05:00"],
        ["{urn:mine}Due", "2021-03-04"],
        ["Boxes", "12 Cartons"],
        signing
    ]);
    Unit { parents: vec![id(1)], ..unit(2, json!(["ArchiveUnit", content])) }
}

fn group() -> Group {
    let xml = json!([
        "BinaryDataObject",
        pid("ark:/1/b"),
        ["Uri", "Content/plan_masse.pdf"],
        ["FormatIdentification", ["MimeType", "application/pdf"], ["FormatId", "fmt/18"]]
    ]);
    let object = Object {
        format: None,
        reidentified: None,
        id: id(90),
        ingest: operation(),
        seda: SedaVersion::V2_3,
        usage: "BinaryMaster".parse().unwrap(),
        bytes: Some(StoredBytes { size: 900, blake3: Blake3([0; 32]), sha512: Sha512([0xab; 64]) }),
        xml: serde_json::from_value(xml).unwrap(),
        unknown: Default::default(),
    };
    Group {
        updates: Vec::new(),
        id: id(91),
        version: 0,
        ingest: operation(),
        seda: SedaVersion::V2_3,
        agency: None,
        xml: None,
        objects: vec![object],
        unknown: Default::default(),
    }
}

fn sample() -> (tempfile::TempDir, Index) {
    let folder = tempfile::tempdir().unwrap();
    let writer = IndexWriter::open(folder.path()).unwrap();
    let (group, agencies) = (group(), ["MAIRIE".to_owned(), "CCAS".to_owned()]);
    let file = Unit { group: Some(group.id), ..titled(3, "Pièce") };
    writer.add(&entry(&series())).unwrap();
    writer.add(&entry(&signed())).unwrap();
    writer.add(&Entry { group: Some(&group), agencies: &agencies, ..entry(&file) }).unwrap();
    writer.add(&Entry { tenant: Tenant(1), ..entry(&titled(4, "Journal")) }).unwrap();
    writer.commit("").unwrap();
    let index = open(folder.path());
    (folder, index)
}

fn expect(cases: &[(&str, &[u32])]) {
    let (_folder, index) = sample();
    for (text, expected) in cases {
        assert_eq!(search(&index, text), *expected, "{text}");
    }
}

#[test]
fn words_ignore_case_accents_elisions_and_plurals() {
    expect(&[
        ("JOURNAL", &[1, 2]),
        ("d'etats", &[1]),
        ("été", &[2]),
        ("une", &[2]),
        ("travail loeillet", &[2]),
        ("journau*", &[1]),
        ("piste", &[2, 1]),
        ("\"pistes cyclables\"", &[2]),
        ("\"cyclable piste\"", &[]),
        ("\"piste cyc\"*", &[2]),
        ("saint-etienne", &[1]),
        ("masse.pdf", &[3]),
        ("urn:x:AB-12", &[1]),
        ("ark:/1/*", &[1, 3]),
        ("ark:/1/A", &[]),
        ("Signature", &[]),
        ("?", &[]),
    ]);
}

#[test]
fn operators_stay_within_the_tenant() {
    expect(&[
        ("", &[1, 2, 3]),
        ("NOT journal", &[3]),
        ("NOT NOT journal", &[1, 2]),
        ("pièce OR NOT piste", &[3]),
        ("Title:(etat OR piece)", &[3, 1]),
    ]);
}

#[test]
fn fields_answer_to_paths_last_names_and_vitam_names() {
    expect(&[
        ("Title:journal", &[1]),
        ("Title:paper Title_.en:state", &[1]),
        ("Title_.en:journal", &[]),
        ("SigningInformation.Extended.Outer.Inner:val3 Inner:Val3", &[2]),
        ("Status:cours Boxes:carton", &[2]),
        ("Blank:* SigningInformation:*", &[2]),
        ("Tag:Piste Tag:Cyc* Tag:[A TO D]", &[1]),
        ("Tag:piste OR Tag:Cyclable", &[]),
        ("DescriptionLevel:series DescriptionLevel:SER* NeedAuthorization:TRUE", &[1]),
        ("Keyword:etienne", &[1]),
        ("Event.evType:Tri evDateTime:--07-14", &[1]),
        ("#management.AccessRule.Rules.Rule:ACC-1 NeedAuthorization:true", &[1]),
        ("#object:* #originating_agencies:CCAS", &[3]),
        ("#unitType:INGEST #sedaVersion:2.3 #version:0 NOT #unitups:*", &[1, 3]),
        ("FormatId:fmt/18 MimeType:application/pdf Filename:plan", &[3]),
        ("DataObjectVersion:BinaryMaster_1 Size:[99 TO 1000]", &[3]),
        (&format!("MessageDigest:{}", "AB".repeat(64)), &[3]),
        (&format!("MessageDigest:{}ac", "ab".repeat(63)), &[]),
        (&format!("#id:{} {}", id(2), id(2)), &[2]),
        ("Nothing:*", &[]),
    ]);
}

#[test]
fn dates_are_periods_with_both_bounds_included() {
    expect(&[
        ("SigningTime:[2023-01-26 TO 2023-01-28]", &[]),
        ("SigningTime:[2023-01-29 TO *]", &[2]),
        ("SigningTime:2023-01-28T18:30:00-05:00", &[2]),
        ("StartDate:2020", &[2]),
        ("AccessRule.StartDate:2020", &[1]),
        ("StartDate:[* TO 1539] EndDate:[8999 TO *]", &[1]),
        ("Due:[2021-03-01 TO 2021-03] Boxes:[9 TO 100]", &[2]),
        ("Due:[2021-04-01 TO *] OR Boxes:[100 TO 200]", &[]),
    ]);
}

#[test]
fn options_of_the_command_line_look_in_one_place() {
    let (_folder, index) = sample();
    for (query, expected) in [
        (Query::signer("lœillet anne AG-77"), &[2][..]),
        (Query::signer("anne paul"), &[]),
        (Query::signer("piste"), &[]),
        (Query::signer(""), &[]),
        (Query::signer("Lœil* anne"), &[2]),
        (Query::signer("Lœil anne*"), &[]),
        (Query::signer("*"), &[2]),
        (Query::signing_role("signature"), &[2]),
        (Query::signing_role("Signature"), &[2]),
        (Query::signing_role("Timestamp"), &[]),
        (Query::persistent_identifier("ark:/1/a"), &[1]),
        (Query::persistent_identifier("ark:/1/b"), &[3]),
        (Query::persistent_identifier("ark:/1/"), &[]),
        (Query::under(id(1)), &[2]),
        (Query::ingested_by(operation()), &[1, 2, 3]),
    ] {
        assert_eq!(hits(&index, &query), expected, "{query:?}");
    }
}

#[test]
fn a_unit_is_a_candidate_for_each_of_its_values() {
    let (_folder, index) = sample();
    assert_eq!(values_at(&series(), "Title"), ["Journaux de l’État", "State papers"]);
    for field in
        "Title_.en Tag StartDate Event.evDateTime #id #management.AccessRule.Rule".split(' ')
    {
        let values = values_at(&series(), field);
        assert!(!values.is_empty(), "{field}");
        for value in values {
            assert_eq!(hits(&index, &Query::exact(field, &value)), [1], "{field}");
        }
    }
    assert!(values_at(&series(), "KeywordContent").is_empty());
}

#[test]
fn long_values_words_and_paths_stay_matchable() {
    let folder = tempfile::tempdir().unwrap();
    let (long, name) = ("é".repeat(70_000), format!("{{}}{}", "N".repeat(200)));
    let deep = (0..400).fold(json!(["Leaf", "x"]), |inner, _| json!([name, inner]));
    let with = |number, end: &str, more: &Value| {
        let value = format!("{long}{end}");
        unit(
            number,
            json!(["ArchiveUnit", ["Content", ["Title", value], ["SystemId", value], more]]),
        )
    };
    let build = || commit(folder.path(), &[with(1, "a", &deep), with(2, "b", &json!(["Tag"]))]);
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(crate::model::Limits::STACK_BYTES);
        thread.spawn_scoped(scope, build).unwrap();
    });
    let index = open(folder.path());
    for field in ["Title", "SystemId"] {
        assert_eq!(hits(&index, &Query::exact(field, &format!("{long}b"))), [2]);
    }
    assert_eq!(search(&index, "SystemId:éé* Leaf:x"), [1]);
    let path = format!("{}.", &name[2..]).repeat(400) + "Leaf";
    assert_eq!(hits(&index, &Query::exact(&path, "x")), [1]);
}

/// Units are numbered from 0, and each has these elements in its `Content`.
fn expect_among(contents: &[Vec<Value>], cases: &[(&str, &[u32])]) {
    let folder = tempfile::tempdir().unwrap();
    let units = contents.iter().zip(0..).map(|(elements, number)| {
        let content = [&[json!("Content")], &elements[..]].concat();
        unit(number, json!(["ArchiveUnit", content]))
    });
    commit(folder.path(), &units.collect::<Vec<_>>());
    for (text, expected) in cases {
        assert_eq!(search(&open(folder.path()), text), *expected, "{text}");
    }
}

#[test]
fn days_go_as_written_times_by_the_instant_and_partial_dates_by_overlap() {
    let dates = "1999-01-01T00:30:00+01:00 1998-12-31T23:30:00-14:00 1998-12-31T24:00:00 \
                 2004 2004-02 2004-02-29+14:00";
    let contents: Vec<_> = dates.split(' ').map(|date| vec![json!(["EndDate", date])]).collect();
    expect_among(
        &contents,
        &[
            ("EndDate:1999 EndDate:1999-01 EndDate:1999-01-01", &[0]),
            ("EndDate:1998-12-31", &[1, 2]),
            ("EndDate:1998-12-31T23:30:00Z", &[0]),
            ("EndDate:1999-01-02T03:30+14:00", &[1]),
            ("EndDate:1999-01-01T00:00:00", &[2]),
            ("EndDate:[1999 TO 1999-01-01T12:00Z]", &[0]),
            ("EndDate:[2004-06 TO *] EndDate:2004-12-31", &[3]),
            ("EndDate:2004-02-29 EndDate:2004-02-29T23:00", &[3, 4, 5]),
            ("EndDate:[2000 TO 2004-02-01]", &[3, 4]),
            ("EndDate:[2005 TO *] OR EndDate:2003", &[]),
        ],
    );
}

#[test]
fn a_phrase_may_span_the_names_of_one_person_only() {
    let person = |role, first, birth| json!([role, ["FirstName", first], ["BirthName", birth]]);
    let contents = [
        vec![person("Writer", "Paul", "Roy"), person("Writer", "Hélène", "Dupré")],
        vec![person("Writer", "Paul", "Dupré"), person("Writer", "Hélène", "Roy")],
        vec![person("Writer", "Hélène", "Roy"), json!(["Writer", ["FullName", "Luc Dupré"]])],
        vec![person("Addressee", "Hélène", "Dupré")],
    ];
    expect_among(
        &contents,
        &[
            ("Writer:«Hélène Dupré»", &[0]),
            ("Writer:«Dupré Hél»*", &[0]),
            ("«Hélène Dupré»", &[0, 3]),
            ("FullName:«Dupré Luc»", &[]),
        ],
    );
}
