//! Orders for DIPs and for transfers to another archive, and their download.

use std::fs::File;

use serde::Deserialize;
use serde_json::Value;

use crate::access::Right;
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
    #[serde(rename = "exportWithLogBookLFC", alias = "transferWithLogBookLFC")]
    with_life_cycles: Option<bool>,
    max_size_threshold: Option<u64>,
    dip_request_parameters: Option<Heading>,
    transfer_request_parameters: Option<Heading>,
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
        Order {
            usages: None,
            seda,
            with_life_cycles: false,
            most_bytes: None,
            heading,
            is_transfer: false,
        },
    )
}

pub fn order(call: &mut Call) -> Result<Answer, Error> {
    let request = body::shaped(&call.json()?)?;
    start(call, request, false)
}

pub fn transfer(call: &mut Call) -> Result<Answer, Error> {
    let mut request: DipRequest = body::shaped(&call.json()?)?;
    let heading = request.transfer_request_parameters.take().unwrap_or_default();
    for (field, text) in [
        ("transferRequestParameters.archivalAgreement", &heading.archival_agreement),
        (
            "transferRequestParameters.originatingAgencyIdentifier",
            &heading.originating_agency_identifier,
        ),
        ("transferRequestParameters.archivalAgencyIdentifier", &heading.archival_agency_identifier),
    ] {
        if text.as_ref().is_none_or(|it| it.trim().is_empty()) {
            return Err(Fault::NoField { field }.into());
        }
    }
    call.read(|view| Ok(view.expect_right(Right::Manage)?))?;
    start(call, DipRequest { dip_request_parameters: Some(heading), ..request }, true)
}

pub fn transfer_reply(call: &mut Call) -> Result<Answer, Error> {
    call.read(|view| Ok(view.expect_right(Right::Manage)?))?;
    let reply = call.bytes(body::MOST_FILE_BYTES)?;
    let state = call.submit(Task::TransferReply, Pace::Resume, Some(&mut &reply[..]))?;
    Ok(state.answer(202, call.api.lang))
}

fn start(call: &Call, request: DipRequest, is_transfer: bool) -> Result<Answer, Error> {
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
        is_transfer,
    };
    submit(call, request.dsl_request, order)
}

fn submit(call: &Call, query: Value, order: Order) -> Result<Answer, Error> {
    call.start(Task::Dip(Box::new(DipTask { query, order })), 202)
}

/// `process` is that of the operation which built the package.
pub fn download(call: &mut Call, process: &str) -> Result<Answer, Error> {
    let id = call.id().ok_or_else(|| call.not_found())?;
    let operation = call.read(|view| Ok(view.find_operation(id)?))?;
    if !operation.is_some_and(|it| it.process == process && it.outcome.is_accepted()) {
        return Err(Fault::NoDelivery.into());
    }
    let path = call.api.store.delivery(call.scope.tenant, id);
    let file = disk::unless_missing(File::open(&path)).reading(&path)?.ok_or(Fault::NoDelivery)?;
    call.send_file(file, &id.to_string(), Label { name: &format!("{id}.zip"), media: BYTES })
}
