//! Reads back what was imported.

use crate::access::{Scope, View};
use crate::model::Operation;
use crate::model::referential::{Entry, Referential};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

pub fn entry(view: &View, of: Referential, identifier: &str) -> Result<Entry, Stop> {
    let found = view.entries(of)?.into_iter().find(|entry| entry.identifier == identifier);
    Ok(found.ok_or_else(|| missing(of, identifier))?)
}

/// Each version, oldest first, with the operation that wrote it.
pub fn history(
    view: &View,
    of: Referential,
    identifier: &str,
) -> Result<Vec<(Entry, Operation)>, Stop> {
    let keeper = view.for_scope(&Scope::owner(view.keeper_of(of)))?;
    let versions = view.versions(of, identifier)?;
    if versions.is_empty() {
        return Err(missing(of, identifier).into());
    }
    let written = |entry: Entry| Ok(keeper.operation(entry.operation).map(|by| (entry, by))?);
    versions.into_iter().map(written).collect()
}

/// The XSD or RELAX NG file of an archival profile.
pub fn schema(view: &View, profile: &str) -> Result<Vec<u8>, Stop> {
    let of = Referential::Profiles;
    let file = entry(view, of, profile)?.file;
    Ok(view.file_of(of, file.ok_or(Refusal::NoProfileFile { identifier: excerpt(profile) })?)?)
}

pub(super) fn missing(of: Referential, identifier: &str) -> Refusal {
    Refusal::NoEntry { of, identifier: excerpt(identifier) }
}
