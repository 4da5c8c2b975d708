//! Keeps, of a container that goes by once, the bytes that will be needed when its end is known.
//!
//! These are its two ends, and whatever looks like a part that a rule wants or like the structure
//! that leads there. Keeping too much is harmless, since only the structure is believed.

use std::ops::Range;

use memchr::memmem;

use super::{Bytes, Kind, Rules, Wanted, ole, zip};

const HEAD: u64 = 256 << 10;
/// It holds the directory of a ZIP with some 40,000 entries.
const TAIL: u64 = 4 << 20;
/// Of a wanted entry of a ZIP, as it is compressed.
const ENTRY: u64 = 128 << 10;
/// Of a stream of an OLE2 file.
const STREAM: u64 = 8 << 10;
/// Between the two ends. The allocation table of a 2 GiB OLE2 file takes half of it.
const MOST_KEPT: usize = 32 << 20;
/// A byte is judged once this many follow it: a sector, or a ZIP's header with its name.
const LOOK_AHEAD: usize = 4096;

pub struct Excerpts<'a> {
    pub kind: Kind,
    wanted: &'a Wanted,
    size: u64,
    sector_bytes: usize,
    /// By their offsets. No two touch.
    kept: Vec<(u64, Vec<u8>)>,
    kept_bytes: usize,
    /// All is kept up to there.
    keeping_until: u64,
    /// The last bytes that came, which are not judged yet.
    pending: Vec<u8>,
}

impl<'a> Excerpts<'a> {
    pub fn begin(rules: &'a Rules, head: &[u8], size: u64) -> Option<Excerpts<'a>> {
        let kind = Kind::of(head)?;
        Some(Excerpts {
            kind,
            wanted: &rules.wanted[kind as usize],
            size,
            sector_bytes: if kind == Kind::Ole2 { ole::sector_bytes(head)? } else { 0 },
            kept: Vec::new(),
            kept_bytes: 0,
            keeping_until: HEAD,
            pending: Vec::new(),
        })
    }

    /// Takes the next bytes, which begin at `offset`.
    pub fn feed(&mut self, piece: &[u8], offset: u64) {
        let mut bytes = std::mem::take(&mut self.pending);
        let start = offset - bytes.len() as u64;
        bytes.extend(piece);
        let (end, tail) = (start + bytes.len() as u64, self.size.saturating_sub(TAIL));
        let judged = match end == self.size {
            true => bytes.len(),
            false => bytes.len().saturating_sub(LOOK_AHEAD) / LOOK_AHEAD * LOOK_AHEAD,
        };
        let mut ranges: Vec<_> = std::iter::once(start..self.keeping_until).collect();
        if start < tail && self.kept_bytes < MOST_KEPT {
            ranges.extend(self.worth_keeping(&bytes, judged).into_iter().filter_map(
                |(at, length)| {
                    Some(start + at as u64).filter(|at| *at < tail).map(|at| at..at + length)
                },
            ));
        }
        self.keeping_until = ranges.iter().map(|range| range.end).max().unwrap_or(0);
        for range in ranges.into_iter().chain(std::iter::once(tail..self.size)) {
            self.keep(range, &bytes[..judged], start);
        }
        bytes.drain(..judged);
        self.pending = bytes;
    }

    /// Places among the first `judged` bytes, in order, each with a length.
    fn worth_keeping(&self, bytes: &[u8], judged: usize) -> Vec<(usize, u64)> {
        match self.kind {
            Kind::Zip => {
                let is_wanted = |at: &usize| {
                    let name = zip::local_name(&bytes[*at..bytes.len().min(at + LOOK_AHEAD)]);
                    let path = name.and_then(|name| str::from_utf8(name).ok());
                    path.and_then(|path| self.wanted.get(path)).is_some_and(|reach| *reach > 0)
                };
                let headers = memmem::find_iter(bytes, zip::LOCAL_HEADER);
                headers
                    .take_while(|at| *at < judged)
                    .filter(is_wanted)
                    .map(|at| (at, ENTRY))
                    .collect()
            }
            Kind::Ole2 => {
                let length = |sector: &[u8]| match ole::may_open_a_stream(sector) {
                    true => Some(STREAM),
                    false => {
                        ole::may_be_structure(sector, self.size).then_some(sector.len() as u64)
                    }
                };
                let sectors = bytes[..judged].chunks_exact(self.sector_bytes).enumerate();
                sectors.filter_map(|(n, it)| Some((n * self.sector_bytes, length(it)?))).collect()
            }
        }
    }

    /// Keeps what `bytes`, which begin at `start`, have of `range`.
    fn keep(&mut self, range: Range<u64>, bytes: &[u8], start: u64) {
        let kept_until = self.kept.last().map(|(offset, kept)| offset + kept.len() as u64);
        let from = range.start.max(start).max(kept_until.unwrap_or(0));
        let to = range.end.min(start + bytes.len() as u64);
        if from < to {
            let bytes = &bytes[(from - start) as usize..(to - start) as usize];
            self.kept_bytes += bytes.len();
            match self.kept.last_mut() {
                Some((_, last)) if kept_until == Some(from) => last.extend(bytes),
                _ => self.kept.push((from, bytes.to_vec())),
            }
        }
    }
}

impl Bytes for Excerpts<'_> {
    fn at(&self, offset: u64) -> &[u8] {
        let before = &self.kept[..self.kept.partition_point(|(start, _)| *start <= offset)];
        let found = before
            .last()
            .and_then(|(start, kept)| kept.get(usize::try_from(offset - start).ok()?..));
        found.unwrap_or_default()
    }
}
