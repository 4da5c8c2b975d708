//! Verifies the signatures of stored units, each document together with its annexes.

mod family;
mod lines;
mod loose;
mod summary;

use std::collections::{HashMap, HashSet};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use family::Family;
use jiff::Timestamp;
pub use loose::of_file;
use rayon::prelude::*;
pub use summary::Summary;

use crate::access::View;
use crate::failure::Result;
use crate::model::referential::Referential;
use crate::model::{Id, Unit, Usage};
use crate::refusal::{Refusal, Stop};
use crate::signature::declared::Mismatch;
use crate::signature::{Anchors, Notice, Verdict};
use crate::watch::Phase;

/// How many documents are read side by side before their reports are handed over.
const BATCH: usize = 128;

/// What one unit holds, beside what it declares.
#[derive(Default)]
pub struct Report {
    /// `None` for a file that is not archived.
    pub unit: Option<Id>,
    pub title: String,
    pub files: Vec<FileReport>,
    pub mismatches: Vec<Mismatch>,
}

pub struct FileReport {
    pub object: Option<Id>,
    pub name: String,
    pub verdicts: Vec<Verdict>,
    pub notices: Vec<Notice>,
}

impl Report {
    pub fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.files.iter().flat_map(|it| &it.verdicts)
    }

    pub fn is_empty(&self) -> bool {
        self.mismatches.is_empty()
            && self.files.iter().all(|it| it.verdicts.is_empty() && it.notices.is_empty())
    }
}

/// The certificates that the tenant trusts.
pub fn anchors(view: &View) -> Result<Anchors> {
    let mut anchors = Anchors::default();
    for entry in view.imported(Referential::TrustAnchors)? {
        let der = entry.text("Certificate").and_then(|it| STANDARD.decode(it).ok());
        anchors.add(&der.unwrap_or_default());
    }
    Ok(anchors)
}

pub struct Verifier<'a> {
    view: &'a View<'a>,
    pub anchors: Anchors,
    /// In place of the time of each object's ingest.
    at: Option<Timestamp>,
    ingest_times: HashMap<Id, Timestamp>,
}

impl<'a> Verifier<'a> {
    pub fn new(view: &'a View<'a>, at: Option<Timestamp>) -> Result<Verifier<'a>, Stop> {
        if !view.gives(Usage::BinaryMaster) {
            return Err(Refusal::UsageNotAllowed { usage: Usage::BinaryMaster }.into());
        }
        Ok(Verifier { view, anchors: anchors(view)?, at, ingest_times: HashMap::new() })
    }

    /// The unit's own report, then those of its annexes.
    pub fn unit(&mut self, id: Id) -> Result<Vec<Report>> {
        let mut reports = Vec::new();
        self.units(&[id], |report| {
            reports.push(report);
            Ok(())
        })?;
        Ok(reports)
    }

    /// Hands over one report for each of these units and of their annexes.
    pub fn units(&mut self, ids: &[Id], mut each: impl FnMut(Report) -> Result<()>) -> Result<()> {
        let (view, mut told) = (self.view, HashSet::new());
        let mut annexes = Vec::new();
        for (done, batch) in (0..).step_by(BATCH).zip(ids.chunks(BATCH)) {
            // Each batch starts the bar again, since a report takes it away.
            view.store.watch.begin(Phase::Verifying, ids.len() as u64);
            view.store.watch.advance(done);
            let units = batch.iter().map(|id| view.unit(*id)).collect::<Result<Vec<_>>>()?;
            let (later, documents): (Vec<_>, _) =
                units.into_iter().partition(Unit::is_signature_annex);
            annexes.extend(later.iter().map(|it| it.id));
            self.batch(documents, &mut told, &mut each)?;
        }
        // Most were told with their document.
        for batch in annexes.chunks(BATCH) {
            let left = batch.iter().filter(|id| !told.contains(id)).map(|id| view.unit(*id));
            self.batch(left.collect::<Result<_>>()?, &mut told, &mut each)?;
        }
        Ok(())
    }

    fn batch(
        &mut self,
        units: Vec<Unit>,
        told: &mut HashSet<Id>,
        each: &mut impl FnMut(Report) -> Result<()>,
    ) -> Result<()> {
        let families = units.into_iter().map(|unit| Family::of(self, unit));
        let families = families.collect::<Result<Vec<_>>>()?;
        let (anchors, watch) = (&self.anchors, &self.view.store.watch);
        let examined = || families.par_iter().map(|it| it.reports(anchors, watch)).collect();
        let reports: Result<Vec<_>> = crate::runtime::workers::pool().install(examined);
        let mut reports = reports?.into_iter().flatten();
        reports.try_for_each(|it| {
            if it.unit.is_some_and(|id| told.insert(id)) { each(it) } else { Ok(()) }
        })
    }

    /// When an object of this operation is judged, unless a timestamp proves an earlier time.
    fn reference_time(&mut self, ingest: Id) -> Result<Timestamp> {
        if let Some(known) = self.at.or(self.ingest_times.get(&ingest).copied()) {
            return Ok(known);
        }
        let ended = self.view.operation(ingest)?.ended;
        let time = ended.parse().map_err(crate::failure::Failure::cache)?;
        Ok(*self.ingest_times.entry(ingest).or_insert(time))
    }
}
