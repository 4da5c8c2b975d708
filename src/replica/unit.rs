//! Audits the objects of one unit, in the store and in each replica.

use super::{Mending, Presence, Replicas};
use crate::access::Scope;
use crate::model::{Id, Outcome, UsageVersion};
use crate::refusal::{Refusal, Stop};
use crate::store::Store;

/// Those of one object.
pub struct Copies {
    pub unit: Id,
    pub object: Id,
    pub usage: UsageVersion,
    pub in_store: Presence,
    pub was_mended: bool,
    /// By name.
    pub in_replicas: Vec<(String, Presence)>,
}

impl Copies {
    pub fn outcome(&self) -> Outcome {
        let are_all_sound = self.in_replicas.iter().all(|(_, it)| *it == Presence::Sound);
        match self.in_store {
            Presence::Sound if are_all_sound => Outcome::Ok,
            Presence::Sound => Outcome::Warning,
            _ => Outcome::Ko,
        }
    }
}

/// A repair mends only the store's copies. Also gives why some replicas could not be opened.
pub fn audit_unit(
    store: &Store,
    scope: &Scope,
    name: &str,
    repair: bool,
) -> Result<(Vec<Copies>, Vec<Stop>), Stop> {
    let (unit, group) = scope.read(store, |view| {
        let unit = view.unit_named(name)?;
        Ok((unit.id, view.group_of(&unit)?.ok_or(Refusal::NoObjects { unit: unit.id })?))
    })?;
    let (replicas, tenant, mut all) = (Replicas::open(store)?, scope.tenant, Vec::new());
    for object in group.objects {
        let Some(hash) = object.bytes.map(|bytes| bytes.blake3) else { continue };
        let was_mended = repair && replicas.mend_blob(tenant, hash)? == Mending::Mended;
        let there = replicas.presence(tenant, hash, true)?.into_iter();
        all.push(Copies {
            unit,
            object: object.id,
            usage: object.usage,
            in_store: replicas.presence_here(tenant, hash)?,
            was_mended,
            in_replicas: there.map(|(name, presence)| (name.to_owned(), presence)).collect(),
        });
    }
    Ok((all, replicas.into_unused()))
}
