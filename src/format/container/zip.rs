//! Reads the start of a few entries of a ZIP, from whatever bytes of it are at hand.

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use memchr::memmem;

use super::{Bytes, Parts, Wanted, number};

pub const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_BYTES: usize = 30;
const ENTRY_BYTES: usize = 46;
/// The end record, its longest comment, and the two ZIP64 records before it.
const LONGEST_END: u64 = 22 + 0xffff + 20 + 56;
/// A field with this value is in a ZIP64 record.
const ELSEWHERE: u64 = 0xffff_ffff;

/// Only the directory says which entries are this ZIP's, and not those of one stored inside it.
pub fn list<'a>(
    file: &dyn Bytes,
    size: u64,
    wanted: &'a Wanted,
    parts: &mut Parts<'a>,
) -> Option<()> {
    let mut directory = file.at(directory_offset(file, size)?);
    while directory.starts_with(b"PK\x01\x02") {
        let name_end = ENTRY_BYTES + number::<2>(directory, 28)? as usize;
        let extra_end = name_end + number::<2>(directory, 30)? as usize;
        let entry = directory.split_off(..extra_end + number::<2>(directory, 32)? as usize)?;
        let path = String::from_utf8_lossy(&entry[ENTRY_BYTES..name_end]);
        let mut wide = zip64_fields(&entry[name_end..extra_end]).unwrap_or_default();
        let mut field = |at| match number::<4>(entry, at)? {
            ELSEWHERE => number::<8>(wide.split_off(..8)?, 0),
            narrow => Some(narrow),
        };
        let (size, _packed, offset) = (field(24)?, field(20)?, field(42)?);
        parts.offer(wanted, &path, size, |most| {
            read(file.at(offset), number::<2>(entry, 10)?, most)
        });
    }
    Some(())
}

/// The name in a local header, if all of it is there.
pub fn local_name(header: &[u8]) -> Option<&[u8]> {
    header.get(LOCAL_HEADER_BYTES..LOCAL_HEADER_BYTES + number::<2>(header, 26)? as usize)
}

fn directory_offset(file: &dyn Bytes, size: u64) -> Option<u64> {
    let end = file.at(size.saturating_sub(LONGEST_END));
    let record = memmem::rfind(&end[..end.len().checked_sub(18)?], b"PK\x05\x06")?;
    match record.checked_sub(20).map(|at| &end[at..]) {
        Some(locator) if locator.starts_with(b"PK\x06\x07") => {
            number::<8>(file.at(number::<8>(locator, 8)?), 48)
        }
        _ => number::<4>(end, record + 16),
    }
}

fn zip64_fields(mut extra: &[u8]) -> Option<&[u8]> {
    loop {
        let field = extra.split_off(..4 + number::<2>(extra, 2)? as usize)?;
        if number::<2>(field, 0)? == 1 {
            return Some(&field[4..]);
        }
    }
}

fn read(entry: &[u8], method: u64, most: usize) -> Option<Vec<u8>> {
    let entry = Some(entry).filter(|entry| entry.starts_with(LOCAL_HEADER))?;
    let names = number::<2>(entry, 26)? + number::<2>(entry, 28)?;
    let packed = entry.get(LOCAL_HEADER_BYTES + names as usize..)?;
    match method {
        0 => Some(packed[..packed.len().min(most)].to_vec()),
        8 => {
            // Deflate can go on for ever and give nothing.
            let packed = &packed[..packed.len().min(2 * most + 1024)];
            let mut start = Vec::with_capacity(most);
            // What comes before an error, or before the bytes at hand run out, still counts.
            drop(DeflateDecoder::new(packed).take(most as u64).read_to_end(&mut start));
            Some(start)
        }
        _ => None,
    }
}
