//! Counts hits by their values, from the index alone.

use std::collections::BTreeMap;

use tantivy::DocId;

use super::Hits;
use crate::failure::Result;
use crate::query::Kind;
use crate::query::dsl::{Key, Spelling};

impl Hits<'_> {
    /// A hit counts once in each bucket that one of its values falls into. `paths` are the index's.
    pub fn count_by<B: Ord>(
        &self,
        (kind, paths): (Kind, &[&str]),
        mut bucket: impl FnMut(Key) -> Option<B>,
    ) -> Result<BTreeMap<B, u64>> {
        self.folder.guard(|| {
            let mut counts = BTreeMap::new();
            for (segment, matches) in &self.parts {
                let mut holders: BTreeMap<B, Vec<DocId>> = BTreeMap::new();
                for path in paths {
                    let Some(column) = segment.column(kind, path)? else { continue };
                    column.each_whole_key(Spelling::Same, &matches.docs, |key, docs| {
                        if let Some(bucket) = bucket(key) {
                            holders.entry(bucket).or_default().extend(docs);
                        }
                    })?;
                }
                for (bucket, mut docs) in holders {
                    docs.sort_unstable();
                    docs.dedup();
                    *counts.entry(bucket).or_default() += docs.len() as u64;
                }
            }
            Ok(counts)
        })
    }
}
