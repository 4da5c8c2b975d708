//! The update of one unit, or of a few from the command line: all of them change, or none.

use super::notice::Novelties;
use super::revision::Reviser;
use super::work::{Done, Target, Work};
use super::{Chosen, Fault, fields};
use crate::access::Right;
use crate::model::Unit;
use crate::query::dsl::Action;
use crate::refusal::Stop;

const CHECK_PERMISSION: &str = "UNIT_METADATA_UPDATE_CHECK_PERMISSION";
pub const CHECK_RULES: &str = "UNIT_METADATA_UPDATE_CHECK_RULES";
const CHECK_FIELDS: &str = "UNIT_METADATA_UPDATE_CHECK_DT";

pub fn update(target: Target, chosen: &Chosen, actions: &[Action]) -> Result<Done, Stop> {
    let right = fields::right_for(actions);
    let workflow = if right == Right::Manage { "STP_UPDATE_UNIT" } else { "STP_UPDATE_UNIT_DESC" };
    // Vitam writes a version even if nothing changes.
    let is_vitams = target.scope.speaks_vitam();
    target.perform((workflow, "UPDATE"), |work| {
        if !is_permitted(work, right) {
            return Ok(());
        }
        let (ids, reviser) = (chosen.ids(work.view)?, Reviser::of(work.view)?);
        work.log.operation.unit = ids.first().copied().filter(|_| ids.len() == 1);
        if ids.is_empty() {
            work.log.refuse("UNIT_METADATA_UPDATE", &Fault::NoUnits);
            return Ok(());
        }
        let edit = |unit: &mut Unit| {
            fields::apply(unit, actions, reviser.most_bytes)?;
            if is_vitams { fields::restate_final_actions(actions) } else { Ok(()) }
        };
        let (mut rules_fail, mut novelties) = (false, Novelties::of(actions));
        work.revise_each(&ids, &reviser, edit, |work, old, new| match new {
            Ok(new) if new == old && !is_vitams => Ok(()),
            Ok(new) => {
                novelties.note(&old, &new);
                work.write(&old, new)
            }
            Err(fault) => {
                rules_fail |= fault.is_on_rules();
                work.fail(
                    old.id,
                    if fault.is_on_rules() { CHECK_RULES } else { CHECK_FIELDS },
                    &fault,
                );
                Ok(())
            }
        })?;
        let any_fails = work.units.failed > 0;
        if (right < Right::Manage || passes(work, CHECK_RULES, rules_fail))
            && passes(work, CHECK_FIELDS, any_fails)
        {
            conclude(work);
            work.notices = novelties.into_notices(work.view)?;
        }
        Ok(())
    })
}

pub(super) fn is_permitted(work: &mut Work, right: Right) -> bool {
    work.refusal = work.view.expect_right(right).err();
    match &work.refusal {
        Some(refusal) => work.log.refuse(CHECK_PERMISSION, refusal),
        None => work.log.done(CHECK_PERMISSION),
    }
    work.refusal.is_none()
}

pub(super) fn passes(work: &mut Work, check: &str, fails: bool) -> bool {
    let count = work.units.failed;
    work.check(check, if fails { Err(Fault::SomeFailed { count }) } else { Ok(()) }).is_some()
}

pub(super) fn conclude(work: &mut Work) {
    for action in ["UNIT_METADATA_UPDATE", "COMMIT_LIFE_CYCLE_UNIT", "UNIT_METADATA_STORAGE"] {
        work.log.done(action);
    }
}
