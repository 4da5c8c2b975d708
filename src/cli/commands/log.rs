//! `log`: an operation's events, or a unit's life cycle.

use serde_json::Value;

use super::findings::{print_diff, print_differences, print_fates, print_problems};
use super::{Done, list};
use crate::cli::args::list::Log;
use crate::cli::{Context, table};
use crate::consult::logbook;
use crate::export::{self, target};
use crate::failure::Result;
use crate::lifecycle;
use crate::refusal::Refusal;
use crate::wording;
use crate::wording::report::Heading;

pub fn run(context: &Context, args: &Log) -> Done {
    if let Some(name) = &args.unit {
        return life_cycle(context, name);
    }
    let (operation, fates) = context.read(|view| {
        let operation = view.operation_named(args.operation.as_deref().unwrap_or_default())?;
        let transfer = operation.transfer.as_ref();
        let documents = [
            (&args.manifest, transfer.and_then(|transfer| transfer.manifest)),
            (&args.reply, transfer.map(|transfer| transfer.reply).or(operation.received)),
            (&args.report, operation.report()),
        ];
        for (path, blob) in documents {
            let Some(path) = path else { continue };
            let blob = blob.ok_or(Refusal::NotKept { operation: operation.id })?;
            target::file(&context.root, path, |file| export::copy_blob(view, blob, file, path))?;
        }
        let fates = if context.json { Vec::new() } else { lifecycle::fates(view, &operation)? };
        Ok((operation, fates))
    })?;
    let is_a_reply = operation.received.is_some();
    let copies = [&args.manifest, &args.reply].into_iter().flatten();
    for path in copies.chain(args.report.iter().filter(|_| !is_a_reply)) {
        if !operation.originals.is_empty() {
            let notice = wording::disposal::shortened(context.lang);
            context.terminal.say(&format!("{}: {notice}", path.display()), None);
        }
    }
    let events = logbook::events(&operation, context.lang);
    list::print(context, events, [Heading::Time, Heading::Outcome, Heading::Event], |event| {
        let indent = if event.parent.is_some() { "  " } else { "" };
        let subject = wording::subject(&event.name, context.lang);
        let label = event.label.map(|label| format!(" ({label})")).unwrap_or_default();
        [table::time(&event.time), event.outcome.into(), format!("{indent}{subject}{label}")]
    })?;
    if !context.json {
        print_grounds(context, operation.data.as_ref().unwrap_or(&Value::Null))?;
        print_fates(context, &fates)?;
        print_differences(context, &operation.differences)?;
        print_problems(context, &operation.problems)?;
    }
    Ok(())
}

fn print_grounds(context: &Context, data: &Value) -> Result<()> {
    let rows = wording::disposal::grounds(context.lang).into_iter().flat_map(|(key, name)| {
        let values = data[key].as_array().map_or(std::slice::from_ref(&data[key]), Vec::as_slice);
        values.iter().filter_map(move |it| Some([name.clone(), it.as_str()?.to_owned()]))
    });
    table::print(context, "  ", rows)
}

fn life_cycle(context: &Context, name: &str) -> Done {
    use Heading::*;
    let events = context
        .read(|view| Ok(logbook::life_cycle(view, &view.unit_named(name)?, context.lang)?))?;
    let changes: Vec<_> = events
        .iter()
        .filter(|_| !context.json)
        .filter_map(|it| Some((it.clone(), diff_of(it)?)))
        .collect();
    list::print(context, events, [Time, Outcome, Event, Id, Operation], |event| {
        let subject = wording::subject(&event.name, context.lang).to_owned();
        [
            table::time(&event.time),
            event.outcome.into(),
            subject,
            event.subject.to_string(),
            event.operation.to_string(),
        ]
    })?;
    for (event, diff) in changes {
        let author = wording::lifecycle::author(event.caller.as_ref(), context.lang);
        context.out.line("")?;
        context.out.line(format!("{}  {}  {author}", table::time(&event.time), event.operation))?;
        print_diff(context, &diff)?;
    }
    Ok(())
}

/// What an event of a life cycle changed, if it is an update or a move.
fn diff_of(event: &logbook::LogLine) -> Option<String> {
    let data = event.data.as_ref()?;
    let parents = |sign, key| Some(format!("{sign}  \"#unitups\" : {}", data.get(key)?));
    let diff = data["diff"].as_str().map(String::from);
    diff.or_else(|| parents('-', "removedParents")).or_else(|| parents('+', "addParents"))
}
