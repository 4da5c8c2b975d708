//! `archive audit`

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::answer::{damage_json, print_notices, tell};
use super::show::short_title;
use crate::access::Scope;
use crate::cli::args::replica::Audit;
use crate::cli::{Context, table};
use crate::failure::Result;
use crate::model::replica::Location;
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::replica::{self, Copies};
use crate::store::Store;
use crate::store::audit::Damage;
use crate::upkeep::{self, Audited};
use crate::wording::{self, evidence, replica as said, report};

const MOST_UNITS_SHOWN: usize = 20;

/// Files, each with the units that it touches.
type Files<'a> = Vec<(&'a Damage, BTreeSet<Id>)>;

pub fn run(context: &Context, args: &Audit) -> Result<Outcome, Stop> {
    if let Some(path) = &args.paper {
        return super::paper::audit(context, args.unit.as_deref(), path);
    }
    let store = &Store::open_even_if_damaged(&context.root, context.watch())?;
    if let Some(unit) = &args.unit {
        return of_unit(context, store, unit, args.repair);
    }
    let from =
        args.repair_from.iter().map(|it| Location::parse(it)).collect::<Result<Vec<_>, _>>()?;
    let (replica, lang) = (args.replica.as_deref(), context.lang);
    let request = replica::Audit { replica, share: args.share, repair: args.repair, from: &from };
    let audited = upkeep::audit(store, request)?;
    let Audited { findings, unused, seals } = &audited;
    let of_seals = seals.as_ref().err().filter(|_| !audited.lacks_a_cache());
    unused.iter().chain(of_seals).for_each(|stop| context.complain(stop));

    let notices = Vec::from_iter(audited.lacks_a_cache().then(|| evidence::seals_unchecked(lang)));
    let [damage, mended] = [(&findings.damage, replica.is_none()), (&findings.mended, false)].map(
        |(all, is_in_store)| {
            Files::from_iter(all.iter().zip(upkeep::touched_by(store, all, is_in_store)))
        },
    );
    if context.json {
        let broken_seal = audited.broken_seal().map(|(operation, flaw)| {
            json!({"operation": operation, "flaw": flaw.code(), "message": evidence::flaw(flaw, lang)})
        });
        context.out.json(&json!({
            "outcome": audited.outcome(),
            "replica": replica,
            "operations": findings.operations,
            "files": findings.files,
            "bytes": findings.bytes,
            "broken_seal": broken_seal,
            "postponed": findings.postponed,
            "oldest_check": findings.oldest_check,
            "damage": files_json(&damage),
            "mended": files_json(&mended),
            "notices": notices,
        }))?;
    } else {
        print_files(context, store, &mended, |it| said::mended(&it.file, lang))?;
        print_files(context, store, &damage, |it| report::harm(&it.file, it.harm, lang))?;
        // It would say that all is well.
        if of_seals.is_none() {
            print_summary(context, &audited, args)?;
        }
    }
    print_notices(context, &notices)?;
    Ok(audited.outcome())
}

fn files_json(files: &Files) -> Value {
    let one = |(damage, units): &(&Damage, BTreeSet<Id>)| {
        let mut json = damage_json(damage);
        json["touched"] = json!(units);
        json
    };
    files.iter().map(one).collect()
}

fn print_files(
    context: &Context,
    store: &Store,
    files: &Files,
    line: impl Fn(&Damage) -> String,
) -> Result<()> {
    for (damage, units) in files {
        context.out.line(line(damage))?;
        let Some(tenant) = damage.tenant.filter(|_| !units.is_empty()) else { continue };
        let rows: Result<Vec<_>, Stop> = Scope::owner(tenant).read(store, |view| {
            let shown = units.iter().take(MOST_UNITS_SHOWN);
            shown.map(|id| Ok([id.to_string(), short_title(&view.unit(*id)?)])).collect()
        });
        table::print(context, "  ", rows.unwrap_or_default())?;
        if units.len() > MOST_UNITS_SHOWN {
            let all = report::units(units.len() as u64, context.lang);
            context.out.line(format!("  … {all}: archive audit --json"))?;
        }
    }
    Ok(())
}

fn print_summary(context: &Context, audited: &Audited, args: &Audit) -> Result<()> {
    let (findings, lang) = (&audited.findings, context.lang);
    context.out.line(report::audited(findings, lang))?;
    if let Some(oldest) = &findings.oldest_check {
        context.out.line(said::postponed(findings.postponed, &table::time(oldest), lang))?;
    }
    if audited.outcome() == Outcome::Ko {
        let fix = said::audit_fix(args.replica.as_deref(), args.repair, lang);
        context.out.line(format!("  {}", wording::fix_line(&fix, lang)))?;
    }
    Ok(())
}

/// One line for each object, with the state of each of its copies.
fn of_unit(context: &Context, store: &Store, name: &str, repair: bool) -> Result<Outcome, Stop> {
    let (objects, unused) = replica::audit_unit(store, &context.scope, name, repair)?;
    for copies in &objects {
        let Copies { unit, object, usage, in_store, was_mended, in_replicas } = copies;
        let (outcome, lang) = (copies.outcome(), context.lang);
        let there: Map<_, _> =
            in_replicas.iter().map(|(name, it)| (name.clone(), json!(it))).collect();
        let json = json!({
            "outcome": outcome, "unit": unit, "object": object, "usage": usage,
            "in_store": in_store, "was_mended": was_mended, "in_replicas": there,
        });
        let line = said::result(outcome, &usage.to_string(), &said::copies(copies, lang), lang);
        tell(context, json, line)?;
    }
    unused.iter().for_each(|stop| context.complain(stop));
    Ok(objects.iter().map(Copies::outcome).max().unwrap_or(Outcome::Ok))
}
