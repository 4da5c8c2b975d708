//! SHA-512 of up to four messages at once.
//!
//! One SHA-512 is a chain that no instruction set can shorten, but four chains fit side by side in
//! a vector register. The caller puts bytes into each [`Lane`] that is hungry, calls
//! [`Lanes::advance`], and starts another message in a lane whose digest has come out.

use sha2::block_api::compress512;

#[cfg(target_arch = "x86_64")]
use super::x86::Simd;
use crate::model::Sha512;

pub const LANES: usize = 4;
const BLOCK: usize = 128;

pub(super) type Block = [u8; BLOCK];
pub(super) type State = [u64; 8];

#[rustfmt::skip]
const INITIAL: State = [
    0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
    0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
];

/// A way to compute the lanes that this processor can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// `sha2`, one lane after the other.
    Serial,
    #[cfg(target_arch = "x86_64")]
    Simd(Simd),
}

impl Kernel {
    /// The slowest first.
    pub fn available() -> impl Iterator<Item = Kernel> {
        let kernels = [Kernel::Serial].into_iter();
        #[cfg(target_arch = "x86_64")]
        let kernels = kernels.chain(Simd::available().map(Kernel::Simd));
        kernels
    }

    pub fn fastest() -> Kernel {
        // Unoptimised, each intrinsic is a function call, whereas `sha2` is always optimised.
        Kernel::available().last().filter(|_| !cfg!(debug_assertions)).unwrap_or(Kernel::Serial)
    }

    pub fn name(self) -> &'static str {
        match self {
            Kernel::Serial => "serial",
            #[cfg(target_arch = "x86_64")]
            Kernel::Simd(simd) => simd.name(),
        }
    }
}

pub struct Lanes {
    kernel: Kernel,
    pub lanes: [Lane; LANES],
}

impl Lanes {
    pub fn new(kernel: Kernel) -> Lanes {
        Lanes { kernel, lanes: std::array::from_fn(|_| Lane::new()) }
    }

    /// Hashes until one of the lanes that had work is hungry.
    pub fn advance(&mut self) {
        match self.kernel {
            // For a single lane, scalar code is faster.
            #[cfg(target_arch = "x86_64")]
            Kernel::Simd(simd) if self.lanes.iter().filter(|l| !l.is_hungry()).count() > 1 => {
                self.advance_together(simd);
            }
            _ => self.lanes.iter_mut().for_each(Lane::advance_alone),
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn advance_together(&mut self, simd: Simd) {
        let work = self.lanes.each_ref().map(Lane::blocks);
        let busy = work.into_iter().filter(|blocks| !blocks.is_empty());
        let Some(shortest) = busy.min_by_key(|blocks| blocks.len()) else { return };
        let count = shortest.len();
        let mut states = self.lanes.each_ref().map(|lane| lane.state);
        // A hungry lane goes through another's blocks, and its result is dropped.
        simd.compress(&mut states, work.map(|blocks| blocks.get(..count).unwrap_or(shortest)));
        for (lane, state) in self.lanes.iter_mut().zip(states) {
            if !lane.is_hungry() {
                lane.state = state;
                lane.start += count * BLOCK;
            }
        }
    }
}

/// One message, and those of its bytes that wait to be hashed.
pub struct Lane {
    state: State,
    /// Only ever grows, so that it is zeroed once. `start..end` waits.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    length: u64,
    closed: bool,
}

impl Lane {
    fn new() -> Lane {
        Lane { state: INITIAL, buffer: Vec::new(), start: 0, end: 0, length: 0, closed: false }
    }

    pub fn is_hungry(&self) -> bool {
        self.end - self.start < BLOCK
    }

    /// Adds `length` bytes to the message. The caller fills them in, which spares a copy.
    pub fn extend(&mut self, length: usize) -> &mut [u8] {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.length += length as u64;
        self.grow(length)
    }

    /// Ends the message.
    pub fn close(&mut self) {
        let bits = (u128::from(self.length) * 8).to_be_bytes();
        let waiting = self.end - self.start;
        let padding = self.grow((waiting + 1 + bits.len()).next_multiple_of(BLOCK) - waiting);
        let (marker, size) = padding.split_at_mut(padding.len() - bits.len());
        marker.fill(0);
        marker[0] = 0x80;
        size.copy_from_slice(&bits);
        self.closed = true;
    }

    /// The digest, once a closed message is hashed to its end. The lane is then free.
    pub fn take_digest(&mut self) -> Option<Sha512> {
        (self.closed && self.is_hungry()).then(|| {
            let mut digest = [0; 64];
            for (bytes, word) in digest.as_chunks_mut().0.iter_mut().zip(self.state) {
                *bytes = word.to_be_bytes();
            }
            self.clear();
            Sha512(digest)
        })
    }

    /// Forgets the message.
    pub fn clear(&mut self) {
        *self = Lane { buffer: std::mem::take(&mut self.buffer), ..Lane::new() };
    }

    fn grow(&mut self, length: usize) -> &mut [u8] {
        let added = self.end..self.end + length;
        self.end = added.end;
        if self.buffer.len() < self.end {
            self.buffer.resize(self.end, 0);
        }
        &mut self.buffer[added]
    }

    fn blocks(&self) -> &[Block] {
        self.buffer[self.start..self.end].as_chunks().0
    }

    fn advance_alone(&mut self) {
        let mut state = self.state;
        compress512(&mut state, self.blocks());
        self.state = state;
        self.start += self.blocks().len() * BLOCK;
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use sha2::Digest;

    use super::*;

    /// Feeds the messages in pieces whose lengths cycle through `splits`, refilling lanes.
    fn check(kernel: Kernel, messages: &[Vec<u8>], splits: &[usize]) {
        let mut lanes = Lanes::new(kernel);
        let (mut waiting, mut splits) = (messages.iter(), splits.iter().cycle());
        let mut held: [Option<(&[u8], &[u8])>; LANES] = [None; LANES];
        let mut checked = 0;
        while checked < messages.len() {
            for (lane, held) in lanes.lanes.iter_mut().zip(&mut held) {
                if let Some(digest) = lane.take_digest() {
                    let (message, _) = held.take().unwrap();
                    assert_eq!(digest.0[..], sha2::Sha512::digest(message)[..], "{kernel:?}");
                    checked += 1;
                }
                *held = held.or_else(|| waiting.next().map(|message| (&message[..], &message[..])));
                if let Some((_, rest)) = held.as_mut().filter(|_| !lane.closed) {
                    let piece = rest.split_off(..rest.len().min(*splits.next().unwrap())).unwrap();
                    lane.extend(piece.len()).copy_from_slice(piece);
                    if rest.is_empty() {
                        lane.close();
                    }
                }
            }
            lanes.advance();
        }
    }

    #[test]
    fn every_length_around_the_padding_agrees_with_sha2() {
        let messages: Vec<Vec<u8>> =
            (0..=260).map(|n| (0..n).map(|i| (i + n) as u8).collect()).collect();
        Kernel::available().for_each(|kernel| check(kernel, &messages, &[usize::MAX]));
    }

    proptest! {
        #![proptest_config(Config {
            cases: 64,
            rng_seed: RngSeed::Fixed(512),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn any_messages_in_any_pieces_agree_with_sha2(
            messages in vec(vec(any::<u8>(), 0..1500), 0..12),
            splits in vec(1..700usize, 1..6),
        ) {
            Kernel::available().for_each(|kernel| check(kernel, &messages, &splits));
        }
    }
}
