//! Reads the start of a few streams of an OLE2 compound file, from whatever bytes are at hand.

use std::collections::HashSet;

use super::{Bytes, Parts, Wanted, number};

/// Sector numbers from here on are marks, such as the end of a chain.
const FIRST_MARK: u64 = 0xffff_fffa;
const ENTRY_BYTES: usize = 128;
const MINI_SECTOR: usize = 64;
/// Shorter streams lie in the mini stream.
const MINI_CUTOFF: u64 = 4096;
/// The header lists this many sectors of the allocation table.
const LISTED_IN_HEADER: usize = 109;
/// No chain is followed further, so one that loops ends too.
const LONGEST_CHAIN: usize = 1 << 16;

const STORAGE: u8 = 1;
const STREAM: u8 = 2;
const ROOT: u8 = 5;

pub fn sector_bytes(header: &[u8]) -> Option<usize> {
    number::<2>(header, 30).filter(|shift| matches!(shift, 9 | 12)).map(|shift| 1 << shift)
}

/// An embedded document has its streams in a storage of its own, so they are not taken for those
/// of the file.
pub fn list<'a>(file: &dyn Bytes, wanted: &'a Wanted, parts: &mut Parts<'a>) -> Option<()> {
    let compound = Compound::open(file)?;
    let mut left = vec![(number::<4>(compound.entry(0)?, 76)?, "")];
    let mut seen = HashSet::new();
    while let Some((id, folder)) = left.pop() {
        let Some(entry) = compound.entry(id).filter(|_| seen.insert(id)) else { continue };
        left.extend([(number::<4>(entry, 68)?, folder), (number::<4>(entry, 72)?, folder)]);
        let mut path = format!("{folder}{}", name_of(entry));
        // The high half of the size is often garbage in files with small sectors.
        let size = if entry[66] == STREAM { number::<4>(entry, 120)? } else { 0 };
        let first = number::<4>(entry, 116)?;
        parts.offer(wanted, &path, size, |most| Some(compound.read(first, size, most)));
        path.push('/');
        if entry[66] == STORAGE
            && let Some((inner, _)) = wanted.range(path.clone()..).next()
            && inner.starts_with(&path)
        {
            left.push((number::<4>(entry, 76)?, &inner[..path.len()]));
        }
    }
    Some(())
}

/// Without the control character that starts a reserved name, as DROID writes it.
fn name_of(entry: &[u8]) -> String {
    let units = entry[..64].as_chunks().0.iter().copied().map(u16::from_le_bytes);
    let name = String::from_utf16_lossy(&units.take_while(|unit| *unit != 0).collect::<Vec<_>>());
    name.trim_matches(|character| character <= ' ').to_owned()
}

/// Whether a sector may belong to an allocation table or to the directory.
pub fn may_be_structure(sector: &[u8], file_size: u64) -> bool {
    let mut numbers = sector.as_chunks().0.iter().map(|it| u64::from(u32::from_le_bytes(*it)));
    let is_number = |it: u64| it < file_size / MINI_SECTOR as u64 || it >= FIRST_MARK;
    let is_table = sector[..8] != [0; 8] && numbers.all(is_number);
    let is_entry = |entry: &[u8]| {
        matches!(entry[64..68], [2..=64, 0, STORAGE | STREAM | ROOT, 0 | 1]) && entry[64] & 1 == 0
    };
    is_table || sector.chunks_exact(ENTRY_BYTES).any(is_entry)
}

/// Whether a stream that tells an office format may begin in a sector: `CompObj`, the header of a
/// Word document, a workbook or a drawing.
pub fn may_open_a_stream(sector: &[u8]) -> bool {
    sector.chunks_exact(MINI_SECTOR).any(|mini| {
        matches!(
            mini,
            [1, 0, 0xfe, 0xff, ..]
                | [0xec | 0xdc, 0xa5, _, 0 | 1, ..]
                | [9, 8, _, 0, ..]
                | [b'V', b'i', b's', b'i', b'o', ..]
        )
    })
}

struct Compound<'a> {
    file: &'a dyn Bytes,
    sector_bytes: usize,
    /// The sectors of each.
    table: Vec<u64>,
    directory: Vec<u64>,
    mini_table: Vec<u64>,
    mini_stream: Vec<u64>,
}

impl<'a> Compound<'a> {
    fn open(file: &'a dyn Bytes) -> Option<Compound<'a>> {
        let header = file.at(0);
        let sector_bytes = sector_bytes(header)?;
        let [table, directory, mini_table, mini_stream] = Default::default();
        let mut it = Compound { file, sector_bytes, table, directory, mini_table, mini_stream };
        it.table.extend((0..LISTED_IN_HEADER).map_while(|at| number::<4>(header, 76 + 4 * at)));
        let mut more = number::<4>(header, 68)?;
        while let Some(sector) = it.sector(more).filter(|_| it.table.len() < 4 * LONGEST_CHAIN) {
            it.table.extend((0..sector_bytes / 4).map_while(|at| number::<4>(sector, 4 * at)));
            more = it.table.pop()?;
        }
        it.directory = it.chain(number::<4>(header, 48)?, &it.table).collect();
        it.mini_table = it.chain(number::<4>(header, 60)?, &it.table).collect();
        it.mini_stream = it.chain(number::<4>(it.entry(0)?, 116)?, &it.table).collect();
        Some(it)
    }

    /// The last one of a file may be short.
    fn sector(&self, number: u64) -> Option<&'a [u8]> {
        let bytes = self.file.at((number + 1) * self.sector_bytes as u64);
        (number < FIRST_MARK && !bytes.is_empty())
            .then(|| &bytes[..bytes.len().min(self.sector_bytes)])
    }

    /// The `index`th item of `length` bytes in a list of sectors.
    fn item(&self, sectors: &[u64], index: u64, length: usize) -> Option<&'a [u8]> {
        let each = (self.sector_bytes / length) as u64;
        let sector = self.sector(*sectors.get((index / each) as usize)?)?;
        sector.get((index % each) as usize * length..)?.get(..length)
    }

    fn entry(&self, id: u64) -> Option<&'a [u8]> {
        self.item(&self.directory, id, ENTRY_BYTES)
    }

    fn chain(&self, first: u64, table: &[u64]) -> impl Iterator<Item = u64> {
        let next = move |sector: &u64| number::<4>(self.item(table, *sector, 4)?, 0);
        let all = std::iter::successors(Some(first), next);
        all.take_while(|sector| *sector < FIRST_MARK).take(LONGEST_CHAIN)
    }

    fn read(&self, first: u64, size: u64, most: usize) -> Vec<u8> {
        let is_mini = size < MINI_CUTOFF;
        let mut start = Vec::new();
        for sector in self.chain(first, if is_mini { &self.mini_table } else { &self.table }) {
            let bytes = match is_mini {
                true => self.item(&self.mini_stream, sector, MINI_SECTOR),
                false => self.sector(sector),
            };
            let Some(bytes) = bytes.filter(|_| start.len() < most) else { break };
            start.extend(bytes);
        }
        start.truncate(most);
        start
    }
}
