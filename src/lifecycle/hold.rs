//! Puts a hold on a unit and all below it, and lifts it.
//!
//! A hold is inherited, so one record is enough, but for the units below that shut it out: each of
//! those gets it too. Only holds are checked: no flaw in a description may stand in a hold's way.

use serde_json::{Value, json};

use super::Fault;
use super::revision::{Reviser, declared_rules, edit_rules};
use super::update::{CHECK_RULES, conclude, is_permitted, passes};
use super::work::{Done, Target, Work};
use crate::access::Right;
use crate::failure::Result;
use crate::model::{Element, Unit};
use crate::refusal::Stop;
use crate::rules::{HOLD, leaf};
use crate::wording::excerpt;

/// `entry` is the rule as `#management` lists it. It replaces the unit's own of the same id.
pub fn hold(target: Target, unit: &str, rule: &str, entry: &Value) -> Result<Done, Stop> {
    perform(target, "UNIT_HOLD", unit, rule, |work, reviser, top| {
        let former = entries(top, rule);
        edit_holds(work, reviser, top, |holds| {
            holds.retain(|hold| hold["Rule"] != rule);
            holds.push(entry.clone());
        })?;
        below(work, top, |work, unit| match shuts_out(unit, rule, &former) {
            true => edit_holds(work, reviser, unit, |holds| {
                holds.retain(|hold| !former.contains(hold) && hold != entry);
                holds.push(entry.clone());
            }),
            false => Ok(()),
        })
    })
}

pub fn release(target: Target, unit: &str, rule: &str) -> Result<Done, Stop> {
    perform(target, "UNIT_RELEASE", unit, rule, |work, reviser, top| {
        let lifted = entries(top, rule);
        if lifted.is_empty() {
            let (in_force, name) = (work.view.lineage(top)?.rules, excerpt(rule));
            let fault = match in_force.in_category(Some(HOLD)).find(|it| it.name == rule) {
                Some(hold) => Fault::HeldAbove { rule: name, origin: hold.origin },
                None => Fault::NotHeld { rule: name },
            };
            work.fail(top.id, CHECK_RULES, &fault);
            return Ok(());
        }
        let lift = |holds: &mut Vec<Value>| holds.retain(|hold| !lifted.contains(hold));
        edit_holds(work, reviser, top, lift)?;
        below(work, top, |work, unit| match shuts_out(unit, rule, &lifted) {
            true => edit_holds(work, reviser, unit, lift),
            false => Ok(()),
        })
    })
}

fn perform(
    target: Target,
    workflow: &str,
    unit: &str,
    rule: &str,
    decide: impl FnOnce(&mut Work, &Reviser, &Unit) -> Result<()>,
) -> Result<Done, Stop> {
    target.perform((workflow, "UPDATE"), |work| {
        if !is_permitted(work, Right::Manage) {
            return Ok(());
        }
        let (unit, reviser) = (work.view.unit_named(unit)?, Reviser::of(work.view)?);
        (work.log.operation.unit, work.log.operation.label) = (Some(unit.id), Some(excerpt(rule)));
        match leaf("Rule", &rule.into()) {
            Ok(_) => decide(work, &reviser, &unit)?,
            Err(blank) => work.fail(unit.id, CHECK_RULES, &blank.into()),
        }
        let any_fails = work.units.failed > 0;
        if passes(work, CHECK_RULES, any_fails) {
            conclude(work);
        }
        Ok(())
    })
}

fn below(
    work: &mut Work,
    top: &Unit,
    mut each: impl FnMut(&mut Work, &Unit) -> Result<()>,
) -> Result<()> {
    let view = work.view;
    for id in view.with_descendants(vec![top.id])?.into_iter().filter(|id| *id != top.id) {
        view.store.watch.check()?;
        if work.units.failed == 0 {
            each(work, &view.unit(id)?)?;
        }
    }
    Ok(())
}

fn own_holds(unit: &Unit) -> Value {
    declared_rules(unit).swap_remove(HOLD).unwrap_or_default()
}

fn entries(unit: &Unit, rule: &str) -> Vec<Value> {
    let holds = own_holds(unit);
    holds["Rules"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|it| it["Rule"] == rule)
        .cloned()
        .collect()
}

/// Whether it would inherit no hold of this id, even without these entries of its own.
fn shuts_out(unit: &Unit, rule: &str, apart_from: &[Value]) -> bool {
    let blocks = own_holds(unit)["Inheritance"].clone();
    blocks["PreventInheritance"] == true
        || blocks["PreventRulesId"].as_array().into_iter().flatten().any(|id| id == rule)
        || entries(unit, rule).iter().any(|own| !apart_from.contains(own))
}

fn edit_holds(
    work: &mut Work,
    reviser: &Reviser,
    old: &Unit,
    edit: impl FnOnce(&mut Vec<Value>),
) -> Result<()> {
    let (mut new, mut added) = (old.clone(), false);
    let edited = edit_rules(&mut new, |declared| {
        let mut category = declared.get(HOLD).cloned().unwrap_or_else(|| json!({}));
        let before = category["Rules"].as_array().cloned().unwrap_or_default();
        let mut holds = before.clone();
        edit(&mut holds);
        added = holds.iter().any(|hold| !before.contains(hold));
        if holds.is_empty() && category["Inheritance"].is_null() {
            declared.shift_remove(HOLD);
        } else {
            category["Rules"] = holds.into();
            declared.insert(HOLD.to_owned(), category);
        }
        Ok(())
    });
    let checked = edited.and_then(|()| match new.xml.at(&["Management", HOLD]).filter(|_| added) {
        Some(holds) => {
            reviser.has_sound_rules(&Element::new("Management").with(holds.clone()), &new)
        }
        None => Ok(()),
    });
    match checked {
        Ok(()) if new == *old => {}
        Ok(()) => work.write(old, new)?,
        Err(fault) => work.fail(old.id, CHECK_RULES, &fault),
    }
    Ok(())
}
