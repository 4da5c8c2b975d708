//! What the archive has decided, and holds a transfer to: its settings and its referentials.

mod minting;
mod objection;
mod terms;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

pub use minting::Minting;
pub use objection::{Holder, Objection};
pub use terms::{Attaching, Terms};

use crate::access::View;
use crate::failure::Result;
use crate::format::Matcher;
use crate::model::Settings;
use crate::model::referential::{Entry, Referential};
use crate::ontology::Ontology;
use crate::profile::UnitSchema;
use crate::rules::RuleBook;

/// What is needed while the package is read, before its header is known.
pub struct Policy {
    pub settings: Settings,
    pub matcher: Matcher,
    pub rules: Arc<RuleBook>,
    pub unit_fields: Ontology,
    pub object_fields: Ontology,
    /// Whether the header may name a profile that the manifest must be read again for.
    pub has_profile_files: bool,
    unit_profiles: HashMap<String, UnitProfile>,
}

pub struct UnitProfile {
    pub entry: Entry,
    schema: OnceLock<Option<UnitSchema>>,
}

impl Policy {
    pub fn read(view: &View) -> Result<Policy> {
        let ontology = view.imported(Referential::Ontology)?;
        let keyed = |entry: Entry| {
            (entry.identifier.clone(), UnitProfile { entry, schema: OnceLock::new() })
        };
        Ok(Policy {
            settings: view.settings()?,
            matcher: view.matcher()?,
            rules: view.rule_book()?,
            unit_fields: Ontology::new(&ontology, "Unit"),
            object_fields: Ontology::new(&ontology, "ObjectGroup"),
            has_profile_files: view
                .imported(Referential::Profiles)?
                .iter()
                .any(|it| it.file.is_some()),
            unit_profiles: view
                .imported(Referential::UnitProfiles)?
                .into_iter()
                .map(keyed)
                .collect(),
        })
    }

    pub fn is_strict(&self) -> bool {
        self.settings.strict
    }

    pub fn unit_profile(&self, identifier: &str) -> Option<&UnitProfile> {
        self.unit_profiles.get(identifier)
    }
}

impl UnitProfile {
    /// Compiled when the first unit names it. `None` if it constrains nothing.
    pub fn schema(&self) -> Option<&UnitSchema> {
        let compile = || {
            let text = self.entry.text("ControlSchema")?;
            let is_empty = text.split_whitespace().collect::<String>() == "{}";
            UnitSchema::compile(text).ok().filter(|_| !is_empty)
        };
        self.schema.get_or_init(compile).as_ref()
    }
}
