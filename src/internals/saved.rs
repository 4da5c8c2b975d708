//! The readers of CSV and JSON files, for fuzz targets.

use serde_json::Value;

use crate::saved::{self, Columns, Fault, Manner};
use crate::wording::{Lang, Worded};

type Cells = Vec<(&'static str, String)>;

/// The cells of each row, or each fault as `line N: cause; fix`.
pub fn read_table(
    bytes: &[u8],
    required: &[&'static str],
    optional: &[&'static str],
    as_saved: bool,
) -> Result<Vec<Cells>, Vec<String>> {
    match saved::read_table(bytes, &Columns { required, optional }, manner(as_saved)) {
        Ok(rows) => Ok(rows.into_iter().map(|row| row.cells).collect()),
        Err(faults) => Err(faults.iter().map(describe).collect()),
    }
}

/// The header and the rows of a file whose other columns are not known ahead, or its first fault.
pub fn read_grid(bytes: &[u8], required: &[&'static str]) -> Result<Vec<Vec<String>>, String> {
    let read = || {
        let text = saved::Text::decode(bytes)?;
        let named = text.under_names(&Columns { required, optional: &[] });
        let grid = named.or_else(|_| text.under_any_names(required))?;
        let rows = grid.rows().map(|row| row.map(|row| row.cells));
        std::iter::once(Ok(grid.header().cells.clone())).chain(rows).collect::<Result<_, Fault>>()
    };
    read().map_err(|fault| describe(&fault))
}

pub fn read_objects(bytes: &[u8], as_saved: bool) -> Result<Vec<Value>, String> {
    let objects = saved::read_objects(bytes, manner(as_saved)).map_err(|it| describe(&it))?;
    Ok(objects.into_iter().map(|(_, object)| object.into()).collect())
}

fn manner(as_saved: bool) -> Manner {
    if as_saved { Manner::AsSaved } else { Manner::Vitam }
}

fn describe(fault: &Fault) -> String {
    let words = fault.words(Lang::English);
    format!("line {}: {}; {}", fault.line().unwrap_or_default(), words.cause, words.fix)
}
