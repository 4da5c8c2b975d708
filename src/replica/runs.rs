//! How the last sync and the last audit went. These are notes, not records.

use serde::{Deserialize, Serialize};

use super::{Audited, Synced};
use crate::failure::Result;
use crate::model::Outcome;
use crate::model::operation::{LoggedProblem, Place};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::Store;
use crate::store::audit::Damage;
use crate::store::rota::Rota;
use crate::wording;

const MOST_KEPT: usize = 50;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    /// When it ended.
    pub time: String,
    pub outcome: Outcome,
    /// When the last one that was `OK` ended.
    pub last_ok: Option<String>,
    /// How many operations the copy was last seen to hold.
    pub operations: u64,
    /// What it copied, or read.
    pub files: u64,
    pub bytes: u64,
    /// How many files it found damaged, and left so.
    pub damaged: u64,
    /// After a share: when the least recently checked file was last read.
    pub oldest_check: Option<String>,
    /// What kept it from running to its end.
    pub problem: Option<LoggedProblem>,
}

/// A declared replica, as far as is known without reaching it.
pub struct Known {
    pub name: String,
    pub location: String,
    /// How many of the store's operations no sync has seen it hold.
    pub behind: u64,
    pub sync: Option<Run>,
    pub audit: Option<Run>,
}

/// By name.
pub fn known(store: &Store) -> Result<Vec<Known>, Stop> {
    let (declared, operations) = store.read(|it| Ok((it.replicas()?, it.mark.number)))?;
    let known = |(name, location): (String, String)| {
        let (sync, audit) = (last_sync(store, &name), last_audit(store, Some(&name)));
        let behind = operations.saturating_sub(sync.as_ref().map_or(0, |run| run.operations));
        Known { name, location, behind, sync, audit }
    };
    Ok(declared.into_iter().map(known).collect())
}

pub fn last_sync(store: &Store, replica: &str) -> Option<Run> {
    store.note(&sync_note(replica))
}

/// That of a replica, or of the store itself.
pub fn last_audit(store: &Store, replica: Option<&str>) -> Option<Run> {
    store.note(&audit_note(replica))
}

/// The first files that the last audit to reach its end left damaged.
pub fn last_damage(store: &Store, replica: Option<&str>) -> Vec<Damage> {
    store.note(&damage_note(replica)).unwrap_or_default()
}

pub(super) fn keep_sync(store: &Store, synced: &Synced) {
    let result = synced.result.as_ref();
    keep(store, &sync_note(&synced.name), synced.outcome(), result, |run, carried| {
        (run.operations, run.files, run.bytes) = (carried.entry, carried.files, carried.bytes);
        run.damaged = carried.damage.len() as u64;
    });
}

pub(super) fn keep_audit(store: &Store, replica: Option<&str>, result: Result<&Audited, &Stop>) {
    let outcome = result.map_or_else(Stop::outcome, Audited::outcome);
    keep(store, &audit_note(replica), outcome, result, |run, Audited { findings, .. }| {
        (run.operations, run.files, run.bytes) =
            (findings.operations, findings.files, findings.bytes);
        run.damaged = findings.damage.len() as u64;
        run.oldest_check.clone_from(&findings.oldest_check);
    });
    match result.map(|audited| &audited.findings.damage[..]) {
        Ok([]) => _ = store.drop_note(&damage_note(replica)),
        Ok(all) => store.keep_note(&damage_note(replica), &&all[..all.len().min(MOST_KEPT)]),
        Err(_) => {}
    }
}

pub(super) fn forget(store: &Store, replica: &str) -> Result<()> {
    let of_audits = [audit_note, damage_note, Rota::note].map(|name| name(Some(replica)));
    let notes = [&of_audits[..], &[sync_note(replica)]].concat();
    notes.iter().try_for_each(|note| store.drop_note(note))
}

fn keep<T>(
    store: &Store,
    note: &str,
    outcome: Outcome,
    result: Result<&T, &Stop>,
    fill: impl FnOnce(&mut Run, &T),
) {
    let (time, before) = (clock::now(), store.note::<Run>(note));
    let mut run = Run {
        operations: before.as_ref().map_or(0, |run| run.operations),
        last_ok: (outcome == Outcome::Ok).then(|| time.clone()).or_else(|| before?.last_ok),
        time,
        outcome,
        files: 0,
        bytes: 0,
        damaged: 0,
        oldest_check: None,
        problem: result.err().map(|stop| wording::logged(outcome.name(), Place::default(), stop)),
    };
    if let Ok(done) = result {
        fill(&mut run, done);
    }
    store.keep_note(note, &run);
}

fn sync_note(replica: &str) -> String {
    format!("sync-{replica}")
}

fn audit_note(replica: Option<&str>) -> String {
    replica.map_or("audit".into(), |name| format!("audit-{name}"))
}

fn damage_note(replica: Option<&str>) -> String {
    replica.map_or("damage".into(), |name| format!("damage-{name}"))
}
