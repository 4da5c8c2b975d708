//! The PRONOM registry that `build.rs` tabulated. Nothing is parsed until it is asked for.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::Format;
use super::signature::Signature;

/// The release of the registry, as DROID's signature files number it.
pub const PRONOM_VERSION: &str = "119";

const FORMATS: &str = include_str!(concat!(env!("OUT_DIR"), "/formats.tsv"));
const SIGNATURES: &str = include_str!(concat!(env!("OUT_DIR"), "/signatures.tsv"));

pub fn built_in_formats() -> Vec<Format> {
    FORMATS.lines().map(format_of).collect()
}

pub fn built_in_format(puid: &str) -> Option<Format> {
    static LINES: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        FORMATS.lines().filter_map(|line| Some((line.split_once('\t')?.0, line))).collect()
    });
    LINES.get(puid).copied().map(format_of)
}

fn format_of(line: &str) -> Format {
    let mut fields = line.split('\t');
    let [puid, name, version, mime_types, extensions, outranked] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let list = |field: &str| field.split_terminator('|').map(str::to_owned).collect();
    Format {
        puid: puid.to_owned(),
        name: name.to_owned(),
        version: (!version.is_empty()).then(|| version.to_owned()),
        mime_types: list(mime_types),
        extensions: list(extensions),
        has_priority_over: list(outranked),
    }
}

/// Each with its format's PUID.
pub fn signatures() -> impl Iterator<Item = (&'static str, Signature)> {
    SIGNATURES.lines().filter_map(|line| {
        let (puid, sequences) = line.split_once('\t')?;
        Some((puid, Signature::parse(sequences)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_signature_is_understood() {
        assert_eq!(signatures().count(), SIGNATURES.lines().count());
        assert!(signatures().count() > 2000);
    }

    #[test]
    fn a_format_has_its_description() {
        let pdf = built_in_format("fmt/18").unwrap();
        assert_eq!(pdf.version.as_deref(), Some("1.4"));
        assert_eq!(pdf.mime_types, ["application/pdf"]);
        assert_eq!(pdf.extensions, ["pdf"]);
        assert!(built_in_formats().contains(&pdf));
        assert!(built_in_format("fmt/95").unwrap().has_priority_over.contains(&pdf.puid));
        assert_eq!(built_in_format("fmt/0"), None);
    }
}
