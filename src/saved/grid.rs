//! Reads, a row at a time, a CSV file whose columns are not known ahead.
//!
//! Cells keep their Unicode form, since one may be the name of a file.

use super::header::Header;
use super::records::Record;
use super::shape::Shape;
use super::{Cause, Columns, Fault, MOST_ENTRIES, Manner, text, write};

pub struct Text {
    text: String,
    pub encoding: &'static str,
}

pub struct Grid<'a> {
    header: Header<'a>,
    shape: Shape,
}

impl Text {
    pub fn decode(bytes: &[u8]) -> Result<Text, Fault> {
        let text = text::decode(bytes, Manner::AsSaved)?;
        Ok(Text { text, encoding: text::encoding_of(bytes) })
    }

    /// Under the line that names the most of these columns.
    pub fn under_names(&self, columns: &Columns) -> Result<Grid<'_>, Fault> {
        let mut header = Header::find(&self.text, columns, Manner::AsSaved)?;
        // Nothing tells the separator of a lone column: take the one that no value holds.
        if header.record.cells.len() == 1 {
            header.separator = '\t';
        }
        Ok(Grid::under(header))
    }

    /// Under the first line with as many names as `usual`, for columns that go by their position.
    pub fn under_any_names(&self, usual: &[&'static str]) -> Result<Grid<'_>, Fault> {
        let header = Header::of_width(&self.text, usual.len());
        // A header that starts with a number is the first row of a file that has none.
        let header = header.filter(|it| it.record.cells[0].parse::<u64>().is_err());
        header.map(Grid::under).ok_or_else(|| Cause::NoHeader { required: usual.to_vec() }.at(1))
    }
}

impl<'a> Grid<'a> {
    fn under(header: Header<'a>) -> Grid<'a> {
        let is_named = header.record.cells.iter().map(|cell| !cell.is_empty()).collect();
        Grid { shape: Shape::new(&header, is_named, Manner::AsSaved), header }
    }

    pub fn header(&self) -> &Record {
        &self.header.record
    }

    pub fn separator(&self) -> char {
        self.header.separator
    }

    /// Each has a cell for every named column. It can be called again.
    pub fn rows(&self) -> impl Iterator<Item = Result<Record, Fault>> {
        let rows =
            self.header.records_below().filter_map(|it| it.and_then(|it| self.row(it)).transpose());
        let rows = rows.take(MOST_ENTRIES + 1).enumerate().map(|(count, row)| match count {
            MOST_ENTRIES => Err(Cause::TooManyEntries { most: MOST_ENTRIES }.into()),
            _ => row,
        });
        self.header.row_above().map(Err).into_iter().chain(rows)
    }

    fn row(&self, record: Record) -> Result<Option<Record>, Fault> {
        if !self.shape.is_a_row(&record)? {
            return Ok(None);
        }
        if record.cells == self.header.record.cells {
            return Err(Cause::RepeatedHeader.at(record.line));
        }
        Ok(Some(Record {
            cells: record.cells.into_iter().map(write::restored).collect(),
            ..record
        }))
    }
}
