//! How a preview, a deposit or a packing ended, in terms of the user's own files.

use super::findings::{Findings, LeftOut};
use super::parcel::Parcel;
use super::{Contents, Fault, Notice};

use crate::consult::operations::Totals;
use crate::ingest::{Inspection, Receipt};
use crate::model::Outcome;
use crate::model::operation::{Declared, LoggedProblem, Place};

pub struct Report {
    /// `None` if the folder was refused before any ingest. Its problems are among those here.
    pub receipt: Option<Receipt>,
    /// Errors first.
    pub problems: Vec<LoggedProblem>,
    pub notices: Vec<Notice>,
    pub left_out: Vec<LeftOut>,
    /// Only if nothing was written.
    pub contents: Option<Contents>,
    /// Only if it was asked for, and the transfer would be accepted.
    pub inspection: Option<Inspection>,
}

impl Report {
    pub(super) fn of(found: Findings) -> Report {
        Report::with(found, None, Vec::new())
    }

    /// A ready-made transfer, told in the same terms.
    pub fn of_sip(mut receipt: Receipt, inspection: Option<Inspection>) -> Report {
        let problems = std::mem::take(&mut receipt.operation.problems);
        let contents = inspection.as_ref().map(Contents::of_sip);
        Report {
            contents,
            inspection,
            ..Report::with(Findings::default(), Some(receipt), problems)
        }
    }

    pub(super) fn of_ingest(mut found: Findings, parcel: &Parcel, mut receipt: Receipt) -> Report {
        let mut checked = std::mem::take(&mut receipt.operation.problems);
        let flaws = std::mem::take(&mut parcel.reading().flaws);
        if !flaws.is_empty() {
            // The ingest knows these files only by their names in the package.
            checked.retain(|problem| Outcome::of_code(&problem.code) == Outcome::Fatal);
            let files: Vec<_> = parcel.binaries().map(|(_, object)| object.entry).collect();
            for (file, flaw) in flaws {
                found.add(parcel.drive.place(files[file]), Fault::Unreadable(flaw));
            }
        }
        checked.iter_mut().for_each(|problem| relocate(problem, parcel));
        Report::with(found, Some(receipt), checked)
    }

    fn with(mut found: Findings, receipt: Option<Receipt>, checked: Vec<LoggedProblem>) -> Report {
        let mut problems = found.take_problems();
        problems.extend(checked);
        problems.sort_by_key(|problem| Outcome::of_code(&problem.code).is_accepted());
        let Findings { mut notices, left_out, .. } = found;
        let earlier = receipt.as_ref().filter(|it| !it.is_skipped).and_then(|it| it.earlier);
        notices.extend(earlier.map(|operation| Notice::SentBefore { operation }));
        notices.extend(receipt.iter().filter(|it| it.repeats_files).map(|_| Notice::NoNewFile));
        Report { receipt, problems, notices, left_out, contents: None, inspection: None }
    }

    pub fn outcome(&self) -> Outcome {
        let outcomes = self.problems.iter().map(|problem| Outcome::of_code(&problem.code));
        let ingested = self.receipt.as_ref().map_or(Outcome::Ko, |it| it.operation.outcome);
        outcomes.fold(ingested, Outcome::max)
    }

    /// Of what is accepted.
    pub fn totals(&self) -> Totals {
        let accepted = self.receipt.as_ref().filter(|_| self.outcome().is_accepted());
        accepted.map(|receipt| Totals::of(&receipt.operation)).unwrap_or_default()
    }

    /// What an accepted transfer names that no referential holds.
    pub fn declared(&self) -> &[Declared] {
        let transfer = self.receipt.as_ref().and_then(|it| it.operation.transfer.as_ref());
        transfer.filter(|_| self.outcome().is_accepted()).map_or(&[], |it| &it.declared)
    }
}

/// The user has never seen the manifest, its lines or its ids.
fn relocate(problem: &mut LoggedProblem, parcel: &Parcel) {
    let origin = problem.place.id.as_deref().and_then(|id| parcel.origin_of(id));
    let (place, uri) = origin.unwrap_or((Place::default(), None));
    if let Some((uri, path)) = uri.zip(place.file.as_ref()) {
        for text in [&mut problem.cause.en, &mut problem.cause.fr] {
            *text = text.replace(&uri, path);
        }
    }
    problem.place = place;
}
