//! Reads the rows of a CSV file under the names of their columns.

use unicode_normalization::UnicodeNormalization;

use super::header::Header;
use super::records::Record;
use super::shape::Shape;
use super::{Cause, Columns, Fault, MOST_ENTRIES, Manner, text, write};

const MOST_FAULTS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Where the row starts.
    pub line: u32,
    /// The trimmed value of each column that the file has, in the order of [`Columns`].
    pub cells: Vec<(&'static str, String)>,
}

impl Row {
    /// Empty if the file has no such column.
    pub fn get(&self, name: &str) -> &str {
        self.cells.iter().find(|(column, _)| *column == name).map_or("", |(_, value)| value)
    }
}

/// A header with nothing under it gives no rows. An error holds from 1 to 100 faults.
pub fn read_table(bytes: &[u8], columns: &Columns, manner: Manner) -> Result<Vec<Row>, Vec<Fault>> {
    let mut text = text::decode(bytes, manner).map_err(|fault| vec![fault])?;
    if manner == Manner::AsSaved && !unicode_normalization::is_nfc(&text) {
        text = text.nfc().collect();
    }
    let header = Header::find(&text, columns, manner).map_err(|fault| vec![fault])?;
    let names = header.names(columns, manner).map_err(|mut faults| {
        faults.truncate(MOST_FAULTS);
        faults
    })?;
    let layout = Layout::new(&header, names, columns, manner);

    let mut rows = Vec::new();
    let mut faults = Vec::from_iter(header.row_above());
    for record in header.records_below() {
        match record.and_then(|record| layout.row(record)) {
            Ok(row) => rows.extend(row),
            Err(fault) => faults.push(fault),
        }
        if rows.len() > MOST_ENTRIES {
            return Err(vec![Cause::TooManyEntries { most: MOST_ENTRIES }.into()]);
        }
        if faults.len() == MOST_FAULTS {
            break;
        }
    }
    if faults.is_empty() { Ok(rows) } else { Err(faults) }
}

struct Layout {
    shape: Shape,
    /// Each column that is there, and its index in a record.
    places: Vec<(&'static str, usize)>,
}

impl Layout {
    fn new(
        header: &Header,
        names: Vec<Option<&'static str>>,
        columns: &Columns,
        manner: Manner,
    ) -> Layout {
        let place =
            |name: &&'static str| Some((*name, names.iter().position(|it| *it == Some(name))?));
        let places = columns.required.iter().chain(columns.optional).filter_map(place).collect();
        let is_named = names.iter().map(Option::is_some).collect();
        Layout { shape: Shape::new(header, is_named, manner), places }
    }

    fn row(&self, mut record: Record) -> Result<Option<Row>, Fault> {
        let line = record.line;
        if !self.shape.is_a_row(&record)? {
            return Ok(None);
        }
        if self.places.iter().all(|(name, index)| record.cells[*index].eq_ignore_ascii_case(name)) {
            return Err(Cause::RepeatedHeader.at(line));
        }
        let cell = |&(name, index): &(&'static str, usize)| {
            (name, write::restored(std::mem::take(&mut record.cells[index])))
        };
        Ok(Some(Row { line, cells: self.places.iter().map(cell).collect() }))
    }
}
