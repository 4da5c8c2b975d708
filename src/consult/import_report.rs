//! The report of an import or of a check of its file, from its operation.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::model::Operation;
use crate::model::referential::Effect;
use crate::wording::{self, Lang};

pub fn import_report(operation: &Operation, lang: Lang) -> Value {
    let mut errors: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    let prefix = if operation.workflow.starts_with("STP_") { "" } else { "STP_" };
    for problem in &operation.problems {
        let place = problem.place.line.map_or("file".to_owned(), |line| format!("line {line}"));
        // Reports spell `STP_IMPORT_RULES.X.KO` as `STP_IMPORT_RULES_X.KO`.
        let joints = problem.code.matches('.').count().saturating_sub(1);
        errors.entry(place).or_default().push(json!({
            "Code": format!("{prefix}{}", problem.code.replacen('.', "_", joints)),
            "Message": wording::problem_line(problem, lang),
            "Information additionnelle": problem.place.id,
        }));
    }
    let outcome = operation.outcome.name();
    let mut report = json!({
        "Operation": {
            "evId": operation.id, "evType": operation.workflow, "outcome": outcome,
            "evDateTime": operation.started.trim_end_matches('Z'),
            "outMessg": wording::event(&operation.workflow, outcome, lang),
        },
        "error": errors,
    });
    let names = match operation.workflow.as_str() {
        "STP_IMPORT_RULES" => ["insertedRules", "updatedRules", "deletedRules"],
        "IMPORT_AGENCIES" => ["InsertAgencies", "UpdatedAgencies", "DeletedAgencies"],
        "STP_REFERENTIAL_FORMAT_IMPORT" => ["AddedPUIDs", "UpdatedPUIDs", "RemovedPUIDs"],
        _ => ["inserted", "updated", "deleted"],
    };
    for (name, effect) in names.into_iter().zip([Effect::Added, Effect::Changed, Effect::Removed]) {
        let touched = operation.differences.iter().filter(|it| it.change == effect);
        report[name] = touched.map(|it| it.identifier.as_str()).collect();
    }
    report
}
