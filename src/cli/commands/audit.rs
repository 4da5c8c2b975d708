use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::show::short_title;
use crate::access::Scope;
use crate::cli::args::replica::Audit;
use crate::cli::{Context, table};
use crate::consult::findings::touched_units;
use crate::failure::{Failure, Result};
use crate::model::replica::Location;
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::replica::{self, Mending, Presence, Replicas};
use crate::store::Store;
use crate::store::audit::{Damage, Harm};
use crate::upkeep;
use crate::wording::{self, Worded, replica as said, report};

const MOST_UNITS_SHOWN: usize = 20;

pub fn run(context: &Context, args: &Audit) -> Result<Outcome, Stop> {
    if let Some(path) = &args.paper {
        return super::paper::audit(context, args.unit.as_deref(), path);
    }
    let store = Store::open_even_if_damaged(&context.root, context.watch())?;
    if let Some(unit) = &args.unit {
        return of_unit(context, &store, unit, args.repair);
    }
    let from = args.from.iter().map(|it| Location::parse(it)).collect::<Result<Vec<_>, _>>()?;
    let (replica, lang) = (args.replica.as_deref(), context.lang);
    let request = replica::Audit { replica, share: args.share, repair: args.repair, from: &from };
    let audited = replica::audit(&store, request)?;
    audited.unused.iter().for_each(|stop| context.complain(stop));

    let (findings, mut outcome) = (&audited.findings, audited.outcome());
    let mut broken_seal = None;
    if replica.is_none() && outcome == Outcome::Ok {
        match upkeep::check_seals(&store) {
            Ok(()) => {}
            // A read-only copy with no cache is sound all the same.
            Err(Stop::Failed(Failure::Write { .. })) => {
                context.terminal.say(&wording::evidence::seals_unchecked(lang), None)
            }
            Err(stop @ Stop::Refused(_)) => {
                context.complain(&stop);
                (outcome, broken_seal) = (Outcome::Ko, Some(problem_json(&stop, context)));
            }
            Err(failure) => return Err(failure),
        }
    }
    let damage = with_units(&store, &findings.damage, replica.is_none());
    let mended = with_units(&store, &findings.mended, false);
    if context.json {
        let one = |(damage, units): (&Damage, BTreeSet<Id>)| {
            let mut json = damage_json(damage);
            json["units"] = json!(units);
            json
        };
        context.out.json(&json!({
            "outcome": outcome,
            "replica": replica,
            "operations": findings.operations,
            "files": findings.files,
            "bytes": findings.bytes,
            "broken_seal": broken_seal,
            "postponed": findings.postponed,
            "oldest_check": findings.oldest_check,
            "damage": damage.into_iter().map(one).collect::<Vec<_>>(),
            "mended": mended.into_iter().map(one).collect::<Vec<_>>(),
        }))?;
        return Ok(outcome);
    }
    for (damage, units) in mended {
        context.out.line(said::mended(&damage.file, lang))?;
        print_units(context, &store, damage, &units)?;
    }
    for (damage, units) in damage {
        context.out.line(report::harm(&damage.file, damage.harm, lang))?;
        print_units(context, &store, damage, &units)?;
    }
    if broken_seal.is_some() {
        return Ok(outcome);
    }
    context.out.line(report::audited(findings, lang))?;
    if let Some(oldest) = &findings.oldest_check {
        context.out.line(said::postponed(findings.postponed, &table::time(oldest), lang))?;
    }
    if outcome == Outcome::Ko {
        let fix = wording::fix_line(&said::audit_fix(replica, args.repair, lang), lang);
        context.out.line(format!("  {fix}"))?;
    }
    Ok(outcome)
}

/// If the damage `is_in_store` still, a unit that another stored copy serves is left out.
fn with_units<'a>(
    store: &Store,
    damage: &'a [Damage],
    is_in_store: bool,
) -> Vec<(&'a Damage, BTreeSet<Id>)> {
    let mut touched = vec![BTreeSet::new(); damage.len()];
    let tenants: BTreeSet<_> = damage.iter().filter_map(|damage| damage.tenant).collect();
    for tenant in tenants {
        // Damage may keep the catalog from opening. The files are named all the same.
        let _ = Scope::owner(tenant)
            .read(store, |view| Ok(touched_units(view, damage, is_in_store, &mut touched)?));
    }
    damage.iter().zip(touched).collect()
}

pub fn damage_json(damage: &Damage) -> Value {
    let harm = match damage.harm {
        Harm::Missing => "missing",
        Harm::Changed => "changed",
        Harm::Cut => "cut",
        Harm::Unexpected => "unexpected",
    };
    json!({"file": damage.file.to_string_lossy(), "harm": harm, "tenant": damage.tenant})
}

pub fn problem_json(stop: &Stop, context: &Context) -> Value {
    let words = stop.words(context.lang);
    json!({"message": words.cause, "fix": words.fix})
}

fn print_units(
    context: &Context,
    store: &Store,
    damage: &Damage,
    units: &BTreeSet<Id>,
) -> Result<()> {
    let Some(tenant) = damage.tenant.filter(|_| !units.is_empty()) else { return Ok(()) };
    let rows = Scope::owner(tenant).read(store, |view| {
        let shown = units.iter().take(MOST_UNITS_SHOWN);
        shown
            .map(|id| Ok([id.to_string(), short_title(&view.unit(*id)?)]))
            .collect::<Result<Vec<_>, Stop>>()
    });
    table::print(context, "  ", rows.unwrap_or_default())?;
    if units.len() > MOST_UNITS_SHOWN {
        let all = report::units(units.len() as u64, context.lang);
        context.out.line(format!("  … {all}: archive audit --json"))?;
    }
    Ok(())
}

/// One line for each object, with the state of each of its copies.
fn of_unit(context: &Context, store: &Store, name: &str, repair: bool) -> Result<Outcome, Stop> {
    let (tenant, lang) = (context.scope.tenant, context.lang);
    let group = context.scope.read(store, |view| {
        let unit = view.unit_named(name)?;
        Ok(view.group_of(&unit)?.ok_or(crate::refusal::Refusal::NoObjects { unit: unit.id })?)
    })?;
    let (replicas, mut worst) = (Replicas::open(store)?, Outcome::Ok);
    for object in &group.objects {
        let Some(hash) = object.bytes.map(|bytes| bytes.blake3) else { continue };
        let is_mended = repair && replicas.mend_blob(tenant, hash)? == Mending::Mended;
        let here = replicas.presence_here(tenant, hash)?;
        let there = replicas.presence(tenant, hash, true)?;
        let outcome = match here {
            Presence::Sound if there.iter().all(|(_, it)| *it == Presence::Sound) => Outcome::Ok,
            Presence::Sound => Outcome::Warning,
            _ => Outcome::Ko,
        };
        worst = worst.max(outcome);
        if context.json {
            let there: serde_json::Map<_, _> =
                there.iter().map(|(name, it)| (name.to_string(), json!(it))).collect();
            context.out.json(&json!({
                "outcome": outcome, "object": object.id, "usage": object.usage,
                "store": here, "mended": is_mended, "replicas": there,
            }))?;
        } else {
            let copies = said::copies(here, is_mended, &there, lang);
            context.out.line(said::result(outcome, &object.usage.to_string(), &copies, lang))?;
        }
    }
    replicas.into_unused().iter().for_each(|stop| context.complain(stop));
    Ok(worst)
}
