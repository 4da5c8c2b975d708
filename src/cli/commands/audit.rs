use std::collections::BTreeSet;

use serde_json::json;

use super::show::short_title;
use crate::access::Scope;
use crate::cli::{Context, table};
use crate::consult::findings::touched_units;
use crate::failure::Result;
use crate::model::{Id, Outcome};
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::audit::{Damage, Harm};
use crate::wording::{self, report};

const MOST_UNITS_SHOWN: usize = 20;

pub fn run(context: &Context) -> Result<Outcome, Stop> {
    let store = Store::open_even_if_damaged(&context.root, context.watch())?;
    let findings = store.audit()?;
    let mut touched = vec![BTreeSet::new(); findings.damage.len()];
    let tenants: BTreeSet<_> = findings.damage.iter().filter_map(|damage| damage.tenant).collect();
    for tenant in tenants {
        // Damage may keep the catalog from opening. The files are named all the same.
        let _ = Scope::owner(tenant)
            .read(&store, |view| Ok(touched_units(view, &findings.damage, &mut touched)?));
    }
    let outcome = if findings.damage.is_empty() { Outcome::Ok } else { Outcome::Ko };
    let damage = findings.damage.iter().zip(&touched);
    if context.json {
        let damage: Vec<_> = damage.map(|(damage, units)| damage_json(damage, units)).collect();
        context.out.json(&json!({
            "outcome": outcome,
            "operations": findings.operations,
            "files": findings.files,
            "bytes": findings.bytes,
            "damage": damage,
        }))?;
        return Ok(outcome);
    }
    for (damage, units) in damage {
        print_damage(context, &store, damage, units)?;
    }
    context.out.line(report::audited(&findings, context.lang))?;
    if outcome == Outcome::Ko {
        let fix = wording::fix_line(&report::audit_fix(context.lang), context.lang);
        context.out.line(format!("  {fix}"))?;
    }
    Ok(outcome)
}

fn damage_json(damage: &Damage, units: &BTreeSet<Id>) -> serde_json::Value {
    let harm = match damage.harm {
        Harm::Missing => "missing",
        Harm::Changed => "changed",
        Harm::Cut => "cut",
        Harm::Unexpected => "unexpected",
    };
    json!({"file": damage.file.to_string_lossy(), "harm": harm, "tenant": damage.tenant, "units": units})
}

fn print_damage(
    context: &Context,
    store: &Store,
    damage: &Damage,
    units: &BTreeSet<Id>,
) -> Result<()> {
    context.out.line(report::harm(&damage.file, damage.harm, context.lang))?;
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
