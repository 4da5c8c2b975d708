//! The logbook of operations, and the life cycles.

use serde_json::Value;

use crate::access::View;
use crate::consult::documents::{finished, life_cycle_document, operation_document};
use crate::failure::Result;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane};
use crate::http::vitam::error::Error;
use crate::jobs::Progress;
use crate::logbook::life_cycle::{self, Happening};
use crate::model::Id;

pub fn search(call: &mut Call) -> Result<Answer, Error> {
    let (single, query) = call.single()?;
    let (tenant, lang) = (call.scope.tenant, call.api.lang);
    let pending = call.api.jobs.pending(tenant);
    // The usual query names one operation, and need not go through them all.
    let named = ["#id", "evId", "evIdProc"]
        .iter()
        .find_map(|it| query["$query"]["$eq"][it].as_str()?.parse().ok());
    call.read_in(if named.is_some() { Lane::Quick } else { Lane::Scan }, |view| {
        let mut documents = Vec::new();
        for progress in &pending {
            if view.find_operation(progress.operation.id)?.is_none() {
                documents.push(Ok(unfinished(call, progress)));
            }
        }
        let ended: Box<dyn Iterator<Item = _>> = match named {
            Some(id) => Box::new(view.find_operation(id).transpose().into_iter()),
            None => Box::new(view.logbook()?),
        };
        let ended = ended.map(|operation| Ok(operation_document(&operation?, tenant, lang)));
        Ok(Answer::page(&single.page_of(ended.chain(documents), with_last_events)?, &query))
    })
}

fn with_last_events(mut document: Value) -> Value {
    if let Some(events) = document.get_mut("events").and_then(Value::as_array_mut) {
        *events = events.split_off(events.len().saturating_sub(2));
    }
    finished(document)
}

pub fn operation(call: &mut Call) -> Result<Answer, Error> {
    let by_id = call.by_id()?;
    let document = document(call, call.id().ok_or_else(|| call.not_found())?)?;
    Ok(Answer::list(200, &[finished(by_id.project(document))]))
}

pub fn document(call: &Call, id: Id) -> Result<Value, Error> {
    let pending = call.api.jobs.progress(call.scope.tenant, id);
    Ok(match call.logged(Some(id))? {
        Some(operation) => operation_document(&operation, call.scope.tenant, call.api.lang),
        None => unfinished(call, &pending.ok_or_else(|| call.not_found())?),
    })
}

/// Without the event that gives the outcome.
fn unfinished(call: &Call, progress: &Progress) -> Value {
    let mut document = operation_document(&progress.operation, call.scope.tenant, call.api.lang);
    document["events"].as_array_mut().and_then(Vec::pop);
    document
}

pub fn unit(call: &mut Call) -> Result<Answer, Error> {
    life_cycle(call, |view, id| {
        view.find_unit(id)?.map(|it| life_cycle::of_unit(view, &it)).transpose()
    })
}

pub fn group(call: &mut Call) -> Result<Answer, Error> {
    life_cycle(call, |view, id| {
        view.find_group(id)?.map(|it| life_cycle::of_group(view, &it)).transpose()
    })
}

/// Vitam answers 401 here for what is hidden, and so for what is unknown.
fn life_cycle(
    call: &mut Call,
    events: fn(&View, Id) -> Result<Option<Vec<Happening>>>,
) -> Result<Answer, Error> {
    let by_id = call.by_id()?;
    let document = call.read(|view| {
        let Some(id) = call.id() else { return Ok(None) };
        Ok(events(view, id)?
            .and_then(|all| life_cycle_document(id, view.tenant, &all, call.api.lang)))
    })?;
    let document = document.ok_or_else(|| call.not_found().with_status(401))?;
    Ok(Answer::list(200, &[finished(by_id.project(document))]))
}
