//! Holds bytes under their BLAKE3: large blobs as files of their own, small ones in tar packs.
//!
//! A [`Stage`] writes and syncs blobs that belong to nobody yet; a commit renames its files into
//! place. A [`BlobFile`] reads one back and verifies it. Where a blob lies, and which unit owns
//! it, is the catalog's business.

mod check;
mod pack;
mod read;
mod stage;
mod syncer;
#[cfg(test)]
mod tests;
mod writer;

use serde::{Deserialize, Serialize};

pub use self::check::{PackCheck, reframe};
pub use self::pack::{offsets, pack_length};
pub use self::read::BlobFile;
pub use self::stage::{Stage, Staged, StagedPack};
pub(super) use self::syncer::{SyncedFile, Syncer};
pub use self::writer::BlobWriter;
use crate::model::Blake3;

/// The largest blob that goes into a pack. Above it, an inode and a sync cost little beside the
/// bytes themselves.
pub const LARGEST_PACKED: usize = 1 << 20;

/// Small enough that erasing one member rewrites little, and that a repair can hold a pack whole.
pub const LONGEST_PACK: u64 = 64 << 20;

/// How much is read or written at once: few system calls, yet it stays in the CPU's cache.
const PIECE: usize = 256 << 10;

/// A blob's name and length. Its JSON is `["hex", size]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "(Blake3, u64)", into = "(Blake3, u64)")]
pub struct Member {
    pub hash: Blake3,
    pub size: u64,
}

impl Member {
    pub fn of(bytes: &[u8]) -> Member {
        Member { hash: Blake3::of(bytes), size: bytes.len() as u64 }
    }
}

impl From<(Blake3, u64)> for Member {
    fn from((hash, size): (Blake3, u64)) -> Member {
        Member { hash, size }
    }
}

impl From<Member> for (Blake3, u64) {
    fn from(member: Member) -> (Blake3, u64) {
        (member.hash, member.size)
    }
}
