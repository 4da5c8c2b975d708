//! What is due for destruction, and what stands in the way of the rest.

pub mod plan;

use std::collections::HashSet;
use std::sync::Arc;

use jiff::civil::Date;

use super::tasks::{About, Done};
use super::{Reply, units};
use crate::access::View;
use crate::clock;
use crate::consult::briefs::Brief;
use crate::consult::browse::{self, Units};
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::chart::{self, Point};
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    Card, Html, Pager, Table, Tone, aside, badge, halves, hint, link, list, wrapped,
};
use crate::http::console::user::Need;
use crate::lifecycle::{self, Chosen, PLAN, Target, reason_to_spare};
use crate::model::{Id, Unit};
use crate::query::Query;
use crate::refusal::Stop;
use crate::wording::console::Texts;
use crate::wording::disposal::reason;

/// Each with whether it has been run, latest first.
fn plans(briefs: &[Arc<Brief>]) -> Vec<(&Brief, bool)> {
    let run: HashSet<Id> =
        briefs.iter().filter(|it| it.outcome.is_accepted()).filter_map(|it| it.plan).collect();
    briefs
        .iter()
        .rev()
        .filter(|it| it.workflow == PLAN)
        .map(|it| (&**it, run.contains(&it.id)))
        .collect()
}

/// Those made since the last that was run.
pub fn open_plans(briefs: &[Arc<Brief>]) -> usize {
    plans(briefs).iter().take_while(|(_, was_run)| !was_run).count()
}

pub fn due_by_year(units: &Units, t: Texts) -> Result<Card, Stop> {
    const YEARS: u16 = 10;
    let (today, counts) = (clock::today(), units.count_by_year_due()?);
    let (year, due) = (today.year().unsigned_abs(), units.matching(&browse::due(today))?.count());
    let until = |last| counts.range(..=last).map(|(_, count)| count).sum::<u64>();
    let point = |label: String, count| Point::new(label, count, t.number(count));
    let mut points = vec![
        Point { stands_out: true, ..point(t.now(), due) },
        point(year.to_string(), until(year).saturating_sub(due)),
    ];
    points.extend(
        (year + 1..year + YEARS)
            .map(|year| point(year.to_string(), counts.get(&year).copied().unwrap_or(0))),
    );
    points.push(point(t.later(), until(u16::MAX) - until(year + YEARS - 1)));
    let name = t.due_by_year();
    Ok(Card::new(&name).with(chart::columns(name, [t.period(), t.units_head()], points, t)))
}

/// Whether any of it may go, and in words what stays.
fn obstacle(
    view: &View,
    all: &Units,
    top: &Unit,
    today: Date,
    t: Texts,
) -> Result<(bool, Html), Stop> {
    if let Some(why) = reason_to_spare(view, top, today)? {
        return Ok((
            false,
            badge(Tone::Bad, t.blocked()).and(aside(t.sentence(&reason(&why, t.0)))),
        ));
    }
    let stays = Query::Or(vec![Query::Not(Box::new(browse::due(today))), browse::with_a_hold()]);
    let staying = match view.count_children(top.id)? {
        0 => Vec::new(),
        _ => all.matching(&Query::And(vec![Query::under(top.id), stays]))?.by_relevance(0..5)?,
    };
    for unit in staying {
        let Some(why) = reason_to_spare(view, &unit, today)? else { continue };
        let words = Html::from(units::link_to(&unit, t))
            .and(format!(" · {}", t.sentence(&reason(&why, t.0))));
        return Ok((true, badge(Tone::Warning, t.partly_due()).and(aside(words))));
    }
    Ok((true, badge(Tone::Good, t.is_due())))
}

pub fn show(call: &Call) -> Reply {
    let (t, today, may_plan) = (call.t, clock::today(), call.user.may(Need::Manage));
    call.read(|view| {
        let all = Units::all(view)?;
        let due = all.matching(&browse::due(today))?;
        let tops = due.tops()?;
        let (pager, mut rows) = (Pager::of(call, tops.count() as usize), Vec::new());
        for top in tops.by_title(None, pager.range())? {
            let (may_go, state) = obstacle(view, &all, &top, today, t)?;
            let name = units::placed(view, &top, t)?;
            let count = match view.count_children(top.id)? {
                0 => 1,
                _ => due.matching(&Query::at_or_under(top.id))?.count(),
            };
            rows.push([
                if may_plan && may_go {
                    Input::check("unit", name, top.id, false).into()
                } else {
                    name
                },
                top.agency.as_ref().map(|it| units::agency(view, it)).transpose()?.into(),
                view.lineage(&top)?
                    .rules
                    .last_end("AppraisalRule")
                    .map(|it| t.day(&it.to_string()))
                    .into(),
                t.number(count).into(),
                state,
            ]);
        }
        let name = t.due_series();
        let heads =
            [t.series(), t.field("OriginatingAgency"), t.ended_on(), t.units_head(), t.state()];
        let table = Table::new(name.clone(), heads, rows).dates(&[2]).numbers(&[3]);
        let table = table.or(t.nothing_due()).and(pager);
        let series = match may_plan && tops.count() > 0 {
            true => call
                .post("/disposal")
                .with(table)
                .with(hint(t.freeze_hint()))
                .submit(t.freeze_ticked())
                .also(t.freeze_all(), "/disposal?all=1".to_owned())
                .into(),
            false => table,
        };
        let page = Page::new(t.disposal()).in_section("/disposal").lead(t.disposal_lead());
        let requests = requests(&call.console.briefs.of(view)?, t);
        Ok(page
            .with(Card::new(name).with(series))
            .with(halves(requests, due_by_year(&all, t)?))
            .into())
    })
}

fn requests(briefs: &[Arc<Brief>], t: Texts) -> Card {
    const MOST: usize = 20;
    let line = |(plan, was_run): &(&Brief, bool)| {
        let state = if *was_run {
            badge(Tone::Good, t.carried_out())
        } else {
            badge(Tone::Plain, t.not_carried_out())
        };
        wrapped(
            "div",
            "spread",
            link(format!("/disposal/{}", plan.id), t.list_of(t.time(&plan.ended))).and(state),
        )
    };
    let all = plans(briefs);
    let nothing = all.is_empty().then(|| hint(t.no_request()));
    let older = (all.len() > MOST)
        .then(|| link(format!("/logbook?kind={PLAN}"), t.and_more(all.len() - MOST)));
    Card::new(t.disposal_requests())
        .with(list("items", all.iter().take(MOST).map(line)))
        .with(nothing)
        .with(older)
}

pub fn freeze(call: &Call) -> Reply {
    let (ticked, takes_all) = (
        Vec::from_iter(call.form.all("unit").map(String::from)),
        call.query.filled("all").is_some(),
    );
    if ticked.is_empty() && !takes_all {
        return Ok(call.rebuff(422, call.t.nothing_ticked()));
    }
    let scope = call.user.scope.clone();
    call.errand(About::started_at(Texts::disposal_request, "/disposal"), move |store, _| {
        let chosen = if takes_all {
            Chosen::Matching(browse::due(clock::today()))
        } else {
            Chosen::Named(&ticked)
        };
        let planned = lifecycle::plan(Target { store, scope: &scope, is_dry: false }, &chosen)?;
        Ok(Done::At(format!("/disposal/{}", planned.operation.id)))
    })
}
