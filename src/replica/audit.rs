//! Audits the store or one replica, and mends either from the other copies.

use super::{Replica, Replicas, location_of, runs};
use crate::failure::Failure;
use crate::model::Outcome;
use crate::model::replica::Location;
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::audit::{Damage, Findings, Harm, Method};
use crate::store::plain::{Expected, Inventory, Shelf, bytes_of_records, journal};
use crate::store::rota::Rota;
use crate::watch::Phase;

/// The default reads the whole store, and changes nothing.
#[derive(Clone, Copy, Default)]
pub struct Audit<'a> {
    /// The replica to audit in place of the store.
    pub replica: Option<&'a str>,
    /// The percentage of the bytes to read, oldest check first.
    pub share: Option<u8>,
    pub repair: bool,
    /// Copies to repair from, besides the declared ones.
    pub from: &'a [Location],
}

pub struct Audited {
    pub findings: Findings,
    /// Why some replicas could not help a repair.
    pub unused: Vec<Stop>,
}

impl Audited {
    pub fn outcome(&self) -> Outcome {
        if self.findings.damage.is_empty() { Outcome::Ok } else { Outcome::Ko }
    }
}

pub fn audit(store: &Store, request: Audit) -> Result<Audited, Stop> {
    let location = request.replica.map(|name| location_of(store, name)).transpose()?;
    let others = match request.repair {
        true => Some(Replicas::open_but(store, request.replica)?.and(request.from)?),
        false => None,
    };
    let sources = others.as_ref().map(Replicas::shelves);
    let method = Method { share: request.share, sources: sources.as_deref() };
    let findings = match request.replica.zip(location) {
        Some((name, location)) => audit_replica(store, name, &location, method),
        None => store.audit(method).map_err(Stop::from),
    };
    let unused = others.map(Replicas::into_unused).unwrap_or_default();
    let audited = findings.map(|findings| Audited { findings, unused });
    if !matches!(audited, Err(Stop::Failed(Failure::Interrupted))) {
        runs::keep_audit(store, request.replica, audited.as_ref());
    }
    audited
}

/// Against the store's journal, as far as the replica has it: to be behind is no damage.
fn audit_replica(
    store: &Store,
    name: &str,
    location: &str,
    method: Method,
) -> Result<Findings, Stop> {
    let (own, watch) = (store.shelf(), &store.watch);
    let _turn = match store.turn_at(name) {
        // No sync runs where that lock cannot be made.
        Err(Failure::Write { .. }) if method.sources.is_none() => None,
        turn => Some(turn?),
    };
    let _still = store.put_off_erasures()?;
    let chain = store.sound_journal()?;
    let mut replica = Replica::open(store, Location::parse(location)?, Some(name))?;
    let found = replica.standing(&chain)?.head;
    if method.sources.is_some() {
        replica.prepare()?;
    }
    let (shelf, listing) = (&*replica.shelf, &replica.listing);
    let survey = journal::survey(shelf, listing, 1)?;
    let synced = runs::last_sync(store, name).map_or(0, |run| run.operations as usize);
    let head = found.max(synced).clamp(1, chain.len());
    let mut findings = Findings::default();
    findings.note_journal(&survey, (head > found).then_some(head as u64), listing);
    let journal_damage = findings.damage.len();

    watch.begin(Phase::Auditing, bytes_of_records(listing));
    let inventory = Inventory::read(&chain, &[&own, shelf], watch)?;
    let mut files = inventory.in_order();
    files.retain(|file| file.changed <= head as u64);
    let rota = Rota::of(store, Some(name));
    let (due, later) = rota.share(files, method.share, listing, |_: &Expected| false);
    let sources = method.sources.map(|others| [&[&own as &dyn Shelf], others].concat());
    let method = Method { share: method.share, sources: sources.as_deref() };
    findings.inspect(shelf, listing, &due, method, watch)?;

    if method.sources.is_some() && journal_damage > 0 {
        replica.expect_no_rival(&chain, found)?;
        for (segment, bytes) in journal::segments(&chain[..head]) {
            let name = journal::name(segment);
            let place = findings.damage.iter().position(|it| it.file.as_os_str() == name.as_str());
            let damage = place.map(|index| findings.damage.remove(index));
            // A line that was rewritten with its hash has the next segment blamed.
            if journal::read(shelf, segment)? != bytes {
                journal::write(shelf, segment, &bytes)?;
                let changed = || Damage::to_file(&name, Harm::Changed, listing);
                findings.mended.push(damage.unwrap_or_else(changed));
            }
        }
        findings.operations = head as u64;
    }
    if !inventory.is_blind {
        findings.note_strangers(&inventory, listing, head as u64);
    }
    findings.conclude(rota, &due, &later, listing);
    Ok(findings)
}
