//! The sweep must notice each sync that the format asks for, if the disk drops it.

use super::choice::Choice;
use super::scenarios::{self, Scenario};
use super::sweep::Sweep;
use crate::store::disk::simulated::Fault;

fn misses_none_of(scenario: Scenario, syncs: &[&'static str]) {
    let mut sweep = Sweep::new(scenario, Choice::USUAL);
    for sync in syncs {
        assert!(sweep.cut_everywhere(Some(Fault::Skip(sync))).is_err(), "nothing missed {sync}");
    }
}

#[test]
fn a_commit_that_drops_a_sync_is_caught() {
    let syncs = [
        "store/tmp/*/records.jsonl",
        "store/tmp/*/blob-0",
        "store/tmp/*/blob-1",
        "store/tmp/publishing.json",
        "store/tmp",
        "store/tenants/0/records",
        "store/tenants/0/packs",
        "store/tenants/0/blobs",
        "store/tenants/0/blobs/*",
        "store/journal/*",
    ];
    misses_none_of(scenarios::ingest(), &syncs);
    misses_none_of(scenarios::update_of_a_backup(), &["store"]);
}

#[test]
fn an_erasure_that_drops_a_sync_is_caught() {
    misses_none_of(scenarios::elimination(), &["store/tmp/*/0", "store/tenants/0/blobs/*"]);
}

#[test]
fn a_copy_that_drops_a_sync_is_caught() {
    misses_none_of(scenarios::sync(), &["copy/tmp/*/*", "copy/tenants/0/packs", "copy/journal"]);
    misses_none_of(scenarios::repair(), &["store/tenants/0/records", "store/journal"]);
}
