//! One frozen list: its request, its approval, its confirmation and its certificates.

use crate::access::View;
use crate::consult::briefs::shown_operation;
use crate::consult::browse::Units;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    self, Card, Facts, Html, Link, Notice, Tone, aside, button, figures, folded, hint, link, list,
    main_button, paragraph, row, wrapped,
};
use crate::http::console::screens::tasks::{About, Done};
use crate::http::console::screens::{Reply, units};
use crate::http::console::user::Need;
use crate::lifecycle::{self, Listing, Target};
use crate::model::Operation;
use crate::query::Query;
use crate::refusal::Stop;
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::disposal::status;
use crate::wording::lifecycle::author;
use crate::{paper, upkeep};

fn page(plan: &Operation, t: Texts) -> Page {
    let lead = format!("{}, {}", t.list_of(t.time(&plan.ended)), author(plan.caller.as_ref(), t.0));
    Page::new(t.disposal_request())
        .in_section("/disposal")
        .under([Link::new("/disposal", t.disposal())])
        .lead(lead)
}

pub fn show(call: &Call) -> Reply {
    steps(call, Html::default())
}

/// `mistake` is that of the approval which was just sent.
fn steps(call: &Call, mistake: Html) -> Reply {
    let t = call.t;
    call.read(|view| {
        let plan = shown_operation(view, &call.parameter)?;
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
            let is_whole = left.count() == listing.destroy.len() as u64;
            let request = match is_whole {
                true => paragraph(t.request_hint()).and(row(papers)),
                false => paragraph(t.partly_gone()),
            };
            page = page.with(mistake.clone()).with(Card::new(t.step_request()).with(request));
            if call.user.may(Need::Manage) {
                let boxes = is_whole.then(|| boxes(call, view, &plan, left.count())).transpose()?;
                page = page.with(approval(call, boxes));
            }
        }
        Ok(page.with(spared_units(view, &listing, t)?).into())
    })
}

/// One for each row of the printed request, under the same number.
fn boxes(call: &Call, view: &View, plan: &Operation, units: u64) -> Result<Html, Stop> {
    const MOST_ROWS: usize = 2000;
    /// Drawing the request reads every unit on it.
    const MOST_UNITS_UNASKED: u64 = 2000;
    let (t, ticked) = (call.t, Vec::from_iter(call.form.all("except")));
    if units > MOST_UNITS_UNASKED && call.query.filled("rows").is_none() && ticked.is_empty() {
        return Ok(paragraph(link(format!("/disposal/{}?rows=1", plan.id), t.show_rows())));
    }
    let (rows, count) = paper::request_rows(view, plan, MOST_ROWS, t.0)?;
    let mut boxes = wrapped("legend", "", t.refused_rows());
    for (row, number) in rows.iter().zip(1..) {
        let label =
            Html::from(format!("{number}. {}", excerpt(&row.title))).and(aside(&*row.filed_under));
        boxes = boxes.and(Input::check("except", label, &row.name, ticked.contains(&&*row.name)));
    }
    let more = Some(count - rows.len() as u64).filter(|more| *more > 0);
    Ok(wrapped("fieldset", "field", boxes.and(more.map(|more| hint(t.and_more(more))))))
}

fn approval(call: &Call, boxes: Option<Html>) -> Card {
    let (t, typed) = (call.t, |name| call.form.text(name));
    let others = Input::new("area", "others", t.their_identifiers(), typed("others"));
    let others = others.hint(t.one_a_line());
    let others =
        if typed("others").is_empty() { folded(t.other_rows(), others) } else { others.into() };
    let approval = Input::text("approval", t.approval(), typed("approval"));
    let form = call.post(&call.request.path).with(approval.required(true).hint(t.approval_hint()));
    Card::new(t.step_approval()).with(form.with(boxes).with(others).submit(t.go_on()))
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
    let again = |mistake: Notice| Ok(steps(call, mistake.into())?.status(422));
    let Some(approval) = form.filled("approval").map(String::from) else {
        return again(Notice::new(Tone::Bad, t.no_approval()));
    };
    let plan = call.read(|view| shown_operation(view, &call.parameter))?;
    let count =
        match call.tried(call.read(|view| Listing::of(view, &plan)?.foresee(view, &except)))? {
            Ok(0) => return again(Notice::new(Tone::Bad, t.nothing_left())),
            Ok(count) => count,
            Err(mistake) => return again(mistake),
        };
    let (address, typed) = (format!("/disposal/{}", plan.id), form.filled("count"));
    if typed.map(|it| it.replace(|it: char| it.is_whitespace() || it == ',', ""))
        == Some(count.to_string())
    {
        let scope = call.user.scope.clone();
        return call.errand(About::started_at(Texts::disposal, &address), move |store, _| {
            let target = Target { store, scope: &scope, is_dry: false };
            let done = lifecycle::run_plan(target, &plan.id.to_string(), &approval, &except)?;
            upkeep::after_erasure(store);
            Ok(Done::of(done, address))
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
