//! The rules and properties in force on a unit: its own, and those that reach it from above.

use std::collections::HashSet;
use std::sync::Arc;

use jiff::civil::Date;
use serde_json::{Map, Value, json};

use super::declaration::{Category, value};
use super::{CATEGORIES, NEED_AUTHORIZATION, RuleBook};
use crate::model::{Element, Id, Unit, UnitKind};

pub const APPRAISAL: &str = "AppraisalRule";

/// A rule or a property, with the unit that declares it.
#[derive(Debug)]
pub struct Item {
    pub origin: Id,
    /// Its place among the items that its unit declares.
    rank: usize,
    pub agency: Option<String>,
    /// `None` for `NeedAuthorization`.
    pub category: Option<&'static str>,
    /// The rule's id, or the property's name.
    pub name: String,
    pub what: What,
    /// A hold that reaches all below its unit, whatever they declare.
    binds: bool,
}

#[derive(Debug)]
pub enum What {
    /// `fields` are those of `#management`.
    Rule {
        end: Option<Date>,
        fields: Map<String, Value>,
    },
    Property(Value),
}

impl Item {
    pub(super) fn key(&self) -> (Id, usize) {
        (self.origin, self.rank)
    }

    fn is_final_action(&self) -> bool {
        self.category == Some(APPRAISAL) && self.name == "FinalAction" && !self.is_rule()
    }

    pub fn is_rule(&self) -> bool {
        matches!(self.what, What::Rule { .. })
    }
}

/// Sorted by [`Item::key`]. An item that comes by several routes is here once.
#[derive(Clone, Debug, Default)]
pub struct InForce(pub Vec<Arc<Item>>);

impl InForce {
    pub fn of<'a>(
        unit: &Unit,
        parents: impl Iterator<Item = &'a InForce>,
        book: &RuleBook,
    ) -> InForce {
        let mut items: Vec<_> = parents.flat_map(|parent| parent.0.iter().cloned()).collect();
        let mut own = Own { unit, items: Vec::new() };
        for element in unit.management().into_iter().flat_map(Element::children) {
            let category = CATEGORIES.into_iter().find(|category| element.name == *category);
            let declared = match category {
                Some(_) => Category::read(element),
                None if element.name == NEED_AUTHORIZATION => {
                    Category { properties: vec![element], ..Category::default() }
                }
                None => continue,
            };
            let redefined = declared.rules.iter().map(|rule| rule.id());
            let overridden: HashSet<&str> = redefined
                .filter(|id| !own.binds(category, id))
                .chain(declared.prevented_rules.iter().map(|id| id.text()))
                .collect();
            let is_blocked = |item: &Item| match item.is_rule() {
                _ if item.binds => false,
                _ if declared.inherits_nothing() => true,
                true => overridden.contains(&*item.name),
                false => declared.properties.iter().any(|property| property.name == item.name),
            };
            items.retain(|item| item.category != category || !is_blocked(item));
            own.declare(category, &declared, book);
        }
        // Records are kept until their own agency says otherwise, whatever another one decided.
        let decides = |item: &Arc<Item>| item.is_final_action() && item.agency == unit.agency;
        let has_agency = unit.agency.is_some() && unit.kind != UnitKind::HoldingTree;
        if has_agency && !items.iter().chain(&own.items).any(decides) {
            items.retain(|item| !item.is_final_action());
            own.add(Some(APPRAISAL), "FinalAction", What::Property("Keep".into()));
        }
        items.append(&mut own.items);
        items.sort_unstable_by_key(|item| item.key());
        items.dedup_by_key(|item| item.key());
        InForce(items)
    }

    pub fn in_category(&self, category: Option<&str>) -> impl Iterator<Item = &Item> {
        self.0.iter().map(|item| &**item).filter(move |item| item.category == category)
    }

    /// The holds that have not ended by this day, with their fields. One that starts later counts.
    pub fn active_holds(&self, day: Date) -> impl Iterator<Item = (&Item, &Map<String, Value>)> {
        self.in_category(Some(super::HOLD)).filter_map(move |item| match &item.what {
            What::Rule { end, fields } if end.is_none_or(|end| day < end) => Some((item, fields)),
            _ => None,
        })
    }

    pub(super) fn contains(&self, item: &Item) -> bool {
        self.0.binary_search_by_key(&item.key(), |it| it.key()).is_ok()
    }

    /// The day on which the category's last rule ends. `None` if it has none, or one never ends.
    pub fn last_end(&self, category: &str) -> Option<Date> {
        let ends = self.in_category(Some(category)).filter_map(|item| match item.what {
            What::Rule { end, .. } => Some(end),
            What::Property(_) => None,
        });
        ends.reduce(|one, other| Some(one?.max(other?))).flatten()
    }

    /// Vitam's `#computedInheritedRules`, for the unit of this id.
    pub fn digest_json(&self, unit: Id) -> Value {
        let mut json = self.properties_json(None);
        for category in CATEGORIES {
            let mut fields = self.properties_json(Some(category));
            let rules = || self.in_category(Some(category)).filter(|item| item.is_rule());
            let inherited: Vec<_> =
                rules().filter(|it| it.origin != unit).map(|it| &it.name).collect();
            let origin = match (rules().any(|item| item.origin == unit), inherited.is_empty()) {
                (true, true) => Some("Local"),
                (true, false) => Some("LocalAndInherited"),
                (false, false) => Some("Inherited"),
                (false, true) => None,
            };
            fields.extend(
                self.last_end(category).map(|end| ("MaxEndDate".into(), end.to_string().into())),
            );
            if let Some(origin) = origin {
                fields.insert("InheritanceOrigin".into(), origin.into());
                fields.insert("InheritedRuleIds".into(), json!(inherited));
            }
            json.insert(category.to_owned(), fields.into());
        }
        json.into()
    }

    fn properties_json(&self, category: Option<&str>) -> Map<String, Value> {
        let mut json = Map::new();
        for item in self.in_category(category) {
            if let What::Property(value) = &item.what
                && let Value::Array(values) = json.entry(&item.name).or_insert_with(|| json!([]))
                && !values.contains(value)
            {
                values.push(value.clone());
            }
        }
        json
    }
}

/// The items that one unit declares.
struct Own<'a> {
    unit: &'a Unit,
    items: Vec<Arc<Item>>,
}

impl Own<'_> {
    fn declare(&mut self, category: Option<&'static str>, declared: &Category, book: &RuleBook) {
        for rule in &declared.rules {
            let end = category.and_then(|category| book.end_date(category, rule));
            self.add(category, rule.id(), What::Rule { end, fields: rule.json(end) });
        }
        for property in &declared.properties {
            if let Some(value) = value(property) {
                self.add(category, &property.name, What::Property(value));
            }
        }
    }

    fn binds(&self, category: Option<&str>, rule: &str) -> bool {
        category == Some(super::HOLD) && self.unit.binding.iter().any(|id| id == rule)
    }

    fn add(&mut self, category: Option<&'static str>, name: &str, what: What) {
        let (origin, agency, rank) = (self.unit.id, self.unit.agency.clone(), self.items.len());
        let binds = self.binds(category, name);
        self.items.push(Arc::new(Item {
            binds,
            origin,
            rank,
            agency,
            category,
            name: name.to_owned(),
            what,
        }));
    }
}
