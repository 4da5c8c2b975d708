//! Declares a replica, or ends its declaration. Each is an operation of the administration tenant.

use std::collections::BTreeMap;

use super::kinship::Standing;
use super::sync::Carrier;
use super::{Replica, expect_apart, location_of, overlap, runs};
use crate::access::Scope;
use crate::model::replica::{Fault, Location, ReplicaRecord, is_name};
use crate::model::{Id, Operation, Record};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::runtime::watch::Watch;
use crate::store::plain::{Folder, Inventory, Shelf, journal};
use crate::store::{ADMIN_TENANT, Store, Writer};
use crate::text::excerpt;

/// The place must be empty, or hold an earlier copy of this store.
pub fn add(store: &Store, by: &Scope, name: &str, location: Location) -> Result<Id, Stop> {
    if !is_name(name) {
        return Err(Fault::BadName { name: excerpt(name) }.into());
    }
    expect_apart(store.root(), &location)?;
    expect_free(&store.replicas()?, name, &location)?;
    let _turn = store.turn_at(name)?;
    claim(store, name, location.clone())?;
    runs::forget(store, name)?;

    let writer = store.writer()?;
    let declared = writer.snapshot.catalog.replicas()?.into_iter();
    let declared = declared.filter_map(|it| Some((it.name, it.location?))).collect();
    expect_free(&declared, name, &location)?;
    commit(store, writer, by, "REPLICA_CREATION", name, Some(location.to_string()))
}

/// Its files stay where they are. Gives the operation, and that place.
pub fn remove(store: &Store, by: &Scope, name: &str) -> Result<(Id, String), Stop> {
    let location = location_of(store, name)?;
    let _turn = store.turn_at(name)?;
    let operation = commit(store, store.writer()?, by, "REPLICA_REMOVAL", name, None)?;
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
    replica.shelf.prepare()?;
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
    let id = clock::new_operation_id();
    let mut change = store.begin(ADMIN_TENANT, id)?;
    change.add(Record::Replica(ReplicaRecord { name: name.to_owned(), location }))?;
    let label = Some(name.to_owned());
    let operation = Operation::administrative(id, workflow, label, clock::now());
    writer.commit(change, Operation { caller: by.caller(), ..operation })?;
    Ok(id)
}
