//! A package that is already unpacked. Links are never followed, and nothing but a regular file is
//! ever read, even if the folder changes meanwhile.

use std::fs::{self, DirEntry, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::listing::{Kind, Listing};
use super::pass::Halt;
use super::{Fault, Flaw, source};
use crate::watch::Watch;

pub struct Place {
    path: PathBuf,
    identity: (u64, u64),
}

/// Lists in the order of names, so that one folder always gives the same answer.
pub fn list(root: &Path, listing: &mut Listing, watch: &Watch) -> Result<(), Halt<Fault>> {
    let mut folders = vec![(root.to_owned(), Vec::new())];
    while let Some((folder, prefix)) = folders.pop() {
        let children = match children(&folder, listing)? {
            Ok(children) => children,
            Err(error) if prefix.is_empty() => return Err(Halt::Bad(error.into())),
            Err(error) => {
                listing.add(&prefix, Kind::Flawed(flaw(error)))?;
                continue;
            }
        };
        let first_below = folders.len();
        for child in children {
            watch.check()?;
            let mut name = [&prefix[..], child.file_name().as_encoded_bytes()].concat();
            let kind = kind_of(&child).unwrap_or_else(|error| Kind::Flawed(flaw(error)));
            if matches!(kind, Kind::Folder) {
                name.push(b'/');
                folders.push((child.path(), name.clone()));
            }
            listing.add(&name, kind)?;
        }
        folders[first_below..].reverse();
    }
    Ok(())
}

fn children(folder: &Path, listing: &Listing) -> Result<io::Result<Vec<DirEntry>>, Fault> {
    let fitting = |(count, _): &(u64, _)| listing.check_count(*count).is_ok();
    let read = fs::read_dir(folder).and_then(|children| {
        (0..).zip(children).take_while(fitting).map(|(_, child)| child).collect()
    });
    let mut children: Vec<DirEntry> = match read {
        Ok(children) => children,
        Err(error) => return Ok(Err(error)),
    };
    listing.check_count(children.len() as u64)?;
    children.sort_by_cached_key(DirEntry::file_name);
    Ok(Ok(children))
}

fn kind_of(child: &DirEntry) -> io::Result<Kind> {
    let found = child.metadata()?;
    Ok(if found.is_dir() {
        Kind::Folder
    } else if found.is_symlink() {
        Kind::Link
    } else if found.is_file() {
        let place = Place { path: child.path(), identity: identity(&found) };
        Kind::File { size: found.len(), place: source::Place::Folder(place) }
    } else {
        Kind::Special
    })
}

/// Opens the very file that was listed.
pub fn open(place: &Place) -> Result<File, Flaw> {
    let mut options = OpenOptions::new();
    // Should a pipe have taken the file's place, a plain `open` would wait for its writer.
    #[cfg(unix)]
    {
        let flags = rustix::fs::OFlags::NOFOLLOW | rustix::fs::OFlags::NONBLOCK;
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, flags.bits() as i32);
    }
    let file = options.read(true).open(&place.path).map_err(flaw)?;
    let found = file.metadata()?;
    if found.is_file() && identity(&found) == place.identity {
        Ok(file)
    } else {
        Err(Flaw::Changed)
    }
}

pub fn fill(mut file: &File, out: &mut [u8]) -> Result<(), Flaw> {
    file.read_exact(out).map_err(flaw)
}

pub fn end(mut file: &File) -> Result<(), Flaw> {
    if file.read(&mut [0])? == 0 { Ok(()) } else { Err(Flaw::Changed) }
}

fn flaw(error: io::Error) -> Flaw {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::UnexpectedEof => Flaw::Changed,
        _ => error.into(),
    }
}

#[cfg(unix)]
fn identity(found: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (found.dev(), found.ino())
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> (u64, u64) {
    (0, 0)
}
