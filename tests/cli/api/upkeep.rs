//! The server's schedule, and what `status` tells a monitor.

use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::*;

/// The exit status, and each chore as `CHORE REPLICA OUTCOME`.
fn status(store: &TestStore) -> (bool, Vec<String>) {
    let answer = store.run(&["status", "--json"]);
    let line = |it: &Value| {
        let words = ["task", "replica", "outcome"].map(|field| it[field].as_str());
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    (
        answer.status == Some(0),
        answer.json()[0]["upkeep"].as_array().unwrap().iter().map(line).collect(),
    )
}

#[track_caller]
fn until(store: &TestStore, is_well: bool, chores: [&str; 4]) {
    let since = Instant::now();
    while status(store) != (is_well, chores.map(String::from).into()) {
        assert!(since.elapsed() < Duration::from_secs(120), "{:?}", status(store));
        std::thread::sleep(Duration::from_millis(100));
    }
}

#[test]
fn nothing_runs_until_it_is_set_and_then_status_follows_each_chore() {
    let site = Site::new();
    site.accept(Sip::document("Minutes", "we met"));
    let (store, replica) = (&site.store, site.store.scratch());
    store.run(&["replica", "add", "annex", &replica]).exits(0);
    until(store, true, ["seal", "audit", "sync annex", "audit annex"]);
    store.run(&["config", "set", "seal-every", "soon"]).exits(1).says("30m");
    for key in ["seal-every", "sync-every", "audit-every"] {
        store.run(&["config", "set", key, "1h"]).exits(0);
    }
    until(store, true, ["seal OK", "audit OK", "sync annex OK", "audit annex OK"]);
    assert_eq!(store.json(&["seal", "--check"]).len(), 1);
    assert_eq!(site.admin().get(&format!("{ADMIN}/jobs")).results().len(), 4);

    std::fs::rename(&replica, store.scratch()).unwrap();
    store.run(&["config", "set", "sync-every", "1s"]).exits(0);
    until(store, false, ["seal OK", "audit OK", "sync annex KO", "audit annex OK"]);
}

#[test]
fn a_scheduled_chore_that_nothing_runs_is_late() {
    let store = TestStore::strict();
    store.run(&["config", "set", "audit-every", "1d"]).exits(0);
    assert!(store.run(&["status"]).exits(1).stdout.contains("LATE"));
    store.run(&["audit"]).exits(0);
    store.run(&["status"]).exits(0);
}
