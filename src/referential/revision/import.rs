//! Takes the entries of a file: which identifier each gets, and what becomes of those left out.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::Revision;
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::referential::fault::Fault;
use crate::store::ADMIN_TENANT;
use crate::text::{excerpt, markup};

impl Revision<'_> {
    /// Keeps generated identifiers clear of those that come further down the file.
    pub fn reserve<'f>(&mut self, entries: impl Iterator<Item = &'f Map<String, Value>>) {
        if self.settings.supplied_identifiers.is_none() {
            let supplied = entries.filter_map(|fields| fields.get(self.of.key())?.as_str());
            let numbers = supplied.filter_map(|identifier| self.kind.number_in(identifier.trim()));
            self.last_number = numbers.fold(self.last_number, u64::max);
        }
    }

    /// Takes an entry of a file. Where an import adds, one that exists is refused unless it `updates`.
    pub fn import(
        &mut self,
        line: Option<u32>,
        mut given: Map<String, Value>,
        updates: bool,
    ) -> Result<()> {
        let key = self.of.key();
        let supplied = given.get(key).and_then(Value::as_str).map(str::trim);
        let supplied = supplied.filter(|text| !text.is_empty()).map(str::to_owned);
        let exists = supplied.as_deref().is_some_and(|name| self.current(name).is_some());
        if self.view.scope.speaks_vitam() {
            let marked = given.iter().find(|(_, value)| markup::suspect_field(value).is_some());
            if let Some(field) = marked.map(|(name, _)| excerpt(name)) {
                self.report(line, supplied.as_deref(), Fault::Markup { field });
            }
        }
        if let Some(path) = supplied.as_deref().filter(|_| self.of == Referential::UnitSchema) {
            let parent = path.rsplit_once('.').map(|(parent, _)| parent);
            let is_known = |it: &&str| {
                self.seen.contains(*it) || self.current(it).is_some() || is_seda_path(it)
            };
            let fault = match parent.filter(|it| !is_known(it)) {
                _ if exists || is_seda_path(path) => Some(Fault::PathExists),
                missing => missing.map(|parent| Fault::NoParentPath { parent: excerpt(parent) }),
            };
            fault.into_iter().for_each(|fault| self.report(line, Some(path), fault));
        }
        if let Some(prefix) = self.kind.prefix.filter(|_| !(exists && updates)) {
            let listed =
                self.settings.supplied_identifiers.as_ref().map(|it| it.contains(&self.of));
            let is_required = listed.unwrap_or(self.settings.strict && self.is_supplied_in_vitam());
            match supplied {
                // The check of the shape refuses it.
                None if given.get(key).is_some_and(|it| !it.is_null() && !it.is_string()) => {}
                None if is_required => {
                    self.report(line, None, Fault::Missing { field: key.to_owned() });
                    // Only so that its other faults are found too.
                    given.insert(key.to_owned(), self.next_identifier(prefix).into());
                    let from = self.faults.len();
                    self.put(line, given)?;
                    self.faults[from..].iter_mut().for_each(|it| it.identifier = None);
                    return Ok(());
                }
                Some(identifier) if listed != Some(false) && exists => {
                    self.report(
                        line,
                        Some(&identifier),
                        Fault::Exists { identifier: excerpt(&identifier) },
                    );
                    return Ok(());
                }
                Some(_) if listed != Some(false) => {}
                _ => drop(given.insert(key.to_owned(), self.next_identifier(prefix).into())),
            }
        }
        self.put(line, given)
    }

    /// Vitam's own set-up, which its sample files rely on.
    fn is_supplied_in_vitam(&self) -> bool {
        match self.of {
            Referential::UnitProfiles => self.view.tenant.0 == 0,
            Referential::Profiles => self.view.tenant == ADMIN_TENANT,
            _ => self.view.tenant.0 <= ADMIN_TENANT.0,
        }
    }

    fn next_identifier(&mut self, prefix: &str) -> String {
        self.last_number += 1;
        format!("{prefix}-{:06}", self.last_number)
    }

    /// Ends an import that leaves the other entries as they are.
    pub fn keep_unseen(&mut self) {
        if self.of != Referential::Ontology {
            return;
        }
        let kept =
            self.stored.values().filter(|it| !it.removed && !self.seen.contains(&it.identifier));
        let names: HashSet<_> = kept.map(|entry| entry.identifier.to_lowercase()).collect();
        let clashes = |it: &&Entry| {
            it.text("Origin") == Some("EXTERNAL") && names.contains(&it.identifier.to_lowercase())
        };
        let clashing: Vec<_> =
            self.written.iter().filter(clashes).map(|it| it.identifier.clone()).collect();
        for identifier in clashing {
            self.report(None, Some(&identifier), Fault::OtherCase);
        }
    }

    /// Ends an import that replaces the whole referential. Returns how many entries it leaves out.
    pub fn remove_unseen(&mut self) -> Result<usize> {
        let is_gone = |entry: &&Entry| !entry.removed && !self.seen.contains(&entry.identifier);
        let gone: Vec<_> = self.stored.values().filter(is_gone).cloned().collect();
        let registered = match self.of == Referential::Agencies && !gone.is_empty() {
            true => self.view.agencies_with_holdings()?,
            false => Vec::new(),
        };
        for old in &gone {
            let mut checks = self.checks();
            checks.removal(old, &registered)?;
            for fault in checks.faults {
                self.report(None, Some(&old.identifier), fault);
            }
            self.write(Entry { removed: true, ..self.next_version(old.fields.clone()) });
        }
        Ok(gone.len())
    }
}

fn is_seda_path(path: &str) -> bool {
    crate::seda::content_paths().iter().any(|it| it.path == path)
}
