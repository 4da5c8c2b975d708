//! The first step: which objects go to which griffin, and whether each griffin can be run.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Fault, NAMES, Pick, Request, STEPS, griffin};
use crate::access::{Right, View};
use crate::format::Matcher;
use crate::lifecycle::USUAL_THRESHOLD;
use crate::logbook::Log;
use crate::model::referential::{Entry, Referential};
use crate::model::scenario::{ActionKind, Scenario, Treatment};
use crate::model::{Id, Outcome};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;

const ACTION: &str = "PRESERVATION_PREPARATION";

pub struct Plan {
    scenario: Scenario,
    by_format: BTreeMap<String, Vec<Item>>,
    /// By griffin.
    pub programs: BTreeMap<String, PathBuf>,
    pub matcher: Matcher,
    /// Of one extracted value.
    pub most_bytes: u64,
}

/// A source object, with the picked units that have it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Item {
    pub group: Id,
    pub object: Id,
    pub size: u64,
    pub units: Vec<Id>,
}

impl Plan {
    pub fn objects(&self) -> u64 {
        self.by_format.values().map(|items| items.len() as u64).sum()
    }

    /// Each format, with what is done to it and its objects.
    pub fn lots(&self) -> impl Iterator<Item = (&str, &Treatment, &[Item])> {
        self.by_format.iter().filter_map(|(puid, items)| {
            Some((puid.as_str(), self.scenario.treatment_of(puid)?, items.as_slice()))
        })
    }
}

/// There is no plan if the step refuses.
pub fn prepare(view: &View, request: &Request, pick: Pick) -> Result<(Log, Option<Plan>), Stop> {
    view.expect_right(Right::Describe)?;
    let mut log = Log::begin(&view.scope, NAMES.0, NAMES.1);
    log.operation.label = Some(excerpt(&request.scenario));
    log.step(STEPS[0]);
    let scenario = match entry(view, Referential::PreservationScenarios, &request.scenario) {
        Err(Stop::Refused(unknown)) if view.scope.speaks_vitam() => {
            log.fault(ACTION, Outcome::Fatal, &unknown);
            return Ok((log, None));
        }
        found => Scenario::of(&found?),
    };
    let (units, threshold) = pick(view)?;
    let usual = if view.scope.speaks_vitam() { USUAL_THRESHOLD } else { u64::MAX };
    if !log.within_threshold(units.len(), threshold, usual) {
        return Ok((log, None));
    }
    let settings = view.settings()?;
    let mut plan = Plan {
        by_format: sources(view, request, &scenario, &units)?,
        scenario,
        programs: BTreeMap::new(),
        matcher: view.matcher()?,
        most_bytes: settings.limits.value_bytes,
    };
    // What a griffin extracts would show what the contract withholds.
    if plan.objects() > 0 && !view.gives(request.source) {
        return Err(Refusal::UsageNotAllowed { usage: request.source }.into());
    }
    let mut programs = BTreeMap::new();
    for (_, treatment, _) in plan.lots() {
        let generates = treatment.actions.iter().any(|it| it.kind == ActionKind::Generate);
        if generates && !request.target.suits_binary() {
            log.refuse(ACTION, &Fault::PhysicalTarget);
            return Ok((log, None));
        }
        if generates && !view.gives(request.target) {
            return Err(Refusal::UsageNotAllowed { usage: request.target }.into());
        }
        let described = entry(view, Referential::Griffins, &treatment.griffin)?;
        match griffin::locate(settings.griffins_folder.as_deref(), &described) {
            Ok(program) => drop(programs.insert(treatment.griffin.clone(), program)),
            Err(fault) => {
                log.fault(ACTION, Outcome::Fatal, &fault);
                return Ok((log, None));
            }
        }
    }
    plan.programs = programs;
    log.done(ACTION);
    Ok((log, Some(plan)))
}

fn entry(view: &View, of: Referential, identifier: &str) -> Result<Entry, Stop> {
    let missing = || Refusal::NoEntry { of, identifier: excerpt(identifier) };
    Ok(view.entry(of, identifier)?.ok_or_else(missing)?)
}

/// By format. A group with no such file, or no griffin for it, is left out.
fn sources(
    view: &View,
    request: &Request,
    scenario: &Scenario,
    units: &[Id],
) -> Result<BTreeMap<String, Vec<Item>>, Stop> {
    let mut groups = BTreeMap::<Id, Vec<Id>>::new();
    for id in units {
        view.store.watch.check()?;
        if let Some(group) = view.unit(*id)?.group {
            groups.entry(group).or_default().push(*id);
        }
    }
    let mut by_format = BTreeMap::<String, Vec<Item>>::new();
    for (group, units) in groups {
        view.store.watch.check()?;
        let mut objects = view.group(group)?.objects;
        objects.retain(|it| it.usage.usage == request.source && it.bytes.is_some());
        objects.sort_by_key(|it| it.usage.version);
        let source = if request.takes_first { objects.first() } else { objects.last() };
        let Some(source) = source else { continue };
        let puid = source.puid().unwrap_or_else(|| "unknown".to_owned());
        if scenario.treatment_of(&puid).is_some() {
            let size = source.bytes.map_or(0, |bytes| bytes.size);
            by_format.entry(puid).or_default().push(Item { group, object: source.id, size, units });
        }
    }
    Ok(by_format)
}
