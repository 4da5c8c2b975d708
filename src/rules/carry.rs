//! Writes inherited rules out as declarations, for a unit that leaves without its ancestors.

use std::collections::HashSet;

use serde_json::Value;

use super::adopt::put_in_order;
use super::inherit::APPRAISAL;
use super::{CATEGORIES, InForce, Item, What};
use crate::model::{Element, Id};

/// A `ManagementMetadata` with what reaches `unit` from the units that are left behind.
pub fn left_behind(unit: Id, in_force: &InForce, stays: impl Fn(Id) -> bool) -> Element {
    let mut management = Element::new("ManagementMetadata");
    for category in CATEGORIES.map(Some).into_iter().chain([None]) {
        let inherited = || in_force.in_category(category).filter(|item| item.origin != unit);
        let lost: HashSet<&str> =
            inherited().filter(|it| stays(it.origin)).map(|it| &*it.name).collect();
        // Declaring a rule hides all others of its id, so they are declared too.
        let rules = inherited().filter(|item| item.is_rule() && lost.contains(&*item.name));
        let mut fields: Vec<Element> = rules.flat_map(elements).collect();
        let mut properties: Vec<_> =
            inherited().filter(|it| !it.is_rule()).flat_map(elements).collect();
        // Every archive keeps by default.
        let is_the_default = fields.is_empty() && properties.iter().all(|it| it.text() == "Keep");
        if lost.is_empty() || is_the_default {
            continue;
        }
        // Where parents disagree, nothing is destroyed.
        properties.sort_by_key(|property| (property.name.clone(), property.text() != "Keep"));
        properties.dedup_by_key(|property| property.name.clone());
        // The schema wants the category's properties beside its rules, even the unit's own.
        let own = in_force.in_category(category).filter(|it| it.origin == unit && !it.is_rule());
        fields.extend(own.flat_map(elements).chain(properties));
        match category {
            Some(name) => {
                let mut element = fields.into_iter().fold(Element::new(name), Element::with);
                put_in_order(&mut element);
                management.push(element);
            }
            None => fields.into_iter().for_each(|field| management.push(field)),
        }
    }
    management
}

/// A `ManagementMetadata` that says `Keep`, for a unit that is kept under a parent to be destroyed.
///
/// Here its agency may be all that shields it, and a manifest gives one agency to all its units.
pub fn kept_apart(unit: &InForce, parents: &[InForce]) -> Option<Element> {
    let destroys = |in_force: &InForce| {
        let mut items = in_force.in_category(Some(APPRAISAL));
        items.any(|item| matches!(&item.what, What::Property(action) if action == "Destroy"))
    };
    (!destroys(unit) && parents.iter().any(destroys)).then(|| {
        let keep = Element::new(APPRAISAL).with(Element::leaf("FinalAction", "Keep"));
        Element::new("ManagementMetadata").with(keep)
    })
}

fn elements(item: &Item) -> Vec<Element> {
    let leaf = |name: &String, value: &Value| {
        Element::leaf(name.clone(), value.as_str().map_or_else(|| value.to_string(), String::from))
    };
    match &item.what {
        What::Property(value) => vec![leaf(&item.name, value)],
        What::Rule { fields, .. } => {
            let declared = fields.iter().filter(|(name, _)| *name != "EndDate");
            declared.map(|(name, value)| leaf(name, value)).collect()
        }
    }
}
