//! Columns that line up.

use unicode_width::UnicodeWidthStr;

use super::Context;
use super::output::printable;
use crate::failure::Result;
use crate::wording::report::{self, Heading};

/// A longer cell pushes its own row along, and not the whole column.
const WIDEST: usize = 48;

pub fn with_headings<const N: usize>(
    context: &Context,
    headings: [Heading; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    let headings = headings.map(|heading| report::heading(heading, context.lang).to_owned());
    print(context, "", [headings].into_iter().chain(rows))
}

/// Headings down the side.
pub fn summary(context: &Context, indent: &str, rows: Vec<(Heading, String)>) -> Result<()> {
    let named = |(heading, value)| [report::heading(heading, context.lang).to_owned(), value];
    print(context, indent, rows.into_iter().map(named))
}

pub fn print<const N: usize>(
    context: &Context,
    indent: &str,
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    lay_out(rows.into_iter().collect())
        .try_for_each(|line| context.out.line(format!("{indent}{line}")))
}

fn lay_out<const N: usize>(rows: Vec<[String; N]>) -> impl Iterator<Item = String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| printable(&row[column]).width());
        widths.filter(|width| *width <= WIDEST).max().unwrap_or(0)
    });
    rows.into_iter().map(move |row| {
        let cells = row.iter().map(|cell| printable(cell)).zip(widths);
        let padded = |(cell, width): (std::borrow::Cow<str>, usize)| {
            format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 2))
        };
        cells.map(padded).collect()
    })
}

/// `2026-01-31 09:30:00`, from a time of the logbook.
pub fn time(time: &str) -> String {
    time.get(..19).unwrap_or(time).replace('T', " ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_are_aligned_by_what_is_displayed() {
        let rows = [["e\u{301}té", "1"], ["東京", "2"]].map(|row| row.map(String::from));
        assert_eq!(
            super::lay_out(rows.into()).collect::<Vec<_>>(),
            ["e\u{301}té   1  ", "東京  2  "]
        );
    }
}
