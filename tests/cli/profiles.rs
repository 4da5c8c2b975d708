//! Archival profiles, unit profiles and the ontology, as an ingest applies them.

use serde_json::json;

use crate::support::*;

/// Allows any manifest whose titles are all `Budget`.
const BUDGETS: &str = r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="fr:gouv:culture:archivesdefrance:seda:v2.3">
  <start><ref name="any"/></start>
  <define name="any"><choice>
    <element name="Title"><value>Budget</value></element>
    <element><anyName><except><name>Title</name></except></anyName>
      <zeroOrMore><choice><attribute><anyName/></attribute><text/><ref name="any"/></choice></zeroOrMore>
    </element>
  </choice></define></grammar>"#;

fn under_profile(title: &str, profile: &str) -> Sip {
    let named = format!("<ManagementMetadata>{}", leaf("ArchivalProfile", profile));
    Sip::document(title, "a").contract("IC").edit("<ManagementMetadata>", &named)
}

#[test]
fn a_manifest_is_held_to_the_profile_that_it_names() {
    let store = TestStore::strict();
    store.define("profiles", "P", json!({"Format": "RNG"}));
    store.ingest(&under_profile("Budget", "P"), &[]).refused("CHECK_ARCHIVEPROFILE.KO");
    store
        .try_import("profile-file", "<grammar/>", &["--id", "P"])
        .refused("STP_IMPORT_PROFILE_FILE.KO");
    store.try_import("profile-file", BUDGETS, &["--id", "P"]).accepted();
    store.accept(&under_profile("Budget", "P"));
    let other = under_profile("Minutes", "P");
    for flags in [&[][..], &["--dry-run"]] {
        assert_eq!(
            store.ingest(&other, flags).refused("CHECK_ARCHIVEPROFILE.KO")["line"],
            other.line_of("U1")
        );
    }
    assert_eq!(store.run(&["referential", "export", "profile-file", "--id", "P"]).stdout, BUDGETS);
}

#[test]
fn a_contract_that_lists_profiles_demands_one_of_them() {
    let store = TestStore::strict();
    ["P", "Q"]
        .into_iter()
        .for_each(|name| store.define("profiles", name, json!({"Format": "RNG"})));
    store.define("ingest-contracts", "IC", json!({"ArchiveProfiles": ["P"]}));
    store.run(&["referential", "deactivate", "profiles", "P"]).exits(0);
    store
        .ingest(&Sip::document("A", "a").contract("IC"), &[])
        .refused("CHECK_IC_AP_RELATION.DIFF.KO");
    for (profile, code) in [("P", "INACTIVE.KO"), ("Q", "DIFF.KO"), ("R", "UNKNOWN.KO")] {
        store.ingest(&under_profile("A", profile), &[]).refused(code);
    }
}

#[test]
fn a_unit_is_held_to_its_profile_and_to_the_ontology() {
    let store = TestStore::new();
    let schema = json!({"required": ["Pages"], "properties": {"Pages": {"items": {"type": "integer", "maximum": 99}}}});
    let profile = json!({"ControlSchema": schema.to_string()});
    let unknown_field = json!({"Name": "N", "ControlSchema": schema.to_string()});
    store.try_import("unit-profiles", unknown_field, &[]).refused("INVALID_JSON_SCHEMA.KO");
    store
        .import("ontology", json!([{"Identifier": "Pages", "Type": "LONG", "Origin": "EXTERNAL"}]));
    store.define("unit-profiles", "BOOK", profile);
    let book = |pages| {
        let named = format!("{}<Content>", leaf("ArchiveUnitProfile", "BOOK"));
        Sip::new().unit(Unit::new("U", "A").field("Pages", pages)).edit("<Content>", &named)
    };
    store.accept(&book("12"));
    store.refuses(&book("120"), &[], "NOT_AU_JSON_VALID.KO", "U");
    let untyped = Sip::new().unit(Unit::new("U", "A").field("Pages", "many"));
    store.refuses(&untyped, &[], "ONTOLOGY_VALIDATION.KO", "U");
    store
        .run(&["referential", "edit", "unit-profiles", "BOOK", "--set", "ControlSchema={}"])
        .exits(1);
    store.run(&["referential", "deactivate", "unit-profiles", "BOOK"]).exits(0);
    store.refuses(&book("12"), &[], "INACTIVE_STATUS.KO", "U");
}
