//! All the replicas, opened for reading: which of them have a blob, and the mending of one blob.

use serde::Serialize;

use super::Replica;
use crate::failure::{Failure, Result};
use crate::model::replica::{Fault, Location};
use crate::model::{Blake3, Tenant};
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::plain::{self, Reading, Shelf, is_records};
use crate::store::replicas::Spot;

/// It lists each replica once, so open it once for a run of blobs, and do not keep it.
pub struct Replicas<'a> {
    store: &'a Store,
    opened: Vec<(String, Result<Replica, Stop>)>,
}

/// From worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Presence {
    /// The replica is unplugged, does not answer, or is another store's.
    Unreachable,
    /// It was lost, or has not been synced yet.
    Absent,
    Damaged,
    /// Its file is there. It was not read.
    Present,
    Sound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mending {
    WasSound,
    Mended,
    NoSoundCopy,
}

impl<'a> Replicas<'a> {
    pub fn open(store: &'a Store) -> Result<Replicas<'a>, Stop> {
        Replicas::open_but(store, None)
    }

    pub(super) fn open_but(store: &'a Store, name: Option<&str>) -> Result<Replicas<'a>, Stop> {
        let mut declared = store.replicas_despite_damage()?;
        declared.retain(|other, _| Some(other.as_str()) != name);
        let mut ours = store.shelf().list()?;
        ours.retain(|file, _| is_records(file));
        let open = |name: &str, location: &str| -> Result<Replica, Stop> {
            let replica = Replica::open(store, Location::parse(location)?, Some(name))?;
            // The journal may be the damaged file, so the names of the records must tell.
            match ours.is_empty() || ours.keys().any(|file| replica.listing.contains_key(file)) {
                true => Ok(replica),
                false => Err(Fault::Foreign { location: replica.location }.into()),
            }
        };
        let opened = declared.iter().map(|(name, at)| (name.clone(), open(name, at))).collect();
        store.watch.check()?;
        Ok(Replicas { store, opened })
    }

    /// With copies that are not declared. These were asked for, so they must answer.
    pub(super) fn and(mut self, locations: &[Location]) -> Result<Replicas<'a>, Stop> {
        for location in locations {
            let replica = Replica::open(self.store, location.clone(), None)?;
            self.opened.push((location.to_string(), Ok(replica)));
        }
        Ok(self)
    }

    pub(super) fn shelves(&self) -> Vec<&dyn Shelf> {
        let usable = self.opened.iter().filter_map(|(_, replica)| replica.as_ref().ok());
        usable.map(|replica| &*replica.shelf).collect()
    }

    /// Why some could not be opened.
    pub fn into_unused(self) -> Vec<Stop> {
        self.opened.into_iter().filter_map(|(_, replica)| replica.err()).collect()
    }

    /// For each replica, by name. Only if it `reads` does it tell sound from damaged.
    pub fn presence(
        &self,
        tenant: Tenant,
        hash: Blake3,
        reads: bool,
    ) -> Result<Vec<(&str, Presence)>, Stop> {
        let (spots, mut found) = (self.store.spots(tenant, hash)?, Vec::new());
        for (name, replica) in &self.opened {
            let at = |spot: &Spot| match replica {
                Err(_) => Ok(Presence::Unreachable),
                Ok(replica) if !replica.listing.contains_key(&spot.file) => Ok(Presence::Absent),
                Ok(_) if !reads => Ok(Presence::Present),
                Ok(replica) => match self.read(&*replica.shelf, spot, hash) {
                    Err(Failure::Remote { .. }) => Ok(Presence::Unreachable),
                    other => other,
                },
            };
            let best = spots.iter().map(at).collect::<Result<Vec<_>>>()?.into_iter().max();
            found.push((name.as_str(), best.unwrap_or(Presence::Absent)));
        }
        Ok(found)
    }

    /// In the store itself, as it reads back.
    pub fn presence_here(&self, tenant: Tenant, hash: Blake3) -> Result<Presence, Stop> {
        let (own, spots) = (self.store.shelf(), self.store.spots(tenant, hash)?);
        let found = spots.iter().map(|spot| self.read(&own, spot, hash));
        Ok(found.collect::<Result<Vec<_>>>()?.into_iter().max().unwrap_or(Presence::Absent))
    }

    /// Makes a blob of the store readable again, from a replica's sound copy. It is then on disk.
    pub fn mend_blob(&self, tenant: Tenant, hash: Blake3) -> Result<Mending, Stop> {
        if self.presence_here(tenant, hash)? == Presence::Sound {
            return Ok(Mending::WasSound);
        }
        let _still = self.store.put_off_erasures()?;
        let mut own = self.store.shelf();
        own.prepare()?;
        for spot in self.store.spots(tenant, hash)? {
            let Some(file) = self.store.expected(&spot.file)? else { continue };
            // Another member of its pack may be lost for good.
            plain::mend(&file, &self.shelves(), &own, &self.store.watch)?;
            if self.read(&own, &spot, hash)? == Presence::Sound {
                own.settle(&[&spot.file])?;
                return Ok(Mending::Mended);
            }
        }
        Ok(Mending::NoSoundCopy)
    }

    fn read(&self, shelf: &dyn Shelf, spot: &Spot, hash: Blake3) -> Result<Presence> {
        let mut hasher = blake3::Hasher::new();
        let reading = shelf.read(&spot.file, spot.bytes.clone(), &mut |piece| {
            hasher.update(piece);
            self.store.watch.check()
        })?;
        Ok(match reading {
            Reading::Missing => Presence::Absent,
            Reading::Whole if hasher.finalize() == hash.0 => Presence::Sound,
            _ => Presence::Damaged,
        })
    }
}
