//! One change to a referential, in the making: its new versions, its differences and its faults.

mod import;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::{Map, Value};

use crate::access::View;
use crate::failure::Result;
use crate::model::referential::{Difference, Effect, Entry, Referential};
use crate::model::{Id, Settings};
use crate::referential::checks::Checks;
use crate::referential::fault::Fault;
use crate::referential::kind::Kind;
use crate::referential::shape::Reader;
use crate::referential::spellings;

use crate::text::excerpt;

/// Fields that change with every import, and say nothing of the entry.
const STAMPS: [&str; 4] = ["LastUpdate", "UpdateDate", "VersionPronom", "CreatedDate"];

pub struct Located {
    pub line: Option<u32>,
    pub identifier: Option<String>,
    pub fault: Fault,
}

pub struct Revision<'a> {
    pub view: &'a View<'a>,
    pub of: Referential,
    pub operation: Id,
    pub written: Vec<Entry>,
    pub differences: Vec<Difference>,
    pub faults: Vec<Located>,
    /// A file that one of the written entries names.
    pub blob: Option<&'a [u8]>,
    pub force: bool,
    /// As Vitam writes times.
    pub now: String,
    kind: Kind,
    settings: Settings,
    /// Removed ones too, since their versions go on if they come back.
    stored: BTreeMap<String, Entry>,
    /// The identifiers met so far.
    seen: BTreeSet<String>,
    /// What no two entries may share: an ontology's names in any case, a security profile's name.
    claimed: HashSet<String>,
    /// The highest number among the identifiers that look generated.
    last_number: u64,
}

impl<'a> Revision<'a> {
    pub fn new(
        view: &'a View<'a>,
        of: Referential,
        operation: Id,
        now: &str,
    ) -> Result<Revision<'a>> {
        let (stored, kind) = (view.stored_entries(of)?, Kind::of(of));
        let numbers = stored.iter().filter_map(|entry| kind.number_in(&entry.identifier));
        Ok(Revision {
            view,
            of,
            operation,
            written: Vec::new(),
            differences: Vec::new(),
            faults: Vec::new(),
            blob: None,
            force: false,
            now: now.trim_end_matches('Z').to_owned(),
            last_number: numbers.max().unwrap_or(0),
            kind,
            settings: view.settings()?,
            stored: stored.into_iter().map(|entry| (entry.identifier.clone(), entry)).collect(),
            seen: BTreeSet::new(),
            claimed: HashSet::new(),
        })
    }

    pub fn report(&mut self, line: Option<u32>, identifier: Option<&str>, fault: Fault) {
        self.faults.push(Located { line, identifier: identifier.map(excerpt), fault });
    }

    pub fn current(&self, identifier: &str) -> Option<&Entry> {
        self.stored.get(identifier).filter(|entry| !entry.removed)
    }

    /// Checks these fields, and writes them as an entry's next version if they differ from its last.
    pub fn put(&mut self, line: Option<u32>, mut given: Map<String, Value>) -> Result<()> {
        let identifier =
            given.get(self.of.key()).and_then(Value::as_str).map(|it| it.trim().to_owned());
        let identifier = identifier.filter(|it| !it.is_empty());
        let before = identifier.as_deref().and_then(|name| self.current(name)).cloned();
        for (name, value) in before.iter().flat_map(|old| &old.fields) {
            if matches!(&**name, "CreationDate" | "ActivationDate" | "Path")
                && !given.contains_key(name)
            {
                given.insert(name.clone(), value.clone());
            }
        }
        if let Some(date) = before.as_ref().and_then(|old| date_to_stamp(old, &given)) {
            given.insert(date.to_owned(), self.now.clone().into());
        }
        spellings::renew(self.of, &mut given);
        let is_exact = self.view.scope.speaks_vitam();
        if self.of == Referential::Rules && !is_exact {
            spellings::translate_measure(&mut given);
        }
        let mut reader = Reader { now: &self.now, is_exact, faults: Vec::new() };
        let fields = reader.block(&self.kind.fields(), given, "");
        let mut faults = reader.faults;
        if is_exact && self.of.is_for_preservation() {
            faults.retain(|fault| !matches!(fault, Fault::UnknownField { .. }));
        }
        if let Some(name) = &identifier
            && !self.seen.insert(name.clone())
        {
            faults.push(Fault::Repeated { identifier: excerpt(name) });
        }
        if faults.is_empty() {
            let mut entry = self.next_version(fields);
            faults.extend(self.claim(&entry));
            if before.as_ref().is_some_and(|old| only_deactivates(old, &entry)) {
                // What it names may have gone since, which is one more reason to let it be stopped.
                self.write(entry);
            } else if before.as_ref().is_none_or(|old| !differing(old, &entry).is_empty())
                || self.of == Referential::Formats
                // Vitam warns of a griffin in use, whether or not it changes.
                || (self.of == Referential::Griffins && is_exact)
            {
                let mut checks = self.checks();
                checks.entry(&mut entry, before.as_ref())?;
                faults.append(&mut checks.faults);
                self.write(entry);
            }
        }
        faults.into_iter().for_each(|fault| self.report(line, identifier.as_deref(), fault));
        Ok(())
    }

    fn checks(&self) -> Checks<'_> {
        Checks { view: self.view, settings: &self.settings, force: self.force, faults: Vec::new() }
    }

    fn claim(&mut self, entry: &Entry) -> Option<Fault> {
        match self.of {
            Referential::Ontology => {
                let is_new = self.claimed.insert(entry.identifier.to_lowercase());
                self.claimed.extend(entry.text("SedaField").map(str::to_lowercase));
                let is_ours = entry.text("Origin") == Some("INTERNAL");
                (!is_new && !is_ours)
                    .then(|| Fault::Repeated { identifier: excerpt(&entry.identifier) })
            }
            Referential::SecurityProfiles => {
                let name = entry.text("Name")?;
                let has_it = |other: &Entry| {
                    !other.removed
                        && other.identifier != entry.identifier
                        && other.text("Name") == Some(name)
                };
                let is_taken =
                    self.stored.values().any(has_it) || !self.claimed.insert(name.to_owned());
                is_taken.then(|| Fault::NameTaken { name: excerpt(name) })
            }
            _ => None,
        }
    }

    pub fn next_version(&self, fields: Map<String, Value>) -> Entry {
        let new = Entry::new(self.of, fields, self.operation, self.written.len() as u32);
        match self.stored.get(&new.identifier) {
            Some(old) => Entry {
                id: old.id,
                version: old.version + 1,
                file: old.file,
                unknown: old.unknown.clone(),
                ..new
            },
            None => new,
        }
    }

    pub fn write(&mut self, mut entry: Entry) {
        let identifier = entry.identifier.clone();
        let difference = match self.current(&identifier) {
            None => Some((Effect::Added, Vec::new())),
            Some(_) if entry.removed => Some((Effect::Removed, Vec::new())),
            Some(old) => {
                let fields = differing(old, &entry);
                (!fields.is_empty() || old.file != entry.file).then_some((Effect::Changed, fields))
            }
        };
        // A format carries the version of the registry, even if nothing else changed.
        let version = |entry: &Entry| entry.text("VersionPronom").map(str::to_owned);
        if difference.is_none() && self.current(&identifier).map(version) == Some(version(&entry)) {
            return;
        }
        self.differences.extend(difference.map(|(change, fields)| Difference {
            identifier,
            change,
            fields,
        }));
        entry
            .fields
            .extend(self.kind.stamp.map(|stamp| (stamp.to_owned(), self.now.clone().into())));
        self.written.push(entry);
    }
}

/// The date that a change of status sets, unless the change gives it too.
fn date_to_stamp(old: &Entry, new: &Map<String, Value>) -> Option<&'static str> {
    let status = new.get("Status").and_then(Value::as_str);
    let is_active = status.is_some_and(|it| it.trim().eq_ignore_ascii_case("ACTIVE"));
    let date = if is_active { "ActivationDate" } else { "DeactivationDate" };
    let is_kept = new.get(date).is_none_or(|it| old.fields.get(date) == Some(it));
    (old.text("Status").is_some() && old.is_active() != is_active && is_kept).then_some(date)
}

fn only_deactivates(old: &Entry, new: &Entry) -> bool {
    old.is_active()
        && !new.is_active()
        && differing(old, new).iter().all(|(it, ..)| it == "Status" || it == "DeactivationDate")
}

/// Each field that differs, with its value before and after.
fn differing(old: &Entry, new: &Entry) -> Vec<(String, Value, Value)> {
    let names =
        new.fields.keys().chain(old.fields.keys().filter(|it| !new.fields.contains_key(*it)));
    let value = |entry: &Entry, name| entry.fields.get(name).cloned().unwrap_or_default();
    let compared = names.filter(|name| !STAMPS.contains(&name.as_str()));
    let all = compared.map(|name| (name.clone(), value(old, name), value(new, name)));
    all.filter(|(_, before, after)| before != after).collect()
}
