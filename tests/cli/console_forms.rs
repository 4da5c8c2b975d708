//! What the console's forms do with a mistake, and what they leave behind them.

use std::path::Path;

use serde_json::json;

use crate::support::{
    RULES, Sip, TestStore, Unit, assert_has, destroyed_after, files_under, flip_in,
};

fn staffed() -> TestStore {
    let store = TestStore::new();
    store.import("rules", RULES);
    ["ann", "bob"].iter().for_each(|name| store.add_account(name, "archivist", &[]));
    store
}

fn due(title: &str, bytes: &str) -> Sip {
    Sip::document(title, bytes).management(&destroyed_after("APP-5", "2001-01-01"))
}

/// Returns its folder.
fn with_a_copy(store: &TestStore) -> String {
    let copy = store.scratch();
    store.run(&["replica", "add", "annex", &copy]).exits(0);
    store.run(&["replica", "sync"]).exits(0);
    copy
}

fn plan_of(store: &TestStore, units: &[&str]) -> String {
    let plan = store.json(&[&["eliminate", "plan"], units].concat()).remove(0);
    format!("/disposal/{}", plan["plan"].as_str().unwrap())
}

#[test]
fn a_hold_is_replaced_only_after_a_warning() {
    let store = staffed();
    let unit = store.accept(&due("Deed", "text")).root().to_owned();
    let server = store.serve();
    let (ann, path) = (server.signed_in("ann"), format!("/units/{unit}/hold"));
    let reason = || store.show(&unit)["#management"]["HoldRule"]["Rules"][0]["HoldReason"].clone();
    ann.submit(&path, &[("rule", "HOLD"), ("reason", "Lawsuit")]);
    let second = [("rule", "HOLD"), ("reason", "Inquiry"), ("replaces", "HOLD")];
    assert_has(&ann.post(&path, &second[..2]).is(409).text(), &["reason: Lawsuit", "Inquiry"]);
    ann.post(&path, &[("rule", "OTHER"), ("until", "2001-01-01")]).is(422);
    assert_eq!(reason(), "Lawsuit");
    ann.submit(&path, &second);
    assert_eq!(reason(), "Inquiry");
}

#[test]
fn an_edit_that_cannot_be_kept_comes_back_in_the_forms_own_words() {
    let store = staffed();
    let unit = store.accept(&Sip::new().unit(Unit::new("U", "Deed"))).root().to_owned();
    let server = store.serve();
    let (ann, path) = (server.signed_in("ann"), format!("/units/{unit}/edit"));
    let cases: [(&[_], _); 3] = [
        (&[("Title", " ")], "needs a title"),
        (&[("AccessRule-rule", ""), ("AccessRule-start", "2001-01-01")], "needs its rule"),
        (&[("AppraisalRule-rule", "APP-5")], "needs a final action"),
    ];
    for (form, words) in cases {
        assert_has(&ann.post(&path, form).is(422).text(), &[words, "</form>"]);
    }
    assert_eq!(store.show(&unit)["#version"], 0);
}

#[test]
fn a_deposit_goes_to_the_agency_of_that_name_and_stays_within_a_contract() {
    let store = staffed();
    store.import("agencies", "Identifier,Name,Description\nFIN,Trésorerie,\nCCAS,Welfare,\n");
    let rights = json!({"OriginatingAgencies": ["FIN"], "WritingPermission": true, "WritingRestrictedDesc": false});
    store.define("access-contracts", "AC", rights);
    store.add_account("bound", "archivist", &["--contract", "AC"]);
    let server = store.serve();
    let bound = server.signed_in("bound");
    let draft = bound.upload("Deeds");
    let send = |agency, retention| {
        bound.submit(&draft, &[("kind", "INGEST"), ("agency", agency), ("retention", retention)])
    };
    assert_has(&send("CCAS", ""), &["does not cover"]);
    assert_has(&send("FIN", "APP-5"), &["needs a final action"]);
    assert_eq!(store.count(), 0);
    assert_has(&send("tresorerie", ""), &["This transfer is archived"]);
    assert_eq!(store.search(&[])[0]["#originating_agency"], "FIN");
}

#[test]
fn a_disposal_reaches_the_copy_and_leaves_other_requests_waiting() {
    let store = staffed();
    let [deed, lease] = [due("Deed", "secret text"), due("Lease", "other text")]
        .map(|sip| store.accept(&sip).root().to_owned());
    let copy = with_a_copy(&store);
    let [both, one] = [plan_of(&store, &[&deed, &lease]), plan_of(&store, &[&deed])];
    let server = store.serve();
    let ann = server.signed_in("ann");
    assert_has(&ann.get("/health").text(), &["Operations not copied yet: 2"]);
    assert_has(&ann.get(&both).text(), &["1. Deed", "2. Lease"]);
    let mistaken = ann.post(&one, &[("approval", "Visa 7"), ("others", "Invoices")]).is(422);
    assert_has(&mistaken.text(), &["Invoices", "Visa 7"]);

    assert_has(&ann.submit(&one, &[("approval", "Visa 7"), ("count", "1")]), &["Destroyed: 1"]);
    let holds = |text: &str| {
        files_under(Path::new(&copy)).values().any(|it| String::from_utf8_lossy(it).contains(text))
    };
    assert!(holds("other text") && !holds("secret text"));
    assert_has(&ann.get("/disposal").text(), &["To be approved: 1 unit", "Carried out"]);
    assert_has(&ann.get(&both).text(), &["can no longer be printed"]);
}

#[test]
fn damage_shows_to_everyone_until_it_is_repaired_and_the_logbook_names_who_did_what() {
    let store = staffed();
    store.accept(&due("Deed", "some text"));
    with_a_copy(&store);
    let server = store.serve();
    let (ann, bob) = (server.signed_in("ann"), server.signed_in("bob"));
    let mut packs = store.plain_files().into_keys().filter(|name| name.ends_with(".tar"));
    assert!(packs.any(|name| flip_in(&store.root.join(name), b"some text")));

    ann.submit("/health", &[("do", "audit")]);
    assert_has(&bob.get("/health").text(), &["Damaged or missing: 1 file", "Deed"]);
    bob.submit("/health", &[("do", "repair")]);
    assert!(!ann.get("/health").text().contains("Damaged or missing"));
    let logged = ["Audit that found damage, by ann", "Repair of damaged files, by bob"];
    assert_has(&ann.get("/logbook").text(), &logged);

    ann.submit("/health", &[("do", "seal")]);
    store.add_account("chief", "administrator", &[]);
    assert_has(&server.signed_in("chief").get("/logbook").text(), &["Seal of the journal, by ann"]);
}
