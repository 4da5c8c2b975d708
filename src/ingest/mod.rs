//! Takes in one transfer, all or nothing.
//!
//! [`package`] reads each byte once, while [`outline`] digests the manifest. [`examine`] then runs
//! the checks in Vitam's order, against the store's [`policy`]. [`plan`] resolves the references,
//! and [`records`] writes them down.

pub mod antivirus;
mod attach;
mod checks;
mod conformity;
mod examine;
mod incidents;
mod inspection;
mod known;
mod logbook;
mod outline;
pub mod package;
mod plan;
pub mod policy;
pub mod problem;
mod reading;
mod receipt;
mod records;
mod reply;

use std::path::Path;
use std::sync::Arc;
use std::thread;

use examine::{Contents, Examination};
pub use inspection::{Inspection, SeenUnit, inspect};
pub use logbook::steps_of;
use package::{Intake, Loose};
use policy::Policy;
pub use reading::ManifestDigest;
use reading::Scratch;
use receipt::Summary;
pub use receipt::{Receipt, workflow_of};
use records::Accepted;

use crate::access::{Scope, View};
use crate::failure::{Failure, Result};
use crate::model::operation::Event;
use crate::model::{Id, UnitKind};
use crate::refusal::Stop;
use crate::store::blobs::Stage;
use crate::store::{Snapshot, Store};
use crate::wording::Lang;

/// Some ten thousand units.
const LONG_DESCRIPTION_BYTES: u64 = 4 << 20;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub package: &'a Path,
    /// What its sender calls the package, if not by its file's name.
    pub name: Option<&'a str>,
    pub kind: UnitKind,
    /// Of the messages in the reply.
    pub lang: Lang,
    pub manifest_digest: Option<&'a ManifestDigest>,
    /// The files to take, if `package` is only the folder that they lie in.
    pub loose: Option<&'a dyn Loose>,
    /// The stored unit that the top units go under.
    pub under: Option<Id>,
    /// Whether to leave out a transfer that the store has taken in before.
    pub skips_known: bool,
}

impl<'a> Request<'a> {
    pub fn new(package: &'a Path, kind: UnitKind, lang: Lang) -> Request<'a> {
        Request {
            package,
            name: None,
            kind,
            lang,
            manifest_digest: None,
            loose: None,
            under: None,
            skips_known: false,
        }
    }
}

/// A refusal and a technical failure are both receipts, and both are logged if the disk allows.
/// An `Err` means that the ingest did not start, or was interrupted.
pub fn ingest(store: &Store, scope: &Scope, request: Request) -> Result<Receipt, Stop> {
    let mut examination = Examination::new(scope, request);
    let mut receipt = match store_if_sound(store, scope, &mut examination) {
        Ok(Some(stored)) => return Ok(stored),
        Ok(None) if examination.is_skipped() => return Ok(examination.unstored(None)),
        Ok(None) => examination.unstored(None),
        Err(Stop::Failed(failure)) => {
            let mut receipt = examination.failed(failure)?;
            // What failed the ingest may well fail this too; the receipt still tells of it.
            let _ = log_unstored(store, scope, &mut receipt);
            return Ok(receipt);
        }
        Err(refusal) => return Err(refusal),
    };
    match log_unstored(store, scope, &mut receipt) {
        Ok(()) => Ok(receipt),
        Err(failure) => examination.failed(failure),
    }
}

/// Runs every check and writes nothing.
pub fn dry_run(store: &Store, scope: &Scope, request: Request) -> Result<Receipt, Stop> {
    let mut examination = Examination::new(scope, request);
    match rehearse(store, scope, &mut examination) {
        Ok(summary) => Ok(examination.unstored(summary)),
        Err(Stop::Failed(failure)) => examination.failed(failure),
        Err(refusal) => Err(refusal),
    }
}

/// The receipt of a transfer for which no store could be opened.
pub fn without_store(scope: &Scope, request: Request, failure: Failure) -> Result<Receipt, Stop> {
    Examination::new(scope, request).failed(failure)
}

/// A dry run that is logged, and whose reply is kept.
pub fn blank_test(store: &Store, scope: &Scope, request: Request) -> Result<Receipt, Stop> {
    let mut receipt = dry_run(store, scope, request)?;
    let operation = &mut receipt.operation;
    (operation.workflow, operation.process) = (BLANK_TEST.0.to_owned(), BLANK_TEST.1.to_owned());
    if let Some(it) = &mut operation.transfer {
        (it.units, it.groups, it.objects, it.bytes, it.declared) = Default::default();
    }
    log_unstored(store, scope, &mut receipt)?;
    Ok(receipt)
}

/// Its `evType` and `evTypeProc`.
pub const BLANK_TEST: (&str, &str) = ("INGEST_BLANK_TEST", "INGEST_TEST");

/// Logs and answers a transfer that was received and will not be examined.
pub fn give_up(
    store: &Store,
    scope: &Scope,
    request: Request,
    (workflow, process): (&str, &str),
    why: &Stop,
) -> Result<()> {
    let mut receipt = Examination::new(scope, request).ended_by(why);
    (receipt.operation.workflow, receipt.operation.process) = (workflow.into(), process.into());
    log_unstored(store, scope, &mut receipt)
}

/// The events of a dry run's checks, without those that close an ingest.
pub fn checking_events(store: &Store, scope: &Scope, request: Request) -> Result<Vec<Event>, Stop> {
    let mut examination = Examination::new(scope, request);
    rehearse(store, scope, &mut examination)?;
    Ok(examination.log.events)
}

fn policy(store: &Store, scope: &Scope) -> Result<(Policy, Arc<Snapshot>), Stop> {
    store.read(|snapshot| Ok((Policy::read(&scope.view(store, snapshot)?)?, snapshot.clone())))
}

fn intake<'a>(
    store: &'a Store,
    policy: &'a Policy,
    stage: &'a Stage,
    room: Option<u64>,
) -> Intake<'a> {
    let (matcher, limits) = (&policy.matcher, &policy.settings.limits);
    Intake { stage, matcher, watch: &store.watch, limits, strict: policy.is_strict(), room }
}

fn rehearse(
    store: &Store,
    scope: &Scope,
    examination: &mut Examination,
) -> Result<Option<Summary>, Stop> {
    let (policy, snapshot) = policy(store, scope)?;
    let view = scope.view(store, &snapshot)?;
    let stage = Stage::new(None, Box::new(|_| false));
    let (intake, mut scratch) =
        (intake(store, &policy, &stage, None), Scratch::create(None, &policy)?);
    let Some(contents) = examination.unpack(&view, &policy, &intake, &mut scratch)? else {
        return Ok(None);
    };
    Ok(examination.judge(&contents, &view, &snapshot, &policy)?.as_ref().map(Summary::of))
}

/// `None` if the transfer is refused or skipped. All that it staged is then gone.
fn store_if_sound(
    store: &Store,
    scope: &Scope,
    examination: &mut Examination,
) -> Result<Option<Receipt>, Stop> {
    loop {
        let (policy, snapshot) = policy(store, scope)?;
        let earlier = scope.view(store, &snapshot)?;
        let mut change = store.begin(scope.tenant, examination.id)?;
        let stage =
            Stage::new(Some(change.folder()), store.sound_blobs(snapshot.clone(), scope.tenant));
        let intake = intake(store, &policy, &stage, Some(store.room()?));
        let mut scratch = Scratch::create(Some(&change.folder()), &policy)?;
        let Some(contents) = examination.unpack(&earlier, &policy, &intake, &mut scratch)? else {
            return Ok(None);
        };
        let mut spool = scratch.spool.expect("a scratch in a folder has a spool");
        // The lock is not held just to wait for the disk, but many records outlast that wait.
        if spool.length() < LONG_DESCRIPTION_BYTES { stage.flush() } else { stage.start_flush() }?;

        // What the transfer names or attaches to must not change between its checks and its commit.
        let mut writer = store.writer()?;
        let view = scope.view(store, &writer.snapshot)?;
        // The stage left out the blobs that the store had, and one of them may be gone since.
        let has_lost = writer.snapshot.catalog.last_removal()? > snapshot.mark.number;
        if has_lost || is_outdated(&contents, &earlier, &view)? {
            examination.start_over();
            continue;
        }
        drop(earlier);
        drop(snapshot);
        let Some(accepted) = examination.judge(&contents, &view, &writer.snapshot, &policy)? else {
            return Ok(None);
        };
        let write = || accepted.write(&mut spool, &mut writer, &mut change, &store.watch);
        let receipt = reply_during(examination, &accepted, &stage, write)?;
        drop(accepted);
        thread::scope(|threads| {
            // Freeing takes a while, and a commit mostly waits for the disk.
            threads.spawn(|| drop((contents, spool)));
            change.add_blobs(stage.finish()?)?;
            writer.commit(change, receipt.operation.clone())
        })?;
        return Ok(Some(receipt));
    }
}

/// Whether an entry that the transfer names was changed while its package was read.
fn is_outdated(contents: &Contents, earlier: &View, now: &View) -> Result<bool> {
    for name in contents.names() {
        let entry = |view: &View| view.entry(name.referential, &name.identifier);
        if entry(earlier)? != entry(now)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Stages the reply while the records are written.
fn reply_during(
    examination: &Examination,
    accepted: &Accepted,
    stage: &Stage,
    write: impl FnOnce() -> Result<()>,
) -> Result<Receipt> {
    thread::scope(|threads| {
        let replying = threads.spawn(|| examination.stored(accepted, stage));
        let written = write();
        let receipt = replying.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.and(receipt)
    })
}

/// Of a transfer that is not stored, only the logbook and the reply are kept.
fn log_unstored(store: &Store, scope: &Scope, receipt: &mut Receipt) -> Result<()> {
    let mut change = store.begin(scope.tenant, receipt.operation.id)?;
    let stage = Stage::new(Some(change.folder()), Box::new(|_| false));
    stage.put(receipt.unstored_reply.as_deref().unwrap_or_default())?;
    change.add_blobs(stage.finish()?)?;
    store.writer()?.commit(change, receipt.operation.clone())?;
    receipt.is_logged = true;
    Ok(())
}
