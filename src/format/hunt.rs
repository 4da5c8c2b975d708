//! Looks for what signatures want anywhere in a file, one window of it after another.

use std::cmp::Reverse;

use memchr::memmem;

use super::pattern;
use super::search::{self, Fuel};
use super::signature::{Landmark, Link, Signature};

/// A needle is cut to this, so that signatures which begin alike share one search.
const LONGEST_NEEDLE: usize = 16;
/// The most searches that a window remembers.
const MOST_SIGHTINGS: usize = 64;

/// A signature whose openings have matched.
pub struct Hunt<'a> {
    trails: Vec<Trail<'a>>,
}

/// What is left to find of a chain.
struct Trail<'a> {
    links: &'a [Link],
    /// Where in the file the last piece that was found ends.
    after: u64,
}

/// Some bytes of a file. Hunts share what is searched in them.
pub struct Window<'a, 'b> {
    bytes: &'b [u8],
    offset: u64,
    sightings: Vec<(&'a [u8], Option<usize>)>,
}

impl<'a> Hunt<'a> {
    pub fn begin(signature: &'a Signature, head: &[u8], fuel: &mut Fuel) -> Option<Hunt<'a>> {
        let mut trails = Vec::new();
        for chain in &signature.chains {
            let after = search::ends(&chain.opening, head, 0..1, fuel)?[0].start as u64;
            if !chain.links.is_empty() {
                trails.push(Trail { links: &chain.links, after });
            }
        }
        Some(Hunt { trails })
    }

    pub fn is_over(&self) -> bool {
        self.trails.is_empty()
    }

    /// By how much windows must overlap, for no match to fall between two.
    pub fn overlap(&self) -> usize {
        let links = self.trails.iter().flat_map(|trail| trail.links);
        links.map(|link| pattern::longest(&link.steps)).max().unwrap_or(0)
    }

    pub fn search(&mut self, window: &mut Window<'a, '_>, fuel: &mut Fuel) {
        self.trails.retain_mut(|trail| {
            while let Some((link, rest)) = trail.links.split_first() {
                let Some(after) = window.find(link, trail.after, fuel) else { return true };
                *trail = Trail { links: rest, after };
            }
            false
        });
    }
}

impl<'a, 'b> Window<'a, 'b> {
    pub fn new(bytes: &'b [u8], offset: u64) -> Window<'a, 'b> {
        Window { bytes, offset, sightings: Vec::new() }
    }

    /// The earliest end of the link in the file.
    fn find(&mut self, link: &'a Link, after: u64, fuel: &mut Fuel) -> Option<u64> {
        fuel.burn(link.steps.len())?;
        let from = after.saturating_add(link.distance as u64).saturating_sub(self.offset);
        let mut from = usize::try_from(from).ok().filter(|from| *from <= self.bytes.len())?;
        let merit = |mark: &Landmark| {
            (mark.shortest.min(8), Reverse(mark.needles().count()), Reverse(mark.least))
        };
        if let Some(landmark) = Landmark::all_of(&link.steps).max_by_key(merit) {
            let first = landmark.needles().filter_map(|needle| self.sight(needle, fuel)).min()?;
            from = from.max(first.saturating_sub(landmark.most));
        }
        let ends = search::ends(&link.steps, self.bytes, from..self.bytes.len() + 1, fuel)?;
        Some(self.offset + ends[0].start as u64)
    }

    fn sight(&mut self, needle: &'a [u8], fuel: &mut Fuel) -> Option<usize> {
        let needle = &needle[..needle.len().min(LONGEST_NEEDLE)];
        fuel.burn(self.sightings.len())?;
        if let Some((_, at)) = self.sightings.iter().find(|(known, _)| *known == needle) {
            return *at;
        }
        fuel.skim(self.bytes.len())?;
        let at = memmem::find(self.bytes, needle);
        if self.sightings.len() < MOST_SIGHTINGS {
            self.sightings.push((needle, at));
        }
        at
    }
}
