//! Turns the PRONOM registry, as the `file_type` crate ships it, into two tables of text that
//! `src/format/built_in.rs` embeds. Text needs no relocation, so it costs nothing until it is read.

use std::collections::HashMap;
use std::path::PathBuf;
use std::{env, fs, io};

use file_type::FileType;
use file_type::format::{ByteSequence, FileFormat, PositionType, RelationshipType};

/// Above any PUID's number in the crate.
const HIGHEST_NUMBER: u32 = 4000;

/// OpenDocument 1.4 is newer than the crate, and is what LibreOffice now saves. Each of its PUIDs
/// is described as the same kind of document is in 1.3.
const OPEN_DOCUMENT_1_4: [(&str, &str); 5] = [
    ("fmt/2044", "fmt/1756"),
    ("fmt/2045", "fmt/1755"),
    ("fmt/2046", "fmt/1754"),
    ("fmt/2047", "fmt/1752"),
    ("fmt/2048", "fmt/1753"),
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let numbered = |prefix| (1..HIGHEST_NUMBER).map(move |number| format!("{prefix}/{number}"));
    let registry: Vec<_> = numbered("fmt").chain(numbered("x-fmt")).filter_map(find).collect();
    let puids: HashMap<_, _> = registry.iter().map(|format| (format.id(), format.puid())).collect();

    let (mut formats, mut signatures) = (String::new(), String::new());
    for format in &registry {
        formats += &format_line(format.puid(), format.version(), format, &puids);
        for signature in format.internal_signatures() {
            let sequences: Vec<_> = signature.byte_sequences().iter().map(sequence).collect();
            signatures += &format!("{}\t{}\n", format.puid(), sequences.join("\t"));
        }
    }
    for (puid, model) in OPEN_DOCUMENT_1_4 {
        let model = find(model).expect("PRONOM has OpenDocument 1.3");
        formats += &format_line(puid, "1.4", model, &puids);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out.join("formats.tsv"), formats)?;
    fs::write(out.join("signatures.tsv"), signatures)
}

fn find(puid: impl AsRef<str>) -> Option<&'static FileFormat> {
    FileType::from_id(puid).map(FileType::file_format)
}

/// PUID, name, version, MIME types, extensions and outranked PUIDs. `|` parts a list.
fn format_line(
    puid: &str,
    version: &str,
    format: &FileFormat,
    puids: &HashMap<usize, &str>,
) -> String {
    let outranked = (format.related_formats().iter())
        .filter(|related| matches!(related.relationship_type(), RelationshipType::HasPriorityOver))
        .filter_map(|related| puids.get(&related.id()).copied());
    let fields = [
        vec![puid],
        vec![format.name()],
        vec![version],
        format.media_types(),
        format.extensions(),
        outranked.collect(),
    ];
    let tidy = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let list = |items: Vec<&str>| items.into_iter().map(tidy).collect::<Vec<_>>().join("|");
    fields.map(list).join("\t") + "\n"
}

/// `^` ties a sequence to the start of the file, and `$` to its end. Offsets become gaps.
fn sequence(sequence: &ByteSequence) -> String {
    // One signature has the bracket in the wrong place.
    let pattern = sequence.regex().to_string().replace("[!]00", "[!00]");
    let least = sequence.offset().unwrap_or(0);
    // PRONOM counts the highest offset from the lowest.
    let most = least + sequence.max_offset().unwrap_or(0);
    match sequence.position_type() {
        PositionType::AbsoluteFromBOF => format!("^{{{least}-{most}}}{pattern}"),
        PositionType::AbsoluteFromEOF => format!("{pattern}{{{least}-{most}}}$"),
        PositionType::Variable => pattern,
    }
}
