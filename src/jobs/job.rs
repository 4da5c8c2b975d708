//! One accepted request, as its note on disk holds it.

use serde::{Deserialize, Serialize};

use super::task::Task;
use crate::access::Scope;
use crate::failure::Result;
use crate::model::operation::Event;
use crate::model::{Id, Operation, Outcome};
use crate::store::queue::Queue;

/// What its caller last asked of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Pace {
    Resume,
    /// One step, then a pause.
    Next,
    /// The last step again, then a pause.
    Replay,
    Pause,
    Cancel,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub id: Id,
    pub scope: Scope,
    pub task: Task,
    pub pace: Pace,
    /// The steps that only check, as they went in a trial run. Each starts with its own event.
    pub rehearsed: Vec<Vec<Event>>,
    /// How many of them the caller has stepped through.
    pub steps_done: usize,
    /// The runs that began and did not end.
    pub attempts: u8,
}

/// A job that has not ended, as callers see it.
pub struct Progress {
    /// With the events and the outcome so far.
    pub operation: Operation,
    pub is_paused: bool,
    /// Not even its failure could be logged. It is tried again every minute.
    pub is_stalled: bool,
    pub is_step_by_step: bool,
    pub next_step: Option<String>,
}

impl Job {
    pub fn new(scope: &Scope, task: Task, pace: Pace) -> Job {
        Job {
            id: scope.operation_id(),
            scope: scope.clone(),
            task,
            pace,
            rehearsed: Vec::new(),
            steps_done: 0,
            attempts: 0,
        }
    }

    /// A note that is damaged, or of another release, still ends in the logbook if it tells whose
    /// it was.
    pub fn read(note: &[u8]) -> Option<Job> {
        #[derive(Deserialize)]
        struct Owned {
            scope: Scope,
        }
        let salvaged = |it: Owned| Job::new(&it.scope, Task::Unreadable, Pace::Resume);
        serde_json::from_slice(note).or_else(|_| serde_json::from_slice(note).map(salvaged)).ok()
    }

    pub fn save(&self, queue: &Queue) -> Result<()> {
        queue.save(self.id, &serde_json::to_vec(self).expect("a job is JSON"))
    }

    pub fn progress(&self, is_running: bool, is_stalled: bool) -> Progress {
        let (workflow, process) = self.task.names();
        let events: Vec<_> =
            self.rehearsed.iter().take(self.steps_done).flatten().cloned().collect();
        let operation = Operation {
            process: process.to_owned(),
            outcome: events.iter().map(Event::outcome).max().unwrap_or(Outcome::Ok),
            events,
            caller: self.scope.caller(),
            ..Operation::administrative(self.id, workflow, None, self.scope.start_time())
        };
        let next = self.rehearsed.get(self.steps_done).and_then(|step| step.first());
        Progress {
            operation,
            is_paused: !is_running && (is_stalled || self.pace == Pace::Pause),
            is_stalled,
            is_step_by_step: self.pace != Pace::Resume,
            next_step: next.map(|event| event.name.clone()),
        }
    }
}
