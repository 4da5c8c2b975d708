//! What operations have in common: their steps, as they note them, and the life cycles that
//! follow from them.

pub mod life_cycle;

use serde_json::Value;

use crate::access::Scope;
use crate::clock;
use crate::failure::Result;
use crate::model::operation::{Event, Place};
use crate::model::{Operation, Outcome, Tenant};
use crate::store::Store;
use crate::wording::{self, Worded};

/// An operation under way. A step takes the worst outcome of its actions, and the operation that
/// of its steps.
pub struct Log {
    pub operation: Operation,
    tenant: Tenant,
    /// Which event is the step under way.
    step: Option<usize>,
}

impl Log {
    pub fn begin(scope: &Scope, workflow: &str, process: &str) -> Log {
        let blank =
            Operation::administrative(scope.operation_id(), workflow, None, scope.start_time());
        let operation = Operation { process: process.to_owned(), caller: scope.caller(), ..blank };
        Log { operation, tenant: scope.tenant, step: None }
    }

    pub fn step(&mut self, name: &str) {
        self.step = Some(self.operation.events.len());
        self.operation.events.push(Event::new(name, Outcome::Ok, clock::now()));
    }

    pub fn done(&mut self, action: &str) {
        self.action(action, Outcome::Ok, None);
    }

    pub fn action(&mut self, name: &str, outcome: Outcome, data: Option<Value>) {
        self.worsen(outcome);
        self.operation.events.push(Event { data, ..Event::new(name, outcome, clock::now()) });
    }

    pub fn refuse(&mut self, action: &str, cause: &impl Worded) {
        self.object(action, Outcome::Ko, cause);
    }

    /// An action that did not go well, and why.
    pub fn object(&mut self, action: &str, outcome: Outcome, cause: &impl Worded) {
        let code = format!("{action}.{}", outcome.name());
        self.operation.problems.push(wording::logged(&code, Place::default(), cause));
        self.action(action, outcome, None);
    }

    fn worsen(&mut self, outcome: Outcome) {
        self.operation.outcome = self.operation.outcome.max(outcome);
        let step = self.step.map(|index| &mut self.operation.events[index]);
        if let Some(step) = step.filter(|step| outcome > step.outcome()) {
            step.code = format!("{}.{}", step.name, outcome.name());
        }
    }

    pub fn end(self) -> Operation {
        Operation { ended: clock::now(), ..self.operation }
    }

    /// For an operation that changes nothing but the logbook.
    pub fn commit(self, store: &Store) -> Result<Operation> {
        let change = store.begin(self.tenant, self.operation.id)?;
        let operation = self.end();
        store.writer()?.commit(change, operation.clone())?;
        Ok(operation)
    }
}
