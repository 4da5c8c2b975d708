//! Signatures in the store: annexes, declarations, whole holdings, ingests and proofs.

use std::io::Read;

use serde_json::json;

use super::{DEED, Office, fields_of};
use crate::support::{Object, Sip, Unit, files_under, flip_in, leaf};

const VERDICT: &str = "integrity trust code";

fn declaring(id: &str, role: &str, more: &str) -> Unit {
    let information =
        format!("<SigningInformation>{}{more}</SigningInformation>", leaf("SigningRole", role));
    Unit::new(id, id).content(&information)
}

fn signed_by(name: &str, time: &str) -> String {
    let signer = leaf("FullName", name) + &leaf("SigningTime", time);
    format!("<SignatureDescription><Signer>{signer}</Signer></SignatureDescription>")
}

/// The deed `D`, with the signature `S` below it.
fn transfer(deed: &[u8], cms: &[u8], declared: &str) -> Sip {
    let signature = declaring("S", "Signature", "").group("GS");
    let more = leaf("DetachedSigningRole", "Signature") + declared;
    Sip::new()
        .version("2.3")
        .group("GD", [Object::file("OD", deed)])
        .group("GS", [Object::file("OS", cms)])
        .unit(declaring("D", "SignedDocument", &more).child(signature).group("GD"))
}

impl Office {
    #[track_caller]
    fn of_unit(&self, id: &str, fields: &str) -> Vec<String> {
        fields_of(&self.store.run(&["signatures", id, "--json"]), fields)
    }
}

#[test]
fn what_is_declared_is_set_beside_what_is_found() {
    let office = Office::new();
    let cms = office.root.signer("JEANNE D ARC (SIGN)", 2099).cms(DEED).bytes();
    for (name, time, mismatch) in [
        ("d’Arc, Jéanne", "2021-02-03T05:05:40+01:00", None),
        ("Jeanne", "2021-02-03T04:05:06", None),
        (
            "Jeanne",
            "2021-02-03T04:06:07Z",
            Some(r#"SIGNING_TIME_DIFFERS ["2021-02-03T04:05:06Z"]"#),
        ),
        ("Jean", "2021-02-03T04:05:06Z", Some(r#"SIGNER_DIFFERS ["JEANNE D ARC (SIGN)"]"#)),
    ] {
        let receipt = office.store.accept(&transfer(DEED, &cms, &signed_by(name, time)));
        let expected = Vec::from_iter(mismatch.into_iter().chain(["intact"]));
        assert_eq!(
            office.of_unit(receipt.root(), "integrity code found"),
            expected,
            "{name} {time}"
        );
    }
}

#[test]
fn a_token_in_another_unit_proves_the_time_from_either_end() {
    let office = Office::new();
    let cms = office.root.signer("Mayor", 2023).cms(DEED).bytes();
    let token = office.root.clock("Clock", 2099).token(&cms, 2022).bytes();
    let pointing = declaring("T", "Timestamp", &leaf("SignedDocumentReferenceId", "D")).group("GT");
    office
        .store
        .accept(&transfer(DEED, &cms, "").group("GT", [Object::file("OT", token)]).unit(pointing));
    let ids = office.store.ids();
    assert_eq!(office.of_unit(&ids["S"], VERDICT), ["intact trusted"]);
    assert_eq!(office.of_unit(&ids["T"], VERDICT), ["intact trusted"]);
    let all = ["DETACHED_ROLE_NOT_DECLARED", "intact trusted", "intact trusted"];
    assert_eq!(office.of_unit(&ids["D"], VERDICT), all);
}

#[test]
fn an_ingest_reports_what_is_broken_and_a_holding_is_summed_up() {
    let office = Office::new();
    let (store, cms) = (&office.store, office.root.signer("Mayor", 2099).cms(DEED).bytes());
    let sound = store.accept(&transfer(DEED, &cms, ""));
    assert!(sound.json["signatures"].is_null());
    store.accept(&Sip::document("Unsigned", "notes"));
    let receipt =
        store.ingest(&transfer(b"another", &cms, ""), &["--verify-signatures"]).accepted();
    assert_eq!(receipt.json["signatures"][0]["subindication"], "HASH_FAILURE");
    assert_eq!(receipt.json["signature_summary"]["broken"], 1);

    let fields = "kind units signed_units intact broken";
    let summed =
        |args: &[&str]| fields_of(&store.run(&[&["signatures", "--json"], args].concat()), fields);
    assert_eq!(summed(&["--query", ""]), ["signature", "signature", "summary 5 2 1 1"]);
    assert_eq!(summed(&["--operation", sound.operation()]), ["signature", "summary 2 1 1 0"]);
    assert_eq!(summed(&["--query", "Title:S"]), ["signature", "signature", "summary 2 2 1 1"]);
    store.run(&["signatures", "--query", "", "--lang", "fr"]).exits(1).says("rompus : 1");
}

#[test]
fn a_proof_tells_of_signatures_whose_names_stay_text() {
    let office = Office::new();
    let (store, cms) = (&office.store, office.root.signer("A\u{1b}[2J\nB", 2099).cms(DEED).bytes());
    let (receipt, path) = (store.accept(&transfer(DEED, &cms, "")), store.scratch());
    assert!(!store.run(&["signatures", receipt.root()]).exits(0).stdout.contains('\u{1b}'));
    store.run(&["proof", receipt.root(), "-o", &path]).exits(0);
    let (mut zip, mut report) =
        (zip::ZipArchive::new(std::fs::File::open(&path).unwrap()).unwrap(), String::new());
    zip.by_name("report.txt").unwrap().read_to_string(&mut report).unwrap();
    assert!(report.contains("INTACT  CAdES signature by “A [2J B”"), "{report}");
    store.run(&["verify", &path]).exits(0);
}

#[test]
fn a_contract_that_withholds_originals_withholds_their_signatures() {
    let office = Office::new();
    let (store, cms) = (&office.store, office.root.signer("Mayor", 2099).cms(DEED).bytes());
    let receipt = store.accept(&transfer(DEED, &cms, ""));
    store.define(
        "access-contracts",
        "AC",
        json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Thumbnail"]}),
    );
    let answer = store
        .run(&["signatures", receipt.root(), "--contract", "AC"])
        .exits(1)
        .says("BinaryMaster");
    assert_eq!(answer.stdout, "");
}

#[test]
fn damage_to_the_store_is_not_blamed_on_the_signer() {
    let office = Office::new();
    let (store, cms) = (&office.store, office.root.signer("Mayor", 2099).cms(DEED).bytes());
    let receipt = store.accept(&transfer(DEED, &cms, ""));
    assert!(files_under(&store.root).keys().any(|it| flip_in(&store.root.join(it), DEED)));
    assert_eq!(store.run(&["signatures", receipt.root()]).exits(3).says("damaged").stdout, "");
}
