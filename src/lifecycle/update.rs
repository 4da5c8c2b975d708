//! The update of one unit, or of a few from the command line: all of them change, or none.

use super::revision::Reviser;
use super::work::{Done, Target, Work};
use super::{Fault, fields};
use crate::access::{Right, View};
use crate::model::{Id, Unit};
use crate::query::Query;
use crate::query::dsl::Action;
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

const CHECK_PERMISSION: &str = "UNIT_METADATA_UPDATE_CHECK_PERMISSION";
pub const CHECK_RULES: &str = "UNIT_METADATA_UPDATE_CHECK_RULES";
const CHECK_FIELDS: &str = "UNIT_METADATA_UPDATE_CHECK_DT";

pub enum Chosen<'a> {
    /// By its system id.
    One(&'a str),
    /// By system id or persistent identifier.
    Named(&'a [String]),
    Matching(Query),
}

impl<'a> Chosen<'a> {
    /// The units that the query matches or, without one, those that are named.
    pub fn asked(query: Option<&str>, names: &'a [String]) -> Result<Self, Refusal> {
        Ok(match query {
            Some(query) => Chosen::Matching(Query::parse(query).map_err(Refusal::Query)?),
            None => Chosen::Named(names),
        })
    }

    pub fn ids(&self, view: &View) -> Result<Vec<Id>, Stop> {
        let mut ids = match self {
            Chosen::One(name) => {
                let found = name.parse().ok().map(|id| view.find_unit(id)).transpose()?.flatten();
                vec![found.ok_or_else(|| Refusal::NoUnit { name: excerpt(name) })?.id]
            }
            Chosen::Named(names) => names
                .iter()
                .map(|name| view.unit_named(name).map(|unit| unit.id))
                .collect::<Result<_, _>>()?,
            Chosen::Matching(query) => view.search(query, None)?,
        };
        ids.sort_unstable();
        ids.dedup();
        Ok(ids)
    }
}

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
        let mut rules_fail = false;
        work.revise_each(&ids, &reviser, edit, |work, old, new| match new {
            Ok(new) if new == old && !is_vitams => Ok(()),
            Ok(new) => work.write(&old, new),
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
