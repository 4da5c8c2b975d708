//! Orders for DIPs, and their download.

use std::fs::File;

use serde::Deserialize;
use serde_json::Value;

use super::operations::State;
use crate::export::order::{Heading, Order};
use crate::failure::AtPath;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, one_of};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::route::BYTES;
use crate::jobs::{DipTask, Pace, Task};
use crate::model::{SedaVersion, Usage};
use crate::query::dsl::Multi;
use crate::store::disk;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DipRequest {
    dsl_request: Value,
    dip_export_type: Option<Fullness>,
    seda_version: Option<String>,
    data_object_version_to_export: Option<Usages>,
    #[serde(rename = "exportWithLogBookLFC")]
    with_life_cycles: Option<bool>,
    max_size_threshold: Option<u64>,
    dip_request_parameters: Option<Heading>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "UPPERCASE")]
enum Fullness {
    Minimal,
    Full,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Usages {
    data_object_versions: Option<Vec<Usage>>,
}

pub fn minimal(call: &mut Call) -> Result<Answer, Error> {
    let query = call.json()?;
    Multi::parse(&query)?;
    let (seda, heading) = (SedaVersion::V2_2, Heading::default());
    submit(
        call,
        query,
        Order { usages: None, seda, with_life_cycles: false, most_bytes: None, heading },
    )
}

pub fn order(call: &mut Call) -> Result<Answer, Error> {
    let request: DipRequest = body::shaped(&call.json()?)?;
    Multi::parse(&request.dsl_request).map_err(|fault| Error::from(fault).or_status(412))?;
    let written = SedaVersion::ALL.into_iter().filter(|it| *it >= SedaVersion::OLDEST_WRITTEN);
    let versions: Vec<_> = written.map(|it| (it.number(), it)).collect();
    let seda = request.seda_version.map(|it| one_of("sedaVersion", &it, &versions)).transpose()?;
    if request.dip_export_type == Some(Fullness::Full) && request.dip_request_parameters.is_none() {
        return Err(Fault::NoField { field: "dipRequestParameters" }.into());
    }
    let usages = request.data_object_version_to_export.and_then(|it| it.data_object_versions);
    let order = Order {
        usages: usages.filter(|usages| !usages.is_empty()),
        seda: seda.unwrap_or(SedaVersion::LATEST),
        with_life_cycles: request.with_life_cycles.unwrap_or(false),
        most_bytes: request.max_size_threshold,
        heading: request.dip_request_parameters.unwrap_or_default(),
    };
    submit(call, request.dsl_request, order)
}

fn submit(call: &Call, query: Value, order: Order) -> Result<Answer, Error> {
    let task = Task::Dip(Box::new(DipTask { query, order }));
    let state = State::accepted(call.scope.operation_id(), &task);
    call.api.jobs.submit(&call.scope, task, Pace::Resume, None)?.map_err(body::cut)?;
    Ok(state.answer(202, call.api.lang))
}

pub fn download(call: &mut Call) -> Result<Answer, Error> {
    let id = call.id().ok_or_else(|| call.not_found())?;
    let operation = call.read(|view| Ok(view.find_operation(id)?))?;
    if !operation.is_some_and(|it| it.process == "EXPORT_DIP" && it.outcome.is_accepted()) {
        return Err(Fault::NoDelivery.into());
    }
    let path = call.api.store.delivery(call.scope.tenant, id);
    let file = disk::unless_missing(File::open(&path)).reading(&path)?.ok_or(Fault::NoDelivery)?;
    call.send_file(file, &id.to_string(), Label { name: &format!("{id}.zip"), media: BYTES })
}
