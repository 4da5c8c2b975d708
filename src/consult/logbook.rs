//! The events of an operation or of a life cycle, one a line.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use serde_json::{Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::logbook::life_cycle::{self, Happening};
use crate::model::id::Series;
use crate::model::operation::{Caller, Event, LoggedProblem};
use crate::model::outside::OutsideEvent;
use crate::model::referential::Difference;
use crate::model::seal::Seal;
use crate::model::{Id, Operation, Unit};
use crate::wording::{self, Lang};

/// One event, under Vitam's names.
#[derive(Clone, Debug, Serialize)]
pub struct LogLine {
    #[serde(rename = "evId")]
    pub id: Id,
    /// For an action, its step's event. For a part of an action, that action's.
    #[serde(rename = "evParentId")]
    pub parent: Option<Id>,
    #[serde(rename = "evIdProc")]
    pub operation: Id,
    #[serde(rename = "evTypeProc")]
    pub process: String,
    #[serde(rename = "evType")]
    pub name: String,
    #[serde(rename = "evDateTime")]
    pub time: String,
    pub outcome: &'static str,
    #[serde(rename = "outDetail")]
    pub code: String,
    #[serde(rename = "outMessg")]
    pub message: String,
    #[serde(rename = "evDetData", skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    #[serde(rename = "obId")]
    pub subject: Id,
    #[serde(rename = "obIdIn", skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Value>,
    /// In a life cycle, who ran the operation. `None` for the store's owner.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caller: Option<Caller>,
}

impl LogLine {
    fn new(operation: &Operation, number: usize, event: &Event, lang: Lang) -> LogLine {
        let outcome =
            if event.code.ends_with(".STARTED") { "STARTED" } else { event.outcome().name() };
        LogLine {
            id: operation.id.numbered(Series::Event, number as u32),
            parent: None,
            operation: operation.id,
            process: operation.process.clone(),
            name: event.name.clone(),
            time: event.time.trim_end_matches('Z').to_owned(),
            outcome,
            code: event.code.clone(),
            message: wording::event(&event.name, outcome, lang),
            data: event.data.clone(),
            subject: operation.unit.unwrap_or(operation.id),
            label: None,
            problems: Vec::new(),
            differences: Vec::new(),
            caller: None,
        }
    }
}

/// The first event starts the operation; the last has its outcome and its problems.
pub fn events(operation: &Operation, lang: Lang) -> Vec<LogLine> {
    let Operation { started, ended, outcome, outside, .. } = operation;
    let workflow = outside.as_ref().map_or(&operation.workflow, |it| &it.name);
    // Vitam gives both kinds of update of one unit the same outcome details.
    let detail = if workflow == "STP_UPDATE_UNIT_DESC" { "STP_UPDATE_UNIT" } else { workflow };
    let start = Event {
        code: format!("{detail}.STARTED"),
        ..Event::new(workflow, *outcome, started.clone())
    };
    let first = LogLine::new(operation, 0, &start, lang);
    let mut lines = vec![LogLine { id: operation.id, label: operation.label.clone(), ..first }];
    if let Some(outside) = outside {
        let given: Vec<_> = outside.events.iter().map(|event| as_given(&lines[0], event)).collect();
        return [lines, given].concat();
    }
    let mut step = None;
    for event in &operation.events {
        let mut line = LogLine::new(operation, lines.len(), event, lang);
        if event.name == "OP_SECURISATION_STORAGE" {
            line.data = data_of(operation);
        }
        if event.is_step() {
            step = Some(line.id);
        } else {
            line.parent = whole_of(&line, &lines).or(step);
        }
        lines.push(line);
    }
    let mut end = Event {
        data: data_of(operation),
        code: format!("{detail}.{}", outcome.name()),
        ..Event::new(workflow, *outcome, ended.clone())
    };
    let tells_more =
        |it: &&LoggedProblem| it.code.starts_with(workflow) && it.code.ends_with(outcome.name());
    if let Some(problem) = operation.problems.first().filter(tells_more) {
        end.code = problem.code.clone();
    }
    let last = LogLine::new(operation, lines.len(), &end, lang);
    let problems = operation.problems.iter().map(|problem| problem_json(problem, lang)).collect();
    let differences = operation.differences.iter().map(difference_json).collect();
    lines.push(LogLine { problems, differences, ..last });
    lines
}

fn as_given(first: &LogLine, event: &OutsideEvent) -> LogLine {
    LogLine {
        name: event.event_type.clone(),
        time: event.event_date_time.clone().unwrap_or_else(|| first.time.clone()),
        outcome: event.outcome.name(),
        code: event.outcome_detail.clone().unwrap_or_default(),
        message: event.outcome_detail_message.clone().unwrap_or_default(),
        label: None,
        ..first.clone()
    }
}

/// Vitam's `evDetData` for the operation as a whole.
pub fn data_of(operation: &Operation) -> Option<Value> {
    let Some(seal) = &operation.seal else { return operation.data.clone() };
    let [from, to] = [&seal.from, &seal.to].map(|time| time.trim_end_matches('Z'));
    let [previous, month, year] = seal.cites.map(|id| id.map(super::unit::date_of));
    let count = seal.last - seal.first + 1;
    Some(json!({
        "LogType": "OPERATION", "StartDate": from, "EndDate": to,
        "Hash": STANDARD.encode(seal.root.0), "TimeStampToken": seal.token,
        "PreviousLogbookTraceabilityDate": previous,
        "MinusOneMonthLogbookTraceabilityDate": month, "MinusOneYearLogbookTraceabilityDate": year,
        "NumberOfElements": count, "FileName": seal.file_name(), "Size": seal.size,
        "SecurisationVersion": "V1", "DigestAlgorithm": "SHA512",
        "MaxEntriesReached": count >= Seal::MOST_ENTRIES,
    }))
}

/// The event `A` for `A.B`.
fn whole_of(part: &LogLine, earlier: &[LogLine]) -> Option<Id> {
    let (whole, _) = part.name.rsplit_once('.')?;
    earlier.iter().rev().find(|line| line.name == whole).map(|line| line.id)
}

pub fn problem_json(problem: &LoggedProblem, lang: Lang) -> Value {
    let words = wording::logged_words(problem, lang);
    let mut fields = json!({"code": problem.code, "message": words.cause, "fix": words.fix});
    if let (Some(fields), Value::Object(place)) = (fields.as_object_mut(), json!(problem.place)) {
        fields.extend(place);
    }
    fields
}

pub fn difference_json(difference: &Difference) -> Value {
    let field = |(field, before, after): &(String, Value, Value)| json!({"field": field, "before": before, "after": after});
    let fields: Vec<_> = difference.fields.iter().map(field).collect();
    json!({"identifier": difference.identifier, "change": difference.change, "fields": fields})
}

pub fn happenings(all: &[Happening], lang: Lang) -> Vec<LogLine> {
    let mut lines = Vec::new();
    for Happening { operation, subject, event } in all {
        let number = operation.events.len() + 2 + lines.len();
        let line = LogLine::new(operation, number, event, lang);
        let (parent, caller) = (whole_of(&line, &lines), operation.caller.clone());
        lines.push(LogLine { subject: *subject, parent, caller, ..line });
    }
    lines
}

/// The events of a unit and of its objects, oldest first.
pub fn life_cycle(view: &View, unit: &Unit, lang: Lang) -> Result<Vec<LogLine>> {
    let mut all = life_cycle::of_unit(view, unit)?;
    if let Some(group) = view.group_of(unit)? {
        all.extend(life_cycle::of_group(view, &group)?);
    }
    all.sort_by(|one, other| one.event.time.cmp(&other.event.time));
    Ok(happenings(&all, lang))
}
