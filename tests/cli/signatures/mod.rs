//! `signatures` and `trust`, on files that the tests sign themselves.

mod bundles;
mod forge;
mod pdf;
mod trust;
mod units;
mod xml;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use forge::Party;
use serde_json::Value;

use crate::support::{Answer, TestStore};

const DEED: &[u8] = b"The council adopts the budget.\n";

/// A store that trusts one root.
struct Office {
    store: TestStore,
    root: Party,
}

impl Office {
    fn new() -> Office {
        let (store, root) = (TestStore::new(), Party::root("Root"));
        store.run(&["trust", "add", &store.file(root.pem())]).exits(0);
        Office { store, root }
    }

    /// Of a file that is not archived, beside [`DEED`].
    fn run(&self, file: &[u8], flags: &[&str]) -> Answer {
        let (file, deed) = (self.store.file(file), self.store.file(DEED));
        self.store.run(&[&["signatures", "--file", &file, "--document", &deed], flags].concat())
    }

    /// Some fields of each line, with spaces between them.
    #[track_caller]
    fn lines(&self, file: &[u8], fields: &str) -> Vec<String> {
        fields_of(&self.run(file, &["--json", "--at", "2030-01-01"]), fields)
    }
}

#[track_caller]
fn fields_of(answer: &Answer, fields: &str) -> Vec<String> {
    let lines = answer.json();
    let is_broken = lines.iter().any(|it| it["integrity"] == "broken");
    assert_eq!(answer.status, Some(is_broken.into()), "{answer:#?}");
    let plain = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    let of = |line: &Value| {
        let given = fields.split(' ').map(|it| &line[it]).filter(|it| !it.is_null());
        Vec::from_iter(given.map(plain)).join(" ")
    };
    lines.iter().map(of).collect()
}

#[test]
fn no_damage_to_a_signed_file_goes_unseen_or_stops_the_check() {
    let signer = Party::root("Root").signer("Mayor", 2099);
    let attached = forge::Cms { content: Some(DEED.to_vec()), ..signer.cms(DEED) }.bytes();
    let xml = xml::signed(&signer, "<deed><sum>100</sum></deed>").into_bytes();
    let pdf = pdf::Pdf::new().signed(&signer, None).bytes;
    let zip = bundles::zip(&[("a", DEED), ("a.p7s", &signer.cms(DEED).bytes())]);
    for (file, signed) in [(attached, DEED), (xml, b">100<"), (pdf, b"Hello"), (zip, DEED)] {
        let is_sound = |bytes: &[u8]| {
            let lines = archive::internals::signature::verify(bytes, b"");
            assert!(lines.iter().all(|(_, reasons)| !reasons.is_empty()));
            lines.iter().any(|(_, reasons)| reasons[0].starts_with("untrusted"))
        };
        assert!(is_sound(&file));
        let start = memchr::memmem::find(&file, signed).unwrap();
        let covered = start..start + signed.len();
        for at in (0..file.len()).step_by(file.len() / 40).chain(covered.clone().step_by(4)) {
            let mut damaged = file.clone();
            damaged[at] ^= 1 << (at % 8);
            assert!(!(is_sound(&damaged) && covered.contains(&at)), "byte {at}");
            assert!(!is_sound(&file[..at]), "cut at {at}");
        }
    }
}

#[test]
fn a_cms_is_read_as_people_save_it() {
    let office = Office::new();
    let text = STANDARD.encode(office.root.signer("Mayor", 2099).cms(DEED).bytes());
    let lines = Vec::from_iter(text.as_bytes().chunks(64).map(|it| str::from_utf8(it).unwrap()));
    let pem = format!("-----BEGIN PKCS7-----\r\n{}\r\n-----END PKCS7-----", lines.join("\r\n"));
    for file in [format!("\u{feff}{pem}"), format!("Ma signature :\n\n{pem}\n"), lines.join("\n")] {
        assert_eq!(office.lines(file.as_bytes(), "signer integrity"), ["Mayor intact"], "{file}");
    }
}

#[test]
fn a_cms_that_holds_another_content_than_its_document_says_so() {
    let office = Office::new();
    let signer = office.root.signer("Mayor", 2099);
    let run = |content: &[u8]| {
        office
            .run(&forge::Cms { content: Some(content.into()), ..signer.cms(content) }.bytes(), &[])
    };
    assert_eq!(run(DEED).exits(0).stderr, "");
    run(b"another").exits(0).says("not the document beside it");
}
