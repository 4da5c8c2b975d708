//! A unit and its object group.

use serde_json::{Map, Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::{Group, Object, Unit};
use crate::{rules, seda};

/// Its `Content` under SEDA's names, then the system fields.
pub fn unit_json(view: &View, unit: &Unit) -> Result<Map<String, Value>> {
    let mut fields = Map::new();
    fields.insert("#id".into(), json!(unit.id));
    for content in unit.contents() {
        merge(&mut fields, seda::content_json(content, unit.seda));
    }
    if let Some(profile) = unit.xml.text_at(&["ArchiveUnitProfile"]) {
        fields.insert("ArchiveUnitProfile".into(), json!(profile));
    }
    let lineage = view.lineage(unit)?;
    let system = [
        ("#management", rules::management_json(unit.management(), &*view.rule_book()?)),
        ("#unitups", json!(unit.parents)),
        ("#allunitups", json!(lineage.ancestors)),
        ("#object", json!(unit.group)),
        ("#opi", json!(unit.ingest)),
        ("#originating_agency", json!(unit.agency)),
        ("#originating_agencies", json!(lineage.agencies)),
        ("#tenant", json!(view.tenant)),
        ("#unitType", json!(unit.kind)),
        ("#sedaVersion", json!(unit.seda)),
        ("#version", json!(unit.version)),
    ];
    extend(&mut fields, system);
    Ok(fields)
}

/// As [`unit_json`], with `ObjectGroup` and, if asked, `InheritedRules`.
pub fn full_json(view: &View, unit: &Unit, with_rules: bool) -> Result<Map<String, Value>> {
    let mut fields = unit_json(view, unit)?;
    if let Some(group) = view.group_of(unit)? {
        fields.insert("ObjectGroup".into(), group_json(view, &group)?);
    }
    if with_rules {
        let inherited =
            rules::inherited_json(unit.id, &view.rule_sources(unit)?, &*view.rule_book()?);
        fields.insert("InheritedRules".into(), inherited);
        fields.insert(
            "#computedInheritedRules".into(),
            view.lineage(unit)?.rules.digest_json(unit.id),
        );
    }
    Ok(fields)
}

fn group_json(view: &View, group: &Group) -> Result<Value> {
    let mut objects: Vec<_> = group.objects.iter().collect();
    objects.sort_by_key(|object| object.usage);
    let qualifier = |same: &[&Object]| {
        let versions: Vec<_> = same.iter().map(|object| object_json(group, object)).collect();
        json!({"qualifier": same[0].usage.usage.name(), "#nbobjects": same.len(), "versions": versions})
    };
    let by_usage = objects.chunk_by(|one, other| one.usage.usage == other.usage.usage);
    let qualifiers: Vec<_> = by_usage.map(qualifier).collect();
    let file_info = qualifiers.first().map(|first| first["versions"][0]["FileInfo"].clone());
    let mut fields = Map::new();
    let system = [
        ("#id", json!(group.id)),
        ("#unitups", json!(view.units_of_group(group.id)?)),
        ("#nbobjects", json!(objects.len())),
        ("#opi", json!(group.ingest)),
        ("#originating_agency", json!(group.agency)),
        ("#tenant", json!(view.tenant)),
        ("#version", json!(group.version)),
        ("FileInfo", json!(file_info)),
        ("#qualifiers", json!(qualifiers)),
    ];
    extend(&mut fields, system);
    Ok(fields.into())
}

pub fn object_json(group: &Group, object: &Object) -> Value {
    let mut fields = Map::new();
    fields.insert("#id".into(), json!(object.id));
    fields.extend(seda::object_json(&object.xml, object.seda));
    if let Some(format) = object.format_identification() {
        fields
            .insert("FormatIdentification".into(), seda::object_json(&format, object.seda).into());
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

/// Vitam leaves out what a unit does not have.
fn extend<const N: usize>(fields: &mut Map<String, Value>, more: [(&str, Value); N]) {
    let present = more.into_iter().filter(|(_, value)| !value.is_null());
    fields.extend(present.map(|(name, value)| (name.to_owned(), value)));
}

/// Joins the several `Content`s of a SEDA 2.0 unit. Of a field that cannot repeat, the first stays.
fn merge(fields: &mut Map<String, Value>, more: Map<String, Value>) {
    for (name, value) in more {
        match (fields.get_mut(&name), value) {
            (None, value) => drop(fields.insert(name, value)),
            (Some(Value::Array(list)), Value::Array(more)) => list.extend(more),
            (Some(Value::Object(inner)), Value::Object(more)) => merge(inner, more),
            _ => {}
        }
    }
}
