//! Preservations and their reports.

use serde::Deserialize;
use serde_json::Value;

use crate::access::Right;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::Call;
use crate::http::vitam::error::Error;
use crate::jobs::Task;
use crate::lifecycle::preservation::{NAMES, Order, Request};
use crate::model::Usage;

/// Only the grammar and the contract are judged before the answer.
pub fn start(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    enum Version {
        First,
        Last,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Given {
        dsl_query: Value,
        scenario_id: String,
        source_usage: Usage,
        target_usage: Usage,
        version: Version,
    }
    let given: Given = body::shaped(&call.json()?)?;
    let request = Request {
        scenario: given.scenario_id,
        source: given.source_usage,
        target: given.target_usage,
        takes_first: matches!(given.version, Version::First),
        keeps_going: false,
    };
    let order = Order { request, query: given.dsl_query };
    order.selection()?;
    call.read(|view| Ok(view.expect_right(Right::Describe)?))?;
    call.start(Task::Preservation(Box::new(order)), 200)
}

/// Its permission gives no other kind of report.
pub fn report(call: &mut Call) -> Result<Answer, Error> {
    match call.logged(call.id())? {
        Some(operation) if operation.workflow == NAMES.0 => super::evidence::report(call),
        _ => Err(call.not_found()),
    }
}
