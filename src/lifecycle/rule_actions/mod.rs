//! Vitam's `ruleActions`: what a mass update adds to the rules of units, changes and deletes.

mod apply;
mod check;

use serde_json::{Map, Value};

use super::Fault;
use super::revision::PROFILE;
use crate::description::Norms;
use crate::rules::{CATEGORIES, Misshapen, items, members};
use crate::text::excerpt;

const PREVENT_ALL: &str = "PreventInheritance";
const PREVENTED: &str = "PreventRulesId";
const MORE_PREVENTED: &str = "PreventRulesIdToAdd";
const FEWER_PREVENTED: &str = "PreventRulesIdToRemove";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verb {
    Add,
    Update,
    Delete,
}

struct Change {
    verb: Verb,
    category: &'static str,
    fields: Map<String, Value>,
}

pub struct RuleActions {
    /// In the order in which they apply.
    changes: Vec<Change>,
    /// `null` deletes it.
    profile: Option<Value>,
}

impl Verb {
    fn name(self) -> &'static str {
        ["add", "update", "delete"][self as usize]
    }
}

impl Change {
    /// Java clients write `null` for what they leave out.
    fn get(&self, key: &str) -> Option<&Value> {
        self.fields.get(key).filter(|value| !value.is_null())
    }

    fn list(&self, key: &str) -> &[Value] {
        self.get(key).and_then(Value::as_array).map_or(&[], Vec::as_slice)
    }
}

/// Booleans may come as strings.
fn is_true(value: &Value) -> bool {
    value == true || value == "true"
}

impl RuleActions {
    /// Refuses a request that asks for nothing, or for one thing and its opposite.
    pub fn read(json: &Value, norms: &Norms) -> Result<RuleActions, Fault> {
        let mut actions = RuleActions { changes: Vec::new(), profile: None };
        for (key, value) in members("ruleActions", json)? {
            match [Verb::Add, Verb::Update, Verb::Delete].into_iter().find(|it| it.name() == key) {
                Some(verb) => {
                    items(key, value)?.iter().try_for_each(|it| actions.read_changes(verb, it))?
                }
                None => actions.read_profile(key, value)?,
            }
        }
        if actions.changes.is_empty() && actions.profile.is_none() {
            return Err(Fault::NothingAsked);
        }
        actions.changes.sort_by_key(|change| change.verb);
        for change in &actions.changes {
            let level = change.get("ClassificationLevel").filter(|_| change.verb != Verb::Delete);
            level.and_then(Value::as_str).into_iter().try_for_each(|level| norms.level(level))?;
            let other = [MORE_PREVENTED, FEWER_PREVENTED]
                .into_iter()
                .find(|it| !change.list(it).is_empty());
            if let Some(other) = other.filter(|_| !change.list(PREVENTED).is_empty()) {
                return Err(Fault::Contradiction { one: PREVENTED.into(), other: other.into() });
            }
        }
        Ok(actions)
    }

    fn read_changes(&mut self, verb: Verb, by_category: &Value) -> Result<(), Fault> {
        let not_an_object = |name: &str| Misshapen::NotAnObject(name.to_owned());
        for (name, fields) in by_category.as_object().ok_or_else(|| not_an_object(verb.name()))? {
            let category = CATEGORIES.into_iter().find(|category| category == name);
            let category = category.ok_or_else(|| Misshapen::UnknownKey(excerpt(name)))?;
            if self.changes.iter().any(|change| change.category == category) {
                return Err(Fault::CategoryTwice { category });
            }
            let fields = match fields {
                Value::Object(fields) => fields.clone(),
                Value::Null if verb == Verb::Delete => Map::new(),
                _ => return Err(not_an_object(category).into()),
            };
            self.changes.push(Change { verb, category, fields });
        }
        Ok(())
    }

    fn read_profile(&mut self, key: &str, metadata: &Value) -> Result<(), Fault> {
        const KEYS: [&str; 2] = ["addOrUpdateMetadata", "deleteMetadata"];
        if !KEYS.contains(&key) {
            return Err(Misshapen::UnknownKey(excerpt(key)).into());
        }
        for (name, value) in members(key, metadata)? {
            if name != PROFILE {
                return Err(Misshapen::UnknownKey(format!("{key}.{}", excerpt(name))).into());
            }
            let profile = if key == KEYS[0] { value.clone() } else { Value::Null };
            if self.profile.replace(profile).is_some() {
                return Err(Fault::Contradiction { one: KEYS[0].into(), other: KEYS[1].into() });
            }
        }
        Ok(())
    }
}
