//! A bulk update: each query names one unit and its own change, and succeeds or fails alone.

use serde_json::{Value, json};

use super::mass::{INVALID_UNIT, UPDATED, conclude, line};
use super::revision::{Reviser, with_sound_references};
use super::work::Work;
use super::{Fault, Select, USUAL_THRESHOLD, fields};
use crate::failure::Result;
use crate::logbook::report::Report;
use crate::model::{Id, Outcome};
use crate::query::dsl::{Bulk, Mass};
use crate::refusal::Stop;

pub const UNCHANGED: &str = "UNIT_METADATA_NO_NEW_DATA";

struct Run<'a> {
    request: &'a Value,
    bulk: Bulk<'a>,
    report: Report,
}

pub fn run(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    let report = Report::new(work.view.store, "BULK_UPDATE_UNIT", json!({}))?;
    let mut run = Run { request, bulk: Bulk::parse(request)?, report };
    work.log.step("STP_CHECK_AND_COMPUTE");
    let (count, threshold) = (run.bulk.count(), run.bulk.threshold);
    let is_within = work.log.within("CHECK_QUERIES_THRESHOLD", count, threshold, USUAL_THRESHOLD);
    let queries = is_within.then(|| run.prepare(work, select)).transpose()?;
    if work.stops_early {
        return Ok(());
    }
    queries.iter().try_for_each(|queries| run.update(work, queries))?;
    let outcome =
        if run.report.worst() == Some(Outcome::Ok) { Outcome::Ok } else { Outcome::Warning };
    work.log.step("STP_BULK_ATOMIC_UPDATE_FINALIZE");
    work.log.action("BULK_ATOMIC_UPDATE_FINALIZE", outcome, None);
    work.report = Some(run.report);
    Ok(())
}

impl Run<'_> {
    /// The queries that name one unit, each after that unit, and sorted.
    fn prepare(&mut self, work: &mut Work, select: Select) -> Result<Vec<(Id, usize)>, Stop> {
        let mut queries = Vec::new();
        for index in 0..self.bulk.count() {
            work.view.store.watch.check()?;
            let Mass { selection, actions } = self.bulk.query(index)?;
            let (key, fault) = match fields::only_describe(&actions) {
                Err(fault) => ("INVALID_DSL_QUERY", fault),
                Ok(()) => match select(work.view, &selection)?[..] {
                    [unit] => {
                        queries.push((unit, index));
                        continue;
                    }
                    [] => ("UNIT_NOT_FOUND", Fault::NoUnits),
                    ref all => ("TOO_MANY_UNITS_FOUND", Fault::SeveralUnits { count: all.len() }),
                },
            };
            self.note(index, None, key, Outcome::Warning, Some(&fault))?;
        }
        let outcome = self.report.worst().unwrap_or(Outcome::Ok);
        work.log.action("PREPARE_BULK_ATOMIC_UPDATE_UNIT_LIST", outcome, None);
        queries.sort_unstable();
        Ok(queries)
    }

    /// Several queries on one unit make one version of it.
    fn update(&mut self, work: &mut Work, queries: &[(Id, usize)]) -> Result<(), Stop> {
        let (reviser, mut worst) = (Reviser::of(work.view)?, Outcome::Ok);
        for on_one in queries.chunk_by(|one, other| one.0 == other.0) {
            work.view.store.watch.check()?;
            let (old, mut latest) = (work.view.unit(on_one[0].0)?, None);
            for &(unit, index) in on_one {
                let (actions, current) =
                    (self.bulk.query(index)?.actions, latest.as_ref().unwrap_or(&old));
                let new =
                    reviser.revise(current, |it| fields::apply(it, &actions, reviser.most_bytes));
                let (key, outcome, fault) = match with_sound_references(work.view, current, new)? {
                    Ok(new) if new == *current => {
                        (UNCHANGED, Outcome::Warning, Some(Fault::Unchanged))
                    }
                    Ok(new) => {
                        latest = Some(new);
                        (UPDATED, Outcome::Ok, None)
                    }
                    Err(fault) => {
                        work.fail(unit, INVALID_UNIT, &fault);
                        (INVALID_UNIT, Outcome::Ko, Some(fault))
                    }
                };
                worst = worst.max(outcome);
                self.note(index, Some(unit), key, outcome, fault.as_ref())?;
            }
            latest.into_iter().try_for_each(|new| work.write(&old, new))?;
        }
        conclude(work, queries.len(), "STP_UPDATE", "BULK_ATOMIC_UPDATE_UNITS", worst);
        Ok(())
    }

    fn note(
        &mut self,
        index: usize,
        unit: Option<Id>,
        key: &str,
        outcome: Outcome,
        fault: Option<&Fault>,
    ) -> Result<()> {
        let query = self.request["queries"][index].to_string();
        let start = json!({"id": index.to_string(), "query": query, "unitId": unit});
        self.report.add(outcome, &line(start, key, outcome, fault))
    }
}
