//! The commands about replicas.

use serde_json::{Value, json};

use super::answer::{damage_json, print_notices, tell};
use crate::cli::args::replica::Command;
use crate::cli::{Context, table};
use crate::model::replica::{Fault, Location};
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::replica::{self, Known, Run, Synced};
use crate::store::Store;
use crate::store::audit::Damage;
use crate::store::restore::Restored;
use crate::wording::report::{self, Heading};
use crate::wording::{self, Worded, Words, replica as said};

pub fn run(context: &Context, command: Command) -> Result<Outcome, Stop> {
    let (store, lang) = (&context.open()?, context.lang);
    match command {
        Command::Sync { name } => return sync(context, store, name.as_deref()),
        Command::List => list(context),
        Command::Add { name, location } => {
            let added = replica::add(store, &context.scope, &name, Location::parse(&location)?)?;
            let notice = said::back_up_secrets(&context.root, lang);
            print_declared(context, &name, &added, said::added(&name, &added.1, lang), &[notice])
        }
        Command::Remove { name } => {
            let removed = replica::remove(store, &context.scope, &name)?;
            print_declared(context, &name, &removed, said::removed(&name, &removed.1, lang), &[])
        }
    }
    .map(|()| Outcome::Ok)
}

fn print_declared(
    context: &Context,
    name: &str,
    (operation, location): &(Id, String),
    line: String,
    notices: &[String],
) -> super::Done {
    let json = json!({
        "operation": operation, "outcome": Outcome::Ok, "replica": name, "location": location,
        "notices": notices,
    });
    tell(context, json, line)?;
    Ok(print_notices(context, notices)?)
}

pub fn list(context: &Context) -> super::Done {
    use Heading::{Behind, LastAudit, LastSync, Name, Place};
    let mut all = replica::known(&context.open()?)?.into_iter();
    if context.json {
        return Ok(all.try_for_each(|Known { name, location, behind, sync, audit }| {
            let [sync, audit] = [sync, audit].map(|run| run.map(|run| run_json(context, &run)));
            context.out.json(&json!({
                "replica": name, "location": location, "behind": behind, "sync": sync, "audit": audit,
            }))
        })?);
    }
    let shown = |run: Option<Run>| {
        run.map_or("-".into(), |run| format!("{} {}", table::time(&run.time), run.outcome.name()))
    };
    let rows = all
        .map(|it| [it.name, it.location, shown(it.sync), it.behind.to_string(), shown(it.audit)]);
    Ok(table::with_headings(context, [Name, Place, LastSync, Behind, LastAudit], rows)?)
}

fn run_json(context: &Context, run: &Run) -> Value {
    json!({
        "time": run.time,
        "outcome": run.outcome,
        "last_ok": run.last_ok,
        "operations": run.operations,
        "files": run.files,
        "bytes": run.bytes,
        "damaged": run.damaged,
        "oldest_check": run.oldest_check,
        "message": run.problem.as_ref().map(|it| wording::problem_line(it, context.lang)),
    })
}

fn sync(context: &Context, store: &Store, name: Option<&str>) -> Result<Outcome, Stop> {
    let all = match name {
        Some(name) => vec![replica::sync(store, name)?],
        None => replica::sync_all(store)?,
    };
    for synced in &all {
        if context.json { print_json(context, synced) } else { print(context, synced) }?;
    }
    Ok(all.iter().map(Synced::outcome).max().ok_or(Fault::NoneDeclared)?)
}

fn print_json(context: &Context, synced: &Synced) -> super::Done {
    let mut json =
        json!({"replica": synced.name, "location": synced.location, "outcome": synced.outcome()});
    match &synced.result {
        Ok(carried) => {
            json["operations"] = carried.operations.into();
            json["files"] = carried.files.into();
            json["bytes"] = carried.bytes.into();
            json["removed"] = carried.removed.into();
            json["damage"] = carried.damage.iter().map(damage_json).collect();
        }
        Err(stop) => {
            let Words { cause, fix } = stop.words(context.lang);
            (json["message"], json["fix"]) = (cause.into(), fix.into());
        }
    }
    Ok(context.out.json(&json)?)
}

fn print(context: &Context, synced: &Synced) -> super::Done {
    let (lang, outcome) = (context.lang, synced.outcome());
    let (text, fix) = match &synced.result {
        Ok(carried) => {
            print_files(context, &carried.damage)?;
            let fix = (outcome != Outcome::Ok).then(|| said::sync_fix(lang));
            (said::carried(carried, lang), fix)
        }
        Err(stop) => {
            let words = stop.words(lang);
            (words.cause, Some(words.fix))
        }
    };
    context.out.line(said::result(outcome, &synced.name, &text, lang))?;
    if let Some(fix) = fix {
        context.out.line(format!("  {}", wording::fix_line(&fix, lang)))?;
    }
    Ok(())
}

fn print_files(context: &Context, damage: &[Damage]) -> super::Done {
    let line = |it: &Damage| context.out.line(report::harm(&it.file, it.harm, context.lang));
    Ok(damage.iter().try_for_each(line)?)
}

pub fn restore(context: &Context, location: &str) -> Result<Outcome, Stop> {
    let restored = replica::restore(&context.root, Location::parse(location)?, context.watch())?;
    let (Restored { store, findings, left_out }, outcome) = (&restored, restored.outcome());
    let (lang, replicas) = (context.lang, store.replicas_despite_damage()?);
    let mut notices = vec![said::secrets(lang)];
    notices.extend((!replicas.is_empty()).then(|| said::inherited(replicas.keys().cloned(), lang)));
    if context.json {
        context.out.json(&json!({
            "outcome": outcome,
            "store": context.root.to_string_lossy(),
            "operations": findings.operations,
            "files": findings.files,
            "bytes": findings.bytes,
            "damage": findings.damage.iter().map(damage_json).collect::<Vec<_>>(),
            "left_out": left_out.iter().map(|it| it.file.to_string_lossy()).collect::<Vec<_>>(),
            "replicas": replicas.keys().collect::<Vec<_>>(),
            "notices": notices,
        }))?;
    } else {
        print_files(context, &findings.damage)?;
        print_files(context, left_out)?;
        context.out.line(said::restored(outcome, &context.root, findings, lang))?;
    }
    print_notices(context, &notices)?;
    Ok(outcome)
}
