//! A tenant's referential of rules, and the end dates that follow from it.

use std::collections::HashMap;

use jiff::civil::Date;

use super::declaration::Rule;
use crate::model::duration::Duration;
use crate::model::referential::Entry;

/// End dates are never stored: a rule imported or changed later applies at once.
#[derive(Clone, Debug, Default)]
pub struct RuleBook(HashMap<String, Definition>);

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub category: String,
    pub label: String,
    /// A hold may have none.
    pub duration: Option<Duration>,
}

impl Definition {
    pub fn of(rule: &Entry) -> Definition {
        let text = |field| rule.text(field).unwrap_or_default();
        Definition {
            category: text("RuleType").to_owned(),
            label: text("RuleValue").to_owned(),
            duration: Duration::read(text("RuleDuration"), text("RuleMeasurement")),
        }
    }

    /// Whether it gives the same end dates.
    pub fn runs_like(&self, other: &Definition) -> bool {
        self.category == other.category && self.duration == other.duration
    }
}

impl RuleBook {
    pub fn new(rules: &[Entry]) -> RuleBook {
        RuleBook(rules.iter().map(|rule| (rule.identifier.clone(), Definition::of(rule))).collect())
    }

    pub fn get(&self, id: &str) -> Option<&Definition> {
        self.0.get(id)
    }

    /// A rule declared under another category than its own is as good as unknown.
    pub fn of_category(&self, id: &str, category: &str) -> Option<&Definition> {
        self.get(id).filter(|definition| definition.category == category)
    }

    /// `None` if it never ends, as far as is known.
    pub(super) fn end_date(&self, category: &str, rule: &Rule) -> Option<Date> {
        let declared_end = rule.date("HoldEndDate");
        match self.of_category(rule.id(), category)?.duration {
            // A hold has both only if it came before its rule, which must not cut it short.
            Some(duration) => Some(duration.after(rule.date("StartDate")?)?).max(declared_end),
            None => declared_end,
        }
    }
}
