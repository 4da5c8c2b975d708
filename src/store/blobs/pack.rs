//! The layout of a pack, and the writing of one.
//!
//! A pack is a ustar archive in which every byte follows from the list of members: for each, a
//! header, its bytes and zeros up to a multiple of 512; then 1024 zeros. The header is spelled out
//! here because it is part of the storage format, which no crate's next release may change.

use super::syncer::SyncedFile;
use super::{LONGEST_PACK, Member, PIECE, StagedPack};
use crate::failure::Result;

pub(super) const BLOCK: u64 = 512;
pub(super) const END: [u8; 2 * BLOCK as usize] = [0; _];

/// Where each member's bytes start in its pack.
pub fn offsets(members: &[Member]) -> impl Iterator<Item = u64> {
    members.iter().scan(0u64, |next, member| {
        let start = next.saturating_add(BLOCK);
        *next = next.saturating_add(footprint(member));
        Some(start)
    })
}

/// The length of the pack that holds these members.
pub fn pack_length(members: &[Member]) -> u64 {
    members.iter().map(footprint).fold(END.len() as u64, u64::saturating_add)
}

pub(super) fn footprint(member: &Member) -> u64 {
    member.size.saturating_add(BLOCK + padding(member).len() as u64)
}

pub(super) fn padding(member: &Member) -> &'static [u8] {
    &END[..(member.size.wrapping_neg() % BLOCK) as usize]
}

pub(super) fn header(member: &Member) -> [u8; BLOCK as usize] {
    let mut block = [0; _];
    block[..64].copy_from_slice(blake3::Hash::from(member.hash.0).to_hex().as_bytes());
    octal(&mut block[100..107], 0o600); // mode
    octal(&mut block[108..115], 0); // uid
    octal(&mut block[116..123], 0); // gid
    octal(&mut block[124..135], member.size);
    octal(&mut block[136..147], 0); // mtime
    block[148..156].fill(b' '); // the checksum counts itself as spaces
    block[156] = b'0'; // a regular file
    block[257..265].copy_from_slice(b"ustar\x0000");
    let checksum: u32 = block.iter().map(|&byte| u32::from(byte)).sum();
    octal(&mut block[148..154], checksum.into());
    block[154] = 0;
    block
}

fn octal(field: &mut [u8], mut value: u64) {
    for digit in field.iter_mut().rev() {
        *digit = b'0' + (value % 8) as u8;
        value /= 8;
    }
}

/// A pack that still takes members.
pub(super) struct OpenPack {
    pub number: u32,
    file: SyncedFile,
    unwritten: Vec<u8>,
    members: Vec<Member>,
    length: u64,
}

impl OpenPack {
    pub fn new(number: u32, file: SyncedFile) -> OpenPack {
        OpenPack { number, file, unwritten: Vec::new(), members: Vec::new(), length: 0 }
    }

    pub fn has_room_for(&self, member: &Member) -> bool {
        self.length + footprint(member) + END.len() as u64 <= LONGEST_PACK
    }

    /// Returns the offset of the member's bytes.
    pub fn add(&mut self, member: Member, bytes: &[u8]) -> Result<u64> {
        self.unwritten.extend_from_slice(&header(&member));
        // Past this size, a copy costs more than a system call.
        if bytes.len() >= PIECE / 4 {
            self.write_out()?;
            self.file.append(bytes)?;
        } else {
            self.unwritten.extend_from_slice(bytes);
        }
        self.unwritten.extend_from_slice(padding(&member));
        if self.unwritten.len() >= PIECE {
            self.write_out()?;
        }
        let offset = self.length + BLOCK;
        self.length += footprint(&member);
        self.members.push(member);
        Ok(offset)
    }

    /// Makes every member readable from the file.
    pub fn write_out(&mut self) -> Result<()> {
        self.file.append(&self.unwritten)?;
        self.unwritten.clear();
        Ok(())
    }

    pub fn start_sync(&mut self) -> Result<()> {
        self.write_out()?;
        self.file.start_sync()
    }

    pub fn end(mut self) -> Result<StagedPack> {
        self.unwritten.extend_from_slice(&END);
        self.start_sync()?;
        Ok(StagedPack { path: self.file.path().to_owned(), members: self.members })
    }
}
