//! Brings a replica up to date.
//!
//! Files go first and the journal follows them, so the replica is at all times the store as it was
//! after some operation. Its journal is also the only memory of how far a sync got.
//!
//! An erasure goes as it did in the store: its new files, its entry, and only then the older files.

use super::kinship::Standing;
use super::{Replica, location_of, runs};
use crate::failure::{Failure, Result};
use crate::model::Outcome;
use crate::model::replica::Location;
use crate::refusal::Stop;
use crate::runtime::workers;
use crate::store::Store;
use crate::store::audit::Damage;
use crate::store::plain::journal::{self, Link};
use crate::store::plain::{self, Expected, Inventory, Listing, Shelf};
use crate::watch::{Phase, Watch};

/// The journal catches up after this much, which bounds what a resumed sync reads again.
const STRIDE_BYTES: u64 = 256 << 20;
const STRIDE_FILES: usize = 1000;

pub struct Synced {
    pub name: String,
    pub location: String,
    pub result: Result<Carried, Stop>,
}

#[derive(Default)]
pub struct Carried {
    /// The replica's last entry.
    pub entry: u64,
    /// How many entries are new to it.
    pub operations: u64,
    /// What was copied, the journal aside.
    pub files: u64,
    pub bytes: u64,
    pub removed: u64,
    /// The store's own files that were found damaged, and so not copied.
    pub damage: Vec<Damage>,
}

impl Synced {
    pub fn outcome(&self) -> Outcome {
        match &self.result {
            Ok(carried) if carried.damage.is_empty() => Outcome::Ok,
            Ok(_) => Outcome::Ko,
            Err(stop) => stop.outcome(),
        }
    }
}

/// A replica that fails does not hold back the others.
pub fn sync_all(store: &Store) -> Result<Vec<Synced>, Stop> {
    let replicas = store.replicas_despite_damage()?.into_iter();
    replicas.map(|(name, location)| sync_to(store, name, location)).collect()
}

pub fn sync(store: &Store, name: &str) -> Result<Synced, Stop> {
    sync_to(store, name.to_owned(), location_of(store, name)?)
}

fn sync_to(store: &Store, name: String, location: String) -> Result<Synced, Stop> {
    let result = bring_up_to_date(store, &name, &location);
    if let Err(Stop::Failed(Failure::Interrupted)) = result {
        return Err(Failure::Interrupted.into());
    }
    let synced = Synced { name, location, result };
    runs::keep_sync(store, &synced);
    Ok(synced)
}

fn bring_up_to_date(store: &Store, name: &str, location: &str) -> Result<Carried, Stop> {
    let location = Location::parse(location)?;
    let _turn = store.turn_at(name)?;
    let _still = store.put_off_erasures()?;
    let chain = store.sound_journal()?;
    let mut replica = Replica::open(store, location, Some(name))?;
    let standing = replica.standing(&chain)?;
    replica.prepare()?;

    let (own, watch) = (store.shelf(), &store.watch);
    let (listing, shelves) = (own.list()?, [&own as &dyn Shelf, &*replica.shelf]);
    let inventory_of = |links: &[Link]| {
        let size = |link| listing.get(&Expected::records(link).name);
        watch.begin(Phase::Auditing, links.iter().filter_map(size).sum());
        Inventory::read(links, &shelves, watch)
    };
    let mut inventory = inventory_of(&chain[standing.head..])?;
    // Older records are read only when something is amiss with older files.
    let is_amiss = |name: &String| {
        listing.get(name) != replica.listing.get(name)
            && journal::number(name).is_none()
            && !inventory.files.contains_key(name)
    };
    let had_trouble = runs::last_sync(store, name).is_some_and(|run| run.outcome != Outcome::Ok);
    let erases = chain[standing.head..].iter().any(|link| link.entry.erases);
    if had_trouble || erases || listing.keys().chain(replica.listing.keys()).any(is_amiss) {
        inventory = inventory_of(&chain)?;
    }
    Carrier { own: &own, listing: &listing, replica: &replica, watch }
        .carry(&chain, &standing, &inventory)
}

pub(super) struct Carrier<'a> {
    pub own: &'a dyn Shelf,
    pub listing: &'a Listing,
    pub replica: &'a Replica,
    pub watch: &'a Watch,
}

enum Fate {
    WasThere,
    Copied,
    DamagedHere,
}

impl Carrier<'_> {
    /// `inventory` covers at least the entries that the replica lacks.
    pub fn carry(
        &self,
        chain: &[Link],
        standing: &Standing,
        inventory: &Inventory,
    ) -> Result<Carried, Stop> {
        let (theirs, shelf) = (&self.replica.listing, &*self.replica.shelf);
        let mut due = inventory.in_order();
        due.retain(|file| {
            file.changed > standing.head as u64
                || !theirs.contains_key(&file.name)
                || theirs.get(&file.name) != self.listing.get(&file.name)
                || inventory.flawed.contains(&file.name)
        });
        self.watch.begin(Phase::Copying, due.iter().map(|file| self.size(file)).sum());
        let is_rewritten = |file: &&Expected| {
            file.is_records() && file.changed > file.entry && file.entry <= standing.head as u64
        };
        let (rewritten, due): (Vec<_>, Vec<_>) = due.into_iter().partition(is_rewritten);
        // The store no longer has the files of any moment before its last erasure.
        let earliest = chain.iter().rposition(|link| link.entry.erases).map_or(0, |at| at + 1);

        let (mut carried, mut head) = (Carried::default(), standing.head);
        let mut rest = &due[..];
        loop {
            let stride;
            (stride, rest) = rest.split_at(self.stride(rest));
            self.bring_all(stride, inventory, &mut carried)?;
            let Some(next) = rest.first() else { break };
            let reached = next.entry as usize - 1;
            if reached > head && reached >= earliest {
                self.write_journal(&chain[..reached], head, |_, _| false)?;
                head = reached;
            }
        }
        let written = journal::segment_of(standing.head as u64 + 1);
        self.write_journal(chain, head, |segment, length| {
            let is_fresh = head > standing.head && segment >= written;
            let is_wrong = theirs.get(&journal::name(segment)) != Some(&length);
            !is_fresh && (is_wrong || standing.unsound.contains(&segment))
        })?;
        self.bring_all(&rewritten, inventory, &mut carried)?;
        // What survives of a removed file moved to a new pack, and this may be its last sound copy.
        if carried.damage.iter().all(|it| it.file.extension().is_none_or(|end| end != "tar")) {
            let mut gone: Vec<&str> = inventory.gone.keys().map(String::as_str).collect();
            gone.retain(|name| theirs.contains_key(*name));
            gone.iter().try_for_each(|name| shelf.remove(name))?;
            shelf.settle(&gone)?;
            carried.removed = gone.len() as u64;
        }
        carried.entry = chain.len() as u64;
        carried.operations = (chain.len() - standing.head) as u64;
        Ok(carried)
    }

    fn bring_all(
        &self,
        files: &[&Expected],
        inventory: &Inventory,
        carried: &mut Carried,
    ) -> Result<()> {
        let theirs = &self.replica.listing;
        let fates = workers::side_by_side(files, |file| self.bring(file, inventory))?;
        // Those that were there too: a sync that was killed may not have settled them.
        let mut names = Vec::new();
        for (file, fate) in files.iter().zip(fates) {
            if matches!(fate, Fate::Copied) || theirs.contains_key(&file.name) {
                names.push(file.name.as_str());
            }
            match fate {
                Fate::WasThere => {}
                Fate::Copied => {
                    carried.files += 1;
                    carried.bytes += self.size(file);
                }
                // The journal goes on all the same: one bad file must not keep every later
                // operation out of the replica.
                Fate::DamagedHere => {
                    carried.damage.push(Damage::to(file, Vec::new(), self.listing));
                }
            }
        }
        self.replica.shelf.settle(&names)
    }

    fn size(&self, file: &Expected) -> u64 {
        self.listing.get(&file.name).copied().unwrap_or_default()
    }

    fn stride(&self, files: &[&Expected]) -> usize {
        let mut bytes = 0;
        let is_within = |file: &&&Expected| {
            let has_room = bytes < STRIDE_BYTES;
            bytes += self.size(file);
            has_room
        };
        files.iter().take(STRIDE_FILES).take_while(is_within).count()
    }

    fn bring(&self, file: &Expected, inventory: &Inventory) -> Result<Fate> {
        let (size, shelf) = (self.replica.listing.get(&file.name), &*self.replica.shelf);
        if size.is_some() && file.check(shelf, self.watch)?.is_sound {
            let is_damaged =
                size != self.listing.get(&file.name) || inventory.flawed.contains(&file.name);
            return Ok(if is_damaged { Fate::DamagedHere } else { Fate::WasThere });
        }
        let is_copied = plain::copy(file, self.own, shelf, self.watch)?;
        Ok(if is_copied { Fate::Copied } else { Fate::DamagedHere })
    }

    /// Writes the segments that hold entries after `head`, and those that `is_amiss` picks by their
    /// number and their length.
    fn write_journal(
        &self,
        chain: &[Link],
        head: usize,
        is_amiss: impl Fn(u64, u64) -> bool,
    ) -> Result<(), Stop> {
        self.replica.expect_no_rival(chain, head)?;
        let first_new = (chain.len() > head).then(|| journal::segment_of(head as u64 + 1));
        for (segment, bytes) in journal::segments(chain) {
            let is_new = first_new.is_some_and(|first| segment >= first);
            if is_new || is_amiss(segment, bytes.len() as u64) {
                journal::write(&*self.replica.shelf, segment, &bytes)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Tenant;

    /// The inventory is told by hand what an operation that rewrites and removes files would tell it.
    #[test]
    fn a_sync_follows_what_the_inventory_says_has_changed_or_gone() {
        let folder = tempfile::tempdir().unwrap();
        let (copy, watch) = (folder.path().join("copy"), Watch::silent());
        let store = Store::create(&folder.path().join("store"), false, watch.clone()).unwrap();
        crate::replica::add(
            &store,
            &crate::access::Scope::owner(Default::default()),
            "copy",
            Location::Folder(copy.clone()),
        )
        .unwrap();
        assert_eq!(sync(&store, "copy").unwrap().outcome(), Outcome::Ok);
        let readme = std::fs::read(copy.join("README.txt")).unwrap();
        std::fs::write(copy.join("README.txt"), vec![b'x'; readme.len()]).unwrap();
        for name in ["tenants/gone", "tenants/unknown"] {
            std::fs::write(copy.join(name), "bytes").unwrap();
        }
        crate::administration::add_tenant(&store, Tenant(2)).unwrap();

        let (own, chain) = (store.shelf(), store.sound_journal().unwrap());
        let mut inventory = Inventory::read(&chain, &[&own], &watch).unwrap();
        inventory.files.get_mut("README.txt").unwrap().changed = 3;
        inventory.gone.insert("tenants/gone".into(), 3);
        let mut replica = Replica::open(&store, Location::Folder(copy.clone()), None).unwrap();
        replica.shelf.prepare().unwrap();
        let listing = own.list().unwrap();
        let carrier = Carrier { own: &own, listing: &listing, replica: &replica, watch: &watch };
        let carried =
            carrier.carry(&chain, &replica.standing(&chain).unwrap(), &inventory).unwrap();

        assert_eq!((carried.files, carried.removed, carried.entry), (2, 1, 3));
        assert_eq!(std::fs::read(copy.join("README.txt")).unwrap(), readme);
        assert!(!copy.join("tenants/gone").exists() && copy.join("tenants/unknown").exists());
    }
}
