//! Paths, dates, revocation, and the list of trusted certificates.

use rcgen::{BasicConstraints, CertificateParams, CustomExtension, IsCa, KeyUsagePurpose};
use sha2::{Digest, Sha256};

use super::forge::{Cms, DATA, Party, attribute, der, oid};
use super::{DEED, Office};
use crate::support::{text, texts};

const VERDICT: &str = "trust revocation indication subindication";

#[test]
fn a_revoked_authority_undoes_its_signers_unless_a_timestamp_came_first() {
    let office = Office::new();
    let issuer = office.root.authority("Issuer");
    let signer = issuer.signer("Mayor", 2099);
    let with = |by_root: &[&Party], by_issuer: &[&Party]| Cms {
        lists: vec![office.root.revocation_list(by_root), issuer.revocation_list(by_issuer)],
        ..signer.cms(DEED)
    };
    let verdict = |cms: Cms| office.lines(&cms.bytes(), VERDICT).remove(0);
    assert_eq!(verdict(with(&[], &[])), "trusted good TOTAL-PASSED");
    assert_eq!(verdict(with(&[], &[&signer])), "revoked revoked INDETERMINATE REVOKED_NO_POE");
    let revoked = "revoked revoked INDETERMINATE REVOKED_CA_NO_POE";
    assert_eq!(verdict(with(&[&issuer], &[])), revoked);
    let clock = office.root.clock("Clock", 2099);
    assert_eq!(verdict(with(&[&issuer], &[]).stamped(&clock, 2023)), "trusted good TOTAL-PASSED");
    assert_eq!(verdict(with(&[&issuer], &[]).stamped(&clock, 2025)), revoked);

    let forged = Party::root("Issuer").revocation_list(&[&signer]);
    let cms = Cms { lists: vec![office.root.revocation_list(&[]), forged], ..signer.cms(DEED) };
    assert_eq!(verdict(cms), "trusted unknown INDETERMINATE TRY_LATER");
    office
        .run(&with(&[&issuer], &[]).bytes(), &[])
        .exits(0)
        .says("revoked: the certificate “Issuer”");
}

#[test]
fn only_an_authority_with_room_below_it_passes_trust_on() {
    let office = Office::new();
    let trust = |signer: Party| office.lines(&signer.cms(DEED).bytes(), "trust").remove(0);
    let last = Party::new(Some(&office.root), "Last", 2099, |it| {
        it.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    });
    assert_eq!(trust(last.signer("Mayor", 2099)), "trusted");
    assert_eq!(trust(last.authority("Extra").signer("Mayor", 2099)), "untrusted");
    assert_eq!(trust(office.root.signer("Clerk", 2099).signer("Mayor", 2099)), "untrusted");
    assert_eq!(trust(Party::root("Root").signer("Mayor", 2099)), "untrusted");
    let for_ciphers =
        |it: &mut CertificateParams| it.key_usages = vec![KeyUsagePurpose::KeyEncipherment];
    assert_eq!(trust(Party::new(Some(&office.root), "Mayor", 2099, for_ciphers)), "untrusted");
    let mut obscure = CustomExtension::from_oid_content(&[1, 2, 3], vec![5, 0]);
    obscure.set_criticality(true);
    let with_it = |it: &mut CertificateParams| it.custom_extensions = vec![obscure];
    assert_eq!(trust(Party::new(Some(&office.root), "Mayor", 2099, with_it)), "untrusted");
    let token = office.root.signer("Clerk", 2099).token(DEED, 2022).bytes();
    assert_eq!(office.lines(&token, "integrity trust"), ["intact untrusted"]);
}

#[test]
fn an_archive_timestamp_carries_an_expired_one_forward() {
    let office = Office::new();
    let (signer, old) = (office.root.signer("Mayor", 2023), office.root.clock("Old", 2026));
    let mut cms = signer.cms(DEED).stamped(&old, 2022);
    assert_eq!(office.lines(&cms.bytes(), "trust"), ["expired", "expired"]);

    let listed = der(0x30, &[&der(4, &[&Sha256::digest(&cms.unsigned)])]);
    let index = der(0x30, &[&der(0x30, &[]), &der(0x30, &[]), &listed]);
    let covered = [&oid(DATA)[..], &Sha256::digest(DEED), &cms.fields, &index].concat();
    let mut token = office.root.clock("New", 2099).token(&covered, 2025);
    token.unsigned = attribute("0.4.0.1733.2.5", &index);
    cms.unsigned.extend(attribute("0.4.0.1733.2.4", &token.bytes()));
    assert_eq!(
        office.lines(&cms.bytes(), "covers integrity trust validation_time"),
        [
            "intact trusted 2022-01-01T00:00:00Z",
            "signature intact trusted 2025-01-01T00:00:00Z",
            "archive intact trusted 2030-01-01T00:00:00Z",
        ]
    );
}

#[test]
fn a_countersignature_covers_the_value_and_not_the_document() {
    let office = Office::new();
    let (mayor, clerk) = (office.root.signer("Mayor", 2099), office.root.signer("Clerk", 2099));
    let mut cms = mayor.cms(b"another deed");
    cms.unsigned = attribute("1.2.840.113549.1.9.6", &clerk.cms(&cms.value).signer_info());
    let fields = "signer countersignature integrity subindication";
    let broken = "Mayor false broken HASH_FAILURE";
    assert_eq!(
        office.lines(&cms.bytes(), fields),
        [broken, "true unsupported NO_SIGNING_CERTIFICATE_FOUND"]
    );
    cms.certificates.extend(clerk.chain);
    assert_eq!(office.lines(&cms.bytes(), fields), [broken, "Clerk true intact TRY_LATER"]);
}

#[test]
fn each_tenant_has_its_own_logged_list_which_a_rebuild_keeps() {
    let Office { store, root } = Office::new();
    let bundle = store.file([root.pem(), root.signer("Expired", 2021).pem(), root.pem()].concat());
    assert_eq!(store.json(&["trust", "add", &bundle])[0]["added"], 1);
    store.run(&["trust", "add", &store.file("notes")]).exits(1).says("certificate");
    store.run(&["rebuild"]).exits(0);
    let mut names = texts(&store.json(&["trust", "list"]), "SubjectDN");
    names.sort();
    assert_eq!(names, ["CN=Expired", "CN=Root"]);
    assert!(store.json(&["trust", "list", "--tenant", "1"]).is_empty());

    let fingerprint = hex::encode(Sha256::digest(&root.chain[0]));
    let removal = store.json(&["trust", "remove", &fingerprint[..16]]).remove(0);
    store.run(&["log", text(&removal["operation"])]).exits(0).says("Removal of trusted");
    store.run(&["trust", "remove", &fingerprint]).exits(1).says("archive trust list");
    assert_eq!(store.json(&["trust", "remove", &bundle])[0]["removed"], 1);

    let (office, path) = (Office { store, root }, bundle);
    let cms = office.root.signer("Mayor", 2099).cms(DEED).bytes();
    office.run(&cms, &[]).exits(0).says("archive trust add");
    office.run(&cms, &["--trust", &path]).exits(0).says("trusted as of");
}
