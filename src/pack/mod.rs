//! Makes a transfer of a folder, and writes it as a SIP or takes it into the store.
//!
//! [`drive`] lists the folder without opening a file. [`folder`] or [`table`] makes a [`tree`] of
//! units from that. The [`parcel`] then goes through an ingest, which measures its files and checks
//! its [`manifest`]. The [`Report`] places each problem in the user's own files.

mod contents;
mod drive;
mod extensions;
mod fault;
mod findings;
mod folder;
mod header;
mod manifest;
mod parcel;
mod report;
mod table;
mod tree;
mod zip;

use std::path::{Path, PathBuf};

pub use contents::{Contents, Duplicates, FormatShare};
pub use drive::Glob;
pub use fault::{Fault, Notice, Reason};
use findings::Findings;
pub use header::{Header, UsualRules};
use parcel::Parcel;
pub use report::Report;

use crate::access::Scope;
use crate::export::target;
use crate::ingest::{self, Request};
use crate::model::{SedaVersion, UnitKind};
use crate::refusal::Stop;
use crate::store::Store;
use crate::wording::Lang;

pub struct Order {
    /// A folder, or the CSV of a holding tree.
    pub source: PathBuf,
    pub kind: UnitKind,
    /// The CSV that describes the folder, in place of its conventions.
    pub metadata: Option<PathBuf>,
    pub seda: SedaVersion,
    pub header: Header,
    pub exclude: Vec<Glob>,
    /// Whether to take what systems and office programs leave behind.
    pub keeps_litter: bool,
    /// The stored unit that the top units go under.
    pub under: Option<String>,
    /// Of the messages in the reply.
    pub lang: Lang,
}

impl Order {
    /// The folder and its CSV.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.metadata.iter().chain([&self.source])
    }
}

/// Reads every file and runs every check of a deposit, and writes nothing.
pub fn preview(store: &Store, scope: &Scope, order: &Order) -> Result<Report, Stop> {
    let mut found = Findings::default();
    let parcel = gather_for(store, scope, order, &mut found)?;
    let check = |request: Request| Ok((ingest::dry_run(store, scope, request)?, None));
    rehearse(order, parcel, found, check).map(|(report, _)| report)
}

/// A preview that also gives the tree of units.
pub fn inspect(store: &Store, scope: &Scope, order: &Order) -> Result<Report, Stop> {
    let mut found = Findings::default();
    let parcel = gather_for(store, scope, order, &mut found)?;
    let check = |request: Request| ingest::inspect(store, scope, request);
    rehearse(order, parcel, found, check).map(|(report, _)| report)
}

/// All or nothing. A folder with faults of its own is no transfer yet: it is refused before its
/// files are read, and is not logged.
pub fn deposit(store: &Store, scope: &Scope, order: &Order) -> Result<Report, Stop> {
    let mut found = Findings::default();
    let parcel = gather_for(store, scope, order, &mut found)?;
    let Some(parcel) = parcel.filter(|_| !found.refuse()) else { return Ok(Report::of(found)) };
    let receipt = ingest::ingest(store, scope, request(order, &parcel))?;
    Ok(Report::of_ingest(found, &parcel, receipt))
}

/// A store takes in no part of itself, but for what was uploaded to it.
fn gather_for(
    store: &Store,
    scope: &Scope,
    order: &Order,
    found: &mut Findings,
) -> Result<Option<Parcel>, Stop> {
    let own = (!store.is_a_draft(&order.source)).then(|| store.root());
    Parcel::gather(store, scope, order, own.as_slice(), found)
}

/// Where a SIP goes.
pub struct Destination<'a> {
    /// `None` for a dry run.
    pub zip: Option<&'a Path>,
    /// The user's store, if there is one. It is neither packed nor written in.
    pub store: &'a Path,
}

/// Writes the SIP if the `judge`, which may be an empty store, would accept it.
pub fn pack(judge: &Store, scope: &Scope, order: &Order, to: Destination) -> Result<Report, Stop> {
    if let Some(path) = to.zip {
        target::expect_zip(to.store, path)?;
        target::expect_apart(path, order.inputs())?;
    }
    let mut found = Findings::default();
    let parcel = Parcel::gather(judge, scope, order, &[judge.root(), to.store], &mut found)?;
    parcel.iter().for_each(|parcel| parcel.foresee_vitam(&mut found));
    let check = |request: Request| {
        let mut receipt = ingest::dry_run(judge, scope, request)?;
        // What the judge does not know says nothing of the archive that the SIP is for.
        receipt.operation.transfer.iter_mut().for_each(|transfer| transfer.declared.clear());
        Ok((receipt, None))
    };
    let (mut report, parcel) = rehearse(order, parcel, found, check)?;
    if let Some((path, parcel)) = to.zip.zip(parcel).filter(|_| report.outcome().is_accepted()) {
        report.contents = None;
        report.problems.extend(zip::write(&parcel, to.store, path, &judge.watch)?);
    }
    Ok(report)
}

/// What is sound of a faulty folder is checked too, so that one run finds all that it can.
fn rehearse(
    order: &Order,
    parcel: Option<Parcel>,
    found: Findings,
    check: impl FnOnce(Request) -> Result<(ingest::Receipt, Option<ingest::Inspection>), Stop>,
) -> Result<(Report, Option<Parcel>), Stop> {
    let Some(mut parcel) = parcel else { return Ok((Report::of(found), None)) };
    parcel.is_rehearsed = true;
    let (receipt, inspection) = check(request(order, &parcel))?;
    let report = Report::of_ingest(found, &parcel, receipt);
    Ok((Report { contents: Some(Contents::of(&parcel)), inspection, ..report }, Some(parcel)))
}

fn request<'a>(order: &Order, parcel: &'a Parcel) -> Request<'a> {
    Request { loose: Some(parcel), ..Request::new(&parcel.source, order.kind, order.lang) }
}
