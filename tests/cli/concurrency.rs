//! Several commands at once, and commands that are stopped. A test holds the store's lock to keep
//! an ingest between its staging and its commit, so nothing depends on timing.

use std::collections::BTreeSet;

use crate::support::*;

fn queued_ingest(store: &TestStore) -> Running {
    let package = store.pack(&Sip::document("Film", noise("film", 2 << 20)), Container::Tar);
    store.start(&["ingest", &package, "--json"]).until_queued()
}

fn staged_bytes(store: &TestStore) -> usize {
    files_under(&store.root.join("tmp")).values().map(Vec::len).sum()
}

#[test]
fn readers_go_on_while_a_writer_waits_its_turn() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let lock = store.lock();
    let ingest = queued_ingest(&store);
    assert_eq!(store.titles(&[]), ["Plan"]);
    assert_eq!(store.get(first.root()), b"north");
    drop(lock);
    Receipt::of(&ingest.finish()).accepted();
    assert_eq!(store.titles(&[]), ["Film", "Plan"]);
}

#[test]
fn a_reader_sees_all_of_a_transfer_or_none() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let many = (0..300).fold(Sip::new(), |sip, n| sip.unit(Unit::new(&format!("U{n}"), "Minute")));
    let mut ingest = store.start(&["ingest", &store.pack(&many, Container::Zip)]);
    let mut seen = BTreeSet::from([1]);
    while ingest.child.try_wait().unwrap().is_none() {
        seen.insert(store.count());
    }
    ingest.finish().exits(0);
    seen.insert(store.count());
    assert_eq!(seen, [1, 301].into());
}

#[test]
fn writers_that_race_to_create_the_store_all_succeed() {
    let (store, titles) = (TestStore::new(), ["A", "B", "C", "D", "E"]);
    let packages = titles.map(|title| store.pack(&Sip::document(title, "same"), Container::Zip));
    for ingest in packages.map(|package| store.start(&["ingest", &package])) {
        ingest.finish().exits(0);
    }
    assert_eq!(store.titles(&[]), titles);
    store.assert_sound();
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_trace() {
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let (before, _lock) = (store.plain_files(), store.lock());
    let ingest = queued_ingest(&store);
    kill(Pid::from_raw(ingest.child.id().cast_signed()), Signal::SIGINT).unwrap();
    ingest.finish().exits(130).says("interrupted");
    assert!(store.plain_files() == before);
    assert_eq!(staged_bytes(&store), 0);
}

#[test]
fn the_next_writer_clears_what_a_killed_ingest_staged() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let (before, lock) = (store.plain_files(), store.lock());
    let mut ingest = queued_ingest(&store);
    ingest.child.kill().unwrap();
    ingest.finish();
    drop(lock);
    assert!(staged_bytes(&store) >= 2 << 20);
    assert!(store.plain_files() == before);

    store.accept(&Sip::document("Map", "south"));
    assert_eq!(staged_bytes(&store), 0);
    assert_eq!(store.titles(&[]), ["Map", "Plan"]);
    store.assert_sound();
}

#[test]
fn an_ingest_killed_as_it_publishes_is_whole_or_absent() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    let lock = store.lock();
    let mut ingest = queued_ingest(&store);
    drop(lock);
    while !store.root.join("tmp/publishing.json").exists()
        && ingest.child.try_wait().unwrap().is_none()
    {
        std::thread::yield_now();
    }
    ingest.child.kill().unwrap();
    ingest.finish();

    store.assert_sound();
    match store.ids().get("Film") {
        Some(film) => assert!(store.get(film) == noise("film", 2 << 20)),
        None => assert!(store.plain_files().keys().all(|name| !name.contains("/blobs/"))),
    }
}
