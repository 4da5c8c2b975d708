//! Audits, seals and their reports.

use serde::Deserialize;
use serde_json::{Value, json};

use super::logbooks;
use crate::consult::documents::finished;
use crate::evidence::inquiry::{Inquiry, Wanted};
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::{Call, one_of};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::route::BYTES;
use crate::jobs::{InquiryTask, Picking, Task};
use crate::model::referential::Referential;
use crate::model::{Usage, UsageVersion};
use crate::text::excerpt;

fn task(inquiry: Inquiry, query: Picking, request: Value) -> Result<Task, Error> {
    query.check()?;
    Ok(Task::Inquiry(Box::new(InquiryTask { inquiry, query, request })))
}

fn start(call: &Call, task: Task) -> Result<Answer, Error> {
    call.start(task, 200)
}

pub fn audit_files(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Order {
        audit_actions: String,
        audit_type: String,
        object_id: Option<Value>,
        query: Option<Value>,
    }
    let request = call.json()?;
    let order: Order = body::shaped(&request)?;
    let actions = [("AUDIT_FILE_EXISTING", false), ("AUDIT_FILE_INTEGRITY", true)];
    let reads = one_of("auditActions", &order.audit_actions, &actions)?;
    let fields = [
        ("tenant", Some("#tenant")),
        ("originatingagency", Some("#originating_agency")),
        ("dsl", None),
    ];
    let query = match one_of("auditType", &order.audit_type.to_lowercase(), &fields)? {
        Some(field) => {
            json!({"$query": [{"$eq": {field: order.object_id.ok_or(Fault::NoField { field: "objectId" })?}}]})
        }
        None => order.query.ok_or(Fault::NoField { field: "query" })?,
    };
    start(
        call,
        task(Inquiry::Files { reads, lists_all: false }, Picking::Batch(query), request)
            .map_err(|it| it.or_status(412))?,
    )
}

pub fn audit_evidence(call: &mut Call) -> Result<Answer, Error> {
    let query = call.json()?;
    start(call, task(Inquiry::Evidence, Picking::Multi(query.clone()), query)?)
}

/// Vitam's client sends the id with no quotation marks.
pub fn rectify(call: &mut Call) -> Result<Answer, Error> {
    let text = String::from_utf8_lossy(&call.bytes(1024)?).trim().trim_matches('"').to_owned();
    let audit =
        call.logged(text.parse().ok())?.filter(|it| it.workflow == Inquiry::Evidence.names()[0]);
    let audit = audit.ok_or(Fault::NoEvidenceAudit { name: excerpt(&text) })?.id;
    start(
        call,
        task(Inquiry::Rectification { audit }, Picking::Nothing, json!({"operationId": audit}))?,
    )
}

pub fn audit_referential(call: &mut Call) -> Result<Answer, Error> {
    use Referential::*;
    const COLLECTIONS: [(&str, Referential); 13] = [
        ("ACCESS_CONTRACT", AccessContracts),
        ("AGENCIES", Agencies),
        ("ARCHIVE_UNIT_PROFILE", UnitProfiles),
        ("CONTEXT", Contexts),
        ("FORMATS", Formats),
        ("GRIFFIN", Griffins),
        ("INGEST_CONTRACT", IngestContracts),
        ("MANAGEMENT_CONTRACT", ManagementContracts),
        ("ONTOLOGY", Ontology),
        ("PRESERVATION_SCENARIO", PreservationScenarios),
        ("PROFILE", Profiles),
        ("RULES", Rules),
        ("SECURITY_PROFILE", SecurityProfiles),
    ];
    let request = call.json()?;
    let name =
        request["collectionName"].as_str().ok_or(Fault::NoField { field: "collectionName" })?;
    let of = one_of("collectionName", &name.to_uppercase(), &COLLECTIONS)?;
    start(call, task(Inquiry::Referential(of), Picking::Nothing, request)?)
}

pub fn probative_value(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Order {
        dsl_query: Value,
        usage: Usage,
        version: Value,
        include_detached_signing_information: Option<bool>,
    }
    let request = call.json()?;
    let order: Order = body::shaped(&request)?;
    let version = order.version.as_str().map_or_else(|| order.version.to_string(), String::from);
    let version = version
        .parse()
        .map_err(|_| Fault::NotANumber { name: "version", value: excerpt(&version) })?;
    let wanted = Wanted {
        usage: UsageVersion { usage: order.usage, version },
        with_detached_signatures: order.include_detached_signing_information.unwrap_or(false),
    };
    start(
        call,
        task(Inquiry::Probative(wanted), Picking::Multi(order.dsl_query), request)
            .map_err(|it| it.or_status(412))?,
    )
}

pub fn check_seals(call: &mut Call) -> Result<Answer, Error> {
    let query = call.json()?;
    start(call, task(Inquiry::Seals, Picking::Single(query.clone()), query)?)
}

/// The older route answers with the logbook of its check.
pub fn check_seals_at_once(call: &mut Call) -> Result<Answer, Error> {
    let query = call.json()?;
    let task = task(Inquiry::Seals, Picking::Single(query.clone()), query)?;
    call.commit(|store| call.api.jobs.run_at_once(store, &call.scope, &task))?;
    Ok(Answer::list(200, &[finished(logbooks::document(call, call.scope.operation_id())?)]))
}

pub fn seal_file(call: &mut Call) -> Result<Answer, Error> {
    let sealed = call.logged(call.id())?.and_then(|it| it.seal.zip(it.file));
    let (seal, hash) = sealed.ok_or_else(|| call.not_found())?;
    let blob = call.read(|view| Ok(view.shared_blob(hash)?))?;
    call.send_blob(blob, Label { name: &seal.file_name(), media: BYTES })
}

pub fn report(call: &mut Call) -> Result<Answer, Error> {
    let operation = call.logged(call.id())?;
    let (id, hash) =
        operation.and_then(|it| Some((it.id, it.report()?))).ok_or_else(|| call.not_found())?;
    let blob = call.read(|view| Ok(view.blob(hash)?))?;
    call.send_blob(blob, Label { name: &format!("{id}.json"), media: BYTES })
}
