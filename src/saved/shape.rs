//! Holds each row to the width of its header, so that no value is read under the wrong name.

use super::header::Header;
use super::records::Record;
use super::{Cause, Fault, Manner};

pub struct Shape {
    is_named: Vec<bool>,
    narrowest: usize,
    widest: usize,
    manner: Manner,
}

impl Shape {
    pub fn new(header: &Header, is_named: Vec<bool>, manner: Manner) -> Shape {
        let narrowest = is_named.iter().rposition(|it| *it).map_or(0, |last| last + 1);
        let padded = if manner == Manner::AsSaved { shared_width(header) } else { None };
        let widest = is_named.len().max(padded.unwrap_or_default());
        Shape { is_named, narrowest, widest, manner }
    }

    /// False for an empty line that is passed over.
    pub fn is_a_row(&self, record: &Record) -> Result<bool, Fault> {
        let (line, found) = (record.line, record.cells.len());
        match (record.filled(), self.manner) {
            (0, Manner::AsSaved) => return Ok(false),
            (0, Manner::Vitam) if found == 1 => return Err(Cause::EmptyLine.at(line)),
            _ => {}
        }
        if !(self.narrowest..=self.widest).contains(&found) {
            return Err(Cause::RowLength { found, expected: self.is_named.len() }.at(line));
        }
        let is_named = |index: usize| self.is_named.get(index) == Some(&true);
        match (0..found).find(|&it| !is_named(it) && !record.cells[it].is_empty()) {
            Some(index) => Err(Cause::UnnamedColumn { position: index + 1 }.at(line)),
            None => Ok(true),
        }
    }
}

/// The width of the rows, if there are several and they agree. One row that is wider than the
/// others is not padded: it has a separator in a value, which has shifted the cells after it.
fn shared_width(header: &Header) -> Option<usize> {
    let rows = header.records_below().flatten().filter(|record| record.filled() > 0);
    let mut widths = rows.map(|record| record.cells.len());
    let first = widths.next()?;
    (widths.next()? == first && widths.all(|width| width == first)).then_some(first)
}
