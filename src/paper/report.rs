//! An operation's report, as a paper reads it.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::refused;
use crate::access::View;
use crate::failure::Result;
use crate::logbook::report::{self, Heading};
use crate::model::{Id, Operation};
use crate::refusal::{NoPaper, Stop};

/// An operation that kept no report did nothing.
pub fn read<'a, T: DeserializeOwned>(
    view: &'a View,
    operation: &Operation,
) -> Result<(Heading, impl Iterator<Item = Result<T>> + use<'a, T>), Stop> {
    let file = operation.file.ok_or_else(|| refused(operation, NoPaper::NothingDone))?;
    let ((heading, lines), watch) = (report::read(&view.blob(file)?)?, &view.store.watch);
    Ok((heading, lines.map(move |line| watch.check().and(line))))
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn id(value: &Value) -> Option<Id> {
    value.as_str()?.parse().ok()
}

pub fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
