//! Stores that are damaged in one named way each.

use std::fs;
use std::path::PathBuf;

use serde_json::json;

use crate::support::*;

const LETTER: &str = "the letter's own bytes";

fn film() -> Vec<u8> {
    noise("film", (1 << 20) + 1)
}

/// `Letter` lies in a pack, and `Film` in a file of its own.
fn transfer() -> Sip {
    let film = Object::file("O2", film());
    Sip::document("Letter", LETTER).group("G2", [film]).unit(Unit::new("U2", "Film").group("G2"))
}

fn journal(store: &TestStore) -> PathBuf {
    store.root.join("journal/00000001.jsonl")
}

fn flip_stored(store: &TestStore, bytes: &[u8]) {
    assert!(store.plain_files().keys().any(|name| flip_in(&store.root.join(name), &bytes[..20])));
}

fn damage(store: &TestStore) -> Vec<serde_json::Value> {
    store.run(&["audit", "--json"]).exits(1).json()[0]["damage"].as_array().unwrap().clone()
}

#[test]
fn audit_notices_one_changed_bit_in_any_plain_file() {
    let (store, _) = TestStore::holding(&transfer());
    for (name, bytes) in store.plain_files() {
        for offset in [0, bytes.len() / 2, bytes.len() - 2] {
            flip_byte(&store.root.join(&name), offset);
            let answer = store.run(&["audit"]).says(&name);
            assert_ne!(answer.status, Some(0), "{name} at {offset}");
            flip_byte(&store.root.join(&name), offset);
        }
    }
    store.assert_sound();
}

#[test]
fn audit_names_missing_and_unexpected_files() {
    let (store, _) = TestStore::holding(&transfer());
    let blob = store.plain_files().into_keys().find(|name| name.contains("/blobs/")).unwrap();
    fs::rename(store.root.join(blob), store.root.join("tenants/0/stray")).unwrap();
    assert_eq!(texts(&damage(&store), "harm"), ["missing", "unexpected"]);
}

#[test]
fn a_damaged_file_is_named_withheld_and_healed_by_a_new_ingest() {
    for (title, bytes) in [("Letter", LETTER.into()), ("Film", film())] {
        let (store, _) = TestStore::holding(&transfer());
        let (id, target) = (&store.ids()[title], store.scratch());
        flip_stored(&store, &bytes);
        assert_eq!(damage(&store)[0]["touched"], json!([id]));
        store.run(&["audit"]).says(title);
        store.run(&["get", id, "-o", &target]).exits(3);
        store.run(&["export", id, "-o", &target]).exits(3);
        assert!(!fs::exists(&target).unwrap());

        store.accept(&transfer());
        assert!(store.get(id) == bytes, "{title}");
    }
}

#[test]
fn equal_bytes_are_stored_once() {
    let (store, _) = TestStore::holding(&transfer());
    let twice = transfer().group("G3", [Object::file("O3", LETTER)]);
    store.accept(&twice.unit(Unit::new("U3", "Copy").group("G3")));
    let stored: Vec<u8> = store.plain_files().into_values().flatten().collect();
    for bytes in [LETTER.as_bytes(), &film()[..32]] {
        assert_eq!(memchr::memmem::find_iter(&stored, bytes).count(), 1);
    }
    assert_eq!(store.get(&store.ids()["Copy"]), LETTER.as_bytes());
}

#[test]
fn a_lost_or_garbled_cache_changes_no_answer() {
    let (store, first) = TestStore::holding(&transfer());
    store.accept(&Sip::new().unit(Unit::stored("S", first.root()).child(Unit::new("N", "Annex"))));
    let questions: [&[&str]; 4] = [
        &["search", "annex OR film"],
        &["show", first.root(), "--rules"],
        &["log", first.operation()],
        &["list", "operations"],
    ];
    let answers = || questions.map(|question| store.json(question));
    let (before, plain, cache) = (answers(), store.plain_files(), store.root.join("cache"));

    fs::remove_dir_all(&cache).unwrap();
    store.run(&["search"]).exits(0).says("rebuilding");
    assert_eq!(answers(), before);
    for (part, share) in [("catalog", 1), ("catalog", 2), ("index/", 1), ("index/", 2)] {
        for (name, bytes) in files_under(&cache).iter().filter(|(name, _)| name.contains(part)) {
            let garbled = if share == 1 {
                noise(name, bytes.len())
            } else {
                bytes[..bytes.len() / share].to_vec()
            };
            fs::write(cache.join(name), garbled).unwrap();
        }
        assert_eq!(answers(), before, "{part}");
    }
    assert!(store.plain_files() == plain);
}

#[test]
fn a_torn_last_entry_is_dropped() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let whole = fs::read_to_string(journal(&store)).unwrap();
    fs::write(journal(&store), format!("{whole}{}", &whole[..100])).unwrap();
    assert_eq!(store.count(), 1);
    store.accept(&Sip::document("Map", "south"));
    store.run(&["rebuild"]).exits(0);
    assert_eq!(store.titles(&[]), ["Map", "Plan"]);
    store.assert_sound();
}

#[test]
fn a_cut_journal_is_reported_and_not_written_over() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let shorter = fs::read(journal(&store)).unwrap();
    store.accept(&Sip::document("Map", "south"));
    fs::write(journal(&store), shorter).unwrap();
    let before = store.plain_files();
    assert_eq!(texts(&damage(&store), "harm"), ["cut"]);
    assert_eq!(store.ingest(&Sip::document("Deed", "east"), &[]).status, Some(3));
    assert!(store.plain_files() == before);
}

/// The store as a process leaves it that dies after moving its files into place.
fn die_publishing(store: &TestStore, has_committed: bool) -> Vec<String> {
    let before = store.plain_files();
    let receipt = store.accept(&transfer());
    let files: Vec<_> =
        store.plain_files().into_keys().filter(|it| !before.contains_key(it)).collect();
    if !has_committed {
        fs::write(journal(store), &before["journal/00000001.jsonl"]).unwrap();
    }
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    let intent = json!({"tenant": 0, "operation": receipt.operation(), "files": files});
    fs::write(store.root.join("tmp/publishing.json"), intent.to_string()).unwrap();
    files
}

#[test]
fn the_files_of_a_dead_publication_stay_only_if_the_journal_names_it() {
    for has_committed in [false, true] {
        let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
        let files = die_publishing(&store, has_committed);
        store.accept(&Sip::document("Map", "south"));
        assert_eq!(files.len(), 3);
        assert!(files.iter().all(|file| store.root.join(file).exists() == has_committed));
        assert_eq!(store.count(), if has_committed { 4 } else { 2 });
        store.assert_sound();
    }
}

#[test]
fn an_update_rebuilds_a_cache_that_has_lost_or_garbled_the_copy_of_its_records() {
    let (store, receipt) = TestStore::holding(&Sip::document("Deed", "text"));
    let cache = store.root.join("cache");
    let bodies = cache.join(files_under(&cache).keys().find(|it| it.ends_with(".bodies")).unwrap());
    fs::remove_file(&bodies).unwrap();
    store.run(&["update", receipt.root(), "--set", "Title=Lease"]).exits(0);
    fs::write(&bodies, "{").unwrap();
    store.run(&["update", receipt.root(), "--set", "Title=Will"]).exits(0);
    assert_eq!(store.titles(&[]), ["Will"]);

    fs::write(&bodies, noise("bodies", fs::read(&bodies).unwrap().len())).unwrap();
    store.run(&["update", receipt.root(), "--set", "Title=Gift"]).exits(0).says("rebuilding");
    assert_eq!(store.show(receipt.root())["#version"], 3);
    assert_eq!(store.titles(&[]), ["Gift"]);
}
