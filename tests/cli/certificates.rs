//! Issuing, registering and revoking certificates, and deleting what they are bound to.

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rcgen::DnType;
use rcgen::RevocationReason::{KeyCompromise, RemoveFromCrl};
use serde_json::{Value, json};

use crate::support::{Authority, Issued, Receipt, TestStore, text, texts};

const ADMIN: &str = "CT-000001";

fn new_store() -> TestStore {
    let store = TestStore::new();
    store.run(&["init"]).exits(0);
    store
}

#[track_caller]
fn change(store: &TestStore, args: &[&str]) -> Receipt {
    Receipt::of(&store.run(&[args, &["--json"]].concat()))
}

#[track_caller]
fn add(store: &TestStore, file: &str) -> Receipt {
    change(store, &["certificate", "add", file, "--context", ADMIN])
}

/// Null if it is not registered.
fn entry(store: &TestStore, holder: &Issued) -> Value {
    let all = store.json(&["certificate", "list"]);
    all.into_iter().find(|it| it["Identifier"] == holder.fingerprint).unwrap_or_default()
}

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap()
}

fn der(pem: &str) -> Vec<u8> {
    STANDARD.decode(pem.lines().filter(|it| !it.starts_with('-')).collect::<String>()).unwrap()
}

#[test]
fn issue_registers_a_certificate_and_prints_the_line_that_uses_it() {
    let store = TestStore::new();
    let folder = store.scratch() + " l'été; $HOME";
    let issue = ["certificate", "issue", "--context", ADMIN, "-o", &folder];
    let answer = store.run(&[&issue[..], &["--host", "archive.example"]].concat()).exits(0);
    let line = answer.stdout.lines().find(|line| line.contains("curl")).unwrap();
    let words = shell_words::split(line).unwrap();
    assert!(read(&words[2]).contains("BEGIN CERTIFICATE"));
    assert!(read(&words[6]).contains("BEGIN PRIVATE KEY"));
    assert_eq!(words.last().unwrap(), "https://archive.example:8443/admin-external/v1/tenants");
    answer.says("--listen 0.0.0.0:8443");

    store.run(&issue).exits(1);
    store.run(&["certificate", "issue", "--context", "CT-9"]).exits(1).says("CT-9");
    let listed = store.json(&["list", "certificates"]);
    assert_eq!(texts(&listed, "Certificate"), [STANDARD.encode(der(&read(&words[4])))]);
    assert_eq!([&listed[0]["ContextId"], &listed[0]["Status"]], [ADMIN, "VALID"]);
    store.assert_sound();
}

#[cfg(unix)]
#[test]
fn only_their_owner_can_read_the_keys() {
    use std::os::unix::fs::PermissionsExt;
    let store = TestStore::new();
    let client = store.issue(ADMIN).key.into();
    let [authority, server] = ["authority.key", "server.key"].map(|it| format!("secrets/{it}"));
    for key in [client, store.root.join(authority), store.root.join(server)] {
        assert_eq!(fs::metadata(&key).unwrap().permissions().mode() & 0o077, 0, "{key:?}");
    }
}

#[test]
fn a_persons_certificate_has_a_hash_and_no_context() {
    let store = TestStore::new();
    let person = store.issue_personal("Zoé Lefèvre");
    let entry = entry(&store, &person);
    assert_eq!([&entry["Hash"], &entry["SubjectDN"]], [&person.fingerprint, "CN=Zoé Lefèvre"]);
    assert_eq!((entry.get("ContextId"), text(&entry["Certificate"])), (None, &*person.header()));
    store.run(&["certificate", "list"]).exits(0).says("(personal)");
}

#[test]
fn a_certificate_is_read_however_it_was_saved_and_its_key_is_never_kept() {
    let store = new_store();
    let site = Authority::new(&store, "Town");
    type Form<'a> = &'a dyn Fn(&str, &str) -> Vec<u8>;
    let forms: [Form; 8] = [
        &|pem, _| der(pem),
        &|pem, _| STANDARD.encode(der(pem)).into(),
        &|pem, _| format!("\u{feff}{}", pem.replace('\n', "\r\n")).into(),
        &|pem, _| format!("\u{feff}{pem}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|pem, _| format!("Voilà :\n> {}", pem.replace('\n', "\n> ")).into(),
        &|pem, _| pem.replace('\n', " ").into(),
        &|pem, _| json!(pem).to_string().into(),
        &|pem, key| [key, &read(&site.path), pem].concat().into(),
    ];
    let mut key = String::new();
    for (serial, form) in (1..).zip(forms) {
        let holder = site.client(serial);
        key = read(&holder.key);
        add(&store, &store.file(form(&read(&holder.certificate), &key))).accepted();
        let entry = entry(&store, &holder);
        assert_eq!([&entry["SerialNumber"], &entry["IssuerDN"]], [&serial.to_string(), "CN=Town"]);
    }
    let secret = key.lines().nth(2).unwrap();
    assert!(store.plain_files().values().all(|it| !String::from_utf8_lossy(it).contains(secret)));
}

#[test]
fn a_file_that_gives_no_usable_certificate_is_refused_with_its_cause() {
    let store = new_store();
    let site = Authority::new(&store, "Town");
    let (good, [list, _]) = (site.client(1), site.revocation_list(&[]));
    let pem = read(&good.certificate);
    let cases = [
        (store.file(""), "is empty"),
        (store.file("hello"), "something unknown"),
        (store.file(format!("\n\n{}", &pem[..200])), "line 3 is cut short"),
        (store.file(&der(&pem)[..200]), "cut short"),
        (store.file(pem.clone() + &read(&site.client(2).certificate)), "2 certificates"),
        (good.key, "holds a private key"),
        (list, "holds a revocation list"),
        (site.path.clone(), "an authority's"),
        (site.server().certificate, "lacks clientAuth"),
        (site.expired().certificate, "expired on 2020-02-29"),
    ];
    for (file, cause) in cases {
        let problem = add(&store, &file).refused(".KO");
        assert!(text(&problem["message"]).contains(cause), "{cause}: {problem}");
    }
    let elsewhere = ["certificate", "add", &good.certificate, "--context", "CT-9"];
    change(&store, &elsewhere).refused("UNKNOWN_VALUE.KO");
    store.run(&[&elsewhere[..], &["--lang", "fr"]].concat()).says("pas de contexte « CT-9 »");
    assert!(store.json(&["certificate", "list"]).is_empty());
}

#[test]
fn a_name_cannot_write_to_the_terminal() {
    let store = new_store();
    let site = Authority::new(&store, "Town");
    let holder = site.sign(|it| it.distinguished_name.push(DnType::CommonName, "a\x1b[2J\nforged"));
    let added = store.run(&["certificate", "add", &holder.certificate, "--personal"]).exits(0);
    let listed = store.run(&["certificate", "list"]).exits(0);
    let printed = added.stdout + &listed.stdout;
    assert!(!printed.contains('\x1b') && !printed.contains("\nforged"), "{printed}");
}

#[test]
fn a_revoked_certificate_stays_so_until_it_is_deleted() {
    let store = TestStore::new();
    let [old, new] = [(); 2].map(|()| store.issue(ADMIN));
    add(&store, &old.certificate).refused("IDENTIFIER_DUPLICATION.KO");
    change(&store, &["certificate", "revoke", &old.certificate]).accepted();
    add(&store, &old.certificate).refused("IDENTIFIER_DUPLICATION.KO");
    store.run(&["rebuild"]).exits(0);
    assert_eq!([&old, &new].map(|it| entry(&store, it)["Status"].clone()), ["REVOKED", "VALID"]);

    change(&store, &["certificate", "remove", &old.fingerprint[..8].to_uppercase()]).accepted();
    assert_eq!(entry(&store, &old), Value::Null);
    store.run(&["certificate", "revoke", &old.certificate]).exits(1).says(&old.fingerprint);
    add(&store, &old.certificate).accepted();
    assert_eq!(entry(&store, &old)["Status"], "VALID");
    store.assert_sound();
}

#[test]
fn a_revocation_list_revokes_only_what_its_own_authority_signed() {
    let store = new_store();
    let [town, county] = ["Town", "County"].map(|name| Authority::new(&store, name));
    let holders = [town.client(200), town.client(2), town.client(3), county.client(200)];
    for holder in &holders {
        add(&store, &holder.certificate).accepted();
    }
    let import = |file: &str| change(&store, &["certificate", "import-crl", file]);
    let [pem, der] = town.revocation_list(&[(200, KeyCompromise), (3, RemoveFromCrl)]);
    assert_eq!([der, pem].map(|file| import(&file).accepted().json["changed"].clone()), [1, 0]);

    let [foreign, _] = Authority::new(&store, "State").revocation_list(&[(2, KeyCompromise)]);
    import(&foreign).warned("STP_IMPORT_CRL.WARNING");
    import(&town.path).refused(".KO");
    let statuses = holders.map(|it| entry(&store, &it)["Status"].clone());
    assert_eq!(statuses, ["REVOKED", "VALID", "VALID", "VALID"]);
}

#[test]
fn a_context_or_a_profile_is_deleted_only_once_nothing_names_it() {
    let store = new_store();
    let profile = |id| json!([{"Identifier": id, "Name": "all", "FullAccess": true}]);
    store.import("security-profiles", profile("SP"));
    store.define("contexts", "CT", json!({"SecurityProfile": "SP", "Permissions": []}));
    let holder = store.issue("CT");
    let delete = |kind, id| change(&store, &["referential", "remove", kind, id]);
    delete("security-profiles", "SP").refused("IN_USE.KO");
    delete("contexts", "CT").refused("IN_USE.KO");

    change(&store, &["certificate", "remove", &holder.certificate]).accepted();
    change(&store, &["referential", "remove", "contexts", "CT", "--dry-run"]).accepted();
    let deletion = delete("contexts", "CT").accepted();
    store
        .run(&["--tenant", "1", "log", deletion.operation()])
        .exits(0)
        .says("Deletion of a context");
    delete("security-profiles", "SP").accepted();
    store.run(&["rebuild"]).exits(0);
    assert_eq!(texts(&store.json(&["list", "contexts"]), "Identifier"), [ADMIN]);
    store.run(&["referential", "remove", "contexts", "CT"]).exits(1);
    store.run(&["referential", "remove", "agencies", "TOWN"]).exits(2);
    store.import("security-profiles", profile("SP-2"));
}

#[test]
fn an_issued_certificate_tells_its_end_in_utc() {
    let store = TestStore::new();
    let issued = store.json(&["certificate", "issue", "--context", "CT-000001"]).remove(0);
    let listed = store.json(&["certificate", "list"]).remove(0);
    assert_eq!(issued["expires"], format!("{}Z", listed["ExpirationDate"].as_str().unwrap()));
}
