//! Graphs of units, filing plans and holding trees, and the rules that flow down them.

use serde_json::json;

use crate::support::*;

#[test]
fn a_unit_may_have_several_parents() {
    let sip = Sip::new()
        .unit(Unit::new("A", "Roads").child(Unit::link("L", "C")))
        .unit(Unit::new("B", "Schools").child(Unit::new("C", "Map").child(Unit::new("D", "Key"))));
    let (store, receipt) = TestStore::holding(&sip);
    let ids = store.ids();
    assert_eq!(receipt.json["units"], 4);
    assert_eq!(receipt.json["roots"], json!([ids["Roads"], ids["Schools"]]));
    assert_eq!(store.show(&ids["Map"])["#unitups"], receipt.json["roots"]);
    assert_eq!(store.show(&ids["Key"])["#allunitups"].as_array().unwrap().len(), 3);
    assert_eq!(store.titles(&["--under", &ids["Roads"]]), ["Key", "Map"]);
}

#[test]
fn two_units_may_share_a_group() {
    let sip = Sip::document("Plan", "north").unit(Unit::new("U2", "Copy").group("G1"));
    let (store, receipt) = TestStore::holding(&sip);
    assert_eq!(store.show(receipt.root())["ObjectGroup"]["#unitups"], receipt.json["roots"]);
    assert_eq!(store.get(&store.ids()["Copy"]), b"north");
}

#[test]
fn archives_go_under_a_plan_and_a_plan_under_a_tree() {
    let store = TestStore::new();
    let under =
        |parent, title| Sip::new().unit(Unit::stored("S", parent).child(Unit::new("U", title)));
    let tree = Sip::new().unit(Unit::new("U", "Tree"));
    let tree = store.ingest(&tree, &["--kind", "holding-tree"]).accepted();
    let plan = store.ingest(&under(tree.root(), "Plan"), &["--kind", "filing-plan"]).accepted();
    let file = store.accept(&under(plan.root(), "File"));

    let units = [&tree, &plan, &file].map(|receipt| store.show(receipt.root()));
    assert_eq!(texts(&units, "#unitType"), ["HOLDING_UNIT", "FILING_UNIT", "INGEST"]);
    assert!(units[0]["#originating_agency"].is_null());
    assert_eq!(store.titles(&["--under", tree.root()]), ["File", "Plan"]);

    let code = "UNAUTHORIZED_ATTACHMENT.KO";
    store.refuses(&under(file.root(), "Plan"), &["--kind", "filing-plan"], code, "S");
    store.refuses(&under(plan.root(), "Tree"), &["--kind", "holding-tree"], code, "S");
}

#[test]
fn plans_and_trees_hold_no_object() {
    let store = TestStore::new();
    for kind in ["filing-plan", "holding-tree"] {
        store.refuses(&Sip::document("Plan", "x"), &["--kind", kind], "CHECK_NO_OBJECT.KO", "G1");
    }
}

fn access_rules(store: &TestStore, id: &str) -> Vec<String> {
    let unit = store.json(&["show", id, "--rules"]).remove(0);
    let mut rules =
        texts(unit["InheritedRules"]["AccessRule"]["Rules"].as_array().unwrap(), "Rule");
    rules.sort();
    rules
}

#[test]
fn rules_are_inherited_unless_a_unit_blocks_them() {
    let ruled = |id, xml| Unit::new(id, id).management(&format!("<AccessRule>{xml}</AccessRule>"));
    let top = ruled("Top", "<Rule>A</Rule><StartDate>2001-02-03</StartDate><Rule>B</Rule>")
        .child(Unit::new("Heir", "Heir"))
        .child(ruled("Picky", "<RefNonRuleId>A</RefNonRuleId>"))
        .child(ruled("Apart", "<Rule>C</Rule><PreventInheritance>true</PreventInheritance>"));
    let (store, _) = TestStore::holding(&Sip::new().unit(top));
    let ids = store.ids();
    assert_eq!(access_rules(&store, &ids["Heir"]), ["A", "B"]);
    assert_eq!(access_rules(&store, &ids["Picky"]), ["B"]);
    assert_eq!(access_rules(&store, &ids["Apart"]), ["C"]);
    assert_eq!(store.show(&ids["Heir"])["#management"], json!({}));
    store
        .run(&["show", &ids["Heir"], "--rules"])
        .says("A: from 2001-02-03, no end until the rule is imported")
        .says("from “Top”");
}

#[test]
fn the_rules_of_the_whole_transfer_go_to_its_top_units() {
    let sip = Sip::new()
        .unit(Unit::new("U1", "Top").child(Unit::new("U2", "Heir")))
        .management("<AccessRule><Rule>A</Rule><StartDate>2001-02-03</StartDate></AccessRule>");
    let (store, receipt) = TestStore::holding(&sip);
    let declared = &store.show(receipt.root())["#management"]["AccessRule"]["Rules"];
    assert_eq!(*declared, json!([{"Rule": "A", "StartDate": "2001-02-03"}]));
    assert_eq!(access_rules(&store, &store.ids()["Heir"]), ["A"]);
}
