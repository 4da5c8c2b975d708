//! One frozen list: its request, its approval, its confirmation and its certificates.

use crate::access::View;
use crate::consult::browse::{self, Units};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    self, Card, Facts, Html, Link, Notice, Tone, button, figures, folded, hint, link, list,
    main_button, paragraph, row, wrapped,
};
use crate::http::console::screens::logbook::shown;
use crate::http::console::screens::tasks::{About, Done};
use crate::http::console::screens::{Reply, units};
use crate::http::console::user::Need;
use crate::lifecycle::{self, Listing, Target};
use crate::model::Operation;
use crate::query::Query;
use crate::refusal::Stop;
use crate::wording::console::Texts;
use crate::wording::disposal::status;
use crate::wording::lifecycle::author;

fn page(plan: &Operation, t: Texts) -> Page {
    let lead = format!("{}, {}", t.list_of(t.time(&plan.ended)), author(plan.caller.as_ref(), t.0));
    Page::new(t.disposal_request())
        .in_section("/disposal")
        .under([Link::new("/disposal", t.disposal())])
        .lead(lead)
}

pub fn show(call: &Call) -> Reply {
    let t = call.t;
    call.read(|view| {
        let plan = shown(view, &call.parameter)?;
        let (id, listing) = (plan.id, Listing::of(view, &plan)?);
        let left =
            Units::all(view)?.matching(&Query::among("#id", listing.destroy.iter().copied()))?;
        let spared: usize = listing.spared.values().map(Vec::len).sum();
        let counts = [(listing.destroy.len(), t.listed()), (spared, t.spared())];
        let mut page = page(&plan, t)
            .with(figures(counts.map(|(count, what)| (t.number(count as u64), what))));
        let briefs = call.console.briefs.of(view)?;
        let runs = Vec::from_iter(briefs.iter().filter(|brief| brief.plan == Some(id)));
        for run in &runs {
            page = page.with(carried_out(&view.operation(run.id)?, t));
        }
        if left.count() > 0 && runs.iter().all(|run| !run.outcome.is_accepted()) {
            let papers = main_button(format!("/papers/{id}"), t.open_request())
                .and(button(format!("/papers/{id}?as=csv"), t.as_table()));
            let request =
                Card::new(t.step_request()).with(paragraph(t.request_hint())).with(row(papers));
            page = page.with(request).with(
                call.user.may(Need::Manage).then(|| approval(call, view, &left)).transpose()?,
            );
        }
        Ok(page.with(spared_units(view, &listing, t)?).into())
    })
}

fn approval(call: &Call, view: &View, listed: &Units) -> Result<Card, Stop> {
    const MOST: usize = 100;
    let (t, tops) = (call.t, listed.tops()?);
    let mut rows = tops.by_title(None, 0..MOST)?;
    let series = listed.matching(&browse::series())?.by_title(None, 0..MOST)?;
    let nested: Vec<_> =
        series.into_iter().filter(|it| rows.iter().all(|top| top.id != it.id)).collect();
    rows.extend(nested.into_iter().take(MOST - rows.len()));
    let mut boxes = wrapped("legend", "", t.refused_rows());
    for unit in &rows {
        boxes = boxes.and(Input::check("except", units::placed(view, unit, t)?, unit.id, false));
    }
    let form = call
        .post(&call.request.path)
        .with(Input::text("approval", t.approval(), "").required(true).hint(t.approval_hint()))
        .with(wrapped("fieldset", "field", boxes))
        .with(folded(
            t.other_rows(),
            Input::new("area", "others", t.their_identifiers(), "").hint(t.one_a_line()),
        ))
        .submit(t.go_on());
    Ok(Card::new(t.step_approval()).with(form))
}

fn carried_out(run: &Operation, t: Texts) -> Card {
    let (units, objects) = run
        .withdrawn
        .iter()
        .fold((0, 0), |(units, objects), it| (units + it.units, objects + it.objects));
    let verdict = match units {
        0 => Notice::new(Tone::Warning, t.nothing_destroyed()),
        _ => Notice::new(Tone::Good, t.destroyed(t.units(units), t.files(objects))),
    };
    let facts = Facts::default()
        .with(
            t.when(),
            link(
                format!("/logbook/{}", run.id),
                format!("{}, {}", t.time(&run.ended), author(run.caller.as_ref(), t.0)),
            ),
        )
        .with(t.approval(), run.data.as_ref().and_then(|data| data["Approval"].as_str()));
    let certificate = (units > 0)
        .then(|| row(main_button(format!("/papers/{}", run.id), t.destruction_certificate())));
    Card::new(t.carried_out())
        .with(verdict)
        .with(parts::problems(&run.problems, t))
        .with(facts)
        .with(certificate)
}

fn spared_units(view: &View, listing: &Listing, t: Texts) -> Result<Option<Card>, Stop> {
    const MOST: usize = 30;
    let mut groups = Html::default();
    for (code, ids) in &listing.spared {
        let links = ids
            .iter()
            .take(MOST)
            .map(|id| units::link_to_id(view, *id, t))
            .collect::<Result<Vec<_>, _>>()?;
        let more = (ids.len() > MOST).then(|| hint(t.and_more(ids.len() - MOST)));
        let summary = format!("{} ({})", t.capital(status(code, t.0)), t.number(ids.len() as u64));
        groups = groups.and(folded(
            summary,
            list("", links.into_iter().filter(|it| !it.is_empty())).and(more),
        ));
    }
    Ok((!groups.is_empty()).then(|| Card::new(t.why_spared()).with(groups)))
}

/// Asks for the count first, and runs the plan once that has been typed.
pub fn run(call: &Call) -> Reply {
    let (t, form) = (call.t, &call.form);
    let others = form
        .text("others")
        .split(|it: char| it.is_whitespace() || it == ',')
        .filter(|it| !it.is_empty());
    let except = Vec::from_iter(form.all("except").chain(others).map(String::from));
    let Some(approval) = form.filled("approval").map(String::from) else {
        return Ok(call.rebuff(422, t.no_approval()));
    };
    let (plan, count) = call.read(|view| {
        let plan = shown(view, &call.parameter)?;
        let count = Listing::of(view, &plan)?.foresee(view, &except)?;
        Ok((plan, count))
    })?;
    if count == 0 {
        return Ok(call.rebuff(422, t.nothing_left()));
    }
    let (address, typed) = (format!("/disposal/{}", plan.id), form.filled("count"));
    if typed.map(|it| it.replace(|it: char| it.is_whitespace() || it == ',', ""))
        == Some(count.to_string())
    {
        let scope = call.user.scope.clone();
        return call.errand(About::started_at(Texts::disposal, &address), move |store, _| {
            let target = Target { store, scope: &scope, is_dry: false };
            Ok(Done::of(
                lifecycle::run_plan(target, &plan.id.to_string(), &approval, &except)?,
                address,
            ))
        });
    }
    let warning = Notice::new(Tone::Warning, t.will_destroy(t.units(count))).more(t.no_way_back());
    let confirm =
        except.iter().fold(call.post(&address).hidden("approval", &approval), |form, name| {
            form.hidden("except", name)
        });
    let confirm = confirm
        .with(
            Facts::default()
                .with(t.approval(), &*approval)
                .with(t.refused_count(), except.len().to_string()),
        )
        .with(Input::text("count", t.type_the_count(), "").required(true))
        .danger(t.destroy_for_good())
        .or(button(&address, t.cancel()));
    let wrong = typed.map(|_| Notice::new(Tone::Bad, t.wrong_count()));
    let card = Card::new(t.step_confirm()).with(warning).with(confirm);
    Ok(Answer::from(page(&plan, t).with(wrong).with(card)).status(if typed.is_some() {
        422
    } else {
        200
    }))
}
