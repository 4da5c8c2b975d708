//! Makes what a griffin read in a file fit for SEDA's XML.

use serde_json::{Map, Value};

use super::Fault;
use super::griffin::{Extracted, Identification};
use crate::model::Element;
use crate::model::unit::FoundFormat;
use crate::seda;

/// Sets a griffin's fields apart from the producer's, and from SEDA's own.
const NAMESPACE: &str = "urn:archive:extracted";
const TEXT: &str = "TextContent";
/// Vitam's limits, for the whole text and for one piece of it.
const MOST_TEXT_BYTES: usize = 320_000;
const MOST_PIECE_BYTES: usize = 32_765;

pub fn format(given: Identification) -> Option<FoundFormat> {
    const LONGEST: usize = 256;
    let token = |text: Option<String>| {
        text.map(|it| on_one_line(&it)).filter(|it| (1..=LONGEST).contains(&it.len()))
    };
    let (name, mime) = (token(given.format_litteral), token(given.mime_type));
    Some(FoundFormat { puid: token(given.format_id)?, name, mime })
}

/// One element for each value.
pub fn of_object(given: Extracted, most: u64) -> Result<Vec<Element>, Fault> {
    let raw = given.raw_metadata.map(|it| ("RawMetadata".to_owned(), it));
    let mut fields = Vec::new();
    for (name, value) in given.other_metadata.into_iter().flatten().chain(raw) {
        let name = format!("{{{NAMESPACE}}}{}", element_name(&name));
        for text in texts(value) {
            if text.len() as u64 > most {
                return Err(Fault::TooLong { most });
            }
            fields.push(Element::leaf(name.clone(), text));
        }
    }
    Ok(fields)
}

/// With a warning if the text was cut. A griffin sets fields, and removes none.
pub fn of_unit(mut fields: Map<String, Value>) -> (Map<String, Value>, Option<Fault>) {
    let whole = fields.shift_remove(TEXT).map(texts).unwrap_or_default().join("\n");
    let kept = &whole[..whole.floor_char_boundary(MOST_TEXT_BYTES)];
    fields.values_mut().for_each(clean);
    fields.insert(TEXT.to_owned(), pieces(kept.trim()).into());
    fields.retain(|_, it| {
        !it.is_null() && *it != "" && it.as_array().is_none_or(|it| !it.is_empty())
    });
    (fields, (kept.len() < whole.len()).then_some(Fault::TextCut { most: MOST_TEXT_BYTES }))
}

/// Cut between words where there is a choice, so that each word can still be found.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let most = text.floor_char_boundary(MOST_PIECE_BYTES);
        let space =
            text[..most].rfind(char::is_whitespace).filter(|at| *at > 0 && most < text.len());
        let (piece, rest) = text.split_at(space.unwrap_or(most));
        pieces.push(piece.trim_end());
        text = rest.trim_start();
    }
    pieces
}

fn texts(value: Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::Array(items) => items.into_iter().flat_map(texts).collect(),
        Value::String(text) => vec![as_xml(&text)],
        other => vec![as_xml(&other.to_string())],
    }
}

fn clean(value: &mut Value) {
    match value {
        Value::String(text) => *text = as_xml(text),
        Value::Array(items) => items.iter_mut().for_each(clean),
        Value::Object(fields) => fields.values_mut().for_each(clean),
        _ => {}
    }
}

/// OCR ends each page with a form feed, which XML cannot carry.
fn as_xml(text: &str) -> String {
    text.replace(|it| !seda::is_xml_character(it), " ").trim().to_owned()
}

pub fn on_one_line(text: &str) -> String {
    as_xml(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `exif:Make` becomes `exif_Make`.
fn element_name(name: &str) -> String {
    const LONGEST: usize = 100;
    let fits = |it: char| it != '.' && seda::is_local_name(&format!("a{it}"));
    let name: String =
        name.chars().take(LONGEST).map(|it| if fits(it) { it } else { '_' }).collect();
    if seda::is_local_name(&name) && !name.starts_with('_') { name } else { format!("x{name}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_one_that_xml_takes() {
        for (given, name) in
            [("exif:Make", "exif_Make"), ("3D a.b", "x3D_a_b"), ("", "x"), ("Été", "Été")]
        {
            assert_eq!(element_name(given), name);
        }
    }

    #[test]
    fn a_text_is_cut_between_words_or_else_between_characters() {
        let words = "été ".repeat(12_000);
        assert_eq!(pieces(words.trim()).join(" "), words.trim());
        let one_word = "é".repeat(20_000);
        assert_eq!(Vec::from_iter(pieces(&one_word).iter().map(|it| it.len())), [32_764, 7_236]);
    }
}
