//! Hashes one large blob on several cores. BLAKE3 is a tree, whose branches need no order.

use blake3::hazmat::{self, ChainingValue, HasherExt, Mode};

use super::{Reading, Shelf};
use crate::failure::Result;
use crate::runtime::workers;
use crate::store::blobs::Member;
use crate::watch::Watch;

/// A power of two, so that each part is a branch.
pub const PART_BYTES: u64 = 32 << 20;

/// Whether the file is this blob, which is longer than one part, and how much of it was read.
pub fn check(
    shelf: &dyn Shelf,
    name: &str,
    blob: Member,
    part: u64,
    watch: &Watch,
) -> Result<(bool, u64)> {
    let starts = Vec::from_iter((0..blob.size.div_ceil(part)).map(|index| index * part));
    let parts = workers::side_by_side(&starts, |&start| {
        let (wanted, mut length) = (part.min(blob.size - start), 0);
        // One more byte tells a file that is too long.
        let end = if start + wanted == blob.size { blob.size + 1 } else { start + wanted };
        let mut hasher = blake3::Hasher::new();
        hasher.set_input_offset(start);
        let reading = shelf.read(name, Some(start..end), &mut |piece| {
            length += piece.len() as u64;
            if length <= wanted {
                hasher.update(piece);
            }
            watch.advance(piece.len() as u64);
            watch.check()
        })?;
        let is_whole = reading == Reading::Whole && length == wanted;
        Ok((is_whole.then(|| hasher.finalize_non_root()), length))
    })?;
    let branches: Option<Vec<_>> = parts.iter().map(|(branch, _)| *branch).collect();
    let is_sound = branches.is_some_and(|branches| {
        let [left, right] = halves(&branches);
        hazmat::merge_subtrees_root(&left, &right, Mode::Hash) == blob.hash.0
    });
    Ok((is_sound, parts.iter().map(|(_, length)| length).sum()))
}

fn halves(branches: &[ChainingValue]) -> [ChainingValue; 2] {
    let (left, right) = branches.split_at(branches.len().next_power_of_two() / 2);
    [left, right].map(|half| match half {
        [only] => *only,
        _ => {
            let [left, right] = halves(half);
            hazmat::merge_subtrees_non_root(&left, &right, Mode::Hash)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Blake3;
    use crate::store::plain::Folder;

    #[test]
    fn parts_give_the_verdict_of_the_whole() {
        const PART: usize = 2048;
        let (folder, watch) = (tempfile::tempdir().unwrap(), Watch::silent());
        let shelf = Folder::at(folder.path(), &watch);
        for size in [PART + 1, 2 * PART, 3 * PART - 1, 4 * PART, 5 * PART + 7, 7 * PART] {
            let bytes = Vec::from_iter((0..size).map(|at| (at % 251) as u8));
            let blob = Member { hash: Blake3::of(&bytes), size: size as u64 };
            let verdict = |stored: &[u8]| {
                std::fs::write(folder.path().join("blob"), stored).unwrap();
                check(&shelf, "blob", blob, PART as u64, &watch).unwrap()
            };
            assert_eq!(verdict(&bytes), (true, blob.size));
            let changed = |at: usize| [&bytes[..at], &[255], &bytes[at + 1..]].concat();
            let resized = [bytes[..size - 1].to_vec(), [&bytes[..], &[0]].concat(), Vec::new()];
            for damaged in [0, PART, size - 1].map(changed).iter().chain(&resized) {
                assert_eq!(verdict(damaged), (false, damaged.len() as u64), "{size}");
            }
            assert_eq!(check(&shelf, "absent", blob, PART as u64, &watch).unwrap(), (false, 0));
        }
    }
}
