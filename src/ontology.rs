//! The types of a producer's own fields, as an imported ontology gives them.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use crate::model::referential::Entry;
use crate::query::{Kind, date_span};
use crate::seda;
use crate::text::excerpt;

/// The types that not every text has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Date,
    Long,
    Double,
    Boolean,
    GeoPoint,
}

/// A value that does not have its field's type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistyped {
    pub field: String,
    pub value: String,
    pub expected: Type,
}

/// The typed external fields of one collection. SEDA's own are typed by its schema.
#[derive(Debug, Default)]
pub struct Ontology(HashMap<String, Type>);

impl Ontology {
    pub fn new(entries: &[Entry], collection: &str) -> Ontology {
        let typed = |entry: &Entry| {
            let applies = entry.text("Origin") == Some("EXTERNAL")
                && entry.texts("Collections").any(|own| own == collection);
            let kind = match entry.text("Type").filter(|_| applies)? {
                "DATE" => Type::Date,
                "LONG" => Type::Long,
                "DOUBLE" => Type::Double,
                "BOOLEAN" => Type::Boolean,
                "GEO_POINT" => Type::GeoPoint,
                _ => return None,
            };
            Some((entry.identifier.clone(), kind))
        };
        Ontology(entries.iter().filter_map(typed).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Turns the texts of numeric and boolean fields into JSON's own, at any depth.
    pub fn retype(&self, json: &mut Value) -> Vec<Mistyped> {
        let mut mistyped = Vec::new();
        self.visit(json, None, &mut mistyped);
        mistyped
    }

    fn visit(&self, json: &mut Value, field: Option<&str>, mistyped: &mut Vec<Mistyped>) {
        match json {
            Value::Object(fields) => {
                fields.iter_mut().for_each(|(name, value)| self.visit(value, Some(name), mistyped));
            }
            Value::Array(values) => {
                values.iter_mut().for_each(|it| self.visit(it, field, mistyped))
            }
            Value::String(text) if !text.is_empty() => {
                let Some((field, &expected)) = field.and_then(|it| self.0.get_key_value(it)) else {
                    return;
                };
                match expected.read(text.trim()) {
                    Some(value) => *json = value,
                    None => mistyped.push(Mistyped {
                        field: field.clone(),
                        value: excerpt(text),
                        expected,
                    }),
                }
            }
            _ => {}
        }
    }
}

impl Type {
    fn read(self, text: &str) -> Option<Value> {
        let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| it.is_finite());
        match self {
            Type::Date => date_span(text).map(|_| text.into()),
            Type::Long => text.parse::<i64>().ok().map(Value::from),
            Type::Double => number(text).map(Value::from),
            Type::Boolean => text.to_ascii_lowercase().parse::<bool>().ok().map(Value::from),
            Type::GeoPoint => {
                let (latitude, longitude) = text.split_once(',')?;
                let is_on_earth =
                    number(latitude)?.abs() <= 90.0 && number(longitude)?.abs() <= 180.0;
                is_on_earth.then(|| text.into())
            }
        }
    }
}

pub fn is_built_in(name: &str) -> bool {
    seda::is_seda_name(name) || seda::EVENT_KEYS.iter().any(|(_, key)| *key == name)
}

/// The entries that every store has: SEDA's names, typed as searches treat them.
pub fn built_in() -> impl Iterator<Item = Map<String, Value>> {
    let mut names: Vec<_> = seda::names().into_iter().map(|name| (name, name)).collect();
    names.sort_unstable();
    names.into_iter().chain(seda::EVENT_KEYS).filter_map(|(name, key)| {
        let kind = match Kind::of(name) {
            Some(Kind::Text) | None => "TEXT",
            Some(Kind::Date) => "DATE",
            Some(Kind::Integer) => "LONG",
            Some(Kind::Boolean) => "BOOLEAN",
            Some(Kind::Label | Kind::Exact | Kind::Digest) => "KEYWORD",
        };
        let entry =
            json!({"Identifier": key, "SedaField": name, "Type": kind, "Origin": "INTERNAL"});
        let mut entry = entry.as_object().cloned()?;
        complete(&mut entry);
        Some(entry)
    })
}

/// Gives an entry the `TypeDetail` and `StringSize` that its type implies, unless it has its own.
pub fn complete(entry: &mut Map<String, Value>) {
    let detail = match entry.get("Type").and_then(Value::as_str) {
        Some("DATE") => "DATETIME".to_owned(),
        Some(own @ ("LONG" | "DOUBLE" | "BOOLEAN" | "ENUM")) => own.to_owned(),
        _ => "STRING".to_owned(),
    };
    if *entry.entry("TypeDetail").or_insert(detail.into()) == "STRING" {
        entry.entry("StringSize").or_insert("MEDIUM".into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_take_their_fields_types_at_any_depth() {
        let types = [("Pages", Type::Long), ("Open", Type::Boolean), ("Place", Type::GeoPoint)];
        let ontology = Ontology(types.map(|(name, kind)| (name.to_owned(), kind)).into());
        let mut unit =
            json!({"Box": [{"Pages": ["12", "many"], "Open": ["True"]}], "Place": ["91,0"]});
        let mistyped = ontology.retype(&mut unit);
        assert_eq!(unit["Box"], json!([{"Pages": [12, "many"], "Open": [true]}]));
        assert_eq!(mistyped.iter().map(|it| &*it.value).collect::<Vec<_>>(), ["many", "91,0"]);
    }
}
