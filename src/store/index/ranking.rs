//! Keeps the best hits: highest score, then shortest matching title, then lowest id.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::SegmentReader;

use super::matching::{Matches, TITLE_SCORE};
use super::schema::{NUMBERS, id_from_parts};
use crate::model::Id;

/// The lowest comes first.
type Rank = (Reverse<u32>, u32);

pub struct Ranking {
    limit: usize,
    /// The worst hit is on top.
    best: BinaryHeap<(Rank, [u64; 3])>,
}

impl Ranking {
    pub fn new(limit: Option<usize>) -> Ranking {
        Ranking { limit: limit.unwrap_or(usize::MAX), best: BinaryHeap::new() }
    }

    pub fn add(&mut self, segment: &SegmentReader, matches: &Matches) -> tantivy::Result<()> {
        if matches.docs.is_empty() {
            return Ok(());
        }
        let column = |at: usize| segment.fast_fields().u64(NUMBERS[at]).map(|it| it.values);
        let (id_parts, title_lengths) = ([column(0)?, column(1)?, column(2)?], column(3)?);
        matches.docs.iter().for_each(|doc| {
            let score = matches.score(doc);
            let title_length = if score < TITLE_SCORE { 0 } else { title_lengths.get_val(doc) };
            let rank = (Reverse(score), title_length as u32);
            let hit = || (rank, id_parts.each_ref().map(|part| part.get_val(doc)));
            if self.best.len() < self.limit {
                self.best.push(hit());
            } else if let Some(mut worst) = self.best.peek_mut()
                && rank <= worst.0
                && let hit = hit()
                && hit < *worst
            {
                *worst = hit;
            }
        });
        Ok(())
    }

    pub fn into_ids(self) -> Vec<Id> {
        let mut hits = self.best.into_vec();
        hits.sort_unstable();
        hits.into_iter().map(|(_, parts)| id_from_parts(parts)).collect()
    }
}
