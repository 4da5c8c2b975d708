//! A paper's rows. The head tells of all of them, so they wait here: on disk, if they are many.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use crate::failure::{AtPath, Result};
use crate::saved::Sheet;
use crate::wording::Lang;
use crate::wording::paper::{Label, label};

const MOST_BYTES_IN_MEMORY: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct Column {
    pub label: Label,
    pub on_page: OnPage,
    is_in_sheet: bool,
}

/// With a class of the style sheet.
#[derive(Clone, Copy)]
pub enum OnPage {
    Cell(&'static str),
    /// A labelled line in the cell before.
    Under(&'static str),
    Nowhere,
}

impl Column {
    pub const fn cell(label: Label, class: &'static str) -> Column {
        Column { label, on_page: OnPage::Cell(class), is_in_sheet: true }
    }

    pub const fn under(label: Label, class: &'static str) -> Column {
        Column { label, on_page: OnPage::Under(class), is_in_sheet: true }
    }

    /// A figure that a spreadsheet can add up.
    pub const fn in_sheet_only(label: Label) -> Column {
        Column { label, on_page: OnPage::Nowhere, is_in_sheet: true }
    }

    /// The same figure, in words.
    pub const fn on_page_only(self) -> Column {
        Column { is_in_sheet: false, ..self }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub depth: usize,
    /// One for each column.
    pub values: Vec<String>,
}

pub struct Table {
    pub columns: &'static [Column],
    spool: BufWriter<SpooledTempFile>,
    length: u64,
}

impl Table {
    pub fn new(columns: &'static [Column]) -> Table {
        Table {
            columns,
            spool: BufWriter::new(SpooledTempFile::new(MOST_BYTES_IN_MEMORY)),
            length: 0,
        }
    }

    pub fn add(&mut self, depth: usize, values: impl IntoIterator<Item = String>) -> Result<()> {
        let row = Row { depth, values: values.into_iter().collect() };
        debug_assert_eq!(row.values.len(), self.columns.len());
        self.length += 1;
        let written = serde_json::to_writer(&mut self.spool, &row).map_err(io::Error::from);
        written.and_then(|()| self.spool.write_all(b"\n")).writing(&std::env::temp_dir())
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn is_small(&self) -> bool {
        !self.spool.get_ref().is_rolled()
    }

    pub fn rows(&mut self) -> io::Result<impl Iterator<Item = io::Result<Row>>> {
        self.spool.rewind()?;
        Ok(BufReader::new(self.spool.get_mut())
            .lines()
            .map(|line| Ok(serde_json::from_str(&line?)?)))
    }

    pub fn write_csv(&mut self, lang: Lang, out: impl Write) -> io::Result<()> {
        let (columns, mut sheet) = (self.columns, Sheet::new(out)?);
        let labels = columns.iter().filter(|it| it.is_in_sheet).map(|it| it.label);
        sheet.row([Label::Number].into_iter().chain(labels).map(|it| label(it, lang)))?;
        for (number, row) in (1u64..).zip(self.rows()?) {
            let values = row?.values.into_iter().zip(columns).filter(|(_, it)| it.is_in_sheet);
            sheet.row([number.to_string()].into_iter().chain(values.map(|(value, _)| value)))?;
        }
        sheet.finish()
    }
}
