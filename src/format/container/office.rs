//! The built-in rules: office documents, and a few other containers that archives often get.
//!
//! Where two match, such as a template and the document that it also is, PRONOM's priorities decide.

use super::{Kind, Rule};
use crate::format::signature::Signature;

const OPEN_DOCUMENT_VERSIONS: [&str; 5] = ["1.0", "1.1", "1.2", "1.3", "1.4"];
/// The end of each media type, and the number of its PUID in each version.
const OPEN_DOCUMENT: [(&str, [u32; 5]); 5] = [
    ("text", [136, 290, 291, 1756, 2044]),
    ("spreadsheet", [137, 294, 295, 1755, 2045]),
    ("presentation", [138, 292, 293, 1754, 2046]),
    ("base", [140, 444, 424, 1752, 2047]),
    ("graphics", [139, 296, 297, 1753, 2048]),
];

/// The end of the main part's content type.
const OFFICE_OPEN_XML: [(&str, &str); 23] = [
    ("fmt/412", "officedocument.wordprocessingml.document.main+xml"),
    ("fmt/597", "officedocument.wordprocessingml.template.main+xml"),
    ("fmt/523", "ms-word.document.macroEnabled.main+xml"),
    ("fmt/599", "ms-word.template.macroEnabledTemplate.main+xml"),
    ("fmt/214", "officedocument.spreadsheetml.sheet.main+xml"),
    ("fmt/598", "officedocument.spreadsheetml.template.main+xml"),
    ("fmt/445", "ms-excel.sheet.macroEnabled.main+xml"),
    ("fmt/595", "ms-excel.sheet.binary.macroEnabled.main"),
    ("fmt/627", "ms-excel.template.macroEnabled.main+xml"),
    ("fmt/628", "ms-excel.addin.macroEnabled.main+xml"),
    ("fmt/215", "officedocument.presentationml.presentation.main+xml"),
    ("fmt/629", "officedocument.presentationml.slideshow.main+xml"),
    ("fmt/631", "officedocument.presentationml.template.main+xml"),
    ("fmt/487", "ms-powerpoint.presentation.macroEnabled.main+xml"),
    ("fmt/630", "ms-powerpoint.slideshow.macroEnabled.main+xml"),
    ("fmt/632", "ms-powerpoint.template.macroEnabled.main+xml"),
    ("fmt/633", "ms-powerpoint.addin.macroEnabled.main+xml"),
    ("fmt/924", "ms-visio.drawing.main+xml"),
    ("fmt/925", "ms-visio.stencil.main+xml"),
    ("fmt/926", "ms-visio.template.main+xml"),
    ("fmt/927", "ms-visio.drawing.macroEnabled.main+xml"),
    ("fmt/928", "ms-visio.stencil.macroEnabled.main+xml"),
    ("fmt/929", "ms-visio.template.macroEnabled.main+xml"),
];

/// A path, and the signature of its part unless any will do.
type Part<'a> = (&'a str, &'a str);

const ZIP: [(&str, &[Part]); 12] = [
    ("fmt/1827", &[("word/document.xml", "^{0-4096}'purl.oclc.org/ooxml/wordprocessingml/main'")]),
    ("fmt/1828", &[("xl/workbook.xml", "^{0-4096}'purl.oclc.org/ooxml/spreadsheetml/main'")]),
    ("fmt/1829", &[("ppt/presentation.xml", "^{0-4096}'purl.oclc.org/ooxml/presentationml/main'")]),
    ("fmt/483", &[("mimetype", "^{0-16}'application/epub+zip'")]),
    ("fmt/1341", &[("mimetype", "^'application/vnd.etsi.asic-s+zip'")]),
    ("fmt/1564", &[("mimetype", "^'application/vnd.etsi.asic-e+zip'")]),
    ("fmt/724", &[("doc.kml", "")]),
    ("x-fmt/412", &[("META-INF/MANIFEST.MF", "^{0-1024}'Manifest-Version:'")]),
    ("fmt/161", &[("header/metadata.xml", "^{0-1024}'/siard/1.0/metadata.xsd'")]),
    ("fmt/995", &[("header/metadata.xml", "^{0-1024}'/siard/2.0/metadata.xsd'")]),
    ("fmt/1196", &[("header/siardversion/2.1/", "")]),
    ("fmt/1777", &[("header/siardversion/2.2/", "")]),
];

const WORD_97: Part = ("CompObj", "^{28-1024}'Word.Document.8' 00");

const OLE2: [(&str, &[Part]); 21] = [
    ("fmt/609", &[("WordDocument", "")]),
    ("fmt/39", &[("WordDocument", ""), ("CompObj", "^{28-1024}'Word.Document.' ['6':'7'] 00")]),
    ("fmt/40", &[("WordDocument", ""), WORD_97]),
    // The flags of the document's header: a template, then encrypted.
    ("x-fmt/45", &[("WordDocument", "^{10}[&01]"), WORD_97]),
    ("fmt/754", &[("WordDocument", "^{11}[&01]"), WORD_97]),
    ("fmt/755", &[("WordDocument", "^{10}[&01][&01]"), WORD_97]),
    // A workbook's first record gives its version, and a template has record 0x60 right after.
    ("fmt/59", &[("Book", "^0908{2}00050500")]),
    ("fmt/61", &[("Book", "^0908{2}00060500")]),
    ("fmt/61", &[("Workbook", "^0908{2}00060500")]),
    ("x-fmt/17", &[("Workbook", "^0908{2}00060500{12-32}60000000E1000200")]),
    ("fmt/126", &[("PowerPoint Document", "")]),
    (
        "fmt/125",
        &[("PowerPoint Document", ""), ("PersistentStorage Directory", ""), ("Header", "")],
    ),
    ("x-fmt/88", &[("PP40", "")]),
    ("fmt/494", &[("EncryptedPackage", "")]),
    ("x-fmt/430", &[("__properties_version1.0", ""), ("__nameid_version1.0", "")]),
    ("fmt/442", &[("VisioDocument", "^'Visio (TM) Drawing'")]),
    ("x-fmt/258", &[("VisioDocument", "^'Visio (TM) Drawing' 0D0A {6} 06")]),
    ("fmt/443", &[("VisioDocument", "^'Visio (TM) Drawing' 0D0A {6} 0B")]),
    ("x-fmt/247", &[("Props9", "")]),
    ("fmt/440", &[("Props12", "")]),
    ("fmt/725", &[("Props14", "")]),
];

pub fn built_in_rules() -> Vec<Rule> {
    let mut rules = Vec::new();
    rules.extend(ZIP.map(|(puid, parts)| rule(puid, Kind::Zip, parts)));
    rules.extend(OLE2.map(|(puid, parts)| rule(puid, Kind::Ole2, parts)));
    for (puid, content_type) in OFFICE_OPEN_XML {
        // A package's XML may be in UTF-16.
        let wide = content_type.chars().map(|it| format!("'{it}'")).collect::<Vec<_>>().join("00");
        let either = format!("('{content_type}'|{wide})");
        rules.push(rule(puid, Kind::Zip, &[("[Content_Types].xml", &either)]));
    }
    for (kind, numbers) in OPEN_DOCUMENT {
        for (version, number) in OPEN_DOCUMENT_VERSIONS.into_iter().zip(numbers) {
            open_document(&format!("fmt/{number}"), kind, version, &mut rules);
        }
    }
    rules
}

/// Templates have the PUID of their documents.
fn open_document(puid: &str, kind: &str, version: &str, rules: &mut Vec<Rule>) {
    const MANIFEST: &str = "META-INF/manifest.xml";
    let media_type = format!("'application/vnd.oasis.opendocument.{kind}'");
    // The entry `mimetype` is optional. The manifest also has the types of embedded documents.
    let kinds = [
        ("mimetype", format!("^{media_type}")),
        (MANIFEST, format!("^{{0-8192}}'full-path=\"/\"'{{0-56}}{media_type}")),
        (MANIFEST, format!("^{{0-8192}}{media_type}{{0-64}}'full-path=\"/\"'")),
    ];
    // Only the manifest can be read in an encrypted document.
    let versions = [("content.xml", "office"), (MANIFEST, "manifest")].map(|(path, prefix)| {
        (path, format!("^{{0-8192}}'{prefix}:version=' (22|27) '{version}' (22|27)"))
    });
    for (path, signature) in &kinds {
        let kind = (*path, signature.as_str());
        // PRONOM takes a document that gives no version for 1.1, which every other outranks.
        if version == "1.1" {
            rules.push(rule(puid, Kind::Zip, &[kind, ("content.xml", "")]));
            continue;
        }
        for (path, signature) in &versions {
            rules.push(rule(puid, Kind::Zip, &[kind, (path, signature)]));
        }
    }
}

fn rule(puid: &str, kind: Kind, parts: &[Part]) -> Rule {
    let part = |(path, signature): &Part| {
        let parse = || Signature::parse(signature).expect("a built-in rule is well written");
        ((*path).to_owned(), (!signature.is_empty()).then(parse).into_iter().collect())
    };
    Rule { puid: puid.to_owned(), kind, parts: parts.iter().map(part).collect() }
}
