//! Writes inherited rules out as declarations, for a unit that leaves without its ancestors.

use std::collections::HashSet;

use serde_json::Value;

use super::adopt::put_in_order;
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
        // Where parents disagree, nothing is destroyed.
        properties.sort_by_key(|property| (property.name.clone(), property.text() != "Keep"));
        properties.dedup_by_key(|property| property.name.clone());
        // Every archive keeps by default.
        if lost.is_empty() || (fields.is_empty() && properties.iter().all(|it| it.text() == "Keep"))
        {
            continue;
        }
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
