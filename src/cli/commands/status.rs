//! `status`: the store at a glance, and whether it needs attention.

use serde_json::{Value, json};

use crate::access::Scope;
use crate::cli::{Context, table};
use crate::consult::register::{self, Totals};
use crate::model::period::Period;
use crate::model::{Outcome, Tenant};
use crate::refusal::Stop;
use crate::store::FORMAT_VERSION;
use crate::upkeep::{self, Standing};
use crate::wording::report::{self, Heading};
use crate::wording::{self, size};

pub fn run(context: &Context) -> Result<Outcome, Stop> {
    let (store, lang) = (context.open()?, context.lang);
    let (strict, tenants) = store.read(|snapshot| {
        let holdings = |tenant| {
            Ok((tenant, register::holdings(&Scope::owner(tenant).view(&store, snapshot)?)?))
        };
        let tenants: Result<Vec<_>, Stop> =
            snapshot.catalog.tenants()?.into_iter().map(holdings).collect();
        Ok((snapshot.catalog.store()?.strict, tenants?))
    })?;
    let (room, chores) = (store.room()?, upkeep::standings(&store)?);
    let outcome =
        if chores.iter().any(Standing::needs_attention) { Outcome::Ko } else { Outcome::Ok };
    if context.json {
        let tenant = |(tenant, (operations, totals)): (Tenant, (usize, Totals))| {
            let Totals { units, objects, bytes } = totals;
            json!({"tenant": tenant, "operations": operations, "units": units, "objects": objects, "bytes": bytes})
        };
        context.out.json(&json!({
            "outcome": outcome,
            "store": context.root.to_string_lossy(),
            "format": FORMAT_VERSION,
            "strict": strict,
            "free_bytes": room,
            "tenants": Value::from_iter(tenants.into_iter().map(tenant)),
            "upkeep": Value::from_iter(chores.iter().map(|it| chore_json(context, it))),
        }))?;
        return Ok(outcome);
    }
    let summary = vec![
        (Heading::Store, context.root.display().to_string()),
        (Heading::Mode, report::mode(strict, lang)),
        (Heading::Format, FORMAT_VERSION.to_string()),
        (Heading::Room, size(room, lang)),
    ];
    table::summary(context, "", summary)?;
    context.out.line("")?;
    let rows =
        tenants.into_iter().map(|(tenant, (operations, Totals { units, objects, bytes }))| {
            [
                tenant.to_string(),
                operations.to_string(),
                units.to_string(),
                objects.to_string(),
                size(bytes, lang),
            ]
        });
    let headings =
        [Heading::Tenant, Heading::Operations, Heading::Units, Heading::Objects, Heading::Size];
    table::with_headings(context, headings, rows)?;
    context.out.line("")?;
    let rows =
        chores.iter().map(|it| wording::upkeep::row(it, it.age().map(Period::roughly), lang));
    table::print(context, "", rows)?;
    for problem in chores.iter().filter_map(|it| it.last.as_ref()?.problem.as_ref()) {
        context.out.line(wording::problem_line(problem, lang))?;
    }
    Ok(outcome)
}

fn chore_json(context: &Context, standing: &Standing) -> Value {
    let last = standing.last.as_ref();
    let problem = last.and_then(|it| it.problem.as_ref());
    json!({
        "chore": standing.chore, "replica": standing.replica,
        "every_seconds": standing.period.map(|it| it.seconds),
        "time": last.map(|it| &it.time), "age_seconds": standing.age(),
        "outcome": last.map(|it| it.outcome), "late": standing.is_late(),
        "message": problem.map(|it| wording::problem_line(it, context.lang)),
    })
}
