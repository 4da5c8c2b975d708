//! What went wrong with a transfer, as the `Event`s of its reply.

use std::collections::HashMap;

use serde_json::json;

use super::policy::Objection;
use super::problem::{Cause, Problem};
use crate::logbook::life_cycle::{GROUP_ACTIONS, UNIT_ACTIONS};
use crate::model::operation::LoggedProblem;
use crate::model::{Element, Operation, Outcome};
use crate::wording::{self, Lang};

/// Stands for an id. Top units take the rules of the transfer itself, and so their faults.
pub const TOP_UNITS: &str = "";

pub struct Incidents<'a> {
    operation: &'a Operation,
    lang: Lang,
    /// By the manifest's id. Vitam's layout alone has them.
    own: Option<HashMap<&'a str, Vec<(&'a Problem, &'a LoggedProblem)>>>,
}

impl<'a> Incidents<'a> {
    /// One event for each problem, which reads best.
    pub fn plain(operation: &'a Operation, lang: Lang) -> Incidents<'a> {
        Incidents { operation, lang, own: None }
    }

    /// Vitam's layout: the steps and actions that went wrong, and those of each unit and group.
    /// `problems` are the operation's, still typed.
    pub fn as_vitam(operation: &'a Operation, problems: &'a [Problem], lang: Lang) -> Self {
        let mut own: HashMap<_, Vec<_>> = HashMap::new();
        for pair in problems.iter().zip(&operation.problems) {
            let is_of_units = UNIT_ACTIONS.iter().any(|action| pair.0.code.starts_with(action));
            let id = pair.0.place.id.as_deref().or(is_of_units.then_some(TOP_UNITS));
            id.into_iter().for_each(|id| own.entry(id).or_default().push(pair));
        }
        Incidents { operation, lang, own: Some(own) }
    }

    fn are_vitams(&self) -> bool {
        self.own.is_some()
    }

    pub fn of_the_operation(&self) -> Vec<Element> {
        let Operation { events, problems, .. } = self.operation;
        if !self.are_vitams() {
            let action = |it: &'a LoggedProblem| it.code.split('.').next().unwrap_or_default();
            return problems.iter().map(|it| self.event(action(it), &it.code, &[it])).collect();
        }
        let troubled = events.iter().filter(|event| event.outcome() != Outcome::Ok);
        let event = |event: &crate::model::operation::Event| {
            // What ended the ingest from outside is filed under the operation itself.
            let name =
                if event.name == "ROLL_BACK" { &self.operation.workflow } else { &event.name };
            let is_its = |it: &&LoggedProblem| it.code.starts_with(&format!("{name}."));
            let has_parts =
                events.iter().any(|it| it.name.starts_with(&format!("{}.", event.name)));
            let own: Vec<_> = problems.iter().filter(is_its).filter(|_| !has_parts).collect();
            self.event(&event.name, &event.code, &own)
        };
        troubled.map(event).collect()
    }

    /// The `LogBook` of a unit, or of a group with these objects.
    pub fn logbook<'i>(&self, ids: impl Iterator<Item = &'i str>) -> Option<Element> {
        let (own, mut logbook) = (self.own.as_ref()?, Element::new("LogBook"));
        for (problem, logged) in ids.filter_map(|id| own.get(id)).flatten() {
            let outcome = Outcome::of_code(problem.code).name();
            let action = problem.code.trim_start_matches("CHECK_DATAOBJECTPACKAGE.");
            let action = action.split('.').next().unwrap_or_default();
            let name = format!("LFC.{action}");
            logbook.push(self.event(&name, &format!("{name}.{outcome}"), &[logged]));
            if let Some((_, Some(part))) = GROUP_ACTIONS.iter().find(|(own, _)| *own == action) {
                let name = format!("{name}.{part}");
                let code = format!("{name}{}.{outcome}", detail(&problem.cause));
                logbook.push(self.event(&name, &code, &[logged]));
            }
        }
        (!logbook.nodes.is_empty()).then_some(logbook)
    }

    fn event(&self, name: &str, code: &str, problems: &[&LoggedProblem]) -> Element {
        let outcome = Outcome::of_code(code).name();
        let lines: Vec<_> =
            problems.iter().map(|it| wording::problem_line(it, self.lang)).collect();
        let message =
            lines.first().cloned().unwrap_or_else(|| wording::event(name, outcome, self.lang));
        let mut event = Element::new("Event")
            .with(Element::leaf("EventTypeCode", name))
            .with(Element::leaf("EventType", wording::subject(name, self.lang)))
            .with(Element::leaf("EventDateTime", &self.operation.ended))
            .with(Element::leaf("Outcome", outcome))
            .with(Element::leaf("OutcomeDetail", code))
            .with(Element::leaf("OutcomeDetailMessage", message));
        if self.are_vitams() && !lines.is_empty() {
            let data = json!({"evDetTechData": lines.join("\n")});
            event.push(Element::leaf("EventDetailData", data.to_string()));
        }
        event
    }
}

fn detail(cause: &Cause) -> &'static str {
    match cause {
        Cause::EmptyDigest => ".EMPTY",
        Cause::WrongDigest { .. } => ".INVALID",
        Cause::Policy(Objection::FormatUnidentified { .. }) => ".UNKNOWN",
        Cause::Policy(Objection::FormatUncharted { .. }) => ".UNCHARTED",
        Cause::Policy(Objection::FormatRejected { .. }) => ".REJECTED",
        _ => "",
    }
}
