//! Declares a replica, or ends its declaration. Each is an operation of the administration tenant.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::kinship::Standing;
use super::sync::Carrier;
use super::{Replica, expect_apart, location_of, overlap, runs};
use crate::access::Scope;
use crate::logbook::setup;
use crate::model::replica::{Fault, Location, ReplicaRecord, is_name};
use crate::model::{Id, Record};
use crate::refusal::Stop;
use crate::store::plain::{Folder, Inventory, Shelf, journal};
use crate::store::{Store, Writer};
use crate::text::excerpt;
use crate::watch::Watch;

/// The place must be empty, or hold an earlier copy of this store. Gives the operation, and the
/// place as it is recorded.
pub fn add(
    store: &Store,
    by: &Scope,
    name: &str,
    location: Location,
) -> Result<(Id, String), Stop> {
    if !is_name(name) {
        return Err(Fault::BadName { name: excerpt(name) }.into());
    }
    let location = without_detours(location)?;
    expect_apart(store.root(), &location)?;
    expect_free(&store.replicas()?, name, &location)?;
    let _turn = store.turn_at(name)?;
    claim(store, name, location.clone())?;
    runs::forget(store, name)?;

    let operation = store.write(|writer| {
        expect_free(&writer.snapshot.replicas()?, name, &location)?;
        commit(store, writer, by, "REPLICA_CREATION", name, Some(location.to_string()))
    })?;
    Ok((operation, location.to_string()))
}

/// A `..` leads nowhere once the folder before it is gone. The links after the last one stay, since
/// they may be how a disk is found.
fn without_detours(location: Location) -> Result<Location, Fault> {
    let Location::Folder(path) = &location else { return Ok(location) };
    let Some(detour) = path.ancestors().find(|above| above.ends_with("..")) else {
        return Ok(location);
    };
    let start =
        detour.canonicalize().map_err(|_| Fault::NoParent { location: location.clone() })?;
    let rest = path.components().skip(detour.components().count());
    let direct: PathBuf = start.components().chain(rest).collect();
    Location::parse(direct.to_str().ok_or(Fault::BadLocation)?)
}

/// Its files stay where they are. Gives the operation, and that place.
pub fn remove(store: &Store, by: &Scope, name: &str) -> Result<(Id, String), Stop> {
    let location = location_of(store, name)?;
    let _turn = store.turn_at(name)?;
    let operation =
        store.write(|writer| commit(store, writer, by, "REPLICA_REMOVAL", name, None))?;
    // The removal stands even if its notes do: the next `add` forgets them.
    let _ = runs::forget(store, name);
    Ok((operation, location))
}

fn expect_free(
    declared: &BTreeMap<String, String>,
    name: &str,
    location: &Location,
) -> Result<(), Fault> {
    if declared.contains_key(name) {
        return Err(Fault::NameTaken { name: name.to_owned() });
    }
    let is_there = |other: &str| Location::parse(other).is_ok_and(|it| overlap(&it, location));
    match declared.iter().find(|(_, other)| is_there(other)) {
        Some((name, _)) => {
            Err(Fault::OverlapsReplica { location: location.clone(), name: name.clone() })
        }
        None => Ok(()),
    }
}

/// Gives an empty place the store's first operation. From then on, to find it empty is to find it
/// unplugged.
fn claim(store: &Store, name: &str, location: Location) -> Result<(), Stop> {
    let chain = store.sound_journal()?;
    let mut replica = Replica::reach(location, Some(name), &store.watch)?;
    let (own, first, watch) = (store.shelf(), &chain[..1], &store.watch);
    let inventory = Inventory::read(first, &[&own], watch)?;
    let standing = match is_bare(&replica, &inventory, watch)? {
        true if !replica.listing.contains_key(&journal::name(1)) => Standing::default(),
        true => replica.standing(&chain)?,
        false => return replica.standing(&chain).map(drop),
    };
    if standing.head > 1 {
        return Ok(());
    }
    if let Location::Folder(path) = &replica.location {
        // A missing parent is a slip, or a disk that is not mounted.
        if !path.parent().is_some_and(|parent| parent.is_dir()) {
            return Err(Fault::NoParent { location: replica.location }.into());
        }
        Folder::create(path)?;
    }
    replica.prepare()?;
    let carrier = Carrier { own: &own, listing: &own.list()?, replica: &replica, watch };
    carrier.carry(first, &standing, &inventory).map(drop)
}

/// Whether it holds no more than a claim writes. One that was cut short leaves some of that.
fn is_bare(replica: &Replica, first: &Inventory, watch: &Watch) -> Result<bool, Stop> {
    for name in replica.listing.keys().filter(|name| journal::number(name) != Some(1)) {
        match first.files.get(name) {
            Some(file) if file.check(&*replica.shelf, watch)?.is_sound => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn commit(
    store: &Store,
    writer: Writer,
    by: &Scope,
    workflow: &str,
    name: &str,
    location: Option<String>,
) -> Result<Id, Stop> {
    let record = Record::Replica(ReplicaRecord { name: name.to_owned(), location });
    Ok(setup::commit(store, writer, by.caller(), workflow, name.to_owned(), record)?)
}
