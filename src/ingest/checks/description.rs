//! Holds the units and objects of a transfer to the archive's norms.

use crate::description::{Flaw, fields_with_markup};
use crate::ingest::policy::{Objection, Policy};
use crate::ingest::problem::{Problems, Spot};
use crate::model::{Element, SedaVersion, UnitKind};
use crate::{rules, seda};

pub struct DescriptionChecks<'a> {
    pub policy: &'a Policy,
    pub kind: UnitKind,
    pub seda: SedaVersion,
    pub spot: &'a Spot,
    pub problems: &'a mut Problems,
}

impl DescriptionChecks<'_> {
    pub fn unit(&mut self, unit: &Element) {
        let DescriptionChecks { policy, kind, seda, .. } = *self;
        policy.norms.description(unit, kind, seda, &mut |line, flaw| self.flaw(line, flaw));
        if let Some(management) = unit.child("Management") {
            self.management(management);
        }
    }

    pub fn object(&mut self, object: &Element) {
        if self.policy.is_strict() {
            fields_with_markup(object, &mut |line, field| {
                self.report(line, Objection::Markup(field))
            });
        }
        if !self.policy.object_fields.is_empty() {
            let mut json = seda::object_json(object, self.seda).into();
            for mistyped in self.policy.object_fields.retype(&mut json) {
                self.problems.at(self.spot, Objection::Mistyped(mistyped));
            }
        }
    }

    /// A unit's `Management`, or the transfer's `ManagementMetadata`.
    pub fn management(&mut self, management: &Element) {
        let policy = self.policy;
        if self.kind != UnitKind::HoldingTree {
            policy.norms.management(management, &mut |line, flaw| self.flaw(line, flaw));
        // A strict store gives Vitam's verdict, which has no such warning.
        } else if !policy.is_strict() && rules::declared(management).next().is_some() {
            self.report(management.line, Objection::RulesInTree);
        }
    }

    fn flaw(&mut self, line: u32, flaw: Flaw) {
        self.report(if line == 0 { self.spot.line } else { line }, Objection::Unit(flaw));
    }

    fn report(&mut self, line: u32, objection: Objection) {
        let id = Some(&*self.spot.id).filter(|id| !id.is_empty());
        self.problems.at_line(line, id, objection);
    }
}
