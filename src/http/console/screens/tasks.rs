//! Long work: its progress, and what came of it.

use std::fs::File;

use askama::Template;
use serde_json::json;

use super::transfers::preview::Preview;
use super::{Reply, health, unit, units};
use crate::consult::operations::Totals;
use crate::consult::signatures::Report;
use crate::export::Exported;
use crate::failure::AtPath;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::{
    self, Card, Html, Notice, Table, Tone, badge, button, hint, link, list, main_button, row,
};
use crate::http::files::streamed;
use crate::http::message::Body;
use crate::jobs::DELIVERY_DAYS;
use crate::jobs::errands::{Errand, Stage};
use crate::lifecycle;
use crate::model::operation::LoggedProblem;
use crate::model::{Id, Outcome};
use crate::query::{instant, unix_moment};
use crate::refusal::Stop;
use crate::upkeep::Examined;
use crate::watch::Phase;
use crate::wording::console::Texts;
use crate::wording::report;

pub type Task = Errand<About, Done>;

/// It holds no title, which an erasure could not reach.
pub struct About {
    pub what: fn(Texts) -> String,
    pub subject: Subject,
    /// The page that it was started from.
    pub back: String,
}

#[derive(PartialEq)]
pub enum Subject {
    Nothing,
    Unit(Id),
    Upload(Id, String),
}

pub enum Done {
    /// The page that tells of it.
    At(String),
    Refused(Vec<LoggedProblem>),
    /// In the store's delivery of the task's id.
    File {
        name: String,
        export: Option<Exported>,
    },
    Checked(Box<Preview>),
    Signatures(Vec<Report>),
    /// Of that replica, or of the store.
    Audited(Option<String>, Examined),
}

impl About {
    pub fn unit(what: fn(Texts) -> String, unit: Id) -> About {
        About { what, subject: Subject::Unit(unit), back: units::address_of(unit) }
    }

    pub fn started_at(what: fn(Texts) -> String, back: impl ToString) -> About {
        About { what, subject: Subject::Nothing, back: back.to_string() }
    }
}

impl Done {
    /// Of a change to units, which leads to that page if it was made.
    pub fn of(done: lifecycle::Done, address: String) -> Done {
        match done.operation.outcome.is_accepted() {
            true => Done::At(address),
            false => Done::Refused(done.into_problems()),
        }
    }
}

/// Oldest first.
pub fn all(call: &Call) -> Vec<Task> {
    call.console.errands.of(&call.user.errand_key())
}

fn named(call: &Call) -> Option<Task> {
    all(call).into_iter().find(|task| call.parameter.parse() == Ok(task.id))
}

fn subject(call: &Call, about: &About) -> Result<String, Stop> {
    Ok(match &about.subject {
        Subject::Nothing => String::new(),
        Subject::Upload(_, name) => name.clone(),
        Subject::Unit(id) => {
            let unit = call.read(|view| Ok(view.find_unit(*id)?))?;
            unit.map(|unit| units::title(&unit, call.t)).unwrap_or_default()
        }
    })
}

pub fn list_all(call: &Call) -> Reply {
    let t = call.t;
    let one = |task: &Task| {
        let state = match &task.stage {
            Stage::Ended(result) => parts::outcome(outcome(result), t),
            _ => badge(Tone::Plain, gauge(task, t).0),
        };
        let started = instant(unix_moment(task.id.unix_milliseconds()));
        let name = link(format!("/tasks/{}", task.id), (task.about.what)(t));
        Ok([t.time(&started).into(), name.and(parts::aside(subject(call, &task.about)?)), state])
    };
    let rows = all(call).iter().rev().map(one).collect::<Result<Vec<_>, Stop>>()?;
    let heads = [t.started(), t.task(), t.state()];
    let table = Table::new(t.tasks(), heads, rows).dates(&[0]).or(t.no_task());
    let page = Page::new(t.tasks()).in_section("/tasks");
    Ok(page.lead(t.goes_on()).with(Card::untitled().with(table)).into())
}

fn outcome(result: &Result<Done, Stop>) -> Outcome {
    match result {
        Err(stop) => stop.outcome(),
        Ok(Done::Refused(_)) => Outcome::Ko,
        Ok(Done::Checked(preview)) => preview.outcome,
        Ok(Done::Audited(_, it)) if it.findings.damage.len() + it.stops.len() > 0 => {
            Outcome::Warning
        }
        Ok(_) => Outcome::Ok,
    }
}

/// In words, and as a percentage if the total is known.
fn gauge(task: &Task, t: Texts) -> (String, Option<u64>) {
    let Some((phase, done, total)) = task.progress() else {
        let is_waiting = matches!(task.stage, Stage::Waiting);
        return (if is_waiting { t.waiting() } else { t.working() }, None);
    };
    let name = report::phase(phase, t.0);
    let amount = |it| if phase == Phase::Verifying { t.number(it) } else { t.size(it) };
    match total {
        0 => (name, None),
        _ => (
            format!("{name} · {} / {}", amount(done), amount(total)),
            Some((u128::from(done) * 100 / u128::from(total)) as u64),
        ),
    }
}

#[derive(Template)]
#[template(path = "console/screens/gauge.html")]
struct Gauge {
    t: Texts,
    id: Id,
    words: String,
    percent: Option<u64>,
}

/// The page reloads itself when the task ends.
pub fn watched(call: &Call, task: &Task) -> Card {
    let (t, (words, percent)) = (call.t, gauge(task, call.t));
    let cancel = call.post(format!("/tasks/{}/cancel", task.id)).button(t.stop_task());
    Card::untitled()
        .with(Html::of(&Gauge { t, id: task.id, words, percent }))
        .with(hint(t.goes_on()))
        .with(cancel)
}

pub fn show(call: &Call) -> Reply {
    let (t, Some(task)) = (call.t, named(call)) else {
        return Ok(call.rebuff(404, call.t.forgotten_task()));
    };
    let page =
        Page::new((task.about.what)(t)).in_section("/tasks").lead(subject(call, &task.about)?);
    let Stage::Ended(result) = &task.stage else {
        return Ok(page.with(watched(call, &task)).into());
    };
    let page = page.action(button(&task.about.back, t.back()));
    Ok(match &**result {
        Err(stop) => page.with(call.notice(stop)),
        Ok(Done::At(address)) => return Ok(Answer::to(address)),
        Ok(Done::Checked(_)) => return Ok(Answer::to(&task.about.back)),
        Ok(Done::Refused(problems)) => page.with(parts::refusal(problems, t)),
        Ok(Done::File { name, export }) => page.with(delivery(&task, name, export.as_ref(), t)),
        Ok(Done::Audited(replica, found)) => {
            page.with(health::damage::found(call, replica.as_deref(), found)?)
        }
        Ok(Done::Signatures(reports)) => {
            page.with(call.read(|view| unit::signatures::verified(view, reports, t))?)
        }
    }
    .into())
}

fn delivery(task: &Task, name: &str, export: Option<&Exported>, t: Texts) -> Card {
    let totals = export.map(|&Exported { units, objects, bytes, .. }| {
        report::totals(Totals { units, objects, bytes }, t.0)
    });
    let remarks = export
        .into_iter()
        .flat_map(|it| &it.remarks)
        .map(|it| t.sentence(&crate::wording::export::remark(it, t.0)));
    let kept = match export {
        Some(_) => t.kept_for(DELIVERY_DAYS),
        None => t.proof_hint(),
    };
    Card::untitled()
        .with(Notice::new(Tone::Good, t.file_ready()).more(totals.unwrap_or_default()))
        .with(list("items", remarks))
        .with(row(main_button(format!("/tasks/{}/file", task.id), t.download_named(name))))
        .with(hint(kept))
}

pub fn progress(call: &Call) -> Reply {
    let Some(task) = named(call) else { return Ok(call.not_found()) };
    let (words, percent) = gauge(&task, call.t);
    let state = json!({"ended": task.has_ended(), "words": words, "percent": percent});
    Ok(Answer::inline("application/json", Body::Bytes(state.to_string().into_bytes())))
}

pub fn file(call: &Call) -> Reply {
    let Some(Task { id, stage: Stage::Ended(result), .. }) = named(call) else {
        return Ok(call.not_found());
    };
    let Ok(Done::File { name, .. }) = &*result else { return Ok(call.not_found()) };
    // The contract may have been deactivated since.
    let path = call.read(|view| Ok(view.store.delivery(view.tenant, id)))?;
    let Ok(file) = File::open(&path) else {
        return Ok(call.rebuff(410, call.t.file_dropped()));
    };
    let length = file.metadata().reading(&path)?.len();
    Ok(Answer::file(name, streamed(file, length)))
}

pub fn cancel(call: &Call) -> Reply {
    let Some(task) = named(call) else { return Ok(call.not_found()) };
    call.console.errands.cancel(task.id);
    Ok(call.follow(task.id))
}
