//! Takes an upload, has it checked, and archives it when its sender says so.

use std::time::{Duration, SystemTime};

use askama::Template;

use super::deposit;
use super::preview::Preview;
use crate::access::Scope;
use crate::consult::briefs::is_shown;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::locked;
use crate::http::console::page::Page;
use crate::http::console::parts::{
    self, Card, Html, Link, Notice, Tone, aside, hint, link, list, wrapped,
};
use crate::http::console::screens::settings::imports;
use crate::http::console::screens::tasks::{self, About, Done, Subject, Task};
use crate::http::console::screens::{Reply, units};
use crate::jobs::DELIVERY_DAYS;
use crate::jobs::errands::Stage;
use crate::jobs::uploads::{Choices, Note, Upload};
use crate::model::Id;
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::drafts::Inner;
use crate::wording::console::Texts;

#[derive(Template)]
#[template(path = "console/screens/drop.html")]
struct DropZone<'a> {
    t: Texts,
    csrf: &'a str,
    /// Empty for a transfer.
    import: &'a str,
    under: &'a str,
}

pub fn zone(call: &Call, import: &str) -> Html {
    Html::of(&DropZone {
        t: call.t,
        csrf: &call.user.session.csrf,
        import,
        under: call.query.text("under"),
    })
}

fn address(upload: &Upload) -> String {
    format!("/drafts/{}", upload.draft.id)
}

pub fn drop_zone(call: &Call) -> Reply {
    let t = call.t;
    let line = |upload: &Upload| {
        let extent = format!("{}, {}", t.files(upload.note.files), t.size(upload.note.bytes));
        let name = wrapped("div", "", link(address(upload), &*upload.note.name).and(aside(extent)));
        wrapped("div", "spread", name.and(discard_form(call, upload)))
    };
    let uploads = Upload::transfers_of(call.store, &call.user.errand_key())?;
    let waiting = (!uploads.is_empty()).then(|| {
        let kept = t.uploads_kept(DELIVERY_DAYS);
        Card::new(t.uploads_waiting())
            .with(list("items", uploads.iter().map(line)))
            .with(hint(kept))
    });
    let under = call
        .query
        .filled("under")
        .map(|name| call.read(|view| view.unit_named(name)))
        .transpose()?;
    let under = under.map(|unit| Notice::new(Tone::Plain, t.goes_under(units::title(&unit, t))));
    let page = Page::new(t.new_transfer()).in_section("/transfers/new");
    let page = page.lead(t.new_transfer_lead());
    Ok(page.with(under).with(zone(call, "")).with(waiting).into())
}

pub fn create(call: &Call) -> Reply {
    let (form, name) = (&call.form, call.form.exact("name"));
    let (Ok(files), Ok(bytes)) = (form.text("files").parse(), form.text("bytes").parse::<u64>())
    else {
        return Ok(call.not_found());
    };
    if name.contains('/') || Inner::new(name).is_none() {
        return Ok(unusable_name(call));
    }
    let import = form.filled("import").map(String::from);
    if import.as_deref().is_some_and(|target| !imports::is_allowed(call, target)) {
        return Ok(call.forbidden());
    }
    let choices = Choices { under: form.filled("under").map(String::from), ..Choices::default() };
    let note = Note {
        owner: call.user.errand_key(),
        name: name.to_owned(),
        files,
        bytes,
        import,
        choices,
        operation: None,
    };
    Ok(Answer::text(address(&Upload::begin(call.store, note)?)))
}

fn unusable_name(call: &Call) -> Answer {
    call.rebuff(422, call.t.unusable_name())
}

fn with_upload(call: &Call, then: impl FnOnce(Upload) -> Reply) -> Reply {
    let found =
        call.parameter.parse().ok().map(|id| Upload::find(call.store, id, &call.user.errand_key()));
    match found.transpose()?.flatten() {
        Some(upload) => then(upload),
        None => Ok(call.rebuff(404, call.t.no_upload())),
    }
}

/// Latest first.
fn tasks_of(call: &Call, upload: &Upload) -> Vec<Task> {
    let is_its =
        |task: &Task| matches!(task.about.subject, Subject::Upload(id, _) if id == upload.draft.id);
    tasks::all(call).into_iter().rev().filter(is_its).collect()
}

/// Runs `then` unless the upload is being worked on, or has been archived.
fn when_idle(call: &Call, then: impl FnOnce(Upload) -> Reply) -> Reply {
    let _alone = locked(&call.console.confirming);
    with_upload(call, |upload| {
        if let Some(task) = tasks_of(call, &upload).iter().find(|task| !task.has_ended()) {
            return Ok(Answer::to(format!("/tasks/{}", task.id)));
        }
        match upload.archived_by(call.store, &call.user.scope)? {
            Some(id) => {
                upload.draft.remove()?;
                address_of_transfer(call.store, &call.user.scope, id).map(Answer::to)
            }
            None => then(upload),
        }
    })
}

pub fn receive(call: &Call) -> Reply {
    with_upload(call, |upload| {
        let folder = call.query.all("folder").next();
        let path = folder.unwrap_or(call.query.exact("path"));
        let Some(inner) =
            Inner::new(path).filter(|_| path.split('/').next() == Some(&upload.note.name))
        else {
            return Ok(unusable_name(call));
        };
        // What was looked at is what gets archived.
        if !tasks_of(call, &upload).is_empty() {
            return Ok(call.forbidden());
        }
        if folder.is_some() {
            return Ok(upload.draft.add_folder(&inner).map(|()| Answer::text(""))?);
        }
        let modified = call.query.text("modified").parse().ok();
        let modified =
            modified.and_then(|it| SystemTime::UNIX_EPOCH.checked_add(Duration::from_millis(it)));
        let mut body = call.body.borrow_mut();
        let mut body = std::io::Read::take(&mut *body, upload.note.bytes.saturating_add(1));
        Ok(match upload.draft.add_file(&inner, &mut body, modified)? {
            Ok(()) => Answer::text(""),
            Err(error) => call.rebuff(400, error.to_string()),
        })
    })
}

fn about(what: fn(Texts) -> String, upload: &Upload) -> About {
    About {
        what,
        subject: Subject::Upload(upload.draft.id, upload.note.name.clone()),
        back: address(upload),
    }
}

/// Gives the way back to the form, if it has a mistake.
fn take_choices(call: &Call, upload: &mut Upload) -> Result<Option<Answer>, Stop> {
    if let Some(choices) = deposit::chosen(&call.form) {
        call.read(|view| Ok(upload.choose(view, choices.clone())?))?;
    }
    let again = || Answer::to(format!("{}?done=no-action", address(upload)));
    Ok(upload.note.choices.lacks_a_final_action().then(again))
}

/// A contract may hide part of what its holder has just brought, and then hides the transfer.
fn address_of_transfer(store: &Store, scope: &Scope, id: Id) -> Result<String, Stop> {
    Ok(match scope.read(store, |view| Ok(is_shown(view, &view.operation(id)?)?))? {
        true => format!("/transfers/{id}"),
        false => "/transfers?done=unseen".to_owned(),
    })
}

pub fn check(call: &Call) -> Reply {
    when_idle(call, |mut upload| {
        if !upload.is_whole()? {
            return Ok(call.rebuff(409, call.t.incomplete_upload()));
        }
        if upload.note.import.is_some() {
            return Ok(Answer::text(""));
        }
        if let Some(again) = take_choices(call, &mut upload)? {
            return Ok(again);
        }
        let (scope, lang) = (call.user.scope.clone(), call.t.0);
        let followed = call.errand(about(Texts::checking, &upload), move |store, _| {
            Ok(Done::Checked(Box::new(Preview::of(upload.check(store, &scope, lang)?))))
        })?;
        Ok(if call.is_from_a_script() { Answer::text("") } else { followed })
    })
}

pub fn confirm(call: &Call) -> Reply {
    when_idle(call, |mut upload| {
        if !upload.is_whole()? {
            return Ok(call.rebuff(409, call.t.incomplete_upload()));
        }
        if upload.note.import.is_some() {
            return imports::confirm(call, &upload);
        }
        if let Some(again) = take_choices(call, &mut upload)? {
            return Ok(again);
        }
        let (scope, lang) = (call.user.scope.clone(), call.t.0);
        call.errand(about(Texts::archiving, &upload), move |store, id| {
            Ok(match upload.archive(store, &scope, id, lang)? {
                Some(refused) => Done::Checked(Box::new(Preview::of(refused))),
                None => Done::At(address_of_transfer(store, &scope, id)?),
            })
        })
    })
}

pub fn discard_form(call: &Call, upload: &Upload) -> Html {
    call.post(format!("{}/discard", address(upload))).button(call.t.discard()).into()
}

pub fn discard(call: &Call) -> Reply {
    when_idle(call, |upload| {
        Ok(upload.draft.remove().map(|()| Answer::to("/transfers/new?done=discarded"))?)
    })
}

pub fn show(call: &Call) -> Reply {
    let t = call.t;
    with_upload(call, |upload| {
        let tasks = tasks_of(call, &upload);
        let page = Page::new(&upload.note.name)
            .in_section("/transfers/new")
            .under([Link::new("/transfers/new", t.new_transfer())]);
        if let Some(task) = tasks.iter().find(|task| !task.has_ended()) {
            return Ok(page.with(tasks::watched(call, task)).into());
        }
        if let Some(id) = upload.archived_by(call.store, &call.user.scope)? {
            return address_of_transfer(call.store, &call.user.scope, id).map(Answer::to);
        }
        let page = page.action(discard_form(call, &upload));
        if tasks.is_empty() && !upload.is_whole()? {
            return Ok(page.with(Notice::new(Tone::Bad, t.incomplete_upload())).into());
        }
        if upload.note.import.is_some() {
            return imports::rehearsal(call, &upload, None);
        }
        checked(call, &upload, &tasks, page)
    })
}

fn checked(call: &Call, upload: &Upload, tasks: &[Task], page: Page) -> Reply {
    fn result(task: &Task) -> Option<Result<&Preview, &Stop>> {
        let Stage::Ended(result) = &task.stage else { return None };
        match &**result {
            Ok(Done::Checked(preview)) => Some(Ok(preview)),
            other => other.as_ref().err().map(Err),
        }
    }
    let (t, mut results) = (call.t, tasks.iter().filter_map(result));
    let latest = results.clone().next();
    let page = match latest {
        None => page.with(Notice::new(Tone::Plain, t.not_checked())),
        Some(Err(stop)) => page.with(call.notice(stop)),
        Some(Ok(preview)) => page.with(preview.verdict(t)).with(preview.problems(t)),
    };
    // A refusal for a wrong choice does not take away what was seen before.
    let seen = results.find_map(|it| it.ok().filter(|it| it.has_contents()));
    let is_refused = latest.is_some_and(|it| it.is_ok_and(|it| !it.outcome.is_accepted()));
    let form = call.read(|view| deposit::form(call, view, upload, seen, is_refused))?;
    Ok(match seen {
        Some(preview) => page
            .with(preview.figures(t))
            .with(preview.picture(t))
            .with(parts::columns(preview.details(t), form)),
        None => page.with(form),
    }
    .into())
}
