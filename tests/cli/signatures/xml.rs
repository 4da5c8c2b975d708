//! XML signatures. The tests write canonical XML, and so hash it as it stands.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use super::forge::Party;
use super::{DEED, Office};

const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";
const VERDICT: &str = "integrity subindication";

pub fn digest_of(bytes: &[u8]) -> String {
    let method =
        r#"<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"></DigestMethod>"#;
    format!("{method}<DigestValue>{}</DigestValue>", STANDARD.encode(Sha256::digest(bytes)))
}

pub fn reference(uri: &str, transform: Option<&str>, bytes: &[u8]) -> String {
    let transform = transform
        .map(|it| format!(r#"<Transforms><Transform Algorithm="{it}"></Transform></Transforms>"#));
    format!(
        r#"<Reference URI="{uri}">{}{}</Reference>"#,
        transform.unwrap_or_default(),
        digest_of(bytes)
    )
}

pub fn signature(signer: &Party, references: &str, object: &str) -> String {
    let info = format!(
        "<SignedInfo xmlns=\"{DSIG}\">\
         <CanonicalizationMethod Algorithm=\"http://www.w3.org/2001/10/xml-exc-c14n#\"></CanonicalizationMethod>\
         <SignatureMethod Algorithm=\"http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256\"></SignatureMethod>\
         {references}</SignedInfo>"
    );
    let numbers = yasna::parse_der(&signer.sign(info.as_bytes()), |it| {
        it.collect_sequence_of(|it| Ok(it.read_bigint_bytes()?.0))
    });
    let padded = |it: Vec<u8>| [&[0; 32][..], &it].concat().split_off(it.len());
    let value = STANDARD.encode(Vec::from_iter(numbers.unwrap().into_iter().flat_map(padded)));
    let certificate = |it| format!("<X509Certificate>{}</X509Certificate>", STANDARD.encode(it));
    let certificates: String = signer.chain.iter().rev().map(certificate).collect();
    format!(
        "<Signature xmlns=\"{DSIG}\">{info}<SignatureValue>{value}</SignatureValue>\
         <KeyInfo><X509Data>{certificates}</X509Data></KeyInfo>{object}</Signature>"
    )
}

/// Envelops a signature in a `<deed>`.
pub fn signed(signer: &Party, deed: &str) -> String {
    let whole = reference("", Some(&format!("{DSIG}enveloped-signature")), deed.as_bytes());
    deed.replace("</deed>", &format!("{}</deed>", signature(signer, &whole, "")))
}

#[test]
fn a_repeated_id_breaks_the_signature_that_names_it() {
    let office = Office::new();
    let sum = r#"<sum Id="s">100</sum>"#;
    let signature =
        signature(&office.root.signer("Mayor", 2099), &reference("#s", None, sum.as_bytes()), "");
    let verdict = |more: &str| {
        office.lines(format!("<deed>{sum}{more}{signature}</deed>").as_bytes(), VERDICT)
    };
    assert_eq!(verdict(r#"<a id="t"/><b id="t"/>"#), ["intact TRY_LATER"]);
    let remarks =
        |more| office.run(format!("<deed>{sum}{more}{signature}</deed>").as_bytes(), &[]).stderr;
    assert_eq!(remarks(" "), "");
    assert!(remarks("<sum>900</sum>").contains("signed only in part"));
    let sip = crate::support::Sip::document("Deed", format!("<deed>{sum}more{signature}</deed>"));
    let receipt = office.store.ingest(&sip, &["--verify-signatures"]).accepted();
    assert!(receipt.json["notices"].to_string().contains("signed only in part"));
    for twin in [r#"<sum Id="s">900</sum>"#, r#"<a><b id="s"/></a>"#, r#"<a ID="s"/>"#] {
        assert_eq!(verdict(twin), ["broken FORMAT_FAILURE"], "{twin}");
    }
}

#[test]
fn another_spelling_of_the_same_xml_is_intact() {
    let office = Office::new();
    let xml =
        signed(&office.root.signer("Mayor", 2099), "<deed a=\"1\" b=\"2\">\n<été></été></deed>");
    let respelt = xml.replace("a=\"1\" b=\"2\">\n<été></été>", "b='2'  a='1'>\r\n<!--x--><été/>");
    let utf_16 = format!("\u{feff}{xml}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>\n{xml}");
    for file in [respelt.into_bytes(), utf_16, latin.chars().map(|it| it as u8).collect()] {
        assert_eq!(office.lines(&file, "signer integrity"), ["Mayor intact"]);
    }
    assert_eq!(
        office.lines(xml.replace("\"2\"", "\"3\"").as_bytes(), VERDICT),
        ["broken HASH_FAILURE"]
    );
    assert_eq!(
        office.lines(xml.replace("URI=\"\"", "Id=\"a\" URI=\"\"").as_bytes(), VERDICT),
        ["broken SIG_CRYPTO_FAILURE"]
    );
}

#[test]
fn what_cannot_be_checked_is_neither_intact_nor_broken() {
    let office = Office::new();
    let signer = office.root.signer("Mayor", 2099);
    let xml = signed(&signer, "<deed></deed>");
    let xslt = reference("", Some("http://www.w3.org/TR/1999/REC-xslt-19991116"), b"");
    let deep =
        xml.replace("<deed>", &format!("<deed>{}{}", "<a>".repeat(9999), "</a>".repeat(9999)));
    for (file, why) in [
        (format!("<!DOCTYPE deed [<!ENTITY a 'b'>]>{xml}"), "DTD"),
        (signature(&signer, &xslt, ""), "REC-xslt"),
        (signature(&signer, &reference("#gone", None, b""), ""), "“#gone”, which was not found"),
        (deep, "too deep"),
    ] {
        office.run(file.as_bytes(), &[]).exits(0).says("NOT CHECKED").says(why);
    }
    office.run(b"<html><p>SignedInfo<br></html>", &[]).exits(0).says("No signature");
}

#[test]
fn a_file_that_a_signature_names_is_never_opened() {
    let office = Office::new();
    let (store, signer) = (&office.store, office.root.signer("Mayor", 2099));
    let named = store.file(DEED);
    for uri in [named.clone(), format!("file://{named}")] {
        let file = store.file(signature(&signer, &reference(&uri, None, DEED), ""));
        let line = store.json(&["signatures", "--file", &file]).remove(0);
        assert_eq!(line["subindication"], "SIGNED_DATA_NOT_FOUND");
        assert_eq!(
            store.json(&["signatures", "--file", &file, "--document", &named])[0]["integrity"],
            "intact"
        );
    }
}

#[test]
fn a_signing_time_counts_only_if_it_is_signed() {
    let office = Office::new();
    let properties = |id: &str, year| {
        format!(
            "<SignedProperties xmlns=\"{DSIG}\" Id=\"{id}\"><SignedSignatureProperties>\
             <SigningTime>{year}-01-01T00:00:00Z</SigningTime></SignedSignatureProperties></SignedProperties>"
        )
    };
    let (added, own) = (properties("added", 2019), properties("own", 2022));
    let object =
        format!("<Object><QualifyingProperties>{added}{own}</QualifyingProperties></Object>");
    let xml = signature(
        &office.root.signer("Mayor", 2099),
        &reference("#own", None, own.as_bytes()),
        &object,
    );
    let xml = format!("<!-- %PDF-1.7 -->{xml}");
    assert_eq!(office.lines(xml.as_bytes(), "integrity time"), ["intact 2022-01-01T00:00:00Z"]);
}

#[test]
fn the_references_of_a_signed_manifest_count() {
    let office = Office::new();
    for (content, verdict) in [(DEED, "intact TRY_LATER"), (b"another", "broken HASH_FAILURE")] {
        let manifest = format!(
            r#"<Manifest xmlns="{DSIG}" Id="m">{}</Manifest>"#,
            reference("deed.txt", None, content)
        );
        let (outer, object) =
            (reference("#m", None, manifest.as_bytes()), format!("<Object>{manifest}</Object>"));
        let xml = signature(&office.root.signer("Mayor", 2099), &outer, &object);
        assert_eq!(office.lines(xml.as_bytes(), VERDICT), [verdict]);
    }
}
