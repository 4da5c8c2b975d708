//! Moves a unit, puts a hold on it, and lifts one. Each may reach many units below it.

use super::page;
use crate::clock;
use crate::consult::browse::{self, Units};
use crate::http::console::call::Call;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{Card, Html, aside, button, hint};
use crate::http::console::screens::tasks::{About, Done};
use crate::http::console::screens::{Reply, units};
use crate::lifecycle::{self, Hold, Target};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::rules::HOLD;
use crate::wording::console::Texts;

/// `done` is the code of what the unit's page then says.
fn change(
    call: &Call,
    what: fn(Texts) -> String,
    done: &'static str,
    work: impl FnOnce(Target, &str) -> Result<lifecycle::Done, Stop> + Send + 'static,
) -> Reply {
    let (unit, scope) =
        (call.read(|view| view.unit_named(&call.parameter))?.id, call.user.scope.clone());
    call.errand(About::unit(what, unit), move |store, _| {
        let changed = work(Target { store, scope: &scope, is_dry: false }, &unit.to_string())?;
        Ok(Done::of(changed, format!("/units/{unit}?done={done}")))
    })
}

pub fn move_page(call: &Call) -> Reply {
    const MOST: usize = 30;
    let (t, typed) = (call.t, call.query.text("q"));
    call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let address = format!("/units/{}/move", unit.id);
        let words = call.tried(Query::parse(typed).map_err(|it| Refusal::Query(it).into()))?;
        let (words, fault) =
            words.map_or_else(|notice| (Query::NOTHING, Some(notice)), |words| (words, None));
        let elsewhere = Query::Not(Box::new(Query::at_or_under(unit.id)));
        let kind = if typed.is_empty() { browse::folders() } else { Query::All };
        let found = Units::all(view)?.matching(&Query::And(vec![words, kind, elsewhere]))?;
        let places = if typed.is_empty() {
            found.by_title(None, 0..MOST)?
        } else {
            found.by_relevance(0..MOST)?
        };
        let mut form = call.post(&address);
        for place in &places {
            let label = Html::from(units::title(place, t)).and(aside(units::path(view, place, t)?));
            form = form.with(Input::new("radio", "under", label, place.id).required(true));
        }
        let more = (found.count() > MOST as u64).then(|| hint(t.more_places()));
        let choice = match places.is_empty() {
            true => hint(t.no_place()),
            false => form
                .with(more)
                .submit(t.move_here())
                .or(button(units::address_of(unit.id), t.cancel()))
                .into(),
        };
        let search = Form::get(address)
            .in_line()
            .with(Input::new("search", "q", t.find_place(), typed))
            .button(t.search());
        let page = page(view, &unit, Some(t.move_it()), t)?.lead(t.move_lead());
        Ok(page.with(search).with(fault).with(Card::new(t.new_place()).with(choice)).into())
    })
}

pub fn move_unit(call: &Call) -> Reply {
    let parent = call.form.text("under").to_owned();
    change(call, Texts::moving, "moved", move |target, unit| {
        lifecycle::move_unit(target, unit, &parent)
    })
}

pub fn hold_page(call: &Call) -> Reply {
    let t = call.t;
    call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let rule = match units::rule_choices(view, HOLD, t)? {
            rules if rules.len() > 1 => Input::select(
                "rule",
                t.field("Rule"),
                &rules[1].0.clone(),
                rules.into_iter().skip(1),
            ),
            _ => Input::text("rule", t.field("Rule"), t.usual_hold()).hint(t.no_hold_rule()),
        };
        let form = call
            .post(format!("/units/{}/hold", unit.id))
            .with(rule.required(true))
            .with(Input::text("reason", t.field("HoldReason"), ""))
            .with(Input::text("owner", t.field("HoldOwner"), ""))
            .with(
                Input::new("date", "review", t.field("HoldReassessingDate"), "")
                    .hint(t.review_hint()),
            )
            .with(Input::new("date", "until", t.field("HoldEndDate"), "").hint(t.until_hint()))
            .with(Input::check("no_move", t.forbid_moves(), "1", false))
            .submit(t.put_on_hold())
            .or(button(units::address_of(unit.id), t.cancel()));
        let page = page(view, &unit, Some(t.hold_it()), t)?.lead(t.hold_lead());
        Ok(page.with(Card::untitled().with(form)).into())
    })
}

pub fn hold(call: &Call) -> Reply {
    let form = &call.form;
    let [until, review_on] =
        ["until", "review"].map(|name| form.filled(name).map(str::parse).transpose());
    let (Ok(until), Ok(review_on)) = (until, review_on) else {
        return Ok(call.rebuff(422, call.t.bad_day()));
    };
    let [owner, reason] = ["owner", "reason"].map(|name| form.filled(name).map(String::from));
    let (rule, forbids_moves) = (form.text("rule").to_owned(), form.filled("no_move").is_some());
    let hold = Hold { rule, from: clock::today(), until, review_on, owner, reason, forbids_moves };
    change(call, Texts::put_on_hold, "held", move |target, unit| {
        lifecycle::hold(target, unit, &hold)
    })
}

pub fn release(call: &Call) -> Reply {
    let rule = call.form.text("rule").to_owned();
    change(call, Texts::release, "released", move |target, unit| {
        lifecycle::release(target, unit, &rule)
    })
}
