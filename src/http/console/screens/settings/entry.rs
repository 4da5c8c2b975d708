//! The form of one entry, made from the table of its referential's fields.

use serde_json::Value;

use super::referentials::name;
use super::{with_kept, within};
use crate::access::View;
use crate::consult::entries::plain;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::fields::{Fields, address};
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{
    self, Card, Facts, Html, button, code, columns, folded, hint, wrapped,
};
use crate::http::console::screens::transfers::drafts::zone;
use crate::http::console::screens::{Reply, units};
use crate::jobs::referentials;
use crate::model::referential::{Entry, Referential};
use crate::referential::certificates::Designation;
use crate::referential::trust::TrustAnchors;
use crate::referential::{Absent, Edits, Field, Shape, Target, fields_of};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;
use crate::wording::console::Texts;

/// They are kept if a file gives them, and change nothing.
const IDLE: [&str; 4] = [
    "RuleCategoryToFilterForTheOtherOriginatingAgencies",
    "DoNotFilterFilingSchemes",
    "SkipFilingSchemeRuleCategoryFilter",
    "ComputeInheritedRulesAtIngest",
];

pub fn address_of(of: Referential, identifier: &str) -> String {
    address(&format!("/settings/{}/entry", of.name()), [("id", identifier)])
}

fn fields(of: Referential) -> impl Iterator<Item = Field> {
    fields_of(of).into_iter().filter(|it| !IDLE.contains(&it.name) && it.name != "Path")
}

fn asked(view: &View, of: Referential, asked: &Fields) -> Result<Option<Entry>, Stop> {
    let Some(identifier) = asked.all("id").next() else { return Ok(None) };
    Ok(Some(
        view.entry(of, identifier)?
            .ok_or(Refusal::NoEntry { of, identifier: excerpt(identifier) })?,
    ))
}

/// What the form shows of a field, in the shape that [`typed`] gives.
fn stored(field: &Field, entry: Option<&Entry>) -> Vec<String> {
    let value = match (entry, field.absent) {
        (Some(entry), _) => entry.fields.get(field.name).cloned().unwrap_or_default(),
        (None, _) if field.name == "Status" => "ACTIVE".into(),
        (None, Absent::Default(json)) => serde_json::from_str(json).unwrap_or_default(),
        (None, _) => Value::Null,
    };
    let texts = match (field.shape, &value) {
        (Shape::Flag, _) => vec![(value == true).to_string()],
        (Shape::Date, _) => vec![plain(&value).chars().take(10).collect()],
        (Shape::List(Shape::Block(_)), _) => vec![plain(&value)],
        (Shape::List(_), Value::Array(items)) => items.iter().map(plain).collect(),
        _ => vec![plain(&value).trim().lines().collect::<Vec<_>>().join("\n")],
    };
    texts.into_iter().filter(|it| !it.is_empty()).collect()
}

fn typed(field: &Field, form: &Fields) -> Vec<String> {
    let lines = || form.all(field.name).flat_map(|text| text.trim().lines());
    let texts = match field.shape {
        Shape::Flag => vec![form.filled(field.name).is_some().to_string()],
        Shape::List(inner) if !matches!(inner, Shape::Block(_)) => {
            lines().map(|it| it.trim().to_owned()).collect()
        }
        _ => vec![lines().collect::<Vec<_>>().join("\n")],
    };
    texts.into_iter().filter(|it| !it.is_empty()).collect()
}

fn input(view: &View, field: &Field, values: &[String], t: Texts) -> Result<Input, Stop> {
    const MOST_BOXES: usize = 40;
    let (name, label, text) = (field.name, t.field(field.name), values.join("\n"));
    let entries = match name {
        "OriginatingAgencies" => view.imported(Referential::Agencies)?,
        "ArchiveProfiles" => view.imported(Referential::Profiles)?,
        "ManagementContractId" => view.imported(Referential::ManagementContracts)?,
        _ => Vec::new(),
    };
    let boxes = |mut choices: Vec<(String, String)>| {
        let unlisted: Vec<_> =
            values.iter().filter(|it| choices.iter().all(|(own, _)| own != *it)).collect();
        choices.extend(unlisted.into_iter().map(|it| (it.clone(), it.clone())));
        Input::new("checks", name, label.clone(), "")
            .among(choices, &Vec::from_iter(values.iter().map(String::as_str)))
    };
    let input = match field.shape {
        Shape::Flag => return Ok(Input::check(name, label, "true", text == "true")),
        Shape::Date => Input::new("date", name, label, text),
        Shape::OneOf(choices) => {
            let all = units::value_choices(choices, t)
                .into_iter()
                .skip(matches!(field.absent, Absent::Default(_)).into());
            Input::select(name, label, &text, all)
        }
        Shape::List(Shape::OneOf(choices)) => boxes(units::value_choices(choices, t).split_off(1)),
        Shape::Block(_) | Shape::List(Shape::Block(_)) => {
            Input::new("area", name, label, text).hint(t.in_json())
        }
        Shape::List(_) if (1..=MOST_BOXES).contains(&entries.len()) => {
            boxes(units::choices(None, &entries))
        }
        Shape::List(_) if name.ends_with("Units") || name == "CheckParentId" => {
            let titles = values
                .iter()
                .filter_map(|id| view.unit_named(id).ok())
                .map(|unit| format!(" · {}", units::title(&unit, t)));
            Input::new("area", name, label, text)
                .hint(t.unit_ids_hint() + &titles.collect::<String>())
        }
        Shape::List(_) => Input::new("area", name, label, text).hint(t.one_a_line()),
        _ if !entries.is_empty() => {
            Input::select(name, label, &text, units::choices(Some(t.none()), &entries))
        }
        _ if text.contains('\n') || name.ends_with("Description") || name == "ControlSchema" => {
            Input::new("area", name, label, text)
        }
        _ if name == "RuleDuration" => Input::text(name, label, text).hint(t.duration_hint()),
        _ => Input::text(name, label, text),
    };
    Ok(input.required(field.absent == Absent::Refused))
}

pub fn show(call: &Call) -> Reply {
    with_kept(call, |of| page(call, of, Html::default()))
}

fn page(call: &Call, of: Referential, problems: Html) -> Reply {
    let (t, was_sent) = (call.t, !problems.is_empty());
    call.read(|view| {
        let entry = asked(view, of, &call.query)?;
        let page =
            within(call, of.name(), entry.as_ref().map_or(t.add(), name)).with(problems.clone());
        if of == Referential::TrustAnchors {
            return Ok(entry
                .map_or_else(|| call.not_found(), |entry| page.with(anchor(call, &entry)).into()));
        }
        let (mut usual, mut rare) = (Html::default(), Html::default());
        for (index, field) in
            fields(of).enumerate().filter(|(_, it)| entry.is_none() || it.name != of.key())
        {
            let values = match call.query.filled(field.name).filter(|_| entry.is_none()) {
                _ if was_sent => typed(&field, &call.form),
                Some(suggested) => vec![suggested.to_owned()],
                None => stored(&field, entry.as_ref()),
            };
            let input = input(view, &field, &values, t)?;
            let is_rare = matches!(field.shape, Shape::Date | Shape::Block(_))
                || (of == Referential::Agencies && index > 2);
            if is_rare { rare = rare.and(input) } else { usual = usual.and(input) }
        }
        let rare =
            (!rare.is_empty()).then(|| folded(t.more_choices(), wrapped("div", "form", rare)));
        let path =
            entry.as_ref().map_or(call.request.path.clone(), |it| address_of(of, &it.identifier));
        let form = call
            .post(path)
            .with(usual)
            .with(rare)
            .submit(t.save())
            .or(button(format!("/settings/{}", of.name()), t.cancel()));
        Ok(match &entry {
            Some(entry) => page
                .lead(&entry.identifier)
                .with(columns(Card::untitled().with(form), beside(call, entry))),
            None => page.with(Card::untitled().with(form)),
        }
        .into())
    })
}

fn beside(call: &Call, entry: &Entry) -> Option<Card> {
    let t = call.t;
    match entry.referential {
        Referential::AccessContracts => {
            Some(Card::new(t.try_it()).with(hint(t.see_as_hint())).with(
                call.post("/see-as").hidden("contract", &entry.identifier).button(t.see_as()),
            ))
        }
        Referential::Profiles => Some(
            Card::new(t.schema())
                .with(entry.text("Path").map(code))
                .with(zone(call, &format!("{}/{}", entry.referential.name(), entry.identifier))),
        ),
        _ => None,
    }
}

fn anchor(call: &Call, entry: &Entry) -> Card {
    let t = call.t;
    let facts = ["SubjectDN", "IssuerDN", "ExpirationDate", "Identifier"]
        .iter()
        .fold(Facts::default(), |facts, name| facts.with(t.field(name), entry.text(name)));
    let remove = call.post(address_of(entry.referential, &entry.identifier)).danger(t.distrust());
    Card::untitled().with(facts).with(remove)
}

pub fn save(call: &Call) -> Reply {
    let (store, scope) = (call.store, &call.user.scope);
    with_kept(call, |of| {
        let (entry, target) = (
            call.read(|view| asked(view, of, &call.query))?,
            Target { store, scope, of, is_dry: false },
        );
        let mut edits = Vec::new();
        for field in fields(of).filter(|it| entry.is_none() || it.name != of.key()) {
            let values = typed(&field, &call.form);
            if entry
                .as_ref()
                .map_or(!values.is_empty(), |entry| values != stored(&field, Some(entry)))
            {
                let is_a_list =
                    matches!(field.shape, Shape::List(inner) if !matches!(inner, Shape::Block(_)));
                let text = values.first().map(|only| {
                    if is_a_list { Value::from(values.clone()).to_string() } else { only.clone() }
                });
                edits.push((field.name.to_owned(), text));
            }
        }
        let list = Answer::to(format!("/settings/{}?done=saved", of.name()));
        let operation = match (&entry, of) {
            (Some(entry), Referential::TrustAnchors) => TrustAnchors::of(store, scope)
                .remove(&Designation::Fingerprint(&entry.identifier))?,
            (None, Referential::TrustAnchors) => return Ok(call.not_found()),
            (Some(_), _) if edits.is_empty() => return Ok(list),
            (entry, _) => {
                let identifier = entry.as_ref().map(|it| &*it.identifier);
                referentials::save(target, identifier, Edits::Typed(&edits))?
            }
        };
        if !operation.outcome.is_accepted() {
            let names = Vec::from_iter(fields(of).map(|it| it.name));
            let problems = parts::form_refusal(&operation.problems, &names, call.t);
            return Ok(page(call, of, problems)?.status(422));
        }
        Ok(list)
    })
}
