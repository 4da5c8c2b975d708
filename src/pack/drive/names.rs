//! The text of a name, whatever its bytes, and which entry a name that someone typed means.

use std::borrow::Cow;
use std::ffi::OsStr;

use unicode_normalization::UnicodeNormalization;

use super::{Drive, Entry, Kind, TOP};
use crate::pack::Fault;
use crate::seda::is_xml_character;

/// Bytes that are not UTF-8 are read as Windows-1252, in which old shares wrote French.
pub fn text_of(name: &OsStr) -> Cow<'_, str> {
    let read = |chunk: std::str::Utf8Chunk| {
        let (legacy, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
        format!("{}{legacy}", chunk.valid())
    };
    name.to_str()
        .map_or_else(|| name.as_encoded_bytes().utf8_chunks().map(read).collect(), Cow::from)
}

pub fn oddity(name: &OsStr) -> Option<Fault> {
    match name.to_str() {
        None => {
            Some(Fault::NameNotUtf8 { bytes: name.as_encoded_bytes().escape_ascii().to_string() })
        }
        Some(text) if text.trim_ascii().is_empty() => Some(Fault::BlankName),
        Some(text) => (!text.chars().all(is_xml_character)).then_some(Fault::ControlCharacter),
    }
}

/// The same for two names that a person, Windows or a spreadsheet takes for one.
pub fn folded(name: &str) -> String {
    match name.trim() {
        name if name.is_ascii() => name.to_ascii_lowercase(),
        name => name.to_lowercase().nfc().collect(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    Absent,
    Several,
}

impl Drive {
    /// Follows links. It stops at what could not be gone into, and gives that.
    pub fn find<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<Entry, Miss> {
        names.into_iter().try_fold(TOP, |folder, name| match self.kind(folder) {
            Kind::LeftOut(_) | Kind::Faulty(_) => Ok(folder),
            _ => self.child(folder, name).map(|child| match self.kind(child) {
                Kind::Link(target) => *target,
                _ => child,
            }),
        })
    }

    /// The name as it is written wins, then the name in another Unicode form, then in another case.
    pub fn child(&self, folder: Entry, name: &str) -> Result<Entry, Miss> {
        let alike = self.children_like(folder, name);
        let exact = |entry: &Entry| self.name(*entry) == name;
        let composed = |entry: &Entry| self.name(*entry).nfc().eq(name.nfc());
        for test in [&exact as &dyn Fn(&Entry) -> bool, &composed, &|_| true] {
            match alike.iter().copied().filter(test).collect::<Vec<_>>()[..] {
                [] => {}
                [only] => return Ok(only),
                _ => return Err(Miss::Several),
            }
        }
        Err(Miss::Absent)
    }

    pub(super) fn children_like(&self, folder: Entry, name: &str) -> Vec<Entry> {
        let (children, key) = (self.children(folder), folded(name));
        let nodes = &self.nodes[children.start as usize..children.end as usize];
        let before = nodes.partition_point(|node| folded(&text_of(&node.name)) < key);
        children.skip(before).take_while(|entry| folded(&self.name(*entry)) == key).collect()
    }
}
