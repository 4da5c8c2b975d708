//! Identifies files where they lie, and all the files below folders.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::failure::Result;
use crate::format::{Identified, Matcher};
use crate::runtime::workers;
use crate::watch::Watch;

/// Files are read this many at a time, side by side.
const BATCH: usize = 256;
const PIECE: u64 = 256 << 10;

/// A path that has no answer.
pub enum Unidentified {
    Unreadable { path: PathBuf, source: io::Error },
    NotAFile { path: PathBuf },
}

type Answer = Result<(PathBuf, Identified), Unidentified>;

/// The paths still to visit, last first, each with whether the user named it.
///
/// Inside a folder, a link is followed only to a file, so that no walk loops. Pipes, sockets and
/// devices there are passed over.
pub struct Walk(Vec<(PathBuf, bool)>);

impl Iterator for Walk {
    type Item = Result<PathBuf, Unidentified>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (path, is_named) = self.0.pop()?;
            let entered = match fs::metadata(&path) {
                Ok(found) if found.is_file() => return Some(Ok(path)),
                Ok(found) if found.is_dir() && (is_named || !path.is_symlink()) => {
                    self.enter(&path)
                }
                Ok(_) if is_named => return Some(Err(Unidentified::NotAFile { path })),
                other => other.map(drop),
            };
            if let Err(source) = entered {
                return Some(Err(Unidentified::Unreadable { path, source }));
            }
        }
    }
}

impl Walk {
    pub fn of(paths: &[PathBuf]) -> Walk {
        Walk(paths.iter().rev().map(|path| (path.clone(), true)).collect())
    }

    /// The answers for the next few files, in order. `None` once there are no more.
    pub fn identify_some(
        &mut self,
        matcher: &Matcher,
        watch: &Watch,
    ) -> Result<Option<Vec<Answer>>> {
        let batch: Vec<_> = self.take(BATCH).collect();
        let answer = |path: Result<PathBuf, Unidentified>| {
            let path = path?;
            match identify(matcher, &path, watch) {
                Ok(identified) => Ok((path, identified)),
                Err(source) => Err(Unidentified::Unreadable { path, source }),
            }
        };
        let answers: Vec<_> =
            workers::pool().install(|| batch.into_par_iter().map(answer).collect());
        watch.check()?;
        Ok(Some(answers).filter(|answers| !answers.is_empty()))
    }

    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        let children = fs::read_dir(folder)?.map(|child| Ok(child?.file_name()));
        let mut names = children.collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        self.0.extend(names.into_iter().rev().map(|name| (folder.join(name), false)));
        Ok(())
    }
}

fn identify(matcher: &Matcher, path: &Path, watch: &Watch) -> io::Result<Identified> {
    let mut file = open(path)?;
    let size = file.metadata()?.len();
    let (mut probe, mut position) = (matcher.probe(size), 0);
    let mut piece = Vec::with_capacity(size.min(PIECE) as usize);
    while position < size {
        watch.check().or(Err(io::ErrorKind::Interrupted))?;
        piece.clear();
        if (&file).take(PIECE.min(size - position)).read_to_end(&mut piece)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        probe.feed(&piece);
        let next = position + piece.len() as u64;
        position = probe.skip();
        if position != next {
            file.seek(SeekFrom::Start(position))?;
        }
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(matcher.conclude(&probe.finish(), &name))
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    // Should a pipe have taken the file's place, a plain `open` would wait for its writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        rustix::fs::OFlags::NONBLOCK.bits() as i32,
    );
    options.read(true).open(path)
}
