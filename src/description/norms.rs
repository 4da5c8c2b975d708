//! Holds a unit to the archive's rules, ontology and unit profiles.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::{Flaw, sense};
use crate::model::referential::Entry;
use crate::model::{Element, Node, SedaVersion, Settings, UnitKind};
use crate::ontology::Ontology;
use crate::profile::{self, UnitSchema};
use crate::rules::{self, RuleBook};
use crate::text::excerpt;
use crate::text::markup::holds_html;

/// Takes each flaw with its line in the manifest, which is 0 for the unit as a whole.
type Report<'a> = &'a mut dyn FnMut(u32, Flaw);

pub struct Norms {
    is_strict: bool,
    levels: Option<Vec<String>>,
    pub rules: Arc<RuleBook>,
    fields: Ontology,
    /// A schema is compiled when the first unit names it.
    profiles: HashMap<String, (Entry, OnceLock<Option<UnitSchema>>)>,
}

impl Norms {
    pub fn new(
        settings: &Settings,
        rules: Arc<RuleBook>,
        fields: Ontology,
        profiles: Vec<Entry>,
    ) -> Norms {
        let keyed = |entry: Entry| (entry.identifier.clone(), (entry, OnceLock::new()));
        let (is_strict, levels) = (settings.strict, settings.classification_levels.clone());
        Norms {
            is_strict,
            levels,
            rules,
            fields,
            profiles: profiles.into_iter().map(keyed).collect(),
        }
    }

    /// All of an `ArchiveUnit` but its `Management`.
    pub fn description(&self, unit: &Element, kind: UnitKind, seda: SedaVersion, report: Report) {
        sense::check(unit, report);
        if self.is_strict {
            for content in unit.all("Content").filter(|it| it.child("DescriptionLevel").is_none()) {
                report(content.line, Flaw::NoLevel);
            }
            fields_with_markup(unit, &mut |line, field| report(line, Flaw::Markup { field }));
        }
        let is_in_a_tree = kind == UnitKind::HoldingTree;
        let named =
            unit.child("ArchiveUnitProfile").filter(|it| !it.text().is_empty() && !is_in_a_tree);
        if named.is_none() && self.fields.is_empty() {
            return;
        }
        let mut json = profile::unit_json(unit, seda);
        for mistyped in self.fields.retype(&mut json) {
            report(0, Flaw::Mistyped(mistyped));
        }
        let Some(named) = named else { return };
        match self.profile(named.text()) {
            Ok(schema) => {
                for violation in schema.into_iter().flat_map(|schema| schema.check(&json)) {
                    report(0, Flaw::Breaches { profile: excerpt(named.text()), violation });
                }
            }
            Err(flaw) => report(named.line, flaw),
        }
    }

    /// A unit's `Management`, or a transfer's `ManagementMetadata`.
    pub fn management(&self, management: &Element, report: Report) {
        if let Some(level) = management.at(&["ClassificationRule", "ClassificationLevel"])
            && let Err(flaw) = self.level(level.text())
        {
            report(level.line, flaw);
        }
        for (line, fault) in rules::verify(management, &self.rules) {
            if self.is_strict || !fault.is_for_strict_stores() {
                report(line, Flaw::Rule(fault));
            }
        }
    }

    pub fn level(&self, level: &str) -> Result<(), Flaw> {
        match &self.levels {
            Some(levels) if !levels.iter().any(|known| known == level) => {
                Err(Flaw::UnknownLevel { level: excerpt(level), levels: levels.clone() })
            }
            _ => Ok(()),
        }
    }

    /// `None` for a profile that an open store does not know.
    pub fn profile(&self, identifier: &str) -> Result<Option<&UnitSchema>, Flaw> {
        let profile = || excerpt(identifier);
        let (entry, schema) = match self.profiles.get(identifier) {
            None if self.is_strict => return Err(Flaw::UnknownProfile { profile: profile() }),
            None => return Ok(None),
            Some(known) => known,
        };
        if !entry.is_active() {
            return Err(Flaw::InactiveProfile { profile: profile() });
        }
        let compile = || {
            let text = entry.text("ControlSchema")?;
            let is_empty = text.split_whitespace().collect::<String>() == "{}";
            UnitSchema::compile(text).ok().filter(|_| !is_empty)
        };
        let schema = schema.get_or_init(compile).as_ref();
        schema.map(Some).ok_or_else(|| Flaw::EmptyProfile { profile: profile() })
    }
}

/// The line and the name of each field that holds HTML.
pub fn fields_with_markup(element: &Element, found: &mut dyn FnMut(u32, String)) {
    for node in &element.nodes {
        match node {
            Node::Text(text) if holds_html(text) => {
                found(element.line, excerpt(element.local_name()))
            }
            Node::Text(_) => {}
            Node::Element(child) => fields_with_markup(child, found),
        }
    }
}
