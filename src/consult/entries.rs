//! The entries of a referential.

use serde_json::{Map, Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};

pub fn entry_json(view: &View, entry: &Entry) -> Map<String, Value> {
    use Referential::*;
    let mut fields = Map::new();
    fields.insert("#id".into(), json!(entry.id));
    fields.extend(entry.fields.clone());
    if !matches!(entry.referential, Contexts | SecurityProfiles | Formats) {
        fields.insert("#tenant".into(), json!(view.keeper_of(entry.referential)));
    }
    fields.insert("#version".into(), json!(entry.version));
    fields
}

/// What is imported or built in, then what transfers have only declared.
pub fn with_declared(view: &View, of: Referential) -> Result<Vec<Map<String, Value>>> {
    let mut all: Vec<_> = view.entries(of)?.iter().map(|entry| entry_json(view, entry)).collect();
    for declared in view.declarations(of)? {
        let mut fields = Map::new();
        fields.insert(of.key().into(), declared.identifier.into());
        fields.extend(declared.category.map(|category| ("RuleType".into(), category.into())));
        fields.insert("#declaredBy".into(), json!(declared.operation));
        all.push(fields);
    }
    Ok(all)
}

/// A field as a person reads it. A list of texts has commas, as an edit takes it.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(all) if all.iter().all(Value::is_string) => {
            all.iter().map(plain).collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}
