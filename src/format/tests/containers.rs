use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

type Parts<'a> = [(&'a str, &'a [u8])];

const COMP_OBJ: (&str, &[u8]) = (
    "\u{1}CompObj",
    b"\x01\0\xfe\xff........................................\x10\0\0\0Word.Document.8\0",
);
const WORKBOOK: &[u8] = b"\x09\x08\x10\0\0\x06\x05\0";
const DOCX: (&str, &[u8]) = (
    "[Content_Types].xml",
    br#"<Override ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/>"#,
);

/// Parts whose names end in `.bin` are stored, and the others deflated.
pub fn zip(parts: &Parts) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in parts {
        let is_stored = path.ends_with(".bin");
        let method =
            if is_stored { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        let options = SimpleFileOptions::default().compression_method(method);
        writer.start_file(*path, options.large_file(bytes.len() % 2 == 0)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn ole(version: cfb::Version, parts: &Parts) -> Vec<u8> {
    let mut file =
        cfb::CompoundFile::create_with_version(version, Cursor::new(Vec::new())).unwrap();
    for (path, bytes) in parts {
        if let Some((folder, _)) = path.rsplit_once('/') {
            file.create_storage_all(folder).unwrap();
        }
        file.create_stream(path).unwrap().write_all(bytes).unwrap();
    }
    file.into_inner().into_inner()
}

fn word(flags: [u8; 2]) -> Vec<u8> {
    [&b"\xec\xa5\xc1\0\0\0\0\0\0\0"[..], &flags, &[0; 5000]].concat()
}

#[test]
fn an_open_document_is_told_with_its_version() {
    let sheet = ("mimetype", &b"application/vnd.oasis.opendocument.spreadsheet-template"[..]);
    let cases = [("1.0", "fmt/137"), ("", "fmt/294"), ("1.2", "fmt/295"), ("1.4", "fmt/2045")];
    for (version, expected) in cases {
        let content = format!("<office:document-content office:version='{version}'>");
        assert_eq!(puid(&zip(&[sheet, ("content.xml", content.as_bytes())])), expected);
    }
    let manifest = br#"<m manifest:version="1.3">
        <e manifest:full-path="/" manifest:media-type="application/vnd.oasis.opendocument.text"/>
        <e manifest:full-path="O/" manifest:media-type="application/vnd.oasis.opendocument.graphics"/>"#;
    let encrypted = zip(&[("content.xml", &filler(900)), ("META-INF/manifest.xml", manifest)]);
    assert_eq!(puid(&encrypted), "fmt/1756");
}

#[test]
fn a_part_is_found_in_the_middle_of_a_large_zip() {
    let (before, after) = (filler(700_000), filler(5 << 20));
    assert_eq!(puid(&zip(&[("a.bin", &before), DOCX, ("b.bin", &after)])), "fmt/412");
}

#[test]
fn a_zip_is_not_the_document_that_it_holds() {
    let holder = zip(&[("a.bin", &zip(&[DOCX])), ("b.bin", &filler(300_000))]);
    assert_eq!(puid(&holder), "x-fmt/263");
}

#[test]
fn a_compound_file_is_told_by_its_own_streams() {
    let (plain, template, locked) = (word([0, 0]), word([1, 0]), word([0, 1]));
    let cases: [(&Parts, &str); 7] = [
        (&[("WordDocument", &plain), COMP_OBJ, ("ObjectPool/_1/Workbook", WORKBOOK)], "fmt/40"),
        (&[("WordDocument", &template), COMP_OBJ], "x-fmt/45"),
        (&[("WordDocument", &locked), COMP_OBJ], "fmt/754"),
        (&[("WordDocument", &plain)], "fmt/609"),
        (&[("Workbook", WORKBOOK), ("MBD1/WordDocument", &plain)], "fmt/61"),
        (&[("PowerPoint Document", b"slides")], "fmt/126"),
        (&[("Other", b"stream")], "fmt/111"),
    ];
    for (parts, expected) in cases {
        for version in [cfb::Version::V3, cfb::Version::V4] {
            assert_eq!(puid(&ole(version, parts)), expected);
        }
    }
}

#[test]
fn streams_are_found_in_the_middle_of_a_large_compound_file() {
    let (before, template, after) = (filler(8 << 20), word([1, 0]), filler(5 << 20));
    let mut parts = vec![("A", &b""[..]), ("B", b""), ("Data", &before)];
    parts.extend([("WordDocument", &template[..]), COMP_OBJ, ("Table", &after)]);
    assert_eq!(puid(&ole(cfb::Version::V3, &parts)), "x-fmt/45");
}

#[test]
fn a_damaged_container_is_never_taken_for_another_document() {
    let matcher = Matcher::new(Vec::new());
    let doc = ole(cfb::Version::V3, &[("Workbook", WORKBOOK)]);
    for (sound, expected) in [(zip(&[DOCX]), "fmt/412"), (doc, "fmt/61")] {
        assert_eq!(puid(&sound), expected);
        for (at, byte) in (0..sound.len()).flat_map(|at| [(at, 0), (at, 0xff)]) {
            let mut damaged = sound.clone();
            damaged[at] = byte;
            damaged.truncate(if at % 7 == 0 && byte == 0 { at } else { sound.len() });
            let found = matcher.conclude(&matcher.examine(&damaged), "file");
            assert!(found.basis != Basis::Container || found.puid.as_deref() == Some(expected));
        }
    }
}
