//! Each row breaks one thing in a good transfer. The answer names it, and nothing is stored.

use std::fs;
use std::path::Path;

use crate::support::*;

const SECRET: &str = "bytes of a refused transfer";

fn good() -> Sip {
    Sip::document("Plan", SECRET)
}

fn with_object(object: Object) -> Sip {
    Sip::new().group("G1", [object]).unit(Unit::new("U1", "Plan").group("G1"))
}

/// Each case is a transfer, the end of its code, and the element at fault if there is one.
fn assert_refused(store: &TestStore, cases: &[(Sip, &str, Option<&str>)]) {
    for (sip, code, id) in cases {
        match id {
            Some(id) => store.refuses(sip, &[], code, id),
            None => drop(store.ingest(sip, &[]).refused(code)),
        }
    }
    assert_eq!(store.count(), 0);
    let operations = store.json(&["list", "operations"]);
    assert_eq!(texts(&operations, "outcome"), vec!["KO"; cases.len()]);
    let logged = texts(&operations, "operation").into_iter().map(|operation| {
        let last = store.json(&["log", &operation]).pop().unwrap();
        text(&last["problems"][0]["code"]).to_owned()
    });
    let logged: Vec<_> = logged.collect();
    assert!(cases.iter().all(|(_, code, _)| logged.iter().any(|it| it.ends_with(code))));
    for (name, bytes) in files_under(&store.root) {
        assert!(!String::from_utf8_lossy(&bytes).contains(SECRET), "{name}");
    }
    store.assert_sound();
}

#[test]
fn what_is_no_package_is_refused() {
    let store = TestStore::new();
    let (cut, bare) = (store.pack(&good(), Container::Zip), store.scratch());
    store.ingest_path(&store.scratch(), &[]).refused("CHECK_CONTAINER.KO");
    let bytes = fs::read(&cut).unwrap();
    for kept in [0, 3, bytes.len() / 2] {
        fs::write(&cut, &bytes[..kept]).unwrap();
        store.ingest_path(&cut, &[]).refused("CHECK_CONTAINER.KO");
    }
    Container::Zip.write(&good().entries()[1..], Path::new(&bare));
    store.ingest_path(&bare, &[]).refused("MANIFEST_FILE_NAME_CHECK.KO");
}

#[test]
fn a_faulty_layout_or_manifest_is_refused() {
    let cases = [
        (good().with_file("Content/../../x", "x"), "UPLOAD_SIP.KO", None),
        (good().with_file("notes.txt", "x"), "CHECK_SEDA.CONTAINER_FORMAT.FILE.KO", None),
        (good().with_file("Other/x", "x"), "CHECK_SEDA.CONTAINER_FORMAT.DIRECTORY.KO", None),
        (good().edit("</Title>", ""), "CHECK_SEDA.NOT_XML_FILE.KO", None),
        (good().version("9.9"), "CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO", None),
        (good().edit(">Item<", ">Shelf<"), "CHECK_SEDA.NOT_XSD_VALID.KO", Some("U1")),
    ];
    assert_refused(&TestStore::new(), &cases);
}

#[test]
fn a_faulty_object_is_refused() {
    let (file, o1) = (|| Object::file("O1", SECRET), Some("O1"));
    let no_uri = Sip::document("Plan", "").edit("<Uri>Content/O1.txt</Uri>", "<Uri/>");
    let cases = [
        (with_object(file().algorithm("CRC-32")), "INVALIDE_ALGO.KO", o1),
        (
            with_object(file().usage("PhysicalMaster")),
            "BDO_DATAOBJECTIONVERSION_PHYSICALMASTER.KO",
            o1,
        ),
        (
            with_object(Object::physical("O1", "12 W").usage("BinaryMaster")),
            "PDO_DATAOBJECTIONVERSION_BINARYMASTER.KO",
            o1,
        ),
        (with_object(file().usage("Copy_1")), "INVALID_DATAOBJECTVERSION.KO", o1),
        (no_uri, "DATAOBJECT_VERSION.EMPTY_REQUIRED_FIELD.KO", o1),
        (with_object(Object::physical("O1", "")), "DATAOBJECT_VERSION.EMPTY_REQUIRED_FIELD.KO", o1),
        (good().without_file("Content/O1.txt"), "MANIFEST_SUPERIOR_BDO.KO", o1),
        (good().with_file("Content/more", "x"), "MANIFEST_INFERIOR_BDO.KO", None),
        (good().edit("<Uri>Content/O1", "<Uri>Content/O2"), "INVALID_URI.KO", o1),
        (with_object(file().digest("")), "CHECK_DIGEST.KO", o1),
        (with_object(file().digest(&"0".repeat(128))), "CHECK_DIGEST.KO", o1),
    ];
    assert_refused(&TestStore::new(), &cases);
}

#[test]
fn a_faulty_structure_is_refused() {
    let unit = || Unit::new("U2", "Annex");
    let second_group = || good().group("G2", [Object::file("O2", "x")]);
    let twins = Sip::new().group("G1", [Object::file("O1", "x"), Object::file("O2", "y")]);
    let future =
        "<LogBook><Event><EventDateTime>2999-01-01T00:00:00</EventDateTime></Event></LogBook>";
    let dated = with_object(Object::physical("O1", "12 W"))
        .edit("\n<PhysicalDataObject", "<PhysicalDataObject")
        .edit("</DataObjectGroup>", &format!("{future}</DataObjectGroup>"));
    let (u2, link) = (Some("U2"), Some("L"));
    let cases = [
        (good().unit(unit().child(Unit::link("L", "U2"))), "CHECK_MANIFEST_LOOP.KO", u2),
        (second_group().unit(unit().group("G1").group("G2")), "MULTIPLE_OBJECTGROUP.KO", u2),
        (good().unit(unit().object("O1")), "EXISTING_OG_NOT_DECLARED.KO", u2),
        (good().unit(unit().group("U1")), "CHECK_MANIFEST.KO", u2),
        (good().unit(unit().child(Unit::link("L", "G1"))), "CHECK_MANIFEST.KO", link),
        (twins.unit(unit().group("G1")), "CHECK_MANIFEST.KO", Some("O2")),
        (good().unit(unit().child(Unit::link("L", " U1 "))), "MALFORMED_DATA.KO", link),
        (dated, "MALFORMED_DATA.KO", Some("G1")),
        (second_group(), "CHECK_CONSISTENCY_ORPHAN_OBJECT.KO", Some("G2")),
    ];
    assert_refused(&TestStore::new(), &cases);
}

#[test]
fn a_faulty_description_is_refused() {
    let (unit, u2) = (|| Unit::new("U2", "Annex"), Some("U2"));
    let dated = |start, end| good().unit(unit().field("StartDate", start).field("EndDate", end));
    let roles = leaf("SigningRole", "Signature").repeat(2);
    let signed = unit().content(&format!("<SigningInformation>{roles}</SigningInformation>"));
    let cases = [
        (good().unit(Unit::new("U2", " ")), "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO", u2),
        (good().unit(signed), "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO", u2),
        (dated("2020-06-15", "2020-05"), "CHECK_UNIT_SCHEMA.CONSISTENCY.KO", u2),
        (dated("--06", "2020"), "CHECK_UNIT_SCHEMA.DATE_FORMAT.KO", u2),
    ];
    assert_refused(&TestStore::new(), &cases);
}

#[test]
fn a_strict_store_refuses_what_it_does_not_know() {
    let store = TestStore::new();
    store.run(&["init", "--strict"]).exits(0);
    let cases = [
        (Sip::of_version("2.0"), "CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO", None),
        (good().without_agency(), "CHECK_HEADER.CHECK_AGENT.EMPTY_REQUIRED_FIELD.KO", None),
        (good().contract("IC-1"), "CHECK_HEADER.CHECK_AGENT.UNKNOWN.KO", None),
    ];
    assert_refused(&store, &cases);
    // A holding tree names no agency, so it gets as far as its contract.
    let (tree, kind) = (Sip::new().unit(Unit::new("U1", "Tree")), ["--kind", "holding-tree"]);
    store.ingest(&tree, &kind).refused("CONTRACT_NOT_IN_MANIFEST.KO");
    assert_eq!(
        store.ingest(&tree.contract("IC-1"), &kind).refused("CONTRACT_UNKNOWN.KO")["line"],
        4
    );
}

#[test]
fn a_flood_of_problems_is_counted_past_the_first_thousand() {
    let sip = (0..1200).fold(Sip::new(), |sip, n| sip.unit(Unit::new(&format!("U{n}"), "")));
    let receipt = TestStore::new().ingest(&sip, &["--dry-run"]);
    assert_eq!(receipt.refused("INVALID_UNIT.KO")["id"], "U0");
    assert_eq!(receipt.codes().len(), 1001);
    assert!(text(&receipt.json["problems"][1000]["message"]).contains("200"));
}

#[test]
fn one_refusal_does_not_stop_the_next_transfer() {
    let store = TestStore::new();
    let [bad, sound] =
        [good().without_file("Content/O1.txt"), good()].map(|sip| store.pack(&sip, Container::Tar));
    let answer = store.run(&["ingest", &bad, &sound, "--json"]).exits(1);
    assert_eq!(texts(&answer.json(), "outcome"), ["KO", "OK"]);
    assert_eq!(store.count(), 1);
}

#[test]
fn a_limit_refuses_what_is_past_it_and_names_itself() {
    let links = (0..20).fold(Sip::new(), |sip, n| {
        let link = Unit::link(&format!("L{n}"), &format!("U{}", n + 1));
        sip.unit(Unit::new(&format!("U{n}"), "Step").child(link))
    });
    let two_objects =
        good().group("G2", [Object::file("O2", "x")]).unit(Unit::new("U2", "B").group("G2"));
    let cases = [
        ("max-units", "1", good().unit(Unit::new("U2", "Annex"))),
        ("max-objects", "1", two_objects),
        ("max-value-bytes", "200", Sip::document(&"long ".repeat(50), "x")),
        ("max-manifest-bytes", "2000", Sip::document(&"long ".repeat(500), "x")),
        ("max-depth", "12", links.unit(Unit::new("U20", "Last"))),
    ];
    for (key, value, sip) in cases {
        let store = TestStore::new();
        store.ingest(&sip, &["--dry-run"]).accepted();
        store.run(&["init"]).exits(0);
        store.run(&["config", "set", key, value]).exits(0);
        store.run(&["ingest", &store.pack(&sip, Container::Zip)]).exits(1).says(key);
        store.ingest(&good(), &["--dry-run"]).accepted();
    }
}

#[test]
fn a_wrong_digest_gives_the_name_that_people_know() {
    let sip = Sip::new().group("G", [Object::file("O1", "north").named("plan été.pdf")]);
    let sip = sip.unit(Unit::new("U", "Plan").group("G")).with_file("Content/O1.txt", "south");
    let problem = TestStore::new().ingest(&sip, &[]).refused("CHECK_DIGEST.KO");
    assert_has(text(&problem["message"]), &["Content/O1.txt (“plan été.pdf”) does not have"]);
}
