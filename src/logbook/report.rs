//! The report of an operation on many items. It waits on disk until the outcome is known.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Log;
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Operation, Outcome, from_json};
use crate::runtime::clock;
use crate::store::blobs::BlobFile;
use crate::store::{Change, Store};
use crate::wording::{self, Lang};

/// The one report that is a single JSON object, not JSON Lines.
const PROBATIVE: &str = "PROBATIVE_VALUE";

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct Tally {
    ok: u64,
    warning: u64,
    ko: u64,
}

impl Tally {
    pub fn add(&mut self, outcome: Outcome) {
        *match outcome {
            Outcome::Ok => &mut self.ok,
            Outcome::Warning => &mut self.warning,
            Outcome::Ko | Outcome::Fatal => &mut self.ko,
        } += 1;
    }

    pub fn total(&self) -> u64 {
        self.ok + self.warning + self.ko
    }
}

pub struct Report {
    /// Vitam's `reportType`.
    kind: &'static str,
    context: Value,
    /// Vitam's `extendedInfo`.
    pub extended: Value,
    tally: Tally,
    details: BufWriter<File>,
    place: PathBuf,
}

impl Report {
    pub fn new(store: &Store, kind: &'static str, context: Value) -> Result<Report> {
        let (details, place) = (BufWriter::new(store.scratch_file()?), store.root().to_owned());
        Ok(Report { kind, context, extended: json!({}), tally: Tally::default(), details, place })
    }

    pub fn add(&mut self, outcome: Outcome, detail: &Value) -> Result<()> {
        let comma = if self.kind == PROBATIVE && self.tally.total() > 0 { "," } else { "" };
        self.tally.add(outcome);
        writeln!(self.details, "{comma}{detail}").writing(&self.place)
    }

    /// What is sound is only counted.
    pub fn add_unless_ok(
        &mut self,
        outcome: Outcome,
        detail: impl FnOnce() -> Value,
    ) -> Result<()> {
        if outcome != Outcome::Ok {
            return self.add(outcome, &detail());
        }
        self.tally.add(outcome);
        Ok(())
    }

    /// `None` if there was no item.
    pub fn worst(&self) -> Option<Outcome> {
        let Tally { ok, warning, ko } = self.tally;
        let counted = [(ko, Outcome::Ko), (warning, Outcome::Warning), (ok, Outcome::Ok)];
        counted.into_iter().find(|(count, _)| *count > 0).map(|(_, outcome)| outcome)
    }

    /// What comes before the details, and after them.
    fn frame(&self, log: &Log) -> (String, &'static str) {
        let Operation { id, workflow, started, .. } = &log.operation;
        let outcome = match self.kind {
            PROBATIVE if self.tally.ko == self.tally.total() && self.tally.ko > 0 => Outcome::Ko,
            PROBATIVE if self.worst() != Some(Outcome::Ok) => Outcome::Warning,
            _ => log.operation.outcome,
        };
        let operation = json!({
            "tenant": log.tenant, "evId": id, "evType": workflow, "outcome": outcome,
            "outDetail": format!("{workflow}.{}", outcome.name()),
            "outMsg": wording::event(workflow, outcome.name(), Lang::English),
            "rightsStatementIdentifier": log.operation.rights(), "evDetData": {},
        });
        let mut results = json!(self.tally);
        results["total"] = self.tally.total().into();
        let summary = json!({
            "evStartDateTime": started.trim_end_matches('Z'), "evEndDateTime": clock::now().trim_end_matches('Z'),
            "reportType": self.kind, "vitamResults": results, "extendedInfo": self.extended,
        });
        let context = &self.context;
        match self.kind {
            PROBATIVE => (
                format!(
                    r#"{{"ReportVersion":2,"operationSummary":{operation},"reportSummary":{summary},"context":{context},"reportEntries":["#
                ),
                "]}\n",
            ),
            _ => (format!("{operation}\n{summary}\n{context}\n"), ""),
        }
    }
}

/// What a stored report says before its details.
pub struct Heading {
    pub summary: Value,
    /// The request.
    pub context: Value,
}

/// A stored report, with its details one at a time.
pub fn read<T: DeserializeOwned>(
    report: &BlobFile,
) -> Result<(Heading, impl Iterator<Item = Result<T>> + use<T>)> {
    fn parsed<T: DeserializeOwned>(line: io::Result<Vec<u8>>, path: &Path) -> Result<T> {
        from_json(&line.reading(path)?).map_err(|_| Failure::damaged(path))
    }
    let path = report.path.clone();
    let mut lines = BufReader::new(report.verified()?).split(b'\n').skip(1);
    let mut next = || lines.next().map_or(Ok(Value::Null), |line| parsed(line, &path));
    let heading = Heading { summary: next()?, context: next()? };
    Ok((heading, lines.map(move |line| parsed(line, &path))))
}

pub fn details<T: DeserializeOwned>(report: &BlobFile) -> Result<Vec<T>> {
    read(report)?.1.collect()
}

impl Log {
    /// Once the outcome is known.
    pub fn add_report(
        &mut self,
        store: &Store,
        change: &mut Change,
        mut report: Report,
    ) -> Result<()> {
        let (head, tail) = report.frame(self);
        report.details.rewind().writing(&report.place)?;
        let mut whole = head.as_bytes().chain(report.details.get_ref()).chain(tail.as_bytes());
        self.add_file(store, change, &mut whole).map(drop)
    }

    /// For an operation that changes nothing but the logbook, and keeps a report.
    pub fn commit_with(mut self, store: &Store, report: Report) -> Result<Operation> {
        let mut change = store.begin(self.tenant, self.operation.id)?;
        self.add_report(store, &mut change, report)?;
        let operation = self.end();
        store.writer()?.commit(change, operation.clone())?;
        Ok(operation)
    }
}
