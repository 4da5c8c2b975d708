//! Looks for what signatures want anywhere in a file, one window of it after another.

use std::cmp::Reverse;
use std::ops::Range;

use memchr::memmem;

use super::pattern::{self, Step};
use super::search::{self, Fuel, Places};
use super::signature::{Landmark, Link, Signature};

/// A needle is cut to this, so that signatures which begin alike share one search.
const LONGEST_NEEDLE: usize = 8;
/// Searching this many bytes twice costs less than remembering the first search.
const SHORT: usize = 2048;
/// A link that can be longer is found only if its match lies in one window, which it nearly
/// always does. Wider overlaps would have every byte searched twice.
const MOST_OVERLAP: usize = 128 << 10;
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
    /// A needle, where it was sought, and where it first was.
    sightings: Vec<(&'a [u8], Range<usize>, Option<usize>)>,
}

impl<'a> Hunt<'a> {
    pub fn begin(
        signature: &'a Signature,
        head: &mut Window<'a, '_>,
        fuel: &mut Fuel,
    ) -> Option<Hunt<'a>> {
        let mut trails = Vec::new();
        for chain in &signature.chains {
            let after = head.ends(&chain.opening, 0..1, fuel)?[0].start as u64;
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
        let lengths = links.map(|link| pattern::longest(&link.steps));
        lengths.filter(|length| *length <= MOST_OVERLAP).max().unwrap_or(0)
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

    /// Whether a file that ends with this window has all the signature's endings.
    pub fn ends_like(&mut self, signature: &'a Signature, fuel: &mut Fuel) -> bool {
        let beyond = self.bytes.len() + 1;
        signature.endings.iter().all(|steps| {
            let starts = self.bytes.len().saturating_sub(pattern::longest(steps))..beyond;
            let ends = self.ends(steps, starts, fuel).unwrap_or_default();
            ends.last().is_some_and(|last| last.end == beyond)
        })
    }

    /// The earliest end of the link in the file.
    fn find(&mut self, link: &'a Link, after: u64, fuel: &mut Fuel) -> Option<u64> {
        let from = after.saturating_add(link.distance as u64).saturating_sub(self.offset);
        let from = usize::try_from(from).ok().filter(|from| *from <= self.bytes.len())?;
        let ends = self.ends(&link.steps, from..self.bytes.len() + 1, fuel)?;
        Some(self.offset + ends[0].start as u64)
    }

    /// A long stretch is first searched for the pattern's best landmark, which is seldom there.
    fn ends(
        &mut self,
        steps: &'a [Step],
        mut starts: Range<usize>,
        fuel: &mut Fuel,
    ) -> Option<Places> {
        fuel.burn(steps.len())?;
        let gap = |step: &Step| if let Step::Gap { least, most } = step { most - least } else { 0 };
        let leeway = steps.iter().map(gap).fold(starts.len(), usize::saturating_add);
        if self.bytes.len().min(leeway) > SHORT
            && let Some(mark) = self.best_landmark(steps)
            && let end = starts.end.saturating_add(mark.most).min(self.bytes.len())
            && let stretch = (starts.start.saturating_add(mark.least)..end)
            && stretch.len() > SHORT
        {
            let seen = mark.needles().filter_map(|needle| self.sight(needle, &stretch, fuel));
            starts.start = starts.start.max(seen.min()?.saturating_sub(mark.most));
        }
        search::ends(steps, self.bytes, starts, fuel)
    }

    /// One that another signature has already missed costs no search at all.
    fn best_landmark(&self, steps: &'a [Step]) -> Option<Landmark<'a>> {
        let marks = || Landmark::all_of(steps).filter(|mark| !mark.has_many_needles());
        let merit = |mark: &Landmark| {
            let needles = mark.needles().count();
            (mark.shortest.min(LONGEST_NEEDLE), Reverse(needles), Reverse(mark.least))
        };
        let missed = marks().find(|mark| mark.needles().all(|needle| self.has_missed(needle)));
        missed.or_else(|| marks().max_by_key(merit))
    }

    fn has_missed(&self, needle: &[u8]) -> bool {
        let needle = &needle[..needle.len().min(LONGEST_NEEDLE)];
        self.sightings.iter().any(|(sought, _, at)| at.is_none() && *sought == needle)
    }

    /// A place before which the needle does not begin in the stretch, unless it does not at all.
    fn sight(
        &mut self,
        needle: &'a [u8],
        stretch: &Range<usize>,
        fuel: &mut Fuel,
    ) -> Option<usize> {
        let needle = &needle[..needle.len().min(LONGEST_NEEDLE)];
        // Rounded out, so that stretches which differ by a few bytes are one.
        let end = stretch.end.next_multiple_of(SHORT);
        let stretch = stretch.start / SHORT * SHORT..end;
        fuel.burn(self.sightings.len())?;
        let covers = |known: &Range<usize>| known.start <= stretch.start && end <= known.end;
        if let Some((.., at)) = self.sightings.iter().find(|it| it.0 == needle && covers(&it.1)) {
            return *at;
        }
        let bytes = &self.bytes[stretch.start..self.bytes.len().min(end + needle.len())];
        fuel.skim(bytes.len())?;
        let at = memmem::find(bytes, needle).map(|at| stretch.start + at);
        if self.sightings.len() < MOST_SIGHTINGS {
            self.sightings.push((needle, stretch, at));
        }
        at
    }
}
