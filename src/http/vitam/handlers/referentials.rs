//! Reading and updating the entries of referentials.

use serde_json::Value;

use super::imports;
use crate::access::View;
use crate::consult::entries::entry_json;
use crate::consult::unit_schema::unit_schema;
use crate::failure::Result;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::Error;
use crate::http::vitam::route::BYTES;
use crate::model::referential::{Entry, Referential};
use crate::query::dsl::Update;
use crate::referential::Edits;
use crate::refusal::Refusal;

pub fn search(call: &mut Call, of: Referential) -> Result<Answer, Error> {
    call.search_among(Lane::Quick, |view| {
        Ok(view.entries(of)?.iter().map(|it| document(view, it)).collect())
    })
}

pub fn read(call: &mut Call, of: Referential) -> Result<Answer, Error> {
    let found =
        call.read(|view| Ok(entry(view, of, &call.parameter)?.map(|it| document(view, &it))))?;
    Ok(Answer::list(200, &[found.ok_or_else(|| call.not_found())?]))
}

pub fn update(call: &mut Call, of: Referential) -> Result<Answer, Error> {
    let Update { actions } = Update::parse(&call.json()?)?;
    let edits = Edits::Actions(&actions);
    imports::accepted(
        call.commit(|store| imports::target(call, store, of).update(&call.parameter, edits))?,
    )?;
    if of == Referential::UnitProfiles { Ok(Answer::list(200, &[])) } else { read(call, of) }
}

pub fn unit_paths(call: &mut Call) -> Result<Answer, Error> {
    Ok(Answer::list(200, &call.read(|view| Ok(unit_schema(view)?))?))
}

pub fn profile_file(call: &mut Call) -> Result<Answer, Error> {
    let found = call.read(|view| {
        let Some(profile) = view.entry(Referential::Profiles, &call.parameter)? else {
            return Ok(None);
        };
        let no_file = || Refusal::NoProfileFile { identifier: profile.identifier.clone() };
        Ok(Some((view.blob(profile.file.ok_or_else(no_file)?)?, profile)))
    })?;
    let (blob, profile) = found.ok_or_else(|| call.not_found())?;
    call.send_blob(blob, Label { name: profile.text("Path").unwrap_or("profile"), media: BYTES })
}

fn entry(view: &View, of: Referential, identifier: &str) -> Result<Option<Entry>> {
    match of {
        // They have built-in entries.
        Referential::Formats | Referential::Ontology => {
            Ok(view.entries(of)?.into_iter().find(|entry| entry.identifier == identifier))
        }
        _ => view.entry(of, identifier),
    }
}

pub fn document(view: &View, entry: &Entry) -> Value {
    entry_json(view, entry).into()
}
