//! The packages that wait for their callers are copies too.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::failure::Result;
use crate::model::{Id, Tenant};
use crate::store::{Snapshot, Store, disk};

/// One that cannot be read is still being built, or never will be. It goes too if `is_fresh`, since
/// it may then have begun before the erasure.
pub fn drop_those_of_the_dead(store: &Store, snapshot: &Snapshot, is_fresh: bool) -> Result<()> {
    for path in disk::list(&store.deliveries())? {
        let tenant = path.file_name().and_then(|it| it.to_str()?.split('-').next()?.parse().ok());
        let Some(tenant) = tenant.map(Tenant) else { continue };
        // In doubt, a package can be asked for again.
        let is_dead = |id| !matches!(snapshot.catalog.tombstone(tenant, id), Ok(None));
        if names_any(&path, is_dead).unwrap_or(is_fresh) {
            disk::remove(&path)?;
        }
    }
    // An earlier attempt may have removed one, and got no further.
    if store.deliveries().exists() { disk::sync_folder(&store.deliveries()) } else { Ok(()) }
}

fn names_any(package: &Path, is_wanted: impl Fn(Id) -> bool) -> Option<bool> {
    let mut zip = zip::ZipArchive::new(BufReader::new(File::open(package).ok()?)).ok()?;
    let manifest = BufReader::new(zip.by_name("manifest.xml").ok()?);
    for piece in manifest.split(b'<') {
        if Id::all_in(&piece.ok()?).any(&is_wanted) {
            return Some(true);
        }
    }
    Some(false)
}
