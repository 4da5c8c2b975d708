//! The bytes of a file, read only as far as a check needs.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

use super::finding::Mark;
use super::{Budget, Limit, Problem};
use crate::crypto::Hash;

/// Lends a reader to whoever asks.
type Opener<'a> = Box<dyn Fn(&mut dyn FnMut(&mut dyn Read)) -> io::Result<()> + 'a>;

pub struct Content<'a> {
    pub name: String,
    pub size: u64,
    pub(super) mark: Mark,
    source: Source<'a>,
    digests: RefCell<Vec<(Hash, Vec<u8>)>>,
}

enum Source<'a> {
    Memory(Vec<&'a [u8]>),
    Disk { path: &'a Path, offset: u64 },
    Stream(Opener<'a>),
}

pub(super) trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

impl<'a> Content<'a> {
    pub fn on_disk(name: &str, path: &'a Path, offset: u64, size: u64) -> Content<'a> {
        Content::new(name, size, Source::Disk { path, offset })
    }

    pub fn in_memory(name: &str, pieces: &[&'a [u8]]) -> Content<'a> {
        let size = pieces.iter().map(|it| it.len() as u64).sum();
        Content::new(name, size, Source::Memory(pieces.to_vec()))
    }

    pub(super) fn streamed(name: &str, size: u64, open: Opener<'a>) -> Content<'a> {
        Content::new(name, size, Source::Stream(open))
    }

    fn new(name: &str, size: u64, source: Source<'a>) -> Content<'a> {
        let (name, digests) = (name.to_owned(), RefCell::default());
        Content { name, size, mark: Mark::fresh(), source, digests }
    }

    /// Hands over its bytes until `each` has had enough. Pieces start small, for those who only
    /// want a look.
    pub(super) fn stream(
        &self,
        budget: &Budget,
        each: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Result<(), Problem> {
        let mut pump = |reader: &mut dyn Read| {
            let (mut piece, mut wanted, mut read) = (Vec::new(), 4 << 10, 0);
            loop {
                piece.clear();
                piece.reserve(wanted as usize);
                reader.take(wanted).read_to_end(&mut piece).or(Err(Problem::Unreadable))?;
                budget.spend(piece.len().max(Budget::NODE))?;
                read += piece.len() as u64;
                if read > self.size || piece.is_empty() {
                    return if read == self.size { Ok(()) } else { Err(Problem::Unreadable) };
                }
                if !each(&piece) {
                    return Ok(());
                }
                wanted = (wanted * 8).min(256 << 10);
            }
        };
        match &self.source {
            Source::Memory(pieces) => {
                let empty: Box<dyn Read> = Box::new(io::empty());
                pump(&mut pieces.iter().fold(empty, |all, piece| Box::new(all.chain(*piece))))
            }
            Source::Disk { path, offset } => pump(&mut Window::open(path, *offset, self.size)?),
            Source::Stream(open) => {
                let mut result = Err(Problem::Unreadable);
                open(&mut |reader| result = pump(reader)).or(Err(Problem::Unreadable))?;
                result
            }
        }
    }

    pub(super) fn whole(&self, budget: &Budget) -> Result<Cow<'a, [u8]>, Problem> {
        if self.size > Limit::BYTES {
            return Err(Problem::Limit(Limit::Size));
        }
        if let Source::Memory(pieces) = &self.source
            && let [only] = pieces[..]
        {
            return Ok(only.into());
        }
        let mut bytes = Vec::with_capacity(self.size as usize);
        self.stream(budget, &mut |piece| {
            bytes.extend_from_slice(piece);
            true
        })?;
        Ok(bytes.into())
    }

    pub(super) fn seekable(&self, budget: &Budget) -> Result<Box<dyn Seekable + 'a>, Problem> {
        Ok(match self.source {
            Source::Disk { path, offset } => {
                Box::new(BufReader::new(Window::open(path, offset, self.size)?))
            }
            _ => Box::new(Cursor::new(self.whole(budget)?)),
        })
    }

    pub(super) fn digest(&self, hash: Hash, budget: &Budget) -> Result<Vec<u8>, Problem> {
        budget.spend(Budget::NODE)?;
        if let Some((_, known)) = self.digests.borrow().iter().find(|(own, _)| *own == hash) {
            return Ok(known.clone());
        }
        let mut hasher = hash.hasher();
        self.stream(budget, &mut |piece| {
            hasher.update(piece);
            true
        })?;
        let digest = hasher.finish();
        self.digests.borrow_mut().push((hash, digest.clone()));
        Ok(digest)
    }
}

/// A stretch of a file.
struct Window {
    file: File,
    start: u64,
    size: u64,
    position: u64,
}

impl Window {
    fn open(path: &Path, start: u64, size: u64) -> Result<Window, Problem> {
        let file = File::open(path).or(Err(Problem::Unreadable))?;
        let mut window = Window { file, start, size, position: 0 };
        window.rewind().or(Err(Problem::Unreadable))?;
        Ok(window)
    }
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = (&self.file).take(self.size.saturating_sub(self.position)).read(buffer)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Window {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(shift) => self.size.checked_add_signed(shift),
            SeekFrom::Current(shift) => self.position.checked_add_signed(shift),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        self.file.seek(SeekFrom::Start(self.start.saturating_add(self.position)))?;
        Ok(self.position)
    }
}
