//! What an access contract lets a reader see and take.

use serde_json::{Value, json};

use crate::support::*;

/// `Fonds` (TOWN) holds `Open` and `Closed`, and `Annex` (COUNTY) lies under `Open`. `Apart` (PORT)
/// stands alone.
fn store() -> TestStore {
    let access = |id, start| rule("AccessRule", id, start, "");
    let objects = [Object::file("O1", "master"), Object::file("O2", "copy").usage("Dissemination")];
    let open = Unit::new("B", "Open").management(&access("ACC-0", "2000-01-01")).group("G");
    let closed = Unit::new("C", "Closed").management(&access("ACC-25", "2900-01-01"));
    let fonds =
        Sip::new().group("G", objects).unit(Unit::new("A", "Fonds").child(open).child(closed));
    let (store, _) = TestStore::holding(&fonds);
    let annex = Unit::stored("S", &store.ids()["Open"]).child(Unit::new("N", "Annex"));
    store.accept(&Sip::new().agency("COUNTY").unit(annex));
    store.accept(&Sip::new().agency("PORT").unit(Unit::new("P", "Apart")));
    store.import("rules", RULES);
    store
}

/// Also holds `show` to the same answer as `search`, for every unit.
#[track_caller]
fn visible(store: &TestStore, contract: Value) -> Vec<String> {
    store.define("access-contracts", "AC", contract);
    let titles = store.titles(&["--contract", "AC"]);
    for (title, id) in store.ids() {
        let shown = store.run(&["show", &id, "--rules", "--contract", "AC"]);
        let shown = shown.exits(if titles.contains(&title) { 0 } else { 1 });
        assert!(titles.contains(&"Fonds".to_owned()) || !shown.stdout.contains("Fonds"));
    }
    titles
}

#[test]
fn each_filter_hides_its_units_everywhere() {
    let store = store();
    let ids = store.ids();
    let everyone =
        |field: &str, value| visible(&store, json!({"EveryOriginatingAgency": true, field: value}));
    assert!(visible(&store, json!({})).is_empty());
    assert_eq!(visible(&store, json!({"OriginatingAgencies": ["COUNTY"]})), ["Annex"]);
    assert_eq!(
        texts(&store.json(&["list", "accessions", "--contract", "AC"]), "OriginatingAgency"),
        ["COUNTY"]
    );
    assert_eq!(
        visible(&store, json!({"OriginatingAgencies": ["TOWN"]})),
        ["Annex", "Closed", "Fonds", "Open"]
    );
    assert_eq!(everyone("RootUnits", json!([ids["Open"]])), ["Annex", "Open"]);
    assert_eq!(everyone("ExcludedRootUnits", json!([ids["Open"]])), ["Apart", "Closed", "Fonds"]);
    assert_eq!(everyone("RuleCategoryToFilter", json!(["AccessRule"])), ["Annex", "Open"]);
}

#[test]
fn a_contract_must_exist_and_be_active() {
    let store = store();
    store.run(&["search", "--contract", "AC"]).exits(1).says("no access contract “AC”");
    store.import("access-contracts", json!({"Identifier": "AC", "Name": "N"}));
    store.run(&["search", "--contract", "AC"]).exits(1).says("is inactive");
}

#[test]
fn only_allowed_usages_go_out_and_each_is_logged() {
    let store = store();
    let ids = store.ids();
    let contract = json!({
        "EveryOriginatingAgency": true, "ExcludedRootUnits": [ids["Closed"]],
        "DataObjectVersion": ["Dissemination"], "AccessLog": "ACTIVE",
    });
    store.define("access-contracts", "AC", contract);
    let get =
        |usage| store.run(&["get", &ids["Open"], "--usage", usage, "-o", "-", "--contract", "AC"]);
    get("BinaryMaster").exits(1).says("does not give the usage BinaryMaster");
    assert_eq!(get("Dissemination").exits(0).stdout, "copy");

    let (path, other) = (store.scratch(), TestStore::new());
    store
        .run(&["export", &ids["Fonds"], "--as", "sip", "-o", &path, "--contract", "AC"])
        .exits(0)
        .says("usage BinaryMaster, whose objects are left out");
    assert_eq!(other.ingest_path(&path, &[]).accepted().json["bytes"], 4);
    assert_eq!(other.titles(&[]), ["Annex", "Fonds", "Open"]);

    store.get(&ids["Open"]);
    store.run(&["rebuild"]).exits(0);
    let log = store.json(&["list", "access-log"]);
    assert_eq!(texts(&log, "archivesId"), [&*ids["Open"]; 2]);
    assert_eq!(
        [&log[1]["contractId"], &log[1]["qualifier"], &log[1]["size"]],
        ["AC", "Dissemination", "4"]
    );
}

#[test]
fn an_export_does_not_point_to_an_object_that_it_withholds() {
    let copy = Object::file("O2", "copy").xml(r#"<Relationship target="O1" type="copy"/>"#);
    let master = format!(
        "<DataObjectReference>{}</DataObjectReference>",
        leaf("DataObjectReferenceId", "O1")
    );
    let related = format!(
        "<RelatedObjectReference><References>{master}</References></RelatedObjectReference>"
    );
    let sip = Sip::new().group("G", [Object::file("O1", "master"), copy.usage("Dissemination")]);
    let (store, receipt) =
        TestStore::holding(&sip.unit(Unit::new("U", "A").content(&related).group("G")));
    let contract = json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Dissemination"]});
    store.define("access-contracts", "AC", contract);
    let exported = store.export(&[receipt.root(), "--as", "sip", "--contract", "AC"]);
    assert!(exported.manifest.contains("<RepositoryObjectPID>"));
    TestStore::new().ingest_path(exported.path.to_str().unwrap(), &[]).accepted();
}
