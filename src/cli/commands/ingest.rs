use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::log::print_problems;
use super::signatures::OfIngest;
use crate::cli::args::ingest::Ingest;
use crate::cli::{Context, table};
use crate::consult::logbook::problem_json;
use crate::consult::register::Totals;
use crate::export::{self, target};
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::{self, Receipt, Request};
use crate::model::Outcome;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::wording::report::{self, Heading};

/// One refusal does not stop the next transfer. The outcome is the worst.
pub fn run(context: &Context, args: &Ingest) -> Result<Outcome, Stop> {
    // Better now than after the transfer is in.
    if let Some(reply) = &args.reply {
        target::expect_file(&context.root, reply)?;
        if would_destroy(reply, &args.packages) {
            return Err(Refusal::TargetExists { path: reply.clone() }.into());
        }
    }
    let mut worst = Outcome::Ok;
    for package in &args.packages {
        let request = Request::new(package, args.kind, context.lang);
        let receipt = take_in(context, request, args.dry_run)?;
        worst = worst.max(receipt.operation.outcome);
        let replied = args.reply.as_ref().map(|path| write_reply(context, &receipt, path));
        let verifies = args.verify_signatures && receipt.operation.outcome.is_accepted();
        let verified =
            verifies.then(|| OfIngest::verify(context, receipt.operation.id)).transpose();
        let signatures = verified.as_ref().ok().and_then(Option::as_ref);
        print(context, package, &receipt, args.dry_run, signatures)?;
        // The ingest's outcome stands, and the store keeps the reply.
        for stop in replied.and_then(Result::err).into_iter().chain(verified.err()) {
            context.complain(&stop);
        }
    }
    Ok(worst)
}

/// A reply may replace an earlier one, but `--reply *.zip` must not eat a transfer.
fn would_destroy(reply: &Path, packages: &[PathBuf]) -> bool {
    let Some(real) = fs::canonicalize(reply).ok().filter(|real| real.is_file()) else {
        return false;
    };
    let mut start = Vec::new();
    let read = File::open(&real).and_then(|file| file.take(512).read_to_end(&mut start));
    let is_reply = String::from_utf8_lossy(&start).contains("<ArchiveTransferReply");
    let mut inputs = packages.iter().filter_map(|package| fs::canonicalize(package).ok());
    !(is_reply || read.is_ok_and(|length| length == 0))
        || inputs.any(|input| real.starts_with(input))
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

fn write_reply(context: &Context, receipt: &Receipt, path: &Path) -> Result<(), Stop> {
    match (&receipt.unstored_reply, &receipt.operation.transfer) {
        (Some(reply), _) => {
            target::file(&context.root, path, |file| file.write_all(reply).writing(path))
        }
        (None, Some(transfer)) => context.read(|view| {
            target::file(&context.root, path, |file| {
                export::copy_blob(view, transfer.reply, file, path)
            })
        }),
        (None, None) => Err(Refusal::NotKept { operation: receipt.operation.id }.into()),
    }
}

fn print(
    context: &Context,
    package: &Path,
    receipt: &Receipt,
    is_dry: bool,
    signatures: Option<&OfIngest>,
) -> Result<(), Failure> {
    let (operation, lang) = (&receipt.operation, context.lang);
    let totals = Totals::of(operation);
    tell_of_undeclared(context, receipt);
    if context.json {
        let problems: Vec<_> = operation.problems.iter().map(|it| problem_json(it, lang)).collect();
        let mut line = json!({
            "operation": operation.id,
            "outcome": operation.outcome,
            "units": totals.units,
            "objects": totals.objects,
            "bytes": totals.bytes,
            "roots": receipt.roots,
            "problems": problems,
            "package": package.to_string_lossy(),
            "dry_run": is_dry,
        });
        signatures.inspect(|it| it.add_to(context, &mut line));
        context.out.json(&line)?;
    } else {
        context.out.line(report::ingested(package, operation.outcome, totals, is_dry, lang))?;
        table::summary(context, "  ", summary(context, receipt, is_dry))?;
        print_problems(context, &operation.problems)?;
        signatures.map_or(Ok(()), |it| it.print(context))?;
    }
    context.out.flush()
}

pub fn tell_of_undeclared(context: &Context, receipt: &Receipt) {
    if let Some(transfer) = receipt.operation.transfer.as_ref().filter(|it| !it.declared.is_empty())
    {
        context.terminal.clear();
        context.terminal.say(&report::undeclared(&transfer.declared, context.lang), None);
    }
}

pub fn summary(context: &Context, receipt: &Receipt, is_dry: bool) -> Vec<(Heading, String)> {
    let mut rows = Vec::new();
    if !is_dry && receipt.operation.outcome != Outcome::Fatal {
        rows.push((Heading::Operation, receipt.operation.id.to_string()));
    }
    if !receipt.roots.is_empty() {
        let roots = receipt.roots.iter().map(ToString::to_string);
        rows.push((Heading::TopUnits, report::listed(roots, 2, context.lang)));
    }
    rows
}
