//! Follows an ingest through Vitam's steps, and notes how each action ended.

use super::problem::{Problem, Problems};
use crate::clock;
use crate::model::Outcome;
use crate::model::operation::Event;

#[derive(Clone, Default)]
pub struct Logbook {
    pub events: Vec<Event>,
    pub problems: Vec<Problem>,
    /// Which event is the step under way.
    step: usize,
}

impl Logbook {
    pub fn step(&mut self, name: &str) {
        self.step = self.events.len();
        self.note(name, format!("{name}.OK"));
    }

    /// Logs the action with the problems found for it. False if they refuse the transfer.
    pub fn passes(&mut self, action: &str, found: &mut Problems) -> bool {
        let problems = found.take(action);
        let worst = problems.iter().rev().max_by_key(|problem| Outcome::of_code(problem.code));
        let code = worst.map_or_else(|| format!("{action}.OK"), |worst| worst.code.to_owned());
        self.problems.extend(problems);
        self.action(action, code).is_accepted()
    }

    pub fn done(&mut self, action: &str) {
        self.action(action, format!("{action}.OK"));
    }

    pub fn outcome(&self) -> Outcome {
        self.events.iter().map(Event::outcome).max().unwrap_or(Outcome::Ok)
    }

    pub fn action(&mut self, name: &str, code: String) -> Outcome {
        let outcome = Outcome::of_code(&code);
        let step = &mut self.events[self.step];
        if outcome > step.outcome() {
            step.code = format!("{}.{}", step.name, outcome.name());
        }
        self.note(name, code);
        outcome
    }

    fn note(&mut self, name: &str, code: String) {
        self.events.push(Event { name: name.to_owned(), code, time: clock::now() });
    }
}
