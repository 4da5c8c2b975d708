//! `status`: the store at a glance, and whether it needs attention.

use serde_json::{Value, json};

use crate::cli::{Context, table};
use crate::consult::operations::Totals;
use crate::failure::Result;
use crate::model::Outcome;
use crate::model::period::Period;
use crate::refusal::Stop;
use crate::store::FORMAT_VERSION;
use crate::upkeep::{Chore, Holdings, Standing, Status};
use crate::wording::report::{self, Heading};
use crate::wording::{self, size};

pub fn run(context: &Context) -> Result<Outcome, Stop> {
    let status = Status::of(&context.open()?)?;
    if context.json { print_json(context, &status) } else { print(context, &status) }?;
    Ok(status.outcome())
}

fn print(context: &Context, status: &Status) -> Result<()> {
    use Heading::{Format, Logbook, Mode, Objects, Operations, Room, Size, Store, Tenant, Units};
    let (Status { tenants, chores, .. }, lang) = (status, context.lang);
    let in_logbooks = tenants.iter().map(|it| it.logbook as u64).sum();
    let summary = vec![
        (Store, context.root.display().to_string()),
        (Mode, report::mode(status.is_strict, lang)),
        (Format, FORMAT_VERSION.to_string()),
        (Room, size(status.free_bytes, lang)),
        (Operations, wording::upkeep::operations(status.operations, in_logbooks, lang)),
    ];
    table::summary(context, "", summary)?;
    context.out.line("")?;
    let row = |Holdings { tenant, logbook, totals }: &Holdings| {
        let [units, objects] = [totals.units, totals.objects].map(|it| it.to_string());
        [tenant.to_string(), logbook.to_string(), units, objects, size(totals.bytes, lang)]
    };
    table::with_headings(
        context,
        [Tenant, Logbook, Units, Objects, Size],
        tenants.iter().map(row),
    )?;
    context.out.line("")?;
    let rows =
        chores.iter().map(|it| wording::upkeep::row(it, it.age().map(Period::roughly), lang));
    table::print(context, "", rows)?;
    let mut problems = chores.iter().filter_map(|it| it.last.as_ref()?.problem.as_ref());
    problems.try_for_each(|problem| context.out.line(wording::problem_line(problem, lang)))
}

fn print_json(context: &Context, status: &Status) -> Result<()> {
    let tenant = |Holdings { tenant, logbook, totals }: &Holdings| {
        let Totals { units, objects, bytes } = totals;
        json!({
            "tenant": tenant, "logbook": logbook,
            "units": units, "objects": objects, "bytes": bytes,
        })
    };
    context.out.json(&json!({
        "outcome": status.outcome(),
        "store": context.root.to_string_lossy(),
        "format": FORMAT_VERSION,
        "strict": status.is_strict,
        "free_bytes": status.free_bytes,
        "operations": status.operations,
        "tenants": Value::from_iter(status.tenants.iter().map(tenant)),
        "upkeep": Value::from_iter(status.chores.iter().map(|it| chore_json(context, it))),
    }))
}

fn chore_json(context: &Context, standing: &Standing) -> Value {
    let last = standing.last.as_ref();
    let problem = last.and_then(|it| it.problem.as_ref());
    json!({
        "task": standing.chore, "replica": standing.replica,
        "every_seconds": standing.period.map(|it| it.seconds),
        "time": last.map(|it| &it.time), "age_seconds": standing.age(),
        "outcome": last.map(|it| it.outcome), "late": standing.is_late(),
        "behind": (standing.chore == Chore::Sync).then_some(standing.behind),
        "message": problem.map(|it| wording::problem_line(it, context.lang)),
    })
}
