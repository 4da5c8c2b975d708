//! Writes a changed `#management` back into a unit's `Management` element.

use jiff::civil::Date;
use serde_json::{Map, Value};

use super::adopt::{MANAGEMENT_ORDER, UNIT_ORDER, insert_in_order, put_in_order};
use super::{CATEGORIES, NEED_AUTHORIZATION, PROPERTIES, RULE_DETAILS};
use crate::model::Element;
use crate::text::excerpt;

pub const HOLD: &str = "HoldRule";

/// What is wrong with rules given as JSON. Each names the key at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misshapen {
    UnknownKey(String),
    Missing(&'static str),
    NotAnObject(String),
    NotAList(String),
    NotAText(String),
    NotABoolean(String),
    NotADay(String),
    EndDate,
    BothBlocks,
}

/// `YYYY-MM-DD`, and nothing else.
fn exact_day(text: &str) -> Option<Date> {
    text.parse().ok().filter(|day: &Date| day.to_string() == text && text.len() == 10)
}

/// Rewrites the categories in which `after` differs from `before`, which the unit declares.
pub fn rewrite(
    unit: &mut Element,
    before: &Map<String, Value>,
    after: &Map<String, Value>,
) -> Result<(), Misshapen> {
    if before == after {
        return Ok(());
    }
    let own = unit.take(|child| child.name == "Management").pop();
    let mut management = own.unwrap_or_else(|| Element::new("Management"));
    for name in before.keys().chain(after.keys().filter(|name| !before.contains_key(*name))) {
        let value = after.get(name);
        if before.get(name) == value {
            continue;
        }
        let is_known = CATEGORIES.contains(&name.as_str()) || name == NEED_AUTHORIZATION;
        management
            .take(|child| if is_known { child.name == *name } else { child.local_name() == name });
        let element = match value.filter(|value| !value.is_null()) {
            None => continue,
            Some(_) if !is_known => return Err(Misshapen::UnknownKey(excerpt(name))),
            Some(value) if name == NEED_AUTHORIZATION => leaf(name, value)?,
            Some(value) => category(name, value)?,
        };
        insert_in_order(&mut management, element, &MANAGEMENT_ORDER);
    }
    if !management.nodes.is_empty() {
        insert_in_order(unit, management, &UNIT_ORDER);
    }
    Ok(())
}

fn category(name: &str, json: &Value) -> Result<Element, Misshapen> {
    let mut element = Element::new(name.to_owned());
    for (key, value) in members(name, json)? {
        match key {
            "Rules" => items(key, value)?.iter().try_for_each(|it| add_rule(&mut element, it))?,
            "Inheritance" => add_blocks(&mut element, value)?,
            _ if PROPERTIES.contains(&key) => element.push(leaf(key, value)?),
            _ => return Err(Misshapen::UnknownKey(format!("{name}.{}", excerpt(key)))),
        }
    }
    put_in_order(&mut element);
    Ok(element)
}

fn add_rule(category: &mut Element, rule: &Value) -> Result<(), Misshapen> {
    let is_known = |key: &str| key == "Rule" || RULE_DETAILS.contains(&key);
    match members("Rules", rule)?.find(|(key, _)| !is_known(key)) {
        Some(("EndDate", _)) => return Err(Misshapen::EndDate),
        Some((key, _)) => return Err(Misshapen::UnknownKey(format!("Rules.{}", excerpt(key)))),
        None if rule["Rule"].is_null() => return Err(Misshapen::Missing("Rule")),
        None => {}
    }
    for key in ["Rule"].into_iter().chain(RULE_DETAILS).filter(|key| !rule[key].is_null()) {
        category.push(leaf(key, &rule[key])?);
    }
    Ok(())
}

fn add_blocks(category: &mut Element, inheritance: &Value) -> Result<(), Misshapen> {
    let (mut all, mut some) = (None, &[][..]);
    for (key, value) in members("Inheritance", inheritance)? {
        match key {
            "PreventInheritance" => all = Some(leaf(key, value)?),
            "PreventRulesId" => some = items(key, value)?,
            _ => return Err(Misshapen::UnknownKey(format!("Inheritance.{}", excerpt(key)))),
        }
    }
    // SEDA has room for one of the two, and `false` is the default.
    match all {
        Some(all) if some.is_empty() => category.push(all),
        Some(all) if all.text() == "true" => return Err(Misshapen::BothBlocks),
        _ => {}
    }
    some.iter().try_for_each(|id| leaf("RefNonRuleId", id).map(|id| category.push(id)))
}

/// A field of a rule or of a category, if the value has its type.
pub fn leaf(name: &str, value: &Value) -> Result<Element, Misshapen> {
    let text = value.as_str().map_or_else(|| value.to_string(), String::from);
    let is_flag = name.starts_with("Need") || name.starts_with("Prevent");
    let name = name.to_owned();
    match name.ends_with("Date") {
        true if exact_day(&text).is_none() => Err(Misshapen::NotADay(name)),
        _ if is_flag && !matches!(&*text, "true" | "false") => Err(Misshapen::NotABoolean(name)),
        _ if !is_flag && (!value.is_string() || text.trim().is_empty()) => {
            Err(Misshapen::NotAText(name))
        }
        _ => Ok(Element::leaf(name, text)),
    }
}

/// Java clients write `null` for what they leave out.
pub fn members<'a>(
    name: &str,
    json: &'a Value,
) -> Result<impl Iterator<Item = (&'a str, &'a Value)> + use<'a>, Misshapen> {
    let object = json.as_object().ok_or_else(|| Misshapen::NotAnObject(name.to_owned()))?;
    Ok(object
        .iter()
        .map(|(key, value)| (key.as_str(), value))
        .filter(|(_, value)| !value.is_null()))
}

pub fn items<'a>(name: &str, json: &'a Value) -> Result<&'a [Value], Misshapen> {
    json.as_array().map(Vec::as_slice).ok_or_else(|| Misshapen::NotAList(name.to_owned()))
}
