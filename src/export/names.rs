//! File names made from users' text, that any system takes and that lead nowhere else.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::model::Object;

const LONGEST_NAME_BYTES: usize = 255;

/// `Content/<object id>.<extension>`
pub fn entry_name(object: &Object) -> String {
    let names = [object.file_name(), object.xml.text_at(&["Uri"])];
    let mut suffixes = names.into_iter().flatten().map(|name| split_suffix(name).1);
    format!("Content/{}{}", object.id, suffixes.find(|it| !it.is_empty()).unwrap_or_default())
}

/// The names to try, in order, for one file in a folder that may hold others.
pub fn for_a_file(name: &str) -> impl Iterator<Item = String> {
    let wanted = Wanted { name: name.to_owned(), is_file: true };
    let name = harmless(wanted.last_part(), Spelling::Plain);
    // In a home folder, a producer's `.profile` would be run.
    let name = if name.starts_with('.') { format!("_{name}") } else { name };
    (1..).map(move |number| with_number(&name, true, number))
}

/// The suffix has its dot, or is empty.
pub fn split_suffix(name: &str) -> (&str, &str) {
    let is_plain = |text: &str| {
        (1..=12).contains(&text.len()) && text.bytes().all(|it| it.is_ascii_alphanumeric())
    };
    match name.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && is_plain(extension) => {
            name.split_at(stem.len())
        }
        _ => (name, ""),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    /// RFC 8493 wants `%` escaped in a manifest, and the usual validator does not unescape it.
    Bag,
}

pub struct Wanted {
    pub name: String,
    pub is_file: bool,
}

impl Wanted {
    /// Some producers give a file's whole path as its name. `2019\2020.txt` is only a name.
    fn last_part(&self) -> &str {
        let is_a_path = matches!(
            self.name.as_bytes(),
            [b'/', ..]
                | [b'\\', b'\\', ..]
                | [b'.', b'/' | b'\\', ..]
                | [b'.', b'.', b'/' | b'\\', ..]
                | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..]
        );
        let last = self.name.rsplit(['/', '\\']).next().filter(|_| self.is_file && is_a_path);
        last.unwrap_or(&self.name)
    }
}

/// The names given out in one folder.
pub struct FolderNames {
    spelling: Spelling,
    /// Folded, each with the last number tried beside it.
    taken: HashMap<String, u32>,
}

impl FolderNames {
    pub fn new(spelling: Spelling) -> FolderNames {
        FolderNames { spelling, taken: HashMap::new() }
    }

    /// A name that can stay as it is comes before one that had to change into it.
    pub fn claim_all(&mut self, wanted: &[Wanted]) -> Vec<String> {
        let long_names = wanted.iter().map(Wanted::last_part).filter(|it| !is_like_an_alias(it));
        let aliased: HashSet<_> = long_names.map(alias_start).collect();
        let fit = |wanted: &Wanted| {
            let mut name = harmless(wanted.last_part(), self.spelling);
            if is_like_an_alias(&name) && aliased.contains(&alias_start(&name)) {
                name = name.replace('~', "_");
            }
            with_number(&name, wanted.is_file, 1)
        };
        let mut names: Vec<String> = wanted.iter().map(fit).collect();
        let mut later = Vec::new();
        for (index, name) in names.iter().enumerate() {
            if *name != wanted[index].name || self.taken.insert(folded(name), 1).is_some() {
                later.push(index);
            }
        }
        for index in later {
            names[index] = self.first_free(&names[index], wanted[index].is_file);
        }
        names
    }

    fn first_free(&mut self, wanted: &str, is_file: bool) -> String {
        let (first, mut name) = (folded(wanted), wanted.to_owned());
        let mut number = self.taken.get(&first).copied().unwrap_or(1);
        while self.taken.contains_key(&folded(&name)) {
            number += 1;
            name = with_number(wanted, is_file, number);
        }
        self.taken.insert(folded(&name), 1);
        self.taken.insert(first, number);
        name
    }
}

/// The same for any two names that NTFS, APFS, HFS+ or a case-folding ext4 takes for one.
fn folded(name: &str) -> String {
    let is_ignored = |it: &char| {
        matches!(it, '\u{200C}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
            || matches!(it, '\u{206A}'..='\u{206F}' | '\u{FEFF}')
    };
    let shown = name.nfd().filter(|it| !is_ignored(it));
    shown.flat_map(char::to_lowercase).flat_map(char::to_uppercase).nfd().collect()
}

/// Windows gives each long name a second one, such as `DELIBE~1.DOC`.
fn is_like_an_alias(name: &str) -> bool {
    let (stem, suffix) = split_suffix(name);
    let is_numbered = stem.rsplit_once('~').is_some_and(|(_, it)| it.parse::<u32>().is_ok());
    is_numbered && stem.chars().count() <= 8 && suffix.len() <= 4
}

/// What an alias always keeps of its long name.
fn alias_start(name: &str) -> Option<char> {
    name.nfd().find(char::is_ascii_alphanumeric).map(|it| it.to_ascii_uppercase())
}

/// Cut to fit. The first of a name has no number.
fn with_number(name: &str, is_file: bool, number: u32) -> String {
    let (stem, suffix) = if is_file { split_suffix(name) } else { (name, "") };
    let end = if number == 1 { suffix.to_owned() } else { format!(" ({number}){suffix}") };
    let name = stem[..stem.floor_char_boundary(LONGEST_NAME_BYTES - end.len())].to_owned() + &end;
    // Windows drops dots and spaces from the end of a name.
    match name.trim_end_matches(|it: char| it == '.' || it.is_whitespace()) {
        "" => "_".to_owned(),
        name if is_device(name) => with_number(&format!("_{name}"), is_file, 1),
        name => name.to_owned(),
    }
}

fn harmless(text: &str, spelling: Spelling) -> String {
    let replace = |character: char| match character {
        '/' | '\\' | ':' | '*' | '?' | '"' | '<' | '>' | '|' => '_',
        '%' if spelling == Spelling::Bag => '_',
        _ if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') => ' ',
        _ => character,
    };
    text.chars().map(replace).collect::<String>().trim_start_matches(' ').to_owned()
}

/// Windows keeps these names, whatever follows a dot.
fn is_device(name: &str) -> bool {
    let start = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = start.strip_prefix("COM").or(start.strip_prefix("LPT")).unwrap_or_default();
    matches!(&*start, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || matches!(port.parse(), Ok('0'..='9' | '¹' | '²' | '³'))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn files<T: ToString>(names: &[T]) -> Vec<String> {
        let wanted = names.iter().map(|name| Wanted { name: name.to_string(), is_file: true });
        FolderNames::new(Spelling::Plain).claim_all(&wanted.collect::<Vec<_>>())
    }

    #[test]
    fn a_name_stays_in_its_folder() {
        for (wanted, given) in [
            ("../../etc/passwd", "passwd"),
            ("..", "_"),
            ("C:\\a\nb.txt", "a b.txt"),
            ("nul.txt", "_nul.txt"),
            ("com².tar.gz", "_com².tar.gz"),
            ("CONIN$", "_CONIN$"),
            ("notes. ", "notes"),
        ] {
            assert_eq!(files(&[wanted]), [given]);
        }
        let title = Wanted { name: "../2019/2020".to_owned(), is_file: false };
        assert_eq!(FolderNames::new(Spelling::Plain).claim_all(&[title]), [".._2019_2020"]);
    }

    #[test]
    fn a_name_that_every_system_takes_is_kept() {
        let longest = format!("{}.pdf", "a".repeat(251));
        for name in ["Délibération n°3.pdf", "etc..txt", "a .txt", "COM10", "PLAN~1.DOC", &longest]
        {
            assert_eq!(files(&[name]), [name]);
        }
        assert_eq!(files(&["a:b.txt", "a_b.txt"]), ["a_b (2).txt", "a_b.txt"]);
    }

    #[test]
    fn a_long_name_is_cut_before_its_number_and_extension() {
        let long = format!("{}.pdf", "é".repeat(300));
        let cut = |letters, end| "é".repeat(letters) + end;
        assert_eq!(files(&[&long, &long]), [cut(125, ".pdf"), cut(123, " (2).pdf")]);
    }

    #[test]
    fn names_that_a_system_would_confuse_are_numbered() {
        assert_eq!(
            files(&["été.txt", "ÉTÉ.TXT", "e\u{301}te\u{301}.txt", "été (2).txt"]),
            ["été.txt", "ÉTÉ (3).TXT", "e\u{301}te\u{301} (4).txt", "été (2).txt"]
        );
        for pair in [["ΟΔΟΣ", "οδοσ"], ["Maße", "MASSE"], ["ab", "a\u{200D}b"], ["ı", "i"]]
        {
            assert_eq!(files(&pair), [pair[0].to_owned(), format!("{} (2)", pair[1])]);
        }
        assert_eq!(files(&["planning 2019.doc", "PLANNI~1.DOC"])[1], "PLANNI_1.DOC");
    }

    proptest! {
        #![proptest_config(crate::seeded::config())]

        #[test]
        fn no_two_names_meet(
            wanted in prop::collection::vec("(nul|é{126}| \\(2\\)|[aAÉé. :_\n]){0,3}", 0..12),
        ) {
            let names = files(&wanted);
            let distinct: HashSet<_> = names.iter().map(|name| name.to_lowercase()).collect();
            prop_assert_eq!(distinct.len(), wanted.len());
            for name in names {
                prop_assert!((1..=255).contains(&name.len()) && !name.ends_with(['.', ' ']));
                prop_assert!(!name.contains([':', '\n']) && !is_device(&name));
            }
        }
    }
}
