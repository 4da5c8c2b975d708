//! How every screen names a unit, an agency, a format and a rule.

use crate::access::View;
use crate::consult::browse::path_to;
use crate::consult::formats::name_of;
use crate::failure::Result;
use crate::http::console::parts::{Html, Link, aside, link};
use crate::model::referential::{Entry, Referential};
use crate::model::{Id, Unit};
use crate::query::sort_key;
use crate::rules::Definition;
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::{format, referential};

/// On one line, and never empty.
pub fn title(unit: &Unit, t: Texts) -> String {
    match excerpt(unit.title().trim()).split_whitespace().collect::<Vec<_>>().join(" ") {
        title if title.is_empty() => t.untitled(),
        title => title,
    }
}

pub fn address_of(unit: Id) -> String {
    format!("/units/{unit}")
}

pub fn link_to(unit: &Unit, t: Texts) -> Link {
    Link::new(address_of(unit.id), title(unit, t))
}

/// Nothing if it is hidden or gone.
pub fn link_to_id(view: &View, id: Id, t: Texts) -> Result<Html> {
    Ok(view.find_unit(id)?.map(|unit| link_to(&unit, t)).into())
}

pub fn dates(unit: &Unit, t: Texts) -> String {
    match unit.days() {
        Some((first, Some(last))) => format!("{} – {}", t.day(first), t.day(last)),
        days => days.map(|(only, _)| t.day(only)).unwrap_or_default(),
    }
}

pub fn trail(view: &View, unit: &Unit, t: Texts) -> Result<Vec<Link>> {
    Ok(path_to(view, unit)?.iter().map(|above| link_to(above, t)).collect())
}

pub fn path(view: &View, unit: &Unit, t: Texts) -> Result<String> {
    Ok(path_to(view, unit)?.iter().map(|above| title(above, t)).collect::<Vec<_>>().join(" › "))
}

/// A link, over its path.
pub fn placed(view: &View, unit: &Unit, t: Texts) -> Result<Html> {
    Ok(link(address_of(unit.id), title(unit, t)).and(aside(path(view, unit, t)?)))
}

pub fn agency(view: &View, identifier: &str) -> Result<String> {
    let entry = view.entry(Referential::Agencies, identifier)?;
    Ok(excerpt(entry.as_ref().and_then(|it| it.text("Name")).unwrap_or(identifier)))
}

pub fn format_name(view: &View, puid: &str, t: Texts) -> Result<String> {
    if puid == "unknown" { Ok(t.capital(&format::unknown(t.0))) } else { name_of(view, puid) }
}

/// Values and labels, for a list to choose from. `first` is the label of the empty choice.
pub fn choices(first: Option<String>, entries: &[Entry]) -> Vec<(String, String)> {
    let choice = |entry: &Entry| {
        let name = entry.text(entry.referential.label()).unwrap_or_default();
        (entry.identifier.clone(), format!("{} ({})", excerpt(name), entry.identifier))
    };
    let mut all = Vec::from_iter(entries.iter().map(choice));
    all.sort_by_cached_key(|(_, label)| sort_key(label));
    first.map(|label| (String::new(), label)).into_iter().chain(all).collect()
}

/// Those of a category, after the empty choice.
pub fn rule_choices(view: &View, category: &str, t: Texts) -> Result<Vec<(String, String)>> {
    let mut rules = view.imported(Referential::Rules)?;
    rules.retain(|rule| rule.text("RuleType") == Some(category));
    let mut all = choices(Some(t.none()), &rules);
    for (identifier, label) in &mut all {
        let rule = rules.iter().find(|rule| rule.identifier == *identifier);
        let length = rule.and_then(|rule| Definition::of(rule).duration);
        label.extend(length.map(|it| format!(", {}", referential::duration(it, t.0))));
    }
    Ok(all)
}

/// Values of a closed list, after the empty choice.
pub fn value_choices(values: &[&str], t: Texts) -> Vec<(String, String)> {
    let all = values.iter().map(|value| (value.to_string(), t.value(value)));
    [(String::new(), t.none())].into_iter().chain(all).collect()
}
