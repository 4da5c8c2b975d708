//! Keeps the segments few, at a cost that a commit can wait for.
//!
//! A merge must give a segment several times larger than any that it reads, so a unit is
//! rewritten only a few times in its life.

use tantivy::indexer::merge_filtered_segments;

use super::folder::Folder;
use super::segments::Listed;

/// Merges of up to this many units take a fraction of a second, and are made at any commit.
const SMALL_MERGE: u64 = 20_000;
const SMALL_GROWTH: u64 = 4;
const LARGE_MERGE: u64 = 1_000_000;
const LARGE_GROWTH: u64 = 8;
/// A large commit leaves large merges to a later one, unless there are more segments than this.
const CROWD: usize = 64;

/// Makes at most one merge, of the smallest segments.
pub fn tidy(
    folder: &Folder,
    index: &tantivy::Index,
    segments: &mut Vec<Listed>,
    added: u64,
) -> tantivy::Result<()> {
    segments.retain(|listed| listed.alive() > 0);
    segments.sort_by_key(Listed::alive);
    let sizes: Vec<u64> = segments.iter().map(|listed| listed.alive().into()).collect();
    let chosen: Vec<Listed> = segments.drain(..worth_merging(&sizes, added)).collect();
    if chosen.is_empty() {
        return Ok(());
    }
    // A merge would give garbled bytes a new, valid checksum.
    chosen.iter().try_for_each(|listed| listed.open(index, usize::MAX).map(drop))?;
    let sources: Vec<_> = chosen.iter().map(|listed| listed.segment(index)).collect();
    let (settings, filters) = (index.settings().clone(), vec![None; sources.len()]);
    let merged = merge_filtered_segments(&sources, settings, filters, folder.clone())?;
    let metas = merged.searchable_segment_metas()?;
    segments.extend(metas.iter().map(|meta| Listed::new(meta.id(), meta.max_doc())));
    Ok(())
}

/// How many of these rising sizes to merge.
fn worth_merging(sizes: &[u64], added: u64) -> usize {
    let allows_large = added < SMALL_MERGE || sizes.len() > CROWD;
    let (mut total, mut count) = (0, 0);
    for (at, &size) in sizes.iter().enumerate() {
        total += size;
        let is_small = total <= SMALL_MERGE && total >= size * SMALL_GROWTH;
        if is_small || (allows_large && total <= LARGE_MERGE && total >= size * LARGE_GROWTH) {
            count = at + 1;
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The most segments that there ever are, and the units rewritten in all.
    fn simulate(commits: impl Iterator<Item = u64>) -> (usize, u64) {
        let (mut sizes, mut most, mut rewritten) = (Vec::new(), 0, 0);
        for added in commits {
            sizes.push(added);
            sizes.sort_unstable();
            let merged: u64 = sizes.drain(..worth_merging(&sizes, added)).sum();
            sizes.extend((merged > 0).then_some(merged));
            (most, rewritten) = (most.max(sizes.len()), rewritten + merged);
        }
        (most, rewritten)
    }

    #[test]
    fn short_runs_leave_few_segments_for_little_work() {
        let (most, rewritten) = simulate((0..1000).map(|run| 1 + run * 7 % 19));
        assert!(most <= 20 && rewritten <= 70_000, "{most} {rewritten}");
    }

    #[test]
    fn a_large_ingest_waits_for_no_large_merge() {
        assert_eq!(worth_merging(&[30_000; 20], 200_000), 0);
        assert_eq!(worth_merging(&[30_000; 20], 1), 20);
        assert!(simulate([50_000; 200].into_iter()).0 <= CROWD);
    }
}
