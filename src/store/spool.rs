//! A scratch file for what an operation has read and cannot yet use, so that memory stays flat.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::failure::{AtPath, Result};
use crate::model::Element;
use crate::model::packed::{Decoder, Encoder};

/// Where one element lies in a spool.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    offset: u64,
    length: u32,
}

impl Span {
    pub fn length(self) -> usize {
        self.length as usize
    }
}

/// The file has no name, so the system removes it however the process ends.
pub struct Spool {
    file: BufWriter<File>,
    folder: PathBuf,
    length: u64,
    encoder: Encoder,
    /// The stretches read last, newest first: reads follow a few rising runs.
    windows: Vec<(u64, Vec<u8>)>,
}

/// An element read back, to be parsed on any thread.
pub struct Spooled(Vec<u8>);

const WINDOW_BYTES: usize = 64 << 10;
const WINDOWS: usize = 6;

impl Spool {
    pub fn create(folder: &Path) -> Result<Spool> {
        let file = super::disk::scratch_file(folder)?;
        Ok(Spool {
            file: BufWriter::with_capacity(4 * WINDOW_BYTES, file),
            folder: folder.to_owned(),
            length: 0,
            encoder: Encoder::default(),
            windows: Vec::new(),
        })
    }

    /// All pushes come before the first read.
    pub fn push(&mut self, element: &Element) -> Result<Span> {
        let bytes = self.encoder.encode(element);
        let length = u32::try_from(bytes.len()).map_err(io::Error::other);
        let span = Span { offset: self.length, length: length.writing(&self.folder)? };
        self.file.write_all(bytes).writing(&self.folder)?;
        self.length += u64::from(span.length);
        Ok(span)
    }

    /// Of all that was pushed.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Knows the elements pushed so far.
    pub fn decoder(&self) -> Decoder {
        self.encoder.decoder()
    }

    pub fn read(&mut self, span: Span) -> Result<Spooled> {
        let end = span.offset + u64::from(span.length);
        let covers = |(start, bytes): &(u64, Vec<u8>)| {
            *start <= span.offset && end <= start + bytes.len() as u64
        };
        match self.windows.iter().position(covers) {
            Some(found) => self.windows[..=found].rotate_right(1),
            None => self.load(span)?,
        }
        let (start, bytes) = &self.windows[0];
        Ok(Spooled(bytes[(span.offset - start) as usize..][..span.length()].to_vec()))
    }

    fn load(&mut self, span: Span) -> Result<()> {
        self.file.flush().writing(&self.folder)?;
        let wanted = span.length().max(WINDOW_BYTES) as u64;
        let mut bytes = vec![0; wanted.min(self.length - span.offset) as usize];
        let file = self.file.get_mut();
        let read =
            file.seek(SeekFrom::Start(span.offset)).and_then(|_| file.read_exact(&mut bytes));
        read.reading(&self.folder)?;
        self.windows.truncate(WINDOWS - 1);
        self.windows.insert(0, (span.offset, bytes));
        Ok(())
    }
}

impl Spooled {
    pub fn parse(&self, decoder: &Decoder) -> Result<Element> {
        let element = decoder.decode(&self.0).ok_or(io::ErrorKind::InvalidData);
        element.map_err(io::Error::from).reading(Path::new("tmp"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elements_come_back_in_any_order() {
        let mut spool = Spool::create(&std::env::temp_dir()).unwrap();
        let element = |number: usize| Element::leaf("Title", "é".repeat(number * number * 7));
        let spans: Vec<_> = (0..100).map(|number| spool.push(&element(number)).unwrap()).collect();
        for number in (0..100).map(|step| step * 37 % 100) {
            let spooled = spool.read(spans[number]).unwrap();
            assert_eq!(spooled.parse(&spool.decoder()).unwrap(), element(number));
        }
    }
}
