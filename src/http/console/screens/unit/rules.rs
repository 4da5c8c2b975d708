//! The rules in force on a unit, in words, each with the unit that it comes from.

use crate::access::View;
use crate::http::console::call::Call;
use crate::http::console::parts::{Card, Html, Notice, Tone, aside, hint, list, wrapped};
use crate::http::console::screens::units;
use crate::http::console::user::Need;
use crate::lifecycle::reason_to_spare;
use crate::model::Unit;
use crate::refusal::Stop;
use crate::rules::{CATEGORIES, HOLD};
use crate::runtime::clock;
use crate::wording::{disposal, rules};

pub fn card(call: &Call, view: &View, unit: &Unit) -> Result<Card, Stop> {
    let (t, today) = (call.t, clock::today());
    let (in_force, book) = (view.lineage(unit)?.rules, view.rule_book()?);
    let mut card = Card::new(t.field("Rules"));
    if in_force.active_holds(today).next().is_some() {
        card = card.with(Notice::new(Tone::Warning, t.is_held()).more(t.cannot_be_destroyed()));
    } else if reason_to_spare(view, unit, today)?.is_none() {
        let status = disposal::status("DESTROY", t.0);
        card = card.with(Notice::new(Tone::Warning, t.retention_ended(status)));
    }
    let mut groups = Vec::new();
    for category in CATEGORIES.map(Some).into_iter().chain([None]) {
        let mut items: Vec<_> = in_force.in_category(category).collect();
        items.sort_by_key(|item| !item.is_rule());
        let mut lines = Vec::new();
        for item in items {
            let known = category.and_then(|category| book.of_category(&item.name, category));
            let is_own = item.origin == unit.id;
            let source = match units::link_to_id(view, item.origin, t)? {
                _ if is_own => t.own_rule().into(),
                hidden if hidden.is_empty() => t.inherited().into(),
                above => Html::from(t.inherited_from()).and(" ").and(above),
            };
            let is_liftable =
                is_own && category == Some(HOLD) && item.is_rule() && call.user.may(Need::Manage);
            let release = is_liftable.then(|| {
                call.post(format!("/units/{}/release", unit.id))
                    .hidden("rule", &item.name)
                    .button(t.release())
            });
            lines.push(Html::from(t.rule(item, known)).and(aside(source)).and(release));
        }
        let name = category.map_or_else(|| rules::category(None, t.0), |it| t.value(it));
        groups.extend(
            (!lines.is_empty())
                .then(|| wrapped("div", "", wrapped("h3", "", name).and(list("values", lines)))),
        );
    }
    let nothing = groups.is_empty().then(|| hint(t.no_rule()));
    Ok(card.with(Html::from_iter(groups)).with(nothing))
}
