//! Reads a date by one of Java's patterns, as the bounds of `$date_range` are given.

use super::node::Node;
use super::{Cause, Fault};
use crate::query::searched_span;
use crate::text::excerpt;

/// The letters of a pattern, from the year to the millisecond.
const PARTS: [&str; 7] = ["yuY", "M", "d", "H", "m", "s", "S"];

pub struct DateFormat<'a> {
    text: &'a str,
    /// `None` for ISO 8601.
    pieces: Option<Vec<Piece>>,
}

enum Piece {
    Literal(char),
    Digits { part: usize, width: usize },
}

impl<'a> DateFormat<'a> {
    pub fn read(node: &Node<'a>) -> Result<DateFormat<'a>, Fault> {
        let text = node.text()?;
        if text.trim_start_matches("strict_") == "date_optional_time" {
            return Ok(DateFormat { text, pieces: None });
        }
        let (mut pieces, mut is_quoted) = (Vec::new(), false);
        for sign in text.chars() {
            let part = PARTS.iter().position(|letters| letters.contains(sign));
            match (part, pieces.last_mut()) {
                _ if sign == '\'' => is_quoted = !is_quoted,
                _ if is_quoted || !sign.is_ascii_alphabetic() => pieces.push(Piece::Literal(sign)),
                (Some(same), Some(Piece::Digits { part, width })) if same == *part => *width += 1,
                (Some(part), _) => pieces.push(Piece::Digits { part, width: 1 }),
                (None, _) => return Err(node.fault(Cause::DateFormat)),
            }
        }
        if !pieces.iter().any(|it| matches!(it, Piece::Digits { part: 0, width: 4 })) {
            return Err(node.fault(Cause::DateFormat));
        }
        Ok(DateFormat { text, pieces: Some(pieces) })
    }

    /// The first millisecond of a bound.
    pub fn moment(&self, bound: &Node) -> Result<i64, Fault> {
        let text = bound.scalar()?;
        let iso = match &self.pieces {
            Some(pieces) => in_iso(pieces, &text),
            None => Some(text),
        };
        let date = iso.as_deref().and_then(searched_span);
        let unlike = || bound.fault(Cause::NotInFormat { format: excerpt(self.text) });
        date.map(|date| date.first - date.zone).ok_or_else(unlike)
    }
}

fn in_iso(pieces: &[Piece], mut rest: &str) -> Option<String> {
    let mut parts = ["", "1", "1", "0", "0", "0", "0"];
    for piece in pieces {
        match *piece {
            Piece::Literal(sign) => rest = rest.strip_prefix(sign)?,
            Piece::Digits { part, width } => {
                let length = rest.bytes().take(width.max(2)).take_while(u8::is_ascii_digit).count();
                (parts[part], rest) = (length >= width).then(|| rest.split_at(length))?;
            }
        }
    }
    let [year, month, day, hour, minute, second, fraction] = parts;
    let iso =
        format!("{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute:0>2}:{second:0>2}.{fraction}");
    rest.is_empty().then_some(iso)
}
