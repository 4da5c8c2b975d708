//! A transfer to another archive. It deletes nothing: its report is what a later reply may delete.

use serde_json::json;

use super::order::{DIP_STEPS, Order};
use super::selection::Selection;
use crate::access::{Right, Scope, View};
use crate::failure::{Failure, Result};
use crate::logbook::Log;
use crate::logbook::report::Report;
use crate::model::erasure::{Listed, Note};
use crate::model::{Id, Operation, Outcome, Record};
use crate::refusal::Stop;
use crate::store::Store;

pub const NAMES: (&str, &str) = ("ARCHIVE_TRANSFER", "ARCHIVE_TRANSFER");

/// The SIP then lies at [`Store::delivery`]. A refusal is logged, and is the operation's outcome.
pub fn send(
    store: &Store,
    scope: &Scope,
    order: &Order,
    choose: impl Fn(&View) -> Result<Vec<Id>, Stop>,
) -> Result<Operation, Stop> {
    let mut log = Log::begin(scope, NAMES.0, NAMES.1);
    let operation = log.operation.id;
    log.step(DIP_STEPS[0]);
    let built = scope.read(store, |view| {
        view.expect_right(Right::Manage)?;
        let selection = order.check(view, operation, choose(view)?)?;
        let sent = list(view, &selection)?;
        order.fill(view, &selection, &mut log).map(|()| sent)
    });
    let sent = match built {
        Ok(sent) => sent,
        Err(stop @ Stop::Failed(Failure::Interrupted)) => return Err(stop),
        Err(stop) => {
            log.fault("CREATE_MANIFEST", stop.outcome(), &stop);
            return Ok(log.commit(store)?);
        }
    };

    let agency = order.heading.archival_agency_identifier.as_ref();
    log.operation.data = agency.map(|it| json!({"ArchivalAgency": it}));
    let mut change = store.begin(scope.tenant, operation)?;
    let mut report = Report::new(store, NAMES.0, json!({}))?;
    for unit in &sent {
        report
            .add(if unit.status == "OK" { Outcome::Ok } else { Outcome::Warning }, &json!(unit))?;
    }
    log.partly("CHECK_ALREADY_IN_TRANSFER", report.worst().unwrap_or(Outcome::Ok));
    change
        .add_each(sent, |it| Ok(Record::Note(Note { unit: it.id, operation, analysis: None })))?;
    log.add_report(store, &mut change, report)?;
    let operation = log.end();
    store.writer()?.commit(change, operation.clone())?;
    Ok(operation)
}

fn list(view: &View, selection: &Selection) -> Result<Vec<Listed>> {
    let sent = |id: &Id| {
        let unit = view.unit(*id)?;
        let objects = selection.group_of(view, &unit)?.into_iter().flat_map(|group| group.objects);
        let is_new = view.notes_on(&unit)?.iter().all(|note| note.analysis.is_some());
        let status = if is_new { "OK" } else { "ALREADY_IN_TRANSFER" }.to_owned();
        Ok(Listed {
            id: *id,
            status,
            version: unit.version,
            objects: objects.map(|it| it.id).collect(),
        })
    };
    selection.units.iter().map(sent).collect()
}
