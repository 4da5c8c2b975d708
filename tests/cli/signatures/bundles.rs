//! ASiC containers and plain ZIPs.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{DEED, Office, xml};

const VERDICT: &str = "path integrity";

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(*name, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn an_asic_signature_covers_each_member_of_its_manifest() {
    let office = Office::new();
    let manifest = format!(
        r#"<ASiCManifest><SigReference URI="META-INF/signature1.p7s"/><DataObjectReference URI="a%20b+c">{}</DataObjectReference></ASiCManifest>"#,
        xml::digest_of(DEED)
    );
    let cms = office.root.signer("Mayor", 2099).cms(manifest.as_bytes()).bytes();
    let with = |member| {
        zip(&[
            ("META-INF/ASiCManifest1.xml", manifest.as_bytes()),
            ("META-INF/signature1.p7s", &cms),
            member,
            ("added", b""),
        ])
    };
    let verdict = |member| office.lines(&with(member), "integrity subindication");
    assert_eq!(verdict(("a b+c", DEED)), ["intact TRY_LATER"]);
    assert_eq!(verdict(("a b+c", b"another")), ["broken HASH_FAILURE"]);
    assert_eq!(verdict(("renamed", DEED)), ["unsupported SIGNED_DATA_NOT_FOUND"]);
    office.run(&with(("a b+c", DEED)), &[]).exits(0).says("no signature covers added\n");
}

#[test]
fn a_plain_bundle_pairs_by_name_then_by_digest() {
    let office = Office::new();
    let cms = office.root.signer("Mayor", 2099).cms(DEED).bytes();
    let verdict = |member| office.lines(&zip(&[member, ("d/a.p7s", &cms)]), VERDICT);
    assert_eq!(verdict(("other", DEED)), ["d/a.p7s intact"]);
    assert_eq!(verdict(("other", b"another")), ["d/a.p7s unsupported"]);
    assert_eq!(verdict(("d/a", b"another")), ["d/a.p7s broken"]);
}

#[test]
fn two_members_of_one_name_break_the_signature() {
    let office = Office::new();
    let cms = office.root.signer("Mayor", 2099).cms(DEED).bytes();
    let mut twins = zip(&[("deed-1", b"another"), ("deed-2", DEED), ("deed-2.p7s", &cms)]);
    while let Some(at) = memchr::memmem::find(&twins, b"deed-1") {
        twins[at + 5] = b'2';
    }
    assert_eq!(office.lines(&twins, "integrity subindication"), ["broken FORMAT_FAILURE"]);
}

#[test]
fn zips_are_opened_to_three_levels_and_a_fourth_is_named() {
    let office = Office::new();
    let cms = office.root.signer("Mayor", 2099).cms(DEED).bytes();
    let nested =
        |levels| (1..levels).fold(zip(&[("a", DEED), ("a.p7s", &cms)]), |it, _| zip(&[("z", &it)]));
    assert_eq!(office.lines(&nested(3), VERDICT), ["z/z/a.p7s intact"]);
    office.run(&nested(4), &[]).exits(0).says("/z/z/z was not searched");
}
