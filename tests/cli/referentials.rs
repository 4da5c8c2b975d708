//! Importing, changing and exporting referentials.

use serde_json::json;

use crate::support::*;

const AGENCIES: &str =
    "Identifier,Name,Description\nTOWN,Mairie d'Épinal,\"Hall, annex\"\nCOUNTY,County,\n";

fn names(store: &TestStore) -> Vec<String> {
    texts(&store.json(&["list", "agencies"]), "Name")
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let untidy = "Our agencies;;\r\n\r\nNAME;identifier;Description\r\nMairie d'Épinal;TOWN;Hall, annex\r\n;;\r\nCounty;COUNTY;\r\n";
    let utf16 =
        [0xfeff].into_iter().chain(untidy.replace(';', "\t").encode_utf16().collect::<Vec<_>>());
    let store = TestStore::new();
    store.import("agencies", AGENCIES);
    for bytes in [
        untidy.chars().map(|it| it as u8).collect::<Vec<_>>(),
        utf16.flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{AGENCIES}").into_bytes(),
    ] {
        let result = store.json(&["import", "agencies", &store.file(bytes)]).remove(0);
        assert_eq!(result["differences"], json!([]));
    }
}

#[test]
fn one_bad_line_refuses_the_whole_file_and_is_logged() {
    let store = TestStore::new();
    store.import("agencies", AGENCIES);
    let refusal = store.try_import("agencies", format!("{AGENCIES}NEW,New,\nTOWN,Again,\n"), &[]);
    assert_eq!(refusal.refused("IMPORT_AGENCIES.ID_DUPLICATION.KO")["line"], 5);
    assert_eq!(names(&store), ["County", "Mairie d'Épinal"]);
    store.run(&["log", refusal.operation()]).says("already used in this file");
}

#[test]
fn a_dry_run_tells_the_differences_and_writes_nothing() {
    let store = TestStore::new();
    store.try_import("agencies", AGENCIES, &["--dry-run"]).accepted();
    assert!(!store.root.exists());
    store.import("agencies", AGENCIES);
    let before = store.plain_files();
    let next = "Identifier,Name,Description\nTOWN,Town,\"Hall, annex\"\nPORT,Port,\n";
    let result = store.try_import("agencies", next, &["--dry-run"]).accepted().json;
    assert_eq!([&result["added"], &result["changed"], &result["removed"]], [1, 1, 1]);
    let renamed = json!([{"field": "Name", "before": "Mairie d'Épinal", "after": "Town"}]);
    assert_eq!(result["differences"][0]["fields"], renamed);
    assert_eq!(store.plain_files(), before);
}

#[test]
fn an_agency_with_holdings_or_a_contract_cannot_be_dropped() {
    let (store, _) = TestStore::holding(&Sip::document("Plan", "north"));
    assert!(store.json(&["list", "agencies"])[0]["#declaredBy"].is_string());
    store.import("agencies", AGENCIES);
    assert!(store.json(&["list", "agencies"]).iter().all(|it| it.get("#declaredBy").is_none()));
    store.define("access-contracts", "AC", json!({"OriginatingAgencies": ["COUNTY"]}));
    let refusal = store.try_import("agencies", "Identifier,Name,Description\nPORT,Port,\n", &[]);
    refusal.refused("IMPORT_AGENCIES.DELETION.KO");
    assert_eq!(refusal.codes().len(), 2);
}

#[test]
fn an_entry_keeps_each_version_through_a_rebuild() {
    let store = TestStore::new();
    store.import("ingest-contracts", "\u{feff}{\"Name\": \"Mail\"}");
    let entry = ["ingest-contracts", "IC-000001"];
    let run = |verb, more: &[&str]| store.run(&[&["referential", verb], &entry[..], more].concat());
    run("activate", &[]).exits(0);
    run(
        "edit",
        &["--set", "DataObjectVersion=Thumbnail, TextContent", "--set", "mastermandatory=false"],
    )
    .exits(0);
    run("edit", &["--unset", "Name"]).exits(1).says("Name is missing");
    run("edit", &["--set", "Colour=red"]).exits(1).says("no field “Colour”");
    run("deactivate", &[]).exits(0);
    store.run(&["rebuild"]).exits(0);
    let versions = run("show", &["--history", "--json"]).json();
    assert_eq!(texts(&versions, "Status"), ["INACTIVE", "ACTIVE", "ACTIVE", "INACTIVE"]);
    assert_eq!(versions[3]["#version"], 3);
    assert_eq!(versions[3]["DataObjectVersion"], json!(["Thumbnail", "TextContent"]));
    assert_eq!(versions[3]["MasterMandatory"], false);
    store.assert_sound();
}

#[test]
fn an_export_imports_back_with_no_difference() {
    let store = TestStore::new();
    store.import("agencies", format!("{AGENCIES}CALC,=1+1,\"a\n\"\"b\"\"\"\n"));
    store.import("rules", RULES);
    store.define("access-contracts", "AC", json!({"OriginatingAgencies": ["TOWN"]}));
    store.import("ontology", json!({"Identifier": "Pages", "Type": "LONG", "Origin": "EXTERNAL"}));
    for kind in ["agencies", "rules", "access-contracts", "contexts", "security-profiles"] {
        let exported = store.run(&["referential", "export", kind]).exits(0).stdout;
        assert!(!exported.contains(",=1+1"), "a spreadsheet would run it");
        let result = store.try_import(kind, exported, &["--update"]).accepted();
        assert_eq!(result.json["differences"], json!([]), "{kind}");
    }
}

#[test]
fn a_contract_names_only_what_exists() {
    let store = TestStore::new();
    for (kind, field, value, code) in [
        ("ingest-contracts", "ArchiveProfiles", json!(["P"]), "PROFILE_NOT_FOUND.KO"),
        ("ingest-contracts", "ManagementContractId", json!("M"), "MANAGEMENTCONTRACT_NOT_FOUND.KO"),
        ("ingest-contracts", "EveryFormatType", json!(false), "FORMAT_MUST_NOT_BE_EMPTY.KO"),
        ("access-contracts", "OriginatingAgencies", json!(["A"]), "AGENCY_NOT_FOUND.KO"),
        ("access-contracts", "RootUnits", json!(["U"]), "VALIDATION_ERROR.KO"),
        ("contexts", "SecurityProfile", json!("S"), "SECURITY_PROFILE_NOT_FOUND.KO"),
        ("security-profiles", "Permissions", json!(["units:eat"]), "UNKNOWN_PERMISSION.KO"),
    ] {
        store.try_import(kind, json!([{"Name": "N", field: value}]), &[]).refused(code);
    }
}

#[test]
fn a_tenant_has_its_own_contracts_and_shares_the_contexts() {
    let store = TestStore::new();
    store.define("ingest-contracts", "IC", json!({}));
    store
        .import("contexts", json!({"Name": "Portal", "SecurityProfile": "admin-security-profile"}));
    assert!(store.json(&["list", "ingest-contracts", "--tenant", "1"]).is_empty());
    assert_eq!(
        texts(&store.json(&["list", "contexts", "--tenant", "1"]), "Identifier"),
        ["CT-000001", "CT-000002"]
    );
}

#[test]
fn the_register_counts_by_transfer_and_by_agency() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    store.accept(&Sip::document("Copy", "north"));
    store.accept(&Sip::document("Map", "x").agency("COUNTY"));
    store.ingest(&Sip::new().unit(Unit::new("T", "Tree")), &["--kind", "holding-tree"]).accepted();
    let details = store.json(&["list", "accessions", "--agency", "TOWN"]);
    assert_eq!((details.len(), text(&details[0]["Opi"])), (2, first.operation()));
    let summaries = store.json(&["list", "accessions", "--by-agency"]);
    assert_eq!(texts(&summaries, "OriginatingAgency"), ["COUNTY", "TOWN"]);
    assert_eq!(summaries[1]["ObjectSize"], json!({"ingested": 10, "deleted": 0, "remained": 10}));
}
