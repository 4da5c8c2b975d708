//! A package that is already unpacked. Links are never followed, and nothing but a regular file is
//! ever read, even if the folder changes meanwhile.

use std::fs::{self, DirEntry};
use std::io;
use std::path::Path;

use super::listing::{Kind, Listing};
use super::on_disk::{OnDisk, Stamp, flaw};
use super::pass::Halt;
use super::{Fault, source};
use crate::watch::Watch;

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
        let place = OnDisk { path: child.path(), stamp: Stamp::of(&found) };
        Kind::File { size: found.len(), place: source::Place::Folder(place) }
    } else {
        Kind::Special
    })
}
