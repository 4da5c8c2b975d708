//! `search`, with the command line's own syntax.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::Done;
use super::show::short_title;
use crate::access::View;
use crate::cli::args::search::Search;
use crate::cli::dashes::unshielded;
use crate::cli::{Context, table};
use crate::consult::browse;
use crate::consult::unit::unit_json;
use crate::failure::Result;
use crate::model::{Id, Unit};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::wording::report::{self, Heading};

const USUAL_LIMIT: usize = 20;

pub fn run(context: &Context, args: &Search) -> Done {
    if let Some(path) = &args.dsl {
        return super::dsl::run(context, args, path);
    }
    let limit = args.limit.unwrap_or(USUAL_LIMIT);
    let words: Vec<&str> = args.query.iter().map(|word| unshielded(word)).collect();
    let typed = Query::parse(&words.join(" ")).map_err(Refusal::Query)?;
    // If the cache fails midway, the second try goes on from here.
    let mut printed = 0;
    context.read(|view| {
        let query = narrowed(typed.clone(), args, view)?;
        let explain_no_hit = || {
            let absent = view.absent_fields(&typed);
            absent.map(|fields| fields.iter().for_each(|field| context.complain(field)))
        };
        if args.count {
            let count = view.count(&query)?;
            if count == 0 {
                explain_no_hit()?;
            }
            return Ok(context.out.line(count.to_string())?);
        }
        let hits = view.search(&query, Some(limit).filter(|limit| *limit > 0))?;
        if hits.is_empty() {
            explain_no_hit()?;
        }
        if context.json {
            for id in hits.iter().skip(printed).take_while(|_| !context.out.is_closed()) {
                context.out.json(&unit_json(view, &view.unit(*id)?)?)?;
                printed += 1;
            }
            return Ok(());
        }
        let found = if hits.len() == limit { view.count(&query)? } else { hits.len() as u64 };
        Ok(print_units(context, view, &hits, found)?)
    })
}

pub fn print_units(context: &Context, view: &View, hits: &[Id], found: u64) -> Result<()> {
    let (mut titles, mut rows) = (HashMap::new(), Vec::new());
    for id in hits {
        let unit = view.unit(*id)?;
        rows.push(row(&unit, parent_title(view, &unit, &mut titles)?));
    }
    if !hits.is_empty() {
        table::with_headings(
            context,
            [Heading::Id, Heading::Level, Heading::Dates, Heading::Title, Heading::Path],
            rows,
        )?;
    }
    context.out.line(report::hits(hits.len() as u64, found, context.lang))
}

fn narrowed(typed: Query, args: &Search, view: &View) -> Result<Query, Stop> {
    let mut all = vec![typed];
    all.extend(args.signer.as_deref().map(Query::signer));
    all.extend(args.signing_role.as_deref().map(Query::signing_role));
    all.extend(args.pid.as_deref().map(Query::persistent_identifier));
    all.extend(args.rule.as_deref().map(Query::under_rule));
    all.extend(args.on_hold.then(|| browse::held(clock::today())));
    let eve = args.due_before.and_then(|day| day.yesterday().ok());
    all.extend(eve.map(|eve| Query::rules_ended_by(&args.category, eve)));
    if let Some(name) = &args.under {
        all.push(Query::under(view.unit_named(name)?.id));
    }
    if let Some(name) = &args.operation {
        all.push(Query::ingested_by(view.operation_named(name)?.id));
    }
    Ok(if all.len() == 1 { all.remove(0) } else { Query::And(all) })
}

/// Of the first parent that the caller may see. Hits often share it, so it is read once.
fn parent_title(
    view: &View,
    unit: &Unit,
    known: &mut HashMap<Id, Option<String>>,
) -> Result<String> {
    for id in &unit.parents {
        let title = match known.entry(*id) {
            Entry::Occupied(place) => place.into_mut(),
            Entry::Vacant(place) => place.insert(view.find_unit(*id)?.as_ref().map(short_title)),
        };
        if let Some(title) = title {
            return Ok(title.clone());
        }
    }
    Ok(String::new())
}

fn row(unit: &Unit, parent: String) -> [String; 5] {
    let dates = match unit.days() {
        Some((first, Some(last))) => format!("{first}/{last}"),
        days => days.map(|(only, _)| only.to_owned()).unwrap_or_default(),
    };
    let level = unit.field("DescriptionLevel").unwrap_or_default().to_owned();
    [unit.id.to_string(), level, dates, short_title(unit), parent]
}
