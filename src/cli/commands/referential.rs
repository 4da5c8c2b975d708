//! The commands that import, show, change and export a referential.

use std::io::Write;
use std::path::Path;

use serde_json::json;

use super::Done;
use super::answer::{self, print_notices};
use super::findings::{print_differences, print_problems};
use crate::cli::args::referential::{Command, Import, Imported, Named};
use crate::cli::{Context, table};
use crate::consult::entries::{entry_json, plain};
use crate::consult::logbook::{difference_json, problem_json};
use crate::export::target;
use crate::failure::AtPath;
use crate::jobs::after_rules;
use crate::model::referential::{Effect, Referential};
use crate::model::{Operation, Outcome};
use crate::referential::{self, Edits, ImportOptions, Notice, Target, Upload};
use crate::refusal::{Refusal, Stop};
use crate::saved;
use crate::store::Store;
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
                let options = ImportOptions { update: args.update, force: args.force };
                let operation = target(of).import(&file, options)?;
                Ok((target(of).notices(&operation)?, operation))
            }
            Imported::ProfileFile => {
                let profile = args.id.as_deref().unwrap_or_default();
                Ok((Vec::new(), target(Referential::Profiles).attach_schema(profile, &file)?))
            }
        }
    };
    let (notices, operation) = match context.open() {
        Err(Stop::Refused(Refusal::NoStore { .. })) if is_dry => context.in_a_new_store(apply),
        Err(Stop::Refused(Refusal::NoStore { .. })) => {
            apply(&Store::open_or_create(&context.root, context.watch())?)
        }
        store => apply(&store?),
    }?;
    tell_with(&notices, context, &args.file.to_string_lossy(), &operation, is_dry)?;
    if matches!(args.kind, Imported::Entries(Referential::Rules)) && !is_dry {
        after_rules(&context.open()?, &context.scope, &operation)?;
    }
    Ok(operation.outcome)
}

pub fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    saved::read_file(path, referential::MOST_BYTES)
        .map_err(|it| Refusal::UnreadableFile { path: path.to_owned(), reason: it.to_string() })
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
    tell_with(&[], context, subject, operation, is_dry).map(|()| operation.outcome)
}

fn tell_with(
    notices: &[Notice],
    context: &Context,
    subject: &str,
    operation: &Operation,
    is_dry: bool,
) -> Done {
    const ENOUGH: usize = 30;
    let (Operation { id, outcome, differences, problems, .. }, lang) = (operation, context.lang);
    let worded = |most| notices.iter().map(move |it| wording::referential::notice(it, most, lang));
    if context.json {
        let [added, changed, removed] = counts(operation);
        context.out.json(&json!({
            "operation": (!is_dry).then_some(id),
            "outcome": outcome,
            "added": added,
            "changed": changed,
            "removed": removed,
            "differences": Vec::from_iter(differences.iter().map(difference_json)),
            "problems": Vec::from_iter(problems.iter().map(|it| problem_json(it, lang))),
            "notices": Vec::from_iter(worded(usize::MAX)),
            "dry_run": is_dry,
        }))?;
    } else {
        headline(context, subject, operation, is_dry)?;
        let shown = if is_dry { differences.len() } else { differences.len().min(ENOUGH) };
        print_differences(context, &differences[..shown])?;
        if shown < differences.len() {
            context.out.line(format!("  … archive log {id}"))?;
        }
        print_problems(context, problems)?;
    }
    Ok(print_notices(context, &Vec::from_iter(worded(ENOUGH)))?)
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

fn show(context: &Context, named: &Named) -> Done {
    let fields = context
        .read(|view| Ok(entry_json(view, &referential::entry(view, named.kind, &named.id)?)))?;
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
        let versions = referential::history(view, named.kind, &named.id)?.into_iter();
        Ok(Vec::from_iter(versions.map(|(entry, by)| (entry_json(view, &entry), by, entry))))
    })?;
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
    let bytes = context.read(|view| match (kind, id) {
        (Imported::ProfileFile, _) => referential::schema(view, id.unwrap_or_default()),
        (Imported::Entries(of), None) => Ok(referential::export(of, &view.entries(of)?)),
        (Imported::Entries(of), Some(id)) => {
            Ok(referential::export(of, &[referential::entry(view, of, id)?]))
        }
    })?;
    if path == Path::new("-") {
        return Ok(context.out.bytes(&bytes)?);
    }
    target::file(&context.root, path, |file| file.write_all(&bytes).writing(path))?;
    let json =
        json!({"outcome": Outcome::Ok, "path": path.to_string_lossy(), "bytes": bytes.len()});
    let size = wording::size(bytes.len() as u64, context.lang);
    answer::tell(context, json, report::written(path, &size, context.lang))
}
