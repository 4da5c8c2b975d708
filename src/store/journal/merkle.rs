//! The Merkle root of a records file, in the tree shape of RFC 6962.
//!
//! A leaf is the BLAKE3 of a line. A line starts with `{` and a node's input with the byte 1,
//! so that neither can pass for the other.

use crate::model::Blake3;
use crate::model::branch::Branch;

#[derive(Clone, Default)]
pub struct MerkleTree {
    /// The roots of the complete subtrees so far, largest first.
    peaks: Vec<Blake3>,
    leaves: u64,
}

impl MerkleTree {
    pub fn push(&mut self, leaf: Blake3) {
        let kept = self.peaks.len() - self.leaves.trailing_ones() as usize;
        let peak = self.peaks.drain(kept..).rfold(leaf, |right, left| node(left, right));
        self.peaks.push(peak);
        self.leaves += 1;
    }

    pub fn leaves(&self) -> u64 {
        self.leaves
    }

    pub fn root(&self) -> Blake3 {
        let root = self.peaks.iter().copied().rev().reduce(|right, left| node(left, right));
        root.unwrap_or_else(|| Blake3::of(b""))
    }
}

/// From a leaf up.
pub fn path(mut leaves: &[Blake3], mut leaf: usize) -> Vec<Branch> {
    let mut path = Vec::new();
    while leaves.len() > 1 {
        let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
        let is_right = leaf >= left.len();
        let mut beside = MerkleTree::default();
        if is_right { left } else { right }.iter().for_each(|it| beside.push(*it));
        path.push(Branch::new(is_right, beside.root().0.into()));
        (leaves, leaf) = if is_right { (right, leaf - left.len()) } else { (left, leaf) };
    }
    path.reverse();
    path
}

/// The root that a path leads to, unless it holds something other than hashes.
pub fn climb(leaf: Blake3, path: &[Branch]) -> Option<Blake3> {
    path.iter().try_fold(leaf, |reached, branch| {
        let [left, right] = branch.around(&reached.0).map(|it| it.try_into().ok().map(Blake3));
        Some(node(left?, right?))
    })
}

fn node(left: Blake3, right: Blake3) -> Blake3 {
    let mut input = [1; 65];
    input[1..33].copy_from_slice(&left.0);
    input[33..].copy_from_slice(&right.0);
    Blake3::of(&input)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_definition(leaves: &[Blake3]) -> Blake3 {
        if let [leaf] = leaves {
            return *leaf;
        }
        let (left, right) = leaves.split_at(leaves.len().next_power_of_two() / 2);
        node(by_definition(left), by_definition(right))
    }

    #[test]
    fn the_running_root_is_that_of_the_recursive_definition() {
        let (mut tree, mut leaves) = (MerkleTree::default(), Vec::new());
        for number in 0..70u8 {
            leaves.push(Blake3::of(&[number]));
            tree.push(Blake3::of(&[number]));
            assert_eq!(tree.root(), by_definition(&leaves), "{number}");
            let climbed = |at: usize| climb(leaves[at], &path(&leaves, at));
            assert!((0..leaves.len()).all(|at| climbed(at) == Some(tree.root())), "{number}");
        }
    }
}
