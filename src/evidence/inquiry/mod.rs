//! Vitam's audits. Each looks at many records, changes none, and leaves a report with its operation.

mod files;
mod probative;
mod records;
mod seals;

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use probative::Wanted;

use super::{Flaw, Ledger};
use crate::access::View;
use crate::failure::Result;
use crate::logbook::Log;
use crate::logbook::report::Report;
use crate::model::referential::Referential;
use crate::model::{Blake3, Id, Outcome};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Inquiry {
    /// That each copy of each object is there and, if it is read, has its SHA-512.
    Files {
        reads: bool,
        /// Vitam's report only counts what is sound.
        #[serde(default)]
        lists_all: bool,
    },
    /// That the catalog, the records and the objects are what was sealed.
    Evidence,
    /// Mends the objects that this evidence audit found damaged.
    Rectification {
        audit: Id,
    },
    Probative(Wanted),
    Seals,
    /// That the catalog's entries are the stored ones.
    Referential(Referential),
}

/// What an evidence audit says of one item.
#[derive(Clone, Debug)]
pub enum Finding {
    NotSealed,
    RecordsDamaged,
    CatalogDiffers,
    Seal(Flaw),
    CopyDamaged,
    CopyUnknown,
    Mended,
}

/// The store's other copies, which another operation keeps.
pub trait Copies {
    /// Each replica's name, and whether it has the blob that this entry of the journal brought.
    /// `None` if it cannot tell.
    fn hold(
        &self,
        view: &View,
        blob: Blake3,
        entry: u64,
        reads: bool,
    ) -> Result<Vec<(String, Option<bool>)>>;

    /// Whether a sound copy was written over the store's damaged one.
    fn mend(&self, view: &View, blob: Blake3) -> Result<bool>;
}

/// The units or the operations that a request picked.
pub struct Picked {
    pub ids: Vec<Id>,
    pub threshold: Option<u64>,
}

/// What each inquiry works with.
struct Work<'a> {
    ledger: Ledger<'a>,
    replicas: &'a dyn Copies,
    log: &'a mut Log,
    report: &'a mut Report,
}

/// What the store's own copy is called in reports, beside the names of replicas.
const OWN_COPY: &str = "store";
const STRATEGY: &str = "default";

impl Inquiry {
    pub const PROCESS: &str = "AUDIT";

    /// Its `evType`, its first step, that step's action, and the type of its report.
    pub fn names(&self) -> [&'static str; 4] {
        match self {
            Inquiry::Files { .. } => {
                ["PROCESS_AUDIT", "STP_PREPARE_AUDIT", "LIST_OBJECTGROUP_ID", "AUDIT"]
            }
            Inquiry::Evidence => [
                "EVIDENCE_AUDIT",
                "STP_EVIDENCE_AUDIT_PREPARE",
                "EVIDENCE_AUDIT_LIST_OBJECT",
                "EVIDENCE_AUDIT",
            ],
            Inquiry::Rectification { .. } => [
                "RECTIFICATION_AUDIT",
                "STP_EVIDENCE_AUDIT_PREPARE",
                "EVIDENCE_AUDIT_LIST_OBJECT",
                "EVIDENCE_AUDIT",
            ],
            Inquiry::Probative(_) => [
                "EXPORT_PROBATIVE_VALUE",
                "STP_PROBATIVE_VALUE_PREPARE",
                "PROBATIVE_VALUE_CREATE_DISTRIBUTION_FILE",
                "PROBATIVE_VALUE",
            ],
            Inquiry::Seals => [
                "LINKED_CHECK_SECURISATION",
                "STP_PREPARE_TRACEABILITY_LINKED_CHECK",
                "TRACEABILITY_LINKED_CHECK_PREPARE",
                "TRACEABILITY",
            ],
            Inquiry::Referential(_) => {
                ["REFERENTIAL_AUDIT", "STP_PREPARE_AUDIT", "LIST_ENTRIES", "AUDIT"]
            }
        }
    }

    /// Those that it logs when all goes well.
    #[rustfmt::skip]
    pub fn steps(&self) -> Vec<&'static str> {
        let later: &[&str] = match self {
            Inquiry::Files { .. } | Inquiry::Referential(_) => &["STP_AUDIT", "STP_FINALISE_AUDIT"],
            Inquiry::Evidence => &[
                "STP_EVIDENCE_AUDIT_CHECK_DATABASE", "STP_EVIDENCE_AUDIT_LIST_SECURED_FILES_TO_DOWNLOAD",
                "STP_EVIDENCE_AUDIT_EXTRACT_ZIP_FILE", "STP_EVIDENCE_AUDIT_PREPARE_GENERATE_REPORTS",
                "STP_EVIDENCE_AUDIT_PREPARE_REPORT", "STP_EVIDENCE_AUDIT_FINALIZE",
            ],
            Inquiry::Rectification { .. } => &["STP_CORRECTIVE_AUDIT", "STP_CORRECTION_FINALIZE"],
            Inquiry::Probative(_) => &["STP_PROBATIVE_VALUE_ACTION", "STP_PROBATIVE_VALUE_GENERATE_REPORT"],
            Inquiry::Seals => &["STP_TRACEABILITY_LINKED_CHECKS", "STP_FINALIZE_TRACEABILITY_LINKED_CHECKS"],
        };
        [&[self.names()[1]], later].concat()
    }

    /// The first step. False if it refuses.
    pub fn prepare(&self, picked: &Picked, log: &mut Log) -> bool {
        const USUAL_THRESHOLD: u64 = 100_000;
        let [_, step, action, _] = self.names();
        log.step(step);
        // An audit of files is meant for whole tenants.
        let usual = if matches!(self, Inquiry::Files { .. }) { u64::MAX } else { USUAL_THRESHOLD };
        let passes = log.within_threshold(picked.ids.len(), picked.threshold, usual);
        if passes {
            log.done(action);
        }
        passes
    }

    /// `context` is the request, for the report. There is none if the first step refuses.
    pub fn run(
        &self,
        view: &View,
        replicas: &dyn Copies,
        picked: &Picked,
        context: Value,
        log: &mut Log,
    ) -> Result<Option<Report>> {
        if !self.prepare(picked, log) {
            if let Inquiry::Evidence = self {
                log.step("STP_EVIDENCE_AUDIT_FINALIZE");
                log.action("EVIDENCE_AUDIT_FINALIZE", Outcome::Warning, None);
            }
            return Ok(None);
        }
        let mut report = Report::new(view.store, self.names()[3], context)?;
        let mut work = Work { ledger: Ledger::new(view)?, replicas, log, report: &mut report };
        match self {
            Inquiry::Files { reads, lists_all } => {
                work.audit_files(&picked.ids, *reads, *lists_all)
            }
            Inquiry::Evidence => work.audit_evidence(&picked.ids),
            Inquiry::Rectification { audit } => work.rectify(*audit),
            Inquiry::Probative(wanted) => work.report_probative_value(&picked.ids, wanted),
            Inquiry::Seals => work.check_seals(&picked.ids),
            Inquiry::Referential(of) => work.audit_referential(*of),
        }?;
        Ok(Some(report))
    }
}

impl Work<'_> {
    /// Logs a step that went over the report's items.
    fn note(&mut self, step: &str, action: &str) {
        self.log.step(step);
        match self.report.worst() {
            Some(outcome) => self.log.action(action, outcome, None),
            None => self.log.action("OBJECTS_LIST_EMPTY", Outcome::Warning, None),
        }
    }

    fn finish(&mut self, step: &str, action: &str) {
        self.log.step(step);
        self.log.done(action);
    }
}
