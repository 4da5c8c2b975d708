//! Rules out signatures in a few look-ups each, from one pass over a small file.
//!
//! Dozens of formats open like any XML or TIFF file and differ further on. Searching for each of
//! them would cost more than hashing the file.

use super::index::hash;
use super::signature::{Landmark, Signature};

/// Past this, a sketch is too full to rule much out.
const LARGEST: usize = 32 << 10;
/// Seven bytes, wherever they lie, cover four that begin at a multiple of four.
const WITNESS: usize = 7;

/// The hashes of a file's groups of four bytes.
pub struct Sketch(Vec<u8>);

/// Some of the bytes that a signature needs. Each witness is the hashes of its four groups.
#[derive(Default)]
pub struct Witnesses {
    all: [[u16; 4]; 3],
    count: u8,
}

impl Witnesses {
    pub fn of(signature: &Signature) -> Witnesses {
        let landmarks = signature.pieces().flat_map(Landmark::all_of);
        let needed = landmarks.filter(|mark| mark.needles().count() == 1);
        let needles: Vec<_> = needed.flat_map(Landmark::needles).collect();
        // What sets a format apart from its family comes late.
        let runs = needles.iter().rev().flat_map(|needle| needle.rchunks_exact(WITNESS));
        let mut witnesses = Witnesses::default();
        for (witness, run) in witnesses.all.iter_mut().zip(runs) {
            for (slot, group) in witness.iter_mut().zip(run.array_windows()) {
                *slot = hash(u32::from_le_bytes(*group));
            }
            witnesses.count += 1;
        }
        witnesses
    }
}

impl Sketch {
    pub fn of(whole_file: &[u8]) -> Option<Sketch> {
        (whole_file.len() <= LARGEST).then(|| {
            let mut sketch = Sketch(vec![0; whole_file.len().next_power_of_two().min(1 << 12) * 2]);
            for group in whole_file.as_chunks().0 {
                let (byte, bit) = sketch.place(hash(u32::from_le_bytes(*group)));
                sketch.0[byte] |= bit;
            }
            sketch
        })
    }

    /// False only if the file cannot match.
    pub fn allows(&self, witnesses: &Witnesses) -> bool {
        let is_seen = |groups: &[u16; 4]| {
            // With no branch for the CPU to guess wrong.
            let places = groups.iter().map(|group| self.place(*group));
            places.fold(0, |seen, (byte, bit)| seen | self.0[byte] & bit) != 0
        };
        witnesses.all[..witnesses.count.into()].iter().all(is_seen)
    }

    fn place(&self, hash: u16) -> (usize, u8) {
        (usize::from(hash / 8) & (self.0.len() - 1), 1 << (hash % 8))
    }
}
