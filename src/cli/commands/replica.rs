//! The commands about replicas.

use serde::Serialize;
use serde_json::json;

use super::audit::{damage_json, problem_json};
use super::list;
use crate::cli::args::replica::Command;
use crate::cli::{Context, table};
use crate::model::Outcome;
use crate::model::replica::{Fault, Location};
use crate::refusal::Stop;
use crate::replica::{self, Run, Synced};
use crate::store::Store;
use crate::store::audit::Damage;
use crate::store::restore::Restored;
use crate::wording::report::{self, Heading};
use crate::wording::{self, Worded, replica as said};

pub fn run(context: &Context, command: Command) -> Result<Outcome, Stop> {
    let (store, lang) = (context.open()?, context.lang);
    let (operation, name, location, text) = match command {
        Command::List => return list(context).map(|()| Outcome::Ok),
        Command::Sync { name } => return sync(context, &store, name.as_deref()),
        Command::Add { name, location } => {
            let location = Location::parse(&location)?;
            let operation = replica::add(&store, &context.scope, &name, location.clone())?;
            let text = said::added(&name, &location, lang);
            (operation, name, location.to_string(), text)
        }
        Command::Remove { name } => {
            let (operation, location) = replica::remove(&store, &context.scope, &name)?;
            let text = said::removed(&name, &location, lang);
            (operation, name, location, text)
        }
    };
    match context.json {
        true => context.out.json(&json!({
            "operation": operation, "outcome": Outcome::Ok, "name": name, "location": location,
        })),
        false => context.out.line(text),
    }?;
    Ok(Outcome::Ok)
}

pub fn list(context: &Context) -> super::Done {
    #[derive(Serialize)]
    struct Row {
        name: String,
        location: String,
        /// How many operations it lacks, if a sync has told.
        behind: Option<u64>,
        sync: Option<Run>,
        audit: Option<Run>,
    }
    let store = &context.open()?;
    let operations = store.read(|snapshot| Ok(snapshot.mark.number))?;
    let row = |(name, location): (String, String)| {
        let sync = replica::last_sync(store, &name);
        let held = sync.as_ref().map(|run| run.operations).filter(|held| *held > 0);
        let behind = held.map(|held| operations.saturating_sub(held));
        Row { audit: replica::last_audit(store, Some(&name)), name, location, behind, sync }
    };
    let rows = store.replicas()?.into_iter().map(row).collect();
    let shown = |run: Option<Run>| {
        run.map_or("-".into(), |run| format!("{} {}", table::time(&run.time), run.outcome.name()))
    };
    use Heading::{Behind, LastAudit, LastSync, Name, Place};
    list::print(context, rows, [Name, Place, LastSync, Behind, LastAudit], |row: Row| {
        let behind = row.behind.map_or("-".into(), |behind| behind.to_string());
        [row.name, row.location, shown(row.sync), behind, shown(row.audit)]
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
        json!({"name": synced.name, "location": synced.location, "outcome": synced.outcome()});
    match &synced.result {
        Ok(carried) => {
            json["operations"] = carried.operations.into();
            json["files"] = carried.files.into();
            json["bytes"] = carried.bytes.into();
            json["removed"] = carried.removed.into();
            json["damage"] = carried.damage.iter().map(damage_json).collect();
        }
        Err(stop) => json["problem"] = problem_json(stop, context),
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
    let Restored { store, findings, left_out } =
        replica::restore(&context.root, Location::parse(location)?, context.watch())?;
    let (lang, replicas) = (context.lang, store.replicas_despite_damage()?);
    let outcome = match (findings.damage.is_empty(), left_out.is_empty()) {
        (false, _) => Outcome::Ko,
        (true, false) => Outcome::Warning,
        (true, true) => Outcome::Ok,
    };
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
        }))?;
    } else {
        print_files(context, &findings.damage)?;
        print_files(context, &left_out)?;
        context.out.line(said::restored(outcome, &context.root, &findings, lang))?;
    }
    context.out.flush()?;
    context.terminal.say(&said::secrets(lang), None);
    if !replicas.is_empty() {
        context.terminal.say(&said::inherited(replicas.into_keys(), lang), None);
    }
    Ok(outcome)
}
