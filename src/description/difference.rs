//! What changed between two versions of a unit, as Vitam's `diff` tells it.

use serde_json::{Map, Value};

use crate::model::Unit;
use crate::rules::{self, RuleBook};
use crate::seda;

/// A line for each value that went, `-  "Title" : "old"`, and for each that came. Each version's
/// end dates are those of its book.
pub fn difference(old: (&Unit, &RuleBook), new: (&Unit, &RuleBook)) -> String {
    let (before, after) = (leaves(old), leaves(new));
    let mut lines = Vec::new();
    for path in before.keys().chain(after.keys().filter(|path| !before.contains_key(*path))) {
        let (old, new) = (before.get(path), after.get(path));
        if old != new {
            let path = Value::from(path.as_str());
            lines.extend(old.map(|value| format!("-  {path} : {value}")));
            lines.extend(new.map(|value| format!("+  {path} : {value}")));
        }
    }
    lines.join("\n")
}

fn leaves((unit, book): (&Unit, &RuleBook)) -> Map<String, Value> {
    let mut leaves = Map::new();
    for content in unit.contents() {
        for (name, value) in seda::content_json(content, unit.seda) {
            flatten(name, value, &mut leaves);
        }
    }
    if let Some(profile) = unit.xml.text_at(&["ArchiveUnitProfile"]) {
        flatten("ArchiveUnitProfile".to_owned(), profile.into(), &mut leaves);
    }
    flatten("#management".to_owned(), rules::management_json(unit.management(), book), &mut leaves);
    leaves
}

fn flatten(path: String, value: Value, leaves: &mut Map<String, Value>) {
    match value {
        Value::Object(fields) => {
            fields.into_iter().for_each(|(name, it)| flatten(format!("{path}.{name}"), it, leaves));
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            for (index, item) in items.into_iter().enumerate() {
                flatten(format!("{path}.{index}"), item, leaves);
            }
        }
        leaf => drop(leaves.entry(path).or_insert(leaf)),
    }
}
