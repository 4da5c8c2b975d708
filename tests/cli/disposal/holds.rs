//! What a hold keeps from an elimination.

use super::*;

#[test]
fn nothing_below_a_hold_can_shake_it_off() {
    let (store, id) = branch();
    let [top, mid, plain, blocked, other] = ["Top", "Mid", "Plain", "Blocked", "Other"].map(id);
    let hides = json!({"EveryOriginatingAgency": true, "WritingPermission": true, "ExcludedRootUnits": [blocked]});
    store.define("access-contracts", "C", hides);
    let hold = |unit: &str, more: &[&str]| {
        store.run(&[&["hold", unit, "--rule", "HOLD"], more].concat()).exits(0);
    };
    let due_below_top = || plan(&store, &top)["destroy"].clone();

    hold(&top, &["--no-move", "--contract", "C"]);
    assert_eq!(due_below_top(), 0, "hidden by the contract");
    hold(&mid, &["--no-move"]);
    let notice = format!("still under the hold “HOLD” of {top}");
    store.run(&["release", &mid, "--rule", "HOLD"]).exits(0).says(&notice);
    assert_eq!(due_below_top(), 0, "the same hold was lifted in between");
    hold(&plain, &["--start-date", "2020-01-01", "--end-date", "2021-01-01"]);
    assert_eq!(due_below_top(), 0, "its own hold has ended");
    hold(&plain, &[]);
    store.run(&["move", &plain, "--under", &other]).exits(1).says("forbids moving");
    store.run(&["release", &plain, "--rule", "HOLD"]).exits(0);
    let block = "Management.HoldRule.Inheritance.PreventRulesId=HOLD";
    store.run(&["update", &other, "--set", block]).exits(0);
    store.run(&["move", &other, "--under", &mid]).exits(0);
    store.run(&["rebuild"]).exits(0);
    assert_eq!(due_below_top(), 0, "it came later");

    hold(&blocked, &["--no-move"]);
    store.run(&["release", &top, "--rule", "HOLD"]).exits(0);
    assert_eq!(store.titles(&["--rule", "HOLD"]), ["Blocked"]);
    assert_eq!(due_below_top(), 2);
}

#[test]
fn a_hold_that_has_ended_does_not_hide_one_that_came_in_a_transfer() {
    let rules =
        destroyed_after("APP-5", "2001-01-01") + &rule("HoldRule", "HOLD", "2001-01-01", "");
    let top = Unit::new("T", "Top").management(&rules).child(Unit::new("P", "Plain"));
    let (store, id) = holding_under_rules(&Sip::new().unit(top));
    let past = ["--rule", "HOLD", "--start-date", "2020-01-01", "--end-date", "2021-01-01"];
    store.run(&[&["hold", &id("Plain")][..], &past].concat()).exits(0);
    assert_eq!(plan(&store, &id("Top"))["conflict"], 2);
}
