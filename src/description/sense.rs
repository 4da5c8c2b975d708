//! Checks of one unit's description, beyond what the schema says, that need no referential.

use std::collections::HashSet;

use super::Flaw;
use crate::model::Element;
use crate::query::date_span;
use crate::text::excerpt;

pub fn check(unit: &Element, report: &mut dyn FnMut(u32, Flaw)) {
    let mut titles = unit.all("Content").flat_map(|content| content.all("Title"));
    if titles.all(|title| title.text().trim().is_empty()) {
        report(0, Flaw::NoTitle);
    }
    for content in unit.all("Content") {
        let found = dates_are_in_order(content).into_iter().chain(roles_are_distinct(content));
        found.for_each(|(line, flaw)| report(line, flaw));
    }
}

fn dates_are_in_order(content: &Element) -> Option<(u32, Flaw)> {
    let (start, end) = (content.child("StartDate")?, content.child("EndDate")?);
    let unreadable = |field, date: &Element| {
        Some((date.line, Flaw::UnreadableDate { field, text: excerpt(date.text()) }))
    };
    let Some((first, _)) = date_span(start.text()) else { return unreadable("StartDate", start) };
    let Some((_, last)) = date_span(end.text()) else { return unreadable("EndDate", end) };
    let cause = || Flaw::EndBeforeStart { start: excerpt(start.text()), end: excerpt(end.text()) };
    (last < first).then(|| (end.line, cause()))
}

/// SEDA 2.3 forbids a repeat in its text, though not in its schema.
fn roles_are_distinct(content: &Element) -> Vec<(u32, Flaw)> {
    let mut found = Vec::new();
    for signing in content.all("SigningInformation") {
        for field in ["SigningRole", "DetachedSigningRole"] {
            let mut seen = HashSet::new();
            for role in signing.all(field).filter(|role| !seen.insert(role.text())) {
                found.push((role.line, Flaw::RepeatedRole { field, role: excerpt(role.text()) }));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dates(start: &str, end: &str) -> Option<Flaw> {
        let content = Element::new("Content")
            .with(Element::leaf("StartDate", start))
            .with(Element::leaf("EndDate", end));
        dates_are_in_order(&content).map(|(_, cause)| cause)
    }

    #[test]
    fn a_partial_end_date_covers_its_whole_period() {
        assert!(dates("2020-06-15T10:00:00", "2020-06-15").is_none());
        assert!(dates("2020-06-15", "2020").is_none());
        assert!(dates("2020-06-15T01:00:00+02:00", "2020-06-14T23:30:00Z").is_none());
        assert!(matches!(dates("2020-06-15", "2020-05"), Some(Flaw::EndBeforeStart { .. })));
        assert!(matches!(dates("--06", "2020"), Some(Flaw::UnreadableDate { .. })));
    }
}
