//! A seal's ZIP, laid out as Vitam's securing file.

use std::io::{Cursor, Read, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::tree::{Tree, sha512};
use crate::model::Sha512;
use crate::model::seal::Seal;

const CITED: [&str; 3] = [
    "previousTimestampToken",
    "previousTimestampTokenMinusOneMonth",
    "previousTimestampTokenMinusOneYear",
];

/// The tokens of earlier seals that a seal covers.
pub type Cited = [Option<Vec<u8>>; 3];

/// The bytes whose SHA-512 is timestamped.
pub fn stamped_bytes(root: Sha512, cited: &Cited) -> Vec<u8> {
    root.0.iter().chain(cited.iter().flatten().flatten()).copied().collect()
}

pub fn imprint(root: Sha512, cited: &Cited) -> Sha512 {
    sha512(&[&stamped_bytes(root, cited)])
}

pub fn write(seal: &Seal, lines: &[String], tree: &Tree, cited: &Cited) -> Vec<u8> {
    let mut computing = format!("currentHash={}\n", STANDARD.encode(seal.root.0));
    for (name, token) in CITED.iter().zip(cited) {
        computing +=
            &format!("{name}={}\n", token.as_ref().map_or("null".into(), |it| STANDARD.encode(it)));
    }
    let (count, [from, to]) =
        (lines.len(), [&seal.from, &seal.to].map(|it| it.trim_end_matches('Z')));
    let more = format!(
        "numberOfElements={count}\nstartDate={from}\nendDate={to}\nsecurisationVersion=V1\n"
    );
    let members = [
        ("data.txt", (lines.join("\n") + "\n").into_bytes()),
        ("merkleTree.json", tree.json()),
        ("computing_information.txt", computing.into()),
        ("token.tsp", seal.token.clone().into()),
        ("additional_information.txt", more.into()),
    ];
    let pack = || -> zip::result::ZipResult<_> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &members {
            zip.start_file(*name, SimpleFileOptions::default())?;
            zip.write_all(bytes)?;
        }
        zip.finish()
    };
    pack().expect("a Vec takes any bytes").into_inner()
}

/// What the file says, unchecked.
pub struct SealFile {
    pub lines: Vec<String>,
    /// That of `merkleTree.json`.
    pub saved_root: Vec<u8>,
    pub current_hash: Vec<u8>,
    pub token: Vec<u8>,
    pub cited: Cited,
}

impl SealFile {
    pub fn read(bytes: &[u8]) -> Option<SealFile> {
        const MOST_BYTES: u64 = 64 << 20;
        #[derive(Deserialize)]
        struct Top {
            #[serde(rename = "Root")]
            root: String,
        }
        let mut zip = ZipArchive::new(Cursor::new(bytes)).ok()?;
        let mut text = |name| {
            let mut text = String::new();
            zip.by_name(name).ok()?.take(MOST_BYTES).read_to_string(&mut text).ok().map(|_| text)
        };
        let computing = text("computing_information.txt")?;
        let field = |name: &str| {
            let value =
                computing.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='))?;
            Some(value).filter(|it| *it != "null").and_then(|it| STANDARD.decode(it).ok())
        };
        let top: Top = serde_json::from_str(&text("merkleTree.json")?).ok()?;
        Some(SealFile {
            lines: Some(text("data.txt")?)
                .filter(|it| !it.is_empty())?
                .lines()
                .map(String::from)
                .collect(),
            saved_root: STANDARD.decode(top.root).ok()?,
            current_hash: field("currentHash")?,
            token: STANDARD.decode(text("token.tsp")?).ok()?,
            cited: CITED.map(field),
        })
    }
}
