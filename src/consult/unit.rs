//! A unit, with its system fields.

use serde_json::{Map, Value, json};

use super::group::group_fields;
use crate::access::View;
use crate::failure::Result;
use crate::model::erasure::Note;
use crate::model::{Id, Unit};
use crate::query::dsl::Projection;
use crate::query::{instant, unix_moment};
use crate::{rules, seda};

/// The system fields that follow from a unit's ancestors.
const OF_LINEAGE: [&str; 5] =
    ["#allunitups", "#originating_agencies", "#min", "#max", "#computedInheritedRules"];

/// Its `Content` under SEDA's names, then the system fields.
pub fn unit_json(view: &View, unit: &Unit) -> Result<Map<String, Value>> {
    unit_fields(view, unit, &Projection::EVERYTHING)
}

/// At least the fields that `needed` keeps. The computed rules must be asked for by name.
pub fn unit_fields(view: &View, unit: &Unit, needed: &Projection) -> Result<Map<String, Value>> {
    let mut fields = Map::with_capacity(32);
    fields.insert("#id".into(), json!(unit.id));
    for content in unit.contents().filter(|_| needed.keeps_description()) {
        merge(&mut fields, seda::content_json(content, unit.seda));
    }
    let management = match unit.management().filter(|_| needed.keeps("#management")) {
        Some(management) => rules::management_json(Some(management), &*view.rule_book()?),
        None => json!({}),
    };
    let children = needed.keeps("#nbunits").then(|| view.count_children(unit.id)).transpose()?;
    let is_valid = needed.names("#validComputedInheritedRules").then_some(true);
    let history = needed.keeps("#history").then(|| history(view, unit)).transpose()?;
    let own = [
        ("ArchiveUnitProfile", json!(unit.xml.text_at(&["ArchiveUnitProfile"]))),
        ("#management", management),
        ("#unitups", json!(unit.parents)),
        ("#nbunits", json!(children)),
        ("#object", json!(unit.group)),
        ("#opi", json!(unit.ingest)),
        ("#operations", json!(unit.operations())),
        ("#originating_agency", json!(unit.agency)),
        ("#storage", storage()),
        ("#tenant", json!(view.tenant)),
        ("#unitType", json!(unit.kind)),
        ("#sedaVersion", json!(unit.seda)),
        ("#implementationVersion", json!(env!("CARGO_PKG_VERSION"))),
        ("#version", json!(unit.version)),
        ("#approximate_creation_date", date_of(unit.ingest)),
        ("#approximate_update_date", date_of(unit.last_operation())),
        ("#history", json!(history.filter(|it| !it.is_empty()))),
        ("#validComputedInheritedRules", json!(is_valid)),
    ];
    extend(&mut fields, own);
    if needed.keeps("#elimination") || needed.keeps("#opts") {
        for Note { operation, analysis, .. } in view.notes_on(unit)? {
            let (name, value) = match analysis {
                Some(mut found) => {
                    found["OperationId"] = json!(operation);
                    ("#elimination", found)
                }
                None => ("#opts", json!(operation)),
            };
            if let Value::Array(list) = fields.entry(name).or_insert_with(|| json!([])) {
                list.push(value);
            }
        }
    }
    if OF_LINEAGE.iter().any(|name| needed.keeps(name)) {
        let lineage = view.lineage(unit)?;
        let is_asked = needed.names("#computedInheritedRules");
        let values = [
            json!(lineage.ancestors),
            json!(lineage.agencies),
            json!(lineage.least_depth),
            json!(lineage.depth),
            if is_asked { lineage.rules.digest_json(unit.id) } else { Value::Null },
        ];
        extend(&mut fields, OF_LINEAGE.into_iter().zip(values));
    }
    Ok(fields)
}

/// The classifications that it had before each change of level.
fn history(view: &View, unit: &Unit) -> Result<Vec<Value>> {
    const LEVEL: [&str; 3] = ["Management", "ClassificationRule", "ClassificationLevel"];
    let mut history = Vec::new();
    view.each_update(unit, |old, new| {
        if old.xml.text_at(&LEVEL).is_some_and(|level| new.xml.text_at(&LEVEL) != Some(level)) {
            let declared = rules::management_json(old.management(), &*view.rule_book()?);
            let data =
                json!({"_v": old.version, "_mgt": {"ClassificationRule": declared[LEVEL[1]]}});
            history.push(json!({"ud": date_of(new.last_operation()), "data": data}));
        }
        Ok(())
    })?;
    Ok(history)
}

/// As [`unit_json`], with `ObjectGroup` and, if asked, `InheritedRules`.
pub fn full_json(view: &View, unit: &Unit, with_rules: bool) -> Result<Map<String, Value>> {
    let mut fields = unit_json(view, unit)?;
    if let Some(group) = view.group_of(unit)? {
        let group = group_fields(view, &group, &Projection::EVERYTHING)?;
        fields.insert("ObjectGroup".into(), group.into());
    }
    if with_rules {
        fields.insert("InheritedRules".into(), inherited_rules(view, unit)?);
        fields.insert(
            "#computedInheritedRules".into(),
            view.lineage(unit)?.rules.digest_json(unit.id),
        );
    }
    Ok(fields)
}

pub fn inherited_rules(view: &View, unit: &Unit) -> Result<Value> {
    Ok(rules::inherited_json(unit.id, &view.rule_sources(unit)?, &*view.rule_book()?))
}

/// When an operation began, with no zone, as Vitam writes dates.
pub(super) fn date_of(operation: Id) -> Value {
    instant(unix_moment(operation.unix_milliseconds())).trim_end_matches('Z').into()
}

/// A store has one way to keep things, under the name that Vitam gives its usual one.
pub(super) fn storage() -> Value {
    json!({"strategyId": "default"})
}

/// Vitam leaves out what a unit does not have.
pub(super) fn extend<'a>(
    fields: &mut Map<String, Value>,
    more: impl IntoIterator<Item = (&'a str, Value)>,
) {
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
