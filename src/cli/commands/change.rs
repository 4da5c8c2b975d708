//! The commands that update, move and hold units.

use serde_json::{Map, Value, json};

use super::log::{print_diff, print_problems};
use crate::cli::args::change::{Held, Hold, Manner, Move, Revert, Update};
use crate::cli::{Context, table};
use crate::consult::logbook::problem_json;
use crate::consult::search;
use crate::lifecycle::{self, Done, Order, Target};
use crate::model::Outcome;
use crate::query::dsl::Action;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::text::excerpt;
use crate::wording::lifecycle as wording;
use crate::wording::report::Heading;

pub fn update(context: &Context, args: &Update) -> Result<Outcome, Stop> {
    let chosen = args.units.chosen()?;
    let values = |field: &String| {
        let mut all: Vec<Value> =
            args.set.iter().filter(|it| it.0 == *field).map(|it| json!(it.1)).collect();
        // Of the fields of rules, this is the one list of texts.
        if all.len() == 1 && !field.ends_with("PreventRulesId") {
            all.remove(0)
        } else {
            all.into()
        }
    };
    let set: Map<_, _> = args.set.iter().map(|(field, _)| (field.clone(), values(field))).collect();
    let set = set.into_iter().map(|(field, value)| Action::Set(field, value));
    let actions: Vec<_> = args.unset.iter().cloned().map(Action::Unset).chain(set).collect();
    perform(context, &args.manner, |target| lifecycle::update(target, &chosen, &actions))
}

pub fn revert(context: &Context, args: &Revert) -> Result<Outcome, Stop> {
    let operation = context.read(|view| view.operation_named(&args.operation))?.id;
    let order = Order::Revert(json!({
        "operationId": operation, "$fields": args.field, "force": args.force,
        "dslRequest": {"$query": [{"$eq": {"#operations": operation}}], "$threshold": u32::MAX},
    }));
    perform(context, &args.manner, |target| order.run(target, search::select))
}

pub fn move_unit(context: &Context, args: &Move) -> Result<Outcome, Stop> {
    perform(context, &args.manner, |target| lifecycle::move_unit(target, &args.id, &args.under))
}

pub fn hold(context: &Context, args: &Hold) -> Result<Outcome, Stop> {
    let (Held { id, manner, .. }, rule) = (&args.held, args.held.rule.trim());
    let hold = lifecycle::Hold {
        rule: rule.to_owned(),
        from: args.from.unwrap_or_else(clock::today),
        until: args.until,
        review_on: args.review_on,
        owner: args.owner.clone(),
        reason: args.reason.clone(),
        forbids_moves: args.no_move,
    };
    let outcome = perform(context, manner, |target| lifecycle::hold(target, id, &hold))?;
    if outcome.is_accepted() && context.read(|view| Ok(view.rule_book()?.get(rule).is_none()))? {
        context.terminal.say(&wording::unknown_hold(&excerpt(rule), context.lang), None);
    }
    Ok(outcome)
}

pub fn release(context: &Context, args: &Held) -> Result<Outcome, Stop> {
    let rule = args.rule.trim();
    let outcome =
        perform(context, &args.manner, |target| lifecycle::release(target, &args.id, rule))?;
    if outcome.is_accepted() && !args.manner.dry_run {
        let in_force = context.read(|view| {
            // The contract may no longer show it.
            let Ok(unit) = view.unit_named(&args.id) else { return Ok(Default::default()) };
            Ok(view.lineage(&unit)?.rules)
        })?;
        for (hold, _) in in_force.active_holds(clock::today()) {
            let notice = wording::still_held(&excerpt(&hold.name), hold.origin, context.lang);
            context.terminal.say(&notice, None);
        }
    }
    Ok(outcome)
}

fn perform(
    context: &Context,
    manner: &Manner,
    change: impl FnOnce(Target) -> Result<Done, Stop>,
) -> Result<Outcome, Stop> {
    let (store, is_dry, lang) = (&context.open()?, manner.dry_run, context.lang);
    let Done { operation, units } = change(Target { store, scope: &context.scope, is_dry })?;
    let problems = if units.problems.is_empty() { &operation.problems } else { &units.problems };
    if context.json {
        let difference = |(id, diff): &(_, String)| json!({"id": id, "diff": diff});
        context.out.json(&json!({
            "operation": (!is_dry).then_some(operation.id),
            "outcome": operation.outcome,
            "units": units.changed,
            "failed": units.failed,
            "differences": units.differences.iter().map(difference).collect::<Vec<_>>(),
            "problems": problems.iter().map(|it| problem_json(it, lang)).collect::<Vec<_>>(),
            "dry_run": is_dry,
        }))?;
        return Ok(operation.outcome);
    }
    context.out.line(wording::changed(units.changed, operation.outcome, is_dry, lang))?;
    if !is_dry {
        table::summary(context, "  ", vec![(Heading::Operation, operation.id.to_string())])?;
    }
    let rest = |all: u64, shown: usize| match all.saturating_sub(shown as u64) {
        0 => Ok(()),
        more => context.out.line(format!("  {}", wording::and_more(more, lang))),
    };
    for (id, diff) in &units.differences {
        context.out.line(format!("  {id}"))?;
        print_diff(context, diff)?;
    }
    rest(units.changed, units.differences.len())?;
    print_problems(context, problems)?;
    rest(units.failed, units.problems.len())?;
    Ok(operation.outcome)
}
