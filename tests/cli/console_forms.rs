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
fn a_code_that_only_sorts_like_a_known_one_is_another_agency() {
    let store = staffed();
    store.import("agencies", "Identifier,Name,Description\nFIN-1,Finance,\nA,Twin,\nB,Twin,\n");
    let server = store.serve();
    let ann = server.signed_in("ann");
    for (number, (typed, kept)) in
        [("FIN-01", "FIN-01"), ("fin-1", "FIN-1"), ("twin", "twin")].iter().enumerate()
    {
        let name = format!("Folder{number}");
        ann.submit(&ann.upload(&name), &[("kind", "INGEST"), ("agency", typed)]);
        assert_eq!(store.search(&[&format!("Title:{name}")])[0]["#originating_agency"], *kept);
    }
}

#[test]
fn a_refusal_quotes_what_was_typed_even_if_it_is_a_fields_name() {
    let store = staffed();
    let unit = store.accept(&due("Deed", "text")).root().to_owned();
    let server = store.serve();
    let form = [("StartDate", "DocumentType")];
    let page = server.signed_in("ann").post(&format!("/units/{unit}/edit"), &form).is(422).text();
    assert_has(&page, &["&#34;DocumentType&#34; is not a valid “"]);
}

#[test]
fn a_unit_under_the_rule_of_another_agency_is_told_alike_on_its_page_and_under_disposal() {
    let store = staffed();
    let series = Unit::new("S", "Accounts").management(&destroyed_after("APP-5", "2001-01-01"));
    let series = store.accept(&Sip::new().unit(series)).root().to_owned();
    let unit = store.accept(&Sip::document("Letter", "text").agency("CCAS")).root().to_owned();
    store.run(&["move", &unit, "--under", &series]).exits(0);
    let server = store.serve();
    let (ann, why) = (server.signed_in("ann"), "and does not decide for it");
    assert_has(&ann.get("/disposal").text(), &["In part", "Letter", why]);
    let page = ann.get(&format!("/units/{unit}")).text();
    assert_has(&page, &["It is not to be destroyed", why, "By default, since its agency"]);
    assert_has(&ann.get(&format!("/units/{unit}?lang=fr")).text(), &["ne décide pas de son sort"]);
    let page = ann.get(&format!("/units/{series}")).text();
    assert!(page.contains("Its retention has ended") && !page.contains("By default"));
}

#[test]
fn a_new_duration_is_noted_in_the_life_cycles_of_its_units() {
    let store = staffed();
    let unit = store.accept(&due("Deed", "text")).root().to_owned();
    let server = store.serve();
    let form = [
        ("RuleType", "AppraisalRule"),
        ("RuleValue", "Accounts"),
        ("RuleDuration", "6"),
        ("RuleMeasurement", "Year"),
    ];
    server.signed_in("ann").post("/settings/rules/entry?id=APP-5", &form).is(303);
    let shown = store.show(&unit);
    assert_eq!(shown["#management"]["AppraisalRule"]["Rules"][0]["EndDate"], "2007-01-01");
    assert_eq!(shown["#version"], 1);
}

#[test]
fn a_damaged_file_is_named_by_its_place_in_the_store() {
    let store = staffed();
    let unit = store.accept(&due("Deed", "some text")).root().to_owned();
    let mut packs = store.plain_files().into_keys().filter(|name| name.ends_with(".tar"));
    let pack = packs.find(|name| flip_in(&store.root.join(name), b"some text")).unwrap();
    let server = store.serve();
    let page = server.signed_in("ann").get(&format!("/objects/{unit}")).is(500).text();
    assert_has(&page.to_lowercase(), &[&format!("{pack} is missing or damaged")]);
    assert!(!page.contains(&*store.root.to_string_lossy()));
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
