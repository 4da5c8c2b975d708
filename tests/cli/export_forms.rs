//! The exports that need no SEDA reader: a folder, a bag, a finding aid and an inventory.

use std::fs;
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use serde_json::json;
use sha2::{Digest, Sha512};

use crate::support::*;

fn markets() -> Sip {
    let keyword = leaf("KeywordContent", "Lyon") + &leaf("KeywordType", "geogname");
    let roof = Unit::new("A", "Lot 2 ; <b>toiture")
        .field("Tag", "travaux")
        .field("Tag", "=1+1")
        .content(&format!("<Keyword>{keyword}</Keyword>"));
    let top = Unit::new("F", "Marchés")
        .management(&destroyed_after("APP-5", "2019-12-31"))
        .field("ArchivalAgencyArchiveUnitIdentifier", "12 W 3")
        .field("StartDate", "2019-01-07T23:30:00")
        .field("EndDate", "2019-12-31")
        .child(roof.group("G1"))
        .child(Unit::new("B", "Remise").group("G2"));
    Sip::new()
        .group("G1", [Object::file("O1", "tiles").named("toiture été.txt")])
        .group("G2", [Object::file("O2", "rebate").named("10%.txt")])
        .unit(top)
}

fn holding(sip: &Sip) -> (TestStore, String) {
    let store = TestStore::new();
    store.import("rules", RULES);
    let root = store.accept(sip).root().to_owned();
    (store, root)
}

#[track_caller]
fn export(store: &TestStore, form: &str, args: &[&str]) -> String {
    let path = store.scratch();
    store.run(&[&["export", "--as", form, "-o", &path], args].concat()).exits(0);
    path
}

#[track_caller]
fn read(store: &TestStore, form: &str, args: &[&str]) -> String {
    fs::read_to_string(export(store, form, args)).unwrap()
}

#[test]
fn a_folder_gives_back_modification_times() {
    let cases = [
        ("2009-03-04T06:06:07+01:00", UNIX_EPOCH + Duration::from_secs(1_236_143_167)),
        ("1969-12-31T23:59:00", UNIX_EPOCH - Duration::from_secs(60)),
    ];
    for (declared, expected) in cases {
        let dated = format!("</Filename>{}", leaf("LastModified", declared));
        let (store, root) = holding(&markets().edit("</Filename>", &dated));
        let file = Path::new(&export(&store, "folder", &[&root])).join("Marchés/toiture été.txt");
        assert_eq!(fs::metadata(file).unwrap().modified().unwrap(), expected);
    }
}

#[test]
fn a_bag_lists_each_of_its_files_with_its_digest() {
    let (store, root) = holding(&markets());
    let mut files = files_under(Path::new(&export(&store, "bagit", &[&root])));
    let text = |name: &str| String::from_utf8(files[name].clone()).unwrap();
    assert_eq!(text("bagit.txt"), "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
    assert_has(&text("bag-info.txt"), &["Payload-Oxum: 11.2\n", "Description: Marchés\n"]);
    assert_has(&text("seda.xml"), &["<Uri>data/March%C3%A9s/10_.txt</Uri>", "12 W 3"]);
    assert_eq!(text("data/Marchés/toiture été.txt"), "tiles");

    for line in (text("manifest-sha512.txt") + &text("tagmanifest-sha512.txt")).lines() {
        let (digest, name) = line.split_once("  ").unwrap();
        assert_eq!(hex::encode(Sha512::digest(files.remove(name).expect(name))), digest);
    }
    assert_eq!(Vec::from_iter(files.into_keys()), ["tagmanifest-sha512.txt"]);
}

#[test]
fn a_damaged_object_leaves_no_bag() {
    let (store, root) = holding(&markets());
    let names = store.plain_files().into_keys();
    assert_eq!(names.filter(|name| flip_in(&store.root.join(name), b"rebate")).count(), 1);
    let bag = store.scratch();
    store.run(&["export", &root, "--as", "bagit", "-o", &bag]).exits(3);
    assert!(!Path::new(&bag).exists());
}

#[test]
fn a_finding_aid_gives_each_field_its_element() {
    let (store, root) = holding(&markets());
    let expected = [
        &*leaf("eadid", &root),
        r#"<unitid type="ArchivalAgencyArchiveUnitIdentifier">12 W 3</unitid>"#,
        r#"<unitdate normal="2019-01-07/2019-12-31">"#,
        "<unittitle>Lot 2 ; &lt;b&gt;toiture</unittitle>",
        "<geogname>Lyon</geogname>",
        "<subject>travaux</subject>",
        r#"xlink:href="March%C3%A9s/toiture%20%C3%A9t%C3%A9.txt""#,
        "2024-12-31",
    ];
    let aid = read(&store, "ead", &[&root]);
    assert_has(&aid, &expected);
    assert_eq!(aid.matches("<appraisal>").count(), 1);
    assert_has(&read(&store, "ead", &[&root, "--lang", "fr"]), &["5 ans"]);

    // A unit that goes out alone tells the rules that it inherits.
    assert_has(&read(&store, "ead", &[&store.ids()["Remise"]]), &["APP-5"]);
}

#[test]
fn a_unit_with_two_parents_is_described_once() {
    let first = Unit::new("A", "First").child(Unit::new("S", "Shared"));
    let sip = Sip::new().unit(first).unit(Unit::new("B", "Second").child(Unit::link("L", "S")));
    let (store, receipt) = TestStore::holding(&sip);
    let (all, shared) = (["--operation", receipt.operation()], &store.ids()["Shared"]);
    let aid = read(&store, "ead", &all);
    let counts = ["id", "target"].map(|name| aid.matches(&format!(" {name}=\"{shared}\"")).count());
    assert_eq!(counts, [1, 1]);
    assert_has(&aid, &["<titleproper>Selection of 3 units</titleproper>"]);

    let path = store.scratch();
    let command = [&["export", "--as", "csv", "-o", &path], &all[..]].concat();
    store.run(&command).exits(0).says("several parents");
    assert_eq!(fs::read_to_string(path).unwrap().lines().count(), 4);
}

#[test]
fn an_inventory_has_the_columns_of_a_metadata_csv_and_no_formula() {
    let (store, root) = holding(&markets());
    let ids = store.ids();
    let (roof, rebate) = (&ids["Lot 2 ; <b>toiture"], &ids["Remise"]);
    let expected = format!(
        "\u{FEFF}ID;ParentID;File;Content.DescriptionLevel;Content.Title;\
         Content.ArchivalAgencyArchiveUnitIdentifier;Content.Tag.0;Content.Tag.1;\
         Content.Keyword.KeywordContent;Content.Keyword.KeywordType;Content.StartDate;\
         Content.EndDate;Management.AppraisalRule.Rule;Management.AppraisalRule.StartDate;\
         Management.AppraisalRule.FinalAction\r\n\
         {root};;Marchés;Item;Marchés;12 W 3;;;;;2019-01-07T23:30:00;2019-12-31;\
         APP-5;2019-12-31;Destroy\r\n\
         {roof};{root};Marchés/toiture été.txt;Item;\"Lot 2 ; <b>toiture\";;travaux;'=1+1;\
         Lyon;geogname;;;;;\r\n\
         {rebate};{root};Marchés/10%.txt;Item;Remise;;;;;;;;;;\r\n"
    );
    assert_eq!(read(&store, "csv", &[&root]), expected);
}

#[test]
fn a_tree_too_deep_for_a_path_goes_on_from_the_top() {
    let level = |n: usize| Unit::new(&format!("U{n}"), &format!("{n:0200}"));
    let tree = (1..30).rev().fold(level(30).group("G"), |below, n| level(n).child(below));
    let (store, root) = holding(&Sip::new().group("G", [Object::file("O", "deep")]).unit(tree));
    let folder = store.scratch();
    store.run(&["export", &root, "--as", "folder", "-o", &folder]).exits(0).says("too deep");
    assert_eq!(Vec::from_iter(files_under(Path::new(&folder)).into_values()), [b"deep"]);
    assert_eq!(read(&store, "ead", &[&root]).matches(" id=\"").count(), 30);
}

#[test]
fn a_contract_limits_every_form_and_the_formats_held() {
    let (store, root) = holding(&markets());
    let hidden = [&store.ids()["Remise"]];
    let contract = json!({
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "ExcludedRootUnits": hidden,
    });
    store.define("access-contracts", "AC", contract);
    for form in ["folder", "bagit", "ead", "csv"] {
        let path = export(&store, form, &[&root, "--contract", "AC"]);
        let files = files_under(Path::new(&path)).into_iter();
        let all: String = files.map(|(name, it)| name + &String::from_utf8(it).unwrap()).collect();
        assert!(all.contains("toiture") && !all.contains("Remise") && !all.contains("rebate"));
    }
    assert_eq!(store.json(&["list", "formats", "--held", "--contract", "AC"])[0]["objects"], 1);
}

#[test]
fn the_formats_held_are_counted_from_the_most_common() {
    let (store, _) = holding(&markets());
    let scan = [Object::file("O1", [0, 1, 2, 3]).named("scan"), Object::physical("P", "box 4")];
    let sip = Sip::new().group("G", scan).unit(Unit::new("U", "Scan").group("G"));
    assert_eq!(store.ingest(&sip, &[]).status, Some(0));
    let held = store.json(&["list", "formats", "--held"]);
    let held = held.iter().map(|it| json!([it["puid"], it["objects"], it["bytes"]]));
    assert_eq!(Vec::from_iter(held), [json!(["x-fmt/111", 2, 11]), json!([null, 1, 4])]);
    store.run(&["list", "formats", "--held"]).exits(0).says("Plain Text File");
    store.run(&["list", "rules", "--held"]).exits(2);
}
