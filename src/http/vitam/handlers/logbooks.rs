//! The logbook of operations, and the life cycles.

use serde::Deserialize;
use serde_json::Value;

use crate::access::View;
use crate::consult::documents::{finished, life_cycle_document, operation_document};
use crate::evidence::outside;
use crate::failure::Result;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, Lane, one_of};
use crate::http::vitam::error::{Error, Fault};
use crate::jobs::Progress;
use crate::logbook::life_cycle::{self, Happening};
use crate::model::Id;
use crate::model::outside::{Outside, OutsideEvent, PROCESS};
use crate::text::excerpt;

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

pub fn record_outside(call: &mut Call) -> Result<Answer, Error> {
    const MOST_BYTES: u64 = 15 << 20;
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Given {
        event_type: String,
        event_type_process: String,
        agent_identifier_application_session: Option<String>,
        ag_id_ext: Option<String>,
        object_identifier_income: Option<String>,
        events: Option<Vec<OutsideEvent>>,
    }
    let bytes = call.bytes(MOST_BYTES).map_err(|error| error.in_place_of(413, 400))?;
    let given: Given = body::shaped(&body::parse(&bytes)?)?;
    one_of("eventTypeProcess", &given.event_type_process, &[(PROCESS, ())])
        .map_err(|it| Error::from(it).with_status(400))?;
    if !given.event_type.starts_with("EXT_") {
        return Err(Fault::NotOutside { name: excerpt(&given.event_type) }.into());
    }
    let not_json = |_| Fault::Shape { field: "agIdExt".to_owned(), reason: "JSON".to_owned() };
    let parties =
        given.ag_id_ext.map(|it| serde_json::from_str(&it)).transpose().map_err(not_json)?;
    let outside =
        Outside { name: given.event_type, parties, events: given.events.unwrap_or_default() };
    let scope = call.scope.in_session(given.agent_identifier_application_session.as_deref());
    call.commit(|store| {
        Ok(outside::record(store, &scope, given.object_identifier_income, outside)?)
    })?;
    Ok(Answer::empty(201))
}
