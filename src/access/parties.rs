//! Agencies by name, for what people read.

use std::fmt;

use super::View;
use crate::failure::Result;
use crate::model::Operation;
use crate::model::referential::Referential;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Party {
    pub identifier: String,
    /// `None` unless the referential has the agency.
    pub name: Option<String>,
    pub description: Option<String>,
}

impl fmt::Display for Party {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.name.as_ref().filter(|name| **name != self.identifier) {
            Some(name) => write!(f, "{name} ({})", self.identifier),
            None => f.write_str(&self.identifier),
        }
    }
}

impl View<'_> {
    pub fn party(&self, identifier: &str) -> Result<Party> {
        let entry = self.entry(Referential::Agencies, identifier)?;
        let text = |field| entry.as_ref()?.text(field).map(String::from);
        let (name, description) = (text("Name"), text("Description"));
        Ok(Party { identifier: identifier.to_owned(), name, description })
    }

    /// The one that a transfer was addressed to.
    pub fn archive_service(&self, ingest: &Operation) -> Result<Option<Party>> {
        let header = ingest.transfer.as_ref().and_then(|transfer| transfer.header.as_ref());
        let identifier = header.and_then(|it| it.text_at(&["ArchivalAgency", "Identifier"]));
        identifier.map(|identifier| self.party(identifier)).transpose()
    }
}
