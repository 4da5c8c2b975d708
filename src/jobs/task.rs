//! The kinds of work that a job can be, and the operation that does each.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::InquiryTask;
use crate::access::{Scope, View};
use crate::consult::search;
use crate::evidence::inquiry::Inquiry;
use crate::export::order::{DIP_STEPS, Order};
use crate::export::transfer;
use crate::failure::{AtPath, Failure, Result};
use crate::ingest::{self, ManifestDigest};
use crate::lifecycle::{self, preservation};
use crate::logbook::Log;
use crate::model::operation::Event;
use crate::model::{Id, UnitKind};
use crate::query::dsl::Multi;
use crate::refusal::{Refusal, Stop};
use crate::store::Store;
use crate::wording::Lang;

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    Ingest(IngestTask),
    Dip(Box<DipTask>),
    Inquiry(Box<InquiryTask>),
    Change(Box<lifecycle::Order>),
    /// Another archive's answer to a transfer, which is the upload.
    TransferReply,
    Preservation(Box<preservation::Order>),
    /// It stands for one whose note could not be read, and only fails.
    Unreadable,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct IngestTask {
    pub kind: UnitKind,
    /// Only the checks run.
    pub is_blank: bool,
    /// What its sender calls the package.
    pub name: Option<String>,
    pub manifest_digest: Option<ManifestDigest>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct DipTask {
    /// In Vitam's language, and known to parse.
    pub query: Value,
    pub order: Order,
}

/// What a task runs with.
pub struct Run<'a> {
    pub store: &'a Store,
    pub scope: &'a Scope,
    pub upload: &'a Path,
    pub lang: Lang,
}

impl Task {
    /// Its `evType` and `evTypeProc`.
    pub fn names(&self) -> (&'static str, &'static str) {
        match self {
            Task::Ingest(IngestTask { is_blank: true, .. }) => ingest::BLANK_TEST,
            Task::Ingest(task) => ingest::workflow_of(task.kind),
            Task::Dip(task) if task.order.is_transfer => transfer::NAMES,
            Task::TransferReply => lifecycle::REPLY_NAMES,
            Task::Dip(_) => ("EXPORT_DIP", "EXPORT_DIP"),
            Task::Inquiry(task) => (task.inquiry.names()[0], Inquiry::PROCESS),
            Task::Change(order) => order.names(),
            Task::Preservation(_) => preservation::NAMES,
            Task::Unreadable => ("LOST_REQUEST", "UNKNOWN"),
        }
    }

    /// Does the work and logs it, whatever its outcome.
    pub(super) fn run(&self, run: &Run) -> Result<(), Stop> {
        let Run { store, scope, .. } = *run;
        match self {
            Task::Ingest(task) if task.is_blank => {
                ingest::blank_test(store, scope, task.request(run)).map(drop)
            }
            Task::Ingest(task) => ingest::ingest(store, scope, task.request(run)).map(drop),
            Task::Dip(task) if task.order.is_transfer => {
                transfer::send(store, scope, &task.order, |view| selected(view, &task.query))
                    .map(drop)
            }
            Task::TransferReply => {
                lifecycle::take_reply(lifecycle::Target { store, scope, is_dry: false }, run.upload)
                    .map(drop)
            }
            Task::Dip(task) => Ok(self.dip(task, run, true)?.commit(store).map(drop)?),
            Task::Inquiry(task) => task.run(run),
            Task::Change(order) => order
                .run(lifecycle::Target { store, scope, is_dry: false }, search::select)
                .map(drop),
            Task::Preservation(order) => order
                .run(lifecycle::Target { store, scope, is_dry: false }, search::select)
                .map(drop),
            Task::Unreadable => {
                Ok(Err(ErrorKind::InvalidData.into()).reading(Path::new("job.json"))?)
            }
        }
    }

    /// The events of the steps that only check. Nothing is written.
    pub(super) fn rehearse(&self, run: &Run) -> Result<Vec<Event>, Stop> {
        match self {
            Task::Ingest(task) => ingest::checking_events(run.store, run.scope, task.request(run)),
            Task::Dip(task) => Ok(self.dip(task, run, false)?.end().events),
            Task::Inquiry(task) => task.rehearse(run),
            Task::Change(order) => {
                run.scope.read(run.store, |view| order.rehearse(view, search::select))
            }
            Task::Preservation(order) => {
                run.scope.read(run.store, |view| order.rehearse(view, search::select))
            }
            Task::TransferReply | Task::Unreadable => Ok(Vec::new()),
        }
    }

    /// Logs that the work will not be done.
    pub(super) fn give_up(&self, run: &Run, why: &Stop) -> Result<()> {
        match self {
            Task::Ingest(task) => {
                ingest::give_up(run.store, run.scope, task.request(run), self.names(), why)
            }
            _ => {
                let mut log = self.log(run);
                log.fault("RUN", why.outcome(), why);
                log.commit(run.store).map(drop)
            }
        }
    }

    fn log(&self, run: &Run) -> Log {
        let (workflow, process) = self.names();
        Log::begin(run.scope, workflow, process)
    }

    fn dip(&self, task: &DipTask, run: &Run, builds: bool) -> Result<Log, Stop> {
        let mut log = self.log(run);
        log.step(DIP_STEPS[0]);
        let done = run.scope.read(run.store, |view| {
            let selection =
                task.order.check(view, log.operation.id, selected(view, &task.query)?)?;
            if builds { task.order.fill(view, &selection, &mut log) } else { Ok(()) }
        });
        match done {
            Ok(()) => {}
            Err(stop @ Stop::Failed(Failure::Interrupted)) => return Err(stop),
            Err(stop) => log.fault("CREATE_MANIFEST", stop.outcome(), &stop),
        }
        Ok(log)
    }
}

impl IngestTask {
    fn request<'a>(&'a self, run: &Run<'a>) -> ingest::Request<'a> {
        ingest::Request {
            name: self.name.as_deref(),
            manifest_digest: self.manifest_digest.as_ref(),
            ..ingest::Request::new(run.upload, self.kind, run.lang)
        }
    }
}

fn selected(view: &View, query: &Value) -> Result<Vec<Id>, Stop> {
    let selection = Multi::parse(query)?.selection;
    let units = search::select(view, &selection)?;
    match selection.threshold.filter(|most| units.len() as u64 > *most) {
        Some(most) => Err(Refusal::OverThreshold { units: units.len() as u64, most }.into()),
        None => Ok(units),
    }
}
