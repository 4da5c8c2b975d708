//! What an ingest contract and a strict store demand of a transfer.

use serde_json::{Value, json};

use crate::support::*;

const PNG: &[u8] =
    b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\0\0\0\0\0\0\0\0\0\0\0\0IEND\xaeB`\x82";
const NOISE: &[u8] = b"\0\x01\x02\xfe\0\x03";

fn document(bytes: impl AsRef<[u8]>) -> Sip {
    Sip::document("Plan", bytes).contract("IC")
}

fn declaring(puid: &str, bytes: impl AsRef<[u8]>) -> Sip {
    document(bytes).edit("</MimeType>", &format!("</MimeType>{}", leaf("FormatId", puid)))
}

fn first_object(store: &TestStore, receipt: &Receipt) -> Value {
    store.show(receipt.root())["ObjectGroup"]["#qualifiers"][0]["versions"][0].clone()
}

#[test]
fn a_strict_store_refuses_what_an_open_one_takes() {
    let (strict, open) = (TestStore::strict(), TestStore::new());
    strict.accept(&document("north"));
    let lone = |object| {
        Sip::new().contract("IC").group("G", [object]).unit(Unit::new("U", "A").group("G"))
    };
    for (sip, code) in [
        (document("a").agency("PORT"), "CHECK_AGENT.UNKNOWN.KO"),
        (document("a").contract("OTHER"), "CONTRACT_UNKNOWN.KO"),
        (Sip::document("Plan", "a"), "CONTRACT_NOT_IN_MANIFEST.KO"),
        (lone(Object::file("O", "a").usage("BinaryMaster_2")), "EXPECTED_MANDATORY_VERSION_1.KO"),
        (document(NOISE), "OG_OBJECTS_FORMAT_CHECK.KO"),
        (Sip::document("<b>Plan</b>", "a").contract("IC"), "INVALID_UNIT.KO"),
        (document("a").edit(&leaf("DescriptionLevel", "Item"), ""), "INVALID_UNIT.KO"),
        (
            document("a").management(&destroyed_after("APP-5", "2000-01-01")),
            "UNITS_RULES_COMPUTE.UNKNOWN.KO",
        ),
    ] {
        strict.ingest(&sip, &[]).refused(code);
        open.accept(&sip);
    }
    strict
        .ingest(&Sip::new().contract("IC").unit(Unit::new("U", "A")), &[])
        .warned("OBJECTS_LIST_EMPTY.WARNING");
}

#[test]
fn an_open_store_enforces_the_contracts_that_it_knows() {
    let store = TestStore::new();
    store.define("management-contracts", "MC", json!({}));
    store.define("ingest-contracts", "IC", json!({"ManagementContractId": "MC"}));
    let thumbnail =
        Sip::new().contract("IC").group("G", [Object::file("O", "a").usage("Thumbnail")]);
    let thumbnail = thumbnail.unit(Unit::new("U", "A").group("G"));
    store.refuses(&thumbnail, &[], "MASTER_MANDATORY_REQUIRED.KO", "G");
    for (kind, name, code) in [
        ("management-contracts", "MC", ".MANAGEMENT_CONTRACT_INACTIVE.KO"),
        ("ingest-contracts", "IC", ".CONTRACT_INACTIVE.KO"),
    ] {
        store.run(&["referential", "deactivate", kind, name]).exits(0);
        store.ingest(&document("a"), &[]).refused(code);
    }
    store.define("ingest-contracts", "IC", json!({"MasterMandatory": false}));
    store.accept(&thumbnail);
}

#[test]
fn a_contract_decides_where_transfers_attach() {
    let tree = Sip::new()
        .unit(Unit::new("A", "In").child(Unit::new("B", "Below")))
        .unit(Unit::new("C", "Out"));
    let (store, _) = TestStore::holding(&tree);
    let ids = store.ids();
    let under = |title: &str| {
        Sip::new().contract("IC").unit(Unit::stored("S", &ids[title]).child(Unit::new("N", "New")))
    };

    store.define("ingest-contracts", "IC", json!({"CheckParentLink": "UNAUTHORIZED"}));
    store.refuses(&under("In"), &[], "UNAUTHORIZED_ATTACHMENT_BY_CONTRACT.KO", "S");

    let terms = json!({"CheckParentLink": "REQUIRED", "CheckParentId": [ids["In"]], "LinkParentId": ids["Out"]});
    store.define("ingest-contracts", "IC", terms);
    store.ingest(&document("a"), &[]).refused("ATTACHMENT_REQUIRED.KO");
    store.refuses(&under("Out"), &[], "UNAUTHORIZED_ATTACHMENT.KO", "S");
    let attached = store.accept(&under("Below"));
    assert_eq!(store.show(attached.root())["#unitups"], json!([ids["Below"], ids["Out"]]));
}

#[test]
fn a_contract_lists_the_usages_that_may_join_a_stored_group() {
    let (store, first) = TestStore::holding(&Sip::document("Plan", "north"));
    store.define("ingest-contracts", "IC", json!({"DataObjectVersion": ["Thumbnail"]}));
    let adding = |usage| {
        let sip = Sip::new().contract("IC").group("G", [Object::file("O", "a").usage(usage)]);
        sip.unit(Unit::stored("S", first.root()).group("G"))
    };
    store.refuses(&adding("BinaryMaster"), &[], "ATTACHMENT_OBJECTGROUP.KO", "G");
    store.accept(&adding("Thumbnail"));
}

#[test]
fn the_format_found_corrects_the_declared_one_when_it_is_sure() {
    let store = TestStore::new();
    let corrected =
        store.ingest(&declaring("fmt/18", PNG), &[]).warned("OG_OBJECTS_FORMAT_CHECK.WARNING");
    let format = &first_object(&store, &corrected)["FormatIdentification"];
    assert_eq!([&format["FormatId"], &format["MimeType"]], ["fmt/11", "image/png"]);
    let guessed = store.accept(&declaring("x-fmt/18", "a;b"));
    assert_eq!(first_object(&store, &guessed)["FormatIdentification"]["FormatId"], "x-fmt/18");
    assert_eq!(store.search(&["FormatId:fmt/11"]).len(), 1);
}

#[test]
fn a_contract_limits_formats_by_what_is_found() {
    let store = TestStore::strict();
    store.define(
        "ingest-contracts",
        "IC",
        json!({"EveryFormatType": false, "FormatType": ["x-fmt/111"]}),
    );
    store.accept(&document("north"));
    store.refuses(&declaring("x-fmt/111", PNG), &[], "REJECTED_FORMAT.KO", "O1");
    store.define("ingest-contracts", "IC", json!({"FormatUnidentifiedAuthorized": true}));
    let unknown = store.ingest(&document(NOISE), &[]).warned("OG_OBJECTS_FORMAT_CHECK.WARNING");
    assert_eq!(first_object(&store, &unknown)["FormatIdentification"]["FormatId"], "unknown");
}

#[test]
fn an_imported_list_of_formats_adds_signatures_and_removes_none() {
    let droid = r#"<FFSignatureFile Version="200"><InternalSignatureCollection><InternalSignature ID="1">
        <ByteSequence Reference="BOFoffset"><SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
        <Sequence>000102FE</Sequence></SubSequence></ByteSequence></InternalSignature></InternalSignatureCollection>
        <FileFormatCollection><FileFormat ID="1" PUID="local/1" Name="Ledger">
        <InternalSignatureID>1</InternalSignatureID></FileFormat></FileFormatCollection></FFSignatureFile>"#;
    let store = TestStore::strict();
    store.try_import("formats", droid, &[]).warned("STP_REFERENTIAL_FORMAT_IMPORT.WARNING");
    let ledger = store.accept(&document(NOISE));
    assert_eq!(first_object(&store, &ledger)["FormatIdentification"]["FormatId"], "local/1");
    let unlisted = store.ingest(&document(PNG), &[]).refused("OG_OBJECTS_FORMAT_CHECK.KO");
    assert!(text(&unlisted["message"]).contains("fmt/11"));
    assert_eq!(store.json(&["identify", &store.file(NOISE)])[0]["puid"], "local/1");
}

#[test]
fn the_setting_mints_an_ark_for_each_unit_that_has_none() {
    let store = TestStore::new();
    store.run(&["init"]).exits(0);
    store.run(&["config", "set", "ark-naan", "12a"]).exits(1).says("5 to 9 digits");
    store.run(&["config", "set", "ark-naan", "12345"]).exits(0);
    for version in ["2.0", "2.1", "2.3"] {
        let receipt = store.accept(&Sip::of_version(version));
        let ark = format!("ark:/12345/{}", receipt.root());
        assert_eq!(store.get(&format!("{ark}/BinaryMaster_1")), version.as_bytes());
        let exported = store.scratch();
        store.run(&["export", &ark, "--as", "sip", "-o", &exported]).exits(0).says("SEDA 2.3");
        let again = store.ingest_path(&exported, &[]).accepted();
        assert_eq!(store.show(again.root())["PersistentIdentifier"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_management_contract_mints_arks_for_the_versions_that_it_names() {
    let store = TestStore::new();
    let usages = json!([{"UsageName": "BinaryMaster", "InitialVersion": false, "IntermediaryVersion": "LAST"}]);
    let policy = json!([{
        "PersistentIdentifierPolicyType": "ARK", "PersistentIdentifierUnit": true,
        "PersistentIdentifierAuthority": 54321, "PersistentIdentifierUsages": usages,
    }]);
    store.define("management-contracts", "MC", json!({"PersistentIdentifierPolicy": policy}));
    store.define("ingest-contracts", "IC", json!({"ManagementContractId": "MC"}));
    let objects = ["1", "2", "3"]
        .map(|it| Object::file(&format!("O{it}"), it).usage(&format!("BinaryMaster_{it}")));
    let sip = Sip::new().version("2.1").contract("IC").group("G", objects);
    let receipt = store.accept(&sip.unit(Unit::new("U", "A").group("G")));
    let unit = store.show(&format!("ark:/54321/{}", receipt.root()));
    let versions = unit["ObjectGroup"]["#qualifiers"][0]["versions"].as_array().unwrap();
    let arks: Vec<_> = versions
        .iter()
        .map(|it| it["PersistentIdentifier"][0]["PersistentIdentifierContent"].as_str())
        .collect();
    assert_eq!(arks[..2], [None, None]);
    assert_eq!(store.get(arks[2].unwrap()), b"3");
    for seda in ["2.1", "2.3"] {
        let exported = store.scratch();
        store
            .run(&["export", receipt.root(), "--as", "sip", "--seda", seda, "-o", &exported])
            .exits(0);
        TestStore::new().ingest_path(&exported, &[]).accepted();
    }
}

#[test]
fn only_an_ark_keeps_the_setting_from_minting_one() {
    let store = TestStore::new();
    store.run(&["init"]).exits(0);
    store.run(&["config", "set", "ark-naan", "12345"]).exits(0);
    for (own, count) in
        [("shelfmark:12", 2), ("ARK:/99999/a", 1), ("https://n2t.net/ark:99999/b", 1)]
    {
        let content =
            leaf("PersistentIdentifierType", "local") + &leaf("PersistentIdentifierContent", own);
        let unit = Unit::new("U", "A")
            .content(&format!("<PersistentIdentifier>{content}</PersistentIdentifier>"));
        let shown = store.show(store.accept(&Sip::new().unit(unit)).root());
        assert_eq!(shown["PersistentIdentifier"].as_array().unwrap().len(), count, "{own}");
    }
}
