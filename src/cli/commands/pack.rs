use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::ingest::{summary, tell_of_undeclared};
use super::log::print_problems;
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
    let headline = words::packed(&order.source, zip, &report, context.lang);
    let written = zip.filter(|_| report.outcome().is_accepted()).map(|zip| zip.to_string_lossy());
    let own = json!({"operation": null, "path": written, "dry_run": zip.is_none()});
    Ok(print(context, &order, &report, (headline, Vec::new()), own)?)
}

pub fn deposit(context: &Context, args: Deposit) -> Result<Outcome, Stop> {
    let (is_dry, scope, lang) = (args.source.dry_run, &context.scope, context.lang);
    let order = args.source.order(args.under, lang);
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
    let receipt = report.receipt.as_ref();
    receipt.inspect(|receipt| tell_of_undeclared(context, receipt));
    let headline = report::ingested(&order.source, report.outcome(), report.totals(), is_dry, lang);
    let rows = receipt.map(|receipt| summary(context, receipt, is_dry)).unwrap_or_default();
    Ok(print(context, &order, &report, (headline, rows), json!({"dry_run": is_dry}))?)
}

type Rows = Vec<(Heading, String)>;

/// `own` has the fields that this command adds to the JSON.
fn print(
    context: &Context,
    order: &Order,
    report: &Report,
    (headline, mut rows): (String, Rows),
    own: Value,
) -> Result<Outcome> {
    let lang = context.lang;
    context.terminal.clear();
    report.notices.iter().for_each(|it| context.terminal.say(&words::notice(it, lang), None));
    if context.json {
        let mut all = report.json(lang);
        all["package"] = order.source.to_string_lossy().into();
        own.as_object().into_iter().flatten().for_each(|(key, value)| all[key] = value.clone());
        context.out.json(&all)?;
        return Ok(report.outcome());
    }
    context.out.line(headline)?;
    report.contents.iter().for_each(|contents| add_contents(&mut rows, contents, lang));
    let mut left_out = BTreeMap::<_, Vec<_>>::new();
    report.left_out.iter().for_each(|it| left_out.entry(it.reason).or_default().push(&*it.path));
    rows.extend(
        left_out.iter().map(|(why, paths)| (Heading::LeftOut, words::left_out(*why, paths, lang))),
    );
    print_rows(context, rows)?;
    print_some_problems(context, report)?;
    Ok(report.outcome())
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
