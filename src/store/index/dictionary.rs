//! Numbers byte strings in the order in which they first come.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

#[derive(Default)]
pub struct Dictionary {
    hasher: RandomState,
    /// Each string's mark and number. Growing the table reads no string.
    table: HashTable<([u8; 8], u32)>,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// The mark of a string up to this length is the string itself, so finding it reads nothing else.
const SHORT: usize = 7;

impl Dictionary {
    /// About what a string takes beside its bytes.
    pub const ENTRY_BYTES: usize = 32;

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[number as usize]]
    }

    #[inline]
    pub fn number(&mut self, key: &[u8]) -> u32 {
        let mark = self.mark(key);
        let is_it = |&(other, number): &([u8; 8], u32)| {
            other == mark.to_le_bytes() && (key.len() <= SHORT || self.get(number) == key)
        };
        match self.table.find(self.hasher.hash_one(mark), is_it) {
            Some(&(_, number)) => number,
            None => self.insert(mark, key),
        }
    }

    fn insert(&mut self, mark: u64, key: &[u8]) -> u32 {
        let entry = (mark.to_le_bytes(), self.ends.len() as u32);
        self.bytes.extend_from_slice(key);
        self.ends.push(self.bytes.len());
        let hash = |entry: &([u8; 8], u32)| self.hasher.hash_one(u64::from_le_bytes(entry.0));
        self.table.insert_unique(hash(&entry), entry, hash);
        entry.1
    }

    /// Its top byte is a short string's length, and all ones above a longer one's hash.
    #[inline]
    fn mark(&self, key: &[u8]) -> u64 {
        let length = key.len();
        let bytes = match (key.first_chunk(), key.last_chunk()) {
            _ if length > SHORT => return self.hasher.hash_one(key) | 0xff << 56,
            (Some(&first), Some(&last)) => {
                let [first, last] = [first, last].map(|four| u64::from(u32::from_le_bytes(four)));
                first | last << (8 * (length - 4))
            }
            _ => key.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        (length as u64) << 56 | bytes
    }

    /// Ids come in order already, and most other strings differ in their first eight bytes,
    /// which are compared as a number.
    pub fn in_order(&self) -> impl Iterator<Item = u32> {
        let start = |key: &[u8]| std::array::from_fn(|at| key.get(at).copied().unwrap_or(0));
        let keyed = |number| (u64::from_be_bytes(start(self.get(number))), number);
        let mut all: Vec<_> = (0..self.ends.len() as u32).map(keyed).collect();
        all.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| self.get(a.1).cmp(self.get(b.1))));
        all.into_iter().map(|(_, number)| number)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded::config())]

        #[test]
        fn strings_come_out_once_and_in_byte_order(
            mut keys in prop::collection::vec("[\0a]{0,2}a{0,7}[\0aé]{0,3}", 0..60),
        ) {
            let mut dictionary = Dictionary::default();
            for key in &keys {
                let number = dictionary.number(key.as_bytes());
                prop_assert_eq!(dictionary.get(number), key.as_bytes());
            }
            keys.sort();
            keys.dedup();
            let sorted = dictionary.in_order().map(|number| dictionary.get(number));
            prop_assert!(sorted.eq(keys.iter().map(String::as_bytes)));
        }
    }
}
