//! A rule's duration, and what a change to it does to the units that use it.

use super::Checks;
use crate::failure::Result;
use crate::model::duration::Duration;
use crate::model::referential::Entry;
use crate::referential::fault::{Expected, Fault};
use crate::rules::Definition;
use crate::text::excerpt;

impl Checks<'_> {
    pub(super) fn rule(&mut self, rule: &mut Entry, before: Option<&Entry>) -> Result<()> {
        let Definition { category, duration, .. } = Definition::of(rule);
        let given = ["RuleDuration", "RuleMeasurement"].map(|field| (field, rule.text(field)));
        let may_have_none = category == "HoldRule" && given.iter().all(|(_, text)| text.is_none());
        let least = self.settings.rule_minimums.get(&category).copied();
        let fault = match (given.iter().find(|(_, text)| text.is_none()), duration) {
            _ if may_have_none => None,
            (Some((field, _)), _) => Some(Fault::Missing { field: (*field).to_owned() }),
            (None, None) => Some(Fault::Invalid {
                field: "RuleDuration".to_owned(),
                value: excerpt(given[0].1.unwrap_or_default()),
                expected: Expected::Duration,
            }),
            (None, Some(Duration::Unlimited)) => None,
            (None, Some(own)) if own.rough_days() > Duration::LONGEST.rough_days() => {
                Some(Fault::TooLong)
            }
            (None, Some(own)) => least
                .filter(|least| own.rough_days() < least.rough_days())
                .map(|least| Fault::BelowMinimum { least }),
        };
        if let Some(fault) = fault {
            self.faults.push(fault);
            return Ok(());
        }
        let uses = self.view.uses_of_rule(&rule.identifier)?;
        let used_as = |category: &str| uses.iter().filter(|(_, own)| *own == category).count();
        self.faults.extend(match before.map(Definition::of) {
            // It may correct a rule that open transfers declared under two categories.
            Some(old) if used_as(&old.category) == 0 => None,
            Some(old) if old.category != category => {
                Some(Fault::RuleMoved { category: old.category })
            }
            Some(old) if old.duration.is_some() != duration.is_some() => {
                Some(Fault::HoldChangesNature)
            }
            Some(old) if old.duration != duration => {
                Some(Fault::Redated { units: used_as(&category) })
            }
            Some(_) => None,
            None => uses.iter().find(|(_, own)| *own != category).map(|&(_, category)| {
                Fault::DeclaredOtherwise { category, units: used_as(category) }
            }),
        });
        Ok(())
    }
}
