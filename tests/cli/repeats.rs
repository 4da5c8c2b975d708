//! A transfer that comes a second time.

use std::fs;

use serde_json::json;

use crate::support::*;

#[test]
fn a_transfer_sent_again_is_accepted_with_a_notice_that_names_the_first() {
    let sip = Sip::document("Plan", "north");
    let (store, first) = TestStore::holding(&sip);
    assert_eq!(first.json["earlier_operation"], json!(null));
    store.accept(&Sip::document("Map", "south"));
    for flags in [&["--dry-run"][..], &[]] {
        let again = store.ingest(&sip, flags).accepted().json;
        assert_eq!(again["earlier_operation"], first.operation());
        assert_eq!((&again["units"], &again["skipped"]), (&json!(1), &json!(false)));
        assert_eq!(again["operation"].is_null(), !flags.is_empty());
        assert_has(text(&again["notices"][0]), &["already taken in", first.operation()]);
    }
    let path = store.pack(&sip, Container::Zip);
    store.run(&["ingest", &path, "--dry-run", "--lang", "fr"]).exits(0).says("est déjà entré");
    let elsewhere = store.ingest(&sip, &["--tenant", "1"]).accepted();
    assert_eq!(elsewhere.json["earlier_operation"], json!(null));
}

#[test]
fn a_batch_can_be_run_again() {
    let store = TestStore::new();
    let [old, new] = ["A", "B"].map(|it| store.pack(&Sip::document(it, it), Container::Zip));
    let (reply, again) = (store.scratch(), store.scratch());
    let first = store.ingest_path(&old, &["--skip-known", "--reply", &reply]).accepted();

    let before = store.plain_files();
    store
        .run(&["ingest", &old, "--skip-known", "--reply", &again])
        .exits(0)
        .says(&format!("skipped, since the operation {} took it in", first.operation()));
    assert!(store.plain_files() == before);
    assert_eq!(fs::read(again).unwrap(), fs::read(reply).unwrap());

    let lines = store.json(&["ingest", &old, &new, "--skip-known"]);
    let told = |line: usize| json!(["outcome", "skipped", "units"].map(|it| &lines[line][it]));
    assert_eq!([told(0), told(1)], [json!(["OK", true, 0]), json!(["OK", false, 1])]);
    assert_eq!(lines[0]["operation"], json!(null));
    assert_eq!(store.titles(&[]), ["A", "B"]);
}

#[test]
fn a_transfer_is_known_until_the_last_of_its_units_is_destroyed() {
    let due = |id| Unit::new(id, id).management(&destroyed_after("APP-5", "2000-01-01"));
    let sip =
        Sip::new().group("G", [Object::file("O", "text")]).unit(due("A")).unit(due("B").group("G"));
    let (store, first) = TestStore::holding(&sip);
    store.import("rules", RULES);
    let destroy = |title: &str| {
        let plan = store.json(&["eliminate", "plan", &store.ids()[title]]).remove(0);
        store.run(&["eliminate", "run", text(&plan["plan"]), "--approval", "visa"]).exits(0);
    };
    destroy("A");
    assert_eq!(store.ingest(&sip, &["--dry-run"]).json["earlier_operation"], first.operation());
    assert_eq!(store.ingest(&sip, &["--skip-known"]).accepted().json["skipped"], true);
    destroy("B");
    let again = store.ingest(&sip, &["--skip-known"]).accepted().json;
    assert_eq!((&again["earlier_operation"], &again["units"]), (&json!(null), &json!(2)));
}

#[test]
fn a_transfer_that_only_adds_an_object_is_known_too() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let sip = Sip::new().group("G", [Object::file("O", "south").usage("BinaryMaster_2")]);
    let sip = sip.unit(Unit::stored("S", first.root()).group("G"));
    let added = store.accept(&sip);
    let again = store.ingest(&sip, &["--skip-known"]).accepted();
    assert_eq!(again.json["earlier_operation"], added.operation());
}

#[test]
fn a_folder_deposited_again_is_told_by_its_files() {
    let store = TestStore::new();
    let folder = store.scratch();
    fs::create_dir(&folder).unwrap();
    let is_told = |more: &[&str]| {
        let line = store.json(&[&["deposit", &folder, "--agency", "TOWN"], more].concat());
        line[0]["notices"].to_string().contains("already held every file")
    };
    fs::write(format!("{folder}/a.txt"), "first").unwrap();
    assert!(!is_told(&["--message-id", "1"]));
    assert!(is_told(&["--message-id", "2", "--dry-run"]) && is_told(&["--message-id", "2"]));
    fs::write(format!("{folder}/b.txt"), "second").unwrap();
    assert!(!is_told(&["--message-id", "3"]));
}
