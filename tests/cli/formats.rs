//! The containers, SEDA versions, digests and kinds of object that a transfer may use.

use serde_json::json;
use sha2::{Digest, Sha512};

use crate::support::*;

#[test]
fn every_container_gives_back_its_bytes() {
    let store = TestStore::new();
    for container in Container::ALL {
        let bytes = noise(&format!("{container:?}"), 3000);
        let package = store.pack(&Sip::document("Plan", &bytes), container);
        let receipt = store.ingest_path(&package, &[]).accepted();
        assert_eq!(["units", "objects", "bytes"].map(|it| &receipt.json[it]), [1, 1, 3000]);
        assert_eq!(store.get(receipt.root()), bytes, "{container:?}");
    }
}

#[test]
fn every_seda_version_is_taken_and_remembered() {
    let store = TestStore::new();
    for version in ["2.0", "2.1", "2.2", "2.3"] {
        let unit = store.show(store.accept(&Sip::of_version(version)).root());
        assert_eq!([&unit["Title"], &unit["#sedaVersion"]], [version; 2]);
    }
}

#[test]
fn every_algorithm_is_checked_and_sha_512_is_recorded() {
    let store = TestStore::new();
    for algorithm in ["MD5", "SHA-1", "SHA-256", "SHA-384", "SHA-512"] {
        let object = Object::file("O1", "north").algorithm(algorithm);
        let sip = Sip::new().group("G1", [object]).unit(Unit::new("U1", "Plan").group("G1"));
        let unit = store.show(store.accept(&sip).root());
        let stored = &unit["ObjectGroup"]["#qualifiers"][0]["versions"][0];
        assert_eq!(stored["MessageDigest"], hex::encode(Sha512::digest("north")), "{algorithm}");
        store.refuses(&sip.with_file("Content/O1.txt", "south"), &[], "CHECK_DIGEST.KO", "O1");
    }
}

#[test]
fn empty_and_large_files_come_back_whole() {
    let store = TestStore::new();
    for size in [0, 1 << 20, (1 << 20) + 1] {
        let bytes = noise("film", size);
        assert!(store.get(store.accept(&Sip::document("Film", &bytes)).root()) == bytes, "{size}");
    }
    store.assert_sound();
}

#[test]
fn a_group_is_an_element_or_is_declared_by_its_first_object() {
    let (master, copy) = (Object::file("O1", "master"), Object::file("O2", "copy"));
    let element = Sip::new().group("G1", [master.clone(), copy.clone().usage("Thumbnail_1")]);
    let declared = Sip::new()
        .object(copy.field("DataObjectGroupReferenceId", "G1").usage("Thumbnail_1"))
        .object(master.field("DataObjectGroupId", "G1"));
    let store = TestStore::new();
    for sip in [element, declared] {
        let receipt = store.accept(&sip.unit(Unit::new("U1", "Plan").group("G1")));
        assert_eq!(store.get(receipt.root()), b"master");
        assert_eq!(store.get(&format!("{}/Thumbnail", receipt.root())), b"copy");
    }
}

#[test]
fn an_object_with_no_group_gets_one() {
    let sip = Sip::new().object(Object::file("O1", "x")).unit(Unit::new("U1", "Plan").object("O1"));
    let (store, receipt) = TestStore::holding(&sip);
    assert_eq!(store.show(receipt.root())["ObjectGroup"]["#nbobjects"], 1);
}

#[test]
fn a_physical_object_is_described_but_has_no_file() {
    let sip = Sip::new().group("G1", [Object::physical("O1", "12 W 4")]);
    let (store, receipt) = TestStore::holding(&sip.unit(Unit::new("U1", "Box").group("G1")));
    assert_eq!([&receipt.json["objects"], &receipt.json["bytes"]], [1, 0]);
    let unit = store.show(receipt.root());
    let object = &unit["ObjectGroup"]["#qualifiers"][0]["versions"][0];
    assert_eq!(
        [&object["DataObjectVersion"], &object["PhysicalId"]],
        ["PhysicalMaster_1", "12 W 4"]
    );
    store.run(&["get", text(&object["#id"]), "-o", "-"]).exits(1).says("physical");
}

#[test]
fn get_chooses_by_usage_and_version() {
    let objects = [
        Object::file("O1", "second").usage("BinaryMaster_2"),
        Object::file("O2", "first").usage("BinaryMaster_1"),
        Object::file("O3", "web")
            .field("DataObjectUse", "Dissemination")
            .field("DataObjectNumber", "3"),
    ];
    let sip = Sip::new().group("G1", objects).unit(Unit::new("U1", "Plan").group("G1"));
    let (store, receipt) = TestStore::holding(&sip);
    let get = |usage| store.run(&["get", receipt.root(), "--usage", usage, "-o", "-"]);
    assert_eq!(store.get(receipt.root()), b"second");
    assert_eq!(get("BinaryMaster_1").stdout, "first");
    assert_eq!(get("Dissemination_3").stdout, "web");
    get("Thumbnail").exits(1).says("Dissemination_3");
    get("Copy").exits(2);
}

#[test]
fn a_wrong_size_is_a_warning_and_the_true_one_is_kept() {
    let store = TestStore::new();
    let receipt = store.ingest(&Sip::document("Plan", "north").edit("<Size>5", "<Size>6"), &[]);
    assert_eq!((receipt.status, &receipt.json["outcome"]), (Some(0), &json!("WARNING")));
    assert_eq!(receipt.codes(), ["CHECK_OBJECT_SIZE.WARNING"]);
    let unit = store.show(receipt.root());
    assert_eq!(unit["ObjectGroup"]["#qualifiers"][0]["versions"][0]["Size"], 5);
}

#[test]
fn a_transfer_with_no_unit_is_a_warning() {
    let receipt = TestStore::new().ingest(&Sip::new(), &[]);
    assert_eq!(receipt.status, Some(0));
    assert_eq!(receipt.codes(), ["CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.WARNING"]);
}
