//! Where each word, or each whole value, of one path occurs.
//!
//! Adding a term only notes its number. All the sorting is left to one pass at the end, which
//! costs less than keeping a list for each term, as tantivy's own writer does.

use std::io;

use tantivy::DocId;
use tantivy::postings::FieldSerializer;

use super::dictionary::Dictionary;

pub trait Lists: Default {
    /// `head` is what all its terms start with.
    fn write(self, head: &[u8], out: &mut FieldSerializer) -> io::Result<()>;
}

#[derive(Default)]
pub struct WordLists {
    words: Dictionary,
    /// The word and the position of each, document after document.
    occurrences: Vec<(u32, u32)>,
    /// Each document, and where its occurrences start.
    docs: Vec<(DocId, u32)>,
}

impl WordLists {
    /// Positions must rise within a document. Returns about the memory that this adds to the peak.
    #[inline]
    pub fn add(&mut self, word: &[u8], doc: DocId, position: u32) -> usize {
        let mut bytes = 16;
        if self.docs.last().is_none_or(|last| last.0 != doc) {
            self.docs.push((doc, self.occurrences.len() as u32));
            bytes += 8;
        }
        let known = self.words.count();
        self.occurrences.push((self.words.number(word), position));
        if self.words.count() > known {
            bytes + word.len() + Dictionary::ENTRY_BYTES
        } else {
            bytes
        }
    }
}

impl Lists for WordLists {
    fn write(self, head: &[u8], out: &mut FieldSerializer) -> io::Result<()> {
        let WordLists { words, occurrences, docs } = self;
        let mut by_word = ByTerm::sized(words.count(), occurrences.iter().map(|it| it.0));
        let ends = docs.iter().skip(1).map(|next| next.1 as usize).chain([occurrences.len()]);
        for (&(doc, start), end) in docs.iter().zip(ends) {
            for &(word, position) in &occurrences[start as usize..end] {
                by_word.put(word, (doc, position));
            }
        }
        let (mut term, mut steps) = (Vec::new(), Vec::new());
        for word in words.in_order() {
            let each_doc = || by_word.of(word).chunk_by(|one, other| one.0 == other.0);
            out.new_term(
                spelled(&mut term, head, words.get(word)),
                each_doc().count() as u32,
                true,
            )?;
            for run in each_doc() {
                let mut last = 0;
                steps.clear();
                steps.extend(run.iter().map(|it| it.1 - std::mem::replace(&mut last, it.1)));
                out.write_doc(run[0].0, steps.len() as u32, &steps);
            }
            out.close_term()?;
        }
        Ok(())
    }
}

/// The first of some consecutive documents, and the one after the last.
type Run = (DocId, DocId);

/// Most values are either a unit's own or shared with its neighbours, and so make a single run.
#[derive(Default)]
pub struct ValueLists {
    values: Dictionary,
    /// For each value.
    last_runs: Vec<Run>,
    earlier_runs: Vec<(u32, Run)>,
    latest: u32,
}

impl ValueLists {
    /// Returns about the memory that this adds to the peak.
    pub fn add(&mut self, value: &[u8], doc: DocId) -> usize {
        if self.last_runs.is_empty() || self.values.get(self.latest) != value {
            self.latest = self.values.number(value);
        }
        if self.values.count() == self.last_runs.len() {
            return self.repeat(self.latest, doc);
        }
        self.last_runs.push((doc, doc + 1));
        value.len() + Dictionary::ENTRY_BYTES + size_of::<Run>()
    }

    /// The number of the value that was added last.
    pub fn latest(&self) -> u32 {
        self.latest
    }

    /// Adds a value by its number.
    #[inline]
    pub fn repeat(&mut self, value: u32, doc: DocId) -> usize {
        let run = &mut self.last_runs[value as usize];
        if run.1 >= doc {
            run.1 = doc + 1;
            return 0;
        }
        self.earlier_runs.push((value, std::mem::replace(run, (doc, doc + 1))));
        2 * size_of::<Run>()
    }
}

impl Lists for ValueLists {
    fn write(self, head: &[u8], out: &mut FieldSerializer) -> io::Result<()> {
        let ValueLists { values, last_runs, earlier_runs, .. } = self;
        let mut earlier = ByTerm::sized(values.count(), earlier_runs.iter().map(|it| it.0));
        earlier_runs.into_iter().for_each(|(value, run)| earlier.put(value, run));
        let mut term = Vec::new();
        for value in values.in_order() {
            let runs = || earlier.of(value).iter().chain([&last_runs[value as usize]]);
            let docs = runs().map(|run| run.1 - run.0).sum();
            out.new_term(spelled(&mut term, head, values.get(value)), docs, false)?;
            runs().flat_map(|run| run.0..run.1).for_each(|doc| out.write_doc(doc, 0, &[]));
            out.close_term()?;
        }
        Ok(())
    }
}

fn spelled<'a>(term: &'a mut Vec<u8>, head: &[u8], rest: &[u8]) -> &'a [u8] {
    term.clear();
    term.extend_from_slice(head);
    term.extend_from_slice(rest);
    term
}

/// A counting sort, which keeps the order of each term's pairs.
struct ByTerm {
    bounds: Vec<u32>,
    pairs: Vec<(u32, u32)>,
}

impl ByTerm {
    /// `terms` has the term of each pair that will be put.
    fn sized(count: usize, terms: impl ExactSizeIterator<Item = u32>) -> ByTerm {
        let (mut bounds, pairs) = (vec![0; count + 2], vec![(0, 0); terms.len()]);
        terms.for_each(|term| bounds[term as usize + 2] += 1);
        (1..bounds.len()).for_each(|term| bounds[term] += bounds[term - 1]);
        ByTerm { bounds, pairs }
    }

    fn put(&mut self, term: u32, pair: (u32, u32)) {
        let next = &mut self.bounds[term as usize + 1];
        self.pairs[*next as usize] = pair;
        *next += 1;
    }

    /// Once all are put.
    fn of(&self, term: u32) -> &[(u32, u32)] {
        &self.pairs[self.bounds[term as usize] as usize..self.bounds[term as usize + 1] as usize]
    }
}
