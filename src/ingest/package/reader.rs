//! Gives the bytes of one file, whatever holds it.

use std::io::Read;

use super::decompress::Decompressed;
use super::on_disk::Opened;
use super::source::{Entry, Place, Source};
use super::window::Window;
use super::{Flaw, zip};

/// The bytes of a file whose size was declared.
pub trait Content {
    /// Reads exactly that much, which is never more than is left of the declared size.
    fn fill(&mut self, out: &mut [u8]) -> Result<(), Flaw>;
    /// Checks, at the declared size, that the file ends there and was sound.
    fn end(&mut self) -> Result<(), Flaw>;
}

/// A TAR has no checksum for a file; that of the compression comes at the end of the package.
impl Content for Decompressed {
    fn fill(&mut self, out: &mut [u8]) -> Result<(), Flaw> {
        Ok(self.read_exact(out)?)
    }

    fn end(&mut self) -> Result<(), Flaw> {
        Ok(())
    }
}

/// Reads the files of a ZIP, a plain TAR or a folder, one at a time and in any order. Neighbours
/// share a system call.
pub struct Reader<'a> {
    window: Option<Window<'a>>,
    decoder: zip::Decoder,
    current: Current,
}

enum Current {
    Tar,
    Zip,
    Folder(Opened),
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source) -> Reader<'a> {
        let window = source.file().map(|file| Window::new(file, 64 << 10));
        Reader { window, decoder: zip::Decoder::default(), current: Current::Tar }
    }

    pub fn begin(&mut self, entry: &Entry) -> Result<&mut Self, Flaw> {
        self.current = match (&entry.place, &mut self.window) {
            (Place::Folder(place), _) => Current::Folder(place.open()?),
            (Place::Zip(place), Some(window)) => {
                self.decoder.begin(window, place)?;
                Current::Zip
            }
            (Place::Tar(offset), Some(window)) => {
                window.position = *offset;
                Current::Tar
            }
            (Place::Forgotten, _) => unreachable!("a loose file is declared by its SHA-512"),
            (_, None) => unreachable!("a folder lists only its own kind of place"),
        };
        Ok(self)
    }
}

impl Content for Reader<'_> {
    fn fill(&mut self, out: &mut [u8]) -> Result<(), Flaw> {
        match (&mut self.current, &mut self.window) {
            (Current::Folder(file), _) => file.fill(out),
            (Current::Zip, Some(window)) => self.decoder.fill(window, out),
            (Current::Tar, Some(window)) => Ok(window.read_exact(out)?),
            (_, None) => unreachable!("a file is begun before it is read"),
        }
    }

    fn end(&mut self) -> Result<(), Flaw> {
        match (&mut self.current, &mut self.window) {
            (Current::Folder(file), _) => file.end(),
            (Current::Zip, Some(window)) => self.decoder.end(window),
            _ => Ok(()),
        }
    }
}

/// How much of a file is left to read.
pub struct Countdown(pub u64);

impl Countdown {
    /// The length of the next piece.
    pub fn next(&self, most: usize) -> usize {
        self.0.min(most as u64) as usize
    }

    pub fn is_over(&self) -> bool {
        self.0 == 0
    }

    /// Reads a piece. The last one, which is empty for an empty file, also checks the file's end.
    pub fn read(&mut self, content: &mut dyn Content, piece: &mut [u8]) -> Result<(), Flaw> {
        content.fill(piece)?;
        self.0 -= piece.len() as u64;
        if self.is_over() { content.end() } else { Ok(()) }
    }
}
