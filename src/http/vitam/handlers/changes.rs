//! Updates, reclassifications and eliminations.

use serde_json::{Value, json};

use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::Call;
use crate::http::vitam::error::{Error, Fault};
use crate::jobs::Task;
use crate::lifecycle::{self, Chosen, Done, Order, Target};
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
    call.start(Task::Change(Box::new(order)), status)
}
