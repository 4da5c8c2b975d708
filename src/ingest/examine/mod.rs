//! The checks of a transfer, in Vitam's order.
//!
//! Many problems are found early, while the bytes are at hand. They wait for their action's turn,
//! so that a refusal has the code that Vitam would give.

mod judge;
mod unpack;

use std::sync::Arc;

use super::logbook::Logbook;
use super::outline::Outline;
use super::package::Files;
use super::policy::{Minting, Terms};
use super::problem::Problems;
use super::{Receipt, Request};
use crate::access::Scope;
use crate::model::operation::Declared;
use crate::model::unit::FoundFormat;
use crate::model::{Element, Id, SedaVersion};

pub struct Examination<'a> {
    pub request: Request<'a>,
    pub scope: &'a Scope,
    pub id: Id,
    pub started: String,
    pub log: Logbook,
    /// What is known of the manifest, however little.
    pub manifest_name: Option<String>,
    pub seda: Option<SedaVersion>,
    pub header: Option<Arc<Element>>,
    /// The ingest that took in the same manifest before.
    pub earlier: Option<Id>,
    /// The manifest is new, and none of its files is.
    pub repeats_files: bool,
    pub(super) found: Problems,
    /// Made while the plan that its reply lists is at hand.
    pub(super) refusal: Option<Receipt>,
}

/// A package whose manifest is valid, and whose files are those that it declares.
pub struct Contents {
    outline: Outline,
    files: Files,
    file_of: Vec<Option<u32>>,
    formats: Vec<Option<Arc<FoundFormat>>>,
    seda: SedaVersion,
    header: Arc<Element>,
    terms: Terms,
    minting: Minting,
}

impl Contents {
    pub fn names(&self) -> impl Iterator<Item = &Declared> {
        self.outline.named.iter()
    }
}

impl<'a> Examination<'a> {
    pub fn new(scope: &'a Scope, request: Request<'a>) -> Examination<'a> {
        Examination {
            request,
            scope,
            id: scope.operation_id(),
            refusal: None,
            started: scope.start_time(),
            log: Logbook::default(),
            manifest_name: None,
            seda: None,
            header: None,
            earlier: None,
            repeats_files: false,
            found: Problems::default(),
        }
    }

    pub fn start_over(&mut self) {
        let started = std::mem::take(&mut self.started);
        *self = Examination { id: self.id, started, ..Examination::new(self.scope, self.request) };
    }

    pub fn is_skipped(&self) -> bool {
        self.request.skips_known && self.earlier.is_some()
    }

    fn step(&mut self, name: &str, actions: &[&str]) -> bool {
        self.log.step(name);
        self.passes(actions)
    }

    /// Stops at the first action that refuses the transfer.
    fn passes(&mut self, actions: &[&str]) -> bool {
        actions.iter().all(|action| self.log.passes(action, &mut self.found))
    }

    /// Logs every action, so that one refusal lists all that is wrong with the step.
    fn each_passes(&mut self, actions: &[&str]) -> bool {
        actions.iter().filter(|action| !self.log.passes(action, &mut self.found)).count() == 0
    }
}
