//! Buffers the end of a file, where a ZIP goes back to fill in each entry's header.
//!
//! A `BufWriter` empties itself at every seek, which costs five system calls for each entry.

use std::io::{self, Seek, SeekFrom, Write};

const CAPACITY: usize = 256 << 10;

/// The file must be empty, and has all the bytes only after a flush.
pub struct Tail<F> {
    file: F,
    /// How much the file has. Its own position stays there.
    written: u64,
    held: Vec<u8>,
    position: u64,
}

impl<F: Write + Seek> Tail<F> {
    pub fn of(file: F) -> Tail<F> {
        Tail { file, written: 0, held: Vec::new(), position: 0 }
    }

    fn end(&self) -> u64 {
        self.written + self.held.len() as u64
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.held.len() + bytes.len() > CAPACITY {
            self.flush()?;
        }
        if bytes.len() < CAPACITY {
            self.held.extend_from_slice(bytes);
            return Ok(());
        }
        self.file.write_all(bytes).map(|()| self.written += bytes.len() as u64)
    }
}

impl<F: Write + Seek> Write for Tail<F> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        match self.position.checked_sub(self.written) {
            _ if self.position == self.end() => self.append(bytes)?,
            Some(within) => {
                let old = &mut self.held[within as usize..];
                bytes = &bytes[..bytes.len().min(old.len())];
                old[..bytes.len()].copy_from_slice(bytes);
            }
            None => {
                bytes = &bytes[..(bytes.len() as u64).min(self.written - self.position) as usize];
                self.file.seek(SeekFrom::Start(self.position))?;
                self.file.write_all(bytes)?;
                self.file.seek(SeekFrom::Start(self.written))?;
            }
        }
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.write_all(&self.held)?;
        self.written = self.end();
        self.held.clear();
        Ok(())
    }
}

impl<F: Write + Seek> Seek for Tail<F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.end().checked_add_signed(step),
        };
        self.position =
            position.filter(|it| *it <= self.end()).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded::config())]

        #[test]
        fn the_file_ends_as_it_would_with_no_buffer(
            steps in prop::collection::vec((0..=4u64, 0..5usize, 0..9usize), 0..10),
        ) {
            let (mut plain, mut tail) = (Cursor::new(Vec::new()), Tail::of(Cursor::new(Vec::new())));
            for (fill, (quarters_back, thirds, more)) in (1..).zip(steps) {
                let back = plain.get_ref().len() as u64 * quarters_back / 4;
                let (to, bytes) = (SeekFrom::End(-(back as i64)), vec![fill; thirds * CAPACITY / 3 + more]);
                prop_assert_eq!(tail.seek(to).unwrap(), plain.seek(to).unwrap());
                tail.write_all(&bytes).and(plain.write_all(&bytes)).unwrap();
            }
            tail.flush().unwrap();
            prop_assert!(tail.file.into_inner() == plain.into_inner());
        }
    }
}
