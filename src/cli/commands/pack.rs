//! `pack` and `deposit`.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::findings::print_problems;
use super::ingest::{expect_a_reply_at, report_json, summary, tell_notices, write_reply};
use crate::cli::args::pack::{Deposit, Pack};
use crate::cli::{Context, table};
use crate::failure::Result;
use crate::model::Outcome;
use crate::pack::{self, Contents, Destination, Order, Report};
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::wording::report::{self, Heading};
use crate::wording::{Lang, pack as words};

/// How many lines of one list are shown. `--json` has them all.
const MOST_LINES: usize = 10;
const MOST_ERRORS_OF_A_CODE: usize = 100;

pub fn pack(context: &Context, args: Pack) -> Result<Outcome, Stop> {
    let zip = args.output.as_deref().filter(|_| !args.source.dry_run);
    let order = args.source.order(None, context.lang);
    // An empty store has no tenant but the first two.
    let scope = context.scope.moved_to(crate::model::Tenant(0));
    let to = Destination { zip, store: &context.root };
    let report = context.in_a_new_store(|judge| pack::pack(judge, &scope, &order, to))?;
    tell_notices(context, &report);
    if context.json {
        let mut line = folder_json(context, &order, &report, zip.is_none());
        let written = zip.filter(|_| report.outcome().is_accepted());
        line["path"] = json!(written.map(|zip| zip.to_string_lossy()));
        context.out.json(&line)?;
    } else {
        context.out.line(words::packed(&order.source, zip, &report, context.lang))?;
        print_details(context, &report)?;
    }
    Ok(report.outcome())
}

pub fn deposit(context: &Context, args: Deposit) -> Result<Outcome, Stop> {
    let (is_dry, scope, lang) = (args.source.dry_run, &context.scope, context.lang);
    let order = args.source.order(args.under, lang);
    if let Some(reply) = &args.reply {
        expect_a_reply_at(context, reply, order.inputs())?;
    }
    let preview = |store: &Store| pack::preview(store, scope, &order);
    let report = match is_dry {
        false => {
            pack::deposit(&Store::open_or_create(&context.root, context.watch())?, scope, &order)
        }
        true => match context.open() {
            Err(Stop::Refused(Refusal::NoStore { .. })) => context.in_a_new_store(preview),
            opened => preview(&opened?),
        },
    }?;
    // A folder that is refused for faults of its own was no transfer, and has no reply.
    let receipt = report
        .receipt
        .as_ref()
        .filter(|it| it.operation.outcome.is_accepted() == report.outcome().is_accepted());
    let replied = args.reply.as_ref().zip(receipt).map(|(path, it)| write_reply(context, it, path));
    tell_notices(context, &report);
    if context.json {
        context.out.json(&folder_json(context, &order, &report, is_dry))?;
    } else {
        let (outcome, totals) = (report.outcome(), report.totals());
        context.out.line(report::ingested(&order.source, outcome, totals, is_dry, lang))?;
        print_details(context, &report)?;
    }
    // The deposit's outcome stands, and the store keeps the reply.
    if let Some(Err(stop)) = replied {
        context.complain(&stop);
    }
    Ok(report.outcome())
}

fn folder_json(context: &Context, order: &Order, report: &Report, is_dry: bool) -> Value {
    let mut line = report_json(context, &order.source, report, is_dry);
    line["left_out"] = json!(report.left_out);
    line["contents"] = json!(report.contents);
    line
}

type Rows = Vec<(Heading, String)>;

fn print_details(context: &Context, report: &Report) -> Result<()> {
    let (mut rows, lang) = (summary(context, report), context.lang);
    report.contents.iter().for_each(|contents| add_contents(&mut rows, contents, lang));
    let mut left_out = BTreeMap::<_, Vec<_>>::new();
    report.left_out.iter().for_each(|it| left_out.entry(it.reason).or_default().push(&*it.path));
    rows.extend(
        left_out.iter().map(|(why, paths)| (Heading::LeftOut, words::left_out(*why, paths, lang))),
    );
    print_rows(context, rows)?;
    print_some_problems(context, report)
}

fn add_contents(rows: &mut Rows, contents: &Contents, lang: Lang) {
    let Contents { formats, duplicates, empty, .. } = contents;
    let mut add = |heading, count: usize, lines: &mut dyn Iterator<Item = String>| {
        let more = (count > MOST_LINES).then(|| words::more(count - MOST_LINES, lang));
        rows.extend(lines.take(MOST_LINES).chain(more).map(|line| (heading, line)));
    };
    add(Heading::Size, 1, &mut [words::extent(contents, lang)].into_iter());
    add(Heading::Modified, 1, &mut words::span(contents, lang).into_iter());
    add(Heading::Formats, formats.len(), &mut formats.iter().map(|it| words::share(it, lang)));
    add(Heading::Duplicates, 1, &mut words::waste(contents, lang).into_iter());
    add(
        Heading::Duplicates,
        duplicates.len(),
        &mut duplicates.iter().map(|it| words::copies(it, lang)),
    );
    add(Heading::EmptyFiles, empty.len(), &mut empty.iter().cloned());
}

/// A heading stands once for the lines that share it.
fn print_rows(context: &Context, rows: Rows) -> Result<()> {
    let mut last = "";
    let named = rows.into_iter().map(|(heading, line)| {
        let name = report::heading(heading, context.lang);
        [if std::mem::replace(&mut last, name) == name { "" } else { name }.to_owned(), line]
    });
    table::print(context, "  ", named)
}

fn print_some_problems(context: &Context, report: &Report) -> Result<()> {
    let (mut counts, mut hidden) = (BTreeMap::<&str, usize>::new(), 0);
    for problem in &report.problems {
        let count = counts.entry(&problem.code).or_default();
        *count += 1;
        let is_a_warning = Outcome::of_code(&problem.code).is_accepted();
        match *count <= if is_a_warning { MOST_LINES } else { MOST_ERRORS_OF_A_CODE } {
            true => print_problems(context, std::slice::from_ref(problem))?,
            false => hidden += 1,
        }
    }
    if hidden > 0 {
        context.out.line("")?;
        context.out.line(format!("  {}", words::more(hidden, context.lang)))?;
    }
    Ok(())
}
