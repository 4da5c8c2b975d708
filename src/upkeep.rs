//! The chores that keep a store safe: seals, syncs and audits. It runs each, for the command line
//! and for the server's schedule alike, and says how each stands.

mod standing;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;
use standing::LastRun;
pub use standing::{Chore, Holdings, Standing, Status, standings};

use crate::access::Scope;
use crate::consult::findings::touched_units;
use crate::evidence::sealing::{self, Made};
use crate::evidence::{Fault, Flaw, inspection};
use crate::failure::Failure;
use crate::logbook::Log;
use crate::model::operation::Place;
use crate::model::settings::Stamper;
use crate::model::{Id, Outcome};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::audit::{Damage, Findings};
use crate::store::{ADMIN_TENANT, Store};
use crate::{replica, wording};

const SEALING: &str = "seal";
const SEAL_CHECK: &str = "seal-check";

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
            audit(store, replica::Audit { replica, share, ..Default::default() })?.seals
        }
    }
}

pub fn seal(store: &Store, by: &Scope) -> Result<Vec<Made>, Stop> {
    remembered(store, SEALING, sealing::seal(store, by))
}

pub struct Audited {
    pub findings: Findings,
    /// Why some replicas could not help a repair.
    pub unused: Vec<Stop>,
    /// They are checked once the store's own files have proved sound.
    pub seals: Result<(), Stop>,
}

impl Audited {
    /// The seals could not be checked, in a read-only copy with no cache. It is sound all the same.
    pub fn lacks_a_cache(&self) -> bool {
        matches!(self.seals, Err(Stop::Failed(Failure::Write { .. })))
    }

    /// The first, with its flaw.
    pub fn broken_seal(&self) -> Option<(Id, &Flaw)> {
        match &self.seals {
            Err(Stop::Refused(Refusal::Evidence(Fault::Seal { operation, flaw }))) => {
                Some((*operation, flaw))
            }
            _ => None,
        }
    }

    pub fn outcome(&self) -> Outcome {
        match &self.seals {
            Err(stop) if !self.lacks_a_cache() => stop.outcome(),
            _ if self.findings.damage.is_empty() => Outcome::Ok,
            _ => Outcome::Ko,
        }
    }
}

/// Of the files, then of the seals.
pub fn audit(store: &Store, request: replica::Audit) -> Result<Audited, Stop> {
    let replica::Audited { findings, unused } = replica::audit(store, request)?;
    let is_due = request.replica.is_none() && findings.damage.is_empty();
    match if is_due { check_seals(store) } else { Ok(()) } {
        Err(stop @ Stop::Failed(Failure::Interrupted)) => Err(stop),
        seals => Ok(Audited { findings, unused, seals }),
    }
}

/// The units that each damage touches, in any tenant. If it `is_in_store` still, a unit that
/// another stored copy serves is left out.
pub fn touched_by(store: &Store, damage: &[Damage], is_in_store: bool) -> Vec<BTreeSet<Id>> {
    let mut touched = vec![BTreeSet::new(); damage.len()];
    for tenant in BTreeSet::from_iter(damage.iter().filter_map(|damage| damage.tenant)) {
        // Damage may keep the catalog from opening. The files are named all the same.
        let _ = Scope::owner(tenant)
            .read(store, |view| Ok(touched_units(view, damage, is_in_store, &mut touched)?));
    }
    touched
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
    let Audited { findings, unused: mut stops, seals } = audit(store, request)?;
    stops.extend(seals.err());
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
fn check_seals(store: &Store) -> Result<(), Stop> {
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
