//! The OpenAPI document, from the table of routes.

use serde_json::{Map, Value, json};

use super::headers::{self, DESCRIBED};
use super::route::{Base, Gives, JSON, Route, Takes};
use super::routes::{BASES, OF_EVERY_BASE};
use crate::habilitation::Grant;

pub fn document() -> Value {
    let mut paths = json!({});
    for base in &BASES {
        let status = json!({"summary": "Says that the server is up", "responses": {"204": {"description": "It is"}}});
        paths[format!("{}/status", base.path)] = json!({"get": status});
        for route in base.routes.iter().chain(&OF_EVERY_BASE) {
            let path = format!("{}{}", base.path, route.path);
            add(&mut paths[path][route.verb.to_ascii_lowercase()], base, route);
        }
    }
    let header = |(name, description): (&str, &str)| {
        let parameter = json!({
            "name": name, "in": "header", "description": description,
            "required": name == headers::TENANT || name == headers::CONTRACT,
            "schema": {"type": if name == headers::TENANT { "integer" } else { "string" }},
        });
        (name.to_owned(), parameter)
    };
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "archive",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Vitam's external API. A GET or a DELETE with a body may also be sent as a POST with X-Http-Method-Override.",
        },
        "security": [{"certificate": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"certificate": {"type": "mutualTLS"}},
            "parameters": DESCRIBED.into_iter().map(header).collect::<Map<_, _>>(),
            "schemas": schemas(),
        },
    })
}

/// Two routes that differ only by their media types are one operation to OpenAPI.
fn add(operation: &mut Value, base: &Base, route: &Route) {
    let demand = route.demand(base);
    let earlier = operation["summary"].as_str().map(|it| format!("{it}. ")).unwrap_or_default();
    operation["summary"] = format!("{earlier}{}", route.summary).into();
    operation["tags"] = json!([base.path.trim_start_matches('/')]);
    route
        .permission
        .into_iter()
        .for_each(|name| push(&mut operation["x-permissions"], name.into()));
    if demand.needs_admin_tenant {
        operation["description"] = "On the administration tenant only.".into();
    }

    let in_path =
        |name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}});
    let contract = (demand.grant == Grant::AccessContract).then_some(headers::CONTRACT);
    let common =
        [headers::TENANT, headers::APPLICATION, headers::PERSON].into_iter().chain(contract);
    let names = common.chain(route.headers.iter().copied());
    let in_headers = names.map(|name| json!({"$ref": format!("#/components/parameters/{name}")}));
    for parameter in route.parameter().map(in_path).into_iter().chain(in_headers) {
        push(&mut operation["parameters"], parameter);
    }

    if let Some(media) = route.takes.media() {
        operation["requestBody"]["content"][media] = match route.takes {
            Takes::Json | Takes::Bytes | Takes::Xml => json!({}),
            shape => schema_named(&format!("{shape:?}")),
        };
    }
    let responses = &mut operation["responses"];
    responses["default"] =
        json!({"description": "A refusal or a failure", "content": {JSON: schema_named("Error")}});
    let success = &mut responses[route.gives.status().to_string()];
    success["description"] =
        "X-Request-Id is the id of the operation, if the request starts one".into();
    if let Some(media) = route.gives.media() {
        let is_list = matches!(route.gives, Gives::List(_));
        success["content"][media] = if is_list { schema_named("List") } else { json!({}) };
    }
}

fn push(list: &mut Value, item: Value) {
    match list.as_array_mut() {
        Some(items) if items.contains(&item) => {}
        Some(items) => items.push(item),
        None => *list = json!([item]),
    }
}

fn schema_named(name: &str) -> Value {
    json!({"schema": {"$ref": format!("#/components/schemas/{name}")}})
}

fn schemas() -> Value {
    let (object, text, number) =
        (json!({"type": "object"}), json!({"type": "string"}), json!({"type": "integer"}));
    let (objects, texts) =
        (json!({"type": "array", "items": object}), json!({"type": "array", "items": text}));
    let shape = |required: &[&str], properties| json!({"type": "object", "required": required, "properties": properties});
    let hits = shape(
        &["total"],
        json!({"total": number, "offset": number, "limit": number, "size": number}),
    );
    json!({
        "Multi": shape(&["$query", "$projection"], json!({
            "$roots": texts, "$query": objects, "$filter": object, "$projection": object,
            "$facets": objects, "$threshold": number,
        })),
        "Single": shape(&["$query", "$projection"], json!({"$query": object, "$filter": object, "$projection": object})),
        "ById": shape(&["$projection"], json!({"$projection": object})),
        "Batch": shape(&["$query"], json!({"$roots": texts, "$query": objects, "$threshold": number})),
        "Update": shape(&["$action"], json!({"$action": objects})),
        "List": shape(&["$hits", "$results"], json!({
            "httpCode": number, "$hits": hits, "$results": objects, "$facetResults": objects, "$context": object,
        })),
        "Error": shape(&["httpCode", "description"], json!({
            "httpCode": number, "code": text, "context": text, "state": text, "message": text,
            "description": text, "errors": objects,
        })),
    })
}
