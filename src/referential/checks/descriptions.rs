//! The entries that descriptions are held to: the fields of the ontology, and profiles.

use serde_json::json;

use super::Checks;
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::profile::UnitSchema;
use crate::query::Query;
use crate::referential::fault::Fault;
use crate::text::excerpt;

impl Checks<'_> {
    pub(super) fn field(&mut self, entry: &mut Entry, before: Option<&Entry>) {
        crate::ontology::complete(&mut entry.fields);
        let name = &entry.identifier;
        if entry.text("Origin") == Some("EXTERNAL") {
            if name.starts_with(['_', '#']) || name.contains(char::is_whitespace) {
                self.faults.push(Fault::NotAFieldName);
            }
            let was_internal = before.is_some_and(|old| old.text("Origin") == Some("INTERNAL"));
            if !self.force && (was_internal || crate::ontology::is_built_in(name)) {
                self.faults.push(Fault::InternalDropped);
            }
        }
        let types = before.and_then(|old| old.text("Type")).zip(entry.text("Type"));
        if let Some((from, to)) = types.filter(|(from, to)| from != to && !self.force) {
            let is_safe =
                matches!(to, "TEXT" | "KEYWORD") && !matches!(from, "LONG" | "DOUBLE" | "BOOLEAN");
            self.faults
                .extend((!is_safe).then(|| Fault::TypeChange { from: from.into(), to: to.into() }));
        }
    }

    pub(super) fn profile(&mut self, profile: &Entry, before: Option<&Entry>) {
        let changes = |field| profile.text(field) != before.and_then(|old| old.text(field));
        if changes("Path") {
            self.faults.push(Fault::ReadOnly { field: "Path" });
        }
        // Its file is in the old language.
        if profile.file.is_some() && changes("Format") {
            self.faults.push(Fault::ReadOnly { field: "Format" });
        }
    }

    pub(super) fn unit_profile(
        &mut self,
        profile: &mut Entry,
        before: Option<&Entry>,
    ) -> Result<()> {
        let text = profile.text("ControlSchema").unwrap_or_default();
        if before.is_some_and(|old| old.text("ControlSchema") != Some(text))
            && self.view.count(&Query::with_profile(&profile.identifier))? > 0
        {
            self.faults.push(Fault::SchemaInUse);
        }
        let fields = match UnitSchema::compile(text) {
            Ok(schema) => schema.fields(),
            Err(fault) => {
                self.faults.push(Fault::Schema(fault));
                return Ok(());
            }
        };
        let ontology = self.view.entries(Referential::Ontology)?;
        for field in &fields {
            let names_it =
                |it: &Entry| it.identifier == *field || it.text("ApiField") == Some(field);
            if !ontology.iter().any(names_it) {
                self.faults.push(Fault::FieldNotInOntology { field: excerpt(field) });
            }
        }
        profile.fields.insert("Fields".to_owned(), json!(fields));
        Ok(())
    }
}
