//! Why a unit, or a part of a series, stays although a retention rule has ended.

use jiff::civil::Date;

use crate::access::View;
use crate::consult::browse::{self, Units};
use crate::failure::Result;
use crate::lifecycle::{Reason, reason_to_spare};
use crate::model::Unit;
use crate::query::Query;
use crate::rules::APPRAISAL;

pub enum Obstacle {
    /// Each agency appraises its own records, and this one has set no rule for the unit.
    RuleOfAnotherAgency,
    Other(Reason),
}

pub enum Standing {
    Due,
    /// With one of the units below that stay.
    PartlyDue(Box<Unit>, Obstacle),
    Blocked(Obstacle),
}

/// By its own rules, whatever lies below it. `None` if it is due.
pub fn of_unit(view: &View, unit: &Unit, day: Date) -> Result<Option<Obstacle>> {
    let Some(reason) = reason_to_spare(view, unit, day)? else { return Ok(None) };
    let has_a_rule = view.lineage(unit)?.rules.in_category(Some(APPRAISAL)).any(|it| it.is_rule());
    Ok(Some(match reason {
        Reason::NoRule if has_a_rule => Obstacle::RuleOfAnotherAgency,
        reason => Obstacle::Other(reason),
    }))
}

/// `all` are the units of the view.
pub fn of_series(view: &View, all: &Units, top: &Unit, day: Date) -> Result<Standing> {
    const MOST_TRIED: usize = 5;
    if let Some(obstacle) = of_unit(view, top, day)? {
        return Ok(Standing::Blocked(obstacle));
    }
    if view.count_children(top.id)? > 0 {
        let stays = Query::Or(vec![Query::Not(Box::new(browse::due(day))), browse::held(day)]);
        let below = all.matching(&Query::And(vec![Query::under(top.id), stays]))?;
        for unit in below.by_relevance(0..MOST_TRIED)? {
            if let Some(obstacle) = of_unit(view, &unit, day)? {
                return Ok(Standing::PartlyDue(Box::new(unit), obstacle));
            }
        }
    }
    Ok(Standing::Due)
}
