//! What is due for destruction, and what stands in the way of the rest.

pub mod plan;

use super::tasks::{About, Done};
use super::{Reply, units};
use crate::consult::browse::{self, Units};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::chart::{self, Point};
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    Card, Html, Pager, Table, Tone, aside, badge, halves, hint, link, list, wrapped,
};
use crate::http::console::user::Need;
use crate::jobs::obstacles::{self, Standing};
use crate::jobs::requests::Request;
use crate::lifecycle::{self, Chosen, PLAN, Target};
use crate::query::Query;
use crate::refusal::Stop;
use crate::rules::APPRAISAL;
use crate::runtime::clock;
use crate::wording::console::Texts;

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

fn state(standing: &Standing, t: Texts) -> Html {
    match standing {
        Standing::Due => badge(Tone::Good, t.is_due()),
        Standing::PartlyDue(unit, why) => {
            let words = Html::from(units::link_to(unit, t)).and(" · ").and(t.obstacle(why));
            badge(Tone::Warning, t.partly_due()).and(aside(words))
        }
        Standing::Blocked(why) => badge(Tone::Bad, t.blocked()).and(aside(t.obstacle(why))),
    }
}

pub fn show(call: &Call) -> Reply {
    let (t, today, may_plan) = (call.t, clock::today(), call.user.may(Need::Manage));
    call.read(|view| {
        let all = Units::all(view)?;
        let due = all.matching(&browse::due(today))?;
        let tops = due.tops()?;
        let (pager, mut rows) = (Pager::of(call, tops.count() as usize), Vec::new());
        for top in tops.by_title(None, pager.range())? {
            let standing = obstacles::of_series(view, &all, &top, today)?;
            let name = units::placed(view, &top, t)?;
            let count = match view.count_children(top.id)? {
                0 => 1,
                _ => due.matching(&Query::at_or_under(top.id))?.count(),
            };
            rows.push([
                if may_plan && !matches!(standing, Standing::Blocked(_)) {
                    Input::check("unit", name, top.id, false).into()
                } else {
                    name
                },
                top.agency.as_ref().map(|it| units::agency(view, it)).transpose()?.into(),
                view.lineage(&top)?
                    .rules
                    .last_end(APPRAISAL)
                    .map(|it| t.day(&it.to_string()))
                    .into(),
                t.number(count).into(),
                state(&standing, t),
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
        let requests = call.console.requests.among(view, &call.console.briefs.recap(view)?)?;
        let requests = requests_card(&requests, t);
        Ok(page
            .with(Card::new(name).with(series))
            .with(halves(requests, due_by_year(&all, t)?))
            .into())
    })
}

fn requests_card(all: &[Request], t: Texts) -> Card {
    const MOST: usize = 20;
    let line = |Request { plan, left }: &Request| {
        let state = match left {
            None => badge(Tone::Good, t.carried_out()),
            Some(0) => badge(Tone::Plain, t.nothing_listed()),
            Some(left) => badge(Tone::Warning, t.awaits_approval(t.units(*left))),
        };
        let name = link(format!("/disposal/{}", plan.id), t.list_of(t.time(&plan.ended)));
        wrapped("div", "spread", name.and(state))
    };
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
        return Ok(Answer::to("/disposal?done=unticked"));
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
