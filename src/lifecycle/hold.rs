//! Puts a hold on a unit and all below it, and lifts it.
//!
//! One record is enough: the hold is among the unit's `binding` ones, which nothing below can shut
//! out. Only holds are checked: no flaw in a description may stand in a hold's way.

use jiff::civil::Date;
use serde_json::{Value, json};

use super::notice::Novelties;
use super::revision::{Reviser, edit_rules};
use super::update::{CHECK_RULES, conclude, is_permitted, passes};
use super::work::{Done, Target, Work};
use super::{Fault, Notice};
use crate::access::Right;
use crate::failure::Result;
use crate::model::{Element, Unit};
use crate::refusal::Stop;
use crate::rules::{HOLD, leaf};
use crate::runtime::clock;
use crate::text::excerpt;

pub struct Hold {
    pub rule: String,
    pub from: Date,
    pub until: Option<Date>,
    pub review_on: Option<Date>,
    pub owner: Option<String>,
    pub reason: Option<String>,
    pub forbids_moves: bool,
}

/// It replaces the unit's own hold of the same rule.
pub fn hold(target: Target, unit: &str, hold: &Hold) -> Result<Done, Stop> {
    let (rule, day) = (hold.rule.trim(), |day: Option<Date>| json!(day.map(|it| it.to_string())));
    let fields = [
        ("Rule", json!(rule)),
        ("StartDate", day(Some(hold.from))),
        ("HoldEndDate", day(hold.until)),
        ("HoldOwner", json!(hold.owner.as_deref().map(str::trim))),
        ("HoldReassessingDate", day(hold.review_on)),
        ("HoldReason", json!(hold.reason.as_deref().map(str::trim))),
        ("PreventRearrangement", json!(hold.forbids_moves.then_some(true))),
    ];
    let entry: Value = fields.into_iter().filter(|(_, value)| !value.is_null()).collect();
    perform(target, "UNIT_HOLD", unit, rule, |work, reviser, unit| {
        replace_hold(work, reviser, unit, rule, Some(&entry))
    })
}

pub fn release(target: Target, unit: &str, rule: &str) -> Result<Done, Stop> {
    perform(target, "UNIT_RELEASE", unit, rule, |work, reviser, unit| {
        let in_force = work.view.lineage(unit)?.rules;
        let holds = || in_force.in_category(Some(HOLD)).filter(|it| it.name == rule);
        if holds().any(|hold| hold.origin == unit.id) {
            return replace_hold(work, reviser, unit, rule, None);
        }
        let fault = match holds().next() {
            Some(hold) => Fault::HeldAbove { rule: excerpt(rule), origin: hold.origin },
            None => Fault::NotHeld { rule: excerpt(rule) },
        };
        work.fail(unit.id, CHECK_RULES, &fault);
        Ok(())
    })
}

fn perform(
    target: Target,
    workflow: &str,
    unit: &str,
    rule: &str,
    decide: impl Fn(&mut Work, &Reviser, &Unit) -> Result<()>,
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

fn replace_hold(
    work: &mut Work,
    reviser: &Reviser,
    old: &Unit,
    rule: &str,
    entry: Option<&Value>,
) -> Result<()> {
    let (mut new, mut added) = (old.clone(), false);
    let edited = edit_rules(&mut new, |declared| {
        let mut category = declared.get(HOLD).cloned().unwrap_or_else(|| json!({}));
        let before = category["Rules"].as_array().cloned().unwrap_or_default();
        let mut holds = before.clone();
        holds.retain(|hold| hold["Rule"] != rule);
        holds.extend(entry.cloned());
        added = holds.iter().any(|hold| !before.contains(hold));
        if holds.is_empty() && category["Inheritance"].is_null() {
            declared.shift_remove(HOLD);
        } else {
            category["Rules"] = holds.into();
            declared.insert(HOLD.to_owned(), category);
        }
        Ok(())
    });
    if entry.is_some() && !new.binding.iter().any(|id| id == rule) {
        new.binding.push(rule.to_owned());
    }
    let checked = edited.and_then(|()| match new.xml.at(&["Management", HOLD]).filter(|_| added) {
        Some(holds) => {
            reviser.has_sound_rules(&Element::new("Management").with(holds.clone()), &new)
        }
        None => Ok(()),
    });
    match checked {
        Ok(()) if new == *old => {}
        Ok(()) if entry.is_some() => {
            let mut novelties = Novelties::default();
            novelties.note(old, &new);
            work.notices = novelties.into_notices(work.view)?;
            work.write(old, new)?;
        }
        Ok(()) => {
            for (hold, _) in work.view.lineage(&new)?.rules.active_holds(clock::today()) {
                work.notices
                    .push(Notice::StillHeld { rule: excerpt(&hold.name), origin: hold.origin });
            }
            work.write(old, new)?;
        }
        Err(fault) => work.fail(old.id, CHECK_RULES, &fault),
    }
    Ok(())
}
