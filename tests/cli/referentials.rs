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

#[test]
fn an_update_removes_nothing() {
    let store = TestStore::new();
    store.import("agencies", AGENCIES);
    let two = "Identifier,Name,Description\nTOWN,Town,\nPORT,Port,\n";
    store.try_import("agencies", two, &["--update"]).accepted();
    assert_eq!(names(&store), ["County", "Port", "Town"]);

    let field = |name| json!({"Identifier": name, "Type": "LONG", "Origin": "EXTERNAL"});
    store.import("ontology", field("Pages"));
    store.try_import("ontology", field("Boxes"), &["--update"]).accepted();
    store.try_import("ontology", field("pages"), &["--update"]).refused("ALREADY_IN_ONTOLOGY.KO");
    store.run(&["referential", "show", "ontology", "Pages"]).exits(0);
}

#[test]
fn no_option_and_no_edit_is_passed_over() {
    let store = TestStore::new();
    store.define("access-contracts", "AC", json!({}));
    let edit = |more: &[&str]| {
        store.run(&[&["referential", "edit", "access-contracts", "AC"], more].concat())
    };
    edit(&["--set", "ExcludeRootUnits=x"]).exits(1).says("no field “ExcludeRootUnits”");
    edit(&["--set", "RootUnits=a", "--set", "rootunits=b"]).exits(2).says("named twice");
    edit(&["--set", "Description=a", "--unset", "Description"]).exits(2);
    store.run(&["import", "formats", "a.xml", "--update"]).exits(2);
    store.run(&["import", "rules", "a.csv", "--force"]).exits(2);
}

#[test]
fn a_supplied_identifier_is_neither_replaced_nor_generated() {
    let store = TestStore::new();
    let numbered = json!({"Identifier": 12, "Name": "N"});
    store.try_import("ingest-contracts", numbered, &[]).refused("BAD_REQUEST.KO");
    store.import(
        "ingest-contracts",
        json!([{"Name": "A"}, {"Identifier": "IC-000001", "Name": "B"}]),
    );
    store.import("ingest-contracts", json!([{"Name": "C"}, {"Name": "D"}]));
    assert_eq!(texts(&store.json(&["list", "ingest-contracts"]), "Name"), ["B", "A", "C", "D"]);
}

#[test]
fn an_entry_can_be_deactivated_when_what_it_names_has_gone() {
    let store = TestStore::new();
    let field = |name| json!({"Identifier": name, "Type": "TEXT", "Origin": "EXTERNAL"});
    store.import("ontology", field("Pages"));
    let schema = json!({"properties": {"Pages": {}}}).to_string();
    store.define("unit-profiles", "BOOK", json!({"ControlSchema": schema}));
    store.try_import("ontology", field("Boxes"), &["--force"]).accepted();
    store.run(&["referential", "deactivate", "unit-profiles", "BOOK"]).exits(0).says("INACTIVE");
    store.run(&["referential", "activate", "unit-profiles", "BOOK"]).exits(1).says("Pages");
}

#[test]
fn a_change_at_the_end_of_a_long_value_is_shown() {
    let store = TestStore::new();
    let (start, formats) =
        ("word ".repeat(50), Vec::from_iter((3..40).map(|it| format!("fmt/{it}"))));
    let contract = json!({"Description": format!("{start}old"), "EveryFormatType": false, "FormatType": formats});
    store.define("ingest-contracts", "IC", contract);
    let description = format!("Description={start}new");
    let formats = format!("FormatType={},fmt/40", formats[1..].join(","));
    store
        .run(&[
            "referential",
            "edit",
            "ingest-contracts",
            "IC",
            "--set",
            &description,
            "--set",
            &formats,
        ])
        .says("word old → …")
        .says("FormatType: - fmt/3, + fmt/40");
}

#[test]
fn a_container_file_counts_as_an_addition_up_to_the_limit_of_its_reader() {
    let store = TestStore::new();
    let file = r#"<ContainerSignatureMapping signatureVersion="40"><ContainerSignatures>
        <ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>a</Path></File></Files></ContainerSignature>
        </ContainerSignatures><FileFormatMappings><FileFormatMapping signatureId="1" Puid="local/1"/>
        </FileFormatMappings></ContainerSignatureMapping>"#;
    assert_eq!(store.import("formats", file).json["added"], 1);
    assert_eq!(store.import("formats", file).json["added"], 0);
    let huge = store.file(file);
    std::fs::File::options().write(true).open(&huge).unwrap().set_len(65 << 20).unwrap();
    store.run(&["import", "formats", &huge]).exits(1).says("far larger");
}

#[test]
fn an_import_names_what_it_leaves_inactive() {
    let store = TestStore::new();
    let import = |entries: serde_json::Value| {
        store.run(&["import", "access-contracts", &store.file(entries.to_string())]).exits(0)
    };
    let active = json!({"Name": "A", "Status": "ACTIVE"});
    import(json!([active, {"Name": "B"}])).says("no Status of ACTIVE: AC-000002;");
    assert_eq!(import(active).stderr, "");
    store.run(&["referential", "activate", "agencies", "TOWN"]).exits(2).says("have a status");
}

#[test]
fn a_change_of_status_is_dated_however_it_comes() {
    let store = TestStore::strict();
    let stopped = json!({"Identifier": "IC", "Name": "IC", "Status": "INACTIVE"});
    store.try_import("ingest-contracts", stopped, &["--update"]).accepted();
    let contract = store.json(&["list", "ingest-contracts"]).remove(0);
    assert_eq!(contract["DeactivationDate"], contract["LastUpdate"]);
}

#[test]
fn an_import_says_what_it_removes_and_how_to_keep_it() {
    let store = TestStore::new();
    store.import("agencies", AGENCIES);
    let partial = "Identifier,Name,Description\nPORT,Port,\n";
    let kept = store.try_import("agencies", partial, &["--update", "--dry-run"]).accepted().json;
    assert_eq!((&kept["notices"], &kept["operation"]), (&json!([]), &json!(null)));
    let told = ["leaves out: COUNTY, TOWN;", "with --update, an import keeps the other entries"];
    let rehearsed = store.try_import("agencies", partial, &["--dry-run"]);
    assert_has(text(&rehearsed.json["notices"][0]), &told);
    assert_has(&store.run(&["import", "agencies", &store.file(partial)]).exits(0).stderr, &told);
}

#[test]
fn a_duration_may_be_in_french() {
    let store = TestStore::new();
    let mut table = RULES.lines().next().unwrap().to_owned();
    let words = ["an", "Ans", "ANNÉE", "anne\u{301}es", "mois", "jour", "jour(s)"];
    for (number, word) in words.iter().enumerate() {
        table += &format!("\nR{number},AccessRule,Rule,,5,{word}");
    }
    store.import("rules", &table);
    let measures = texts(&store.json(&["list", "rules"]), "RuleMeasurement");
    assert_eq!(measures, ["Year", "Year", "Year", "Year", "Month", "Day", "Day"]);
    store
        .try_import("rules", table.replace("mois", "semaines"), &[])
        .refused("WRONG_RULEMEASUREMENT.KO");
    let written = store.json(&["referential", "export", "rules", "-o", &store.scratch()]);
    assert_eq!(written[0]["outcome"], "OK");
}
