//! Whether a unit may be destroyed on a given day. Each agency that has a say must agree.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;
use serde_json::{Value, json};

use super::inherit::{APPRAISAL, InForce, Item, What};
use crate::model::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Destroy,
    Keep,
    Conflict,
}

/// What one agency's rules say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Say {
    Destroys,
    /// Its rules have run out, and it says both Destroy and Keep.
    Contradicts,
    Keeps,
    NoRule,
    /// `None` if a rule has no end, or none that is known.
    Waits(Option<Date>),
}

/// By agency. An open store takes transfers that name none.
type Says = BTreeMap<Option<String>, Say>;

pub struct Verdict {
    pub status: Status,
    pub says: Says,
    /// The rules of the holds that are active.
    pub holds: BTreeSet<String>,
}

impl InForce {
    pub fn verdict(&self, day: Date) -> Verdict {
        let says = says(self.in_category(Some(APPRAISAL)), day);
        let holds: BTreeSet<_> = self.active_holds(day).map(|(it, _)| it.name.clone()).collect();
        let any = |wanted: Say| says.values().any(|say| *say == wanted);
        let status = if any(Say::Contradicts) {
            Status::Conflict
        } else if !any(Say::Destroys) {
            Status::Keep
        } else if holds.is_empty() && says.values().all(|say| *say == Say::Destroys) {
            Status::Destroy
        } else {
            Status::Conflict
        };
        Verdict { status, says, holds }
    }

    /// An element of Vitam's `#elimination`, but for its `OperationId`. `None` for a unit to keep.
    pub fn analysis(
        &self,
        day: Date,
        agency: &Option<String>,
        parents: &[(Id, InForce)],
    ) -> Option<Value> {
        let Verdict { status, says: all, holds } = self.verdict(day);
        if status == Status::Keep {
            return None;
        }
        let info = |kind: &str, details: Value| json!({"ExtendedInfoType": kind, "ExtendedInfoDetails": details});
        let (torn, mut infos) = (agencies(&all, |say| say == Say::Contradicts), Vec::new());
        if !torn.is_empty() {
            infos.push(info(
                "FINAL_ACTION_INCONSISTENCY",
                json!({"OriginatingAgenciesInConflict": torn}),
            ));
        }
        if all.get(agency) == Some(&Say::Destroys) && all.values().any(|say| refuses(*say)) {
            infos.push(json!({"ExtendedInfoType": "KEEP_ACCESS_SP"}));
        }
        for (parent, above) in parents {
            let arrives = |item: &&Item| above.contains(item);
            let through = says(self.in_category(Some(APPRAISAL)).filter(arrives), day);
            let any = |is_so: fn(Say) -> bool| through.values().any(|say| is_so(*say));
            if any(|say| say == Say::Destroys) && any(refuses) {
                let details = with_sides(json!({"ParentUnitId": parent}), &through);
                infos.push(info("ACCESS_LINK_INCONSISTENCY", details));
            }
        }
        if !holds.is_empty() {
            infos.push(info("BLOCKED_BY_HOLD_RULE", json!({"HoldRuleIds": holds})));
        }
        let status = if status == Status::Destroy { "DESTROY" } else { "CONFLICT" };
        Some(with_sides(json!({"GlobalStatus": status, "ExtendedInfo": infos}), &all))
    }
}

/// A unit of a holding tree has no rules, and so nothing in its way.
pub fn unopposed_analysis() -> Value {
    with_sides(json!({"GlobalStatus": "DESTROY", "ExtendedInfo": []}), &Says::new())
}

fn says<'a>(items: impl Iterator<Item = &'a Item>, day: Date) -> Says {
    let mut by_agency = BTreeMap::<Option<String>, Vec<&Item>>::new();
    items.for_each(|item| by_agency.entry(item.agency.clone()).or_default().push(item));
    by_agency.into_iter().map(|(agency, items)| (agency, say(&items, day))).collect()
}

fn say(items: &[&Item], day: Date) -> Say {
    let ends = items.iter().filter_map(|item| match item.what {
        What::Rule { end, .. } => Some(end),
        What::Property(_) => None,
    });
    let orders = |action: &str| {
        items.iter().any(|item| {
            item.name == "FinalAction" && matches!(&item.what, What::Property(it) if it == action)
        })
    };
    match ends.reduce(|one, other| Some(one?.max(other?))) {
        None => Say::NoRule,
        Some(_) if !orders("Destroy") => Say::Keeps,
        Some(end) if end.is_none_or(|end| day < end) => Say::Waits(end),
        Some(_) if orders("Keep") => Say::Contradicts,
        Some(_) => Say::Destroys,
    }
}

fn refuses(say: Say) -> bool {
    !matches!(say, Say::Destroys | Say::Contradicts)
}

fn agencies(says: &Says, is_so: fn(Say) -> bool) -> Vec<&str> {
    says.iter()
        .filter(|(_, say)| is_so(**say))
        .filter_map(|(agency, _)| agency.as_deref())
        .collect()
}

fn with_sides(mut json: Value, says: &Says) -> Value {
    json["DestroyableOriginatingAgencies"] = json!(agencies(says, |say| say == Say::Destroys));
    json["NonDestroyableOriginatingAgencies"] = json!(agencies(says, refuses));
    json
}
