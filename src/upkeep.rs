//! The chores that keep a store safe: seals, syncs and audits. It runs each, for the command line
//! and for the server's schedule alike, and says how each stands.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::access::Scope;
use crate::evidence::{Fault, Ledger, Sealed, inspection, sealing};
use crate::failure::Failure;
use crate::model::Outcome;
use crate::model::operation::{LoggedProblem, Place};
use crate::model::period::Period;
use crate::model::settings::Stamper;
use crate::refusal::Stop;
use crate::store::{ADMIN_TENANT, Store};
use crate::{clock, replica, wording};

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
    let (settings, latest, waiting) = Scope::owner(ADMIN_TENANT).read(store, |view| {
        let ledger = Ledger::new(view)?;
        Ok((view.settings()?, ledger.latest()?, ledger.waiting()))
    })?;
    let standing = |chore, replica: Option<&String>, period, last| Standing {
        chore,
        replica: replica.cloned(),
        period,
        last,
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
        all.push(standing(Chore::Sync, Some(name), settings.sync_every, sync.map(of_run)));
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
        (Chore::Seal, _) => seal(store).map(drop),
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

pub fn seal(store: &Store) -> Result<Vec<Sealed>, Stop> {
    remembered(store, SEALING, sealing::seal(store))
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
