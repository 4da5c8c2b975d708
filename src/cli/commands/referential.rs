//! The commands that import, show, change and export a referential.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use serde_json::json;

use super::Done;
use super::log::{print_differences, print_problems};
use crate::cli::args::referential::{Command, Import, Imported, Named};
use crate::cli::{Context, table};
use crate::consult::entries::{entry_json, plain};
use crate::consult::logbook::{difference_json, problem_json};
use crate::export::target;
use crate::failure::AtPath;
use crate::jobs::after_rules;
use crate::model::referential::{Effect, Referential};
use crate::model::{Operation, Outcome};
use crate::referential::{self, Edits, ImportOptions, Target, Upload};
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::text::excerpt;
use crate::wording;
use crate::wording::report::{self, Heading};

pub fn import(context: &Context, args: &Import) -> Result<Outcome, Stop> {
    let bytes = read(&args.file)?;
    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let (file, is_dry) = (Upload { name: &name, bytes: &bytes }, args.dry_run);
    let apply = |store: &Store| {
        let target = |of| Target { store, scope: &context.scope, of, is_dry };
        match args.kind {
            Imported::Entries(of) => {
                target(of).import(&file, ImportOptions { update: args.update, force: args.force })
            }
            Imported::ProfileFile => target(Referential::Profiles)
                .attach_schema(args.id.as_deref().unwrap_or_default(), &file),
        }
    };
    let operation = match context.open() {
        Err(Stop::Refused(Refusal::NoStore { .. })) if is_dry => context.in_a_new_store(apply),
        Err(Stop::Refused(Refusal::NoStore { .. })) => {
            apply(&Store::open_or_create(&context.root, context.watch())?)
        }
        store => apply(&store?),
    }?;
    let outcome = tell(context, &args.file.to_string_lossy(), &operation, is_dry)?;
    match args.kind {
        Imported::Entries(Referential::Rules) if !is_dry => {
            after_rules(&context.open()?, &context.scope, &operation)?
        }
        Imported::Entries(of) if of.has_status() && outcome.is_accepted() && !is_dry => {
            name_inactive(context, of, &operation)?;
        }
        _ => {}
    }
    Ok(outcome)
}

/// An entry is inactive unless its file says otherwise, which would show only at its first use.
fn name_inactive(context: &Context, of: Referential, import: &Operation) -> Done {
    let entries = context.read(|view| Ok(view.imported(of)?))?.into_iter();
    let inactive = entries.filter(|entry| entry.operation == import.id && !entry.is_active());
    let identifiers: Vec<_> = inactive.map(|entry| entry.identifier).collect();
    if !identifiers.is_empty() {
        context.complain(&wording::referential::LeftInactive { of, identifiers });
    }
    Ok(())
}

/// One byte past the limit is enough for each reader to refuse the file.
pub fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(referential::MOST_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| Refusal::UnreadableFile {
        path: path.to_owned(),
        reason: error.to_string(),
    })?;
    Ok(bytes)
}

pub fn run(context: &Context, command: Command) -> Result<Outcome, Stop> {
    let status = |status: &str| vec![("Status".to_owned(), Some(status.to_owned()))];
    match command {
        Command::Edit { entry, set, unset, dry_run } => {
            let set = set.into_iter().map(|(field, value)| (field, Some(value)));
            let edits: Vec<_> = set.chain(unset.into_iter().map(|field| (field, None))).collect();
            return edit(context, &entry, &edits, dry_run);
        }
        Command::Activate(entry) => return edit(context, &entry, &status("ACTIVE"), false),
        Command::Deactivate(entry) => return edit(context, &entry, &status("INACTIVE"), false),
        Command::Remove { kind: of, id, dry_run: is_dry } => {
            let target = Target { store: &context.open()?, scope: &context.scope, of, is_dry };
            return tell(context, &id, &target.delete(&id)?, is_dry);
        }
        Command::Show { entry, history: false } => show(context, &entry),
        Command::Show { entry, history: true } => history(context, &entry),
        Command::Export { kind, id, output } => export(context, kind, id.as_deref(), &output),
    }
    .map(|()| Outcome::Ok)
}

fn edit(
    context: &Context,
    entry: &Named,
    edits: &[(String, Option<String>)],
    is_dry: bool,
) -> Result<Outcome, Stop> {
    let target = Target { store: &context.open()?, scope: &context.scope, of: entry.kind, is_dry };
    let operation = target.update(&entry.id, Edits::Typed(edits))?;
    let outcome = tell(context, &entry.id, &operation, is_dry)?;
    if entry.kind == Referential::Rules && !is_dry {
        after_rules(&context.open()?, &context.scope, &operation)?;
    }
    Ok(outcome)
}

pub fn tell(
    context: &Context,
    subject: &str,
    operation: &Operation,
    is_dry: bool,
) -> Result<Outcome, Stop> {
    let Operation { id, outcome, differences, problems, .. } = operation;
    if context.json {
        let counts = counts(operation);
        context.out.json(&json!({
            "operation": id,
            "outcome": outcome,
            "added": counts[0],
            "changed": counts[1],
            "removed": counts[2],
            "differences": differences.iter().map(difference_json).collect::<Vec<_>>(),
            "problems": problems.iter().map(|it| problem_json(it, context.lang)).collect::<Vec<_>>(),
            "dry_run": is_dry,
        }))?;
        return Ok(*outcome);
    }
    headline(context, subject, operation, is_dry)?;
    const ENOUGH: usize = 30;
    let shown = if is_dry { differences.len() } else { differences.len().min(ENOUGH) };
    print_differences(context, &differences[..shown])?;
    if shown < differences.len() {
        context.out.line(format!("  … archive log {id}"))?;
    }
    print_problems(context, problems)?;
    Ok(*outcome)
}

fn counts(operation: &Operation) -> [usize; 3] {
    let count = |change| operation.differences.iter().filter(|it| it.change == change).count();
    [Effect::Added, Effect::Changed, Effect::Removed].map(count)
}

pub fn headline(context: &Context, subject: &str, operation: &Operation, is_dry: bool) -> Done {
    let (outcome, counts) = (operation.outcome, counts(operation));
    context.out.line(wording::referential::revised(
        subject,
        outcome,
        counts,
        is_dry,
        context.lang,
    ))?;
    if !is_dry {
        table::summary(context, "  ", vec![(Heading::Operation, operation.id.to_string())])?;
    }
    Ok(())
}

fn missing(entry: &Named) -> Refusal {
    Refusal::NoEntry { of: entry.kind, identifier: excerpt(&entry.id) }
}

fn show(context: &Context, named: &Named) -> Done {
    let fields = context.read(|view| {
        let entry = view.entries(named.kind)?.into_iter().find(|it| it.identifier == named.id);
        Ok(entry_json(view, &entry.ok_or_else(|| missing(named))?))
    })?;
    Ok(match context.json {
        true => context.out.json(&fields),
        false => table::print(
            context,
            "",
            fields.iter().map(|(name, value)| [name.clone(), plain(value)]),
        ),
    }?)
}

fn history(context: &Context, named: &Named) -> Done {
    let versions = context.read(|view| {
        let keeper = view.for_scope(&crate::access::Scope::owner(view.keeper_of(named.kind)))?;
        let versions = view.versions(named.kind, &named.id)?.into_iter();
        versions
            .map(|it| Ok((entry_json(view, &it), keeper.operation(it.operation)?, it)))
            .collect::<Result<Vec<_>, Stop>>()
    })?;
    if versions.is_empty() {
        return Err(missing(named).into());
    }
    for (mut fields, mut operation, entry) in versions {
        if context.json {
            fields.insert("#operation".into(), json!(operation.id));
            fields.extend(entry.removed.then(|| ("#removed".into(), true.into())));
            context.out.json(&fields)?;
            continue;
        }
        context.out.line(format!(
            "v{}  {}  {}",
            entry.version,
            table::time(&operation.ended),
            operation.id
        ))?;
        operation.differences.retain(|difference| difference.identifier == named.id);
        print_differences(context, &operation.differences)?;
    }
    Ok(())
}

fn export(context: &Context, kind: Imported, id: Option<&str>, path: &Path) -> Done {
    let bytes = context.read(|view| {
        let of = match kind {
            Imported::Entries(of) => of,
            Imported::ProfileFile => Referential::Profiles,
        };
        let mut entries = view.entries(of)?;
        entries.retain(|entry| id.is_none_or(|id| entry.identifier == id));
        let identifier = excerpt(id.unwrap_or_default());
        Ok(match (kind, entries.first()) {
            (_, None) if id.is_some() => return Err(Refusal::NoEntry { of, identifier }.into()),
            (Imported::ProfileFile, Some(profile)) => {
                view.file_of(of, profile.file.ok_or(Refusal::NoProfileFile { identifier })?)?
            }
            _ => referential::export(of, &entries),
        })
    })?;
    if path == Path::new("-") {
        return Ok(context.out.bytes(&bytes)?);
    }
    target::file(&context.root, path, |file| file.write_all(&bytes).writing(path))?;
    Ok(match context.json {
        true => context.out.json(&json!({"path": path.to_string_lossy(), "bytes": bytes.len()})),
        false => context.out.line(report::written(
            path,
            &wording::size(bytes.len() as u64, context.lang),
            context.lang,
        )),
    }?)
}
