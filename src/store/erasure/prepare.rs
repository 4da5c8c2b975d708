//! Works out which lines and files an erasure removes, and saves what shares a pack with them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::failure::{Failure, Result};
use crate::model::erasure::{ErasedLines, Removal};
use crate::model::{Blake3, Id, Operation, Record, Tenant};
use crate::store::blobs::Stage;
use crate::store::journal::{Journal, Mark};
use crate::store::{Change, Snapshot, Store};

/// What an operation wants gone.
pub struct Erasure {
    /// The units, groups and operations whose every earlier record goes.
    pub records: HashSet<Id>,
    /// Each goes unless something that stays needs it.
    pub blobs: HashSet<Blake3>,
    /// They take the place of the operations of the same id.
    pub redacted: BTreeMap<Id, Operation>,
    /// For the files that those name.
    pub stage: Stage,
}

impl Change {
    pub fn begin_erasure(&self) -> Result<Erasure> {
        let stage = self.stage("erasure")?;
        Ok(Erasure {
            records: HashSet::new(),
            blobs: HashSet::new(),
            redacted: BTreeMap::new(),
            stage,
        })
    }
}

impl Store {
    /// `snapshot` is that of the writer which will commit the change.
    pub fn add_erasure(
        &self,
        snapshot: &Snapshot,
        change: &mut Change,
        erasure: Erasure,
    ) -> Result<()> {
        let tenant = change.tenant;
        let mut records = self.lines_of(tenant, &erasure.records)?;
        let unneeded = unneeded(snapshot, tenant, &erasure)?;
        for removal in removals(snapshot, tenant, &unneeded)? {
            for hash in removal.blobs.iter().filter(|hash| !unneeded.contains(*hash)) {
                self.watch.check()?;
                let file = self.blob(snapshot, tenant, *hash)?;
                let file = file.ok_or_else(|| Failure::cache("the catalog lacks a blob"))?;
                erasure.stage.put(&file.bytes()?)?;
            }
            records.push(Record::Removal(removal));
        }
        records.extend(erasure.redacted.into_values().map(|it| Record::Redacted(Box::new(it))));
        change.erases = true;
        change.add_blobs(erasure.stage.finish()?)?;
        change.add_each(records, Ok)
    }

    /// All the tenant's records are read, so that none can be missed for want of a link to it.
    fn lines_of(&self, tenant: Tenant, ids: &HashSet<Id>) -> Result<Vec<Record>> {
        let (mut entries, mut found) =
            (Journal(&self.layout).entries_after(Mark::default()), Vec::new());
        while let Some((entry, _)) = entries.read()? {
            if entry.tenant != tenant {
                continue;
            }
            let mut lines = Vec::new();
            self.each_stored_record(&entry, |id, index, _| {
                lines.extend(ids.contains(&id).then_some(index as u64 + 1));
                Ok(())
            })?;
            if !lines.is_empty() {
                found.push(Record::Erasure(ErasedLines { operation: entry.operation, lines }));
            }
        }
        Ok(found)
    }
}

/// A blob goes when its last reference does.
fn unneeded(snapshot: &Snapshot, tenant: Tenant, erasure: &Erasure) -> Result<HashSet<Blake3>> {
    let (catalog, mut blobs) = (&snapshot.catalog, erasure.blobs.clone());
    let mut spare = |hash: Blake3| _ = blobs.remove(&hash);
    catalog.each_group(tenant, |group| {
        if !erasure.records.contains(&group.id) {
            group.objects.iter().filter_map(|it| it.bytes).for_each(|it| spare(it.blake3));
        }
    })?;
    catalog.each_operation(tenant, |operation| {
        erasure.redacted.get(&operation.id).unwrap_or(&operation).blobs().for_each(&mut spare);
    })?;
    catalog.each_entry_version(tenant, |entry| entry.file.into_iter().for_each(&mut spare))?;
    Ok(blobs)
}

/// Every file that holds a copy of one of these blobs, with all the blobs in it.
fn removals(snapshot: &Snapshot, tenant: Tenant, blobs: &HashSet<Blake3>) -> Result<Vec<Removal>> {
    let (mut packs, mut alone) = (BTreeMap::<String, Vec<(u64, Blake3)>>::new(), BTreeSet::new());
    for hash in blobs {
        for copy in snapshot.catalog.copies(tenant, *hash)? {
            match copy.pack {
                Some(name) => _ = packs.entry(name).or_default(),
                None => _ = alone.insert(hash.0),
            }
        }
    }
    snapshot.catalog.each_blob(tenant, |hash, copies| {
        for copy in copies {
            if let Some(members) = copy.pack.and_then(|name| packs.get_mut(&name)) {
                members.push((copy.offset, hash));
            }
        }
    })?;
    let of_pack = |(name, mut members): (String, Vec<(u64, Blake3)>)| {
        members.sort_unstable_by_key(|(offset, _)| *offset);
        Removal { pack: Some(name), blobs: members.into_iter().map(|(_, hash)| hash).collect() }
    };
    let large = Removal { pack: None, blobs: alone.into_iter().map(Blake3).collect() };
    Ok(packs.into_iter().map(of_pack).chain([large]).filter(|it| !it.blobs.is_empty()).collect())
}
