//! An operation's events, and a unit's life cycle.

use serde::Serialize;
use serde_json::{Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::id::Series;
use crate::model::operation::LoggedProblem;
use crate::model::referential::Difference;
use crate::model::{Id, Operation, Outcome, Unit};
use crate::wording::{self, Lang};

/// One event, under Vitam's names.
#[derive(Debug, Serialize)]
pub struct LogLine {
    #[serde(rename = "evId")]
    pub id: Id,
    /// For an action, its step's event.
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
    #[serde(rename = "obId")]
    pub subject: Id,
    #[serde(rename = "obIdIn", skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Value>,
}

impl LogLine {
    fn new(
        operation: &Operation,
        number: usize,
        name: &str,
        code: &str,
        time: &str,
        lang: Lang,
    ) -> LogLine {
        let outcome =
            if code.ends_with(".STARTED") { "STARTED" } else { Outcome::of_code(code).name() };
        LogLine {
            id: operation.id.numbered(Series::Event, number as u32),
            parent: None,
            operation: operation.id,
            process: operation.process.clone(),
            name: name.to_owned(),
            time: time.trim_end_matches('Z').to_owned(),
            outcome,
            code: code.to_owned(),
            message: wording::event(name, outcome, lang),
            subject: operation.id,
            label: None,
            problems: Vec::new(),
            differences: Vec::new(),
        }
    }
}

/// The first event starts the operation; the last has its outcome and its problems.
pub fn events(operation: &Operation, lang: Lang) -> Vec<LogLine> {
    let Operation { workflow, started, ended, outcome, .. } = operation;
    let first = LogLine::new(operation, 0, workflow, &format!("{workflow}.STARTED"), started, lang);
    let mut lines = vec![LogLine { id: operation.id, label: operation.label.clone(), ..first }];
    let mut step = None;
    for event in &operation.events {
        let mut line =
            LogLine::new(operation, lines.len(), &event.name, &event.code, &event.time, lang);
        if event.is_step() {
            step = Some(line.id);
        } else {
            line.parent = step;
        }
        lines.push(line);
    }
    let code = format!("{workflow}.{}", outcome.name());
    let last = LogLine::new(operation, lines.len(), workflow, &code, ended, lang);
    let problems = operation.problems.iter().map(|problem| problem_json(problem, lang)).collect();
    let differences = operation.differences.iter().map(difference_json).collect();
    lines.push(LogLine { problems, differences, ..last });
    lines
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

const MANIFEST_CHECK: &str = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST";
const UNIT_ACTIONS: [&str; 6] = [
    "CHECK_UNIT_SCHEMA",
    "CHECK_ARCHIVE_UNIT_PROFILE",
    "CHECK_CLASSIFICATION_LEVEL",
    "UNITS_RULES_COMPUTE",
    "UNIT_METADATA_INDEXATION",
    "UNIT_METADATA_STORAGE",
];
const OBJECT_ACTIONS: [&str; 4] =
    ["CHECK_DIGEST", "CHECK_OBJECT_SIZE", "OG_OBJECTS_FORMAT_CHECK", "OBJ_STORAGE"];

/// The events of a unit and of its objects, oldest first. None is stored: a stored record has
/// passed every action of its ingest.
pub fn life_cycle(view: &View, unit: &Unit, lang: Lang) -> Result<Vec<LogLine>> {
    let mut lines = Vec::new();
    let mut add = |operation: &Operation, subject, action: &str, time: &str, outcome: Outcome| {
        let name = format!("LFC.{action}");
        let code = format!("{name}.{}", outcome.name());
        let number = operation.events.len() + 2 + lines.len();
        lines
            .push(LogLine { subject, ..LogLine::new(operation, number, &name, &code, time, lang) });
    };
    let ingest = view.operation(unit.ingest)?;
    for event in &ingest.events {
        let actions: &[&str] = match event.name.as_str() {
            MANIFEST_CHECK => &["CHECK_MANIFEST", "CHECK_MANIFEST.LFC_CREATION"],
            name if UNIT_ACTIONS.contains(&name) => &[name],
            _ => &[],
        };
        actions.iter().for_each(|action| add(&ingest, unit.id, action, &event.time, Outcome::Ok));
    }
    for object in view.group_of(unit)?.into_iter().flat_map(|group| group.objects) {
        let Some(bytes) = object.bytes else { continue };
        let ingest = view.operation(object.ingest)?;
        let was_misstated =
            object.xml.text_at(&["Size"]).is_some_and(|size| size.parse() != Ok(bytes.size));
        for event in ingest.events.iter().filter(|event| OBJECT_ACTIONS.contains(&&*event.name)) {
            let is_warned = match &*event.name {
                "CHECK_OBJECT_SIZE" => was_misstated,
                "OG_OBJECTS_FORMAT_CHECK" => object.had_a_format_warning(),
                _ => false,
            };
            let outcome = if is_warned { Outcome::Warning } else { Outcome::Ok };
            add(&ingest, object.id, &event.name, &event.time, outcome);
        }
    }
    lines.sort_by(|one, other| one.time.cmp(&other.time));
    Ok(lines)
}
