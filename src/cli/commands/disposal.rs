//! The commands that take units and objects out of the archive.

use std::fs::File;
use std::io;

use serde_json::{Value, json};

use super::log::{print_fates, print_problems};
use crate::access::View;
use crate::cli::args::disposal::{DeleteVersions, Eliminate, Sending, Transfer};
use crate::cli::output::printable;
use crate::cli::{Context, table};
use crate::consult::logbook::problem_json;
use crate::consult::search;
use crate::export::order::{self, Order};
use crate::export::{target, transfer};
use crate::failure::{AtPath, Result};
use crate::lifecycle::{self, Done, Fate, Planned, Target};
use crate::model::{Id, Operation, Outcome, SedaVersion};
use crate::refusal::Stop;
use crate::wording::disposal as wording;
use crate::wording::report::Heading;

pub fn eliminate(context: &Context, command: &Eliminate) -> Result<Outcome, Stop> {
    let target = Target { store: &context.open()?, scope: &context.scope, is_dry: false };
    match command {
        Eliminate::Plan { units, paper, .. } => {
            paper.iter().try_for_each(|path| target::expect_file(&context.root, path).map(drop))?;
            let planned = lifecycle::plan(target, &units.chosen()?)?;
            print_plan(context, &planned)?;
            if let Some(path) = paper {
                let written =
                    super::paper::write(context, &planned.operation.id.to_string(), false, path)?;
                (!context.json).then(|| context.out.line(written.line)).transpose()?;
            }
            Ok(planned.operation.outcome)
        }
        Eliminate::Run { plan, approval, except, .. } => {
            print_done(context, lifecycle::run_plan(target, plan, approval, except)?)
        }
    }
}

pub fn transfer(context: &Context, command: &Transfer) -> Result<Outcome, Stop> {
    let target = Target { store: &context.open()?, scope: &context.scope, is_dry: false };
    match command {
        Transfer::Send(args) => send(context, target, args),
        Transfer::Reply { file, .. } => print_done(context, lifecycle::take_reply(target, file)?),
    }
}

pub fn delete_versions(context: &Context, args: &DeleteVersions) -> Result<Outcome, Stop> {
    let target = Target { store: &context.open()?, scope: &context.scope, is_dry: false };
    let chosen = args.units.chosen()?;
    let ids = context.read(|view| chosen.ids(view))?;
    if ids.is_empty() {
        return Err(lifecycle::Fault::NoUnits.into());
    }
    let order = lifecycle::Order::DeleteVersions(json!({
        "DslQuery": {"$query": [{"$in": {"#id": ids}}]},
        "UsageName": args.usage, "SpecificVersions": args.versions,
    }));
    print_done(context, order.run(target, search::select)?)
}

fn send(
    context: &Context,
    Target { store, scope, .. }: Target,
    args: &Sending,
) -> Result<Outcome, Stop> {
    target::expect_zip(&context.root, &args.output)?;
    let heading = order::Heading {
        archival_agreement: Some(args.ingest_contract.clone()),
        archival_agency_identifier: Some(args.to.clone()),
        ..order::Heading::default()
    };
    let (seda, chosen) = (SedaVersion::LATEST, args.units.chosen()?);
    let order = Order {
        usages: None,
        seda,
        with_life_cycles: false,
        most_bytes: None,
        heading,
        is_transfer: true,
    };
    let operation = transfer::send(store, scope, &order, |view| {
        Ok(view.with_descendants(chosen.ids(view)?)?.into_iter().collect())
    })?;
    if operation.outcome.is_accepted() {
        let built = store.delivery(scope.tenant, operation.id);
        target::file(&context.root, &args.output, |file| {
            io::copy(&mut File::open(&built).reading(&built)?, file).writing(&args.output)
        })?;
    }
    let line = wording::sent(operation.outcome, context.lang);
    print(context, &operation, json!({}), &line).map(|()| operation.outcome)
}

fn print_plan(context: &Context, planned: &Planned) -> Result<(), Stop> {
    let (Planned { operation, destroy, spared, .. }, lang) = (planned, context.lang);
    let conflict = spared.iter().filter(|(_, reason)| reason.is_conflict()).count();
    let counts = [destroy.len(), spared.len() - conflict, conflict];
    if context.json {
        let explained = spared.iter().map(|(id, why)| {
            json!({"id": id, "reason": why.code(), "message": wording::reason(why, lang)})
        });
        return Ok(context.out.json(&json!({
            "operation": operation.id, "outcome": operation.outcome, "plan": operation.id,
            "destroy": counts[0], "keep": counts[1], "conflict": counts[2], "spared": explained.collect::<Vec<_>>(),
        }))?);
    }
    context.out.line(wording::planned(operation.id, counts, lang))?;
    context.read(|view| {
        for (id, reason) in spared {
            let why = wording::reason(reason, lang);
            context.out.line(format!("  {}: {}", entry(view, *id)?, printable(&why)))?;
        }
        Ok(())
    })?;
    if !destroy.is_empty() {
        context.out.line(wording::next_step(operation.id, lang))?;
    }
    Ok(())
}

/// A unit's id, title and dates, on one line.
fn entry(view: &View, id: Id) -> Result<String> {
    let Some(unit) = view.find_unit(id)? else { return Ok(id.to_string()) };
    let dates: Vec<_> = ["StartDate", "EndDate"].iter().filter_map(|it| unit.field(it)).collect();
    let title = unit.title().split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(printable(format!("{id}  {title}  {}", dates.join(" – ")).trim_end()).into_owned())
}

fn print_done(context: &Context, Done { operation, units }: Done) -> Result<Outcome, Stop> {
    let objects: u64 = operation.withdrawn.iter().map(|it| it.objects).sum();
    let mut spared = match units.failed {
        0 => Vec::new(),
        _ => context.read(|view| Ok(lifecycle::fates(view, &operation)?))?,
    };
    spared.retain(Fate::is_spared);
    let listed = spared.iter().map(|Fate { id, version, status }| match version {
        Some(version) => json!({"id": id, "version": version, "reason": status}),
        None => json!({"id": id, "reason": status}),
    });
    let listed: Vec<_> = listed.collect();
    let counts = json!({"units": units.changed, "objects": objects, "spared": listed});
    let line = wording::destroyed(units.changed, objects, operation.outcome, context.lang);
    print(context, &operation, counts, &line)?;
    if !context.json {
        print_fates(context, &spared)?;
    }
    Ok(operation.outcome)
}

fn print(
    context: &Context,
    operation: &Operation,
    mut json: Value,
    line: &str,
) -> Result<(), Stop> {
    if context.json {
        (json["operation"], json["outcome"]) = (json!(operation.id), json!(operation.outcome));
        json["problems"] =
            operation.problems.iter().map(|it| json!(problem_json(it, context.lang))).collect();
        return Ok(context.out.json(&json)?);
    }
    context.out.line(line)?;
    table::summary(context, "  ", vec![(Heading::Operation, operation.id.to_string())])?;
    print_problems(context, &operation.problems)?;
    Ok(())
}
