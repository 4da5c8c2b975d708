//! Requests about the fields and the values that some documents have.

use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Map, Value, json};

use super::Documents;
use crate::query::dsl::{Field, OBJECTS, Type};

type Vocabulary = Vec<(Field, Vec<String>)>;

pub fn about(all: &Documents) -> impl Strategy<Value = Value> + use<> {
    let mut values = BTreeMap::new();
    all.values().for_each(|document| gather(document, "", &mut values));
    let named = |(path, values): (String, _)| (Field::named(&path), values);
    let mut fields: Vocabulary = values.into_iter().map(named).collect();
    // Text has the most operators.
    let texts = Vec::from_iter(fields.iter().filter(|(it, _)| it.kind == Type::Text).cloned());
    fields.extend(texts.iter().chain(&texts).cloned());

    let roots = vec(select(Vec::from_iter(all.keys().copied())), 1..20);
    let steps = vec((operator(&fields), select(vec![-3, -1, 0, 0, 1, 2, 3, 20])), 1..3);
    let is_sorted = |field: &&Field| field.kind != Type::Text || field.is_title();
    let sorted = Vec::from_iter(fields.iter().map(|(field, _)| field).filter(is_sorted).cloned());
    let sorts = vec((select(sorted.clone()), select(vec![1, -1])), 0..3);
    let facets = (select(sorted), operator(&fields));
    let parts = (prop::option::weighted(0.2, roots), steps, sorts, 0..30, facets);
    parts.prop_map(|(roots, steps, sorts, limit, (counted, filter))| {
        let step = |(at, (mut step, depth)): (usize, (Value, i32))| {
            step["$depth"] = json!((at > 0 || roots.is_some()).then_some(depth));
            step
        };
        let steps = Vec::from_iter(steps.into_iter().enumerate().map(step));
        let sorts =
            Map::from_iter(sorts.into_iter().map(|(field, sign)| (field.path, json!(sign))));
        let counted = if counted.kind == Type::Text { "#opi" } else { &counted.path };
        json!({
            "$roots": roots, "$query": steps, "$projection": {},
            "$filter": {"$orderby": sorts, "$limit": limit},
            "$facets": [
                {"$name": "a", "$terms": {"$field": counted, "$size": 5, "$order": "ASC"}},
                {"$name": "b", "$filters": {"$query_filters": [{"$name": "c", "$query": filter}]}},
            ],
        })
    })
}

fn gather(value: &Value, path: &str, found: &mut BTreeMap<String, Vec<String>>) {
    let text = match value {
        Value::Null => return,
        Value::Array(items) => return items.iter().for_each(|item| gather(item, path, found)),
        Value::Object(fields) => {
            let inner = |name| format!("{path}.{name}").trim_start_matches('.').to_owned();
            return fields.iter().for_each(|(name, value)| gather(value, &inner(name), found));
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    found.entry(path.to_owned()).or_default().push(text);
}

fn operator(fields: &Vocabulary) -> impl Strategy<Value = Value> + use<> {
    let leaves = (select(fields.clone()), any::<[Index; 3]>()).prop_map(|((field, values), at)| {
        at[2]
            .get(&tests(
                &field,
                &values[at[0].index(values.len())],
                &values[at[1].index(values.len())],
            ))
            .clone()
    });
    let has_objects = fields.iter().any(|(field, _)| field.path.starts_with(OBJECTS));
    let joins = &["$and", "$or", "$or", "$not", "$subobject"][..4 + usize::from(has_objects)];
    leaves.prop_recursive(2, 5, 2, move |inner| {
        (select(joins), vec(inner, 1..3)).prop_map(|(join, members)| match join {
            "$subobject" => json!({join: {OBJECTS: {"$and": members}}}),
            _ => json!({join: members}),
        })
    })
}

fn tests(field: &Field, one: &str, other: &str) -> Vec<Value> {
    let path = &field.path;
    let on = |operator: &str, value: Value| json!({operator: {path: value}});
    let mut tests = vec![
        json!({"$exists": path}),
        json!({"$missing": path.rsplit_once('.').map_or(&**path, |(parent, _)| parent)}),
        on("$in", json!([one, other])),
        on("$range", json!({"$gte": one.min(other), "$lt": one.max(other)})),
    ];
    tests.extend(["$eq", "$ne", "$gt", "$lte"].map(|operator| on(operator, json!(one))));
    let start = String::from_iter(one.chars().take(4).filter(|it| it.is_alphanumeric()));
    if matches!(field.kind, Type::Text | Type::Exact) {
        tests.push(on("$wildcard", json!(format!("{}*", start.to_lowercase()))));
        tests.push(on("$search", json!(format!("{start}* + -({other})"))));
        tests.push(on("$search", json!(format!("{start}~1"))));
    }
    if field.kind == Type::Exact {
        tests.push(on("$regex", json!(format!("{start}?.*[12m]"))));
    }
    if field.kind == Type::Text {
        let (first, last) = (other.split(' ').next().unwrap(), one.rsplit(' ').next().unwrap());
        tests.extend(["$match", "$match_phrase"].map(|operator| on(operator, json!(one))));
        tests.push(on("$match_phrase", json!(format!("{last} de {first}"))));
        tests.push(on("$match_phrase_prefix", json!(String::from_iter(one.chars().take(12)))));
        tests.push(on("$search", json!(format!("\"{last} {first}\"~2"))));
    }
    tests
}
