//! Proves that nothing has changed, and mends what has.

pub mod damage;

use super::Reply;
use super::tasks::{About, Done};
use super::units::format_name;
use crate::access::View;
use crate::consult::browse::{Facet, Units};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::fields::address;
use crate::http::console::page::Page;
use crate::http::console::parts::chart::{self, Point};
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{
    Card, Html, Notice, Table, Tone, aside, badge, folded, halves, hint, link, list, row, wrapped,
};
use crate::http::console::user::Need;
use crate::jobs::InquiryTask;
use crate::model::Outcome;
use crate::model::replica::Location;
use crate::refusal::Stop;
use crate::upkeep::{self, Chore, Standing};
use crate::wording::console::Texts;
use crate::{replica, wording};

/// The names of the copies are for those who tend them.
fn standings(call: &Call) -> Result<(Vec<Standing>, Option<Notice>), Stop> {
    let (t, mut all) = (call.t, upkeep::standings(call.store)?);
    let has_no_copy = all.iter().all(|it| it.replica.is_none());
    all.retain(|it| it.replica.is_none() || call.user.may(Need::Tend));
    Ok((all, has_no_copy.then(|| Notice::new(Tone::Warning, t.no_copy()).more(t.no_copy_more()))))
}

fn state(standing: &Standing, t: Texts) -> Html {
    let (tone, words) = match standing.last.as_ref().map(|it| it.outcome) {
        None => return badge(Tone::Warning, t.never_run()),
        Some(Outcome::Ko) if standing.chore == Chore::Audit => (Tone::Bad, t.damage_found()),
        Some(Outcome::Ko | Outcome::Fatal) => (Tone::Bad, t.failed()),
        Some(_) if standing.is_late() => (Tone::Warning, t.late()),
        // A schedule catches up by itself.
        Some(_) if standing.behind > 0 && standing.period.is_none() => {
            return badge(Tone::Warning, t.behind(t.number(standing.behind)));
        }
        Some(outcome) => (Tone::of(outcome), t.outcome(outcome)),
    };
    badge(tone, format!("{words}, {}", t.age(standing.age().unwrap_or(0))))
}

fn chore_name(standing: &Standing, t: Texts) -> String {
    match (standing.chore, &standing.replica) {
        (Chore::Seal, _) => t.seal(),
        (Chore::Audit, None) => t.audit_of_store(),
        (Chore::Audit, Some(name)) => t.audit_of(name),
        (Chore::Sync, name) => t.sync_of(name.as_deref().unwrap_or_default()),
    }
}

/// For the home page.
pub fn summary(call: &Call) -> Result<Card, Stop> {
    let (t, (all, no_copy)) = (call.t, standings(call)?);
    let lines = all
        .iter()
        .map(|it| wrapped("div", "spread", link("/health", chore_name(it, t)).and(state(it, t))));
    Ok(Card::new(t.health()).with(list("items", lines)).with(no_copy))
}

pub fn formats(view: &View, units: &Units, most: usize, t: Texts) -> Result<Card, Stop> {
    let mut counts = Vec::from_iter(units.count_by(Facet::Format)?);
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let point = |(puid, count): &(String, u64)| {
        let href = address("/search", [("format", puid)]);
        Ok(Point { href, ..Point::new(format_name(view, puid, t)?, *count, t.units(*count)) })
    };
    let points = counts.iter().take(most).map(point).collect::<Result<_, Stop>>()?;
    let more = (counts.len() > most).then(|| hint(t.and_more(counts.len() - most)));
    Ok(Card::new(t.formats()).with(chart::bars(points, t)).with(more))
}

fn order(call: &Call, what: &str, replica: Option<&str>) -> Form {
    call.post("/health").hidden("do", what).hidden("replica", replica.unwrap_or_default())
}

fn chore_row(call: &Call, standing: &Standing) -> [Html; 4] {
    let (t, replica, tends) = (call.t, standing.replica.as_deref(), call.user.may(Need::Tend));
    let run = replica::last_audit(call.store, replica)
        .filter(|_| tends && standing.chore == Chore::Audit);
    let read = run.as_ref().filter(|run| run.problem.is_none()).map(|run| {
        let since = t.time(run.oldest_check.as_ref().unwrap_or(&run.time));
        match run.oldest_check {
            Some(_) => t.read_since(since),
            None => t.read_in_full(since, t.files(run.files), t.size(run.bytes)),
        }
    });
    let problem = standing
        .last
        .as_ref()
        .and_then(|it| it.problem.as_ref().filter(|_| tends))
        .map(|it| t.sentence(&wording::logged_words(it, t.0).cause));
    let name = Html::from(chore_name(standing, t)).and(read.map(aside)).and(problem.map(aside));
    let is_damaged = run.is_some_and(|run| run.damaged > 0);
    let buttons = match standing.chore {
        Chore::Seal => order(call, "seal", None).button(t.seal_now()).into(),
        Chore::Sync => order(call, "sync", replica).button(t.sync_now()).into(),
        Chore::Audit => Html::from(order(call, "audit", replica).button(t.audit_now()))
            .and(is_damaged.then(|| order(call, "repair", replica).submit(t.repair()))),
    };
    let schedule = standing.period.map_or(t.on_demand(), |it| t.every(it));
    [name, state(standing, t), schedule.into(), tends.then(|| row(buttons)).into()]
}

pub fn show(call: &Call) -> Reply {
    page(call, None)
}

/// With the refusal of a copy, if there was one.
fn page(call: &Call, refusal: Option<Notice>) -> Reply {
    let (t, user, (all, no_copy)) = (call.t, &call.user, standings(call)?);
    let heads = [t.task(), t.last_run(), t.schedule(), t.actions()];
    let name = t.copies_and_seals();
    let mut chores =
        Card::new(&name).with(Table::new(name, heads, all.iter().map(|it| chore_row(call, it))));
    if user.may(Need::Configure) {
        chores =
            chores.with(link("/settings/store", t.set_schedule())).with(copies(call, refusal)?);
    }
    let mut found = Html::default();
    for audit in all.iter().filter(|it| it.chore == Chore::Audit) {
        found = found.and(damage::standing(call, audit.replica.as_deref())?);
    }
    let unit = Input::text("unit", t.unit_identifier(), "").required(true);
    let evidence = Card::new(t.proofs())
        .with(hint(t.proofs_hint()))
        .with(call.post("/proofs").with(unit).button(t.make_proof()))
        .with(user.may(Need::Keep).then(|| {
            hint(t.certificate_hint())
                .and(order(call, "certify", None).button(t.integrity_certificate()))
        }));
    let formats = call.read(|view| formats(view, &Units::all(view)?, 40, t))?;
    let page = Page::new(t.health()).in_section("/health").with(no_copy).with(found);
    Ok(page.with(chores).with(halves(formats, evidence)).into())
}

fn copies(call: &Call, refusal: Option<Notice>) -> Result<Html, Stop> {
    let t = call.t;
    let one = |(name, place): (String, String)| {
        let forget = call.post("/health/copies").hidden("remove", &name).button(t.forget_copy());
        wrapped("div", "spread", wrapped("div", "", Html::from(name).and(aside(place))).and(forget))
    };
    let add = call
        .post("/health/copies")
        .with(
            Input::text("name", t.field("Name"), call.form.text("name"))
                .required(true)
                .hint(t.copy_name_hint()),
        )
        .with(
            Input::text("place", t.copy_place(), call.form.text("place"))
                .required(true)
                .hint(t.copy_place_hint()),
        )
        .button(t.add_copy());
    let all = list("items", call.store.replicas()?.into_iter().map(one)).and(add);
    Ok(match refusal {
        Some(refusal) => Html::from(refusal).and(all),
        None => folded(t.manage_copies(), all),
    })
}

pub fn declare(call: &Call) -> Reply {
    let (store, scope, place) = (call.store, &call.user.scope, call.form.text("place"));
    if let Some(name) = call.form.filled("remove") {
        replica::remove(store, scope, name)?;
        return Ok(Answer::to("/health?done=saved"));
    }
    // The server's current folder means nothing to a person in a browser.
    let refusal = match place.contains("://") || std::path::Path::new(place).is_absolute() {
        true => {
            let add =
                || replica::add(store, scope, call.form.text("name"), Location::parse(place)?);
            call.tried(add())?.err()
        }
        false => Some(Notice::new(Tone::Bad, call.t.copy_place_hint())),
    };
    match refusal {
        Some(refusal) => Ok(page(call, Some(refusal))?.status(422)),
        None => Ok(Answer::to("/health?done=saved")),
    }
}

pub fn run(call: &Call) -> Reply {
    let (scope, replica) = (call.user.scope.clone(), call.form.filled("replica").map(String::from));
    let (about, back) = (
        |what: fn(Texts) -> String| About::started_at(what, "/health"),
        || Done::At("/health".to_owned()),
    );
    match call.form.text("do") {
        "certify" => call.errand(about(Texts::integrity_certificate), move |store, _| {
            let audit =
                InquiryTask::for_a_certificate(scope.tenant, None).perform(store, &scope)?;
            Ok(Done::At(format!("/papers/{}", audit.id)))
        }),
        _ if !call.user.may(Need::Tend) => Ok(call.forbidden()),
        "seal" => call.errand(about(Texts::seal), move |store, _| {
            upkeep::seal(store, &scope).map(|_| back())
        }),
        "sync" => call.errand(about(Texts::sync_now), move |store, _| {
            replica::sync(store, &replica.unwrap_or_default())?.result.map(|_| back())
        }),
        order @ ("audit" | "repair") => {
            let repairs = order == "repair";
            let what = if repairs { Texts::repairing } else { Texts::audit };
            call.errand(about(what), move |store, _| {
                let examined = upkeep::examine(store, &scope, replica.as_deref(), repairs)?;
                Ok(Done::Audited(replica, examined))
            })
        }
        _ => Ok(call.not_found()),
    }
}
