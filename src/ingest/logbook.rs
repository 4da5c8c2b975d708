//! Follows an ingest through Vitam's steps, and notes how each action ended.

use super::problem::{Problem, Problems};
use super::records::Accepted;
use crate::model::operation::Event;
use crate::model::{Outcome, UnitKind};
use crate::runtime::clock;

const NO_OBJECTS: &str = "OBJECTS_LIST_EMPTY";

/// The steps that an accepted transfer goes through.
pub fn steps_of(kind: UnitKind, only_checks: bool) -> Vec<&'static str> {
    let (has_objects, stores) = (kind == UnitKind::Archive, !only_checks);
    let steps = [
        ("STP_SANITY_CHECK_SIP", true),
        ("STP_UPLOAD_SIP", true),
        ("STP_INGEST_CONTROL_SIP", true),
        ("STP_OG_CHECK_AND_TRANSFORME", has_objects),
        ("STP_UNIT_CHECK_AND_PROCESS", true),
        ("STP_STORAGE_AVAILABILITY_CHECK", stores && has_objects),
        ("STP_OBJ_STORING", stores && has_objects),
        ("STP_UNIT_METADATA", stores),
        ("STP_OG_STORING", stores && has_objects),
        ("STP_UNIT_STORING", stores),
        ("STP_UPDATE_OBJECT_GROUP", stores && has_objects),
        ("STP_ACCESSION_REGISTRATION", stores && kind != UnitKind::HoldingTree),
        ("STP_INGEST_FINALISATION", true),
    ];
    steps.into_iter().filter(|(_, applies)| *applies).map(|(name, _)| name).collect()
}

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

    /// The steps that one commit stands for.
    pub fn storing(&mut self, accepted: &Accepted) {
        let plan = &accepted.plan;
        let lacks_groups = self.events.iter().any(|event| event.name == NO_OBJECTS);
        let touches_stored = !plan.groups.stored.is_empty()
            || plan.names.outline.units.iter().any(|unit| !unit.stored_groups.is_empty());
        let saving = ["COMMIT_LIFE_CYCLE_OBJECT_GROUP", "OG_METADATA_STORAGE"];
        let updating = ["OBJECT_GROUP_UPDATE", saving[0], saving[1]];
        // Each with its actions, and whether it goes over the new groups.
        let steps: [(&str, &[&str], bool); 7] = [
            ("STP_STORAGE_AVAILABILITY_CHECK", &["STORAGE_AVAILABILITY_CHECK"], false),
            ("STP_OBJ_STORING", &["OBJ_STORAGE", "OG_METADATA_INDEXATION"], true),
            ("STP_UNIT_METADATA", &["UNIT_METADATA_INDEXATION"], false),
            ("STP_OG_STORING", &saving, true),
            ("STP_UNIT_STORING", &["COMMIT_LIFE_CYCLE_UNIT", "UNIT_METADATA_STORAGE"], false),
            ("STP_UPDATE_OBJECT_GROUP", if touches_stored { &updating } else { &[] }, false),
            ("STP_ACCESSION_REGISTRATION", &["ACCESSION_REGISTRATION"], false),
        ];
        let applying = steps_of(accepted.kind, false);
        for (step, actions, is_over_groups) in
            steps.into_iter().filter(|it| applying.contains(&it.0))
        {
            self.step(step);
            if is_over_groups && lacks_groups {
                self.action(NO_OBJECTS, format!("{NO_OBJECTS}.WARNING"));
            } else {
                actions.iter().for_each(|action| self.done(action));
            }
        }
    }

    pub fn outcome(&self) -> Outcome {
        self.events.iter().map(Event::outcome).max().unwrap_or(Outcome::Ok)
    }

    /// `A.B` is a part of the action `A`, which is logged before it and takes its worst outcome.
    pub fn action(&mut self, name: &str, code: String) -> Outcome {
        let outcome = Outcome::of_code(&code);
        let step = self.events[self.step].name.clone();
        self.note(&step, format!("{step}.{}", outcome.name()));
        if let Some((whole, _)) = name.split_once('.') {
            self.note(whole, code.replacen(name, whole, 1));
        }
        self.note(name, code);
        outcome
    }

    /// An event comes once in a step.
    fn note(&mut self, name: &str, code: String) {
        match self.events[self.step..].iter_mut().find(|event| event.name == name) {
            Some(event) if Outcome::of_code(&code) > event.outcome() => event.code = code,
            Some(_) => {}
            None => self.events.push(Event { code, ..Event::new(name, Outcome::Ok, clock::now()) }),
        }
    }
}
