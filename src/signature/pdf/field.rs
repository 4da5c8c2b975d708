//! The filled signature fields of a PDF, and the bytes that each covers.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::LazyLock;

use jiff::Timestamp;
use lopdf::{Dictionary, Object};
use regex::bytes::Regex;

use super::document::Pdf;
use crate::crypto::ber;
use crate::signature::{Budget, Problem};

#[derive(Default)]
pub struct Field {
    /// `None` if it is malformed.
    pub range: Option<ByteRange>,
    pub value: Vec<u8>,
    /// Its `SubFilter`.
    pub format: String,
    pub time: Option<Timestamp>,
    /// The `DocMDP` level: 1 allows no change, 2 forms and signatures, 3 annotations too.
    pub certification: Option<i64>,
    pub certificates: Vec<Vec<u8>>,
}

#[derive(PartialEq)]
pub struct ByteRange {
    gap: Range<usize>,
    pub end: usize,
}

impl ByteRange {
    /// With the string that fills its gap.
    fn read(numbers: &[usize], bytes: &[u8]) -> Option<(ByteRange, Vec<u8>)> {
        let [0, from, to, length] = *numbers else { return None };
        let mut end = to.checked_add(length)?;
        // Some tools count a last line end that they do not write. The digest still decides.
        if bytes.ends_with(b"%%EOF") && (bytes.len()..=bytes.len() + 2).contains(&end) {
            end = bytes.len();
        }
        bytes.get(to..end)?;
        let digits = bytes.get(from..to)?.strip_prefix(b"<")?.strip_suffix(b">")?;
        let mut digits: Vec<u8> = digits.iter().copied().filter(|it| !is_blank(it)).collect();
        digits.resize(digits.len().next_multiple_of(2), b'0');
        Some((ByteRange { gap: from..to, end }, hex::decode(digits).ok()?))
    }

    pub fn pieces<'a>(&self, bytes: &'a [u8]) -> [&'a [u8]; 2] {
        [&bytes[..self.gap.start], &bytes[self.gap.end..self.end]]
    }
}

/// A value of zeros is room kept for a signature to come.
pub fn is_filled(value: &[u8]) -> bool {
    value.is_empty() || value.iter().any(|byte| *byte != 0)
}

pub fn is_blank(byte: &u8) -> bool {
    b" \t\r\n\x0c\0".contains(byte)
}

/// Those of the form, and those that only the bytes still show: a later revision may have taken
/// a signature out of the form, or the file may be too damaged to load.
pub fn all(pdf: Option<&Pdf>, bytes: &[u8], budget: &Budget) -> Result<Vec<Field>, Problem> {
    static WRITTEN: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?-u)/ByteRange\s*\[\s*(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s*\]").expect("valid")
    });
    let (mut fields, mut rights) = (Vec::new(), Vec::new());
    if let Some(pdf) = pdf {
        let mut seen = HashSet::new();
        for lineage in pdf.fields(budget)?.iter().filter(|it| pdf.is_signature_field(it)) {
            let value = pdf.inherited(lineage, "V").and_then(|it| it.as_dict().ok());
            let value = value.filter(|it| seen.insert(std::ptr::from_ref(*it)));
            fields.extend(value.map(|it| read(pdf, it, bytes, budget)).transpose()?.flatten());
        }
        // Adobe's mark that unlocks features of its reader is nobody's signature.
        let permissions = pdf.dictionary(pdf.catalog(), "Perms");
        for value in ["UR", "UR3"].into_iter().filter_map(|it| pdf.dictionary(permissions?, it)) {
            rights.extend(read(pdf, value, bytes, budget)?.and_then(|it| it.range));
        }
    }
    let mut is_written = false;
    for found in WRITTEN.captures_iter(bytes) {
        let numbers =
            found.iter().skip(1).map(|it| str::from_utf8(it?.as_bytes()).ok()?.parse().ok());
        let Some(numbers) = numbers.collect::<Option<Vec<usize>>>() else { continue };
        budget.spend(cost(&numbers, bytes) + fields.len())?;
        is_written |= numbers[3] > 0;
        let Some((range, value)) = ByteRange::read(&numbers, bytes) else { continue };
        let mut known = fields.iter().filter_map(|it| it.range.as_ref()).chain(&rights);
        if !known.any(|it| *it == range) && fields.iter().all(|it| it.value != value) {
            fields.push(Field { range: Some(range), value, ..Field::default() });
        }
    }
    if pdf.is_none() && is_written && fields.is_empty() {
        fields.push(Field::default());
    }
    fields.retain(|it| is_filled(&it.value));
    Ok(fields)
}

fn cost(numbers: &[usize], bytes: &[u8]) -> usize {
    let gap = numbers.get(1).zip(numbers.get(2)).map_or(0, |(from, to)| to.saturating_sub(*from));
    gap.min(bytes.len()) * Budget::PARSING
}

fn read(
    pdf: &Pdf,
    value: &Dictionary,
    bytes: &[u8],
    budget: &Budget,
) -> Result<Option<Field>, Problem> {
    let string = |it: &Object| it.as_str().ok().map(<[u8]>::to_vec);
    let Some(contents) = pdf.get(value, "Contents").and_then(string) else { return Ok(None) };
    let number = |it: &Object| usize::try_from(it.as_i64().ok()?).ok();
    let numbers: Option<Vec<_>> = pdf.list(value, "ByteRange").into_iter().map(number).collect();
    let numbers = numbers.unwrap_or_default();
    budget.spend(cost(&numbers, bytes) + contents.len() * Budget::PARSING)?;
    let range = ByteRange::read(&numbers, bytes).filter(|(_, gap)| *gap == contents);
    let references = pdf.list(value, "Reference").into_iter().filter_map(|it| it.as_dict().ok());
    let level = |reference: &Dictionary| {
        let level = pdf.dictionary(reference, "TransformParams").and_then(|it| pdf.get(it, "P"));
        level.and_then(|it| it.as_i64().ok()).unwrap_or(2)
    };
    Ok(Some(Field {
        range: range.map(|(range, _)| range),
        value: contents,
        format: String::from_utf8_lossy(pdf.name(value, "SubFilter").unwrap_or_default()).into(),
        time: pdf.get(value, "M").and_then(string).and_then(|it| time(&it)),
        certification: references
            .filter(|it| pdf.name(it, "TransformMethod") == Some(b"DocMDP"))
            .map(level)
            .min(),
        certificates: pdf.list(value, "Cert").into_iter().take(16).filter_map(string).collect(),
    }))
}

/// `D:20230127111925+01'00'`, perhaps in UTF-16.
fn time(bytes: &[u8]) -> Option<Timestamp> {
    let text: String =
        bytes.iter().filter(|it| it.is_ascii_graphic()).map(|it| *it as char).collect();
    let text = text.trim_start_matches("D:");
    let (digits, zone) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    ber::time_of(digits, zone)
}
