//! Which units a damaged file touches.

use std::collections::{BTreeSet, HashMap};

use crate::access::View;
use crate::failure::Result;
use crate::model::{Blake3, Id};
use crate::query::Query;
use crate::store::audit::Damage;

/// Adds to `touched`, which has a place for each damage, the units of this view's tenant.
/// `is_in_store` is false for the damage of a replica, and for what was mended.
pub fn touched_units(
    view: &View,
    damage: &[Damage],
    is_in_store: bool,
    touched: &mut [BTreeSet<Id>],
) -> Result<()> {
    let mut holders: HashMap<Blake3, Vec<usize>> = HashMap::new();
    for (index, one) in damage.iter().enumerate().filter(|(_, one)| one.tenant == Some(view.tenant))
    {
        for blob in &one.blobs {
            // A later ingest may have brought a sound copy.
            if !is_in_store || view.blob(*blob).and_then(|file| file.read(&mut |_| Ok(()))).is_err()
            {
                holders.entry(*blob).or_default().push(index);
            }
        }
        if let Some(operation) = one.operation {
            touched[index].extend(view.search(&Query::ingested_by(operation), None)?);
        }
    }
    if holders.is_empty() {
        return Ok(());
    }
    for group in view.groups_holding(|blob| holders.contains_key(&blob))? {
        let blobs = group.objects.iter().filter_map(|object| object.bytes);
        for index in blobs.filter_map(|bytes| holders.get(&bytes.blake3)).flatten() {
            touched[*index].extend(view.units_of_group(group.id)?);
        }
    }
    Ok(())
}
