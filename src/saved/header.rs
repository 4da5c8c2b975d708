//! Finds a table's header and its separator, and says which column is which.

use super::records::{Record, Records};
use super::{Cause, Columns, Fault, Manner};
use crate::text::excerpt;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How far down the header may be.
const MOST_LINES: usize = 100;

pub struct Header<'a> {
    pub record: Record,
    pub separator: char,
    above: &'a str,
    below: &'a str,
}

impl<'a> Header<'a> {
    /// The first line with every required column; failing that, the one that names the most.
    pub fn find(text: &'a str, columns: &Columns, manner: Manner) -> Result<Header<'a>, Fault> {
        let named = |record: &Record| {
            record.cells.iter().filter_map(|cell| column(cell, columns, Manner::AsSaved)).count()
        };
        let lines = if manner == Manner::Vitam { 1 } else { MOST_LINES };
        match Header::best(text, lines, named, columns.required.len().max(2)) {
            None => Err(Cause::NoHeader { required: columns.required.to_vec() }.at(1)),
            Some(Header { separator, .. }) if manner == Manner::Vitam && separator != ',' => {
                Err(Cause::NotCommas { separator }.at(1))
            }
            Some(header) => Ok(header),
        }
    }

    /// The first line with that many names, whatever they are.
    pub fn of_width(text: &'a str, width: usize) -> Option<Header<'a>> {
        Header::best(text, MOST_LINES, Record::filled, width)
            .filter(|it| it.record.filled() >= width)
    }

    /// The line and the separator that give the most names. The search ends at `enough` of them.
    fn best(
        text: &'a str,
        lines: usize,
        names_in: impl Fn(&Record) -> usize,
        enough: usize,
    ) -> Option<Header<'a>> {
        let separators = announced_separator(text).map_or(SEPARATORS.to_vec(), |one| vec![one]);
        let mut best = None;
        let (mut most_named, mut start) = (0, 0);
        for (line, number) in text.split_inclusive('\n').take(lines).zip(1..) {
            let (above, below) = (&text[..start], &text[start + line.len()..]);
            start += line.len();
            for &separator in &separators {
                let Some(Ok(record)) = Records::new(line, separator, number).next() else {
                    continue;
                };
                let named = names_in(&record);
                if named > most_named {
                    (most_named, best) = (named, Some(Header { record, separator, above, below }));
                }
            }
            if most_named >= enough {
                break;
            }
        }
        best
    }

    /// The name of each column, or `None` for one that must then be empty.
    pub fn names(
        &self,
        columns: &Columns,
        manner: Manner,
    ) -> Result<Vec<Option<&'static str>>, Vec<Fault>> {
        let mut causes = Vec::new();
        let mut names = Vec::new();
        for (cell, position) in self.record.cells.iter().zip(1..) {
            let name = column(cell, columns, manner);
            causes.extend(match name {
                Some(name) => names.contains(&Some(name)).then_some(Cause::RepeatedColumn { name }),
                None if cell.is_empty() => {
                    (manner == Manner::Vitam).then_some(Cause::UnnamedColumn { position })
                }
                None => {
                    let known = [columns.required, columns.optional].concat();
                    Some(Cause::UnknownColumn { name: excerpt(cell), known })
                }
            });
            names.push(name);
        }
        let missing = columns.required.iter().filter(|name| !names.contains(&Some(name)));
        causes.extend(missing.map(|name| Cause::MissingColumn { name }));
        let required = names.iter().flatten().filter(|name| columns.required.contains(name));
        if manner == Manner::Vitam && causes.is_empty() && required.ne(columns.required) {
            causes.push(Cause::ColumnOrder { required: columns.required.to_vec() });
        }
        match causes.is_empty() {
            true => Ok(names),
            false => Err(causes.into_iter().map(|cause| cause.at(self.record.line)).collect()),
        }
    }

    /// Titles are passed over, but sorting a sheet can put true rows above its header.
    pub fn row_above(&self) -> Option<Fault> {
        let width = self.record.cells.len();
        let mut records = Records::new(self.above, self.separator, 1).flatten();
        let row = records.find(|record| record.cells.len() == width && record.filled() > 1)?;
        Some(Cause::RowAboveHeader.at(row.line))
    }

    pub fn records_below(&self) -> Records<'a> {
        Records::new(self.below, self.separator, self.record.line + 1)
    }
}

/// Excel's first line, `sep=;`.
fn announced_separator(text: &str) -> Option<char> {
    let (key, rest) = text.lines().next()?.trim_start_matches('"').split_once('=')?;
    rest.chars().next().filter(|it| key.eq_ignore_ascii_case("sep") && *it != '"')
}

fn column(cell: &str, columns: &Columns, manner: Manner) -> Option<&'static str> {
    fn folded(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|it| !it.is_whitespace()).flat_map(char::to_lowercase)
    }
    columns.required.iter().chain(columns.optional).copied().find(|name| match manner {
        Manner::Vitam => *name == cell,
        Manner::AsSaved => folded(name).eq(folded(cell)),
    })
}
