//! Management rules: end dates, inheritance and searches.

use serde_json::json;

use crate::support::*;

fn accounts() -> Sip {
    let top = Unit::new("A", "Accounts").management(&destroyed_after("APP-5", "2000-02-29"));
    let deed = Unit::new("C", "Deed").management(&destroyed_after("APP-EVER", "2000-01-01"));
    Sip::new().unit(top.child(Unit::new("B", "Invoice")).child(deed))
}

#[test]
fn a_rule_imported_later_gives_the_dates_that_waited_for_it() {
    let (store, receipt) = TestStore::holding(&accounts());
    let end = || {
        store.show(receipt.root())["#management"]["AppraisalRule"]["Rules"][0]["EndDate"].clone()
    };
    let due = |day| store.titles(&["--due-before", day]);
    assert!(end().is_null() && due("2100-01-01").is_empty());

    store.import("rules", RULES);
    assert_eq!(end(), "2005-02-28");
    assert_eq!(due("2005-03-01"), ["Accounts", "Invoice"]);
    assert!(due("2005-02-28").is_empty());

    store
        .try_import("rules", RULES.replace(",5,Year", ",8,Year"), &[])
        .warned("STP_IMPORT_RULES.WARNING");
    for _ in 0..2 {
        assert_eq!(end(), "2008-02-29");
        assert_eq!((due("01/01/2008").len(), due("01/01/2009").len()), (0, 2));
        store.run(&["rebuild"]).exits(0);
    }
    assert_eq!(store.titles(&["--rule", "APP-5"]), ["Accounts", "Deed", "Invoice"]);
}

#[test]
fn a_rule_in_use_cannot_be_dropped_or_moved() {
    let (store, _) = TestStore::holding(&accounts());
    store.import("rules", RULES);
    store
        .try_import("rules", RULES.replace("APP-5,", "APP-6,"), &[])
        .refused("DELETE_USED_RULES.KO");
    store
        .try_import("rules", RULES.replace("5,AppraisalRule", "5,ReuseRule"), &[])
        .refused("STP_IMPORT_RULES.KO");
    store.import("rules", RULES.replace("ACC-25,", "ACC-26,"));
}

#[test]
fn each_rule_is_shown_in_words_with_its_unit() {
    let (store, receipt) = TestStore::holding(&accounts());
    store.import("rules", RULES);
    let source = format!("from “Accounts” {}", receipt.root());
    let shown = store.run(&["show", &store.ids()["Invoice"], "--rules"]);
    shown
        .says("APP-5 “Accounts”: 5 years from 2000-02-29, ends on 2005-02-28")
        .says("then destroy")
        .says(&source);
}

#[test]
fn a_known_rule_must_be_of_its_category_and_a_hold_in_order() {
    let store = TestStore::new();
    store.import("rules", RULES);
    let with = |management: String| Sip::new().unit(Unit::new("U", "A").management(&management));
    let hold = |end| with(rule("HoldRule", "HOLD", "2020-01-02", &leaf("HoldEndDate", end)));
    store.refuses(
        &with(destroyed_after("ACC-0", "2000-01-01")),
        &[],
        "COMPUTE.CONSISTENCY.KO",
        "U",
    );
    store.refuses(&hold("2020-01-01"), &[], "COMPUTE.CONSISTENCY.KO", "U");
    let held = store.accept(&hold("2020-01-02"));
    assert_eq!(
        store.show(held.root())["#management"]["HoldRule"]["Rules"][0]["EndDate"],
        "2020-01-02"
    );
}

#[test]
fn a_unit_exported_alone_takes_its_inherited_rules_along() {
    let (store, _) =
        TestStore::holding(&accounts().management(&rule("AccessRule", "ACC-25", "1990-01-01", "")));
    for (title, rules) in [("Invoice", 1), ("Deed", 2)] {
        let (other, path) = (TestStore::new(), store.scratch());
        store
            .run(&["export", &store.ids()[title], "--as", "sip", "-o", &path])
            .exits(0)
            .says("inherited");
        let management =
            &other.show(other.ingest_path(&path, &[]).accepted().root())["#management"];
        assert_eq!(
            management["AccessRule"],
            json!({"Rules": [{"Rule": "ACC-25", "StartDate": "1990-01-01"}]})
        );
        assert_eq!(management["AppraisalRule"]["FinalAction"], "Destroy");
        assert_eq!(management["AppraisalRule"]["Rules"].as_array().unwrap().len(), rules);
    }
}

#[test]
fn a_holding_tree_passes_no_rule_down() {
    let public = rule("AccessRule", "ACC-0", "2000-01-01", "");
    let tree = Sip::new().contract("IC").unit(Unit::new("T", "Tree").management(&public));
    let (open, strict, flags) = (TestStore::new(), TestStore::strict(), ["--kind", "holding-tree"]);
    strict.ingest(&tree, &flags).accepted();
    assert!(strict.json(&["list", "rules"]).is_empty());

    open.import("rules", RULES);
    let root = open.ingest(&tree, &flags).warned("CHECK_UNIT_SCHEMA.WARNING").root().to_owned();
    let in_header = Sip::new().unit(Unit::new("T", "Other")).management(&public);
    open.ingest(&in_header, &flags).warned("CHECK_UNIT_SCHEMA.WARNING");
    open.accept(&Sip::new().unit(Unit::stored("S", &root).child(Unit::new("N", "File"))));
    assert!(open.search(&["--rule", "ACC-0"]).is_empty());
    assert!(open.search(&["--due-before", "2100-01-01", "--category", "AccessRule"]).is_empty());
    assert_eq!(open.show(&root)["#management"], json!({}));
}

#[test]
fn a_duration_imported_later_does_not_cut_a_hold_short() {
    let details = leaf("HoldEndDate", "2100-01-01") + &leaf("PreventRearrangement", "false");
    let held = Unit::new("U", "A").management(&rule("HoldRule", "HOLD", "2000-01-01", &details));
    let (store, receipt) = TestStore::holding(&Sip::new().unit(held));
    store.import("rules", RULES.replace("Lawsuit,,,", "Lawsuit,,1,Year"));
    store.run(&["show", receipt.root(), "--rules"]).says("ends on 2100-01-01, may be moved");
}

#[test]
fn an_export_never_turns_keep_into_destroy() {
    let doomed = Unit::new("D", "Doomed").management(&destroyed_after("APP-5", "2000-01-01"));
    let shared = doomed.child(Unit::new("B", "Shared")).child(Unit::new("P", "Plain"));
    let kept = Unit::new("K", "Kept").child(Unit::link("L", "B"));
    let (store, _) = TestStore::holding(&Sip::new().unit(shared).unit(kept));
    let top = &store.ids()["Doomed"];
    let guest = Unit::stored("S", top).child(Unit::new("G", "Guest").child(Unit::new("H", "Page")));
    store.accept(&Sip::new().agency("COUNTY").unit(guest));

    let other = TestStore::new();
    let exported = store.export(&[top, "--as", "sip"]);
    other.ingest_path(exported.path.to_str().unwrap(), &[]).accepted();
    for store in [store, other] {
        store.import("rules", RULES);
        let due = ["--due-before", "2100-01-01", "FinalAction:Destroy", "-FinalAction:Keep"];
        assert_eq!(store.titles(&due), ["Doomed", "Plain"]);
    }
}
