//! Picks, among thousands of signatures, the few that a file may match.
//!
//! Each signature is filed under one landmark. One at a known offset costs a look-up; a long one
//! that floats is caught by sampling the file's start; the rest are searched for, each once.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use memchr::memmem::Finder;

use super::pattern;
use super::search::Fuel;
use super::signature::{Landmark, Signature};
use super::sketch::{Sketch, Witnesses};

/// A landmark that floats over fewer offsets is filed under each of them.
const FEW_OFFSETS: usize = 17;
/// A sieve reads four bytes in so many: the first for needles that may lie far, the second for the rest.
const STRIDES: [usize; 2] = [28, 4];
/// Only the first sieve goes further than this. It takes no other needle, to raise few false alarms.
const NEAR: usize = 4400;
/// A longer needle is no rarer.
const RARE_LENGTH: usize = 19;

#[derive(Default)]
pub struct Index {
    /// In the order of their offsets.
    spots: Vec<Spot>,
    sieves: [Sieve; STRIDES.len()],
    in_head: Vec<Sought>,
    /// Their ranges count back from the end.
    in_tail: Vec<Sought>,
    /// With an opening, then without.
    unfiled: [Vec<usize>; 2],
    /// By signature.
    witnesses: Vec<Witnesses>,
}

/// The landmarks at one offset.
struct Spot {
    offset: usize,
    first_bytes: Bits<4>,
    /// Sorted. Each is a landmark's first bytes, their mask, and its signature.
    entries: Vec<(u32, u32, usize)>,
}

/// Any needle of `stride + 3` bytes covers four that begin at a multiple of the stride.
#[derive(Default)]
struct Sieve {
    reach: usize,
    hashes: Bits<1024>,
    /// Sorted. Each is four bytes, their place in a needle, and the needle's number.
    grams: Vec<(u32, usize, usize)>,
    needles: Vec<(Vec<u8>, usize)>,
}

struct Sought {
    finder: Finder<'static>,
    range: Range<usize>,
    signatures: Vec<usize>,
}

struct Bits<const WORDS: usize>([u64; WORDS]);

impl Index {
    pub fn new<'a>(signatures: impl Iterator<Item = &'a Signature>) -> Index {
        let mut index = Index::default();
        let mut spots = BTreeMap::<usize, Vec<_>>::new();
        let (mut in_head, mut in_tail) = (Needles::default(), Needles::default());
        for (number, signature) in signatures.enumerate() {
            index.witnesses.push(Witnesses::of(signature));
            let openings =
                signature.chains.iter().flat_map(|chain| Landmark::all_of(&chain.opening));
            let opening = openings.max_by_key(merit);
            if let Some((mark, reach)) = better_ending(signature, opening) {
                mark.needles().for_each(|needle| in_tail.add(needle, 0..reach, number));
                continue;
            }
            match opening {
                Some(mark) if is_fixed(&mark) => {
                    for (needle, offset) in mark.needles().flat_map(|needle| {
                        (mark.least..=mark.most).map(move |offset| (needle, offset))
                    }) {
                        let mask = first_four(&[0xff; 4][..needle.len().min(4)]);
                        spots.entry(offset).or_default().push((first_four(needle), mask, number));
                    }
                }
                Some(mark) => {
                    for needle in mark.needles() {
                        let reach = mark.most.saturating_add(needle.len());
                        let suits = |&stride: &usize| {
                            needle.len() >= stride + 3 && (reach > NEAR) == (stride == STRIDES[0])
                        };
                        match STRIDES.iter().position(suits) {
                            Some(at) => index.sieves[at].add(STRIDES[at], needle, reach, number),
                            None => in_head.add(needle, mark.least..reach, number),
                        }
                    }
                }
                None => index.unfiled[usize::from(!signature.has_opening())].push(number),
            }
        }
        index.sieves.iter_mut().for_each(|sieve| sieve.grams.sort_unstable());
        let spots = spots.into_iter().map(|(offset, entries)| Spot::new(offset, entries)).collect();
        Index { spots, in_head: in_head.finish(), in_tail: in_tail.finish(), ..index }
    }

    /// Among the signatures that are filed by their opening.
    pub fn by_head(&self, head: &[u8], sketch: &Sketch, fuel: &mut Fuel) -> Vec<usize> {
        let is_possible = self.allowed_by(sketch);
        let mut found = Vec::with_capacity(128);
        found.extend(&self.unfiled[0]);
        for spot in self.spots.iter().take_while(|spot| spot.offset < head.len()) {
            if spot.first_bytes.has(head[spot.offset].into()) {
                spot.look_up(first_four(&head[spot.offset..]), &mut found);
            }
        }
        self.sieves[0].sift::<{ STRIDES[0] }>(head, &mut found, fuel);
        self.sieves[1].sift::<{ STRIDES[1] }>(head, &mut found, fuel);
        let within = self.in_head.iter().filter(|it| it.range.start < head.len());
        for sought in within.filter(|it| it.signatures.iter().any(is_possible)) {
            let bytes = head.get(sought.range.start..sought.range.end.min(head.len()));
            sought.search(bytes.unwrap_or_default(), &mut found, fuel);
        }
        found.retain(is_possible);
        distinct(found)
    }

    /// Among the others.
    pub fn by_tail(&self, tail: &[u8], sketch: &Sketch, fuel: &mut Fuel) -> Vec<usize> {
        let is_possible = self.allowed_by(sketch);
        let mut found = self.unfiled[1].clone();
        for sought in self.in_tail.iter().filter(|it| it.signatures.iter().any(is_possible)) {
            sought.search(&tail[tail.len().saturating_sub(sought.range.end)..], &mut found, fuel);
        }
        found.retain(is_possible);
        distinct(found)
    }

    fn allowed_by(&self, sketch: &Sketch) -> impl Fn(&usize) -> bool + Copy {
        move |number| sketch.allows(&self.witnesses[*number])
    }
}

fn is_fixed(mark: &Landmark) -> bool {
    mark.most - mark.least < FEW_OFFSETS
}

/// Low offsets come first, since many signatures then share few spots.
fn merit(mark: &Landmark) -> (usize, Reverse<usize>) {
    let rank = match (is_fixed(mark), mark.shortest) {
        (true, 1) => 7,
        (true, _) => 100,
        _ if mark.has_many_needles() => 1,
        (false, length) => 2 * length.min(RARE_LENGTH),
    };
    (rank, Reverse(mark.most))
}

/// A landmark near the end of the file, with its distance, if it is cheaper than the opening's.
fn better_ending<'a>(
    signature: &'a Signature,
    opening: Option<Landmark>,
) -> Option<(Landmark<'a>, usize)> {
    let all = (signature.endings.iter())
        .flat_map(|steps| Landmark::all_of(steps).map(|mark| (mark, pattern::longest(steps))));
    let (mark, reach) =
        all.max_by_key(|(mark, reach)| (mark.shortest.min(3), Reverse(*reach), mark.shortest))?;
    // A search through the whole file cannot wait for its end.
    let can_wait = signature.chains.iter().all(|chain| chain.links.is_empty());
    let is_cheaper = |opening: Landmark| {
        !is_fixed(&opening) && mark.shortest >= 3 && reach < opening.most - opening.least
    };
    let is_better = !signature.has_opening() || can_wait && opening.is_some_and(is_cheaper);
    is_better.then_some((mark, reach))
}

fn first_four(bytes: &[u8]) -> u32 {
    let padded = || std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
    u32::from_be_bytes(bytes.first_chunk().copied().unwrap_or_else(padded))
}

pub fn hash(gram: u32) -> u16 {
    (gram.wrapping_mul(0x9e37_79b1) >> 16) as u16
}

fn distinct(mut numbers: Vec<usize>) -> Vec<usize> {
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

impl Spot {
    fn new(offset: usize, mut entries: Vec<(u32, u32, usize)>) -> Spot {
        let mut first_bytes = Bits::default();
        entries.sort_unstable();
        entries.iter().for_each(|(bytes, ..)| first_bytes.set(*bytes as usize >> 24));
        Spot { offset, first_bytes, entries }
    }

    fn look_up(&self, four: u32, found: &mut Vec<usize>) {
        let from = self.entries.partition_point(|(bytes, ..)| bytes >> 24 < four >> 24);
        let alike = self.entries[from..].iter().take_while(|(bytes, ..)| *bytes <= four);
        found.extend(alike.filter(|(bytes, mask, _)| four & mask == *bytes).map(|entry| entry.2));
    }
}

impl Sieve {
    fn add(&mut self, stride: usize, needle: &[u8], reach: usize, signature: usize) {
        self.reach = self.reach.max(reach);
        for (place, gram) in needle.array_windows().take(stride).enumerate() {
            self.hashes.set(hash(u32::from_le_bytes(*gram)).into());
            self.grams.push((u32::from_le_bytes(*gram), place, self.needles.len()));
        }
        self.needles.push((needle[..needle.len().min(stride + RARE_LENGTH)].to_vec(), signature));
    }

    fn sift<const STRIDE: usize>(&self, head: &[u8], found: &mut Vec<usize>, fuel: &mut Fuel) {
        const TOGETHER: usize = 16;
        let head = &head[..head.len().min(self.reach)];
        let gram = |bytes: &[u8]| bytes.first_chunk().copied().map(u32::from_le_bytes);
        let is_known = |gram: &u32| self.hashes.has(hash(*gram).into());
        let blocks = head.chunks_exact(TOGETHER * STRIDE);
        // Nearly all blocks hold nothing, which a fold finds with no branch.
        let has_any = |block: &[u8]| {
            let grams = (0..TOGETHER).filter_map(|at| gram(&block[at * STRIDE..]));
            grams.fold(false, |any, gram| any | is_known(&gram))
        };
        let last = blocks.len();
        let suspects = blocks.enumerate().filter(|(_, block)| has_any(block)).map(|it| it.0);
        for block in suspects.chain([last]) {
            for at in (0..TOGETHER).map(|at| (block * TOGETHER + at) * STRIDE) {
                if let Some(gram) = head.get(at..).and_then(gram).filter(is_known) {
                    self.check(gram, at, head, found, fuel);
                }
            }
        }
    }

    #[cold]
    fn check(&self, gram: u32, at: usize, head: &[u8], found: &mut Vec<usize>, fuel: &mut Fuel) {
        let from = self.grams.partition_point(|entry| entry.0 < gram);
        for &(_, place, needle) in self.grams[from..].iter().take_while(|entry| entry.0 == gram) {
            let Some(()) = fuel.burn(32) else { return };
            let (needle, signature) = &self.needles[needle];
            if at.checked_sub(place).is_some_and(|start| head[start..].starts_with(needle)) {
                found.push(*signature);
            }
        }
    }
}

impl Sought {
    fn search(&self, bytes: &[u8], found: &mut Vec<usize>, fuel: &mut Fuel) {
        if fuel.skim(bytes.len()).is_some() && self.finder.find(bytes).is_some() {
            found.extend(&self.signatures);
        }
    }
}

/// Signatures that share a needle share its search.
#[derive(Default)]
struct Needles<'a>(BTreeMap<&'a [u8], (Range<usize>, Vec<usize>)>);

impl<'a> Needles<'a> {
    fn add(&mut self, needle: &'a [u8], range: Range<usize>, signature: usize) {
        let (all, signatures) = self.0.entry(needle).or_insert((range.clone(), Vec::new()));
        *all = all.start.min(range.start)..all.end.max(range.end);
        signatures.push(signature);
    }

    fn finish(self) -> Vec<Sought> {
        let sought = |(needle, (range, signatures))| Sought {
            finder: Finder::new::<[u8]>(needle).into_owned(),
            range,
            signatures,
        };
        self.0.into_iter().map(sought).collect()
    }
}

impl<const WORDS: usize> Default for Bits<WORDS> {
    fn default() -> Self {
        Bits([0; WORDS])
    }
}

impl<const WORDS: usize> Bits<WORDS> {
    fn set(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn has(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }
}
