//! What operations have in common: their steps, as they note them, and the life cycles that
//! follow from them.

pub mod life_cycle;
pub mod report;
pub mod setup;

use std::io::Read;

use serde_json::Value;

use crate::access::Scope;
use crate::failure::Result;
use crate::model::operation::{Event, Place};
use crate::model::{Blake3, Operation, Outcome, Tenant};
use crate::refusal::Refusal;
use crate::runtime::clock;
use crate::store::{Change, Store};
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
        self.fault(action, Outcome::Ko, cause);
    }

    /// An action that did not go well, and why.
    pub fn fault(&mut self, action: &str, outcome: Outcome, cause: &impl Worded) {
        let code = format!("{action}.{}", outcome.name());
        self.operation.problems.push(wording::logged(&code, Place::default(), cause));
        self.action(action, outcome, None);
    }

    /// An action that failed for some items only, which is no worse than a warning for its step.
    pub fn partly(&mut self, name: &str, outcome: Outcome) {
        self.worsen(outcome.min(Outcome::Warning));
        self.operation.events.push(Event::new(name, outcome, clock::now()));
    }

    /// A caller's threshold replaces the usual one. False if there are too many items.
    pub fn within_threshold(&mut self, items: usize, asked: Option<u64>, usual: u64) -> bool {
        self.within("CHECK_DISTRIBUTION_THRESHOLD", items, asked, usual)
    }

    /// The same, under another name.
    pub fn within(&mut self, action: &str, items: usize, asked: Option<u64>, usual: u64) -> bool {
        let (units, most) = (items as u64, asked.unwrap_or(usual));
        match units {
            _ if units > most => self.refuse(action, &Refusal::OverThreshold { units, most }),
            _ if units > usual => self.action(action, Outcome::Warning, None),
            _ => self.done(action),
        }
        units <= most
    }

    /// Begins the operation's change, with its one file.
    pub fn with_file(&mut self, store: &Store, file: &mut dyn Read) -> Result<(Change, Blake3)> {
        let mut change = store.begin(self.tenant, self.operation.id)?;
        self.add_file(store, &mut change, file).map(|hash| (change, hash))
    }

    fn add_file(
        &mut self,
        store: &Store,
        change: &mut Change,
        file: &mut dyn Read,
    ) -> Result<Blake3> {
        Ok(*self.operation.file.insert(change.add_blob(file, store.root())?))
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
