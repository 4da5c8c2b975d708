//! ZIP: the `zip` crate reads the directory, and we read the entries.
//!
//! The crate's own entry reader allocates a decoder each time, and stops without a word at the
//! declared size. Ours is reused from entry to entry, and insists that the data ends there.

use std::fs::File;
use std::io::{BufRead, Read};

use ::zip::CompressionMethod;
use ::zip::read::{ArchiveOffset, Config, ZipFileEntry};
use ::zip::result::ZipError;
use ::zip::unstable::read::ZipIterable;
use deflate64::InflaterManaged;

use super::fault::note;
use super::listing::{Kind, Listing};
use super::pass::Halt;
use super::window::Window;
use super::{Fault, Flaw, source};
use crate::watch::Watch;

const LOCAL_HEADER: usize = 30;

#[derive(Clone, Copy)]
pub struct Place {
    /// Of the local header.
    start: u64,
    /// Where the next entry, or the directory, starts.
    bound: u64,
    packed_size: u64,
    crc: u32,
    method: Method,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Stored = 0,
    Deflate = 8,
    Deflate64 = 9,
    Bzip2 = 12,
}

pub fn list(file: &File, listing: &mut Listing, watch: &Watch) -> Result<(), Halt<Fault>> {
    // Left to guess the offset, the crate takes a ZIP stored inside a cut one for the package.
    let config = Config { archive_offset: ArchiveOffset::Known(0) };
    let mut directory = ZipIterable::try_new(Window::new(file, 128 << 10), config)
        .map_err(|error| fault(error, Flaw::Cut))?;
    listing.check_count(directory.len() as u64)?;
    let (mut starts, mut directory_start) = (Vec::new(), u64::MAX);
    for entry in directory.files().map_err(|error| fault(error, Flaw::Corrupt))? {
        watch.check()?;
        let entry = entry.map_err(|error| fault(error, Flaw::Corrupt))?;
        starts.push(entry.header_start());
        directory_start = directory_start.min(entry.central_header_start());
        listing.add(entry.name_raw(), kind_of(&entry))?;
    }
    starts.sort_unstable();
    for entry in &mut listing.entries {
        let source::Place::Zip(place) = &mut entry.place else { continue };
        // Its own start comes first. The next is the same if two entries share their bytes.
        let next = starts.get(starts.partition_point(|&start| start < place.start) + 1);
        place.bound = directory_start.min(next.copied().unwrap_or(u64::MAX));
        if !place.fits_after(LOCAL_HEADER as u64) {
            note(&mut listing.container_faults, Flaw::Overlap.of(&entry.name));
        }
    }
    Ok(())
}

fn fault(error: ZipError, otherwise: Flaw) -> Fault {
    match error {
        ZipError::Io(error) => error.into(),
        ZipError::UnsupportedArchive(_) => Flaw::Unsupported.into(),
        _ => otherwise.into(),
    }
}

fn kind_of(entry: &ZipFileEntry) -> Kind {
    match entry.unix_mode().map_or(0, |mode| mode >> 12 & 0o17) {
        0o12 => return Kind::Link,
        0o01 | 0o02 | 0o06 | 0o14 => return Kind::Special,
        0o04 if entry.size() == 0 => return Kind::Folder,
        _ if entry.is_dir() && entry.size() == 0 => return Kind::Folder,
        _ if entry.encrypted() => return Kind::Flawed(Flaw::Encrypted),
        _ => {}
    }
    let method = match entry.compression() {
        CompressionMethod::Stored => Method::Stored,
        CompressionMethod::Deflated => Method::Deflate,
        CompressionMethod::Deflate64 => Method::Deflate64,
        CompressionMethod::Bzip2 => Method::Bzip2,
        _ => return Kind::Flawed(Flaw::Unsupported),
    };
    let (start, packed_size, crc) = (entry.header_start(), entry.compressed_size(), entry.crc32());
    let place = Place { start, bound: start, packed_size, crc, method };
    Kind::File { size: entry.size(), place: source::Place::Zip(place) }
}

impl Place {
    fn fits_after(&self, header: u64) -> bool {
        self.start.saturating_add(header).saturating_add(self.packed_size) <= self.bound
    }
}

/// Decodes one entry after another.
#[derive(Default)]
pub struct Decoder {
    codec: Codec,
    packed_left: u64,
    has_ended: bool,
    crc: crc32fast::Hasher,
    declared_crc: u32,
}

#[derive(Default)]
enum Codec {
    #[default]
    Stored,
    Deflate(flate2::Decompress),
    Deflate64(Box<InflaterManaged>),
    Bzip2(bzip2::Decompress),
}

impl Decoder {
    pub fn begin(&mut self, window: &mut Window, place: &Place) -> Result<(), Flaw> {
        let mut header = [0; LOCAL_HEADER];
        window.position = place.start;
        window.read_exact(&mut header)?;
        let field = |at: usize| u64::from(u16::from_le_bytes([header[at], header[at + 1]]));
        if !header.starts_with(b"PK\x03\x04") || field(8) != place.method as u64 {
            return Err(Flaw::Corrupt);
        }
        let name_and_extra = field(26) + field(28);
        if !place.fits_after(LOCAL_HEADER as u64 + name_and_extra) {
            return Err(Flaw::Overlap);
        }
        window.position += name_and_extra;
        match (place.method, &mut self.codec) {
            (Method::Deflate, Codec::Deflate(inflater)) => inflater.reset(false),
            (Method::Deflate, codec) => *codec = Codec::Deflate(flate2::Decompress::new(false)),
            (Method::Deflate64, codec) => {
                *codec = Codec::Deflate64(Box::new(InflaterManaged::new()))
            }
            (Method::Bzip2, codec) => *codec = Codec::Bzip2(bzip2::Decompress::new(false)),
            (Method::Stored, codec) => *codec = Codec::Stored,
        }
        self.crc.reset();
        (self.packed_left, self.declared_crc) = (place.packed_size, place.crc);
        self.has_ended = place.packed_size == 0;
        Ok(())
    }

    pub fn fill(&mut self, window: &mut Window, out: &mut [u8]) -> Result<(), Flaw> {
        let mut filled = 0;
        while filled < out.len() {
            if self.has_ended {
                return Err(Flaw::Corrupt);
            }
            filled += self.decode(window, &mut out[filled..])?;
        }
        self.crc.update(out);
        Ok(())
    }

    /// To be called at the declared size.
    pub fn end(&mut self, window: &mut Window) -> Result<(), Flaw> {
        while !self.has_ended {
            if self.decode(window, &mut [0])? > 0 {
                return Err(Flaw::Overrun);
            }
        }
        if self.crc.clone().finalize() == self.declared_crc { Ok(()) } else { Err(Flaw::Corrupt) }
    }

    /// Gets further, or fails. Returns how many bytes came out.
    fn decode(&mut self, window: &mut Window, out: &mut [u8]) -> Result<usize, Flaw> {
        let packed_left = usize::try_from(self.packed_left).unwrap_or(usize::MAX);
        let (consumed, produced, has_ended) = if let Codec::Stored = self.codec {
            let wanted = out.len().min(packed_left);
            window.read_exact(&mut out[..wanted])?;
            (wanted, wanted, wanted == packed_left)
        } else {
            let input = if packed_left == 0 { &[] } else { window.fill_buf()? };
            let step = self.codec.decompress(&input[..input.len().min(packed_left)], out);
            let step = step.ok_or(Flaw::Corrupt)?;
            window.consume(step.0);
            step
        };
        self.packed_left -= consumed as u64;
        self.has_ended = has_ended;
        if consumed + produced > 0 || has_ended { Ok(produced) } else { Err(Flaw::Corrupt) }
    }
}

impl Codec {
    /// The bytes consumed, those produced, and whether the stream has ended.
    fn decompress(&mut self, input: &[u8], out: &mut [u8]) -> Option<(usize, usize, bool)> {
        let (consumed, produced, has_ended) = match self {
            Codec::Stored => return None,
            Codec::Deflate(codec) => {
                let (read, written) = (codec.total_in(), codec.total_out());
                let status = codec.decompress(input, out, flate2::FlushDecompress::None).ok()?;
                let has_ended = status == flate2::Status::StreamEnd;
                (codec.total_in() - read, codec.total_out() - written, has_ended)
            }
            Codec::Bzip2(codec) => {
                let (read, written) = (codec.total_in(), codec.total_out());
                let has_ended = codec.decompress(input, out).ok()? == bzip2::Status::StreamEnd;
                (codec.total_in() - read, codec.total_out() - written, has_ended)
            }
            Codec::Deflate64(codec) => {
                let step = Some(codec.inflate(input, out)).filter(|step| !step.data_error)?;
                (step.bytes_consumed as u64, step.bytes_written as u64, codec.finished())
            }
        };
        Some((consumed as usize, produced as usize, has_ended))
    }
}
