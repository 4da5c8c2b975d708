//! Corrects a description and its rules. Only the fields that the person changed are sent, so a
//! colleague's change to another field stays.

use serde_json::{Value, json};

use crate::access::View;
use crate::consult::unit::unit_json;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{self, Card, Html, Notice, Tone, button, hint, wrapped};
use crate::http::console::screens::Reply;
use crate::http::console::screens::units::{self, rule_choices, value_choices};
use crate::http::console::user::Need;
use crate::lifecycle::{self, Chosen, Target};
use crate::model::{Unit, UnitKind};
use crate::query::dsl::Action;
use crate::refusal::{Refusal, Stop};
use crate::seda::LEVELS;
use crate::wording::console::Texts;

const FIELDS: [&str; 11] = [
    "Title",
    "Description",
    "DescriptionLevel",
    "ArchivalAgencyArchiveUnitIdentifier",
    "OriginatingAgencyArchiveUnitIdentifier",
    "DocumentType",
    "StartDate",
    "EndDate",
    "CreatedDate",
    "Status",
    "Tag",
];
const CATEGORIES: [&str; 2] = ["AppraisalRule", "AccessRule"];

/// One input, under the path that an update gives its field.
struct Slot {
    path: String,
    label: String,
    text: String,
    /// It has one value a line.
    is_a_list: bool,
}

/// As a browser sends it back.
fn lines_of(text: &str) -> String {
    text.trim().lines().collect::<Vec<_>>().join("\n")
}

fn slots(described: &Value, t: Texts) -> Vec<Slot> {
    let slot = |path: String, label: String, value: &Value| {
        let is_a_list = value.is_array() || path == "Tag";
        let texts = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .filter_map(Value::as_str);
        Slot { text: lines_of(&texts.collect::<Vec<_>>().join("\n")), path, label, is_a_list }
    };
    let mut all = Vec::new();
    for name in FIELDS {
        let languages = described[format!("{name}_")].as_object();
        if !described[name].is_null() || languages.is_none() {
            all.push(slot(name.to_owned(), t.field(name), &described[name]));
        }
        let translated = languages.into_iter().flatten();
        all.extend(translated.map(|(lang, value)| {
            slot(format!("{name}_.{lang}"), format!("{} ({lang})", t.field(name)), value)
        }));
    }
    all
}

/// The unit's own rule, start date and final action. `None` if it has several rules, for which the
/// form has no room.
fn own_rule(described: &Value, category: &str) -> Option<[String; 3]> {
    let own = &described["#management"][category];
    let texts = [&own["Rules"][0]["Rule"], &own["Rules"][0]["StartDate"], &own["FinalAction"]];
    own["Rules"][1].is_null().then(|| texts.map(|it| it.as_str().unwrap_or_default().to_owned()))
}

fn rule_fields(category: &str) -> [String; 3] {
    ["rule", "start", "action"].map(|part| format!("{category}-{part}"))
}

pub fn show(call: &Call) -> Reply {
    call.read(|view| page(call, view, &view.unit_named(&call.parameter)?, Html::default()))
}

/// What was typed, if anything, stands in place of the unit's values.
fn page(call: &Call, view: &View, unit: &Unit, problems: Html) -> Reply {
    let (t, address, described) =
        (call.t, units::address_of(unit.id), Value::from(unit_json(view, unit)?));
    let typed = |name: &str, own: &str| call.form.all(name).next().unwrap_or(own).to_owned();
    let mut form = call.post(format!("{address}/edit")).hidden("version", unit.version);
    for Slot { path, label, text, is_a_list } in slots(&described, t) {
        let value = typed(&path, &text);
        form = form.with(match &*path {
            "DescriptionLevel" => Input::select(&path, label, &value, value_choices(LEVELS, t)),
            _ if is_a_list => Input::new("area", &path, label, value).hint(t.one_a_line()),
            _ if path.starts_with("Description") || text.contains('\n') => {
                Input::new("area", &path, label, value)
            }
            _ if path.ends_with("Date") => Input::text(&path, label, value).hint(t.date_hint()),
            _ => Input::text(&path, label, value).required(path == "Title"),
        });
    }
    for category in CATEGORIES
        .into_iter()
        .filter(|_| call.user.may(Need::Manage) && unit.kind != UnitKind::HoldingTree)
    {
        form = form.with(wrapped("h2", "", t.field(category)));
        let (Some(own), [rule, start, action]) =
            (own_rule(&described, category), rule_fields(category))
        else {
            form = form.with(hint(t.several_rules()));
            continue;
        };
        let actions = (category == "AppraisalRule").then(|| {
            Input::select(
                &action,
                t.field("FinalAction"),
                &typed(&action, &own[2]),
                value_choices(&["Keep", "Destroy"], t),
            )
        });
        form = form
            .with(
                Input::select(
                    &rule,
                    t.field("Rule"),
                    &typed(&rule, &own[0]),
                    rule_choices(view, category, t)?,
                )
                .hint(t.rule_hint()),
            )
            .with(Input::new("date", &start, t.runs_from(), typed(&start, &own[1])))
            .with(actions);
    }
    let form = form.submit(t.save()).or(button(address, t.cancel()));
    let page = super::page(view, unit, Some(t.edit()), t)?.lead(t.edit_lead());
    Ok(page.with(problems).with(Card::untitled().with(form)).into())
}

fn actions(call: &Call, shown: &Value) -> Vec<Action> {
    let mut all = Vec::new();
    for Slot { path, text, is_a_list, .. } in slots(shown, call.t) {
        let Some(typed) = call.form.all(&path).next().map(lines_of).filter(|typed| *typed != text)
        else {
            continue;
        };
        all.push(match typed {
            typed if typed.is_empty() => Action::Unset(path),
            typed if is_a_list => Action::Set(
                path,
                typed.lines().map(str::trim).filter(|it| !it.is_empty()).collect(),
            ),
            typed => Action::Set(path, typed.into()),
        });
    }
    for category in CATEGORIES {
        let (names, Some(own)) = (rule_fields(category), own_rule(shown, category)) else {
            continue;
        };
        let typed = names.each_ref().map(|name| call.form.text(name).to_owned());
        if call.form.all(&names[0]).next().is_none() || typed == own {
            continue;
        }
        // What the form does not show, such as a blocked inheritance, stays.
        let mut new = shown["#management"][category].as_object().cloned().unwrap_or_default();
        let [rule, start, action] = typed.map(|text| Some(text).filter(|it| !it.is_empty()));
        let rules = rule.map(|rule| {
            start.map_or(
                json!([{"Rule": rule}]),
                |start| json!([{"Rule": rule, "StartDate": start}]),
            )
        });
        new.extend([("Rules".to_owned(), json!(rules)), ("FinalAction".to_owned(), json!(action))]);
        new.retain(|_, value| !value.is_null());
        let path = format!("#management.{category}");
        all.push(if new.is_empty() { Action::Unset(path) } else { Action::Set(path, new.into()) });
    }
    all
}

/// What the form can tell in its own words, before the update tells it in SEDA's.
fn mistake(call: &Call) -> Option<String> {
    let is_filled = |name: &String| call.form.filled(name).is_some();
    let [retention, closure] = CATEGORIES.map(|it| rule_fields(it).each_ref().map(is_filled));
    match (retention, closure) {
        _ if call.form.all("Title").any(|title| title.trim().is_empty()) => Some(call.t.no_title()),
        ([false, true, _], _) | (_, [false, true, _]) => Some(call.t.start_with_no_rule()),
        ([true, _, false], _) => Some(call.t.no_final_action()),
        _ => None,
    }
}

pub fn save(call: &Call) -> Reply {
    let (unit, shown) = call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let shown =
            view.version_of(&unit, call.form.text("version").parse().unwrap_or(unit.version))?;
        let shown = shown.ok_or(Refusal::NoUnit { name: unit.id.to_string() })?;
        Ok::<_, Stop>((unit, Value::from(unit_json(view, &shown)?)))
    })?;
    let (actions, id) = (actions(call, &shown), unit.id.to_string());
    let again = |problems: Html| {
        Ok(call.read(|view| page(call, view, &unit, problems.clone()))?.status(422))
    };
    if !actions.is_empty() {
        if let Some(mistake) = mistake(call) {
            return again(Notice::new(Tone::Bad, mistake).into());
        }
        let target = Target { store: call.store, scope: &call.user.scope, is_dry: false };
        let done = lifecycle::update(target, &Chosen::One(&id), &actions)?;
        if !done.operation.outcome.is_accepted() {
            return again(parts::form_refusal(&done.into_problems(), &FIELDS, call.t));
        }
    }
    Ok(Answer::to(format!("/units/{id}?done=saved")))
}
