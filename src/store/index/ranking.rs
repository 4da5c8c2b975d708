//! Keeps the best hits: highest score, then shortest matching title, then lowest id.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::DocId;

use super::docs::BLOCK;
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
        let is_unscored = matches.scores.is_empty();
        if is_unscored && self.is_full_before(|| numbers.floor()) {
            return;
        }
        for (block, count, docs) in matches.docs.blocks() {
            // A block's floor costs all its ids, once. A few hits are not worth that.
            let is_dense = count > BLOCK / 8;
            if !(is_unscored && is_dense && self.is_full_before(|| numbers.floor_of(block))) {
                docs.for_each(|doc| self.offer(rank(numbers, matches, doc), || numbers.id(doc)));
            }
        }
    }

    /// Whether no hit of no score could get in, with this id or a higher one.
    fn is_full_before(&self, id: impl Fn() -> [u64; 3]) -> bool {
        self.best.len() >= self.limit
            && self.best.peek().is_none_or(|worst| *worst < ((Reverse(0), 0), id()))
    }

    fn offer(&mut self, rank: Rank, id: impl Fn() -> [u64; 3]) {
        if self.best.len() < self.limit {
            self.best.push((rank, id()));
        } else if let Some(mut worst) = self.best.peek_mut()
            && rank <= worst.0
            && let hit = (rank, id())
            && hit < *worst
        {
            *worst = hit;
        }
    }
}
