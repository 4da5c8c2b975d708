//! Updates, reclassifications and eliminations.

use serde_json::{Value, json};

use super::operations::State;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::Call;
use crate::http::vitam::error::{Error, Fault};
use crate::jobs::{Pace, Task};
use crate::lifecycle::{self, Chosen, Done, Order, Target};
use crate::model::Operation;
use crate::query::dsl::Update;
use crate::wording;

pub fn unit(call: &mut Call) -> Result<Answer, Error> {
    const KEY: &str = "UNIT_METADATA_UPDATE";
    let Update { actions } = Update::parse(&call.json()?)?;
    let Done { operation, units, .. } = call.commit(|store| {
        let target = Target { store, scope: &call.scope, is_dry: false };
        lifecycle::update(target, &Chosen::One(&call.parameter), &actions)
    })?;
    let Some((id, diff)) = units.differences.first() else {
        return Err(Error::refused(units.problems));
    };
    let message = wording::event(KEY, operation.outcome.name(), call.api.lang);
    let result = json!({"#id": id, "#status": operation.outcome, "#key": KEY, "#message": message, "#diff": diff});
    Ok(Answer::list(200, &[result]))
}

/// Only the grammar and the contract are judged before the answer.
pub fn start(call: &mut Call, order: fn(Value) -> Order) -> Result<Answer, Error> {
    let order = order(call.json()?);
    let wrapper = match &order {
        Order::Rules(request) => Some((request, "ruleActions")),
        Order::Revert(request) => Some((request, "operationId")),
        Order::Analysis(request) | Order::Elimination(request) => Some((request, "date")),
        _ => None,
    };
    if let Some((request, own)) = wrapper
        && let Some(field) = ["dslRequest", own].into_iter().find(|it| request[it].is_null())
    {
        return Err(Fault::NoField { field }.into());
    }
    let status = if wrapper.is_some() { 412 } else { 400 };
    let right = order.right().map_err(|stop| Error::from(stop).or_status(status))?;
    call.read(|view| Ok(view.expect_right(right)?))?;
    let status = match order {
        Order::Reclassification(_) | Order::Analysis(_) | Order::Elimination(_) => 202,
        _ => 200,
    };
    let task = Task::Change(Box::new(order));
    let state = State::accepted(call.scope.operation_id(), &task);
    call.api.jobs.submit(&call.scope, task, Pace::Resume, None)?.map_err(body::cut)?;
    Ok(state.answer(status, call.api.lang))
}

/// Starts what follows a change of durations. The change stands whether or not this can start, and
/// so do the new end dates.
pub fn after_rules(call: &Call, change: &Operation) {
    if let Ok(Some(order)) = call.read(|view| Ok(lifecycle::new_end_dates(view, change)?)) {
        let task = Task::Change(Box::new(order));
        drop(call.api.jobs.submit(&call.scope.follow_up(), task, Pace::Resume, None));
    }
}
