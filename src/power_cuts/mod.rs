//! Cuts the power after every call that an operation makes to the disk, and fails each call in turn.
//!
//! A [scenario](scenarios) runs on a [`site`], whose disk is simulated. A [`sweep`] breaks it in the
//! ways that [`choice`] lists, and compares what a [`look`] then finds with what the caller was told.

mod choice;
mod look;
mod scenarios;
mod site;
mod sweep;
mod teeth;
mod transfers;

use choice::Choice;
use scenarios::Scenario;
use sweep::Sweep;

use crate::store::disk::simulated::Cut;

/// Gives how many of the fixed power cuts cost a rebuild of the cache.
fn survives(scenario: Scenario) -> usize {
    sweep(scenario, true)
}

/// For an operation whose steps are those of others. Only a wide sweep also fails its calls.
fn survives_cuts(scenario: Scenario) {
    sweep(scenario, Choice::from_environment().is_wide());
}

fn sweep(scenario: Scenario, fails_calls: bool) -> usize {
    let mut sweep = Sweep::new(scenario, Choice::from_environment());
    sweep.cut_everywhere(None).unwrap();
    if fails_calls {
        sweep.fail_everywhere().unwrap();
        assert!(sweep.tally.failures >= sweep.tally.calls);
    }
    println!("{:?}", sweep.tally);
    sweep.tally.rebuilds_after_fixed_cuts
}

#[test]
fn an_ingest_survives_and_so_does_its_cache() {
    assert_eq!(survives(scenarios::ingest()), 0);
}

#[test]
fn an_update_survives_and_so_does_its_cache() {
    assert_eq!(survives(scenarios::update()), 0);
}

#[test]
fn a_commit_survives_in_a_store_that_was_copied_without_its_tmp() {
    survives_cuts(scenarios::update_of_a_backup());
}

#[test]
fn a_seal_survives_and_so_does_its_cache() {
    assert_eq!(survives(scenarios::seal()), 0);
}

#[test]
fn an_elimination_survives() {
    survives(scenarios::elimination());
}

/// Before any command has had the chance to finish its work.
#[test]
fn no_power_cut_brings_back_a_byte_that_was_said_to_be_destroyed() {
    let both = [(scenarios::elimination(), "store"), (scenarios::sync_of_an_elimination(), "copy")];
    for (Scenario { site, run, .. }, top) in both {
        assert!(look::traces(&site.disk.tree().written(), top).len() > 2);
        assert_eq!(run(&site).unwrap(), site::Told::Done);
        for cut in [Cut::Synced].into_iter().chain((0..50).map(Cut::Random)) {
            look::expect_none(look::traces(&site.disk.tree().after(cut), top)).unwrap();
        }
    }
}

#[test]
fn a_sync_survives() {
    survives(scenarios::sync());
}

#[test]
fn a_sync_that_erases_survives() {
    survives(scenarios::sync_of_an_elimination());
}

#[test]
fn a_repair_survives() {
    survives(scenarios::repair());
}

#[test]
fn the_repair_of_a_replica_survives() {
    survives_cuts(scenarios::repair_of_a_replica());
}

#[test]
fn a_creation_survives() {
    survives(scenarios::creation());
}

#[test]
fn the_declaration_of_a_replica_survives() {
    survives_cuts(scenarios::declaration());
}

#[test]
fn a_restore_survives() {
    survives_cuts(scenarios::restore());
}
