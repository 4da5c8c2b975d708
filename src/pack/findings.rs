//! Gathers what there is to say of a folder, as it is gone through.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Fault, Notice, Reason};
use crate::ingest::problem::Cause;
use crate::model::Outcome;
use crate::model::operation::{LoggedProblem, Place};
use crate::wording;

/// Past this, problems of one code are only counted.
const MOST_OF_A_CODE: u64 = 50_000;
const MOST_NOTICES: usize = 1000;

#[derive(Default)]
pub struct Findings {
    problems: Vec<(Place, Fault)>,
    counts: BTreeMap<&'static str, u64>,
    pub notices: Vec<Notice>,
    pub left_out: Vec<LeftOut>,
}

/// A folder stands for all that it holds.
#[derive(Serialize)]
pub struct LeftOut {
    pub path: String,
    pub reason: Reason,
}

pub fn in_file(path: String) -> Place {
    Place { file: Some(path), ..Place::default() }
}

impl Findings {
    pub fn add(&mut self, place: Place, fault: impl Into<Fault>) {
        let fault = fault.into();
        let count = self.counts.entry(fault.code()).or_default();
        *count += 1;
        if *count <= MOST_OF_A_CODE {
            self.problems.push((place, fault));
        }
    }

    pub fn has_room_for_notices(&self) -> bool {
        self.notices.len() < MOST_NOTICES
    }

    pub fn tell_once(&mut self, notice: Notice) {
        if self.has_room_for_notices() && !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }

    pub fn leave_out(&mut self, path: String, reason: Reason) {
        if reason.deserves_a_warning() {
            self.add(in_file(path.clone()), Fault::LeftOut(reason));
        }
        self.left_out.push(LeftOut { path, reason });
    }

    /// How many of the problems so far are errors.
    pub fn errors(&self) -> u64 {
        let errors = self.counts.iter().filter(|(code, _)| !Outcome::of_code(code).is_accepted());
        errors.map(|(_, count)| count).sum()
    }

    pub fn refuse(&self) -> bool {
        self.errors() > 0
    }

    pub fn take_problems(&mut self) -> Vec<LoggedProblem> {
        let listed = self.problems.drain(..);
        let listed = listed.map(|(place, fault)| wording::logged(fault.code(), place, &fault));
        let past = self.counts.iter().filter(|(_, count)| **count > MOST_OF_A_CODE);
        let more = past.map(|(code, count)| {
            wording::logged(code, Place::default(), &Cause::More { count: count - MOST_OF_A_CODE })
        });
        listed.chain(more).collect()
    }
}
