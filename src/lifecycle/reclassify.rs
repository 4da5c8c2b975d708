//! Changes the parents of units. All the moves are checked together, and all happen or none.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use serde_json::Value;

use super::work::{Done, Target, Work};
use super::{Fault, Select};
use crate::access::{Right, View};
use crate::failure::Result;
use crate::model::Id;
use crate::query::dsl::Move;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::text::excerpt;

pub const NAMES: (&str, &str) = ("RECLASSIFICATION", "RECLASSIFICATION");
const MOST_ENTRIES: usize = 1000;
const MOST_UNITS: usize = 10_000;
const MOST_LINKS: usize = 1_000_000;

/// What is asked for one unit.
#[derive(Default)]
struct Links {
    added: BTreeSet<Id>,
    pulled: BTreeSet<Id>,
}

type Moves = BTreeMap<Id, Links>;
type Verdict<T> = Result<Result<T, Fault>, Stop>;

/// Gives a unit one parent in place of those that it has.
pub fn move_unit(target: Target, unit: &str, parent: &str) -> Result<Done, Stop> {
    target.perform(NAMES, |work| {
        let view = work.view;
        view.expect_right(Right::Manage)?;
        let (unit, parent) = (view.unit_named(unit)?, view.unit_named(parent)?.id);
        work.log.operation.unit = Some(unit.id);
        let others: Vec<_> =
            unit.parents.iter().filter(|it| **it != parent).map(Id::to_string).collect();
        let links = |pulled| Moves::from([(unit.id, Links { added: [parent].into(), pulled })]);
        carry_out(work, parents_named(view, &others)?.map(links))
    })
}

pub(super) fn run(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let moves = load(work.view, &Move::parse_all(request)?, select)?;
    carry_out(work, moves)
}

fn load(view: &View, entries: &[Move], select: Select) -> Verdict<Moves> {
    let too_many =
        Fault::TooManyMoves { entries: MOST_ENTRIES, units: MOST_UNITS, links: MOST_LINKS };
    let (mut moves, mut count) = (Moves::new(), 0);
    if entries.len() > MOST_ENTRIES {
        return Ok(Err(too_many));
    }
    for Move { selection, added, pulled } in entries {
        let is_sound = |lists: &[Vec<String>]| lists.len() <= 1 && !lists.iter().any(Vec::is_empty);
        if !is_sound(added) || !is_sound(pulled) || added.len() + pulled.len() == 0 {
            return Ok(Err(Fault::Links));
        }
        let (added, pulled) =
            match (parents_named(view, &added.concat())?, parents_named(view, &pulled.concat())?) {
                (Ok(added), Ok(pulled)) => (added, pulled),
                (Err(fault), _) | (_, Err(fault)) => return Ok(Err(fault)),
            };
        for unit in select(view, selection)? {
            let links = moves.entry(unit).or_default();
            links.added.extend(&added);
            links.pulled.extend(&pulled);
            if let Some(&parent) = links.added.intersection(&links.pulled).next() {
                return Ok(Err(Fault::AddedAndPulled { unit, parent }));
            }
            count += added.len() + pulled.len();
            if moves.len() > MOST_UNITS || count > MOST_LINKS {
                return Ok(Err(too_many));
            }
        }
    }
    Ok(if moves.is_empty() { Err(Fault::NoUnits) } else { Ok(moves) })
}

fn parents_named(view: &View, names: &[String]) -> Verdict<BTreeSet<Id>> {
    let mut parents = BTreeSet::new();
    for name in names {
        match name.parse().ok().map(|id| view.find_unit(id)).transpose()?.flatten() {
            Some(parent) => parents.insert(parent.id),
            None => return Ok(Err(Fault::NoParent { name: excerpt(name) })),
        };
    }
    Ok(Ok(parents))
}

fn carry_out(work: &mut Work, moves: Result<Moves, Fault>) -> Result<(), Stop> {
    work.log.step("STP_RECLASSIFICATION_PREPARATION");
    // The writer's lock keeps every other operation out.
    work.log.done("CHECK_CONCURRENT_WORKFLOW_LOCK");
    let mut moves = work.check("RECLASSIFICATION_PREPARATION_LOAD_REQUEST", moves);
    for (action, check) in [
        (
            "RECLASSIFICATION_PREPARATION_CHECK_GRAPH",
            check_graph as fn(&View, &Moves) -> Verdict<()>,
        ),
        ("RECLASSIFICATION_PREPARATION_CHECK_HOLD_RULES", check_holds),
    ] {
        let verdict = moves.as_ref().map(|moves| check(work.view, moves)).transpose()?;
        moves = verdict.and_then(|verdict| work.check(action, verdict)).and(moves);
    }
    moves.iter().for_each(|_| work.log.done("RECLASSIFICATION_PREPARATION_UPDATE_DISTRIBUTION"));
    if work.stops_early {
        return Ok(());
    }
    moves.iter().try_for_each(|moves| write(work, moves))?;
    work.plain_step("RECLASSIFICATION_FINALIZATION", true);
    Ok(())
}

/// One record for each moved unit. All that is below it follows in the cache.
fn write(work: &mut Work, moves: &Moves) -> Result<()> {
    for (id, Links { added, pulled }) in moves {
        let old = work.view.unit(*id)?;
        let mut new = old.clone();
        new.parents.retain(|parent| !pulled.contains(parent));
        new.parents.extend(added.iter().filter(|parent| !old.parents.contains(parent)));
        if new.parents != old.parents {
            new.parents.sort_unstable();
            work.write(&old, new)?;
        }
    }
    for (action, has_work) in [
        ("UNIT_DETACHMENT", moves.values().any(|links| !links.pulled.is_empty())),
        ("UNIT_ATTACHMENT", moves.values().any(|links| !links.added.is_empty())),
        ("UNIT_GRAPH_COMPUTE", true),
        ("OBJECT_GROUP_GRAPH_COMPUTE", true),
    ] {
        work.plain_step(action, has_work);
    }
    Ok(())
}

fn check_graph(view: &View, moves: &Moves) -> Verdict<()> {
    let mut adopted = HashMap::<Id, Vec<Id>>::new();
    for (&unit, links) in moves {
        let kind = view.unit(unit)?.kind;
        for &parent in &links.added {
            if view.unit(parent)?.kind < kind {
                return Ok(Err(Fault::Rank { unit, parent }));
            }
            adopted.entry(parent).or_default().push(unit);
        }
    }
    let is_cut =
        |unit: &Id, parent: &Id| moves.get(unit).is_some_and(|it| it.pulled.contains(parent));
    let parents = |unit: Id| {
        let kept = view.above(&[unit], 1)?.into_iter().filter(|parent| !is_cut(&unit, parent));
        Ok(kept
            .chain(moves.get(&unit).into_iter().flat_map(|it| it.added.iter().copied()))
            .collect())
    };
    let children = |unit: Id| {
        view.store.watch.check()?;
        let kept = view.below(&[unit], 1)?.into_iter().filter(|child| !is_cut(child, &unit));
        Ok(kept.chain(adopted.get(&unit).into_iter().flatten().copied()).collect())
    };
    let (mut depths, mut heights, most) =
        (HashMap::new(), HashMap::new(), view.settings()?.limits.depth);
    for (&unit, _) in moves.iter().filter(|(_, links)| !links.added.is_empty()) {
        match (
            longest_way(unit, &parents, &mut depths)?,
            longest_way(unit, &children, &mut heights)?,
        ) {
            (Some(depth), Some(height)) if depth + height - 1 <= most => {}
            (Some(_), Some(_)) => return Ok(Err(Fault::TooDeep { unit, most })),
            _ => return Ok(Err(Fault::Cycle { unit })),
        }
    }
    Ok(Ok(()))
}

/// In units, `start` included. `None` if a way leads round in a circle.
fn longest_way(
    start: Id,
    next: &dyn Fn(Id) -> Result<Vec<Id>>,
    known: &mut HashMap<Id, u64>,
) -> Result<Option<u64>> {
    let (mut pending, mut on_the_way) = (vec![(start, None::<Vec<Id>>)], HashSet::new());
    while let Some((unit, beyond)) = pending.pop() {
        match beyond {
            Some(beyond) => {
                let longest = beyond.iter().filter_map(|it| known.get(it)).max();
                known.insert(unit, longest.unwrap_or(&0) + 1);
                on_the_way.remove(&unit);
            }
            None if known.contains_key(&unit) => {}
            None if !on_the_way.insert(unit) => return Ok(None),
            None => {
                let beyond = next(unit)?;
                pending.push((unit, Some(beyond.clone())));
                pending.extend(beyond.into_iter().map(|it| (it, None)));
            }
        }
    }
    Ok(known.get(&start).copied())
}

fn check_holds(view: &View, moves: &Moves) -> Verdict<()> {
    for &unit in moves.keys() {
        let rules = view.lineage(&view.unit(unit)?)?.rules;
        let mut holds = rules.active_holds(clock::today());
        if let Some((hold, _)) =
            holds.find(|(_, it)| it.get("PreventRearrangement") == Some(&Value::Bool(true)))
        {
            return Ok(Err(Fault::Held { unit, rule: excerpt(&hold.name), origin: hold.origin }));
        }
    }
    Ok(Ok(()))
}
