//! Imports of referentials, and what is kept of each.

use super::referentials::document;
use crate::consult::import_report::import_report;
use crate::http::message::Body;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body::{self, MOST_FILE_BYTES, MOST_JSON_BYTES};
use crate::http::vitam::call::Call;
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::headers;
use crate::http::vitam::route::BYTES;
use crate::model::Operation;
use crate::model::referential::Referential;
use crate::referential::{self, ImportOptions, Target, Upload};
use crate::store::{ADMIN_TENANT, Store};
use crate::wording::api;

/// What Vitam answers to an import differs with the referential.
#[derive(Clone, Copy)]
pub enum Telling {
    Nothing,
    Sentence,
    /// With this status.
    Entries(u16),
}

pub fn target<'a>(call: &'a Call, store: &'a Store, of: Referential) -> Target<'a> {
    Target { store, scope: &call.scope, of, is_dry: false }
}

pub fn accepted(operation: Operation) -> Result<Operation, Error> {
    if operation.outcome.is_accepted() {
        Ok(operation)
    } else {
        Err(Error::refused(operation.problems))
    }
}

pub fn import(call: &mut Call, of: Referential, telling: Telling) -> Result<Answer, Error> {
    let (operation, bytes) = run(call, of, false)?;
    let operation =
        accepted(operation).map_err(|error| error.or_status(refusal_status(of, &bytes)))?;
    Ok(match telling {
        Telling::Nothing => Answer::empty(201),
        Telling::Sentence => {
            let sentence = api::imported(operation.differences.len(), call.api.lang);
            Answer::of(201, "text/plain; charset=utf-8", Body::Bytes(sentence.into()))
        }
        Telling::Entries(status) => call.read(|view| {
            let is_listed_whole = of == Referential::Ontology || of.is_for_preservation();
            let mut entries = view.imported(of)?;
            entries.retain(|it| is_listed_whole || it.operation == operation.id);
            entries.sort_by_key(|entry| entry.id);
            Ok(Answer::list(
                status,
                &entries.iter().map(|it| document(view, it)).collect::<Vec<_>>(),
            ))
        })?,
    })
}

/// Vitam checks the form of some bodies before their content, and answers otherwise.
fn refusal_status(of: Referential, bytes: &[u8]) -> u16 {
    use Referential::*;
    let checks_markup = of == UnitProfiles || of.is_for_preservation();
    match (checks_markup || matches!(of, Ontology | UnitSchema)).then(|| body::parse(bytes)) {
        Some(Err(Fault::NotJson { .. })) => 412,
        Some(Err(Fault::Markup { .. })) if checks_markup => 412,
        _ => 400,
    }
}

pub fn ontology(call: &mut Call) -> Result<Answer, Error> {
    if call.scope.tenant != ADMIN_TENANT {
        return Err(Fault::OntologyTenant.into());
    }
    import(call, Referential::Ontology, Telling::Entries(201))
}

/// Changes nothing, and is not logged.
pub fn check(call: &mut Call, of: Referential) -> Result<Answer, Error> {
    let (operation, _) = run(call, of, true)?;
    Ok(report_of(call, &operation, if operation.outcome.is_accepted() { 200 } else { 400 }))
}

fn run(call: &mut Call, of: Referential, is_dry: bool) -> Result<(Operation, Vec<u8>), Error> {
    let is_file = matches!(of, Referential::Agencies | Referential::Rules | Referential::Formats);
    let bytes = call.bytes(if is_file { MOST_FILE_BYTES } else { MOST_JSON_BYTES })?;
    if !is_file {
        body::check_size(&bytes)?;
    }
    let file = Upload { name: call.header(headers::FILE_NAME).unwrap_or(of.name()), bytes: &bytes };
    let force = call.header(headers::FORCE).is_some_and(|it| it.eq_ignore_ascii_case("true"));
    let options = ImportOptions { update: false, force };
    Ok((
        call.commit(|store| {
            call.api.jobs.import(Target { is_dry, ..target(call, store, of) }, &file, options)
        })?,
        bytes,
    ))
}

pub fn profile_file(call: &mut Call) -> Result<Answer, Error> {
    let bytes = call.bytes(MOST_FILE_BYTES)?;
    let file =
        Upload { name: call.header(headers::FILE_NAME).unwrap_or(&call.parameter), bytes: &bytes };
    accepted(call.commit(|store| {
        target(call, store, Referential::Profiles).attach_schema(&call.parameter, &file)
    })?)?;
    Ok(Answer::list(201, &[]))
}

pub fn report(call: &mut Call) -> Result<Answer, Error> {
    // Vitam gives the probative value report by this route too.
    match call.logged(call.id())?.filter(|it| it.workflow.contains("IMPORT")) {
        Some(operation) => Ok(report_of(call, &operation, 200)),
        None => super::evidence::report(call),
    }
}

fn report_of(call: &Call, operation: &Operation, status: u16) -> Answer {
    let report = import_report(operation, call.api.lang);
    Answer::of(status, BYTES, Body::Bytes(report.to_string().into()))
}

pub fn file(call: &mut Call, of: Referential) -> Result<Answer, Error> {
    let operation =
        call.logged(call.id())?.filter(|it| it.workflow == referential::import_event(of));
    let hash = operation.and_then(|it| it.file).ok_or_else(|| call.not_found())?;
    let label = Label { name: &format!("{}.csv", of.name()), media: BYTES };
    call.send_blob(call.read(|view| Ok(view.blob(hash)?))?, label)
}
