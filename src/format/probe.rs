//! Gathers the evidence of one file, whether it is held whole or goes by once.

use super::container::{Excerpts, Kind};
use super::hunt::{Hunt, Window};
use super::knowledge::{Hit, Knowledge, Set};
use super::search::Fuel;
use super::sketch::Sketch;
use super::{Basis, Evidence, Finding, text};

/// How far from either end of a file a sequence that is tied to that end is looked for.
const EDGE: usize = 256 << 10;
/// Searched at once, and small enough to stay in the CPU's cache from one needle to the next.
const WINDOW: usize = 256 << 10;

pub fn examine(knowledge: &Knowledge, file: &[u8]) -> Evidence {
    let size = file.len() as u64;
    let (head, tail) = (&file[..file.len().min(EDGE)], &file[file.len().saturating_sub(EDGE)..]);
    let inside = Kind::of(head).map(|kind| knowledge.rules.hits(kind, &file, size));
    if let Some(finding) = inside.and_then(|hits| knowledge.rank(Basis::Container, hits)) {
        return Evidence(finding);
    }
    let (mut hits, sketch) = (Vec::new(), Sketch::of(head, size));
    for set in &knowledge.sets {
        let mut pursuit = Pursuit::begin(set, head, size, &sketch);
        pursuit.check_endings(tail);
        if !pursuit.is_over() {
            let overlap = if file.len() > WINDOW { pursuit.overlap() } else { 0 };
            for start in (0..file.len()).step_by(WINDOW) {
                let window = &file[start..file.len().min(start + WINDOW + overlap)];
                pursuit.search(window, start as u64);
            }
        }
        pursuit.finish(head, tail, size, &sketch, &mut hits);
    }
    by_signature(knowledge, hits, head)
}

fn by_signature(knowledge: &Knowledge, hits: Vec<Hit>, head: &[u8]) -> Evidence {
    Evidence(knowledge.rank(Basis::Signature, hits).unwrap_or_else(|| match head {
        [] => Finding::Empty,
        _ if text::looks_like_text(head) => Finding::Text,
        _ => Finding::Binary,
    }))
}

/// Keeps the two ends of a file, and searches the rest as it goes by.
pub struct Probe<'a> {
    knowledge: &'a Knowledge,
    size: u64,
    position: u64,
    head: Vec<u8>,
    tail: Vec<u8>,
    /// Once the head is whole.
    pursuits: Vec<Pursuit<'a>>,
    excerpts: Option<Excerpts<'a>>,
    /// The last bytes searched, for a match that straddles two pieces.
    seam: Vec<u8>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(knowledge: &'a Knowledge, size: u64) -> Probe<'a> {
        let [head, tail, seam] = Default::default();
        let pursuits = Vec::new();
        Probe { knowledge, size, position: 0, head, tail, pursuits, excerpts: None, seam }
    }

    /// Takes the next bytes of the file. Any past its size are ignored.
    pub fn feed(&mut self, piece: &[u8]) {
        let mut piece = &piece[..(self.size - self.position).min(piece.len() as u64) as usize];
        let before_tail = self.tail_start().saturating_sub(self.position);
        self.tail.extend(&piece[before_tail.min(piece.len() as u64) as usize..]);
        if self.pursuits.is_empty() {
            let taken;
            (taken, piece) = piece.split_at(piece.len().min(EDGE - self.head.len()));
            self.head.extend(taken);
            self.position += taken.len() as u64;
            if self.head.len() < EDGE {
                return;
            }
            self.begin();
        }
        for window in piece.chunks(WINDOW) {
            self.search(window);
        }
    }

    /// Passes over the bytes that cannot matter, and tells where the next piece must then begin.
    pub fn skip(&mut self) -> u64 {
        let is_idle = self.excerpts.is_none() && self.pursuits.iter().all(Pursuit::is_over);
        if is_idle && !self.pursuits.is_empty() {
            self.position = self.position.max(self.tail_start());
        }
        self.position
    }

    pub fn finish(self) -> Evidence {
        let Probe { knowledge, size, head, tail, pursuits, excerpts, .. } = self;
        if pursuits.is_empty() {
            return examine(knowledge, &head);
        }
        let inside = excerpts.map(|kept| knowledge.rules.hits(kept.kind, &kept, size));
        if let Some(finding) = inside.and_then(|hits| knowledge.rank(Basis::Container, hits)) {
            return Evidence(finding);
        }
        let (mut hits, sketch) = (Vec::new(), Sketch::of(&head, size));
        for mut pursuit in pursuits {
            pursuit.check_endings(&tail);
            pursuit.finish(&head, &tail, size, &sketch, &mut hits);
        }
        by_signature(knowledge, hits, &head)
    }

    fn tail_start(&self) -> u64 {
        self.size.saturating_sub(EDGE as u64)
    }

    fn begin(&mut self) {
        let (knowledge, size, head) = (self.knowledge, self.size, std::mem::take(&mut self.head));
        let sketch = Sketch::of(&head, size);
        self.pursuits =
            knowledge.sets.iter().map(|set| Pursuit::begin(set, &head, size, &sketch)).collect();
        self.excerpts = Excerpts::begin(&knowledge.rules, &head, size);
        self.position = 0;
        self.search(&head);
        self.head = head;
    }

    fn search(&mut self, window: &[u8]) {
        let offset = self.position;
        self.position += window.len() as u64;
        if let Some(excerpts) = &mut self.excerpts {
            excerpts.feed(window, offset);
        }
        let overlap = self.pursuits.iter().map(Pursuit::overlap).max().unwrap_or(0);
        let seam_offset = offset - self.seam.len() as u64;
        self.seam.extend(&window[..window.len().min(overlap)]);
        for pursuit in &mut self.pursuits {
            pursuit.search(&self.seam, seam_offset);
            pursuit.search(window, offset);
        }
        if window.len() > overlap {
            self.seam.clear();
            self.seam.extend(&window[window.len() - overlap..]);
        } else {
            self.seam.drain(..self.seam.len().saturating_sub(overlap));
        }
    }
}

/// The signatures of one set that a file's start has not ruled out.
struct Pursuit<'a> {
    set: &'a Set,
    fuel: Fuel,
    /// Each with its signature's number.
    hunts: Vec<(usize, Hunt<'a>)>,
}

impl<'a> Pursuit<'a> {
    fn begin(set: &'a Set, head: &[u8], size: u64, sketch: &Sketch) -> Pursuit<'a> {
        let mut pursuit = Pursuit { set, fuel: Fuel::for_file(size), hunts: Vec::new() };
        let candidates = set.index.by_head(head, sketch, &mut pursuit.fuel);
        pursuit.take_up(candidates, head);
        pursuit
    }

    fn take_up(&mut self, candidates: Vec<usize>, head: &[u8]) {
        let mut head = Window::new(head, 0);
        for number in candidates {
            let hunt = Hunt::begin(&self.set.signatures[number].1, &mut head, &mut self.fuel);
            self.hunts.extend(hunt.map(|hunt| (number, hunt)));
        }
    }

    fn is_over(&self) -> bool {
        self.hunts.iter().all(|(_, hunt)| hunt.is_over())
    }

    fn overlap(&self) -> usize {
        self.hunts.iter().map(|(_, hunt)| hunt.overlap()).max().unwrap_or(0)
    }

    fn search(&mut self, bytes: &[u8], offset: u64) {
        let mut window = Window::new(bytes, offset);
        self.hunts.iter_mut().for_each(|(_, hunt)| hunt.search(&mut window, &mut self.fuel));
    }

    fn check_endings(&mut self, tail: &[u8]) {
        let Pursuit { set, fuel, hunts } = self;
        let mut tail = Window::new(tail, 0);
        hunts.retain(|(number, _)| tail.ends_like(&set.signatures[*number].1, fuel));
    }

    /// A signature with no opening is searched for only now, and only at the two ends: otherwise
    /// every file would be searched whole.
    fn finish(mut self, head: &[u8], tail: &[u8], size: u64, sketch: &Sketch, hits: &mut Vec<Hit>) {
        self.collect(hits);
        let candidates = self.set.index.by_tail(tail, sketch, &mut self.fuel);
        self.take_up(candidates, head);
        self.check_endings(tail);
        self.search(head, 0);
        self.search(tail, size - tail.len() as u64);
        self.collect(hits);
    }

    fn collect(&mut self, hits: &mut Vec<Hit>) {
        for (number, _) in self.hunts.drain(..).filter(|(_, hunt)| hunt.is_over()) {
            let (format, signature) = &self.set.signatures[number];
            hits.push((*format, signature.weight()));
        }
    }
}
