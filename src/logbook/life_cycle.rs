//! The life cycles of units and groups. None is stored: a stored record has passed every action of
//! the operation that wrote it.

use std::collections::BTreeSet;
use std::rc::Rc;

use serde_json::{Value, json};

use crate::access::View;
use crate::description::difference;
use crate::failure::Result;
use crate::model::operation::Event;
use crate::model::{Group, Id, Object, Operation, Outcome, Unit};
use crate::rules::RuleBook;

/// One event of a life cycle. Its name starts with `LFC.`.
pub struct Happening {
    pub operation: Rc<Operation>,
    /// A unit, a group or an object.
    pub subject: Id,
    pub event: Event,
}

/// In the data of an operation that gave new end dates: the change of the referential behind it.
pub const RETIMED_BY: &str = "RulesOperationId";
/// Both the `evType` and the `evTypeProc` of a preservation.
pub const PRESERVATION: &str = "PRESERVATION";
const MANIFEST_CHECK: &str = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST";
const CREATION: [&str; 2] = ["CHECK_MANIFEST", "CHECK_MANIFEST.LFC_CREATION"];

pub const UNIT_ACTIONS: [&str; 6] = [
    "CHECK_UNIT_SCHEMA",
    "CHECK_ARCHIVE_UNIT_PROFILE",
    "CHECK_CLASSIFICATION_LEVEL",
    "UNITS_RULES_COMPUTE",
    "UNIT_METADATA_INDEXATION",
    "UNIT_METADATA_STORAGE",
];

/// Each action on a group, with the part of it that each file goes through.
pub const GROUP_ACTIONS: [(&str, Option<&str>); 8] = [
    ("CHECK_CONSISTENCY", None),
    ("CHECK_DIGEST", Some("CALC_CHECK")),
    ("CHECK_OBJECT_SIZE", Some("CHECK_SIZE")),
    ("OG_OBJECTS_FORMAT_CHECK", Some("FILE_FORMAT")),
    ("CHECK_OBJECT_GROUP_SCHEMA", None),
    ("OBJ_STORAGE", Some("OBJECT_STORAGE_SUB_TASK")),
    ("OG_METADATA_INDEXATION", None),
    ("OG_METADATA_STORAGE", None),
];

impl Happening {
    fn new(of: &Rc<Operation>, subject: Id, action: &str, outcome: Outcome, time: &str) -> Self {
        let event = Event::new(&format!("LFC.{action}"), outcome, time.to_owned());
        Happening { operation: of.clone(), subject, event }
    }
}

/// Oldest first.
pub fn of_unit(view: &View, unit: &Unit) -> Result<Vec<Happening>> {
    let ingest = Rc::new(view.operation(unit.ingest)?);
    let mut all = Vec::new();
    for Event { name, time, .. } in &ingest.events {
        let actions: &[&str] = match name.as_str() {
            MANIFEST_CHECK => &CREATION,
            name if UNIT_ACTIONS.contains(&name) => &[name],
            _ => &[],
        };
        all.extend(
            actions.iter().map(|it| Happening::new(&ingest, unit.id, it, Outcome::Ok, time)),
        );
    }
    view.each_update(unit, |old, new| {
        let operation = Rc::new(view.operation(new.last_operation())?);
        for (action, data) in changes(view, &operation, old, new)? {
            let mut one =
                Happening::new(&operation, unit.id, action, Outcome::Ok, &operation.ended);
            one.event.data = Some(data);
            all.push(one);
        }
        Ok(())
    })?;
    Ok(all)
}

/// What an operation did to a unit, from the versions before and after it.
fn changes(
    view: &View,
    operation: &Operation,
    old: &Unit,
    new: &Unit,
) -> Result<Vec<(&'static str, Value)>> {
    let mut changes = Vec::new();
    for (action, key, has, lacks) in [
        ("UNIT_DETACHMENT", "removedParents", old, new),
        ("UNIT_ATTACHMENT", "addParents", new, old),
    ] {
        let parents: Vec<_> = has.parents.iter().filter(|it| !lacks.parents.contains(it)).collect();
        changes.extend((!parents.is_empty()).then(|| (action, json!({key: parents}))));
    }
    if changes.is_empty() || old.xml != new.xml {
        // End dates follow the referential, so only the operation that changed them shows them.
        let cause =
            operation.data.as_ref().and_then(|data| data[RETIMED_BY].as_str()?.parse().ok());
        let [before, after] = match cause {
            Some(import) => {
                view.rules_retimed_by(&view.operation(import)?)?.map(|it| RuleBook::new(&it))
            }
            None => Default::default(),
        };
        let diff = difference((old, &before), (new, &after));
        let action = match operation.process.as_str() {
            PRESERVATION => "PRESERVATION_INSERTION_AU_METADATA",
            _ => "UNIT_METADATA_UPDATE",
        };
        changes.push((action, json!({"diff": diff, "version": new.version})));
    }
    Ok(changes)
}

/// Oldest first. A later transfer that adds objects goes through the same actions.
pub fn of_group(view: &View, group: &Group) -> Result<Vec<Happening>> {
    let mut all = Vec::new();
    let ingests: BTreeSet<_> =
        group.objects.iter().map(|it| it.ingest).chain([group.ingest]).collect();
    for id in ingests {
        let ingest = Rc::new(view.operation(id)?);
        let files = || group.objects.iter().filter(|it| it.ingest == id && it.bytes.is_some());
        let mut seen = BTreeSet::new();
        for Event { name, time, .. } in &ingest.events {
            let happened = |subject, action: &str, outcome| {
                Happening::new(&ingest, subject, action, outcome, time)
            };
            if name == MANIFEST_CHECK && id == group.ingest {
                all.extend(CREATION.map(|action| happened(group.id, action, Outcome::Ok)));
            }
            let name = name.rsplit('.').next().unwrap_or(name);
            let known = GROUP_ACTIONS.iter().find(|(action, _)| *action == name);
            let Some(&(action, part)) = known.filter(|_| seen.insert(name)) else { continue };
            let worst = files().map(|object| outcome_for(object, action)).max();
            all.push(happened(group.id, action, worst.unwrap_or(Outcome::Ok)));
            let Some(part) = part else { continue };
            for object in files() {
                let mut one =
                    happened(object.id, &format!("{action}.{part}"), outcome_for(object, action));
                one.event.data = digests(object, action);
                all.push(one);
            }
        }
    }
    for object in &group.objects {
        for id in view.menders_of(object.id)? {
            let audit = Rc::new(view.operation(id)?);
            all.push(Happening::new(
                &audit,
                object.id,
                "OBJECT_CORRECTIVE_AUDIT",
                Outcome::Ok,
                &audit.ended,
            ));
        }
    }
    for id in &group.updates {
        let operation = Rc::new(view.operation(*id)?);
        let action = match operation.process.as_str() {
            "ELIMINATION" | "TRANSFER_REPLY" => {
                format!("{}_DETACH_OBJECT_GROUP", operation.workflow)
            }
            "DELETE_GOT_VERSIONS" => operation.workflow.clone(),
            _ => continue,
        };
        all.push(Happening::new(&operation, group.id, &action, Outcome::Ok, &operation.ended));
    }
    all.extend(of_preservations(view, group)?);
    all.sort_by(|one, other| one.event.time.cmp(&other.event.time));
    Ok(all)
}

/// What preservations did to a group, and what they took from it for its units.
fn of_preservations(view: &View, group: &Group) -> Result<Vec<Happening>> {
    let mut on_units = BTreeSet::new();
    for unit in view.units_of_group(group.id)? {
        on_units.extend(view.unit(unit)?.updates);
    }
    let mut all = Vec::new();
    for &id in BTreeSet::from_iter(on_units.iter().chain(&group.updates)) {
        let operation = Rc::new(view.operation(id)?);
        if operation.process != PRESERVATION {
            continue;
        }
        let mut note = |subject, action: &str, data| {
            let name = format!("PRESERVATION_{action}");
            let mut one = Happening::new(&operation, subject, &name, Outcome::Ok, &operation.ended);
            one.event.data = data;
            all.push(one);
        };
        for object in group.objects.iter().filter(|it| it.ingest == id) {
            note(object.id, "SIEGFRIED_IDENTIFICATION", None);
            note(object.id, "BINARY_HASH", None);
            note(object.id, "STORAGE_BINARY", digests(object, "OBJ_STORAGE"));
        }
        if group.updates.contains(&id) {
            note(group.id, "INDEXATION_METADATA", None);
        }
        if on_units.contains(&id) {
            note(group.id, "EXTRACTION_AU", None);
        }
    }
    Ok(all)
}

fn outcome_for(object: &Object, action: &str) -> Outcome {
    let is_warned = match action {
        "CHECK_OBJECT_SIZE" => {
            let declared = object.xml.text_at(&["Size"]);
            declared.is_some_and(|size| size.parse().ok() != object.bytes.map(|it| it.size))
        }
        "OG_OBJECTS_FORMAT_CHECK" => object.had_a_format_warning(),
        _ => false,
    };
    if is_warned { Outcome::Warning } else { Outcome::Ok }
}

fn digests(object: &Object, action: &str) -> Option<Value> {
    let (measured, declared) = (object.bytes?.sha512, object.xml.child("MessageDigest"));
    match action {
        "CHECK_DIGEST" => Some(json!({
            "MessageDigest": declared?.text(), "Algorithm": declared?.attribute("algorithm"),
            "SystemMessageDigest": measured, "SystemAlgorithm": "SHA-512",
        })),
        "OBJ_STORAGE" => {
            Some(json!({"FileName": object.id, "Algorithm": "SHA-512", "MessageDigest": measured}))
        }
        _ => None,
    }
}
