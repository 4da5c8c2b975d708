//! An operation or a life cycle as one of Vitam's logbook documents.
//!
//! Vitam serves some fields as JSON inside a string, yet its queries reach into them. They stay
//! JSON here until [`finished`].

use serde_json::{Map, Value, json};

use super::logbook::{self, LogLine};
use crate::logbook::life_cycle::Happening;
use crate::model::id::Series;
use crate::model::operation::Transfer;
use crate::model::outside::OutsideEvent;
use crate::model::{Element, Id, Operation, Tenant};
use crate::wording::{self, Lang};

const IN_A_STRING: [&str; 4] = ["evDetData", "agId", "agIdExt", "rightsStatementIdentifier"];

/// Its first event at the top, and the others in `events`.
pub fn operation_document(operation: &Operation, tenant: Tenant, lang: Lang) -> Value {
    let lines = logbook::events(operation, lang);
    let mut events = Vec::new();
    for (line, number) in lines.iter().skip(1).zip(1u32 << 31..) {
        if line.name.starts_with("STP_") && line.name != operation.workflow {
            events.push(event(&LogLine {
                id: operation.id.numbered(Series::Event, number),
                name: format!("{}.STARTED", line.name),
                outcome: "OK",
                code: format!("{}.STARTED.OK", line.name),
                message: wording::event(&line.name, "STARTED", lang),
                data: None,
                ..line.clone()
            }));
        }
        events.push(event(line));
    }
    let caller = operation.caller.clone().unwrap_or_default();
    let header = operation.transfer.as_ref().and_then(|it| it.header.as_ref());
    let own = json!({
        "evDetData": header.map(request_data).or_else(|| logbook::data_of(operation)),
        "agIdApp": caller.context, "agIdPers": caller.person.or(caller.account), "evIdAppSession": caller.application,
        "agIdExt": operation.transfer.as_ref().and_then(parties).or_else(|| operation.outside.as_ref()?.parties.clone()),
        "rightsStatementIdentifier": operation.rights(), "obIdReq": null, "obIdIn": operation.label,
    });
    if let Some(outside) = &operation.outside {
        events = lines[1..]
            .iter()
            .zip(&outside.events)
            .map(|(line, given)| as_given(event(line), given))
            .collect();
    }
    document(operation.id, tenant, &lines[0], own, events)
}

fn as_given(mut event: Value, given: &OutsideEvent) -> Value {
    let fields = [
        ("evParentId", &given.parent_event_identifier),
        ("evDetData", &given.event_detail_data),
        ("agId", &given.agent_identifier),
        ("obId", &given.object_identifier),
    ];
    fields.into_iter().for_each(|(name, value)| event[name] = json!(value));
    event
}

pub fn life_cycle_document(id: Id, tenant: Tenant, all: &[Happening], lang: Lang) -> Option<Value> {
    let lines = logbook::happenings(all, lang);
    let first = lines.first()?;
    let creation = LogLine {
        id: first.operation,
        name: "LFC.LFC_CREATION".to_owned(),
        code: "LFC.LFC_CREATION.OK".to_owned(),
        message: wording::event("LFC_CREATION", "OK", lang),
        ..first.clone()
    };
    Some(document(id, tenant, &creation, json!({}), lines.iter().map(event).collect()))
}

fn document(id: Id, tenant: Tenant, first: &LogLine, own: Value, events: Vec<Value>) -> Value {
    let last = events.last().map_or(json!(first.time), |event| event["evDateTime"].clone());
    let system = json!({"#id": id, "#tenant": tenant, "#version": 0, "#lastPersistedDate": last});
    let parts = [system, event(first), own, json!({"events": []})].into_iter();
    let fields =
        parts.filter_map(|part| if let Value::Object(it) = part { Some(it) } else { None });
    let mut document = Value::Object(fields.flatten().collect());
    document["events"] = events.into();
    document
}

fn event(line: &LogLine) -> Value {
    let mut data = line.data.as_ref().and_then(Value::as_object).cloned().unwrap_or_default();
    for (name, list) in [("problems", &line.problems), ("differences", &line.differences)] {
        data.extend((!list.is_empty()).then(|| (name.to_owned(), json!(list))));
    }
    let mut event = json!({
        "evId": line.id, "evParentId": line.parent, "evIdProc": line.operation,
        "evIdReq": line.operation, "evType": line.name, "evTypeProc": line.process,
        "evDateTime": line.time, "outcome": line.outcome, "outDetail": line.code,
        "outMessg": line.message, "evDetData": (!data.is_empty()).then_some(data),
        "agId": {"Name": "archive", "Role": "archive"}, "obId": line.subject,
    });
    if let Some(caller) = &line.caller {
        (event["agIdApp"], event["agIdPers"]) =
            (json!(caller.context), json!(caller.person.as_ref().or(caller.account.as_ref())));
    }
    event
}

fn request_data(header: &Element) -> Value {
    let managed = |name| header.text_at(&["DataObjectPackage", "ManagementMetadata", name]);
    let comments: Vec<_> = header.all("Comment").map(Element::text).collect();
    let mut data = Map::new();
    data.extend((!comments.is_empty()).then(|| ("EvDetailReq".into(), comments.join("_").into())));
    data.insert("EvDateTimeReq".into(), json!(header.text_at(&["Date"])));
    data.insert("ArchivalAgreement".into(), json!(header.text_at(&["ArchivalAgreement"])));
    data.insert("ServiceLevel".into(), json!(managed("ServiceLevel")));
    for name in ["ArchivalProfile", "AcquisitionInformation", "LegalStatus"] {
        data.extend(managed(name).map(|text| (name.into(), text.into())));
    }
    data.into()
}

fn parties(transfer: &Transfer) -> Option<Value> {
    let header = transfer.header.as_ref()?;
    Some(json!({
        "originatingAgency": transfer.originating_agency(),
        "submissionAgency": transfer.submission_agency(),
        "TransferringAgency": header.text_at(&["TransferringAgency", "Identifier"]),
        "ArchivalAgency": header.text_at(&["ArchivalAgency", "Identifier"]),
    }))
}

/// As it is served.
pub fn finished(mut document: Value) -> Value {
    let Some(fields) = document.as_object_mut() else { return document };
    for (name, value) in fields {
        if let Some(events) = value.as_array_mut().filter(|_| name == "events") {
            *events = events.drain(..).map(finished).collect();
        } else if IN_A_STRING.contains(&name.as_str()) && !value.is_null() && !value.is_string() {
            *value = value.to_string().into();
        }
    }
    document
}
