//! Moves a unit, puts a hold on it, and lifts one. Each may reach many units below it.

use super::page;
use crate::consult::browse::{self, Units};
use crate::http::console::call::Call;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{Card, Html, Notice, Tone, aside, button, hint};
use crate::http::console::screens::tasks::{About, Done};
use crate::http::console::screens::{Reply, units};
use crate::lifecycle::{self, Hold, Target};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::rules::HOLD;
use crate::runtime::clock;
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
    hold_form(call, None, false)
}

/// Filled with what was sent, if anything was. `replaces` asks again about a hold in the way.
fn hold_form(call: &Call, notice: Option<Notice>, replaces: bool) -> Reply {
    let (t, notice, typed) = (call.t, Html::from(notice), |name| call.form.text(name));
    call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let rule = match units::rule_choices(view, HOLD, t)?.split_off(1) {
            rules if rules.is_empty() => {
                let rule = call.form.filled("rule").map_or(t.usual_hold(), String::from);
                Input::text("rule", t.field("Rule"), rule).hint(t.no_hold_rule())
            }
            rules => {
                let chosen = call.form.filled("rule").unwrap_or(&rules[0].0).to_owned();
                Input::select("rule", t.field("Rule"), &chosen, rules)
            }
        };
        let day = |name, field| Input::new("date", name, t.field(field), typed(name));
        let form = call
            .post(format!("/units/{}/hold", unit.id))
            .hidden("replaces", if replaces { typed("rule") } else { "" })
            .with(rule.required(true))
            .with(Input::text("reason", t.field("HoldReason"), typed("reason")))
            .with(Input::text("owner", t.field("HoldOwner"), typed("owner")))
            .with(day("review", "HoldReassessingDate").hint(t.review_hint()))
            .with(day("until", "HoldEndDate").hint(t.until_hint()))
            .with(Input::check("no_move", t.forbid_moves(), "1", !typed("no_move").is_empty()))
            .submit(if replaces { t.replace_hold() } else { t.put_on_hold() })
            .or(button(units::address_of(unit.id), t.cancel()));
        let page = page(view, &unit, Some(t.hold_it()), t)?.lead(t.hold_lead());
        Ok(page.with(notice.clone()).with(Card::untitled().with(form)).into())
    })
}

/// The unit's own hold of that rule, in words.
fn own_hold(call: &Call, rule: &str) -> Result<Option<String>, Stop> {
    call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let (in_force, book) = (view.lineage(&unit)?.rules, view.rule_book()?);
        let own =
            in_force.in_category(Some(HOLD)).find(|it| it.origin == unit.id && it.name == rule);
        Ok(own.map(|item| call.t.rule(item, book.of_category(rule, HOLD))))
    })
}

pub fn hold(call: &Call) -> Reply {
    let (t, form, from) = (call.t, &call.form, clock::today());
    let again = |text| Ok(hold_form(call, Some(Notice::new(Tone::Bad, text)), false)?.status(422));
    let [until, review_on] =
        ["until", "review"].map(|name| form.filled(name).map(str::parse).transpose());
    let (Ok(until), Ok(review_on)) = (until, review_on) else { return again(t.bad_day()) };
    if until.is_some_and(|until| until < from) {
        return again(t.hold_in_the_past());
    }
    let (rule, forbids_moves) = (form.text("rule").to_owned(), form.filled("no_move").is_some());
    if let Some(own) = own_hold(call, &rule)?.filter(|_| form.text("replaces") != rule) {
        let warning = Notice::new(Tone::Warning, t.already_held()).more(t.sentence(&own));
        return Ok(hold_form(call, Some(warning), true)?.status(409));
    }
    let [owner, reason] = ["owner", "reason"].map(|name| form.filled(name).map(String::from));
    let hold = Hold { rule, from, until, review_on, owner, reason, forbids_moves };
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
