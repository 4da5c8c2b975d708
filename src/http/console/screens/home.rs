//! Is all well, and what waits for me?

use std::collections::BTreeMap;

use jiff::Span;

use super::{Reply, disposal, health, search, transfers};
use crate::access::View;
use crate::consult::briefs::Recap;
use crate::consult::browse::{self, Units};
use crate::consult::operations::Totals;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::chart::{self, Point};
use crate::http::console::parts::{
    Card, Html, Tone, badge, figures, halves, hint, link, list, main_button, paragraph, row,
    wrapped,
};
use crate::http::console::user::Need;
use crate::jobs::uploads::Upload;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::wording::console::Texts;

const RECENT_DAYS: i64 = 30;

pub fn show(call: &Call) -> Reply {
    let (t, user) = (call.t, &call.user);
    let upkeep = user.may(Need::Oversee).then(|| health::summary(call)).transpose()?;
    let upkeep = Html::from(upkeep);
    call.read(|view| {
        let (units, recap) = (Units::all(view)?, call.console.briefs.recap(view)?);
        let history = recap.holdings_over_time();
        let held = history.last().map(|(_, held)| *held).unwrap_or_default();
        // Under a contract, the register knows only of the transfers that show whole.
        let is_whole = held.units == units.count() || !view.has_contract();
        let mut counts = vec![(t.number(units.count()), t.units_held())];
        if is_whole {
            counts.extend([
                (t.number(held.objects), t.objects_held()),
                (t.size(held.bytes), t.volume_held()),
            ]);
        }
        if user.may(Need::Oversee) {
            counts.push((t.size(call.store.room()?), t.room_left()));
        }
        let page = Page::new(t.home()).in_section("/");
        let mut page = match units.count() {
            0 => page.with(first_steps(call)),
            _ => page
                .action(
                    user.may(Need::Manage).then(|| main_button("/transfers/new", t.new_transfer())),
                )
                .with(search::field(t, "").submit(t.search())),
        }
        .with(figures(counts));
        if user.may(Need::Oversee) {
            page = page.with(halves(waiting(call, view, &units, &recap)?, upkeep.clone()));
        }
        if units.count() > 0 {
            let growth = is_whole.then(|| growth(&history, t));
            let due =
                user.may(Need::Oversee).then(|| disposal::due_by_year(&units, t)).transpose()?;
            let latest =
                Card::new(t.latest_transfers()).with(transfers::latest(view, &recap.shown, t)?);
            page = page.with(halves(
                Html::from(growth).and(due),
                Html::from(health::formats(view, &units, 6, t)?).and(latest),
            ));
        }
        Ok(page.into())
    })
}

fn first_steps(call: &Call) -> Card {
    let t = call.t;
    if !call.user.may(Need::Manage) {
        return Card::untitled().with(paragraph(t.nothing_to_see()));
    }
    let steps = [
        call.user.may(Need::Keep).then(|| link("/settings/agencies", t.step_referentials())),
        Some(t.step_drop().into()),
        call.user.may(Need::Configure).then(|| link("/health", t.step_copy())),
    ];
    let steps: Html = steps.into_iter().flatten().map(|step| wrapped("li", "", step)).collect();
    Card::new(t.empty_archive())
        .with(wrapped("ol", "steps", steps))
        .with(row(main_button("/transfers/new", t.first_transfer())))
}

fn waiting(call: &Call, view: &View, units: &Units, recap: &Recap) -> Result<Card, Stop> {
    let (t, today) = (call.t, clock::today());
    let since = today.saturating_sub(Span::new().days(RECENT_DAYS)).to_string();
    let refused = recap
        .shown
        .iter()
        .filter(|it| it.is_transfer && !it.outcome.is_accepted() && it.ended >= since);
    let uploads = Upload::transfers_of(view.store, &call.user.errand_key())?.len();
    let requests = call.console.requests.among(view, recap)?;
    let all = [
        (
            refused.count() as u64,
            format!("/transfers?outcome=refused&from={since}"),
            t.refused_lately(RECENT_DAYS),
        ),
        (uploads as u64, "/transfers/new".to_owned(), t.uploads_waiting()),
        (units.matching(&browse::due(today))?.count(), "/disposal".to_owned(), t.units_due()),
        (
            requests.iter().filter(|it| it.is_waiting()).count() as u64,
            "/disposal".to_owned(),
            t.plans_waiting(),
        ),
        (
            units.matching(&browse::holds_to_review(today))?.count(),
            "/search?review=1".to_owned(),
            t.holds_to_review(),
        ),
    ];
    let line = |(count, address, text): (u64, String, String)| {
        wrapped("div", "spread", link(address, text).and(badge(Tone::Warning, t.number(count))))
    };
    let lines = list("items", all.into_iter().filter(|(count, ..)| *count > 0).map(line));
    let nothing = lines.is_empty().then(|| hint(t.nothing_waits()));
    Ok(Card::new(t.waits_for_you()).with(lines).with(nothing))
}

/// The last twelve months, or each year if the archive is older.
fn growth(history: &[(String, Totals)], t: Texts) -> Card {
    const MOST_YEARS: i16 = 20;
    let today = clock::today();
    let month =
        |back: i64| today.saturating_sub(Span::new().months(back)).to_string()[..7].to_owned();
    let periods: Vec<String> = match history.first().filter(|(time, _)| *time < month(11)) {
        None => (0..12).rev().map(month).collect(),
        Some((time, _)) => {
            let first = time[..4].parse().unwrap_or(0).max(today.year() - MOST_YEARS);
            (first..=today.year()).map(|year| year.to_string()).collect()
        }
    };
    let by_period: BTreeMap<&str, u64> =
        history.iter().map(|(time, held)| (&time[..periods[0].len()], held.units)).collect();
    let point = |period: &String| {
        let units = by_period.range(..=period.as_str()).next_back().map_or(0, |(_, units)| *units);
        Point::new(period, units, t.number(units))
    };
    let name = t.holdings_over_time();
    let heads = [t.period(), t.units_head()];
    Card::new(&name).with(chart::columns(name, heads, periods.iter().map(point).collect(), t))
}
