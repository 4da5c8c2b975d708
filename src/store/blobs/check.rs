//! Checks every byte of a pack as it streams by, and mends its frame.

use super::pack::{self, BLOCK, END};
use super::{Member, pack_length};
use crate::model::Blake3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackVerdict {
    /// The members whose bytes are missing or different.
    pub damaged: Vec<Blake3>,
    /// A header, some padding, the end or the length is wrong.
    pub frame_damaged: bool,
}

pub struct PackCheck<'a> {
    /// Those whose bytes have not all come yet.
    members: &'a [Member],
    /// What has come of the bytes of the first of them.
    hasher: blake3::Hasher,
    /// The frame that must come before more of those bytes.
    frame: Vec<u8>,
    missing: u64,
    verdict: PackVerdict,
}

impl<'a> PackCheck<'a> {
    pub fn new(members: &'a [Member]) -> PackCheck<'a> {
        PackCheck {
            members,
            hasher: blake3::Hasher::new(),
            frame: frame(None, members.first()),
            missing: pack_length(members),
            verdict: PackVerdict::default(),
        }
    }

    pub fn feed(&mut self, mut piece: &[u8]) {
        self.missing = self.missing.saturating_sub(piece.len() as u64);
        loop {
            let (framing, rest) = piece.split_at(self.frame.len().min(piece.len()));
            self.verdict.frame_damaged |= !self.frame.starts_with(framing);
            self.frame.drain(..framing.len());
            let Some((member, later)) = self.members.split_first() else {
                self.verdict.frame_damaged |= !rest.is_empty();
                return;
            };
            let wanted = (member.size - self.hasher.count()).min(rest.len() as u64);
            let bytes;
            (bytes, piece) = rest.split_at(wanted as usize);
            self.hasher.update(bytes);
            if !self.frame.is_empty() || self.hasher.count() < member.size {
                return;
            }
            if self.hasher.finalize() != member.hash.0 {
                self.verdict.damaged.push(member.hash);
            }
            self.hasher.reset();
            (self.members, self.frame) = (later, frame(Some(member), later.first()));
        }
    }

    pub fn finish(mut self) -> PackVerdict {
        self.verdict.damaged.extend(self.members.iter().map(|member| member.hash));
        self.verdict.frame_damaged |= self.missing > 0;
        self.verdict
    }
}

/// Puts right every byte that is not a member's, in a pack of the right length.
pub fn reframe(bytes: &mut [u8], members: &[Member]) {
    let (mut at, mut before) = (0, None);
    for after in members.iter().map(Some).chain([None]) {
        let frame = frame(std::mem::replace(&mut before, after), after);
        bytes[at..at + frame.len()].copy_from_slice(&frame);
        at += frame.len() + after.map_or(0, |member| member.size as usize);
    }
}

/// What lies between the bytes of two members, or of one and an end of the pack.
fn frame(before: Option<&Member>, after: Option<&Member>) -> Vec<u8> {
    let mut frame = Vec::with_capacity(3 * BLOCK as usize);
    frame.extend_from_slice(before.map(pack::padding).unwrap_or_default());
    match after {
        Some(member) => frame.extend_from_slice(&pack::header(member)),
        None => frame.extend_from_slice(&END),
    }
    frame
}
