//! The referentials as a tenant sees them: its own, the shared ones, and what is built in.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::View;
use crate::description::Norms;
use crate::failure::Result;
use crate::format::{self, Droid, Format, Matcher};
use crate::model::referential::{Entry, Referential};
use crate::model::{Blake3, Id, Operation, Settings, Tenant};
use crate::ontology::{self, Ontology};
use crate::rules::{Definition, RuleBook};
use crate::store::ADMIN_TENANT;
use crate::store::catalog::Declaration;

impl View<'_> {
    pub fn settings(&self) -> Result<Settings> {
        let settings = self.snapshot.catalog.settings(self.tenant)?;
        Ok(if self.scope.speaks_vitam() { settings.made_strict() } else { settings })
    }

    /// What the descriptions of units are held to.
    pub fn norms(&self) -> Result<Norms> {
        let fields = Ontology::new(&self.imported(Referential::Ontology)?, "Unit");
        let profiles = self.imported(Referential::UnitProfiles)?;
        Ok(Norms::new(&self.settings()?, self.rule_book()?, fields, profiles))
    }

    /// The rules whose durations an operation changed: as they were, then as it left them.
    pub fn rules_retimed_by(&self, operation: &Operation) -> Result<[Vec<Entry>; 2]> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for difference in &operation.differences {
            for pair in self.versions(Referential::Rules, &difference.identifier)?.windows(2) {
                let (old, new) = (&pair[0], &pair[1]);
                let is_retimed = Definition::of(old).duration != Definition::of(new).duration;
                if new.operation == operation.id && is_retimed && !old.removed && !new.removed {
                    before.push(old.clone());
                    after.push(new.clone());
                }
            }
        }
        Ok([before, after])
    }

    /// The tenant that keeps a referential.
    pub fn keeper_of(&self, referential: Referential) -> Tenant {
        if referential.is_shared() { ADMIN_TENANT } else { self.tenant }
    }

    /// What was imported, removed entries included, by identifier.
    pub fn stored_entries(&self, of: Referential) -> Result<Vec<Entry>> {
        self.snapshot.catalog.entries(self.keeper_of(of), of)
    }

    /// What was imported and is still there, by identifier.
    pub fn imported(&self, of: Referential) -> Result<Vec<Entry>> {
        let mut entries = self.stored_entries(of)?;
        entries.retain(|entry| !entry.removed);
        Ok(entries)
    }

    /// An import replaces the built-in formats. SEDA's names stay in the ontology.
    pub fn entries(&self, of: Referential) -> Result<Vec<Entry>> {
        let imported = self.imported(of)?;
        let built_in: Vec<_> = match of {
            Referential::Formats if imported.is_empty() => {
                let fields = |it: &Format| format_fields(it, Some(format::PRONOM_VERSION), None);
                format::built_in_formats().iter().map(fields).collect()
            }
            Referential::Ontology => ontology::built_in().collect(),
            _ => return Ok(imported),
        };
        let creation = self.snapshot.catalog.store()?.id;
        // Past the entries that the store's creation wrote.
        let numbers = (of as u32) << 24..;
        let built_in = built_in
            .into_iter()
            .zip(numbers)
            .map(|(it, number)| Entry::new(of, it, creation, number));
        let all: BTreeMap<_, _> =
            built_in.chain(imported).map(|it| (it.identifier.clone(), it)).collect();
        Ok(all.into_values().collect())
    }

    /// Of the imported entries.
    pub fn entry(&self, of: Referential, identifier: &str) -> Result<Option<Entry>> {
        let entry = self.snapshot.catalog.entry(self.keeper_of(of), of, identifier)?;
        Ok(entry.filter(|entry| !entry.removed))
    }

    /// Oldest first.
    pub fn versions(&self, of: Referential, identifier: &str) -> Result<Vec<Entry>> {
        self.snapshot.catalog.entry_versions(self.keeper_of(of), of, identifier)
    }

    /// What transfers named and no import has given since.
    pub fn declarations(&self, of: Referential) -> Result<Vec<Declaration>> {
        let mut still = Vec::new();
        for declaration in self.snapshot.catalog.declarations(self.tenant, of)? {
            if self.entry(of, &declaration.identifier)?.is_none() {
                still.push(declaration);
            }
        }
        Ok(still)
    }

    pub fn was_declared(&self, of: Referential, identifier: &str) -> Result<bool> {
        let all = self.snapshot.catalog.declarations(self.tenant, of)?;
        Ok(all.iter().any(|declaration| declaration.identifier == identifier))
    }

    /// The agencies that the accession register names.
    pub fn agencies_with_holdings(&self) -> Result<Vec<String>> {
        let mut agencies = BTreeSet::new();
        for id in self.operations()? {
            let operation = self.operation(id)?;
            let transfer = operation.accession().into_iter();
            let named = transfer.flat_map(|it| [it.originating_agency(), it.submission_agency()]);
            agencies.extend(named.flatten().map(String::from));
        }
        Ok(agencies.into_iter().collect())
    }

    /// Whether the list of formats has this one.
    pub fn lists_format(&self, puid: &str) -> Result<bool> {
        Ok(match self.snapshot.catalog.has_entries(ADMIN_TENANT, Referential::Formats)? {
            true => self.entry(Referential::Formats, puid)?.is_some(),
            false => format::built_in_format(puid).is_some(),
        })
    }

    /// The built-in signatures, and all that were ever imported.
    pub fn matcher(&self) -> Result<Matcher> {
        let mut files = self.imported(Referential::SignatureFiles)?;
        files.sort_by_key(|file| file.id);
        let mut imported = Vec::new();
        for blob in files.iter().filter_map(|file| file.file) {
            imported.extend(Droid::parse(&self.file_of(Referential::SignatureFiles, blob)?).ok());
        }
        Ok(Matcher::new(imported))
    }

    /// The file of a profile, or a signature file.
    pub fn file_of(&self, of: Referential, blob: Blake3) -> Result<Vec<u8>> {
        self.blob_in(self.keeper_of(of), blob)?.bytes()
    }

    pub fn rule_book(&self) -> Result<std::sync::Arc<RuleBook>> {
        let (snapshot, tenant) = (self.snapshot, self.tenant);
        snapshot.with_lineages(tenant, |known| known.book(&snapshot.catalog, tenant))
    }

    /// The units that declare a rule, each with the category that it gives it.
    pub fn uses_of_rule(&self, rule: &str) -> Result<Vec<(Id, &'static str)>> {
        self.snapshot.catalog.uses_of_rule(self.tenant, rule)
    }
}

/// A format as an entry of the referential.
pub fn format_fields(
    format: &Format,
    pronom: Option<&str>,
    created: Option<&str>,
) -> Map<String, Value> {
    let fields = json!({
        "PUID": format.puid,
        "Name": format.name,
        "Version": format.version.clone().unwrap_or_default(),
        "MimeType": format.mime_types.join(";"),
        "Extension": format.extensions,
        "HasPriorityOverFileFormatID": format.has_priority_over,
        "VersionPronom": pronom,
        "CreatedDate": created,
        "Group": "",
        "Alert": false,
        "Comment": "",
    });
    let fields = fields.as_object().into_iter().flatten();
    fields
        .filter(|(_, value)| !value.is_null())
        .map(|(name, value)| (name.clone(), value.clone()))
        .collect()
}
