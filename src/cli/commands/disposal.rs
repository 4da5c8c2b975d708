//! The commands that take units and objects out of the archive.

use std::path::Path;

use serde_json::json;

use super::answer::{print_head, print_notices, problems_json};
use super::findings::{print_fates, print_problems};
use crate::cli::args::Units;
use crate::cli::args::disposal::{DeleteVersions, Eliminate, Sending, Transfer};
use crate::cli::{Context, table};
use crate::export::dispatch::Dispatch;
use crate::export::target;
use crate::failure::Result;
use crate::lifecycle::{self, Branch, Done, Fate, Lot, Planned, Reason, Target};
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::text::one_line;
use crate::wording::{self, disposal as said, report};

pub fn eliminate(context: &Context, command: &Eliminate) -> Result<Outcome, Stop> {
    match command {
        Eliminate::Plan { units, paper, .. } => plan(context, units, paper.as_deref()),
        Eliminate::Run { plan, approval, except, dry_run, .. } => {
            let approval = approval.as_deref().unwrap_or_default();
            erase(context, *dry_run, |target| lifecycle::run_plan(target, plan, approval, except))
        }
    }
}

pub fn transfer(context: &Context, command: &Transfer) -> Result<Outcome, Stop> {
    match command {
        Transfer::Send(args) => send(context, args),
        Transfer::Reply { file, dry_run, .. } => {
            erase(context, *dry_run, |target| lifecycle::take_reply(target, file))
        }
    }
}

pub fn delete_versions(context: &Context, args: &DeleteVersions) -> Result<Outcome, Stop> {
    let chosen = args.units.chosen()?;
    erase(context, args.dry_run, |target| {
        lifecycle::delete_versions(target, &chosen, &args.usage, &args.versions)
    })
}

fn send(context: &Context, args: &Sending) -> Result<Outcome, Stop> {
    let (store, chosen) = (context.open()?, args.units.chosen()?);
    let dispatch =
        Dispatch { agency: &args.to, contract: &args.ingest_contract, path: &args.output };
    let (operation, sent) = dispatch.send(&store, &context.scope, |view| chosen.ids(view))?;
    let path = operation.outcome.is_accepted().then_some(dispatch.path);
    let notices = said::notices(&sent, context.lang);
    if context.json {
        context.out.json(&json!({
            "operation": operation.id,
            "outcome": operation.outcome,
            "path": path.map(Path::to_string_lossy),
            "units": sent.units,
            "objects": sent.objects,
            "bytes": sent.bytes,
            "held": sent.held,
            "problems": problems_json(context, &operation.problems, "unit"),
            "notices": notices,
        }))?;
    } else {
        print_head(context, &said::sent(path, &sent, context.lang), &operation, false)?;
        print_problems(context, &operation.problems)?;
    }
    print_notices(context, &notices)?;
    Ok(operation.outcome)
}

fn plan(context: &Context, units: &Units, paper: Option<&Path>) -> Result<Outcome, Stop> {
    let (store, scope) = (&context.open()?, &context.scope);
    paper.iter().try_for_each(|path| target::expect_file(&context.root, path).map(drop))?;
    let planned = lifecycle::plan(Target { store, scope, is_dry: false }, &units.chosen()?)?;
    let branches = scope.read(store, |view| Ok(planned.branches(view)?))?;
    if context.json {
        print_plan_json(context, &planned, &branches)?;
    } else {
        print_plan(
            context,
            &planned,
            &branches,
            &scope.read(store, |view| Ok(planned.lots(view)?))?,
        )?;
    }
    if let Some(path) = paper {
        let written = super::paper::write(context, &planned.operation.id.to_string(), false, path)?;
        (!context.json).then(|| context.out.line(written.line)).transpose()?;
    }
    Ok(planned.operation.outcome)
}

fn print_plan_json(context: &Context, planned: &Planned, branches: &[Branch]) -> Result<()> {
    let (operation, [destroy, keep, conflict]) = (&planned.operation, planned.counts());
    let branch = |Branch { top, title, days, units }: &Branch| {
        let [first, last] = [0, 1].map(|end| days.as_ref().map(|days| &days[end]));
        json!({"unit": top, "title": title, "first_day": first, "last_day": last, "units": units})
    };
    let spared = |(unit, why): &(Id, Reason)| {
        let message = said::reason(why, context.lang);
        json!({"unit": unit, "reason": why.code(), "message": message})
    };
    context.out.json(&json!({
        "operation": operation.id,
        "outcome": operation.outcome,
        "plan": operation.id,
        "destroy": destroy,
        "keep": keep,
        "conflict": conflict,
        "branches": Vec::from_iter(branches.iter().map(branch)),
        "spared": Vec::from_iter(planned.spared.iter().map(spared)),
    }))
}

fn print_plan(
    context: &Context,
    planned: &Planned,
    branches: &[Branch],
    lots: &[Lot],
) -> Result<()> {
    let (plan, lang) = (planned.operation.id, context.lang);
    let branch = |Branch { top, title, days, units }: &Branch| {
        let mut days = Vec::from_iter(days.iter().flatten().map(String::as_str));
        days.dedup();
        [top.to_string(), one_line(title), days.join(" – "), report::units(*units, lang)]
    };
    let lot = |Lot { top, title, is_inside, units, code, reason }: &Lot| {
        let title = if *is_inside { said::inside(&one_line(title), lang) } else { one_line(title) };
        let why = match reason {
            Some(reason) => said::reason(reason, lang),
            None => said::status(code, lang).to_owned(),
        };
        [top.to_string(), title, report::units(*units, lang), why]
    };
    context.out.line(said::planned(plan, planned.counts(), lang))?;
    for (heading, rows) in [
        (said::to_destroy(lang), Vec::from_iter(branches.iter().map(branch))),
        (said::to_spare(lang), Vec::from_iter(lots.iter().map(lot))),
    ] {
        if !rows.is_empty() {
            context.out.line("")?;
            context.out.line(heading)?;
            table::print(context, "  ", rows)?;
        }
    }
    if !planned.destroy.is_empty() {
        context.out.line("")?;
        context.out.line(said::next_step(plan, lang))?;
    }
    Ok(())
}

fn erase(
    context: &Context,
    is_dry: bool,
    erasure: impl FnOnce(Target) -> Result<Done, Stop>,
) -> Result<Outcome, Stop> {
    let (store, lang) = (&context.open()?, context.lang);
    let done = erasure(Target { store, scope: &context.scope, is_dry })?;
    let (Done { operation, units, notices }, objects) = (&done, done.erased_objects());
    let notices = Vec::from_iter(notices.iter().map(|it| wording::lifecycle::notice(it, lang)));
    if context.json {
        let spared = |Fate { id, version, status }: &Fate| {
            let mut json =
                json!({"unit": id, "reason": status, "message": said::status(status, lang)});
            version.iter().for_each(|version| json["version"] = json!(version));
            json
        };
        context.out.json(&json!({
            "operation": (!is_dry).then_some(operation.id),
            "outcome": operation.outcome,
            "units": units.changed,
            "objects": objects,
            "spared": Vec::from_iter(units.spared.iter().map(spared)),
            "problems": problems_json(context, &operation.problems, "unit"),
            "notices": notices,
            "dry_run": is_dry,
        }))?;
    } else {
        let line = said::destroyed(units.changed, objects, operation.outcome, is_dry, lang);
        print_head(context, &line, operation, is_dry)?;
        print_problems(context, &operation.problems)?;
        print_fates(context, &units.spared)?;
    }
    print_notices(context, &notices)?;
    Ok(operation.outcome)
}
