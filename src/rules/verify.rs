//! Holds what a `Management` element declares to the referential of rules.

use jiff::civil::Date;

use super::declaration::Category;
use super::{CATEGORIES, RuleBook};
use crate::model::Element;
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Unknown {
        rule: String,
    },
    UnknownPrevented {
        rule: String,
    },
    OtherCategory {
        rule: String,
        declared: &'static str,
        own: String,
    },
    PreventedOfOtherCategory {
        rule: String,
        declared: &'static str,
        own: String,
    },
    /// A hold that has a duration takes no `HoldEndDate`.
    EndOfTimedHold {
        rule: String,
    },
    HoldEndsBeforeStart {
        rule: String,
    },
    /// One of its dates is in the year 9000 or later.
    TooLate {
        rule: String,
        is_computed: bool,
    },
}

impl Fault {
    /// An open store enforces only what it knows, and has no use for Vitam's last year.
    pub fn is_for_strict_stores(&self) -> bool {
        matches!(
            self,
            Fault::Unknown { .. } | Fault::UnknownPrevented { .. } | Fault::TooLate { .. }
        )
    }
}

/// Each fault, with its line.
pub fn verify(management: &Element, book: &RuleBook) -> Vec<(u32, Fault)> {
    let mut faults = Vec::new();
    for declared in CATEGORIES {
        let Some(category) = management.child(declared).map(Category::read) else { continue };
        for entry in &category.rules {
            let rule = || excerpt(entry.id());
            let (start, hold_end) = (entry.date("StartDate"), entry.date("HoldEndDate"));
            let is_late = |date: Option<Date>| date.is_some_and(|date| date.year() >= 9000);
            let fault = match book.get(entry.id()) {
                _ if is_late(start) || is_late(hold_end) => {
                    Fault::TooLate { rule: rule(), is_computed: false }
                }
                None => Fault::Unknown { rule: rule() },
                Some(known) if known.category != declared => {
                    Fault::OtherCategory { rule: rule(), declared, own: known.category.clone() }
                }
                Some(known) if known.duration.is_some() && hold_end.is_some() => {
                    Fault::EndOfTimedHold { rule: rule() }
                }
                _ if start.zip(hold_end).is_some_and(|(start, end)| end < start) => {
                    Fault::HoldEndsBeforeStart { rule: rule() }
                }
                _ if is_late(book.end_date(declared, entry)) => {
                    Fault::TooLate { rule: rule(), is_computed: true }
                }
                _ => continue,
            };
            faults.push((entry.0[0].line, fault));
        }
        for prevented in &category.prevented_rules {
            let rule = excerpt(prevented.text());
            let fault = match book.get(prevented.text()) {
                None => Fault::UnknownPrevented { rule },
                Some(known) if known.category == declared => continue,
                Some(known) => {
                    Fault::PreventedOfOtherCategory { rule, declared, own: known.category.clone() }
                }
            };
            faults.push((prevented.line, fault));
        }
    }
    faults
}
