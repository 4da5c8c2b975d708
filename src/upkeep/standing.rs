//! How each chore stands, and the store with them.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{SEAL_CHECK, SEALING};
use crate::access::Scope;
use crate::consult::operations::{self, Totals};
use crate::evidence::Ledger;
use crate::model::operation::LoggedProblem;
use crate::model::period::Period;
use crate::model::{Outcome, Tenant};
use crate::refusal::Stop;
use crate::replica::{self, Known};
use crate::store::{ADMIN_TENANT, Store};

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
    /// For a sync, how many operations the replica is not known to hold.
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
    let (settings, latest, waiting) = Scope::owner(ADMIN_TENANT).read(store, |view| {
        let ledger = Ledger::new(view)?;
        Ok((view.settings()?, ledger.latest()?, ledger.waiting()))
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
    for Known { name, behind, sync, audit, .. } in replica::known(store)? {
        // Until its first sync, a replica has nothing to audit.
        let audit_every = settings.audit_every.filter(|_| sync.is_some());
        let syncing = standing(Chore::Sync, Some(&name), settings.sync_every, sync.map(of_run));
        all.push(Standing { behind, ..syncing });
        all.push(standing(Chore::Audit, Some(&name), audit_every, audit.map(of_run)));
    }
    Ok(all)
}

/// The store at a glance.
pub struct Status {
    pub is_strict: bool,
    pub free_bytes: u64,
    /// All those of the journal. The logbooks leave out the ones that only add to an access log.
    pub operations: u64,
    pub tenants: Vec<Holdings>,
    pub chores: Vec<Standing>,
}

pub struct Holdings {
    pub tenant: Tenant,
    /// How many operations its logbook has.
    pub logbook: usize,
    pub totals: Totals,
}

impl Status {
    pub fn of(store: &Store) -> Result<Status, Stop> {
        let (free_bytes, chores) = (store.room()?, standings(store)?);
        let (is_strict, operations, tenants) = Scope::owner(ADMIN_TENANT).read(store, |view| {
            let mut tenants = Vec::new();
            for tenant in view.tenants()? {
                let (logbook, totals) = operations::holdings(&view.for_tenant(tenant))?;
                tenants.push(Holdings { tenant, logbook, totals });
            }
            Ok((view.settings()?.strict, view.entries_so_far(), tenants))
        })?;
        Ok(Status { is_strict, free_bytes, operations, tenants, chores })
    }

    pub fn outcome(&self) -> Outcome {
        if self.chores.iter().any(Standing::needs_attention) { Outcome::Ko } else { Outcome::Ok }
    }
}
