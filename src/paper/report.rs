//! Reads an operation's report a line at a time.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use super::refused;
use crate::access::View;
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Id, Operation, from_json};
use crate::refusal::{NoPaper, Stop};

pub struct Heading {
    pub summary: Value,
    /// The request.
    pub context: Value,
}

pub fn read<'a>(
    view: &'a View,
    operation: &Operation,
) -> Result<(Heading, impl Iterator<Item = Result<Value>> + use<'a>), Stop> {
    let file =
        view.blob(operation.file.ok_or_else(|| refused(operation, NoPaper::NothingDone))?)?;
    let (watch, bytes) = (&view.store.watch, BufReader::new(file.verified()?));
    let mut lines = bytes.split(b'\n').skip(1).map(move |line| -> Result<Value> {
        watch.check()?;
        from_json(&line.reading(&file.path)?).map_err(|_| Failure::damaged(&file.path))
    });
    let mut next = || lines.next().transpose().map(Option::unwrap_or_default);
    Ok((Heading { summary: next()?, context: next()? }, lines))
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
