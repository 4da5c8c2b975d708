//! Transfers that build on what is stored.

use serde_json::json;

use crate::support::*;

fn under(stored: Unit) -> Sip {
    Sip::new().unit(stored.child(Unit::new("N", "Annex")))
}

#[test]
fn a_unit_attaches_by_system_id_and_leaves_its_parent_as_it_was() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let mut before = store.show(first.root());
    let second = store.accept(&under(Unit::stored("S", first.root())).agency("COUNTY"));
    let annex = store.show(second.root());
    assert_eq!(second.json["units"], 1);
    assert_eq!(annex["#unitups"], json!([first.root()]));
    assert_eq!(annex["#originating_agencies"].as_array().unwrap().len(), 2);
    before["#nbunits"] = 1.into();
    assert_eq!(store.show(first.root()), before);
}

#[test]
fn a_unit_attaches_by_a_key_that_matches_as_written() {
    let sip = Sip::new().unit(Unit::new("A", "Town roads")).unit(Unit::new("B", "town ROADS"));
    let (store, first) = TestStore::holding(&sip);
    let second = store.accept(&under(Unit::stored_by_key("S", "Title", "Town roads")));
    assert_eq!(store.show(second.root())["#unitups"], json!([first.root()]));
}

#[test]
fn an_object_joins_a_stored_group_as_its_next_version() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let sip = Sip::new().group("G", [Object::file("O", "south")]);
    store.accept(&sip.unit(Unit::stored("S", first.root()).group("G")));
    assert_eq!(store.count(), 1);
    assert_eq!(store.get(first.root()), b"south");
    assert_eq!(store.get(&format!("{}/BinaryMaster_1", first.root())), b"north");

    let before = store.show(first.root());
    store.run(&["rebuild"]).exits(0);
    assert_eq!(store.show(first.root()), before);
}

#[test]
fn a_new_unit_of_any_agency_shares_a_stored_group() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let group = store.show(first.root())["#object"].clone();
    let copy = Unit::new("U", "Copy").stored_group(text(&group));
    let second = store.accept(&Sip::new().agency("COUNTY").unit(copy));
    assert_eq!(store.get(second.root()), b"north");
    assert_eq!(store.show(first.root())["ObjectGroup"]["#unitups"].as_array().unwrap().len(), 2);
}

#[test]
fn a_refused_attachment_names_its_unit_and_changes_nothing() {
    let twins =
        Sip::document("Plan", "north").unit(Unit::new("A", "Twin")).unit(Unit::new("B", "Twin"));
    let (store, first) = TestStore::holding(&twins);
    let (plan, bare, before) = (first.root(), text(&first.json["roots"][1]), store.search(&[]));
    let shown = store.show(plan);
    let group = text(&shown["#object"]);
    let by_key = |field, value| under(Unit::stored_by_key("S", field, value));
    let adding = |to, usage| {
        let sip = Sip::new().group("G", [Object::file("O", "south").usage(usage)]);
        sip.unit(Unit::stored("S", to).group("G"))
    };
    let alone = |unit| Sip::new().unit(unit);
    let cases = [
        (under(Unit::stored("S", "12")), "INVALID_GUID_ATTACHMENT.KO", "S"),
        (under(Unit::stored("S", first.operation())), "NOT_FOUND_ATTACHMENT.KO", "S"),
        (by_key("Title", "Nothing"), "NOT_FOUND_ATTACHMENT.KO", "S"),
        (by_key("Title", "Twin"), "TOO_MANY_FOUND_ATTACHMENT.KO", "S"),
        (by_key("Title", ""), "EMPTY_KEY_ATTACHMENT.KO", "S"),
        (by_key("no such: name", "x"), "ERROR_PARSE_ATTACHMENT.KO", "S"),
        (adding(bare, "Thumbnail"), "UNAUTHORIZED_ATTACHMENT.KO", "S"),
        (adding(plan, "BinaryMaster_1"), "CHECK_MANIFEST.KO", "O"),
        (adding(plan, "Thumbnail").agency("COUNTY"), "ATTACHMENT_BY_BAD_SP.KO", "S"),
        (alone(Unit::stored("S", bare).stored_group(group)), "UNAUTHORIZED_ATTACHMENT.KO", "S"),
        (alone(Unit::new("S", "Copy").stored_group(plan)), "NOT_FOUND_ATTACHMENT.KO", "S"),
        (
            alone(Unit::new("N", "Above").child(Unit::stored("S", plan))),
            "MODIFY_PARENT_EXISTING_UNIT_UNAUTHORIZED.KO",
            "S",
        ),
    ];
    for (sip, code, id) in cases {
        store.refuses(&sip, &[], code, id);
    }
    assert_eq!((store.search(&[]), store.show(plan)), (before, shown));
}

#[test]
fn rules_on_a_stored_unit_are_not_ignored_in_silence() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let rule = "<Management><AccessRule><Rule>ACC-1</Rule></AccessRule><UpdateOperation>";
    let sip = under(Unit::stored("S", first.root())).edit("<Management><UpdateOperation>", rule);
    assert_eq!(store.ingest(&sip, &[]).codes(), ["CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.WARNING"]);
}

#[test]
fn an_ingest_that_only_adds_objects_exports_their_units() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let sip = Sip::new().group("G", [Object::file("O", "south")]);
    let second = store.accept(&sip.unit(Unit::stored("S", first.root()).group("G")));
    assert_eq!(store.export(&["--operation", second.operation()]).files.len(), 2);
}

#[test]
fn the_caller_may_put_a_transfer_under_a_unit_as_far_as_the_contract_allows() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    let sip = Sip::new().contract("IC").unit(Unit::new("A", "Annex").child(Unit::new("B", "Page")));
    let under = ["--under", first.root()];
    store.define("ingest-contracts", "IC", json!({"CheckParentLink": "UNAUTHORIZED"}));
    store.ingest(&sip, &under).refused("UNAUTHORIZED_ATTACHMENT_BY_CONTRACT.KO");

    store.define("ingest-contracts", "IC", json!({"CheckParentLink": "REQUIRED"}));
    let annex = store.ingest(&sip, &under).accepted();
    assert_eq!(store.show(annex.root())["#unitups"], json!([first.root()]));
    assert_eq!(store.show(&store.ids()["Page"])["#unitups"], json!([annex.root()]));

    let path = store.pack(&sip, Container::Zip);
    store.run(&["ingest", &path, "--under", "nothing"]).exits(1).says("no unit or object is named");
}
