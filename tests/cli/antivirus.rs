//! The scanner of the setting `antivirus-command`. Standard programs stand in for one.
#![cfg(unix)]

use crate::support::*;

fn store_with(command: &str) -> TestStore {
    let store = TestStore::new();
    store.run(&["init"]).exits(0);
    store.run(&["config", "set", "antivirus-command", command]).exits(0);
    store
}

fn refusal(store: &TestStore) -> String {
    let problem = store.ingest(&Sip::document("Plan", "north"), &[]).refused("SANITY_CHECK_SIP.KO");
    text(&problem["message"]).to_owned()
}

#[test]
fn the_scanner_is_given_the_package_as_one_argument() {
    let store = store_with("test -f");
    let odd = store.root.with_file_name("-a $(false); b.zip");
    std::fs::rename(store.pack(&Sip::document("Plan", "north"), Container::Zip), odd).unwrap();
    store.run(&["ingest", "--", "-a $(false); b.zip"]).exits(0);
}

#[test]
fn a_finding_and_a_failure_both_refuse_and_are_told_apart() {
    assert!(
        refusal(&store_with("sh -c 'echo Eicar FOUND; exit 1'"))
            .ends_with("found something: Eicar FOUND")
    );
    assert!(
        refusal(&store_with("sh -c 'echo no daemon >&2; exit 2'"))
            .ends_with("not scanned: no daemon")
    );
    assert!(refusal(&store_with("false")).ends_with("found something"));
    assert!(refusal(&store_with("no-such-scanner")).contains("could not be run"));
}

#[test]
fn a_scanner_that_hangs_is_stopped() {
    let store = store_with("tail -f");
    store.run(&["config", "set", "antivirus-seconds", "1"]).exits(0);
    assert!(refusal(&store).contains("no answer in 1 s"));
    store.run(&["config", "unset", "antivirus-command"]).exits(0);
    store.accept(&Sip::document("Plan", "north"));
}
