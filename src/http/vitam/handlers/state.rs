//! Starts an operation in the background, and tells where one stands.

use std::io::Read;

use serde_json::{Map, Value, json};

use crate::http::vitam::answer::Answer;
use crate::http::vitam::body;
use crate::http::vitam::call::Call;
use crate::http::vitam::error::Error;
use crate::jobs::{Pace, Progress, Task};
use crate::model::outside::Status;
use crate::model::{Id, Operation};
use crate::runtime::clock;
use crate::wording::{self, Lang};

pub const COMPLETED: &str = "COMPLETED";

/// Where an operation stands, in Vitam's words.
pub struct State {
    pub operation: Operation,
    pub state: &'static str,
    pub status: &'static str,
    is_step_by_step: bool,
    next_step: Option<String>,
}

impl State {
    /// As Vitam answers the request that starts one. Its clients do not stop at this pause.
    fn accepted(id: Id, task: &Task) -> State {
        let (workflow, process) = task.names();
        let blank = Operation::administrative(id, workflow, None, clock::now());
        let operation = Operation { process: process.to_owned(), ..blank };
        State { state: "PAUSE", status: "UNKNOWN", ..State::ended(operation) }
    }

    pub fn ended(operation: Operation) -> State {
        let status = operation.outcome.name();
        State { operation, state: COMPLETED, status, is_step_by_step: false, next_step: None }
    }

    pub fn pending(progress: Progress) -> State {
        let Progress { operation, is_paused, is_stalled, is_step_by_step, next_step } = progress;
        let status = match (operation.events.is_empty(), is_paused) {
            _ if is_stalled => "FATAL",
            (true, true) => "UNKNOWN",
            (true, false) => "STARTED",
            (false, _) => operation.outcome.name(),
        };
        let state = if is_paused { "PAUSE" } else { "RUNNING" };
        State { operation, state, status, is_step_by_step, next_step }
    }

    pub fn in_headers(&self, answer: Answer) -> Answer {
        answer
            .with("X-Global-Execution-State", self.state)
            .with("X-Global-Execution-Status", self.status)
            .with("X-Context-Id", &self.operation.process)
    }

    /// A list of its one item status.
    pub fn answer(&self, status: u16, lang: Lang) -> Answer {
        let Operation { id, workflow, events, .. } = &self.operation;
        let item = |id: Value, name: &str, status: &str, state: &str| {
            json!({
                "itemId": id, "message": wording::subject(name, lang), "globalStatus": status,
                "globalState": state, "statusMeter": Status::NAMES.map(|it| u8::from(it == status)),
                "data": {}, "itemsStatus": {},
            })
        };
        let steps = events.iter().filter(|event| event.is_step()).map(|step| {
            (
                step.name.clone(),
                item(json!(step.name), &step.name, step.outcome().name(), COMPLETED),
            )
        });
        let mut whole = item(json!(id), workflow, self.status, self.state);
        whole["itemsStatus"] = steps.collect::<Map<_, _>>().into();
        self.in_headers(Answer::list(status, &[whole]))
    }

    pub fn last_step(&self) -> Option<&str> {
        self.operation.events.iter().rfind(|event| event.is_step()).map(|event| &*event.name)
    }

    pub fn row(&self) -> Value {
        json!({
            "operationId": self.operation.id, "processType": self.operation.process,
            "globalState": self.state, "stepStatus": self.status, "stepByStep": self.is_step_by_step,
            "previousStep": self.last_step().unwrap_or_default(),
            "nextStep": self.next_step.as_deref().unwrap_or_default(),
            "processDate": self.operation.started.trim_end_matches('Z'),
        })
    }
}

impl Call<'_> {
    /// Once it returns, the job and its upload are on disk.
    pub(super) fn submit(
        &self,
        task: Task,
        pace: Pace,
        upload: Option<&mut dyn Read>,
    ) -> Result<State, Error> {
        let state = State::accepted(self.scope.operation_id(), &task);
        self.api.jobs.submit(&self.scope, task, pace, upload)?.map_err(body::cut)?;
        Ok(state)
    }

    /// Vitam answers 200 on some routes, and 202 on others.
    pub(super) fn start(&self, task: Task, status: u16) -> Result<Answer, Error> {
        Ok(self.submit(task, Pace::Resume, None)?.answer(status, self.api.lang))
    }
}
