//! The readers of the journal, of records files and of packs, for fuzz targets.

use std::collections::BTreeSet;
use std::path::Path;

use crate::model::Blake3;
use crate::store::blobs::{self, Member, PackCheck};
use crate::store::{Eraser, Journal, Layout, Lines, Mark};

pub type Hash = [u8; 32];

pub fn hash(bytes: &[u8]) -> Hash {
    Blake3::of(bytes).0
}

/// The entries of the journal under `root`, as a writer reads them and then as an audit does.
/// `None` for damage.
pub fn read_journal(root: &Path) -> [Option<Vec<Hash>>; 2] {
    let layout = Layout { root: root.to_owned() };
    let mut entries = Journal(&layout).entries_after(Mark::default());
    let read = std::iter::from_fn(|| entries.read().transpose());
    let survey = Journal(&layout).survey().ok().filter(|survey| survey.unsound.is_empty());
    [
        read.map(|entry| Some(entry.ok()?.1.hash?.0)).collect(),
        survey.map(|survey| survey.links.iter().map(|link| link.hash.0).collect()),
    ]
}

/// The leaves of a records file, and its records written again with one salt.
pub fn read_records(bytes: &[u8]) -> Option<(Vec<Hash>, Vec<u8>)> {
    let Lines { leaves, records, .. } = Lines::parse(bytes.to_vec(), |_| true)?;
    let salts = vec![[0; 16]; records.len()];
    Some((leaves.iter().map(|leaf| leaf.0).collect(), Lines::encode(records, &salts).bytes))
}

/// Lines count from 1, and the file comes in pieces of that length.
pub fn erase_lines(bytes: &[u8], lines: &BTreeSet<u64>, length: usize) -> Vec<u8> {
    let mut eraser = Eraser::new(lines);
    bytes.chunks(length).flat_map(|piece| eraser.feed(piece)).collect()
}

/// A pack of these blobs, and where each starts.
pub fn make_pack(contents: &[&[u8]]) -> (Vec<u8>, Vec<usize>) {
    let members = Vec::from_iter(contents.iter().map(|bytes| Member::of(bytes)));
    let starts = Vec::from_iter(blobs::offsets(&members).map(|start| start as usize));
    let mut pack = vec![0xff; blobs::pack_length(&members) as usize];
    for (start, bytes) in starts.iter().zip(contents) {
        pack[*start..][..bytes.len()].copy_from_slice(bytes);
    }
    blobs::reframe(&mut pack, &members);
    (pack, starts)
}

/// The members that are damaged, and whether anything else is. The pack comes in pieces of that
/// length.
pub fn check_pack(pack: &[u8], members: &[(Hash, u64)], length: usize) -> (Vec<Hash>, bool) {
    let members = members.iter().map(|&(hash, size)| Member { hash: Blake3(hash), size });
    let members = Vec::from_iter(members);
    let mut check = PackCheck::new(&members);
    pack.chunks(length).for_each(|piece| check.feed(piece));
    let verdict = check.finish();
    (verdict.damaged.iter().map(|hash| hash.0).collect(), verdict.frame_damaged)
}
