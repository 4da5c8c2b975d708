//! What a unit inherits from its ancestors, and by which routes.
//!
//! The items that reach each unit are worked out from the top down, without their paths, which
//! can be exponentially many. Paths are then traced for the one unit asked about, up to a limit.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_json::{Map, Value, json};

use super::declaration::{Category, value};
use super::{CATEGORIES, NEED_AUTHORIZATION};
use crate::model::{Element, Id, Unit, UnitKind};

/// An item with more routes lists this many, and has `"PathsTruncated": true`.
pub(super) const MOST_PATHS: usize = 100;

/// Vitam's `InheritedRules`. `lineage` holds the unit and all its ancestors.
pub fn inherited_json(unit: Id, lineage: &HashMap<Id, Unit>) -> Value {
    let graph = Graph::above(unit, lineage);
    let global = Flow::through(&graph, NEED_AUTHORIZATION);
    let mut json = Map::new();
    json.insert("GlobalProperties".to_owned(), global.json(false));
    for category in CATEGORIES {
        let flow = Flow::through(&graph, category);
        let (rules, properties) = (flow.json(true), flow.json(false));
        json.insert(category.to_owned(), json!({"Rules": rules, "Properties": properties}));
    }
    json.into()
}

/// Parents come before their children, so the unit asked about is last.
struct Graph<'a> {
    units: Vec<&'a Unit>,
    parents: Vec<BTreeSet<usize>>,
}

impl<'a> Graph<'a> {
    fn above(start: Id, lineage: &'a HashMap<Id, Unit>) -> Graph<'a> {
        let mut graph = Graph { units: Vec::new(), parents: Vec::new() };
        let (mut entered, mut places) = (HashSet::new(), HashMap::new());
        let mut pending = vec![(start, false)];
        while let Some((id, has_parents_placed)) = pending.pop() {
            let Some(unit) = lineage.get(&id) else { continue };
            if has_parents_placed {
                let parents = unit.parents.iter().filter_map(|parent| places.get(parent).copied());
                graph.parents.push(parents.collect());
                places.insert(id, graph.units.len());
                graph.units.push(unit);
            } else if entered.insert(id) {
                pending.push((id, true));
                pending.extend(unit.parents.iter().rev().map(|&parent| (parent, false)));
            }
        }
        graph
    }
}

/// A rule or a property, with the place of the unit that declares it.
struct Item<'a> {
    origin: usize,
    is_rule: bool,
    /// The rule's id, or the property's name.
    name: &'a str,
    fields: Map<String, Value>,
}

impl<'a> Item<'a> {
    fn property(origin: usize, name: &'a str, value: Value) -> Item<'a> {
        let fields =
            [("PropertyName".to_owned(), name.into()), ("PropertyValue".to_owned(), value)];
        Item { origin, is_rule: false, name, fields: fields.into_iter().collect() }
    }

    fn is_final_action(&self) -> bool {
        !self.is_rule && self.name == "FinalAction"
    }
}

/// The items of one category, and which of them reach each unit.
struct Flow<'a> {
    graph: &'a Graph<'a>,
    items: Vec<Item<'a>>,
    /// Sorted.
    reaching: Vec<Vec<usize>>,
}

impl<'a> Flow<'a> {
    fn through(graph: &'a Graph<'a>, category: &str) -> Flow<'a> {
        let mut flow = Flow { graph, items: Vec::new(), reaching: Vec::new() };
        for (place, unit) in graph.units.iter().enumerate() {
            let element = unit.management().and_then(|management| management.child(category));
            let own = match category {
                NEED_AUTHORIZATION => {
                    Category { properties: Vec::from_iter(element), ..Category::default() }
                }
                _ => element.map(Category::read).unwrap_or_default(),
            };
            let mut reaching = flow.inherited(place, &own);
            let first_own = flow.items.len();
            flow.declare(place, &own);
            reaching.extend(first_own..flow.items.len());
            if category == "AppraisalRule" {
                flow.keep_by_default(place, &mut reaching);
            }
            flow.reaching.push(reaching);
        }
        flow
    }

    fn inherited(&self, place: usize, own: &Category) -> Vec<usize> {
        if own.inherits_nothing() {
            return Vec::new();
        }
        let overridden: HashSet<&str> = own.overridden_rules().collect();
        let passes = |item: &Item| match item.is_rule {
            true => !overridden.contains(item.name),
            false => own.properties.iter().all(|property| property.name != item.name),
        };
        let offered = self.graph.parents[place].iter().flat_map(|&parent| &self.reaching[parent]);
        let mut taken: Vec<usize> =
            offered.copied().filter(|&it| passes(&self.items[it])).collect();
        taken.sort_unstable();
        taken.dedup();
        taken
    }

    fn declare(&mut self, origin: usize, own: &Category<'a>) {
        for rule in &own.rules {
            self.items.push(Item { origin, is_rule: true, name: rule.id(), fields: rule.json() });
        }
        let property = |it: &&'a Element| Some(Item::property(origin, &it.name, value(it)?));
        self.items.extend(own.properties.iter().filter_map(property));
    }

    /// Records are kept until their own agency says otherwise, whatever another one decided.
    fn keep_by_default(&mut self, place: usize, reaching: &mut Vec<usize>) {
        let units = &self.graph.units;
        let unit = units[place];
        let decides =
            |item: &Item| item.is_final_action() && units[item.origin].agency == unit.agency;
        let is_decided = reaching.iter().any(|&item| decides(&self.items[item]));
        if unit.agency.is_some() && unit.kind != UnitKind::HoldingTree && !is_decided {
            reaching.retain(|&item| !self.items[item].is_final_action());
            reaching.push(self.items.len());
            self.items.push(Item::property(place, "FinalAction", "Keep".into()));
        }
    }

    fn json(&self, of_rules: bool) -> Value {
        let reaching = self.reaching.last().into_iter().flatten();
        let wanted = reaching.filter(|&&item| self.items[item].is_rule == of_rules);
        wanted.map(|&item| self.item_json(item)).collect()
    }

    fn item_json(&self, item: usize) -> Value {
        let Item { origin, fields, .. } = &self.items[item];
        let origin = self.graph.units[*origin];
        let mut paths = self.paths(item);
        let is_cut = paths.len() > MOST_PATHS;
        paths.truncate(MOST_PATHS);
        let mut json = Map::new();
        json.insert("UnitId".to_owned(), json!(origin.id));
        json.extend(origin.agency.iter().map(|it| ("OriginatingAgency".to_owned(), json!(it))));
        json.insert("Paths".to_owned(), json!(paths));
        json.extend(is_cut.then(|| ("PathsTruncated".to_owned(), json!(true))));
        json.extend(fields.clone());
        json.into()
    }

    /// One more than the limit at most. An item that reaches a unit comes through every parent
    /// that it reaches, so no branch is a dead end.
    fn paths(&self, item: usize) -> Vec<Vec<Id>> {
        let (mut paths, mut path) = (Vec::new(), Vec::new());
        let mut pending = vec![(self.graph.units.len() - 1, 0)];
        while paths.len() <= MOST_PATHS
            && let Some((place, depth)) = pending.pop()
        {
            path.truncate(depth);
            path.push(self.graph.units[place].id);
            if place == self.items[item].origin {
                paths.push(path.clone());
            }
            let parents = self.graph.parents[place].iter().rev();
            let reached = parents.filter(|&&it| self.reaching[it].binary_search(&item).is_ok());
            pending.extend(reached.map(|&parent| (parent, depth + 1)));
        }
        paths
    }
}
