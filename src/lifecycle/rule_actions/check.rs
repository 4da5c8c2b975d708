//! What can be told of `ruleActions` before any unit is read.

use serde_json::Value;

use super::{
    Change, FEWER_PREVENTED, MORE_PREVENTED, PREVENT_ALL, PREVENTED, RuleActions, Verb, is_true,
};
use crate::description::{Flaw, Norms};
use crate::lifecycle::Fault;
use crate::lifecycle::revision::PROFILE;
use crate::rules::{self, HOLD, Misshapen, PROPERTIES, RULE_DETAILS, items, leaf, members};
use crate::text::excerpt;

impl RuleActions {
    pub fn check(&self, norms: &Norms) -> Result<(), Fault> {
        if let Some(profile) = self.profile.as_ref().filter(|it| !it.is_null()) {
            norms.profile(leaf(PROFILE, profile)?.text())?;
        }
        self.changes.iter().try_for_each(|change| change.check(norms))
    }
}

impl Change {
    fn check(&self, norms: &Norms) -> Result<(), Fault> {
        let deletes = self.verb == Verb::Delete;
        for (key, value) in &self.fields {
            match key.as_str() {
                "Rules" | PREVENTED | MORE_PREVENTED | FEWER_PREVENTED if value.is_null() => {}
                // What is deleted need not make sense.
                "Rules" | PREVENTED if deletes => drop(items(key, value)?),
                "Rules" => {
                    items(key, value)?.iter().try_for_each(|it| self.check_rule(it, norms))?
                }
                MORE_PREVENTED if deletes => return Err(self.misplaced(key)),
                PREVENTED | MORE_PREVENTED | FEWER_PREVENTED => {
                    items(key, value)?.iter().try_for_each(|id| self.check_id(key, id, norms))?;
                }
                name if name != PREVENT_ALL && !PROPERTIES.contains(&name) => {
                    return Err(Misshapen::UnknownKey(format!(
                        "{}.{}",
                        self.category,
                        excerpt(key)
                    ))
                    .into());
                }
                _ if deletes || value.is_null() => {}
                _ => drop(leaf(key, value)?),
            }
        }
        Ok(())
    }

    fn check_rule(&self, rule: &Value, norms: &Norms) -> Result<(), Fault> {
        let mut changes_something = false;
        for (key, value) in members("Rules", rule)? {
            let deleted = key.strip_prefix("Delete");
            let detail = deleted.unwrap_or(key);
            match key {
                "EndDate" => return Err(Misshapen::EndDate.into()),
                "OldRule" if self.verb == Verb::Add => return Err(self.misplaced(key)),
                "Rule" | "OldRule" => self.check_id(key, value, norms)?,
                _ if !RULE_DETAILS.contains(&detail) => {
                    return Err(Misshapen::UnknownKey(format!("Rules.{}", excerpt(key))).into());
                }
                _ if deleted.is_some() && (value == false || value == "false") => continue,
                _ if detail != "StartDate" && self.category != HOLD => {
                    return Err(Fault::Misplaced { key: key.to_owned(), place: self.category });
                }
                _ if deleted.is_none() => self.check_detail(key, rule)?,
                _ if !is_true(value) => return Err(Misshapen::NotABoolean(key.to_owned()).into()),
                _ if self.verb == Verb::Add => return Err(self.misplaced(key)),
                _ if rule[detail].is_null() => {}
                _ => return Err(Fault::Contradiction { one: detail.into(), other: key.into() }),
            }
            changes_something |= key != "OldRule";
        }
        let required = if self.verb == Verb::Add { "Rule" } else { "OldRule" };
        match changes_something {
            _ if rule[required].is_null() => Err(Misshapen::Missing(required).into()),
            true => Ok(()),
            false => Err(Fault::NothingAsked),
        }
    }

    fn check_detail(&self, key: &str, rule: &Value) -> Result<(), Fault> {
        if leaf(key, &rule[key])?.text() >= "9000" && key == "StartDate" {
            let rule =
                excerpt(rule["Rule"].as_str().or(rule["OldRule"].as_str()).unwrap_or_default());
            return Err(Flaw::Rule(rules::Fault::TooLate { rule, is_computed: false }).into());
        }
        Ok(())
    }

    fn check_id(&self, key: &str, id: &Value, norms: &Norms) -> Result<(), Fault> {
        let id = id.as_str().ok_or_else(|| Misshapen::NotAText(key.to_owned()))?;
        let (rule, declared) = (excerpt(id), self.category);
        let fault = match norms.rules.get(id) {
            Some(known) if known.category == declared => return Ok(()),
            Some(known) => {
                rules::Fault::OtherCategory { rule, declared, own: known.category.clone() }
            }
            None => rules::Fault::Unknown { rule },
        };
        Err(Flaw::Rule(fault).into())
    }

    fn misplaced(&self, key: &str) -> Fault {
        Fault::Misplaced { key: key.to_owned(), place: self.verb.name() }
    }
}
