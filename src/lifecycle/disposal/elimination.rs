//! Vitam's analysis and action. Both look at the units that match, and not below them.

use std::collections::BTreeSet;

use jiff::civil::Date;
use serde_json::{Value, json};

use super::{ELIMINATION, units};
use crate::failure::Result;
use crate::lifecycle::work::Work;
use crate::lifecycle::{Fault, Select, USUAL_THRESHOLD};
use crate::logbook::report::Report;
use crate::model::erasure::Note;
use crate::model::{Id, Outcome, Record, UnitKind};
use crate::query::dsl::Selection;
use crate::refusal::Stop;
use crate::rules::{self, Status};
use crate::runtime::clock;
use crate::text::excerpt;

pub const ANALYSIS: (&str, &str) = ("ELIMINATION_ANALYSIS", ELIMINATION);
pub const ACTION: (&str, &str) = ("ELIMINATION_ACTION", ELIMINATION);
pub(super) const PREPARATION: &str = "ELIMINATION_ACTION_UNIT_PREPARATION";
const ACTION_THRESHOLD: u64 = 10_000;

pub fn analyse(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    work.log.step("STP_ELIMINATION_ANALYSIS_PREPARATION");
    let ids = list(work, ANALYSIS.0, USUAL_THRESHOLD, request, select)?;
    let asked = ids.and_then(|ids| {
        Some((ids, work.check("ELIMINATION_ANALYSIS_PREPARATION", day_of(request))?))
    });
    if work.stops_early {
        return Ok(());
    }
    if let Some((ids, day)) = asked {
        let mut marked = 0;
        for batch in ids.chunks(256) {
            work.view.store.watch.check()?;
            let notes = batch.iter().filter_map(|id| note(work, *id, day).transpose());
            let notes: Vec<Note> = notes.collect::<Result<_>>()?;
            marked += notes.len();
            work.change()?.add_each(notes, |it| Ok(Record::Note(it)))?;
        }
        work.plain_step("ELIMINATION_ANALYSIS_UNIT_INDEXATION", marked > 0);
    }
    work.plain_step("ELIMINATION_ANALYSIS_FINALIZATION", true);
    Ok(())
}

fn note(work: &Work, id: Id, day: Date) -> Result<Option<Note>> {
    let (unit, whole) = (work.view.unit(id)?, work.view.for_tenant(work.view.tenant));
    let analysis = if unit.kind == UnitKind::HoldingTree {
        Some(rules::unopposed_analysis())
    } else {
        let above =
            unit.parents.iter().map(|id| Ok((*id, whole.lineage(&whole.unit(*id)?)?.rules)));
        let above = above.collect::<Result<Vec<_>>>()?;
        whole.lineage(&unit)?.rules.analysis(day, &unit.agency, &above)
    };
    let operation = work.log.operation.id;
    Ok(analysis.map(|it| Note { unit: id, operation, analysis: Some(it) }))
}

pub fn act(work: &mut Work, request: &Value, select: Select) -> Result<(), Stop> {
    begin(work);
    let day = day_of(request).and_then(|day| match day > clock::today() {
        true => Err(Fault::DayToCome { day }),
        false => Ok(day),
    });
    let mut report = Report::new(
        work.view.store,
        ACTION.0,
        json!({"date": day.as_ref().ok().map(Date::to_string)}),
    )?;
    match (list(work, ACTION.0, ACTION_THRESHOLD, request, select)?, day) {
        (Some(ids), Ok(day)) => destroy_due(work, &ids, 0, day, &mut report)?,
        (Some(_), Err(fault)) => work.log.refuse(PREPARATION, &fault),
        (None, _) => {}
    }
    end(work, report);
    Ok(())
}

pub(super) fn begin(work: &mut Work) {
    work.log.step("STP_ELIMINATION_ACTION_PREPARATION");
    work.log.done("CHECK_CONCURRENT_WORKFLOW_LOCK");
}

pub(super) fn end(work: &mut Work, report: Report) {
    if !work.stops_early {
        work.plain_step("ELIMINATION_ACTION_FINALIZATION", true);
        work.report = Some(report);
    }
}

/// Every verdict is given before anything goes. `spared` counts the units that the caller held back.
pub(super) fn destroy_due(
    work: &mut Work,
    ids: &[Id],
    spared: usize,
    day: Date,
    report: &mut Report,
) -> Result<()> {
    let (view, mut due) = (work.view, BTreeSet::new());
    for id in ids {
        view.store.watch.check()?;
        let unit = view.unit(*id)?;
        let status = match unit.kind {
            UnitKind::HoldingTree => Status::Destroy,
            _ => view.lineage(&unit)?.rules.verdict(day).status,
        };
        match status {
            Status::Destroy => _ = due.insert(*id),
            Status::Keep => units::spare(work, report, &unit, "GLOBAL_STATUS_KEEP")?,
            Status::Conflict => units::spare(work, report, &unit, "GLOBAL_STATUS_CONFLICT")?,
        }
    }
    match (spared + ids.len() - due.len()) as u64 {
        0 => work.log.done(PREPARATION),
        count => work.log.fault(PREPARATION, Outcome::Warning, &Fault::Spared { count }),
    }
    if work.stops_early { Ok(()) } else { units::delete(work, ACTION.0, &due, report) }
}

/// `None` if there are too many.
fn list(
    work: &mut Work,
    stem: &str,
    usual: u64,
    request: &Value,
    select: Select,
) -> Result<Option<Vec<Id>>, Stop> {
    let selection = Selection::parse(&request["dslRequest"])?;
    let (ids, action) =
        (select(work.view, &selection)?, format!("{stem}_CHECK_DISTRIBUTION_THRESHOLD"));
    Ok(work.log.within(&action, ids.len(), selection.threshold, usual).then_some(ids))
}

fn day_of(request: &Value) -> Result<Date, Fault> {
    let text = request["date"].as_str().filter(|it| it.len() == "2030-01-01".len());
    let not_a_day = || Fault::NotADay { text: excerpt(&request["date"].to_string()) };
    text.and_then(|it| it.parse().ok()).ok_or_else(not_a_day)
}
