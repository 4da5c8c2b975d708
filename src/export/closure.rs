//! Counts the units of an export that the public may not see yet.

use jiff::civil::Date;

use crate::rules::{InForce, What};

/// Those under an `AccessRule` that has not ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Closed {
    pub units: u64,
    /// The latest end among the rules that have one.
    pub until: Option<Date>,
    /// A rule is unlimited, or its start or its duration is not known.
    pub has_endless: bool,
}

impl Closed {
    /// Takes the rules of one unit. As for an access contract, a rule still runs on its end date.
    pub(super) fn note(&mut self, rules: &InForce, today: Date) {
        let mut is_closed = false;
        for item in rules.in_category(Some("AccessRule")) {
            if let What::Rule { end, .. } = item.what
                && end.is_none_or(|end| today <= end)
            {
                is_closed = true;
                self.until = self.until.max(end);
                self.has_endless |= end.is_none();
            }
        }
        self.units += u64::from(is_closed);
    }
}
