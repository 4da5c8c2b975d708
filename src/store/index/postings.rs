//! Gathers where each term of one field occurs, then writes that out in tantivy's format.
//!
//! Adding a term only notes its number. All the sorting is left to one pass at the end, which
//! costs less than keeping a list for each term, as tantivy's own writer does.

use std::hash::BuildHasher;
use std::io;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use tantivy::DocId;
use tantivy::postings::InvertedIndexSerializer;
use tantivy::schema::Field;

use super::terms::END_OF_PATH;

#[derive(Default)]
pub struct Postings {
    terms: Dictionary,
    /// The term of each occurrence, document after document.
    occurrences: Vec<u32>,
    /// The position of each; empty in a field that has none.
    positions: Vec<u32>,
    /// Where each document's occurrences end.
    ends: Vec<usize>,
}

impl Postings {
    pub fn add(&mut self, term: &str) {
        self.occurrences.push(self.terms.number(term.as_bytes()));
    }

    /// Positions must rise within a document.
    pub fn add_at(&mut self, term: &str, position: u32) {
        self.add(term);
        self.positions.push(position);
    }

    pub fn end_document(&mut self) {
        self.ends.push(self.occurrences.len());
    }

    /// About what it takes at its peak, while it is written.
    pub fn memory(&self) -> usize {
        let numbers = self.occurrences.len() + self.positions.len();
        8 * (numbers + self.ends.len()) + self.terms.bytes.len() + 40 * self.terms.ends.len()
    }

    pub fn write(self, field: Field, out: &mut InvertedIndexSerializer) -> io::Result<()> {
        let has_positions = !self.positions.is_empty();
        let mut out = out.new_field(field, self.occurrences.len() as u64, None)?;
        let (bounds, docs, positions) = self.by_term();
        let mut steps = Vec::new();
        for term in self.terms.in_order() {
            let mut at = bounds[term as usize];
            let each_doc =
                || docs[bounds[term as usize]..bounds[term as usize + 1]].chunk_by(u32::eq);
            out.new_term(self.terms.get(term), each_doc().count() as u32, has_positions)?;
            for run in each_doc() {
                if has_positions {
                    let mut last = 0;
                    let step = |&position: &u32| position - std::mem::replace(&mut last, position);
                    steps.clear();
                    steps.extend(positions[at..at + run.len()].iter().map(step));
                    at += run.len();
                }
                out.write_doc(run[0], steps.len() as u32, &steps);
            }
            out.close_term()?;
        }
        out.close()
    }

    /// A counting sort: where each term's occurrences begin, then their documents and positions.
    fn by_term(&self) -> (Vec<usize>, Vec<DocId>, Vec<u32>) {
        let mut bounds = vec![0; self.terms.ends.len() + 2];
        self.occurrences.iter().for_each(|&term| bounds[term as usize + 2] += 1);
        (1..bounds.len()).for_each(|term| bounds[term] += bounds[term - 1]);
        let mut docs = vec![0; self.occurrences.len()];
        let (mut positions, mut start) = (vec![0; self.positions.len()], 0);
        for (doc, &end) in (0..).zip(&self.ends) {
            for occurrence in std::mem::replace(&mut start, end)..end {
                let next = &mut bounds[self.occurrences[occurrence] as usize + 1];
                docs[*next] = doc;
                if let Some(&position) = self.positions.get(occurrence) {
                    positions[*next] = position;
                }
                *next += 1;
            }
        }
        (bounds, docs, positions)
    }
}

/// Numbers byte strings in the order in which they first come.
#[derive(Default)]
struct Dictionary {
    hasher: RandomState,
    /// Each number with its hash, so that growing the table reads no string.
    table: HashTable<(u32, u32)>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Dictionary {
    fn get(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[number as usize]]
    }

    fn number(&mut self, key: &[u8]) -> u32 {
        // The table looks at both ends of a hash.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.hasher.hash_one(key) as u32;
        let is_it = |&(number, other): &(u32, u32)| other == hash && self.get(number) == key;
        let known = self.table.find(widened(hash), is_it);
        known.map(|&(number, _)| number).unwrap_or_else(|| {
            let number = self.ends.len() as u32;
            self.bytes.extend_from_slice(key);
            self.ends.push(self.bytes.len());
            self.table.insert_unique(widened(hash), (number, hash), |&(_, hash)| widened(hash));
            number
        })
    }

    /// Sorts path by path: ids then come in order already, and most other values differ in their
    /// first eight bytes, which are compared as a number.
    fn in_order(&self) -> impl Iterator<Item = u32> {
        let (mut heads, mut columns) = (Dictionary::default(), Vec::<Vec<(u64, u32)>>::new());
        for number in 0..self.ends.len() as u32 {
            let term = self.get(number);
            let length = memchr::memchr(END_OF_PATH, term).map_or(term.len(), |end| end + 1);
            let (head, value) = term.split_at(length);
            let column = heads.number(head) as usize;
            columns.resize_with(heads.ends.len(), Vec::new);
            let start = std::array::from_fn(|at| value.get(at).copied().unwrap_or(0));
            columns[column].push((u64::from_be_bytes(start), number));
        }
        columns.sort_unstable_by_key(|column| self.get(column[0].1));
        columns.into_iter().flat_map(|mut column| {
            column.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| self.get(a.1).cmp(self.get(b.1))));
            column.into_iter().map(|(_, number)| number)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn terms_come_out_once_and_in_byte_order(
            mut terms in prop::collection::vec("[a.]{1,3}\0a{0,9}[\0aé]{0,3}", 0..60),
        ) {
            let mut dictionary = Dictionary::default();
            for term in &terms {
                let number = dictionary.number(term.as_bytes());
                prop_assert_eq!(dictionary.get(number), term.as_bytes());
            }
            terms.sort();
            terms.dedup();
            let sorted = dictionary.in_order().map(|number| dictionary.get(number));
            prop_assert!(sorted.eq(terms.iter().map(String::as_bytes)));
        }
    }
}
