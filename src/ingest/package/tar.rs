//! Walks the headers of a TAR: ustar, GNU and pax.
//!
//! The `tar` crate decodes the fields. Its own walk is not used, because it loads a long name
//! whatever its size and takes a cut between two entries for the end.

use std::fs::File;
use std::io::{self, Read};

use ::tar::{EntryType, Header, PaxExtensions};

use super::listing::{Kind, Listing};
use super::pass::Halt;
use super::source::Place;
use super::window::Window;
use super::{Fault, Flaw};
use crate::watch::Watch;

pub const BLOCK: usize = 512;
/// Of one long name or one pax header, which may also carry extended attributes.
const LONGEST_EXTENSION: u64 = 1 << 20;

/// Bytes that can only be gone through forwards.
pub trait Tape: Read {
    fn position(&self) -> u64;
    fn skip_to(&mut self, position: u64) -> io::Result<()>;
}

impl Tape for Window<'_> {
    fn position(&self) -> u64 {
        self.position
    }

    fn skip_to(&mut self, position: u64) -> io::Result<()> {
        self.position = position;
        Ok(())
    }
}

/// Lists a TAR that is not compressed, without reading its files.
pub fn list(file: &File, listing: &mut Listing, watch: &Watch) -> Result<(), Halt<Fault>> {
    let length = file.metadata().map_err(Fault::from)?.len();
    let (mut walk, mut tape) = (Walk::default(), Window::new(file, 16 << 10));
    while let Some((name, kind)) = walk.next(&mut tape)? {
        watch.check()?;
        if walk.next_header > length {
            listing.add(&name, Kind::Flawed(Flaw::Cut))?;
            break;
        }
        listing.add(&name, kind)?;
    }
    Ok(())
}

pub fn is_header(block: &[u8; BLOCK]) -> bool {
    let outside_checksum = || block[..148].iter().chain(&block[156..]);
    let spaces = 8 * i32::from(b' ');
    let unsigned = || outside_checksum().map(|&byte| i32::from(byte)).sum::<i32>() + spaces;
    // Some old programs add up signed bytes.
    let signed = || outside_checksum().map(|&byte| i32::from(byte as i8)).sum::<i32>() + spaces;
    let declared = Header::from_byte_slice(block).cksum();
    declared.is_ok_and(|sum| sum as i32 == unsigned() || sum as i32 == signed())
}

#[derive(Default)]
pub struct Walk {
    /// It is also where the last entry ends.
    pub next_header: u64,
    entries: u64,
    extension_bytes: u64,
}

/// What extension headers say of the entry that follows them.
#[derive(Default)]
struct Overrides {
    name: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

impl Walk {
    /// The next entry's name and kind. The tape is left at the start of its bytes.
    pub fn next(&mut self, tape: &mut impl Tape) -> Result<Option<(Vec<u8>, Kind)>, Fault> {
        let mut overrides = Overrides::default();
        loop {
            tape.skip_to(self.next_header)?;
            let block = read_block(tape)?;
            if block == [0; BLOCK] {
                let is_end = read_block(tape)? == [0; BLOCK];
                return if is_end { Ok(None) } else { Err(Flaw::Corrupt.into()) };
            }
            if !is_header(&block) {
                let is_first = self.next_header == 0;
                return Err(if is_first { Fault::NotAPackage } else { Flaw::Corrupt.into() });
            }
            let header = Header::from_byte_slice(&block);
            let (size, flag) = (header.entry_size()?, header.entry_type().as_byte());
            // A long name, a long link, pax for one entry or for all, or a volume's label.
            if !b"LKxgV".contains(&flag) {
                return self
                    .entry(header, overrides.size.unwrap_or(size), overrides, tape)
                    .map(Some);
            }
            let mut extension = self.extension(size, tape)?;
            if flag == b'L' {
                extension.truncate(memchr::memchr(0, &extension).unwrap_or(extension.len()));
                overrides.name = Some(extension);
            } else if flag == b'x' {
                overrides.read_pax(&extension).ok_or(Flaw::Corrupt)?;
            }
        }
    }

    fn entry(
        &mut self,
        header: &Header,
        mut size: u64,
        overrides: Overrides,
        tape: &impl Tape,
    ) -> Result<(Vec<u8>, Kind), Fault> {
        let name = overrides.name.unwrap_or_else(|| header.path_bytes().into_owned());
        let kind = match header.entry_type() {
            EntryType::Directory => Kind::Folder,
            EntryType::Link | EntryType::Symlink => Kind::Link,
            // The map of holes may go on past the header, so the walk cannot.
            kind if kind.is_gnu_sparse() || overrides.is_sparse => {
                return Err(Flaw::Unsupported.of(&String::from_utf8_lossy(&name)));
            }
            EntryType::Regular if size == 0 && name.ends_with(b"/") => Kind::Folder,
            EntryType::Regular | EntryType::Continuous => {
                Kind::File { size, place: Place::Tar(tape.position()) }
            }
            _ => Kind::Special,
        };
        // Whatever their header says, these have no bytes.
        if matches!(kind, Kind::Folder | Kind::Link) {
            size = 0;
        }
        self.entries += 1;
        self.pass_over(size, tape)?;
        Ok((name, kind))
    }

    fn extension(&mut self, size: u64, tape: &mut impl Tape) -> Result<Vec<u8>, Fault> {
        self.extension_bytes += size.min(LONGEST_EXTENSION) + BLOCK as u64;
        if size > LONGEST_EXTENSION || self.extension_bytes > (64 << 20) + 4096 * self.entries {
            return Err(Fault::OversizedHeaders);
        }
        self.pass_over(size, tape)?;
        let mut extension = vec![0; size as usize];
        tape.read_exact(&mut extension)?;
        Ok(extension)
    }

    fn pass_over(&mut self, size: u64, tape: &impl Tape) -> Result<(), Flaw> {
        let padded = size.checked_next_multiple_of(BLOCK as u64);
        let end = padded.and_then(|padded| padded.checked_add(tape.position()));
        self.next_header = end.ok_or(Flaw::Corrupt)?;
        Ok(())
    }
}

impl Overrides {
    fn read_pax(&mut self, records: &[u8]) -> Option<()> {
        for record in PaxExtensions::new(records) {
            let record = record.ok()?;
            match record.key_bytes() {
                b"path" => self.name = Some(record.value_bytes().to_owned()),
                b"size" => self.size = Some(record.value().ok()?.parse().ok()?),
                key => self.is_sparse |= key.starts_with(b"GNU.sparse."),
            }
        }
        Some(())
    }
}

fn read_block(tape: &mut impl Tape) -> io::Result<[u8; BLOCK]> {
    let mut block = [0; BLOCK];
    tape.read_exact(&mut block).map(|()| block)
}
