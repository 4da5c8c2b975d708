//! The hash-chained journal. An operation exists once its entry is synced here, and not before.
//!
//! Entries lie in files of a thousand, so that only the last file ever changes and nothing needs
//! to read the whole journal to start. An entry's records are the business of [`records`].

mod entry;
mod eraser;
mod excerpt;
mod json;
pub mod lines;
pub mod merkle;
pub mod records;
mod survey;

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use entry::{Entry, EntryHead};
pub use eraser::Eraser;
pub use excerpt::JournalLine;
pub use survey::{Link, Survey, segments};

use super::disk::{self, Appender};
use super::layout::Layout;
use crate::failure::{AtPath, Failure, Result};
use crate::model::Blake3;

const ENTRIES_PER_SEGMENT: u64 = 1000;
const LINE_END: &[u8] = b"\n";

/// A place in the journal: just after entry `number`. The default is the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    pub number: u64,
    pub hash: Option<Blake3>,
    /// Where the entry ends in its segment.
    end: u64,
}

impl Mark {
    /// The segment and offset at which the next entry goes.
    fn next_place(self) -> (u64, u64) {
        let offset = if self.number.is_multiple_of(ENTRIES_PER_SEGMENT) { 0 } else { self.end };
        (segment_of(self.number + 1), offset)
    }

    /// The mark after `entry`, which follows this one.
    pub fn after(self, entry: &Entry) -> Mark {
        let (line, hash) = entry.to_line();
        self.after_line(line.len(), hash)
    }

    fn after_line(self, length: usize, hash: Blake3) -> Mark {
        Mark { number: self.number + 1, hash: Some(hash), end: self.next_place().1 + length as u64 }
    }
}

pub fn segment_of(number: u64) -> u64 {
    number.div_ceil(ENTRIES_PER_SEGMENT)
}

/// How the journal's end compares with a mark, judged by file sizes alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Shorter,
    Same,
    Longer,
}

#[derive(Clone, Copy)]
pub struct Journal<'a>(pub &'a Layout);

impl<'a> Journal<'a> {
    /// Whether the entry that created the store was ever completed.
    pub fn has_begun(self) -> Result<bool> {
        use std::io::{BufRead, BufReader};
        let path = self.0.segment(1);
        let Some(file) = disk::unless_missing(fs::File::open(&path)).reading(&path)? else {
            return Ok(false);
        };
        let mut line = Vec::new();
        BufReader::new(file).read_until(b'\n', &mut line).reading(&path)?;
        Ok(line.ends_with(b"\n"))
    }

    pub fn extent(self, mark: Mark) -> Result<Extent> {
        let (segment, offset) = mark.next_place();
        Ok(if self.length(segment_of(mark.number))? < mark.end {
            Extent::Shorter
        } else if self.length(segment)? > offset {
            Extent::Longer
        } else {
            Extent::Same
        })
    }

    fn length(self, segment: u64) -> Result<u64> {
        let path = self.0.segment(segment);
        let found = disk::unless_missing(fs::metadata(&path)).reading(&path)?;
        Ok(found.map_or(0, |metadata| metadata.len()))
    }

    fn read(self, segment: u64) -> Result<Vec<u8>> {
        let path = self.0.segment(segment);
        Ok(disk::unless_missing(fs::read(&path)).reading(&path)?.unwrap_or_default())
    }

    /// The numbers of the segments that are there. Any other file in the folder is a stranger.
    fn segments(self) -> Result<Vec<u64>> {
        let number = |path: &PathBuf| {
            let number = path.file_stem()?.to_str()?.parse().ok()?;
            (*path == self.0.segment(number)).then_some(number)
        };
        Ok(disk::list(&self.0.journal())?.iter().filter_map(number).collect())
    }

    pub fn survey(self) -> Result<Survey> {
        let last = self.segments()?.into_iter().max().unwrap_or(1);
        Survey::of(1, last, |segment| Ok(self.read(segment).unwrap_or_default()))
    }

    /// Whether the entry that ends at `mark` is still there, unchanged.
    pub fn holds(self, mark: Mark) -> Result<bool> {
        if mark.number == 0 {
            return Ok(true);
        }
        let bytes = self.read(segment_of(mark.number))?;
        let line = bytes
            .get(..mark.end as usize)
            .and_then(|held| held.split_inclusive(|byte| *byte == b'\n').next_back());
        Ok(line.and_then(Entry::from_line).is_some_and(|(_, hash)| Some(hash) == mark.hash))
    }

    /// The file that holds the entry at `mark`.
    pub fn file_of(self, mark: Mark) -> PathBuf {
        self.0.segment(segment_of(mark.number))
    }

    /// The entries after `mark`, each checked against the one before it.
    pub fn entries_after(self, mark: Mark) -> Entries<'a> {
        Entries { journal: self, mark, loaded: None }
    }

    /// Drops the torn line that a power cut may have left after `last`, and syncs what a dead or
    /// failed writer may not have. Needs the lock.
    pub fn settle(self, last: Mark) -> Result<()> {
        let (segment, offset) = last.next_place();
        let path = self.0.segment(segment);
        if offset > 0 { disk::truncate(&path, offset) } else { disk::remove(&path) }?;
        if last.number > 0 {
            disk::write_again(&self.file_of(last), last.end - 1, LINE_END)?;
        }
        disk::sync_folder(&self.0.journal())
    }

    /// Makes all of an entry durable but its line end. A disk may write sectors in any order, and
    /// a line with an end but no start would read as damage. If this or the ending fails, the
    /// caller must [`settle`](Self::settle). Needs the lock.
    pub fn begin_line(self, last: Mark, entry: &Entry) -> Result<OpenLine> {
        let (file, line) =
            (Appender::open(&self.0.segment(last.next_place().0))?, entry.to_line().0);
        file.append(&line[..line.len() - LINE_END.len()])?;
        file.sync()?;
        // The file may be new, or one that a dead repair put there.
        disk::sync_folder(&self.0.journal())?;
        Ok(OpenLine(file))
    }
}

/// A line that is no entry yet.
pub struct OpenLine(Appender);

impl OpenLine {
    /// The commit point.
    pub fn end(self) -> Result<()> {
        self.0.append(LINE_END).and_then(|()| self.0.sync())
    }
}

pub struct Entries<'a> {
    journal: Journal<'a>,
    mark: Mark,
    loaded: Option<(u64, Vec<u8>)>,
}

impl Entries<'_> {
    /// The next entry and the mark after it; `None` at the end, or at a torn last line.
    pub fn read(&mut self) -> Result<Option<(Entry, Mark)>> {
        let (segment, offset) = self.mark.next_place();
        let damaged = || Failure::damaged(self.journal.0.segment(segment));
        let bytes = match &mut self.loaded {
            Some((loaded, bytes)) if *loaded == segment => bytes,
            other => &mut other.insert((segment, self.journal.read(segment)?)).1,
        };
        let rest = bytes.get(offset as usize..).ok_or_else(damaged)?;
        let Some(end) = memchr::memchr(b'\n', rest) else {
            let is_last = self.journal.segments()?.last().is_none_or(|last| *last <= segment);
            return if is_last { Ok(None) } else { Err(damaged()) };
        };
        let (entry, hash) = Entry::from_line(&rest[..=end]).ok_or_else(damaged)?;
        let overflows = entry.number.is_multiple_of(ENTRIES_PER_SEGMENT) && end + 1 < rest.len();
        if entry.number != self.mark.number + 1 || entry.previous != self.mark.hash || overflows {
            return Err(damaged());
        }
        self.mark = self.mark.after_line(end + 1, hash);
        Ok(Some((entry, self.mark)))
    }
}

#[cfg(test)]
mod tests;
