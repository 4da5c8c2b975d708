//! Rules out signatures in a few look-ups each, from one pass over a small file or over the
//! start of a large one.
//!
//! Dozens of formats open like any XML or TIFF file and differ further on. Searching for each of
//! them would cost more than hashing the file.

use super::index::hash;
use super::signature::{Landmark, Signature};

/// Past this, a sketch is too full to rule much out.
const LARGEST: usize = 32 << 10;
/// What is sketched of a larger file.
const START: usize = 2 << 10;
/// Seven bytes, wherever they lie, cover four that begin at a multiple of four.
const WITNESS: usize = 7;

/// The hashes of a file's groups of four bytes.
pub struct Sketch {
    bits: Vec<u8>,
    is_whole: bool,
}

/// Some of the bytes that a signature needs.
pub struct Witnesses {
    anywhere: Few,
    at_start: Few,
}

/// Each witness is the hashes of its four groups.
#[derive(Default)]
struct Few {
    all: [[u16; 4]; 3],
    count: u8,
}

impl Witnesses {
    pub fn of(signature: &Signature) -> Witnesses {
        let openings = signature.chains.iter().flat_map(|chain| Landmark::all_of(&chain.opening));
        let is_early = |mark: &Landmark| mark.most.saturating_add(mark.shortest) <= START;
        Witnesses {
            anywhere: Few::among(signature.pieces().flat_map(Landmark::all_of)),
            at_start: Few::among(openings.filter(is_early)),
        }
    }
}

impl Few {
    fn among<'a>(landmarks: impl Iterator<Item = Landmark<'a>>) -> Few {
        let needed = landmarks.filter(|mark| mark.needles().count() == 1);
        let needles: Vec<_> = needed.flat_map(Landmark::needles).collect();
        // What sets a format apart from its family comes late.
        let runs = needles.iter().rev().flat_map(|needle| needle.rchunks_exact(WITNESS));
        let mut witnesses = Few::default();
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
    /// `head` is the start of a file of `size` bytes, and all of it if that is small.
    pub fn of(head: &[u8], size: u64) -> Sketch {
        let is_whole = size <= LARGEST as u64;
        let bytes = if is_whole { head } else { &head[..START] };
        let bits = vec![0; bytes.len().next_power_of_two().min(1 << 12) * 2];
        let mut sketch = Sketch { bits, is_whole };
        for group in bytes.as_chunks().0 {
            let (byte, bit) = sketch.place(hash(u32::from_le_bytes(*group)));
            sketch.bits[byte] |= bit;
        }
        sketch
    }

    #[cfg(test)]
    pub fn allowing_all() -> Sketch {
        Sketch { bits: vec![0xff], is_whole: true }
    }

    /// False only if the file cannot match.
    pub fn allows(&self, witnesses: &Witnesses) -> bool {
        let is_seen = |groups: &[u16; 4]| {
            // With no branch for the CPU to guess wrong.
            let places = groups.iter().map(|group| self.place(*group));
            places.fold(0, |seen, (byte, bit)| seen | self.bits[byte] & bit) != 0
        };
        let few = if self.is_whole { &witnesses.anywhere } else { &witnesses.at_start };
        few.all[..few.count.into()].iter().all(is_seen)
    }

    fn place(&self, hash: u16) -> (usize, u8) {
        (usize::from(hash / 8) & (self.bits.len() - 1), 1 << (hash % 8))
    }
}
