//! Takes in one transfer, all or nothing.
//!
//! [`package`] reads each byte once, while [`outline`] digests the manifest. [`examine`] then runs
//! the checks in Vitam's order, [`plan`] resolves the references, and [`records`] writes them down.

mod attach;
mod checks;
mod examine;
mod logbook;
mod outline;
pub mod package;
mod plan;
pub mod problem;
mod receipt;
mod records;
mod reply;

use std::path::Path;
use std::sync::Arc;
use std::thread;

use examine::Examination;
use package::Intake;
pub use receipt::Receipt;
use receipt::Summary;
use records::Accepted;

use crate::access::Scope;
use crate::failure::{Failure, Result};
use crate::format::Matcher;
use crate::model::{Settings, UnitKind};
use crate::refusal::Stop;
use crate::store::blobs::Stage;
use crate::store::spool::Spool;
use crate::store::{Change, Snapshot, Store};
use crate::watch::Watch;
use crate::wording::Lang;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub package: &'a Path,
    pub kind: UnitKind,
    /// Of the messages in the reply.
    pub lang: Lang,
}

/// A refusal and a technical failure are both receipts, and both are logged if the disk allows.
/// An `Err` means that the ingest did not start, or was interrupted.
pub fn ingest(store: &Store, scope: Scope, request: Request) -> Result<Receipt, Stop> {
    let mut examination = Examination::new(request);
    let receipt = match store_if_sound(store, scope, &mut examination) {
        Ok(Some(stored)) => return Ok(stored),
        Ok(None) => examination.unstored(None),
        Err(Stop::Failed(failure)) => {
            let receipt = examination.failed(failure)?;
            // What failed the ingest may well fail this too; the receipt still tells of it.
            let _ = log_unstored(store, scope, &receipt);
            return Ok(receipt);
        }
        Err(refusal) => return Err(refusal),
    };
    match log_unstored(store, scope, &receipt) {
        Ok(()) => Ok(receipt),
        Err(failure) => examination.failed(failure),
    }
}

/// Runs every check and writes nothing. With no store, it checks as a new open store would.
pub fn dry_run(
    store: Option<&Store>,
    scope: Scope,
    request: Request,
    watch: &Watch,
) -> Result<Receipt, Stop> {
    let mut examination = Examination::new(request);
    match rehearse(store, scope, watch, &mut examination) {
        Ok(summary) => Ok(examination.unstored(summary)),
        Err(Stop::Failed(failure)) => examination.failed(failure),
        Err(refusal) => Err(refusal),
    }
}

/// The receipt of a transfer for which no store could be opened.
pub fn without_store(request: Request, failure: Failure) -> Result<Receipt, Stop> {
    Examination::new(request).failed(failure)
}

fn settings(store: &Store, scope: Scope) -> Result<(Settings, Arc<Snapshot>), Stop> {
    store.read(|snapshot| {
        scope.view(store, snapshot)?;
        Ok((snapshot.catalog.settings()?, snapshot.clone()))
    })
}

fn rehearse(
    store: Option<&Store>,
    scope: Scope,
    watch: &Watch,
    examination: &mut Examination,
) -> Result<Option<Summary>, Stop> {
    let (settings, snapshot) = store.map(|store| settings(store, scope)).transpose()?.unzip();
    let Settings { strict, limits } = settings.unwrap_or_else(|| Settings::new(false));
    let stage = Stage::new(None, Box::new(|_| false));
    let matcher = &Matcher::new(Vec::new());
    let intake = Intake { stage: &stage, matcher, watch, limits: &limits, strict, room: None };
    let Some(contents) = examination.unpack(&intake, None)? else { return Ok(None) };
    let view = store.zip(snapshot.as_deref()).map(|(store, snapshot)| scope.view(store, snapshot));
    let accepted = examination.judge(&contents, view.transpose()?.as_ref(), &intake)?;
    Ok(accepted.as_ref().map(Summary::of))
}

/// `None` if the transfer is refused. All that it staged is then gone.
fn store_if_sound(
    store: &Store,
    scope: Scope,
    examination: &mut Examination,
) -> Result<Option<Receipt>, Stop> {
    let (Settings { strict, limits }, snapshot) = settings(store, scope)?;
    let mut change = store.begin(scope.tenant, examination.id)?;
    let stage = Stage::new(Some(change.folder()), store.sound_blobs(snapshot, scope.tenant));
    let room = Some(store.room()?);
    let matcher = &Matcher::new(Vec::new());
    let intake =
        Intake { stage: &stage, matcher, watch: &store.watch, limits: &limits, strict, room };
    let mut spool = Spool::create(&change.folder())?;
    let Some(contents) = examination.unpack(&intake, Some(&mut spool))? else { return Ok(None) };
    stage.flush()?;

    // What the transfer attaches to must not change between its checks and its commit.
    let writer = store.writer()?;
    let view = scope.view(store, &writer.snapshot)?;
    let Some(accepted) = examination.judge(&contents, Some(&view), &intake)? else {
        return Ok(None);
    };
    let receipt =
        write_down(examination, &accepted, &stage, &mut spool, &mut change, &store.watch)?;
    drop((accepted, spool));
    drop(contents);
    change.add_blobs(stage.finish()?)?;
    writer.commit(change, receipt.operation.clone())?;
    Ok(Some(receipt))
}

/// Writes the records, and the reply meanwhile.
fn write_down(
    examination: &Examination,
    accepted: &Accepted,
    stage: &Stage,
    spool: &mut Spool,
    change: &mut Change,
    watch: &Watch,
) -> Result<Receipt> {
    thread::scope(|threads| {
        let replying = threads.spawn(|| examination.stored(accepted, stage));
        let written = accepted.write(spool, change, watch);
        let receipt = replying.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.and(receipt)
    })
}

/// Of a transfer that is not stored, only the logbook and the reply are kept.
fn log_unstored(store: &Store, scope: Scope, receipt: &Receipt) -> Result<()> {
    let mut change = store.begin(scope.tenant, receipt.operation.id)?;
    let stage = Stage::new(Some(change.folder()), Box::new(|_| false));
    stage.put(receipt.unstored_reply.as_deref().unwrap_or_default())?;
    change.add_blobs(stage.finish()?)?;
    store.writer()?.commit(change, receipt.operation.clone())
}
