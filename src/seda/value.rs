//! The types of SEDA's values, and which texts each accepts.

use super::date;
use super::xml::is_local_name;
use crate::model::SedaVersion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simple {
    /// Any text. In XSD 1.1 that includes `xs:anyURI`.
    String,
    /// Any text, though the official schemas want one that is not empty from 2.2.
    Identifier,
    NonEmpty,
    /// One of these, white space aside.
    OneOf(&'static [&'static str]),
    /// One of these, as written.
    Exactly(&'static [&'static str]),
    Boolean,
    Integer,
    /// An integer of 32 bits.
    Int,
    PositiveInteger,
    Decimal,
    Date,
    DateTime,
    /// A date with or without a time; from 2.1, also a part of a date.
    AnyDate,
    Language,
    LanguageOrEmpty,
    Base64,
    HexOrBase64,
    Id,
    IdRef,
}

impl Simple {
    pub fn accepts(self, written: &str, version: SedaVersion) -> bool {
        let text = written.trim_ascii();
        match self {
            Simple::String | Simple::Identifier => true,
            Simple::NonEmpty => !text.is_empty(),
            Simple::OneOf(values) => {
                let same_words = |value: &&str| value.split(' ').eq(text.split_ascii_whitespace());
                values.contains(&text) || values.iter().any(same_words)
            }
            Simple::Exactly(values) => values.contains(&written),
            Simple::Boolean => matches!(text, "true" | "false" | "1" | "0"),
            Simple::Integer => is_digits(unsigned(text)),
            Simple::Int => text.parse::<i32>().is_ok(),
            Simple::PositiveInteger => {
                is_digits(text.strip_prefix('+').unwrap_or(text).trim_start_matches('0'))
            }
            Simple::Decimal => is_decimal(unsigned(text)),
            Simple::Date => date::is_date(text),
            Simple::DateTime => date::is_date_time(text),
            Simple::AnyDate => {
                date::is_date_time(text)
                    || date::is_date(text)
                    || version > SedaVersion::V2_0 && date::is_partial_date(text)
            }
            Simple::Language => is_language(text),
            Simple::LanguageOrEmpty => written.is_empty() || is_language(text),
            Simple::Base64 => is_base64(text),
            Simple::HexOrBase64 => is_hex(text) || is_base64(text),
            Simple::Id | Simple::IdRef => is_local_name(text),
        }
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_decimal(text: &str) -> bool {
    match text.split_once('.') {
        None => is_digits(text),
        Some(("", digits) | (digits, "")) => is_digits(digits),
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
    }
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let allowed = |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(allowed)
    })
}

fn is_hex(text: &str) -> bool {
    // A fold has no branch to mispredict, and digests are a large share of a manifest.
    text.len().is_multiple_of(2) && text.bytes().fold(true, |all, b| all & b.is_ascii_hexdigit())
}

fn is_base64(text: &str) -> bool {
    let (mut digits, mut padding, mut last) = (0usize, 0, b'A');
    for byte in text.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        match byte {
            b'=' => padding += 1,
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'+' | b'/' if padding == 0 => {
                digits += 1;
                last = byte;
            }
            _ => return false,
        }
    }
    // The bits that padding leaves over must be zero.
    match (digits % 4, padding) {
        (0, 0usize) => true,
        (3, 1) => b"AEIMQUYcgkosw048".contains(&last),
        (2, 2) => b"AQgw".contains(&last),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_type_tells_its_values_from_near_misses() {
        let cases: [(Simple, &[&str], &[&str]); 11] = [
            (Simple::NonEmpty, &["a", "\u{a0}"], &["", " \n"]),
            (Simple::OneOf(&["a b"]), &["a b", " a\n b "], &["ab", "a", ""]),
            (Simple::Exactly(&["gram"]), &["gram"], &[" gram"]),
            (Simple::Boolean, &["1", " false "], &["True", ""]),
            (Simple::Int, &["+7", "-2147483648"], &["2147483648", "1.0", ""]),
            (Simple::PositiveInteger, &["+01", "99999999999999999999999"], &["0", "-1", "0+1"]),
            (Simple::Decimal, &["1.", "-.5", "10"], &[".", "1e3", "1,5", "1.2.3"]),
            (Simple::Language, &["fr", "de-CH-1996"], &["", "fr_FR", "1fr", "fr-"]),
            (Simple::HexOrBase64, &["", "aB", "QQ==", "QU JD\nQUI="], &["abc", "QR==", "Q=Q="]),
            (Simple::Id, &["_a.1-é", " a "], &["", "1a", "a b", "a:b"]),
            (Simple::AnyDate, &["2016", "--02-29", "2016-09-26Z"], &["26/09/2016", ""]),
        ];
        for (kind, good, bad) in cases {
            for text in good.iter().chain(bad) {
                let accepted = kind.accepts(text, SedaVersion::V2_1);
                assert_eq!(accepted, good.contains(text), "{kind:?} {text:?}");
            }
        }
        assert!(!Simple::AnyDate.accepts("2016", SedaVersion::V2_0));
    }
}
