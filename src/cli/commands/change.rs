//! The commands that update, move and hold units.

use serde_json::json;

use super::answer::{print_head, print_notices, problems_json};
use super::findings::{print_diff, print_problems};
use crate::cli::Context;
use crate::cli::args::change::{Held, Hold, Manner, Move, Revert, Update};
use crate::failure::Result;
use crate::lifecycle::{self, Done, Target};
use crate::model::Outcome;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::wording::lifecycle as wording;

pub fn update(context: &Context, args: &Update) -> Result<Outcome, Stop> {
    let (chosen, actions) = (args.units.chosen()?, args.actions());
    perform(context, &args.manner, |target| lifecycle::update(target, &chosen, &actions))
}

pub fn revert(context: &Context, args: &Revert) -> Result<Outcome, Stop> {
    let Revert { operation, field, force, manner } = args;
    perform(context, manner, |target| lifecycle::revert(target, operation, field, *force))
}

pub fn move_unit(context: &Context, args: &Move) -> Result<Outcome, Stop> {
    perform(context, &args.manner, |target| lifecycle::move_unit(target, &args.id, &args.under))
}

pub fn hold(context: &Context, args: &Hold) -> Result<Outcome, Stop> {
    let Held { id, rule, manner } = &args.held;
    let hold = lifecycle::Hold {
        rule: rule.clone(),
        from: args.from.unwrap_or_else(clock::today),
        until: args.until,
        review_on: args.review_on,
        owner: args.owner.clone(),
        reason: args.reason.clone(),
        forbids_moves: args.no_move,
    };
    perform(context, manner, |target| lifecycle::hold(target, id, &hold))
}

pub fn release(context: &Context, args: &Held) -> Result<Outcome, Stop> {
    perform(context, &args.manner, |target| lifecycle::release(target, &args.id, args.rule.trim()))
}

fn perform(
    context: &Context,
    manner: &Manner,
    change: impl FnOnce(Target) -> Result<Done, Stop>,
) -> Result<Outcome, Stop> {
    let (store, is_dry) = (&context.open()?, manner.dry_run);
    let done = change(Target { store, scope: &context.scope, is_dry })?;
    let Done { operation, units, notices } = &done;
    let notices = Vec::from_iter(notices.iter().map(|it| wording::notice(it, context.lang)));
    if context.json {
        let difference = |(unit, diff): &(_, String)| json!({"unit": unit, "diff": diff});
        context.out.json(&json!({
            "operation": (!is_dry).then_some(operation.id),
            "outcome": operation.outcome,
            "units": units.changed,
            "failed": units.failed,
            "differences": Vec::from_iter(units.differences.iter().map(difference)),
            "problems": problems_json(context, done.problems(), "unit"),
            "notices": notices,
            "dry_run": is_dry,
        }))?;
    } else {
        print(context, &done, is_dry)?;
    }
    print_notices(context, &notices)?;
    Ok(operation.outcome)
}

fn print(context: &Context, done: &Done, is_dry: bool) -> Result<()> {
    let (Done { operation, units, .. }, lang) = (done, context.lang);
    let line = wording::changed(units.changed, operation.outcome, is_dry, lang);
    print_head(context, &line, operation, is_dry)?;
    let rest = |all: u64, shown: usize| match all.saturating_sub(shown as u64) {
        0 => Ok(()),
        more => context.out.line(format!("  {}", wording::and_more(more, lang))),
    };
    for (id, diff) in &units.differences {
        context.out.line(format!("  {id}"))?;
        print_diff(context, diff)?;
    }
    rest(units.changed, units.differences.len())?;
    print_problems(context, done.problems())?;
    rest(units.failed, units.problems.len())
}
