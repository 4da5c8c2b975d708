//! Applies `ruleActions` that have passed their checks to one unit.

use serde_json::{Map, Value, json};

use super::{
    Change, FEWER_PREVENTED, MORE_PREVENTED, PREVENT_ALL, PREVENTED, RuleActions, Verb, is_true,
};
use crate::lifecycle::Fault;
use crate::lifecycle::revision::{edit_rules, set_profile};
use crate::model::Unit;
use crate::rules::{PROPERTIES, RULE_DETAILS};

impl RuleActions {
    pub fn apply(&self, unit: &mut Unit) -> Result<(), Fault> {
        edit_rules(unit, |declared| {
            self.changes.iter().for_each(|change| change.apply(declared));
            Ok(())
        })?;
        self.profile.iter().try_for_each(|profile| set_profile(unit, profile))
    }
}

impl Change {
    fn apply(&self, declared: &mut Map<String, Value>) {
        let names_nothing =
            self.fields.iter().all(|(key, value)| key == PREVENTED && value.is_null());
        match (self.verb, declared.get_mut(self.category)) {
            (Verb::Delete, _) if names_nothing => drop(declared.shift_remove(self.category)),
            (Verb::Delete, Some(category)) => self.delete(category),
            (Verb::Delete, None) => {}
            _ => self.write(declared.entry(self.category).or_insert_with(|| json!({}))),
        }
    }

    fn write(&self, category: &mut Value) {
        for key in PROPERTIES {
            self.get(key).into_iter().for_each(|value| category[key] = value.clone());
        }
        for key in [PREVENT_ALL, PREVENTED] {
            self.get(key)
                .into_iter()
                .for_each(|value| category["Inheritance"][key] = value.clone());
        }
        self.edit_prevented(category);
        edit_list(&mut category["Rules"], |rules| {
            for given in self.list("Rules") {
                if self.verb == Verb::Update {
                    let named = rules.iter_mut().filter(|rule| rule["Rule"] == given["OldRule"]);
                    named.for_each(|rule| update_rule(rule, given));
                } else if rules.iter().all(|rule| rule["Rule"] != given["Rule"]) {
                    update_rule(rules.push_mut(json!({})), given);
                }
            }
        });
    }

    /// A `null` is as good as absent to what writes the category back.
    fn delete(&self, category: &mut Value) {
        for key in PROPERTIES.into_iter().filter(|key| self.fields.contains_key(*key)) {
            category[key] = Value::Null;
        }
        if self.fields.contains_key(PREVENT_ALL) {
            category["Inheritance"][PREVENT_ALL] = Value::Null;
        }
        if self.get(PREVENTED).is_some() {
            category["Inheritance"][PREVENTED] = Value::Null;
        }
        self.edit_prevented(category);
        let is_named =
            |rule: &Value| self.list("Rules").iter().any(|it| it["Rule"] == rule["Rule"]);
        edit_list(&mut category["Rules"], |rules| rules.retain(|rule| !is_named(rule)));
    }

    fn edit_prevented(&self, category: &mut Value) {
        edit_list(&mut category["Inheritance"][PREVENTED], |ids| {
            for id in self.list(MORE_PREVENTED) {
                ids.extend((!ids.contains(id)).then(|| id.clone()));
            }
            ids.retain(|id| !self.list(FEWER_PREVENTED).contains(id));
        });
    }
}

fn update_rule(rule: &mut Value, given: &Value) {
    for key in ["Rule"].into_iter().chain(RULE_DETAILS) {
        if !given[key].is_null() || is_true(&given[format!("Delete{key}")]) {
            rule[key] = given[key].clone();
        }
    }
}

fn edit_list(list: &mut Value, edit: impl FnOnce(&mut Vec<Value>)) {
    let mut items = list.as_array_mut().map(std::mem::take).unwrap_or_default();
    edit(&mut items);
    *list = items.into();
}
