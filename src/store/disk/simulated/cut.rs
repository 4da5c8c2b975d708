//! What a power cut spares of the writes that were not synced.

use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub enum Cut {
    /// None of them.
    Synced,
    Everything,
    /// Every change to a folder, and no byte.
    Names,
    /// Every change to a folder, and of each file its length and its last written sector.
    Ends,
    /// All but those that make or remove this name, or lie below it.
    AllBut(&'static str),
    /// Each by a toss, which this seed decides.
    Random(u64),
}

impl Cut {
    /// What it does at one path.
    pub(super) fn at(self, path: &Path) -> Cut {
        match self {
            Cut::AllBut(name) if path.iter().any(|part| part == name) => Cut::Synced,
            other => other,
        }
    }

    /// The same arguments give the same number, so a write meets the same fate at each moment.
    pub(super) fn roll(self, node: usize, toss: usize) -> usize {
        let seed = if let Cut::Random(seed) = self { seed } else { 0 };
        let hash =
            blake3::hash([seed, node as u64, toss as u64].map(u64::to_le_bytes).as_flattened());
        u32::from_le_bytes(*hash.as_bytes().first_chunk().unwrap()) as usize
    }

    pub(super) fn keeps(self, node: usize, toss: usize) -> bool {
        match self {
            Cut::Synced => false,
            Cut::Everything | Cut::AllBut(_) | Cut::Names | Cut::Ends => true,
            Cut::Random(_) => self.roll(node, toss).is_multiple_of(2),
        }
    }
}
