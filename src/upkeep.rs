//! The chores that keep a store safe: seals, syncs and audits. It runs each, for the command line
//! and for the server's schedule alike, and says how each stands.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::access::Scope;
use crate::evidence::{Fault, Ledger, Sealed, inspection, sealing};
use crate::failure::Failure;
use crate::logbook::Log;
use crate::model::Outcome;
use crate::model::operation::{LoggedProblem, Place};
use crate::model::period::Period;
use crate::model::settings::Stamper;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::audit::Findings;
use crate::store::{ADMIN_TENANT, Store};
use crate::{replica, wording};

const SEALING: &str = "seal";
const SEAL_CHECK: &str = "seal-check";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Chore {
    Seal,
    Sync,
    Audit,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LastRun {
    pub time: String,
    pub outcome: Outcome,
    pub problem: Option<LoggedProblem>,
}

pub struct Standing {
    pub chore: Chore,
    /// `None` for the store itself.
    pub replica: Option<String>,
    /// `None` if it is not scheduled.
    pub period: Option<Period>,
    pub last: Option<LastRun>,
    /// For a sync, how many operations the replica lacks.
    pub behind: u64,
    /// It has nothing to do, however long ago it last ran.
    is_idle: bool,
}

impl Standing {
    /// In seconds.
    pub fn age(&self) -> Option<u64> {
        let time: Timestamp = self.last.as_ref()?.time.parse().ok()?;
        Some(Timestamp::now().duration_since(time).as_secs().try_into().unwrap_or(0))
    }

    pub fn is_due(&self) -> bool {
        self.is_older_than(1)
    }

    /// It has missed a whole turn.
    pub fn is_late(&self) -> bool {
        !self.is_idle && self.is_older_than(2)
    }

    fn is_older_than(&self, periods: u64) -> bool {
        self.period.is_some_and(|it| self.age().is_none_or(|age| age >= periods * it.seconds))
    }

    pub fn needs_attention(&self) -> bool {
        self.is_late() || self.last.as_ref().is_some_and(|last| !last.outcome.is_accepted())
    }
}

/// It reaches no replica.
pub fn standings(store: &Store) -> Result<Vec<Standing>, Stop> {
    let (settings, latest, waiting, entries) = Scope::owner(ADMIN_TENANT).read(store, |view| {
        let ledger = Ledger::new(view)?;
        Ok((view.settings()?, ledger.latest()?, ledger.waiting(), view.entries_so_far()))
    })?;
    let standing = |chore, replica: Option<&String>, period, last| Standing {
        chore,
        replica: replica.cloned(),
        period,
        last,
        behind: 0,
        is_idle: chore == Chore::Seal && waiting == 0,
    };
    let of_run =
        |run: replica::Run| LastRun { time: run.time, outcome: run.outcome, problem: run.problem };

    let made = latest.map(|it| LastRun { time: it.made, outcome: Outcome::Ok, problem: None });
    let sealing = store
        .note(SEALING)
        .into_iter()
        .chain(made)
        .max_by(|one: &LastRun, other| one.time.cmp(&other.time));
    let mut audit = replica::last_audit(store, None).map(of_run);
    if let Some((audit, check)) = audit.as_mut().zip(store.note::<LastRun>(SEAL_CHECK))
        && check.outcome > audit.outcome
    {
        (audit.outcome, audit.problem) = (check.outcome, check.problem);
    }
    let mut all = vec![
        standing(Chore::Seal, None, settings.seal_every, sealing),
        standing(Chore::Audit, None, settings.audit_every, audit),
    ];
    for name in store.replicas()?.keys() {
        let (sync, audit) =
            (replica::last_sync(store, name), replica::last_audit(store, Some(name)));
        // Until its first sync, a replica has nothing to audit.
        let audit_every = settings.audit_every.filter(|_| sync.is_some());
        let behind = sync.as_ref().map_or(0, |run| entries.saturating_sub(run.operations));
        let syncing = standing(Chore::Sync, Some(name), settings.sync_every, sync.map(of_run));
        all.push(Standing { behind, ..syncing });
        all.push(standing(Chore::Audit, Some(name), audit_every, audit.map(of_run)));
    }
    Ok(all)
}

/// Its result is kept for [`standings`].
pub fn run(store: &Store, standing: &Standing) -> Result<(), Stop> {
    let settings = Scope::owner(ADMIN_TENANT).read(store, |view| Ok(view.settings()?))?;
    match (standing.chore, standing.replica.as_deref()) {
        // The period then only tells a monitor how old a seal may be.
        (Chore::Seal, _) if settings.stamper == Stamper::Files => Ok(()),
        (Chore::Seal, _) => seal(store, &Scope::owner(ADMIN_TENANT)).map(drop),
        (Chore::Sync, name) => replica::sync(store, name.unwrap_or_default()).map(drop),
        (Chore::Audit, replica) => {
            let share = Some(settings.audit_share).filter(|share| *share < 100);
            let audited =
                replica::audit(store, replica::Audit { replica, share, ..Default::default() })?;
            if replica.is_none() && audited.outcome() == Outcome::Ok {
                check_seals(store)
            } else {
                Ok(())
            }
        }
    }
}

pub fn seal(store: &Store, by: &Scope) -> Result<Vec<Sealed>, Stop> {
    remembered(store, SEALING, sealing::seal(store, by))
}

/// What a person's audit found.
pub struct Examined {
    pub findings: Findings,
    /// What kept a repair from a copy, or a seal from holding.
    pub stops: Vec<Stop>,
}

/// An audit in full, and of the seals too. Damage and repairs are logged in the name of `by`.
pub fn examine(
    store: &Store,
    by: &Scope,
    replica: Option<&str>,
    repair: bool,
) -> Result<Examined, Stop> {
    let request = replica::Audit { replica, repair, ..Default::default() };
    let replica::Audited { findings, unused: mut stops } = replica::audit(store, request)?;
    if replica.is_none() && findings.damage.is_empty() {
        stops.extend(check_seals(store).err());
    }
    // Nothing is added to a journal that waits for its own repair.
    let can_log = replica.is_some() || findings.damage.iter().all(|it| it.tenant.is_some());
    if can_log && findings.damage.len() + findings.mended.len() > 0 {
        stops.extend(log_findings(store, by, replica, &findings).err().map(Stop::from));
    }
    Ok(Examined { findings, stops })
}

fn log_findings(
    store: &Store,
    by: &Scope,
    replica: Option<&str>,
    findings: &Findings,
) -> Result<(), Failure> {
    let workflow = if findings.mended.is_empty() { "DAMAGE_REPORT" } else { "DAMAGE_REPAIR" };
    let mut log = Log::begin(by, workflow, "AUDIT");
    log.operation.label = replica.map(String::from);
    log.step(&format!("STP_{workflow}"));
    let outcome = if findings.damage.is_empty() { Outcome::Ok } else { Outcome::Warning };
    let counts = json!({"damaged": findings.damage.len(), "mended": findings.mended.len()});
    log.action(workflow, outcome, Some(counts));
    log.commit(store).map(drop)
}

/// Takes what an erasure destroyed out of the replicas too. [`standings`] tells how that went.
pub fn after_erasure(store: &Store) {
    let names = store.replicas().into_iter().flat_map(BTreeMap::into_keys);
    for name in names.filter(|name| replica::last_sync(store, name).is_some()) {
        let _ = replica::sync(store, &name);
    }
}

/// Refuses at the first seal that does not hold.
pub fn check_seals(store: &Store) -> Result<(), Stop> {
    let checked = inspection::each(store, &[], |it| match it.flaw {
        Some(flaw) => Err(Fault::Seal { operation: it.sealed.operation, flaw }.into()),
        None => Ok(()),
    });
    remembered(store, SEAL_CHECK, checked.map(drop))
}

fn remembered<T>(store: &Store, note: &str, result: Result<T, Stop>) -> Result<T, Stop> {
    if !matches!(result, Err(Stop::Failed(Failure::Interrupted))) {
        let outcome = result.as_ref().map_or_else(Stop::outcome, |_| Outcome::Ok);
        let problem = result
            .as_ref()
            .err()
            .map(|stop| wording::logged(outcome.name(), Place::default(), stop));
        store.keep_note(note, &LastRun { time: clock::now(), outcome, problem });
    }
    result
}
