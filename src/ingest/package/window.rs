//! A buffered reader with a position of its own, so that threads can share one open file.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use crate::store::disk::read_at;

/// Unlike a `BufReader`, it seeks without a system call and keeps its buffer.
pub struct Window<'a> {
    file: &'a File,
    buffer: Box<[u8]>,
    /// The first `filled` bytes of the buffer are those of the file from `start`.
    start: u64,
    filled: usize,
    pub position: u64,
}

impl<'a> Window<'a> {
    pub fn new(file: &'a File, capacity: usize) -> Window<'a> {
        Window { file, buffer: vec![0; capacity].into(), start: 0, filled: 0, position: 0 }
    }

    fn buffered(&self) -> &[u8] {
        let at = self.position.checked_sub(self.start).and_then(|at| usize::try_from(at).ok());
        at.and_then(|at| self.buffer[..self.filled].get(at..)).unwrap_or_default()
    }
}

impl BufRead for Window<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.buffered().is_empty() {
            (self.start, self.filled) = (self.position, 0);
            self.filled = read_at(self.file, &mut self.buffer, self.position)?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount as u64;
    }
}

impl Read for Window<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = if self.buffered().is_empty() && out.len() >= self.buffer.len() / 2 {
            read_at(self.file, out, self.position)?
        } else {
            self.fill_buf()?.read(out)?
        };
        self.consume(length);
        Ok(length)
    }
}

impl Seek for Window<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.file.metadata()?.len().checked_add_signed(step),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
