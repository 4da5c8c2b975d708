//! Cuts CSV text into cells.
//!
//! The `csv` crate reads on through a quote that is never closed, and so joins rows in silence.

use super::text::line_ends;
use super::{Cause, Fault};

/// The width of a sheet in Excel and in LibreOffice.
const MOST_CELLS: usize = 16_384;

pub struct Record {
    pub line: u32,
    /// Trimmed; never none.
    pub cells: Vec<String>,
}

impl Record {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Ends after its first fault, since what follows a bad quote cannot be told apart.
pub struct Records<'a> {
    rest: &'a str,
    separator: char,
    line: u32,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: char, line: u32) -> Records<'a> {
        Records { rest: text, separator, line }
    }

    fn record(&mut self) -> Result<Record, Fault> {
        let mut record = Record { line: self.line, cells: Vec::new() };
        while record.cells.len() < MOST_CELLS {
            record.cells.push(self.cell()?);
            match self.rest.strip_prefix(self.separator) {
                Some(rest) => self.rest = rest,
                None => {
                    self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
                    self.line += 1;
                    return Ok(record);
                }
            }
        }
        Err(Cause::TooManyCells { most: MOST_CELLS }.at(record.line))
    }

    fn cell(&mut self) -> Result<String, Fault> {
        let Some(inside) = self.rest.trim_start_matches(' ').strip_prefix('"') else {
            return Ok(self.bare().to_owned());
        };
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or(Cause::UnclosedQuote.at(self.line))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let value = &inside[..end];
        self.rest = &inside[end + 1..];
        if !self.bare().is_empty() {
            return Err(Cause::TextAfterQuote.at(self.line));
        }
        self.line += line_ends(value);
        Ok(trimmed(value).replace("\"\"", "\""))
    }

    /// Takes the text up to the end of the cell.
    fn bare(&mut self) -> &'a str {
        let end = self.rest.find([self.separator, '\n']).unwrap_or(self.rest.len());
        let (value, rest) = self.rest.split_at(end);
        self.rest = rest;
        trimmed(value)
    }
}

/// Pasting leaves characters of no width around a value.
fn trimmed(value: &str) -> &str {
    value.trim_matches(|it: char| it.is_whitespace() || matches!(it, '\u{200B}' | '\u{FEFF}'))
}

impl Iterator for Records<'_> {
    type Item = Result<Record, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.record().inspect_err(|_| self.rest = ""))
    }
}
