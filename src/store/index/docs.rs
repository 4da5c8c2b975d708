//! A set of the documents of one segment.

use std::io;
use std::iter::successors;

use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, InvertedIndexReader};

/// The documents of one word of a set.
pub const BLOCK: u32 = u64::BITS;

#[derive(Clone)]
pub struct Docs {
    bits: Vec<u64>,
    size: u32,
}

impl Docs {
    pub fn none(size: u32) -> Docs {
        Docs { bits: vec![0; size.div_ceil(64) as usize], size }
    }

    pub fn all(size: u32) -> Docs {
        Docs::none(size).inverted()
    }

    pub fn inverted(mut self) -> Docs {
        self.bits.iter_mut().for_each(|bits| *bits = !*bits);
        if let Some(last) = self.bits.last_mut() {
            *last &= u64::MAX >> (self.size.wrapping_neg() % 64);
        }
        self
    }

    pub fn insert(&mut self, doc: DocId) {
        self.bits[doc as usize / 64] |= 1 << (doc % 64);
    }

    pub fn remove(&mut self, doc: DocId) {
        self.bits[doc as usize / 64] &= !(1 << (doc % 64));
    }

    pub fn contains(&self, doc: DocId) -> bool {
        self.bits[doc as usize / 64] & 1 << (doc % 64) != 0
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(DocId) -> bool) {
        self.clone().iter().filter(|doc| !is_kept(*doc)).for_each(|doc| self.remove(doc));
    }

    /// Of the segment.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Adds the documents that hold a term.
    pub fn insert_holders(
        &mut self,
        index: &InvertedIndexReader,
        term: &TermInfo,
    ) -> io::Result<()> {
        if term.doc_freq == self.size {
            *self = Docs::all(self.size);
            return Ok(());
        }
        let mut postings =
            index.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
        while !postings.docs().is_empty() {
            postings.docs().iter().for_each(|&doc| self.insert(doc));
            postings.advance();
        }
        Ok(())
    }

    pub fn add(&mut self, other: &Docs) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(bits, other)| *bits |= other);
    }

    pub fn keep(&mut self, other: &Docs) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(bits, other)| *bits &= other);
    }

    pub fn count(&self) -> u64 {
        self.bits.iter().map(|bits| u64::from(bits.count_ones())).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.bits.iter().all(|&bits| bits == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = DocId> {
        self.blocks().flat_map(|(_, _, docs)| docs)
    }

    /// Each block that is not empty: its number, how many documents it has, and which.
    pub fn blocks(&self) -> impl Iterator<Item = (u32, u32, impl Iterator<Item = DocId>)> {
        (0..).zip(&self.bits).filter(|(_, bits)| **bits != 0).map(|(block, &bits)| {
            let lowest_first =
                successors(Some(bits), |it| Some(it & (it - 1)).filter(|it| *it != 0));
            let docs = lowest_first.map(move |bits| block * BLOCK + bits.trailing_zeros());
            (block, bits.count_ones(), docs)
        })
    }
}
