//! What narrows a search: the filing plan, and the facets.

use std::cmp::Reverse;

use super::criteria::{FACETS, facet_name, value_name, years_in};
use crate::access::View;
use crate::consult::browse::{self, Facet, Units};
use crate::http::console::fields::Fields;
use crate::http::console::parts::{Card, Html, Link, folded, hint, list, wrapped};
use crate::http::console::screens::units;
use crate::model::{Id, Unit};
use crate::refusal::Stop;
use crate::wording::console::Texts;

/// The folders at the top, opened down the `path`.
pub fn plan(all: &Units, path: &[Unit], asked: &Fields, t: Texts) -> Result<Html, Stop> {
    let whole = Link::new(asked.with("under", "").at("/search"), t.whole_archive())
        .current(path.is_empty());
    let tree = Html::from(whole).and(level(all, None, path, asked, t)?);
    Ok(Card::new(t.tree()).with(list("tree", [tree])).into())
}

fn level(
    all: &Units,
    parent: Option<Id>,
    path: &[Unit],
    asked: &Fields,
    t: Texts,
) -> Result<Html, Stop> {
    const MOST: usize = 25;
    let here = parent.map_or_else(|| all.roots(), |id| all.matching(&Facet::Parent.is(id)))?;
    let folders = here.matching(&browse::folders())?;
    let mut shown = folders.by_title(parent, 0..MOST)?;
    let more = folders.count() as usize - shown.len();
    shown.extend(path.first().filter(|next| shown.iter().all(|it| it.id != next.id)).cloned());
    let mut items = Vec::new();
    for unit in &shown {
        let is_open = path.first().is_some_and(|next| next.id == unit.id);
        let link = Link::new(asked.with("under", unit.id).at("/search"), units::title(unit, t));
        let below = is_open.then(|| level(all, Some(unit.id), &path[1..], asked, t)).transpose()?;
        items.push(Html::from(link.current(is_open && path.len() == 1)).and(below));
    }
    Ok(list(
        "tree",
        items.into_iter().chain((more > 0).then(|| hint(t.and_more(t.number(more as u64))))),
    ))
}

pub fn facets(view: &View, found: &Units, asked: &Fields, t: Texts) -> Result<Html, Stop> {
    const MOST: usize = 40;
    let mut groups = Vec::new();
    for (field, facet) in FACETS {
        let mut counts = Vec::from_iter(found.count_by(facet)?);
        counts.sort_by_key(|(_, count)| Reverse(*count));
        let named = counts
            .into_iter()
            .take(MOST)
            .map(|(value, count)| Ok((value_name(view, facet, &value, t)?, value, count)));
        groups.push(group(
            facet_name(facet, t),
            field,
            named.collect::<Result<_, Stop>>()?,
            asked,
            t,
        ));
    }
    // A decade opens on its years.
    let chosen = years_in(asked.text("years"));
    let span = if chosen.is_some() { 1 } else { 10 };
    let counts = found.count_by_date(span)?.into_iter().rev();
    let counts =
        counts.filter(|(year, _)| chosen.is_none_or(|(first, last)| (first..=last).contains(year)));
    let period = |(first, count): (u16, u64)| {
        let value =
            if span == 1 { first.to_string() } else { format!("{first}-{}", first + span - 1) };
        (value.replace('-', "–"), value, count)
    };
    groups.insert(1, group(t.dates(), "years", counts.take(MOST).map(period).collect(), asked, t));
    let groups = Html::from_iter(groups);
    Ok((!groups.is_empty()).then(|| Card::new(t.narrow()).with(groups)).into())
}

/// Each value comes after its label, and before its count.
fn group(
    name: String,
    field: &str,
    values: Vec<(String, String, u64)>,
    asked: &Fields,
    t: Texts,
) -> Html {
    const IN_SIGHT: usize = 6;
    let mut links = values.iter().map(|(label, value, count)| {
        let is_chosen = asked.text(field) == value;
        let text = wrapped("span", "", label.as_str()).and(" ").and(wrapped(
            "span",
            "number",
            t.number(*count),
        ));
        Link::new(asked.with(field, if is_chosen { "" } else { value }).at("/search"), text)
            .current(is_chosen)
    });
    let first = list("facet", links.by_ref().take(IN_SIGHT));
    let rest = (links.len() > 0).then(|| folded(t.and_more(links.len()), list("facet", links)));
    (!values.is_empty())
        .then(|| wrapped("div", "", wrapped("h3", "", name).and(first).and(rest)))
        .into()
}
