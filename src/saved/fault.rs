//! What can be wrong with the form of a file. Texts that come from it are cut to be quoted.

use crate::model::on_line::OnLine;

pub type Fault = OnLine<Cause>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Empty,
    TooLarge {
        most_bytes: u64,
    },
    TooManyEntries {
        most: usize,
    },
    TooManyCells {
        most: usize,
    },
    Workbook,
    NotText,
    NotUtf8,
    MixedEncodings,
    UnknownEncoding,
    NoHeader {
        required: Vec<&'static str>,
    },
    NotCommas {
        separator: char,
    },
    RowAboveHeader,
    RepeatedHeader,
    MissingColumn {
        name: &'static str,
    },
    UnknownColumn {
        name: String,
        known: Vec<&'static str>,
    },
    RepeatedColumn {
        name: &'static str,
    },
    /// Positions count from 1.
    UnnamedColumn {
        position: usize,
    },
    ColumnOrder {
        required: Vec<&'static str>,
    },
    EmptyLine,
    RowLength {
        found: usize,
        expected: usize,
    },
    UnclosedQuote,
    TextAfterQuote,
    NotJson {
        column: usize,
    },
    CutJson,
    DeepJson,
    RepeatedKey {
        key: String,
    },
    NotAnArray,
    NotAnObject,
}

impl Cause {
    pub(super) fn at(self, line: u32) -> Fault {
        Fault::new(line, self)
    }
}
