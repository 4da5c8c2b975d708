//! Applies `$set`, `$unset` and `$setregex` to a unit.

use serde_json::{Value, json};

use super::Fault;
use super::revision::{PROFILE, edit_rules, set_profile};
use crate::access::Right;
use crate::model::Unit;
use crate::query::dsl::Action;
use crate::rules::Misshapen;
use crate::seda;
use crate::text::excerpt;

const MANAGEMENT: &str = "#management";

fn top(action: &Action) -> &str {
    action.path().split('.').next().unwrap_or_default()
}

/// The elements, from the unit down, that a path of Vitam's JSON stands for.
pub fn seda_names(path: &str) -> Vec<&str> {
    let (mut names, steps) = match path.split_once('.').unwrap_or((path, "")) {
        (PROFILE, _) => return vec![PROFILE],
        (MANAGEMENT, rest) => (vec!["Management"], rest),
        _ => (vec!["Content"], path),
    };
    for step in steps.split('.').filter(|step| step.parse::<usize>().is_err()) {
        match (names[0], step, step.strip_suffix('_')) {
            ("Management", "Rules" | "Inheritance", _) => {}
            // A language follows.
            (_, _, Some(name @ ("Title" | "Description"))) => {
                return [&names[..], &[name]].concat();
            }
            _ => {
                let renamed = seda::EVENT_KEYS.iter().find(|(_, json)| *json == step);
                names.push(renamed.map_or(step, |(xml, _)| xml));
            }
        }
    }
    names
}

pub fn right_for(actions: &[Action]) -> Right {
    let manages = actions.iter().any(|action| matches!(top(action), MANAGEMENT | PROFILE));
    if manages { Right::Manage } else { Right::Describe }
}

/// For the updates of descriptions, which may name no system field at any depth.
pub fn only_describe(actions: &[Action]) -> Result<(), Fault> {
    fn reserved<'a>(name: &'a str, value: Option<&'a Value>) -> Option<&'a str> {
        let is_reserved = name.split('.').any(|step| step.starts_with(['#', '_', '$']));
        is_reserved.then_some(name).or_else(|| match value? {
            Value::Object(fields) => fields.iter().find_map(|(name, it)| reserved(name, Some(it))),
            Value::Array(items) => items.iter().find_map(|it| reserved("", Some(it))),
            _ => None,
        })
    }
    let found = actions.iter().find_map(|action| match action {
        Action::Set(path, value) => reserved(path, Some(value)),
        other => reserved(other.path(), None),
    });
    found.map_or(Ok(()), |field| Err(Fault::SystemField { field: excerpt(field) }))
}

/// Replacements may add `most_bytes` to the unit, all told.
pub fn apply(unit: &mut Unit, actions: &[Action], most_bytes: u64) -> Result<(), Fault> {
    let (on_rules, others): (Vec<_>, Vec<_>) = actions.iter().partition(|it| top(it) == MANAGEMENT);
    let mut room = most_bytes as usize;
    for action in others {
        match (top(action), action) {
            (PROFILE, Action::Set(path, value)) if path == PROFILE => set_profile(unit, value)?,
            (PROFILE, Action::Unset(path)) if path == PROFILE => set_profile(unit, &Value::Null)?,
            (PROFILE, _) => return Err(Misshapen::NotAText(PROFILE.to_owned()).into()),
            _ => describe(unit, action, &mut room)?,
        }
    }
    if on_rules.is_empty() {
        return Ok(());
    }
    edit_rules(unit, |declared| {
        let mut whole = json!({MANAGEMENT: declared});
        on_rules.into_iter().try_for_each(|action| manage(&mut whole, action))?;
        *declared = match whole[MANAGEMENT].take() {
            Value::Object(fields) => fields,
            Value::Null => Default::default(),
            _ => return Err(Misshapen::NotAnObject(MANAGEMENT.to_owned()).into()),
        };
        Ok(())
    })
}

fn describe(unit: &mut Unit, action: &Action, room: &mut usize) -> Result<(), Fault> {
    let version = unit.seda;
    let contents = unit.xml.children_mut().filter(|child| child.name == "Content");
    for (index, content) in contents.enumerate() {
        match action {
            Action::Set(path, value) if index == 0 => {
                seda::set_field(content, version, path, value).map_err(Fault::Unfit)?;
            }
            // The other `Content`s of a SEDA 2.0 unit would add their own values.
            Action::Set(path, _) | Action::Unset(path) => seda::unset_field(content, version, path),
            Action::Replace(path, replace) => seda::edit_texts(content, version, path, |old| {
                let new = replace.apply(old, old.len() + *room);
                let new = new.ok_or_else(|| Fault::CostlyReplacement { field: excerpt(path) })?;
                *room = room.saturating_sub(new.len().saturating_sub(old.len()));
                Ok::<_, Fault>(new)
            })?,
        }
    }
    Ok(())
}

fn manage(whole: &mut Value, action: &Action) -> Result<(), Fault> {
    let path = action.path();
    let Action::Set(_, value) = action else {
        let (above, last) = path.rsplit_once('.').unwrap_or(("", path));
        let pointer: String = above.split_terminator('.').flat_map(|step| ["/", step]).collect();
        match (whole.pointer_mut(&pointer), last.parse::<usize>()) {
            (Some(Value::Object(fields)), _) => drop(fields.shift_remove(last)),
            (Some(Value::Array(items)), Ok(index)) if index < items.len() => {
                drop(items.remove(index))
            }
            _ => {}
        }
        return Ok(());
    };
    let slot = path.split('.').try_fold(whole, step_into);
    *slot.ok_or_else(|| Misshapen::UnknownKey(excerpt(path)))? = value.clone();
    Ok(())
}

/// Creates what is missing. A number picks from a list, and one past its end adds to it.
fn step_into<'a>(value: &'a mut Value, step: &str) -> Option<&'a mut Value> {
    let Ok(index) = step.parse::<usize>() else {
        return (value.is_null() || value.is_object()).then(|| &mut value[step]);
    };
    if value.is_null() {
        *value = json!([]);
    }
    let items = value.as_array_mut()?;
    items.extend((index == items.len()).then_some(Value::Null));
    items.get_mut(index)
}

/// Vitam wants the fate of a unit said again with its new rules, whatever it was before.
pub fn restate_final_actions(actions: &[Action]) -> Result<(), Fault> {
    let mut given = Value::Null;
    for action in actions.iter().filter(|it| top(it) == MANAGEMENT && matches!(it, Action::Set(..)))
    {
        // A path that picks one rule of the unit leads nowhere here, and replaces no list.
        let _ = manage(&mut given, action);
    }
    let lacks_one = |category: &&str| {
        let fields = &given[MANAGEMENT][category];
        fields["Rules"][0]["Rule"].is_string() && fields["FinalAction"].is_null()
    };
    let lacking = ["StorageRule", "AppraisalRule"].into_iter().find(lacks_one);
    lacking.map_or(Ok(()), |category| Err(Fault::NoFinalAction { category }))
}
