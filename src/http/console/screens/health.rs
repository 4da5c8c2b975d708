//! Proves that nothing has changed, and mends what has.

use std::collections::BTreeSet;

use super::tasks::{self, About, Done};
use super::{Reply, units};
use crate::access::{Scope, View};
use crate::consult::browse::{Facet, Units};
use crate::consult::findings::touched_units;
use crate::consult::formats::name_of;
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
use crate::jobs::errands::Stage;
use crate::model::replica::Location;
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::replica;
use crate::store::Store;
use crate::store::audit::{Damage, Findings};
use crate::upkeep::{self, Chore, Standing};
use crate::wording::console::Texts;
use crate::wording::{self, report};

/// What an audit found, with the units that each damaged file touches.
pub struct Damaged {
    replica: Option<String>,
    findings: Findings,
    touched: Vec<BTreeSet<Id>>,
    /// What kept a repair from a copy, or a seal from holding.
    stops: Vec<Stop>,
}

impl Damaged {
    pub fn is_sound(&self) -> bool {
        self.findings.damage.is_empty() && self.stops.is_empty()
    }
}

fn state(standing: &Standing, t: Texts) -> Html {
    let (tone, words) = match standing.last.as_ref().map(|it| it.outcome) {
        None => return badge(Tone::Warning, t.never_run()),
        Some(Outcome::Ko) if standing.chore == Chore::Audit => (Tone::Bad, t.damage_found()),
        Some(Outcome::Ko | Outcome::Fatal) => (Tone::Bad, t.failed()),
        Some(_) if standing.is_late() => (Tone::Warning, t.late()),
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

fn has_no_copy(all: &[Standing], t: Texts) -> Option<Notice> {
    let more = t.no_copy_more();
    all.iter()
        .all(|it| it.replica.is_none())
        .then(|| Notice::new(Tone::Warning, t.no_copy()).more(more))
}

/// For the home page.
pub fn summary(call: &Call) -> Result<Card, Stop> {
    let (t, all) = (call.t, upkeep::standings(call.store)?);
    let lines = all
        .iter()
        .map(|it| wrapped("div", "spread", link("/health", chore_name(it, t)).and(state(it, t))));
    Ok(Card::new(t.health()).with(list("items", lines)).with(has_no_copy(&all, t)))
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

pub fn format_name(view: &View, puid: &str, t: Texts) -> Result<String, Stop> {
    Ok(if puid == "unknown" {
        t.capital(&wording::format::unknown(t.0))
    } else {
        name_of(view, puid)?
    })
}

fn order(call: &Call, what: &str, replica: Option<&str>) -> Form {
    call.post("/health").hidden("do", what).hidden("replica", replica.unwrap_or_default())
}

fn chore_row(call: &Call, standing: &Standing) -> [Html; 4] {
    let (t, replica) = (call.t, standing.replica.as_deref());
    let run = replica::last_audit(call.store, replica).filter(|_| standing.chore == Chore::Audit);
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
        .and_then(|it| it.problem.as_ref())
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
    [
        name,
        state(standing, t),
        schedule.into(),
        call.user.may(Need::Keep).then(|| row(buttons)).into(),
    ]
}

pub fn show(call: &Call) -> Reply {
    let (t, user, all) = (call.t, &call.user, upkeep::standings(call.store)?);
    let heads = [t.task(), t.last_run(), t.schedule(), t.actions()];
    let name = t.copies_and_seals();
    let mut chores =
        Card::new(&name).with(Table::new(name, heads, all.iter().map(|it| chore_row(call, it))));
    if user.may(Need::Configure) {
        chores = chores.with(link("/settings/store", t.set_schedule())).with(copies(call)?);
    }
    let mut found = Html::default();
    let mut seen = BTreeSet::new();
    for task in tasks::all(call).iter().rev() {
        if let Stage::Ended(result) = &task.stage
            && let Ok(Done::Audited(audit)) = &**result
            && seen.insert(audit.replica.clone())
            && !audit.is_sound()
        {
            found = found.and(damage(call, audit)?);
        }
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
    let page = Page::new(t.health()).in_section("/health").with(has_no_copy(&all, t)).with(found);
    Ok(page.with(chores).with(halves(formats, evidence)).into())
}

fn copies(call: &Call) -> Result<Html, Stop> {
    let t = call.t;
    let one = |(name, place): (String, String)| {
        let forget = call.post("/health/copies").hidden("remove", &name).button(t.forget_copy());
        wrapped("div", "spread", wrapped("div", "", Html::from(name).and(aside(place))).and(forget))
    };
    let add = call
        .post("/health/copies")
        .with(Input::text("name", t.field("Name"), "").required(true).hint(t.copy_name_hint()))
        .with(Input::text("place", t.copy_place(), "").required(true).hint(t.copy_place_hint()))
        .button(t.add_copy());
    Ok(folded(
        t.manage_copies(),
        list("items", call.store.replicas()?.into_iter().map(one)).and(add),
    ))
}

pub fn declare(call: &Call) -> Reply {
    let (store, scope, place) = (call.store, &call.user.scope, call.form.text("place"));
    if let Some(name) = call.form.filled("remove") {
        replica::remove(store, scope, name)?;
        return Ok(Answer::to("/health?done=saved"));
    }
    // The server's current folder means nothing to a person in a browser.
    if !place.contains("://") && !std::path::Path::new(place).is_absolute() {
        return Ok(call.rebuff(422, call.t.copy_place_hint()));
    }
    replica::add(store, scope, call.form.text("name"), Location::parse(place)?)?;
    Ok(Answer::to("/health?done=saved"))
}

pub fn run(call: &Call) -> Reply {
    let (scope, replica) = (call.user.scope.clone(), call.form.filled("replica").map(String::from));
    let (about, back) =
        (|what| About::started_at(what, "/health"), || Done::At("/health".to_owned()));
    match call.form.text("do") {
        "seal" => {
            call.errand(about(Texts::seal), move |store, _| upkeep::seal(store).map(|_| back()))
        }
        "sync" => call.errand(about(Texts::sync_now), move |store, _| {
            replica::sync(store, &replica.unwrap_or_default())?.result.map(|_| back())
        }),
        "audit" => {
            call.errand(about(Texts::audit), move |store, _| audit(store, &scope, replica, false))
        }
        "repair" => call
            .errand(about(Texts::repairing), move |store, _| audit(store, &scope, replica, true)),
        "certify" => call.errand(about(Texts::integrity_certificate), move |store, _| {
            let audit =
                InquiryTask::for_a_certificate(scope.tenant, None).perform(store, &scope)?;
            Ok(Done::At(format!("/papers/{}", audit.id)))
        }),
        _ => Ok(call.not_found()),
    }
}

fn audit(
    store: &Store,
    scope: &Scope,
    replica: Option<String>,
    repair: bool,
) -> Result<Done, Stop> {
    let request = replica::Audit { replica: replica.as_deref(), repair, ..Default::default() };
    let replica::Audited { findings, unused: mut stops } = replica::audit(store, request)?;
    if replica.is_none() && findings.damage.is_empty() {
        stops.extend(upkeep::check_seals(store).err());
    }
    let mut touched = vec![BTreeSet::new(); findings.damage.len()];
    // Damage may keep the catalog from opening. The files are named all the same.
    let _ = scope.read(store, |view| {
        Ok(touched_units(view, &findings.damage, replica.is_none(), &mut touched)?)
    });
    Ok(Done::Audited(Damaged { replica, findings, touched, stops }))
}

pub fn damage(call: &Call, found: &Damaged) -> Result<Card, Stop> {
    const MOST: usize = 50;
    let (t, Damaged { replica, findings, touched, stops }) = (call.t, found);
    let read = t.files_read(t.files(findings.files), t.size(findings.bytes));
    let verdict = match (findings.damage.len() as u64, findings.mended.len() as u64) {
        (0, 0) => Notice::new(Tone::Good, t.all_sound()),
        (0, mended) => Notice::new(Tone::Good, t.all_mended(t.files(mended))),
        (damaged, _) => Notice::new(Tone::Bad, t.files_damaged(t.files(damaged))),
    };
    let one = |(damage, touched): (&Damage, &BTreeSet<Id>)| {
        let titles = call.read(|view| {
            touched.iter().take(MOST).map(|id| Ok(units::link_to_id(view, *id, t)?)).collect()
        });
        let more = (touched.len() > MOST).then(|| hint(t.and_more(touched.len() - MOST)));
        let titles: Vec<Html> = titles.unwrap_or_default();
        list("", titles).and(more).and(aside(report::harm(&damage.file, damage.harm, t.0)))
    };
    let repair = match call.store.replicas_despite_damage()?.is_empty() {
        true => hint(t.nothing_to_repair_from()),
        false => order(call, "repair", replica.as_deref()).submit(t.repair_from_copies()).into(),
    };
    Ok(Card::new(replica.as_ref().map_or(t.audit_of_store(), |name| t.audit_of(name)))
        .with(verdict.more(read))
        .with(Html::from_iter(stops.iter().map(|stop| Notice::of(stop, t))))
        .with(list("items", findings.damage.iter().zip(touched).take(MOST).map(one)))
        .with((!findings.damage.is_empty()).then_some(repair)))
}
