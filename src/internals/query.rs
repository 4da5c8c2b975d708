//! Queries, for fuzz targets.

use crate::query::Query;
use crate::wording::{Lang, Worded};

/// Reads a query of the command line, or says why it cannot.
pub fn parse(text: &str) -> Result<(), String> {
    Query::parse(text).map(drop).map_err(|fault| fault.words(Lang::English).cause)
}
