//! What an ingest leaves to be consulted: its reply, its events and the registers. Dry runs leave
//! nothing.

use std::fs;

use crate::support::*;

#[test]
fn the_reply_gives_the_outcome_and_is_kept_byte_for_byte() {
    let (store, good) = (TestStore::new(), || Sip::document("Plan", "north"));
    let cases = [
        (good(), "OK"),
        (good().edit("<Size>5", "<Size>6"), "WARNING"),
        (good().with_file("Content/O1.txt", "south"), "KO"),
    ];
    for (sip, outcome) in cases {
        let (given, kept) = (store.scratch(), store.scratch());
        let receipt = store.ingest(&sip, &["--reply", &given]);
        let reply = fs::read_to_string(given).unwrap();
        let mut expected = receipt.codes();
        expected
            .extend([leaf("ReplyCode", outcome), leaf("MessageRequestIdentifier", "TRANSFER-1")]);
        expected.extend((outcome != "KO").then(|| leaf("SystemId", receipt.root())));
        assert!(expected.iter().all(|part| reply.contains(part)), "{expected:?}: {reply}");
        assert_eq!(reply.contains("<GrantDate>"), outcome != "KO");

        store.run(&["log", receipt.operation(), "--reply", &kept]).exits(0);
        assert_eq!(fs::read_to_string(kept).unwrap(), reply);
    }
}

#[test]
fn the_manifest_is_kept_as_it_was_received() {
    let sip = Sip::document("Plan", "north").edit("<Date>", "<!-- by hand -->\r\n\t<Date>");
    let (store, receipt) = TestStore::holding(&sip);
    let kept = store.scratch();
    store.run(&["log", receipt.operation(), "--manifest", &kept]).exits(0);
    assert_eq!(fs::read_to_string(kept).unwrap(), sip.manifest());
}

#[test]
fn the_log_has_each_check_and_each_unit_a_life_cycle() {
    let (store, receipt) = TestStore::holding(&Sip::document("Plan", "north"));
    let events = texts(&store.json(&["log", receipt.operation()]), "outDetail");
    assert_eq!(events[0], "PROCESS_SIP_UNITARY.STARTED");
    assert!(events.contains(&"CHECK_DIGEST.OK".into()), "{events:?}");
    assert_eq!(events.last().unwrap(), "PROCESS_SIP_UNITARY.OK");

    let life = store.json(&["log", "--unit", receipt.root()]);
    assert_eq!([&life[0]["obId"], &life[0]["evIdProc"]], [receipt.root(), receipt.operation()]);
    store.run(&["log", receipt.root()]).exits(1);
}

#[test]
fn the_registers_hold_only_what_accepted_transfers_declared() {
    let store = TestStore::new();
    let sip = Sip::document("Plan", "north")
        .contract("IC-1")
        .management("<AccessRule><Rule>A</Rule></AccessRule>");
    let answer =
        store.run(&["ingest", &store.pack(&sip, Container::Zip), "--json"]).says("agency TOWN");
    let receipt = Receipt::of(&answer).accepted();
    store.ingest(&sip.agency("COUNTY").without_file("Content/O1.txt"), &[]).refused("KO");

    let list = |kind| store.json(&["list", kind]);
    assert_eq!(texts(&list("agencies"), "Identifier"), ["TOWN"]);
    assert_eq!(texts(&list("ingest-contracts"), "Identifier"), ["IC-1"]);
    assert_eq!(texts(&list("rules"), "RuleType"), ["AccessRule"]);
    assert_eq!(texts(&list("accessions"), "Opi"), [receipt.operation()]);
    assert_eq!(list("operations").len(), 2);
    assert_eq!(store.json(&["status"])[0]["tenants"][0]["bytes"], 5);
}

#[test]
fn a_dry_run_checks_all_and_creates_no_store() {
    let (store, sip) = (TestStore::new(), Sip::document("Plan", "north"));
    assert_eq!(store.ingest(&sip, &["--dry-run"]).accepted().json["units"], 1);
    store.refuses(
        &sip.with_file("Content/O1.txt", "south"),
        &["--dry-run"],
        "CHECK_DIGEST.KO",
        "O1",
    );
    assert!(!store.root.exists());
}

#[test]
fn a_dry_run_sees_the_store_and_leaves_it_as_it_was() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let before = store.plain_files();
    let annex = Sip::new().unit(Unit::stored("S", first.root()).child(Unit::new("N", "Annex")));
    store.ingest(&annex, &["--dry-run"]).accepted();
    assert!(store.plain_files() == before);
    assert_eq!(store.count(), 1);
}

#[test]
fn a_reply_replaces_a_reply_but_never_a_transfer() {
    let store = TestStore::new();
    let [first, second] = ["A", "B"].map(|it| store.pack(&Sip::document(it, it), Container::Zip));
    let before = std::fs::read(&first).unwrap();
    store.run(&["ingest", "--reply", &first, &second]).exits(1);
    assert_eq!(std::fs::read(&first).unwrap(), before);

    let reply = store.scratch();
    store.run(&["ingest", "--reply", &reply, "--dry-run", &first]).exits(0);
    assert!(std::fs::read_to_string(&reply).unwrap().contains("Dry run"));
    store.run(&["ingest", "--reply", &reply, &first]).exits(0);
}
