//! What the store knows that replicas need: which are declared, and which files hold a blob.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;

use super::journal::Journal;
use super::journal::lines::Lines;
use super::plain::{self, Expected, Inventory};
use super::{ADMIN_TENANT, Snapshot, Store, cache};
use crate::failure::{Failure, Result};
use crate::model::replica::ReplicaRecord;
use crate::model::{Blake3, Record, Tenant};
use crate::refusal::Stop;

/// Where one copy of a blob lies, in the store and in each replica alike.
pub struct Spot {
    pub file: String,
    /// `None` for a file of its own.
    pub bytes: Option<Range<u64>>,
}

impl Snapshot {
    /// The location of each replica, by its name.
    pub fn replicas(&self) -> Result<BTreeMap<String, String>> {
        self.catalog.replicas().map(in_force)
    }
}

impl Store {
    pub fn replicas(&self) -> Result<BTreeMap<String, String>, Stop> {
        self.read(|snapshot| Ok(snapshot.replicas()?))
    }

    /// For a repair, which must find the replicas when the catalog cannot be built. The records are
    /// then taken unproved: they only say where to look, and all that is found there is checked.
    pub fn replicas_despite_damage(&self) -> Result<BTreeMap<String, String>, Stop> {
        const LONGEST_DECLARATION: u64 = 64 << 10;
        match self.replicas() {
            Ok(replicas) if !cache::is_partial(&self.layout) => return Ok(replicas),
            Err(Stop::Failed(Failure::Interrupted)) => return Err(Failure::Interrupted.into()),
            _ => {}
        }
        let mut files = self.layout.records_files()?;
        files.retain(|(path, operation)| {
            *path == self.layout.records(ADMIN_TENANT, *operation)
                && path.metadata().is_ok_and(|found| found.len() <= LONGEST_DECLARATION)
        });
        files.sort_by_key(|(_, operation)| *operation);
        let mut declared = Vec::new();
        for (path, _) in files {
            for line in fs::read(path).unwrap_or_default().split_inclusive(|byte| *byte == b'\n') {
                let lines = Lines::parse(line.to_vec(), |kind| kind == b"replica");
                if let Some(Record::Replica(replica)) = lines.and_then(|mut it| it.records.pop()) {
                    declared.push(replica);
                }
            }
        }
        Ok(in_force(declared))
    }

    /// Newest first; none if the tenant has no such blob.
    pub fn spots(&self, tenant: Tenant, hash: Blake3) -> Result<Vec<Spot>, Stop> {
        let copies = self.read(|snapshot| Ok(snapshot.catalog.copies(tenant, hash)?))?;
        let spot = |copy: &super::catalog::Copy| Spot {
            file: plain::named(|layout| match &copy.pack {
                Some(name) => layout.pack(tenant, name),
                None => layout.blob(tenant, hash),
            }),
            bytes: copy.pack.is_some().then(|| copy.offset..copy.offset + copy.size),
        };
        Ok(copies.iter().map(spot).collect())
    }

    /// What the journal says of one file.
    pub fn expected(&self, file: &str) -> Result<Option<Expected>> {
        let links = Journal(&self.layout).survey()?.links;
        // A pack's name starts with its operation's, which spares reading the others' records.
        let stem = file.rsplit('/').next().and_then(|name| name.split('-').next()?.parse().ok());
        let likely = links.iter().position(|link| Some(link.entry.operation) == stem);
        // Any later erasure may have removed it.
        let likely = likely.filter(|index| !links[*index..].iter().any(|link| link.entry.erases));
        for links in likely.map(|index| &links[index..=index]).into_iter().chain([&links[..]]) {
            let mut inventory = Inventory::read(links, &[&self.shelf()], &self.watch)?;
            if let Some(expected) = inventory.files.remove(file) {
                return Ok(Some(expected));
            }
        }
        Ok(None)
    }
}

fn in_force(declared: Vec<ReplicaRecord>) -> BTreeMap<String, String> {
    let mut latest = BTreeMap::new();
    latest.extend(declared.into_iter().map(|replica| (replica.name, replica.location)));
    latest.into_iter().filter_map(|(name, location)| Some((name, location?))).collect()
}
