//! The store's folder: its tenants, its settings, and what it refuses to open.

use std::fs;

use crate::support::*;

#[test]
fn tenants_share_nothing() {
    let sip = Sip::document("Plan", noise("plan", 2 << 20));
    let (store, first) = TestStore::holding(&sip);
    store.run(&["search", "--tenant", "7"]).exits(1);
    store.run(&["tenant", "add", "7"]).exits(0);
    store.run(&["tenant", "add", "7"]).exits(1);
    assert_eq!(store.json(&["list", "tenants"]).len(), 3);

    assert!(store.titles(&["--tenant", "7"]).is_empty());
    assert!(store.json(&["list", "agencies", "--tenant", "7"]).is_empty());
    let reads: [&[&str]; 4] = [
        &["show", first.root()],
        &["get", first.root(), "-o", "-"],
        &["export", first.root(), "-o", "dip.zip"],
        &["log", first.operation()],
    ];
    for read in reads {
        store.run(&[read, &["--tenant", "7"]].concat()).exits(1);
    }
    let annex = Sip::new().unit(Unit::stored("S", first.root()).child(Unit::new("N", "Annex")));
    store.refuses(&annex, &["--tenant", "7"], "NOT_FOUND_ATTACHMENT.KO", "S");

    store.ingest(&sip, &["--tenant", "7"]).accepted();
    assert_eq!(store.count(), 1);
    assert_eq!(store.plain_files().keys().filter(|name| name.contains("/blobs/")).count(), 2);
}

#[test]
fn a_setting_is_checked_and_outlives_the_cache() {
    let store = TestStore::new();
    store.run(&["init"]).exits(0);
    store.run(&["init"]).exits(1);
    store.run(&["config", "set", "max-units", "0"]).exits(1);
    store.run(&["config", "set", "max-shelves", "3"]).exits(1);
    store.run(&["config", "set", "max-units", "3"]).exits(0);
    fs::remove_dir_all(store.root.join("cache")).unwrap();
    let settings = store.json(&["config", "list"]);
    assert_eq!(settings.iter().find(|row| row["key"] == "max-units").unwrap()["value"], "3");
}

#[test]
fn reading_a_missing_store_does_not_create_it() {
    let store = TestStore::new();
    for command in ["search", "audit", "status", "rebuild"] {
        store.run(&[command]).exits(1).says("archive-store");
    }
    assert!(!store.root.exists());
}

fn assert_untouched(store: &TestStore, status: i32, words: &str) {
    let (before, package) =
        (files_under(&store.root), store.pack(&Sip::document("B", "x"), Container::Zip));
    store.run(&["ingest", &package]).exits(status).says(words);
    for command in ["init", "search", "audit", "rebuild"] {
        store.run(&[command]).exits(status).says(words);
    }
    assert!(files_under(&store.root) == before);
}

#[test]
fn a_newer_format_is_refused_untouched() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    fs::write(store.root.join("format.json"), r#"{"archive_store_format":99}"#).unwrap();
    assert_untouched(&store, 3, "format 99");
}

#[test]
fn a_folder_of_other_things_is_refused_untouched() {
    let store = TestStore::new();
    fs::create_dir_all(store.root.join("tmp")).unwrap();
    fs::write(store.root.join("tmp/thesis.odt"), "mine").unwrap();
    assert_untouched(&store, 1, "archive-store");
}

#[cfg(unix)]
#[test]
fn every_file_and_folder_is_private() {
    use std::os::unix::fs::PermissionsExt;

    let (store, _) = TestStore::holding(&Sip::document("Film", noise("film", 2 << 20)));
    for name in files_under(&store.root).keys() {
        let file = store.root.join(name);
        for path in file.ancestors().take_while(|path| path.starts_with(&store.root)) {
            assert_eq!(path.metadata().unwrap().permissions().mode() & 0o077, 0, "{path:?}");
        }
    }
}

#[test]
fn a_creation_names_its_operation() {
    let store = TestStore::new();
    let created = store.json(&["init"]).remove(0);
    let logged = store.json(&["list", "operations", "--tenant", "1"]).remove(0);
    assert_eq!(text(&created["operation"]), logged["operation"]);
}

#[test]
fn a_store_that_is_made_in_passing_is_told_once() {
    let store = TestStore::new();
    let sip = store.pack(&Sip::document("Plan", "north"), Container::Zip);
    let tells = || store.run(&["ingest", &sip]).exits(0).stderr.contains("made a new store at /");
    assert_eq!([tells(), tells()], [true, false]);
    store.run(&["user", "disable", "bob"]).exits(1).says("`archive user list`");
}
