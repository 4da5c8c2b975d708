//! File names made from users' text, that any system takes and that lead nowhere else.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::model::Object;

const LONGEST_STEM_BYTES: usize = 180;

/// `Content/<object id>.<extension>`
pub fn entry_name(object: &Object) -> String {
    let names = [object.file_name(), object.xml.text_at(&["Uri"])];
    match names.into_iter().flatten().find_map(|name| split_extension(name).1) {
        Some(extension) => format!("Content/{}.{extension}", object.id),
        None => format!("Content/{}", object.id),
    }
}

fn split_extension(name: &str) -> (&str, Option<&str>) {
    let is_plain = |text: &str| {
        (1..=12).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_alphanumeric())
    };
    match name.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && is_plain(extension) => {
            (stem, Some(extension))
        }
        _ => (name, None),
    }
}

/// The names given out in one folder. Some systems ignore case and the form of accents.
#[derive(Default)]
pub struct FolderNames {
    /// Each with the last number tried beside it.
    taken: HashMap<String, u32>,
}

impl FolderNames {
    pub fn for_file(&mut self, wanted: &str) -> String {
        let (stem, extension) = split_extension(wanted.trim());
        self.claim(stem, &extension.map(|extension| format!(".{extension}")).unwrap_or_default())
    }

    pub fn for_folder(&mut self, wanted: &str) -> String {
        self.claim(wanted, "")
    }

    fn claim(&mut self, stem: &str, suffix: &str) -> String {
        let key = |name: &str| name.nfc().collect::<String>().to_lowercase();
        let stem = harmless(stem);
        let mut name = format!("{stem}{suffix}");
        let first = key(&name);
        let mut number = self.taken.get(&first).copied().unwrap_or(1);
        while self.taken.contains_key(&key(&name)) {
            number += 1;
            name = format!("{stem} ({number}){suffix}");
        }
        self.taken.insert(key(&name), 1);
        self.taken.insert(first, number);
        name
    }
}

fn harmless(text: &str) -> String {
    let replace = |character: char| match character {
        '/' | '\\' | ':' | '*' | '?' | '"' | '<' | '>' | '|' => '_',
        _ if character.is_control() => ' ',
        _ => character,
    };
    let name: String = text.trim().chars().map(replace).collect();
    let name = name[..name.floor_char_boundary(LONGEST_STEM_BYTES)].trim_end_matches(['.', ' ']);
    // Windows keeps these for devices, whatever follows a dot.
    let start = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let is_numbered = |prefix| {
        start
            .strip_prefix(prefix)
            .is_some_and(|rest: &str| rest.len() == 1 && rest.parse::<u8>().is_ok())
    };
    let is_device = matches!(&*start, "CON" | "PRN" | "AUX" | "NUL")
        || is_numbered("COM")
        || is_numbered("LPT");
    if name.is_empty() || is_device { format!("_{name}") } else { name.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_in_its_folder() {
        let file = |wanted| FolderNames::default().for_file(wanted);
        assert_eq!(file("../../etc/passwd"), ".._.._etc_passwd");
        assert_eq!(file(".."), "_");
        assert_eq!(file("C:\\a\nb.txt"), "C__a b.txt");
        assert_eq!(file("nul.txt"), "_nul.txt");
        assert_eq!(file("Délibération n°3.pdf"), "Délibération n°3.pdf");
        assert_eq!(FolderNames::default().for_file(&format!("{}.pdf", "é".repeat(300))).len(), 184);
    }

    #[test]
    fn names_that_a_system_would_confuse_are_numbered() {
        let mut names = FolderNames::default();
        let given = ["été.txt", "ÉTÉ.TXT", "e\u{301}te\u{301}.txt", "été (2).txt"]
            .map(|it| names.for_file(it));
        assert_eq!(
            given,
            ["été.txt", "ÉTÉ (2).TXT", "e\u{301}te\u{301} (3).txt", "été (2) (2).txt"]
        );
    }
}
