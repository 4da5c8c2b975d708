//! Vitam's `InheritedRules`: each item in force, with the routes by which it arrives.
//!
//! Routes can be exponentially many, so they are traced for the one unit asked about, up to a limit.

use std::collections::{HashMap, HashSet};

use serde_json::{Map, Value, json};

use super::inherit::{InForce, Item, What};
use super::{CATEGORIES, RuleBook};
use crate::model::{Id, Unit};

/// An item with more routes lists this many, and has `"PathsTruncated": true`.
pub(super) const MOST_PATHS: usize = 100;

/// `lineage` holds the unit and all its ancestors.
pub fn inherited_json(unit: Id, lineage: &HashMap<Id, Unit>, book: &RuleBook) -> Value {
    let graph = Graph { unit, lineage, in_force: in_force_above(unit, lineage, book) };
    let list = |category, of_rules: bool| -> Value {
        let items = graph.in_force.get(&unit).into_iter().flat_map(|all| all.in_category(category));
        items.filter(|item| item.is_rule() == of_rules).map(|item| graph.item_json(item)).collect()
    };
    let mut json = Map::new();
    json.insert("GlobalProperties".to_owned(), list(None, false));
    for category in CATEGORIES {
        let (rules, properties) = (list(Some(category), true), list(Some(category), false));
        json.insert(category.to_owned(), json!({"Rules": rules, "Properties": properties}));
    }
    json.into()
}

fn in_force_above(start: Id, lineage: &HashMap<Id, Unit>, book: &RuleBook) -> HashMap<Id, InForce> {
    let (mut entered, mut in_force) = (HashSet::new(), HashMap::new());
    let mut pending = vec![(start, false)];
    while let Some((id, has_parents_done)) = pending.pop() {
        let Some(unit) = lineage.get(&id) else { continue };
        if has_parents_done {
            let parents = unit.parents.iter().filter_map(|parent| in_force.get(parent));
            in_force.insert(id, InForce::of(unit, parents, book));
        } else if entered.insert(id) {
            pending.push((id, true));
            pending.extend(unit.parents.iter().map(|&parent| (parent, false)));
        }
    }
    in_force
}

struct Graph<'a> {
    unit: Id,
    lineage: &'a HashMap<Id, Unit>,
    in_force: HashMap<Id, InForce>,
}

impl Graph<'_> {
    fn item_json(&self, item: &Item) -> Value {
        let mut paths = self.paths(item);
        let is_cut = paths.len() > MOST_PATHS;
        paths.truncate(MOST_PATHS);
        let mut json = Map::new();
        json.insert("UnitId".to_owned(), json!(item.origin));
        json.extend(item.agency.iter().map(|it| ("OriginatingAgency".to_owned(), json!(it))));
        json.insert("Paths".to_owned(), json!(paths));
        json.extend(is_cut.then(|| ("PathsTruncated".to_owned(), json!(true))));
        match &item.what {
            What::Rule { fields, .. } => json.extend(fields.clone()),
            What::Property(value) => {
                json.insert("PropertyName".to_owned(), json!(item.name));
                json.insert("PropertyValue".to_owned(), value.clone());
            }
        }
        json.into()
    }

    /// One more than the limit at most. An item that reaches a unit comes through every parent
    /// that it reaches, so no branch is a dead end.
    fn paths(&self, item: &Item) -> Vec<Vec<Id>> {
        let reaches = |unit: &&Id| self.in_force.get(unit).is_some_and(|all| all.contains(item));
        let (mut paths, mut path) = (Vec::new(), Vec::new());
        let mut pending = vec![(self.unit, 0)];
        while paths.len() <= MOST_PATHS
            && let Some((unit, depth)) = pending.pop()
        {
            path.truncate(depth);
            path.push(unit);
            if unit == item.origin {
                paths.push(path.clone());
            }
            let parents = self.lineage[&unit].parents.iter().rev();
            pending.extend(parents.filter(reaches).map(|&parent| (parent, depth + 1)));
        }
        paths
    }
}
