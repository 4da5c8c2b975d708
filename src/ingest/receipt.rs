//! How an ingest ended: for its caller, for the logbook and for the sender.

use std::io::{self, Write};

use serde_json::Map;

use super::examine::Examination;
use super::incidents::Incidents;
use super::logbook::Logbook;
use super::outline::Role;
use super::plan::Plan;
use super::records::Accepted;
use super::reply::Reply;
use crate::failure::{Failure, Result};
use crate::model::operation::{Declared, LoggedProblem, Place, Transfer};
use crate::model::{Blake3, Id, Operation, UnitKind};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::blobs::{BlobWriter, Stage};
use crate::text::excerpt;
use crate::wording;

pub struct Receipt {
    pub operation: Operation,
    /// The system ids of the transfer's top units, if it was stored.
    pub roots: Vec<Id>,
    /// The reply, if the transfer was not stored. A stored one's is read from the store.
    pub unstored_reply: Option<Vec<u8>>,
    /// Or else the operation's id names nothing.
    pub is_logged: bool,
    /// The ingest that took in the same manifest before, if something of it is still there.
    pub earlier: Option<Id>,
    /// Nothing was taken in, because of that earlier ingest.
    pub is_skipped: bool,
    /// The manifest is new, and none of its files is.
    pub repeats_files: bool,
}

impl Receipt {
    /// The earlier ingest for which this transfer was left out.
    pub fn skipped_for(&self) -> Option<Id> {
        self.earlier.filter(|_| self.is_skipped)
    }
}

/// What an accepted transfer brings.
#[derive(Default)]
pub struct Summary {
    units: u64,
    groups: u64,
    objects: u64,
    bytes: u64,
    declared: Vec<Declared>,
}

impl Summary {
    pub fn of(accepted: &Accepted) -> Summary {
        let outline = accepted.plan.names.outline;
        let files = accepted.file_of.iter().flatten();
        Summary {
            units: outline.units.iter().filter(|unit| matches!(unit.role, Role::New(_))).count()
                as u64,
            groups: (outline.groups.len() - accepted.plan.groups.joining.len()) as u64,
            objects: outline.objects.len() as u64,
            bytes: files.map(|file| accepted.files.bytes(*file as usize).size).sum(),
            declared: accepted.declared.clone(),
        }
    }
}

/// An ingest's `evType` and `evTypeProc`.
pub fn workflow_of(kind: UnitKind) -> (&'static str, &'static str) {
    match kind {
        UnitKind::Archive => ("PROCESS_SIP_UNITARY", "INGEST"),
        UnitKind::FilingPlan => ("FILINGSCHEME", "FILINGSCHEME"),
        UnitKind::HoldingTree => ("HOLDINGSCHEME", "HOLDINGSCHEME"),
    }
}

impl Examination<'_> {
    /// The receipt that holds once the commit is made. Stages the reply.
    pub fn stored(&self, accepted: &Accepted, stage: &Stage) -> Result<Receipt> {
        let mut log = self.log.clone();
        log.storing(accepted);
        let mut operation = self.operation(log, None);
        let mut sink =
            io::BufWriter::with_capacity(1 << 16, Sink { blob: stage.writer(), failure: None });
        let reply = self.reply(&operation, Some(&accepted.plan));
        // Only the sink can fail, and it keeps the reason.
        let _ = reply.write(&mut sink).and_then(Write::flush);
        let Sink { blob, failure } = sink.into_parts().0;
        let reply = failure.map_or_else(|| blob.finish(), Err)?.hash;
        operation.transfer = Some(Transfer {
            header: self.header.as_deref().cloned(),
            extended: accepted.plan.groups.stored.keys().copied().collect(),
            manifest: Some(accepted.files.manifest_blob().hash),
            ..self.transfer(reply, Summary::of(accepted))
        });
        let plan = &accepted.plan;
        let roots = plan.tree.roots.iter().map(|root| plan.names.unit_id(*root)).collect();
        Ok(Receipt {
            operation,
            roots,
            unstored_reply: None,
            is_logged: true,
            earlier: self.earlier,
            repeats_files: self.repeats_files,
            is_skipped: false,
        })
    }

    /// For a refusal or a skipped transfer, or with the summary of a dry run.
    pub fn unstored(&mut self, summary: Option<Summary>) -> Receipt {
        self.refusal.take().unwrap_or_else(|| self.receipt(None, summary.unwrap_or_default(), None))
    }

    /// Vitam's reply lists the units and objects of a refused transfer too, with their faults.
    pub(super) fn refuse_listing(&mut self, plan: &Plan) {
        const MOST_IN_MEMORY: usize = 100_000;
        let outline = plan.names.outline;
        if self.scope.speaks_vitam()
            && outline.units.len() + outline.objects.len() <= MOST_IN_MEMORY
        {
            self.refusal = Some(self.receipt(None, Summary::default(), Some(plan)));
        }
    }

    /// Ctrl-C is no outcome: it leaves no trace.
    pub fn failed(&self, failure: Failure) -> Result<Receipt, Stop> {
        match failure {
            Failure::Interrupted => Err(failure.into()),
            failure => Ok(self.ended_by(&failure.into())),
        }
    }

    pub fn ended_by(&self, stop: &Stop) -> Receipt {
        self.receipt(Some(stop), Summary::default(), None)
    }

    fn receipt(&self, stop: Option<&Stop>, summary: Summary, plan: Option<&Plan>) -> Receipt {
        let mut operation = self.operation(self.log.clone(), stop);
        let reply = self.reply(&operation, plan).write(Vec::new()).expect("a Vec takes any bytes");
        operation.transfer = Some(self.transfer(Blake3::of(&reply), summary));
        Receipt {
            operation,
            roots: Vec::new(),
            unstored_reply: Some(reply),
            is_logged: false,
            earlier: self.earlier,
            repeats_files: self.repeats_files,
            is_skipped: stop.is_none() && self.is_skipped(),
        }
    }

    fn operation(&self, mut log: Logbook, stop: Option<&Stop>) -> Operation {
        let (workflow, process) = workflow_of(self.request.kind);
        let mut problems: Vec<LoggedProblem> = Vec::new();
        for problem in &log.problems {
            let mut place = problem.place.clone();
            if place.file.is_none() && place.line.is_some() {
                place.file = self.manifest_name.clone();
            }
            problems.push(wording::logged(problem.code, place, &problem.cause));
        }
        log.step("STP_INGEST_FINALISATION");
        if let Some(stop) = stop {
            let outcome = stop.outcome().name();
            log.action("ROLL_BACK", format!("ROLL_BACK.{outcome}"));
            problems.push(wording::logged(
                &format!("{workflow}.{outcome}"),
                Place::default(),
                stop,
            ));
        }
        log.done("ATR_NOTIFICATION");
        let label = self.header.as_ref().and_then(|header| header.text_at(&["MessageIdentifier"]));
        let label = label.or(self.request.name);
        Operation {
            process: process.to_owned(),
            outcome: log.outcome(),
            ended: clock::now(),
            events: log.events,
            problems,
            caller: self.scope.caller(),
            ..Operation::administrative(self.id, workflow, label.map(excerpt), self.started.clone())
        }
    }

    fn transfer(&self, reply: Blake3, summary: Summary) -> Transfer {
        let Summary { units, groups, objects, bytes, declared } = summary;
        let package = self.request.package;
        let file_name = package.file_name().unwrap_or(package.as_os_str()).to_string_lossy();
        Transfer {
            kind: self.request.kind,
            package: self.request.name.unwrap_or(&file_name).to_owned(),
            seda: self.seda,
            header: None,
            manifest: None,
            reply,
            units,
            groups,
            objects,
            bytes,
            declared,
            extended: Vec::new(),
            unknown: Map::new(),
        }
    }

    fn reply<'a>(&'a self, operation: &'a Operation, plan: Option<&'a Plan>) -> Reply<'a> {
        let lang = self.request.lang;
        let incidents = match self.scope.speaks_vitam() {
            true => Incidents::as_vitam(operation, &self.log.problems, lang),
            false => Incidents::plain(operation, lang),
        };
        Reply {
            operation: operation.id,
            time: &operation.ended,
            outcome: operation.outcome,
            incidents,
            lang,
            seda: self.seda,
            header: self.header.as_deref(),
            plan,
        }
    }
}

/// Lets the XML writer fill a blob.
struct Sink<'a> {
    blob: BlobWriter<'a>,
    failure: Option<Failure>,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.blob.write(bytes).map(|()| bytes.len()).map_err(|failure| {
            self.failure = Some(failure);
            io::Error::other("staging failed")
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
