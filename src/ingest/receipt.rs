//! How an ingest ended: for its caller, for the logbook and for the sender.

use std::io::{self, Write};

use serde_json::Map;

use super::examine::Examination;
use super::logbook::Logbook;
use super::outline::Role;
use super::records::Accepted;
use super::reply::Reply;
use crate::clock;
use crate::failure::{Failure, Result};
use crate::model::operation::{Declared, LoggedProblem, Place, Transfer};
use crate::model::{Blake3, Id, Operation, UnitKind};
use crate::refusal::Stop;
use crate::store::blobs::{BlobWriter, Stage};
use crate::wording::{self, excerpt};

pub struct Receipt {
    pub operation: Operation,
    /// The system ids of the transfer's top units, if it was stored.
    pub roots: Vec<Id>,
    /// The reply, if the transfer was not stored. A stored one's is read from the store.
    pub unstored_reply: Option<Vec<u8>>,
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

/// The steps that one commit stands for, each with its actions, and whether it concerns objects.
const STORING: [(&str, &[&str], bool); 4] = [
    ("STP_OBJ_STORING", &["OBJ_STORAGE", "OG_METADATA_INDEXATION"], true),
    ("STP_UNIT_METADATA", &["UNIT_METADATA_INDEXATION"], false),
    ("STP_OG_STORING", &["COMMIT_LIFE_CYCLE_OBJECT_GROUP", "OG_METADATA_STORAGE"], true),
    ("STP_UNIT_STORING", &["COMMIT_LIFE_CYCLE_UNIT", "UNIT_METADATA_STORAGE"], false),
];

impl Examination<'_> {
    /// The receipt that holds once the commit is made. Stages the reply.
    pub fn stored(&self, accepted: &Accepted, stage: &Stage) -> Result<Receipt> {
        let mut log = self.log.clone();
        for (step, actions, is_of_objects) in STORING {
            if !is_of_objects || accepted.kind == UnitKind::Archive {
                log.step(step);
                actions.iter().for_each(|action| log.done(action));
            }
        }
        if accepted.kind != UnitKind::HoldingTree {
            log.step("STP_ACCESSION_REGISTRATION");
            log.done("ACCESSION_REGISTRATION");
        }
        let mut operation = self.operation(log, None);
        let mut sink =
            io::BufWriter::with_capacity(1 << 16, Sink { blob: stage.writer(), failure: None });
        let reply = Reply { plan: Some(&accepted.plan), ..self.reply(&operation) };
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
        Ok(Receipt { operation, roots, unstored_reply: None })
    }

    /// For a refusal, or with the summary of a dry run.
    pub fn unstored(&self, summary: Option<Summary>) -> Receipt {
        self.receipt(self.operation(self.log.clone(), None), summary.unwrap_or_default())
    }

    /// Ctrl-C is no outcome: it leaves no trace.
    pub fn failed(&self, failure: Failure) -> Result<Receipt, Stop> {
        if matches!(failure, Failure::Interrupted) {
            return Err(failure.into());
        }
        Ok(self.receipt(self.operation(self.log.clone(), Some(&failure)), Summary::default()))
    }

    fn receipt(&self, mut operation: Operation, summary: Summary) -> Receipt {
        let reply = self.reply(&operation).write(Vec::new()).expect("a Vec takes any bytes");
        operation.transfer = Some(self.transfer(Blake3::of(&reply), summary));
        Receipt { operation, roots: Vec::new(), unstored_reply: Some(reply) }
    }

    fn operation(&self, mut log: Logbook, failure: Option<&Failure>) -> Operation {
        let (workflow, process) = match self.request.kind {
            UnitKind::Archive => ("PROCESS_SIP_UNITARY", "INGEST"),
            UnitKind::FilingPlan => ("FILINGSCHEME", "FILINGSCHEME"),
            UnitKind::HoldingTree => ("HOLDINGSCHEME", "HOLDINGSCHEME"),
        };
        let mut problems: Vec<LoggedProblem> = Vec::new();
        for problem in &log.problems {
            let mut place = problem.place.clone();
            if place.file.is_none() && place.line.is_some() {
                place.file = self.manifest_name.clone();
            }
            problems.push(wording::logged(problem.code, place, &problem.cause));
        }
        log.step("STP_INGEST_FINALISATION");
        if let Some(failure) = failure {
            log.action("ROLL_BACK", "ROLL_BACK.FATAL".to_owned());
            problems.push(wording::logged(&format!("{workflow}.FATAL"), Place::default(), failure));
        }
        log.done("ATR_NOTIFICATION");
        let label = self.header.as_ref().and_then(|header| header.text_at(&["MessageIdentifier"]));
        Operation {
            id: self.id,
            workflow: workflow.to_owned(),
            process: process.to_owned(),
            outcome: log.outcome(),
            started: self.started.clone(),
            ended: clock::now(),
            label: label.map(excerpt),
            events: log.events,
            problems,
            transfer: None,
            differences: Vec::new(),
            unknown: Map::new(),
        }
    }

    fn transfer(&self, reply: Blake3, summary: Summary) -> Transfer {
        let Summary { units, groups, objects, bytes, declared } = summary;
        let package = self.request.package;
        Transfer {
            kind: self.request.kind,
            package: package.file_name().unwrap_or(package.as_os_str()).to_string_lossy().into(),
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

    fn reply<'a>(&'a self, operation: &'a Operation) -> Reply<'a> {
        Reply {
            operation: operation.id,
            time: &operation.ended,
            outcome: operation.outcome,
            problems: &operation.problems,
            lang: self.request.lang,
            seda: self.seda,
            header: self.header.as_deref(),
            plan: None,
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
