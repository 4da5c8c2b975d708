//! Agencies, rules, contracts, accounts and the store's own settings, all in one layout.

pub mod accounts;
pub mod entry;
pub mod imports;
pub mod referentials;

use super::Reply;
use crate::administration;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    Card, Facts, Html, Link, Notice, code, columns, folded, hint, list, wrapped,
};
use crate::http::console::user::Need;
use crate::model::referential::Referential::{self, *};
use crate::model::settings::Setting;
use crate::wording::report::mode;

const KEPT: [(Referential, Need); 8] = [
    (Agencies, Need::Keep),
    (Rules, Need::Keep),
    (IngestContracts, Need::Administer),
    (AccessContracts, Need::Administer),
    (ManagementContracts, Need::Administer),
    (Profiles, Need::Administer),
    (UnitProfiles, Need::Administer),
    (TrustAnchors, Need::Administer),
];

/// They name programs to run, or files to read, so only the owner of the store's folder sets them.
const OF_THE_MACHINE: [Setting; 3] =
    [Setting::AntivirusCommand, Setting::GriffinsFolder, Setting::UploadFolder];

/// Unless the caller may not keep it.
fn kept(call: &Call, name: &str) -> Option<Referential> {
    KEPT.into_iter().find(|(of, need)| of.name() == name && call.user.may(*need)).map(|(of, _)| of)
}

fn with_kept(call: &Call, then: impl FnOnce(Referential) -> Reply) -> Reply {
    match kept(call, &call.parameter) {
        Some(of) => then(of),
        None if KEPT.iter().any(|(of, _)| of.name() == call.parameter) => Ok(call.forbidden()),
        None => Ok(call.not_found()),
    }
}

/// The list of one tab.
fn tabbed(call: &Call, current: &str) -> Page {
    let tabs = KEPT
        .map(|(of, need)| (of.name(), need))
        .into_iter()
        .chain([("accounts", Need::Administer), ("store", Need::Configure)]);
    let tabs = tabs.filter(|(_, need)| call.user.may(*need));
    let tabs = tabs.map(|(name, _)| {
        Link::new(format!("/settings/{name}"), call.t.referential(name)).current(name == current)
    });
    Page::new(call.t.settings()).in_section("/settings").with(list("tabs", tabs))
}

/// The form of one of its items.
fn within(call: &Call, tab: &str, title: impl ToString) -> Page {
    let trail = [
        Link::new("/settings", call.t.settings()),
        Link::new(format!("/settings/{tab}"), call.t.referential(tab)),
    ];
    Page::new(title).in_section("/settings").under(trail)
}

pub fn first(_: &Call) -> Reply {
    Ok(Answer::to("/settings/agencies"))
}

pub fn show(call: &Call) -> Reply {
    page(call, None)
}

fn page(call: &Call, notice: Option<Notice>) -> Reply {
    let (t, settings) = (call.t, call.read(|view| Ok(view.settings()?))?);
    let (mut usual, mut rare, mut fixed) = (Html::default(), Html::default(), Facts::default());
    for (setting, key) in Setting::ALL {
        let own = settings.get(setting).unwrap_or_default();
        let input = Input::text(key, t.setting(key), call.form.all(key).next().unwrap_or(&own));
        match setting {
            _ if OF_THE_MACHINE.contains(&setting) => {
                fixed =
                    fixed.with(t.setting(key), if own.is_empty() { "—".into() } else { code(own) })
            }
            Setting::AuditEvery | Setting::SealEvery | Setting::SyncEvery => {
                usual = usual.and(input.hint(t.period_hint()))
            }
            Setting::AuditShare | Setting::ArkNaan | Setting::TimestampAuthority => {
                usual = usual.and(input)
            }
            _ => rare = rare.and(input),
        }
    }
    let rare = folded(t.more_choices(), wrapped("div", "form", rare));
    let form = call.post("/settings/store").with(usual).with(rare).submit(t.save());
    let machine = Card::new(t.on_the_server())
        .with(fixed.with(t.mode(), mode(settings.strict, t.0)))
        .with(hint(t.command_line_only()));
    Ok(tabbed(call, "store")
        .with(notice)
        .with(columns(Card::new(t.referential("store")).with(form), machine))
        .into())
}

pub fn save(call: &Call) -> Reply {
    let settings = call.read(|view| Ok(view.settings()?))?;
    let open = Setting::ALL.into_iter().filter(|(setting, _)| !OF_THE_MACHINE.contains(setting));
    let typed =
        open.filter_map(|(setting, key)| Some((setting, key, call.form.all(key).next()?.trim())));
    let changed = Vec::from_iter(
        typed.filter(|(setting, _, value)| settings.get(*setting).unwrap_or_default() != *value),
    );
    // One wrong value must not leave the others half saved.
    for (setting, key, value) in changed.iter().filter(|(.., value)| !value.is_empty()) {
        if let Err(refusal) = administration::check(*setting, value) {
            let label = call.t.quoted(call.t.setting(key));
            let notice = Notice::reworded(&refusal, call.t, |cause| cause.replacen(key, &label, 1));
            return Ok(page(call, Some(notice))?.status(422));
        }
    }
    for (_, key, value) in changed {
        administration::set(
            call.store,
            &call.user.scope,
            key,
            Some(value).filter(|it| !it.is_empty()),
        )?;
    }
    Ok(Answer::to("/settings/store?done=saved"))
}
