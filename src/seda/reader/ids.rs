//! The ids of a manifest, and the references that still wait for theirs.

use std::collections::{HashMap, HashSet};

use crate::seda::fault::Located;

/// Half a BLAKE3: of a fixed size however long the id, and no one can make two alike.
type Fingerprint = [u8; 16];

#[derive(Default)]
pub struct Ids {
    declared: HashSet<Fingerprint>,
    /// The fault to report if the id never comes, for the first reference to it.
    awaited: HashMap<Fingerprint, Box<Located>>,
}

impl Ids {
    /// False if it was already declared.
    pub fn declare(&mut self, id: &str) -> bool {
        let id = fingerprint(id);
        if !self.awaited.is_empty() {
            self.awaited.remove(&id);
        }
        self.declared.insert(id)
    }

    pub fn refer(&mut self, id: &str, if_dangling: impl FnOnce() -> Located) {
        let id = fingerprint(id);
        if !self.declared.contains(&id) {
            self.awaited.entry(id).or_insert_with(|| Box::new(if_dangling()));
        }
    }

    /// In the order of the manifest.
    pub fn dangling(&mut self) -> impl Iterator<Item = Located> {
        let mut dangling: Vec<_> = self.awaited.drain().collect();
        dangling.sort_unstable_by_key(|(id, located)| (located.line, *id));
        dangling.into_iter().map(|(_, located)| *located)
    }
}

fn fingerprint(id: &str) -> Fingerprint {
    let hash = blake3::hash(id.trim_ascii().as_bytes());
    std::array::from_fn(|index| hash.as_bytes()[index])
}
