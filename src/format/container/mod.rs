//! Tells formats by what a ZIP or an OLE2 file holds: the names of its parts, and their first bytes.

mod excerpts;
mod office;
mod ole;
mod zip;

use std::collections::{BTreeMap, HashMap, HashSet};

pub use self::excerpts::Excerpts;
pub use self::office::built_in_rules;
use super::hunt::{Hunt, Window};
use super::knowledge::Hit;
use super::search::Fuel;
use super::signature::Signature;

/// The most that is read of one part, and of all a file's parts.
const LONGEST_PART: usize = 1 << 20;
const ALL_PARTS: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Zip,
    Ole2,
}

impl Kind {
    pub fn of(head: &[u8]) -> Option<Kind> {
        match head {
            [b'P', b'K', 3, 4, ..] => Some(Kind::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1, ..] => Some(Kind::Ole2),
            _ => None,
        }
    }
}

/// A format whose files have all these parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub puid: String,
    pub kind: Kind,
    /// Each path comes with signatures, of which its part must match one if there is any.
    pub parts: Vec<(String, Vec<Signature>)>,
}

/// What can be read of a file.
pub trait Bytes {
    /// Those from `offset` on that are at hand in one piece. There may be none.
    fn at(&self, offset: u64) -> &[u8];
}

impl Bytes for &[u8] {
    fn at(&self, offset: u64) -> &[u8] {
        usize::try_from(offset).ok().and_then(|offset| self.get(offset..)).unwrap_or_default()
    }
}

/// The paths that rules name, and how much of each part they look at.
type Wanted = BTreeMap<String, usize>;

/// The wanted parts that a file has.
#[derive(Default)]
struct Parts<'a> {
    found: HashMap<&'a str, Part>,
    bytes_read: usize,
}

struct Part {
    start: Vec<u8>,
    size: u64,
}

impl<'a> Parts<'a> {
    /// `read` gives no more bytes than it is asked for. Of two parts with one path, the first counts.
    fn offer(
        &mut self,
        wanted: &'a Wanted,
        path: &str,
        size: u64,
        read: impl FnOnce(usize) -> Option<Vec<u8>>,
    ) {
        let Some((path, reach)) = wanted.get_key_value(path) else { return };
        self.found.entry(path).or_insert_with(|| {
            let most = size.min((ALL_PARTS - self.bytes_read).min(*reach) as u64) as usize;
            self.bytes_read += most;
            Part { start: (most > 0).then(|| read(most)).flatten().unwrap_or_default(), size }
        });
    }
}

impl Part {
    fn matches(&self, signature: &Signature, fuel: &mut Fuel) -> bool {
        let mut window = Window::new(&self.start, 0);
        let Some(mut hunt) = Hunt::begin(signature, &mut window, fuel) else { return false };
        hunt.search(&mut window, fuel);
        let can_tell = signature.endings.is_empty() || self.start.len() as u64 == self.size;
        hunt.is_over() && can_tell && window.ends_like(signature, fuel)
    }
}

pub struct Rules {
    /// Each with its format. The built-in ones come first, while there is fuel.
    rules: Vec<(usize, Rule)>,
    /// By kind.
    wanted: [Wanted; 2],
}

impl Rules {
    pub fn new<'a>(all: impl Iterator<Item = (usize, &'a Rule)>) -> Rules {
        let (mut rules, mut wanted) = (Vec::new(), <[Wanted; 2]>::default());
        let mut seen = HashSet::new();
        for (format, rule) in all.filter(|(_, rule)| seen.insert(*rule)) {
            for (path, signatures) in &rule.parts {
                let reach = wanted[rule.kind as usize].entry(path.clone()).or_default();
                *reach = signatures.iter().map(Signature::reach).fold(*reach, usize::max);
                *reach = LONGEST_PART.min(*reach);
            }
            rules.push((format, rule.clone()));
        }
        Rules { rules, wanted }
    }

    /// A damaged container is judged on the parts that come before the damage.
    pub fn hits(&self, kind: Kind, file: &dyn Bytes, size: u64) -> Vec<Hit> {
        let (wanted, mut parts) = (&self.wanted[kind as usize], Parts::default());
        match kind {
            Kind::Zip => zip::list(file, size, wanted, &mut parts),
            Kind::Ole2 => ole::list(file, wanted, &mut parts),
        };
        let mut fuel = Fuel::for_file(0);
        let mut weight_of = |(path, signatures): &(String, Vec<Signature>)| {
            let part = parts.found.get(path.as_str())?;
            let matching = signatures.iter().find(|signature| part.matches(signature, &mut fuel));
            matching.map(Signature::weight).or(signatures.is_empty().then_some(1))
        };
        let rules = self.rules.iter().filter(|(_, rule)| rule.kind == kind);
        rules
            .filter_map(|(format, rule)| {
                Some((*format, rule.parts.iter().map(&mut weight_of).sum::<Option<usize>>()?))
            })
            .collect()
    }
}

/// The little-endian number of `N` bytes at `at`.
fn number<const N: usize>(bytes: &[u8], at: usize) -> Option<u64> {
    let digits = bytes.get(at..)?.first_chunk::<N>()?;
    Some(digits.iter().rev().fold(0, |number, &digit| number << 8 | u64::from(digit)))
}
