//! Polling, listing and steering operations.

use serde::Deserialize;
use serde_json::json;

use super::bounds::instant;
use super::state::{COMPLETED, State};
use crate::habilitation::Denial;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, Lane, one_of};
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::{body, headers};
use crate::jobs::{ForcedPause, Pace};
use crate::model::{Operation, Tenant};
use crate::store::ADMIN_TENANT;

pub const PACES: [(&str, Pace); 4] = [
    ("RESUME", Pace::Resume),
    ("NEXT", Pace::Next),
    ("PAUSE", Pace::Pause),
    ("REPLAY", Pace::Replay),
];
#[rustfmt::skip]
const PROCESSES: [&str; 17] = [
    "INGEST", "INGEST_TEST", "FILINGSCHEME", "HOLDINGSCHEME", "UPDATE", "MASS_UPDATE", "BULK_UPDATE",
    "RECLASSIFICATION", "ELIMINATION", "PRESERVATION", "DELETE_GOT_VERSIONS", "EXPORT_DIP",
    "ARCHIVE_TRANSFER", "TRANSFER_REPLY", "AUDIT", "TRACEABILITY", "COMPUTE_INHERITED_RULES",
];

fn state(call: &Call) -> Result<Option<State>, Error> {
    let Some(id) = call.id() else { return Ok(None) };
    Ok(match call.api.jobs.progress(call.scope.tenant, id) {
        Some(progress) => Some(State::pending(progress)),
        None => call.read(|view| Ok(view.find_operation(id)?))?.map(State::ended),
    })
}

pub fn poll(call: &mut Call) -> Result<Answer, Error> {
    let told =
        |it: State| it.in_headers(Answer::empty(if it.state == COMPLETED { 200 } else { 202 }));
    Ok(state(call)?.map_or(Answer::empty(204), told))
}

pub fn read(call: &mut Call) -> Result<Answer, Error> {
    Ok(state(call)?.ok_or_else(|| call.not_found())?.answer(200, call.api.lang))
}

pub fn steer(call: &mut Call) -> Result<Answer, Error> {
    let pace = one_of(headers::ACTION, call.required_header(headers::ACTION)?, &PACES)?;
    set_pace(call, pace)
}

pub fn cancel(call: &mut Call) -> Result<Answer, Error> {
    set_pace(call, Pace::Cancel)
}

fn set_pace(call: &mut Call, pace: Pace) -> Result<Answer, Error> {
    let id = call.id().ok_or_else(|| call.not_found())?;
    if call.api.jobs.steer(call.scope.tenant, id, pace)? {
        read(call)
    } else {
        Err(state(call)?.map_or_else(|| call.not_found(), |_| Fault::HasEnded.into()))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Criteria {
    id: Option<String>,
    states: Option<Vec<String>>,
    statuses: Option<Vec<String>>,
    workflows: Option<Vec<String>>,
    list_steps: Option<Vec<String>>,
    list_process_types: Option<Vec<String>>,
    start_date_min: Option<String>,
    start_date_max: Option<String>,
}

/// Newest first. Imports and updates of referentials end before they answer, and are left out.
pub fn list(call: &mut Call) -> Result<Answer, Error> {
    const MOST: usize = 10_000;
    let wanted: Criteria = body::shaped(&call.json_or(json!({}))?)?;
    let from = instant("startDateMin", wanted.start_date_min.as_deref(), false)?;
    let to = instant("startDateMax", wanted.start_date_max.as_deref(), true)?;
    let among = |list: &Option<Vec<String>>, own: &str| {
        list.as_ref().is_none_or(|list| list.is_empty() || list.iter().any(|it| it == own))
    };
    let matches = |state: &State| {
        let Operation { id, workflow, process, started, .. } = &state.operation;
        wanted.id.as_ref().is_none_or(|it| *it == id.to_string())
            && among(&wanted.states, state.state)
            && among(&wanted.statuses, state.status)
            && (among(&wanted.workflows, workflow) || among(&wanted.workflows, process))
            && among(&wanted.list_steps, state.last_step().unwrap_or_default())
            && among(&wanted.list_process_types, process)
            && from.as_ref().is_none_or(|from| started >= from)
            && to.as_ref().is_none_or(|to| started <= to)
    };
    let pending: Vec<_> =
        call.api.jobs.pending(call.scope.tenant).into_iter().map(State::pending).collect();
    let rows = call.read_in(Lane::Scan, |view| {
        let mut rows: Vec<_> =
            pending.iter().rev().filter(|it| matches(it)).map(State::row).collect();
        for id in view.operations()?.into_iter().rev() {
            if rows.len() >= MOST {
                break;
            }
            let state = State::ended(view.operation(id)?);
            let is_listed = !matches!(&*state.operation.process, "MASTERDATA" | "CHECK")
                && pending.iter().all(|it| it.operation.id != id);
            rows.extend((is_listed && matches(&state)).then(|| state.row()));
        }
        Ok(rows)
    })?;
    Ok(Answer::list(200, &rows))
}

/// Only the administration tenant reaches other tenants.
pub fn force_pause(call: &mut Call, is_on: bool) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase", deny_unknown_fields)]
    struct Order {
        r#type: Option<String>,
        tenant: Option<Tenant>,
        pause_all: Option<bool>,
    }
    let Order { r#type, tenant, pause_all } = body::shaped(&call.json()?)?;
    let (process, tenant) = if pause_all == Some(true) { (None, None) } else { (r#type, tenant) };
    if pause_all != Some(true) && process.is_none() && tenant.is_none() {
        return Err(Fault::NoField { field: "type, tenant, pauseAll" }.into());
    }
    if let Some(process) = &process {
        one_of("type", process, &PROCESSES.map(|it| (it, ())))
            .map_err(|it| Error::from(it).with_status(400))?;
    }
    let own = call.scope.tenant;
    if own != ADMIN_TENANT && tenant.is_some_and(|tenant| tenant != own) {
        return Err(Denial::NotAdminTenant.into());
    }
    let tenant = if own == ADMIN_TENANT { tenant } else { Some(own) };
    call.api.jobs.force_pause(ForcedPause { by: own, tenant, process }, is_on);
    Ok(Answer::list(200, &[]))
}
