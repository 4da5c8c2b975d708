//! Writes CSV in which a spreadsheet sees no formula.

use std::io::{self, BufWriter, Write};

/// A table written row by row, with the semicolons that a French spreadsheet expects.
pub struct Sheet<W: Write>(BufWriter<W>);

impl<W: Write> Sheet<W> {
    pub fn new(out: W) -> io::Result<Sheet<W>> {
        let mut out = BufWriter::new(out);
        write!(out, "\u{FEFF}").map(|()| Sheet(out))
    }

    pub fn row(&mut self, values: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<()> {
        for (index, value) in values.into_iter().enumerate() {
            write!(self.0, "{}{}", if index == 0 { "" } else { ";" }, cell(value.as_ref()))?;
        }
        self.0.write_all(b"\r\n")
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// UTF-8 with commas and CRLF, and with the mark without which Excel assumes Windows-1252.
pub fn write_table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Vec<u8> {
    let mut text = String::from('\u{FEFF}');
    let header = header.iter().map(|name| name.to_string()).collect();
    for row in std::iter::once(header).chain(rows) {
        text += &row.iter().map(|value| cell(value)).collect::<Vec<_>>().join(",");
        text += "\r\n";
    }
    text.into_bytes()
}

fn cell(value: &str) -> String {
    let guard = if needs_guard(value) { "'" } else { "" };
    match value.contains([',', ';', '\t', '"', '\r', '\n']) {
        true => format!("\"{guard}{}\"", value.replace('"', "\"\"")),
        false => format!("{guard}{value}"),
    }
}

/// A value that only looks guarded is guarded too, so that [`restored`] cannot be wrong.
fn needs_guard(value: &str) -> bool {
    value.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

/// The value of a cell, without the apostrophe that kept it from being a formula.
pub(super) fn restored(cell: String) -> String {
    match cell.strip_prefix('\'') {
        Some(value) if needs_guard(value) => value.trim_start().to_owned(),
        _ => cell,
    }
}
