//! Turns a file's bytes into text with LF line ends.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Cause, Fault, MOST_BYTES, Manner};

const ZIP: &[u8] = b"PK\x03\x04";
const OLE2: &[u8] = b"\xD0\xCF\x11\xE0";
/// Old Windows tools end a file with it.
const END_OF_FILE: char = '\x1A';

pub fn decode(bytes: &[u8], manner: Manner) -> Result<String, Fault> {
    if bytes.len() > MOST_BYTES {
        return Err(Cause::TooLarge { most_bytes: MOST_BYTES as u64 }.into());
    }
    if bytes.starts_with(ZIP) || bytes.starts_with(OLE2) {
        return Err(Cause::Workbook.into());
    }
    if bytes.starts_with(b"%PDF-") {
        return Err(Cause::NotText.into());
    }
    let marked = marked(bytes);
    let text = match (marked.unwrap_or(UTF_8), manner) {
        (encoding, Manner::Vitam) if encoding != UTF_8 => return Err(Cause::NotUtf8.into()),
        (_, Manner::Vitam) => strictly(UTF_8, bytes).map_err(|line| Cause::NotUtf8.at(line))?,
        (encoding, Manner::AsSaved) => match strictly(encoding, bytes) {
            Ok(text) => text,
            Err(_) if encoding == UTF_8 && bytes.contains(&0) => return Err(Cause::NotText.into()),
            Err(_) if marked.is_none() && !has_utf8(bytes) => western(bytes)?,
            Err(line) => return Err(Cause::MixedEncodings.at(line)),
        },
    };
    let text = with_lf(text.trim_start_matches('\u{FEFF}').trim_end_matches(END_OF_FILE));
    if let Some(offset) = text.find('\0') {
        return Err(Cause::NotText.at(line_after(&text[..offset])));
    }
    if text.trim().is_empty() {
        return Err(Cause::Empty.into());
    }
    Ok(text)
}

/// The name of the encoding in which [`decode`] has read these bytes.
pub fn encoding_of(bytes: &[u8]) -> &'static str {
    let unmarked = || if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    marked(bytes).unwrap_or_else(unmarked).name()
}

fn marked(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| wide(bytes))
}

/// UTF-16 without a mark: in Latin text, most characters have a zero byte on the same side.
fn wide(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(64);
    let mostly_zero = |side: usize| 2 * pairs().filter(|it| it[side] == 0).count() > pairs().len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// The error is the line of the first byte that does not fit.
fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, u32> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => Err(line_after(&text)),
    }
}

/// Only Latin letters and punctuation count: `é »` in Windows-1252 happens to be UTF-8 for `頻`.
fn has_utf8(bytes: &[u8]) -> bool {
    let mut characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    characters
        .any(|it| matches!(it, '\u{A0}'..='\u{17F}' | '\u{300}'..='\u{301}' | '\u{2000}'..='€'))
}

/// Windows-1252, unless it gives what the accents of Mac Roman or of a DOS code page would.
fn western(bytes: &[u8]) -> Result<String, Fault> {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    let mut before = ' ';
    for (offset, character) in text.char_indices() {
        let is_foreign = match character {
            '\u{80}'..='\u{9F}' => true,
            '‚' | 'ƒ' | '‡' | 'ˆ' => before.is_alphabetic(),
            'Š' | 'Ž' => before.is_lowercase(),
            _ => before == '‚' && character.is_lowercase(),
        };
        if is_foreign {
            return Err(Cause::UnknownEncoding.at(line_after(&text[..offset])));
        }
        before = character;
    }
    Ok(text.into_owned())
}

fn with_lf(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn line_after(start: &str) -> u32 {
    1 + line_ends(&with_lf(start))
}

pub fn line_ends(text: &str) -> u32 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u32
}
