//! Records an operation that a caller ran elsewhere.

use crate::access::Scope;
use crate::failure::Result;
use crate::logbook::Log;
use crate::model::outside::{self, Outside, Status};
use crate::model::{Operation, Outcome};
use crate::store::Store;

/// Its outcome is that of its last event.
pub fn record(
    store: &Store,
    scope: &Scope,
    label: Option<String>,
    outside: Outside,
) -> Result<Operation> {
    let mut log = Log::begin(scope, outside::WORKFLOW, outside::PROCESS);
    log.operation.outcome = match outside.events.last().map(|event| event.outcome) {
        Some(Status::Warning) => Outcome::Warning,
        Some(Status::Ko) => Outcome::Ko,
        Some(Status::Fatal) => Outcome::Fatal,
        _ => Outcome::Ok,
    };
    (log.operation.label, log.operation.outside) = (label, Some(Box::new(outside)));
    log.commit(store)
}
