//! `ingest`, and what `deposit` and `pack` tell in the same way.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::findings::print_problems;
use super::signatures::OfIngest;
use crate::cli::args::ingest::Ingest;
use crate::cli::{Context, table};
use crate::consult::logbook::problem_json;
use crate::export::{self, target};
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::{self, Receipt, Request};
use crate::model::Outcome;
use crate::pack::Report;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::wording;
use crate::wording::report::{self, Heading};

/// One refusal does not stop the next transfer. The outcome is the worst.
pub fn run(context: &Context, args: &Ingest) -> Result<Outcome, Stop> {
    if let Some(reply) = &args.reply {
        expect_a_reply_at(context, reply, &args.packages)?;
    }
    let find = |name: &String| context.read(|view| Ok(view.unit_named(name)?.id));
    let (under, skips_known) = (args.under.as_ref().map(find).transpose()?, args.skip_known);
    let mut worst = Outcome::Ok;
    for package in &args.packages {
        let request =
            Request { under, skips_known, ..Request::new(package, args.kind, context.lang) };
        let receipt = take_in(context, request, args.dry_run)?;
        let replied = args.reply.as_ref().map(|path| write_reply(context, &receipt, path));
        let is_stored = receipt.is_logged && receipt.operation.outcome.is_accepted();
        let verify = || OfIngest::verify(context, receipt.operation.id);
        let verified = (args.verify_signatures && is_stored).then(verify).transpose();
        let signatures = verified.as_ref().ok().and_then(Option::as_ref);
        let report = Report::of_sip(receipt, None);
        worst = worst.max(report.outcome());
        print(context, package, &report, args.dry_run, signatures)?;
        // The ingest's outcome stands, and the store keeps the reply.
        for stop in replied.and_then(Result::err).into_iter().chain(verified.err()) {
            context.complain(&stop);
        }
    }
    Ok(worst)
}

fn take_in(context: &Context, request: Request, is_dry: bool) -> Result<Receipt, Stop> {
    let store = match is_dry {
        true => context.open(),
        false => Store::open_or_create(&context.root, context.watch()),
    };
    match store {
        Ok(store) if is_dry => ingest::dry_run(&store, &context.scope, request),
        Ok(store) => ingest::ingest(&store, &context.scope, request),
        Err(Stop::Refused(Refusal::NoStore { .. })) if is_dry => {
            context.in_a_new_store(|store| ingest::dry_run(store, &context.scope, request))
        }
        Err(Stop::Failed(failure)) => ingest::without_store(&context.scope, request, failure),
        Err(refusal) => Err(refusal),
    }
}

/// Better known now than once the transfer is in.
pub fn expect_a_reply_at<'a>(
    context: &Context,
    path: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Stop> {
    target::expect_file(&context.root, path)?;
    target::expect_apart(path, inputs)?;
    Ok(target::expect_only_a_reply(path)?)
}

/// That of a skipped transfer is the one that it got when it came in.
pub fn write_reply(context: &Context, receipt: &Receipt, path: &Path) -> Result<(), Stop> {
    let operation = match (receipt.skipped_for(), &receipt.unstored_reply) {
        (Some(earlier), _) => earlier,
        (None, None) => receipt.operation.id,
        (None, Some(reply)) => {
            return target::file(&context.root, path, |file| file.write_all(reply).writing(path));
        }
    };
    context.read(|view| {
        let transfer = view.operation(operation)?.transfer.ok_or(Refusal::NotKept { operation })?;
        target::file(&context.root, path, |file| {
            export::copy_blob(view, transfer.reply, file, path)
        })
    })
}

fn print(
    context: &Context,
    package: &Path,
    report: &Report,
    is_dry: bool,
    signatures: Option<&OfIngest>,
) -> Result<(), Failure> {
    tell_notices(context, report);
    let (receipt, lang) = (report.receipt.as_ref(), context.lang);
    let skipped_for = receipt.and_then(Receipt::skipped_for);
    if context.json {
        let mut line = report_json(context, package, report, is_dry);
        line["skipped"] = skipped_for.is_some().into();
        line["earlier_operation"] = json!(receipt.and_then(|it| it.earlier));
        signatures.inspect(|it| it.add_to(context, &mut line));
        context.out.json(&line)?;
    } else if let Some(earlier) = skipped_for {
        context.out.line(report::skipped(package, earlier, lang))?;
    } else {
        context.out.line(report::ingested(
            package,
            report.outcome(),
            report.totals(),
            is_dry,
            lang,
        ))?;
        table::summary(context, "  ", summary(context, report))?;
        print_problems(context, &report.problems)?;
        signatures.map_or(Ok(()), |it| it.print(context))?;
    }
    context.out.flush()
}

/// They go to standard error, with or without `--json`.
pub fn tell_notices(context: &Context, report: &Report) {
    for notice in notices(context, report) {
        context.terminal.clear();
        context.terminal.say(&notice, None);
    }
}

fn notices(context: &Context, report: &Report) -> Vec<String> {
    let (declared, lang) = (report.declared(), context.lang);
    let undeclared = (!declared.is_empty()).then(|| match context.json {
        true => report::undeclared_up_to(declared.len(), declared, lang),
        false => report::undeclared(declared, lang),
    });
    report.notices.iter().map(|it| wording::pack::notice(it, lang)).chain(undeclared).collect()
}

/// The fields that `ingest`, `deposit` and `pack` have in common.
pub fn report_json(context: &Context, package: &Path, report: &Report, is_dry: bool) -> Value {
    let (totals, receipt) = (report.totals(), report.receipt.as_ref());
    let problems = report.problems.iter().map(|it| problem_json(it, context.lang));
    json!({
        "operation": receipt.filter(|it| it.is_logged).map(|it| it.operation.id),
        "outcome": report.outcome(),
        "units": totals.units,
        "objects": totals.objects,
        "bytes": totals.bytes,
        "roots": receipt.map_or(&[][..], |receipt| &receipt.roots),
        "problems": Vec::from_iter(problems),
        "notices": notices(context, report),
        "package": package.to_string_lossy(),
        "dry_run": is_dry,
    })
}

pub fn summary(context: &Context, report: &Report) -> Vec<(Heading, String)> {
    let mut rows = Vec::new();
    let Some(receipt) = report.receipt.as_ref().filter(|it| it.is_logged) else { return rows };
    rows.push((Heading::Operation, receipt.operation.id.to_string()));
    if !receipt.roots.is_empty() {
        let roots = receipt.roots.iter().map(ToString::to_string);
        rows.push((Heading::TopUnits, report::listed(roots, 2, context.lang)));
    }
    rows
}
