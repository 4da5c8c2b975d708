//! Keeps the best hits: highest score, then shortest matching title, then lowest id.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::DocId;

use super::matching::{Matches, TITLE_SCORE};
use super::opened::{Numbers, Opened};
use super::schema::id_from_parts;
use crate::model::Id;

/// The lowest comes first.
type Rank = (Reverse<u32>, u32);

pub fn rank(numbers: &Numbers, matches: &Matches, doc: DocId) -> Rank {
    let score = matches.score(doc);
    (Reverse(score), if score < TITLE_SCORE { 0 } else { numbers.title_length(doc) })
}

pub struct Ranking {
    limit: usize,
    /// The worst hit is on top.
    best: BinaryHeap<(Rank, [u64; 3])>,
}

impl Ranking {
    pub fn best(parts: &[(&Opened, Matches)], limit: Option<usize>) -> tantivy::Result<Vec<Id>> {
        let mut ranking = Ranking { limit: limit.unwrap_or(usize::MAX), best: BinaryHeap::new() };
        let mut oldest_first = Vec::new();
        for (segment, matches) in parts.iter().filter(|(_, matches)| !matches.docs.is_empty()) {
            oldest_first.push((segment.numbers()?, matches));
        }
        oldest_first.sort_by_key(|(numbers, _)| numbers.floor());
        oldest_first.into_iter().for_each(|(numbers, matches)| ranking.add(numbers, matches));
        let mut hits = ranking.best.into_vec();
        hits.sort_unstable();
        Ok(hits.into_iter().map(|(_, parts)| id_from_parts(parts)).collect())
    }

    fn add(&mut self, numbers: &Numbers, matches: &Matches) {
        let is_too_recent = |worst: &(Rank, _)| *worst < ((Reverse(0), 0), numbers.floor());
        let is_full = self.best.len() >= self.limit;
        if is_full && matches.scores.is_empty() && self.best.peek().is_none_or(is_too_recent) {
            return;
        }
        matches.docs.iter().for_each(|doc| {
            let rank = rank(numbers, matches, doc);
            if self.best.len() < self.limit {
                self.best.push((rank, numbers.id(doc)));
            } else if let Some(mut worst) = self.best.peek_mut()
                && rank <= worst.0
                && let hit = (rank, numbers.id(doc))
                && hit < *worst
            {
                *worst = hit;
            }
        });
    }
}
