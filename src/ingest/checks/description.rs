//! Holds units and objects to the archive's rules, ontology and unit profiles.

use crate::ingest::policy::{Holder, Objection, Policy};
use crate::ingest::problem::{Problems, Spot};
use crate::markup::holds_html;
use crate::model::referential::Referential;
use crate::model::{Element, Node, SedaVersion, UnitKind};
use crate::wording::excerpt;
use crate::{profile, rules, seda};

pub struct DescriptionChecks<'a> {
    pub policy: &'a Policy,
    pub kind: UnitKind,
    pub seda: SedaVersion,
    pub spot: &'a Spot,
    pub problems: &'a mut Problems,
}

impl DescriptionChecks<'_> {
    pub fn unit(&mut self, unit: &Element) {
        if self.policy.is_strict() {
            for content in unit.all("Content").filter(|it| it.child("DescriptionLevel").is_none()) {
                self.report(content.line, Objection::NoValue { field: "DescriptionLevel" });
            }
            self.has_no_markup(Holder::Unit, unit);
        }
        let is_in_a_tree = self.kind == UnitKind::HoldingTree;
        let profile =
            unit.child("ArchiveUnitProfile").filter(|it| !it.text().is_empty() && !is_in_a_tree);
        if profile.is_some() || !self.policy.unit_fields.is_empty() {
            let mut json = profile::unit_json(unit, self.seda);
            for mistyped in self.policy.unit_fields.retype(&mut json) {
                self.problems.at(self.spot, Objection::Mistyped(Holder::Unit, mistyped));
            }
            profile.into_iter().for_each(|profile| self.follows_profile(profile, &json));
        }
        if let Some(management) = unit.child("Management") {
            self.management(management);
        }
    }

    pub fn object(&mut self, object: &Element) {
        if self.policy.is_strict() {
            self.has_no_markup(Holder::Object, object);
        }
        if !self.policy.object_fields.is_empty() {
            let mut json = seda::object_json(object, self.seda).into();
            for mistyped in self.policy.object_fields.retype(&mut json) {
                self.problems.at(self.spot, Objection::Mistyped(Holder::Object, mistyped));
            }
        }
    }

    /// A unit's `Management`, or the transfer's `ManagementMetadata`.
    pub fn management(&mut self, management: &Element) {
        if self.kind == UnitKind::HoldingTree {
            // A strict store gives Vitam's verdict, which has no such warning.
            if !self.policy.is_strict() && rules::declared(management).next().is_some() {
                self.report(management.line, Objection::RulesInTree);
            }
            return;
        }
        let level = management.at(&["ClassificationRule", "ClassificationLevel"]);
        if let Some((level, levels)) =
            level.zip(self.policy.settings.classification_levels.as_ref())
            && !levels.iter().any(|known| known == level.text())
        {
            let objection =
                Objection::UnknownLevel { level: excerpt(level.text()), levels: levels.clone() };
            self.report(level.line, objection);
        }
        for (line, fault) in rules::verify(management, &self.policy.rules) {
            if self.policy.is_strict() || !fault.is_for_strict_stores() {
                self.report(line, Objection::Rule(fault));
            }
        }
    }

    fn has_no_markup(&mut self, holder: Holder, element: &Element) {
        for node in &element.nodes {
            match node {
                Node::Text(text) if holds_html(text) => {
                    self.report(
                        element.line,
                        Objection::Markup(holder, excerpt(element.local_name())),
                    );
                }
                Node::Text(_) => {}
                Node::Element(child) => self.has_no_markup(holder, child),
            }
        }
    }

    fn follows_profile(&mut self, field: &Element, unit: &serde_json::Value) {
        let (of, name) = (Referential::UnitProfiles, || excerpt(field.text()));
        let objection = match self.policy.unit_profile(field.text()) {
            None if self.policy.is_strict() => Objection::Unknown { of, identifier: name() },
            None => return,
            Some(profile) if !profile.entry.is_active() => {
                Objection::Inactive { of, identifier: name() }
            }
            Some(profile) => match profile.schema() {
                None => Objection::EmptyUnitProfile { profile: name() },
                Some(schema) => {
                    for violation in schema.check(unit) {
                        self.problems
                            .at(self.spot, Objection::UnitBreaches { profile: name(), violation });
                    }
                    return;
                }
            },
        };
        self.report(field.line, objection);
    }

    fn report(&mut self, line: u32, objection: Objection) {
        let id = Some(&*self.spot.id).filter(|id| !id.is_empty());
        self.problems.at_line(line, id, objection);
    }
}
