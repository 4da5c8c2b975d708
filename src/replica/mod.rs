//! Copies of the store's plain files, in folders and in object stores.
//!
//! A replica has no format of its own: it is a store without a cache. What it should hold is the
//! business of `store::plain`; this module finds it, decides whether it may be written, and keeps
//! the result of each sync and audit. Its calls block, and may not come from async code.

mod audit;
mod blobs;
mod declare;
mod kinship;
mod restore;
mod runs;
mod s3;
mod sync;
mod unit;

use std::path::{Path, PathBuf};

pub use audit::{Audit, Audited, audit};
pub use blobs::{Mending, Presence, Replicas};
pub use declare::{add, remove};
pub use restore::restore;
pub use runs::{Known, Run, known, last_audit, last_damage, last_sync};
pub use sync::{Carried, Synced, sync, sync_all};
pub use unit::{Copies, audit_unit};

use crate::model::replica::{Fault, Location};
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::plain::{Folder, Listing, Shelf};
use crate::text::excerpt;
use crate::watch::Watch;

/// A place that answers, with the files that it had when it was opened.
struct Replica {
    location: Location,
    shelf: Box<dyn Shelf>,
    listing: Listing,
}

impl Replica {
    /// Comes before any write.
    fn prepare(&mut self) -> Result<(), Stop> {
        self.shelf.prepare()?;
        Ok(self.shelf.mark_as_a_replica()?)
    }

    /// It may be empty, or hold anything. A `name` may have keys of its own.
    fn reach(location: Location, name: Option<&str>, watch: &Watch) -> Result<Replica, Stop> {
        let shelf: Box<dyn Shelf> = match &location {
            Location::Folder(path) if path.exists() && !path.is_dir() => {
                return Err(Fault::Foreign { location }.into());
            }
            Location::Folder(path) => Box::new(Folder::at(path, watch)),
            Location::S3 { bucket, prefix } => {
                let access = s3::Access::from_environment(&location, name)?;
                Box::new(s3::Bucket::open(bucket, prefix, access, watch)?)
            }
        };
        Ok(Replica { listing: shelf.list()?, location, shelf })
    }

    /// One that is known to have held files.
    fn open(store: &Store, location: Location, name: Option<&str>) -> Result<Replica, Stop> {
        expect_apart(store.root(), &location)?;
        let replica = Replica::reach(location, name, &store.watch)?;
        // A link to the store's own file would pass for a sound copy.
        if let Location::Folder(folder) = &replica.location {
            let root = real(store.root());
            if replica.listing.keys().any(|name| real(&folder.join(name)).starts_with(&root)) {
                return Err(Fault::OverlapsStore { location: replica.location }.into());
            }
        }
        match replica.listing.is_empty() {
            true => Err(Fault::Away { location: replica.location }.into()),
            false => Ok(replica),
        }
    }
}

fn location_of(store: &Store, name: &str) -> Result<String, Stop> {
    let unknown = || Fault::Unknown { name: excerpt(name) };
    Ok(store.replicas_despite_damage()?.remove(name).ok_or_else(unknown)?)
}

fn expect_apart(root: &Path, location: &Location) -> Result<(), Fault> {
    match overlap(&Location::Folder(root.to_owned()), location) {
        true => Err(Fault::OverlapsStore { location: location.clone() }),
        false => Ok(()),
    }
}

/// Whether one lies in the other.
fn overlap(one: &Location, other: &Location) -> bool {
    let (one, other) = match (one, other) {
        (Location::Folder(one), Location::Folder(other)) => (real(one), real(other)),
        (Location::S3 { .. }, Location::S3 { .. }) => {
            (one.to_string().into(), other.to_string().into())
        }
        _ => return false,
    };
    one.starts_with(&other) || other.starts_with(&one)
}

/// With the links resolved in the part of it that exists.
fn real(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved =
        |above: &Path| Some(above.canonicalize().ok()?.join(path.strip_prefix(above).ok()?));
    let found = path.ancestors().find_map(resolved);
    found.unwrap_or(path)
}
