//! The bytes of objects.

use crate::access::{View, object_with};
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, one_of};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::headers::{QUALIFIER, VERSION};
use crate::model::usage::UsageChoice;
use crate::model::{Id, Object, Unit, Usage};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

pub fn of_unit(call: &mut Call) -> Result<Answer, Error> {
    let (unit, object) = chosen_in_headers(call)?;
    send(call, unit, object)
}

pub fn of_named_unit(call: &mut Call) -> Result<Answer, Error> {
    let (usage, version) = (call.query_parameter("qualifier")?, call.query_parameter("version")?);
    let usage = usage.as_deref().unwrap_or(Usage::BinaryMaster.name());
    let choice = choice(("qualifier", usage), ("version", version.as_deref().unwrap_or("1")))?;
    let found = call.read(|view| {
        let has_it = |unit: &Unit| unit.persistent_identifiers().any(|own| own == call.parameter);
        let unit = view.holders_of(&call.parameter)?.into_iter().find(has_it);
        if unit.is_none() {
            view.expect_not_gone(&call.parameter)?;
        }
        unit.map(|unit| object_of(view, &unit, choice)).transpose()
    })?;
    let (unit, object) = found.ok_or_else(|| call.not_found())?;
    send(call, unit, object)
}

pub fn named(call: &mut Call) -> Result<Answer, Error> {
    let found = call.read(|view| {
        for unit in view.holders_of(&call.parameter)? {
            let Some(group) = view.group_of(&unit)? else { continue };
            let id = object_with(&group, &call.parameter);
            if let Some(object) = group.objects.into_iter().find(|object| Some(object.id) == id) {
                return Ok(Some((unit.id, object)));
            }
        }
        view.expect_not_gone(&call.parameter).map(|()| None)
    })?;
    let (unit, object) = found.ok_or_else(|| call.not_found())?;
    send(call, unit, object)
}

/// The list of requests to make, which is empty for an object that can be read at once.
pub fn request_access(call: &mut Call) -> Result<Answer, Error> {
    chosen_in_headers(call).map(|_| Answer::list(200, &[]))
}

pub fn no_cold_storage(_: &mut Call) -> Result<Answer, Error> {
    Err(Fault::NoColdStorage.into())
}

type Given<'a> = (&'static str, &'a str);

fn choice(usage: Given, (name, version): Given) -> Result<UsageChoice, Fault> {
    let usage = one_of(usage.0, usage.1, &Usage::ALL.map(|it| (it.name(), it)))?;
    let version =
        version.parse().map_err(|_| Fault::NotANumber { name, value: excerpt(version) })?;
    Ok(UsageChoice { usage, version: Some(version) })
}

fn chosen_in_headers(call: &Call) -> Result<(Id, Object), Error> {
    let (usage, version) = (call.required_header(QUALIFIER)?, call.required_header(VERSION)?);
    let choice = choice((QUALIFIER, usage), (VERSION, version))?;
    let id = call.id().ok_or_else(|| call.not_found())?;
    let found =
        call.read(|view| view.find_unit(id)?.map(|it| object_of(view, &it, choice)).transpose())?;
    found.ok_or_else(|| call.not_found())
}

fn object_of(view: &View, unit: &Unit, wanted: UsageChoice) -> Result<(Id, Object), Stop> {
    if !view.gives(wanted.usage) {
        return Err(Refusal::UsageNotAllowed { usage: wanted.usage }.into());
    }
    let group = view.group_of(unit)?.ok_or(Refusal::NoObjects { unit: unit.id })?;
    let present = || group.objects.iter().map(|object| object.usage.to_string()).collect();
    let object = group
        .object(wanted)
        .ok_or_else(|| Refusal::NoSuchVersion { wanted, present: present() })?;
    Ok((unit.id, object.clone()))
}

fn send(call: &Call, unit: Id, object: Object) -> Result<Answer, Error> {
    let bytes = object.bytes.ok_or(Refusal::PhysicalObject { object: object.id })?;
    let blob = call.read(|view| match view.gives(object.usage.usage) {
        true => Ok(view.blob(bytes.blake3)?),
        false => Err(Refusal::UsageNotAllowed { usage: object.usage.usage }.into()),
    })?;
    let (format, id) = (object.format_identification(), object.id.to_string());
    let media = format.as_ref().and_then(|it| it.text_at(&["MimeType"])).unwrap_or_default();
    let label = Label {
        name: object.file_name().unwrap_or(&id),
        media: media.split([',', ';']).next().unwrap_or_default().trim(),
    };
    let answer = call.send_blob(blob, label)?;
    // No byte has left yet. The log may have to wait for the writer, so it takes no reader's turn.
    if !call.is_head {
        call.commit(|store| call.scope.read(store, |view| view.take(unit, object.clone())))?;
    }
    Ok(answer.with(QUALIFIER, object.usage.usage.name()).with(VERSION, object.usage.version))
}
