//! All that a matcher knows, compiled, and how it decides between formats.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::container::{self, Rules};
use super::index::Index;
use super::signature::Signature;
use super::{Basis, Droid, Finding, Identified, built_in};

const PLAIN_TEXT: &str = "x-fmt/111";

/// A format is its place in `formats`.
pub struct Knowledge {
    formats: Vec<Known>,
    by_extension: HashMap<String, Vec<usize>>,
    plain_text: usize,
    /// The built-in one, then that of the imports. Each has its own fuel, so that no import can
    /// starve a built-in signature.
    pub sets: Vec<Set>,
    pub rules: Rules,
}

struct Known {
    puid: Arc<str>,
    outranks: Vec<usize>,
    has_signature: bool,
}

pub struct Set {
    /// Each with its format.
    pub signatures: Vec<(usize, Signature)>,
    pub index: Index,
}

/// A format that matched, and the weight of the signature that did.
pub type Hit = (usize, usize);

impl Set {
    fn new(signatures: Vec<(usize, Signature)>) -> Set {
        Set { index: Index::new(signatures.iter().map(|(_, signature)| signature)), signatures }
    }
}

#[derive(Default)]
struct Numbering {
    formats: Vec<Known>,
    numbers: HashMap<Arc<str>, usize>,
}

impl Numbering {
    fn of(&mut self, puid: &str) -> usize {
        if let Some(number) = self.numbers.get(puid) {
            return *number;
        }
        let puid = Arc::<str>::from(puid);
        self.numbers.insert(puid.clone(), self.formats.len());
        self.formats.push(Known { puid, outranks: Vec::new(), has_signature: false });
        self.formats.len() - 1
    }

    fn of_signed(&mut self, puid: &str) -> usize {
        let number = self.of(puid);
        self.formats[number].has_signature = true;
        number
    }
}

impl Knowledge {
    pub fn compile(imported: &[Droid]) -> Knowledge {
        let built_in = built_in::built_in_formats();
        let described = || built_in.iter().chain(imported.iter().flat_map(|droid| &droid.formats));
        let mut all = Numbering::default();
        let mut by_extension = HashMap::<_, Vec<_>>::new();
        let numbers: Vec<_> = described().map(|format| all.of(&format.puid)).collect();
        for (format, number) in described().zip(numbers) {
            let outranked: Vec<_> = format.has_priority_over.iter().map(|it| all.of(it)).collect();
            all.formats[number].outranks.extend(outranked);
            for extension in &format.extensions {
                by_extension.entry(extension.to_lowercase()).or_default().push(number);
            }
        }
        for formats in by_extension.values_mut() {
            formats.sort_unstable();
            formats.dedup();
        }

        // A byte signature would take a container for any document that it embeds.
        let own_rules = container::built_in_rules();
        let ruled: HashSet<_> = own_rules.iter().map(|rule| rule.puid.as_str()).collect();
        let own = (built_in::signatures().filter(|(puid, _)| !ruled.contains(puid)))
            .map(|(puid, signature)| (all.of_signed(puid), signature));
        let mut sets = vec![Set::new(own.collect())];
        if !imported.is_empty() {
            // Releases of the registry mostly repeat one another.
            let mut known: HashSet<_> = sets[0].signatures.iter().map(|(n, it)| (*n, it)).collect();
            let added = (imported.iter().flat_map(|droid| &droid.signatures))
                .filter(|(puid, _)| !ruled.contains(puid.as_str()))
                .map(|(puid, signature)| (all.of_signed(puid), &**signature))
                .filter(|pair| known.insert(*pair))
                .map(|(number, signature)| (number, signature.clone()));
            sets.push(Set::new(added.collect()));
        }

        let rules = own_rules.iter().chain(imported.iter().flat_map(|droid| &droid.rules));
        let rules = Rules::new(rules.map(|rule| (all.of_signed(&rule.puid), rule)));
        Knowledge {
            plain_text: all.of(PLAIN_TEXT),
            formats: all.formats,
            by_extension,
            sets,
            rules,
        }
    }

    /// Keeps the formats that no other outranks, even through formats that did not match.
    pub fn rank(&self, basis: Basis, mut hits: Vec<Hit>) -> Option<Finding> {
        hits.sort_unstable_by_key(|&(format, weight)| (Reverse(weight), format));
        let mut seen = HashSet::new();
        let mut formats: Vec<_> = hits.iter().map(|hit| hit.0).collect();
        if formats.len() > 1 {
            formats.retain(|format| seen.insert(*format));
            let (mut outranked, mut left) = (HashSet::new(), formats.clone());
            while let Some(format) = left.pop() {
                let lower = self.formats[format].outranks.iter();
                left.extend(lower.filter(|&&lower| lower != format && outranked.insert(lower)));
            }
            // Imports can make priorities go round in a circle.
            if formats.iter().any(|format| !outranked.contains(format)) {
                formats.retain(|format| !outranked.contains(format));
            }
        }
        (!formats.is_empty()).then(|| Finding::Formats(basis, formats.into()))
    }

    pub fn conclude(&self, finding: &Finding, name: &str) -> Identified {
        let named = self.named_by(name);
        let (format, basis) = match finding {
            Finding::Formats(basis, formats) => {
                let fitting = formats.iter().find(|format| named.contains(format));
                (fitting.or(formats.first()).copied(), *basis)
            }
            Finding::Text if named.is_empty() || named.contains(&self.plain_text) => {
                (Some(self.plain_text), Basis::Text)
            }
            _ => {
                // The bytes have ruled out every format that they could have shown.
                let is_possible = |&&format: &&usize| match format == self.plain_text {
                    true => *finding == Finding::Empty,
                    false => !self.formats[format].has_signature,
                };
                let mut possible = named.iter().filter(is_possible);
                match (possible.next(), possible.next()) {
                    (Some(only), None) => (Some(*only), Basis::Extension),
                    _ => (None, Basis::None),
                }
            }
        };
        Identified { puid: format.map(|format| self.formats[format].puid.clone()), basis }
    }

    fn named_by(&self, path: &str) -> &[usize] {
        let extension = path.rsplit_once('.').map(|(_, end)| end).filter(|end| !end.contains('/'));
        let formats = extension.and_then(|end| self.by_extension.get(&end.to_lowercase()));
        formats.map_or(&[], Vec::as_slice)
    }
}
