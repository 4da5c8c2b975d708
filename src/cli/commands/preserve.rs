//! `archive preserve`

use serde_json::json;

use super::answer::{print_head, problems_json};
use super::findings::print_problems;
use crate::cli::Context;
use crate::cli::args::preserve::Preserve;
use crate::export::{self, target};
use crate::lifecycle::Target;
use crate::lifecycle::preservation::{self, Preserved, Request};
use crate::model::Outcome;
use crate::refusal::Stop;
use crate::wording::preservation::preserved;

pub fn run(context: &Context, args: &Preserve) -> Result<Outcome, Stop> {
    let chosen = args.units.chosen()?;
    let request = Request {
        scenario: args.scenario.trim().to_owned(),
        source: args.source,
        target: args.target,
        takes_first: args.first,
        keeps_going: args.keep_going,
    };
    let (store, is_dry) = (&context.open()?, args.manner.dry_run);
    // Before hours of work, not after.
    if let Some(path) = &args.report {
        target::expect_file(&context.root, path)?;
    }
    let target = Target { store, scope: &context.scope, is_dry };
    let done = preservation::preserve(target, &chosen, &request)?;
    print(context, &done, is_dry)?;
    if let Some((path, blob)) = args.report.as_ref().zip(done.operation.file) {
        context.read(|view| {
            target::file(&context.root, path, |file| export::copy_blob(view, blob, file, path))
        })?;
    }
    Ok(done.operation.outcome)
}

fn print(context: &Context, done: &Preserved, is_dry: bool) -> Result<(), Stop> {
    let (Preserved { operation, summary }, lang) = (done, context.lang);
    // The summary may tell the logbook's own problem more fully.
    let mut problems = summary.problems.clone();
    let logged = operation.problems.iter();
    problems.extend(
        logged.filter(|it| summary.problems.iter().all(|own| own.code != it.code)).cloned(),
    );
    if context.json {
        return Ok(context.out.json(&json!({
            "operation": (!is_dry).then_some(operation.id),
            "outcome": operation.outcome,
            "objects": summary.objects,
            "failed": summary.failed,
            "generated": summary.written.objects,
            "groups": summary.written.groups,
            "units": summary.written.units,
            "analyses": summary.analyses,
            "problems": problems_json(context, &problems, "object"),
            "dry_run": is_dry,
        }))?);
    }
    print_head(context, &preserved(summary, operation.outcome, is_dry, lang), operation, is_dry)?;
    for (verdict, count) in &summary.analyses {
        context.out.line(format!("  {verdict}  {count}"))?;
    }
    Ok(print_problems(context, &problems)?)
}
