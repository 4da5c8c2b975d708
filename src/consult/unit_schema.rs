//! The paths that a unit's description may have: SEDA's, then those that were added.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::referential::Referential;
use crate::seda;

/// A leaf has the type that the ontology gives its last name.
pub fn unit_schema(view: &View) -> Result<Vec<Value>> {
    let ontology = view.entries(Referential::Ontology)?;
    let named = ontology.iter().flat_map(|it| {
        it.text("SedaField").into_iter().chain([&*it.identifier]).map(move |name| (name, it))
    });
    let terms: HashMap<_, _> = named.collect();
    let built_in = seda::content_paths().iter().map(|it| {
        let cardinality = if it.repeats { "MANY" } else { "ONE" };
        json!({"Path": it.path, "Cardinality": cardinality, "IsObject": it.is_object, "Origin": "INTERNAL"})
    });
    let added = view.imported(Referential::UnitSchema)?.into_iter().map(|mut entry| {
        entry
            .fields
            .extend([("Origin".into(), json!("EXTERNAL")), ("#tenant".into(), json!(view.tenant))]);
        Value::Object(entry.fields)
    });
    let complete = |mut field: Value| {
        let name = field["Path"].as_str().and_then(|it| it.rsplit('.').next()).unwrap_or_default();
        let (term, name) = (terms.get(name), json!(name));
        if field["IsObject"] == true {
            field["Type"] = json!("OBJECT");
        } else if let Some(term) = term {
            for key in ["Type", "TypeDetail", "StringSize"] {
                term.text(key).into_iter().for_each(|text| field[key] = json!(text));
            }
        }
        (field["FieldName"], field["Collection"]) = (name, json!("Unit"));
        field
    };
    Ok(built_in.chain(added).map(complete).collect())
}
