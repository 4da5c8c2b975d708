//! An object group and its objects.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::unit::{date_of, extend, storage};
use crate::access::View;
use crate::failure::Result;
use crate::model::{Group, Object, Usage};
use crate::query::dsl::Projection;
use crate::seda;

/// At least the fields that `needed` keeps.
pub fn group_fields(view: &View, group: &Group, needed: &Projection) -> Result<Map<String, Value>> {
    let mut objects: Vec<_> = group.objects.iter().collect();
    // Vitam's order, which its clients index into.
    objects.sort_by_key(|object| (object.usage.usage != Usage::PhysicalMaster, object.usage));
    let qualifier = |same: &[&Object]| {
        let versions: Vec<_> = same.iter().map(|object| object_json(group, object)).collect();
        let (usage, count) = (same[0].usage.usage.name(), same.len());
        json!({"qualifier": usage, "#nbobjects": count, "versions": versions})
    };
    let by_usage = objects.chunk_by(|one, other| one.usage.usage == other.usage.usage);
    let qualifiers: Vec<_> = by_usage.map(qualifier).collect();
    let file_info = qualifiers.iter().find_map(|it| it["versions"][0].get("FileInfo")).cloned();
    let units = view.units_of_group(group.id)?;
    let (mut ancestors, mut agencies) = (BTreeSet::from_iter(units.clone()), BTreeSet::new());
    if needed.keeps("#allunitups") || needed.keeps("#originating_agencies") {
        for unit in &units {
            let lineage = view.lineage(&view.unit(*unit)?)?;
            ancestors.extend(lineage.ancestors);
            agencies.extend(lineage.agencies);
        }
    }
    let operations = group.operations();
    let mut fields = Map::new();
    let system = [
        ("#id", json!(group.id)),
        ("#unitups", json!(units)),
        ("#allunitups", json!(ancestors)),
        ("#nbobjects", json!(objects.len())),
        ("#opi", json!(group.ingest)),
        ("#operations", json!(operations)),
        ("#originating_agency", json!(group.agency)),
        ("#originating_agencies", json!(agencies)),
        ("#storage", storage()),
        ("#tenant", json!(view.tenant)),
        ("#version", json!(group.version)),
        ("#approximate_creation_date", date_of(group.ingest)),
        ("#approximate_update_date", json!(operations.last().copied().map(date_of))),
        ("FileInfo", json!(file_info)),
        ("#qualifiers", qualifiers.into()),
    ];
    extend(&mut fields, system);
    Ok(fields)
}

pub fn object_json(group: &Group, object: &Object) -> Value {
    let mut fields = Map::new();
    fields.insert("#id".into(), json!(object.id));
    fields.extend(seda::object_json(&object.xml, object.seda));
    if let Some(format) = object.format_identification() {
        fields
            .insert("FormatIdentification".into(), seda::object_json(&format, object.seda).into());
    }
    if let Some(Value::Object(info)) = fields.get_mut("FileInfo") {
        for name in ["LastModified", "DateCreatedByApplication"] {
            info.get_mut(name).into_iter().for_each(drop_empty_fraction);
        }
    }
    let measured = [
        ("DataObjectGroupId", json!(group.id)),
        ("DataObjectVersion", json!(object.usage)),
        ("Size", json!(object.bytes.map(|bytes| bytes.size))),
        ("MessageDigest", json!(object.bytes.map(|bytes| bytes.sha512))),
        ("Algorithm", json!(object.bytes.map(|_| "SHA-512"))),
        ("#opi", json!(object.ingest)),
    ];
    extend(&mut fields, measured);
    fields.into()
}

/// Vitam reads the times of a file and writes them anew: `16:02:35.000` comes out as `16:02:35`.
fn drop_empty_fraction(time: &mut Value) {
    if let Some(whole) = time.as_str().and_then(|it| it.trim_end_matches('0').strip_suffix('.')) {
        *time = whole.into();
    }
}
