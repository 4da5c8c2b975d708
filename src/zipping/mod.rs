//! Writes the ZIP of a package or of a proof. Entries are stored, not deflated: archives are
//! mostly compressed.

mod tail;

use std::cell::Cell;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::rc::Rc;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use self::tail::Tail;

const MANIFEST_BUFFER_BYTES: usize = 64 << 10;

/// Takes the bytes of the entry that was started last. After an error the file is worth nothing.
pub struct Zip<F: Write + Seek> {
    writer: ZipWriter<Tail<Quiet<F>>>,
    options: SimpleFileOptions,
    failure: Rc<Cell<Option<io::Error>>>,
}

impl<F: Write + Seek> Zip<F> {
    /// The file must be empty.
    pub fn new(file: F) -> Zip<F> {
        let failure = Rc::default();
        let quiet = Quiet { file: Some(file), failure: Rc::clone(&failure) };
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(now());
        Zip { writer: ZipWriter::new(Tail::of(quiet)), options, failure }
    }

    /// Starts the manifest of so many units. The caller flushes it.
    pub fn manifest(&mut self, units: usize) -> io::Result<impl Write> {
        // Its size is not known ahead, and a million units can pass 4 GiB.
        self.writer.start_file("manifest.xml", self.options.large_file(units > 100_000))?;
        Ok(BufWriter::with_capacity(MANIFEST_BUFFER_BYTES, self))
    }

    pub fn start(&mut self, name: &str, size: u64) -> io::Result<()> {
        self.writer.start_file(name, self.options.large_file(size >= u64::from(u32::MAX)))?;
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn finish(self) -> io::Result<()> {
        self.writer.finish()?.flush()?;
        self.failure.take().map_or(Ok(()), Err)
    }
}

impl<F: Write + Seek> Write for Zip<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.writer.write(bytes)?;
        self.failure.take().map_or(Ok(length), Err)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()?;
        self.failure.take().map_or(Ok(()), Err)
    }
}

/// Hides the file's first failure from the `zip` crate, and then writes no more. Dropped on a full
/// disk, that crate would try to end the ZIP, and print why it could not.
struct Quiet<F> {
    file: Option<F>,
    failure: Rc<Cell<Option<io::Error>>>,
}

impl<F> Quiet<F> {
    fn attempt<T>(&mut self, call: impl FnOnce(&mut F) -> io::Result<T>) -> Option<T> {
        call(self.file.as_mut()?)
            .map_err(|error| {
                self.file = None;
                self.failure.set(Some(error));
            })
            .ok()
    }
}

impl<F: Write> Write for Quiet<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|file| file.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush);
        Ok(())
    }
}

impl<F: Seek> Seek for Quiet<F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(self.attempt(|file| file.seek(to)).unwrap_or_default())
    }
}

fn now() -> DateTime {
    let now = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now());
    let [month, day, hour, minute, second] =
        [now.month(), now.day(), now.hour(), now.minute(), now.second()].map(i8::unsigned_abs);
    DateTime::from_date_and_time(now.year().unsigned_abs(), month, day, hour, minute, second)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn a_disk_that_fills_is_an_error_wherever_it_does() {
        let write = |room: usize| {
            let mut disk = vec![0; room];
            let mut zip = Zip::new(Cursor::new(&mut disk[..]));
            zip.start("a", 600_000)?;
            zip.write_all(&[7; 600_000])?;
            zip.finish()
        };
        for room in [0, 300_000, 600_040] {
            assert_eq!(write(room).unwrap_err().kind(), io::ErrorKind::WriteZero, "{room}");
        }
        write(601_000).unwrap();
    }
}
