//! The rules in force on a unit, in words, each with the unit that it comes from.

use crate::access::View;
use crate::http::console::call::Call;
use crate::http::console::parts::{Card, Html, Notice, Tone, aside, hint, list, wrapped};
use crate::http::console::screens::units;
use crate::http::console::user::Need;
use crate::jobs::obstacles::{self, Obstacle};
use crate::lifecycle::Reason;
use crate::model::Unit;
use crate::refusal::Stop;
use crate::rules::APPRAISAL;
use crate::rules::{CATEGORIES, HOLD, InForce};
use crate::runtime::clock;
use crate::wording::console::Texts;
use crate::wording::{disposal, rules};

pub fn card(call: &Call, view: &View, unit: &Unit) -> Result<Card, Stop> {
    let t = call.t;
    let (in_force, book) = (view.lineage(unit)?.rules, view.rule_book()?);
    let card = Card::new(t.field("Rules")).with(verdict(view, unit, &in_force, t)?);
    let sets_its_action = unit.xml.text_at(&["Management", APPRAISAL, "FinalAction"]).is_some();
    let mut groups = Vec::new();
    for category in CATEGORIES.map(Some).into_iter().chain([None]) {
        let mut items: Vec<_> = in_force.in_category(category).collect();
        items.sort_by_key(|item| !item.is_rule());
        let mut lines = Vec::new();
        for item in items {
            let known = category.and_then(|category| book.of_category(&item.name, category));
            let is_own = item.origin == unit.id;
            let source = match units::link_to_id(view, item.origin, t)? {
                _ if is_own
                    && category == Some(APPRAISAL)
                    && item.name == "FinalAction"
                    && !sets_its_action =>
                {
                    t.by_default().into()
                }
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

/// What Disposal says of the unit, wherever its rules alone would mislead.
fn verdict(view: &View, unit: &Unit, in_force: &InForce, t: Texts) -> Result<Option<Notice>, Stop> {
    let today = clock::today();
    if in_force.active_holds(today).next().is_some() {
        return Ok(Some(Notice::new(Tone::Warning, t.is_held()).more(t.cannot_be_destroyed())));
    }
    Ok(match obstacles::of_unit(view, unit, today)? {
        None => {
            Some(Notice::new(Tone::Warning, t.retention_ended(disposal::status("DESTROY", t.0))))
        }
        Some(Obstacle::Other(
            Reason::NoRule | Reason::Kept | Reason::NotYet(_) | Reason::Structure,
        )) => None,
        Some(why) => Some(Notice::new(Tone::Plain, t.is_not_due()).more(t.obstacle(&why))),
    })
}
