//! What the name of a file may be, and which `Uri` means which file.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

use super::code_page;
use super::source::Entry;

const CONTENT: &str = "Content";
pub const MANIFEST: &str = "manifest.xml";

/// Whether a path, on some system, leads out of the folder that it starts from.
pub fn escapes(name: &str) -> bool {
    let has_drive =
        matches!(name.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic());
    has_drive || name.starts_with(['/', '\\']) || parts(name).any(|part| part == b"..")
}

fn parts(name: &str) -> impl Iterator<Item = &[u8]> {
    name.as_bytes().split(|byte| matches!(byte, b'/' | b'\\'))
}

/// The path with `/` between its parts, and no part that is empty or `.`.
pub fn tidy(name: &str) -> String {
    if !name.contains('\\') && parts(name).all(|part| !matches!(part, b"" | b".")) {
        return name.to_owned();
    }
    let mut tidied = String::with_capacity(name.len());
    for part in name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
        if !tidied.is_empty() {
            tidied.push('/');
        }
        tidied.push_str(part);
    }
    tidied
}

/// What the macOS Finder adds to an archive.
pub fn is_finder_litter(name: &str) -> bool {
    name.split('/').take(2).any(|part| part == "__MACOSX" && !is_in_content(name))
        || name.rsplit('/').next() == Some(".DS_Store")
}

/// Vitam's rule: words of ASCII letters, digits, `_`, `@` and `-`, between single dots and slashes.
pub fn is_plain(name: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"_@-".contains(&byte);
    name.split(['/', '.']).all(|word| !word.is_empty() && word.bytes().all(is_allowed))
}

/// `manifest.xml`, alone or after a short prefix that ends in `_` or `-`.
pub fn is_manifest(name: &str) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte);
    match name.strip_suffix(MANIFEST).map(str::as_bytes) {
        Some([]) => true,
        Some([prefix @ .., b'_' | b'-']) => prefix.len() <= 56 && prefix.iter().all(is_allowed),
        _ => false,
    }
}

pub fn is_in_content(name: &str) -> bool {
    name.split_once('/').is_some_and(|(top, _)| top.eq_ignore_ascii_case(CONTENT))
}

/// Finds files by `Uri`.
pub struct Index {
    strict: bool,
    by_key: HashMap<Box<str>, usize, RandomState>,
    /// The other readings of the names that are not UTF-8.
    by_alias: HashMap<Box<str>, usize>,
}

impl Index {
    pub fn new(strict: bool, capacity: usize) -> Index {
        let by_key = HashMap::with_capacity_and_hasher(capacity, RandomState::default());
        Index { strict, by_key, by_alias: HashMap::new() }
    }

    /// False if no `Uri` could tell this file from an earlier one. The entry's name has lost its
    /// first `stripped` parts.
    pub fn add(&mut self, file: usize, entry: &Entry, stripped: usize) -> bool {
        for reading in entry.legacy_name.iter().flat_map(|raw| code_page::other_readings(raw)) {
            if let Some(name) = tidy(&reading).splitn(stripped + 1, '/').last() {
                self.by_alias.entry(key(name.to_owned()).into()).or_insert(file);
            }
        }
        let name = entry.name.clone();
        self.by_key.insert(if self.strict { name } else { key(name) }.into(), file).is_none()
    }

    pub fn find(&self, uri: &str) -> Option<usize> {
        let exact = self.by_key.get(uri).copied();
        if self.strict || exact.is_some() {
            return exact;
        }
        let find = |uri: &str| {
            let key = (!escapes(uri)).then(|| key(tidy(uri)))?;
            self.by_key.get(&*key).or_else(|| self.by_alias.get(&*key)).copied()
        };
        find(uri).or_else(|| find(&percent_decode_str(uri).decode_utf8().ok()?))
    }
}

/// One spelling for the tidy names that an open store takes to be the same.
fn key(mut name: String) -> String {
    if is_in_content(&name) {
        name.replace_range(..CONTENT.len(), CONTENT);
    }
    if name.is_ascii() { name } else { name.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_may_have_a_short_prefix() {
        let prefixed = |length| format!("{}_manifest.xml", "a".repeat(length));
        for name in ["manifest.xml", "_manifest.xml", "lot-7-manifest.xml", &prefixed(56)] {
            assert!(is_manifest(name), "{name}");
        }
        for name in
            ["Manifest.xml", "mymanifest.xml", "é_manifest.xml", "a/_manifest.xml", &prefixed(57)]
        {
            assert!(!is_manifest(name), "{name}");
        }
    }

    #[test]
    fn dots_escape_only_as_a_whole_part() {
        for name in ["..", "a/../b", "a\\..", "/a", "\\\\server\\a", "C:\\a", "c:/a"] {
            assert!(escapes(name), "{name}");
        }
        for name in ["a..b", "Content/...", "./a", "Content/C:/a", "a: b"] {
            assert!(!escapes(name), "{name}");
        }
    }

    #[test]
    fn a_plain_name_has_no_empty_word_and_no_other_character() {
        assert!(is_plain("Content/a_b@c-1/d.tar.gz"));
        for name in ["a b", "é", "a+b", "a#", "a\\b", ".a", "a.", "a..b", "a//b", ""] {
            assert!(!is_plain(name), "{name}");
        }
    }
}
