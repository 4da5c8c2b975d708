//! Shows what an uploaded file would change in a referential, and then imports it.

use super::{kept, within};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::parts::{self, Card, Notice, Tone, link, paragraph};
use crate::http::console::screens::Reply;
use crate::http::console::screens::logbook::differences;
use crate::http::console::screens::transfers::drafts::discard_form;
use crate::jobs::referentials;
use crate::jobs::uploads::Upload;
use crate::model::Operation;
use crate::model::referential::{Effect, Referential};
use crate::referential::Target;
use crate::refusal::Stop;

/// From `agencies`, or `profiles/ID` for a profile's schema.
fn target<'t>(call: &Call, text: &'t str) -> Option<(Referential, Option<&'t str>)> {
    let (name, profile) =
        text.split_once('/').map_or((text, None), |(name, profile)| (name, Some(profile)));
    Some((kept(call, name)?, profile))
        .filter(|(of, profile)| profile.is_none() || *of == Referential::Profiles)
}

pub fn is_allowed(call: &Call, text: &str) -> bool {
    target(call, text).is_some()
}

/// `None` if the caller may no longer.
fn import(
    call: &Call,
    upload: &Upload,
    replaces: bool,
    is_dry: bool,
) -> Result<Option<(Referential, Operation)>, Stop> {
    let Some((of, profile)) = target(call, upload.note.import.as_deref().unwrap_or_default())
    else {
        return Ok(None);
    };
    let target = Target { store: call.store, scope: &call.user.scope, of, is_dry };
    Ok(Some((of, referentials::import(target, upload, profile, replaces)?)))
}

/// `refused` is the import itself, if the referential changed since its rehearsal.
pub fn rehearsal(call: &Call, upload: &Upload, refused: Option<(Referential, Operation)>) -> Reply {
    let (t, address, replaces) =
        (call.t, format!("/drafts/{}", upload.draft.id), call.query.filled("replace").is_some());
    let Some((of, operation)) =
        refused.map_or_else(|| import(call, upload, replaces, true), |it| Ok(Some(it)))?
    else {
        return Ok(call.forbidden());
    };
    let page = within(call, of.name(), &upload.note.name).action(discard_form(call, upload));
    if !operation.outcome.is_accepted() {
        return Ok(page.with(parts::refusal(&operation.problems, t)).into());
    }
    let count = |effect| operation.differences.iter().filter(|it| it.change == effect).count();
    let counts =
        t.would_change(count(Effect::Added), count(Effect::Changed), count(Effect::Removed));
    let other_way =
        matches!(of, Referential::Agencies | Referential::Rules).then(|| match replaces {
            true => paragraph(link(&address, t.only_update())),
            false => paragraph(link(format!("{address}?replace=1"), t.replace_whole())),
        });
    let form = call.post(&address).hidden("replace", call.query.text("replace")).submit(t.import());
    let card = Card::new(t.what_would_change())
        .with(differences(&operation.differences, t))
        .with(other_way)
        .with(form);
    let verdict = Notice::new(Tone::Plain, t.not_imported_yet()).more(counts);
    Ok(page.with(verdict).with(parts::problems(&operation.problems, t)).with(card).into())
}

pub fn confirm(call: &Call, upload: &Upload) -> Reply {
    let Some((of, operation)) = import(call, upload, call.form.filled("replace").is_some(), false)?
    else {
        return Ok(call.forbidden());
    };
    if !operation.outcome.is_accepted() {
        return Ok(rehearsal(call, upload, Some((of, operation)))?.status(422));
    }
    Ok(Answer::to(format!("/settings/{}?done=saved", of.name())))
}
