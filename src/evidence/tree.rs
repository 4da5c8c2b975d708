//! The Merkle tree of a seal, built as Vitam builds it so that its tools can check it: SHA-512,
//! with the leaves padded to a power of two by empty strings.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use sha2::Digest;

use crate::model::branch::Branch;
use crate::model::{Blake3, Sha512};

/// What a seal holds of one journal entry. It tells nothing of a tenant's work.
pub fn line_for(number: u64, hash: Blake3) -> String {
    format!(r#"{{"entry":{number},"hash":"{hash}"}}"#)
}

pub fn sha512(parts: &[&[u8]]) -> Sha512 {
    Sha512(parts.iter().fold(sha2::Sha512::new(), Digest::chain_update).finalize().into())
}

pub struct Tree {
    /// From the leaves up, the nodes that have no padding below them.
    full: Vec<Vec<Sha512>>,
    /// For each height, the node that has only padding below it.
    padding: Vec<Vec<u8>>,
}

impl Tree {
    /// There is at least one line.
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a [u8]>) -> Tree {
        let leaves = lines.into_iter().map(|line| sha512(&[line])).collect();
        let mut tree = Tree { full: vec![leaves], padding: vec![Vec::new()] };
        for below in 0..height(tree.len()) {
            let pairs = tree.full[below].chunks_exact(2).map(|it| sha512(&[&it[0].0, &it[1].0]));
            tree.full.push(pairs.collect());
            tree.padding.push(sha512(&[&tree.padding[below], &tree.padding[below]]).0.into());
        }
        tree
    }

    pub fn len(&self) -> usize {
        self.full[0].len()
    }

    pub fn root(&self) -> Sha512 {
        self.root_of_first(self.len())
    }

    /// The root that the tree had when it held only `count` lines.
    pub fn root_of_first(&self, count: usize) -> Sha512 {
        Sha512(self.node(height(count), 0, count).try_into().expect("a tree has a line"))
    }

    fn node(&self, level: usize, index: usize, count: usize) -> Vec<u8> {
        if index << level >= count {
            self.padding[level].clone()
        } else if (index + 1) << level <= count {
            self.full[level][index].0.into()
        } else {
            let [left, right] = [0, 1].map(|side| self.node(level - 1, 2 * index + side, count));
            sha512(&[&left, &right]).0.into()
        }
    }

    /// From a leaf up.
    pub fn path(&self, leaf: usize) -> Vec<Branch> {
        let beside = |level: usize| {
            let own = leaf >> level;
            Branch::new(own % 2 == 1, self.node(level, own ^ 1, self.len()))
        };
        (0..height(self.len())).map(beside).collect()
    }

    /// `merkleTree.json`
    pub fn json(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(height(self.len()), 0, &mut out);
        out
    }

    fn write(&self, level: usize, index: usize, out: &mut Vec<u8>) {
        let root: Value = json!(STANDARD.encode(self.node(level, index, self.len())));
        out.extend(format!(r#"{{"Root":{root}"#).bytes());
        for (side, name) in [(0, "l"), (1, "r")].into_iter().filter(|_| level > 0) {
            out.extend(format!(r#","{name}":"#).bytes());
            self.write(level - 1, 2 * index + side, out);
        }
        out.push(b'}');
    }
}

fn height(leaves: usize) -> usize {
    leaves.next_power_of_two().trailing_zeros() as usize
}

pub fn climb(line: &[u8], path: &[Branch]) -> Sha512 {
    path.iter().fold(sha512(&[line]), |node, branch| sha512(&branch.around(&node.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_lines_give_vitams_root() {
        let root = Tree::of([b"a", b"b", b"c"].map(|it| &it[..])).root();
        assert!(root.to_string().starts_with("402ef5bdc4bea874"), "{root}");
    }

    #[test]
    fn each_path_climbs_to_the_root_and_each_start_has_its_own() {
        let lines: Vec<_> = (0..37u8).map(|number| [number]).collect();
        let of_first = |count: usize| Tree::of(lines[..count].iter().map(|it| &it[..]));
        for count in 1..=lines.len() {
            let tree = of_first(count);
            assert_eq!(of_first(lines.len()).root_of_first(count), tree.root());
            assert!((0..count).all(|leaf| climb(&lines[leaf], &tree.path(leaf)) == tree.root()));
            let json: Value = serde_json::from_slice(&tree.json()).unwrap();
            assert_eq!(json["Root"], STANDARD.encode(tree.root().0));
        }
    }
}
