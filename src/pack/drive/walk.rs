//! Lists a folder and all below it, with no recursion and one folder open at a time.

use std::fs::{self, DirEntry};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::links::Pointer;
use super::names::text_of;
use super::{Drive, Entry, Filter, Kind, Node, TOP, folded, shortcut};
use crate::failure::Result;
use crate::ingest::package::{OnDisk, Stamp, flaw};
use crate::model::Limits;
use crate::pack::tree::DEEPEST;
use crate::pack::{Fault, Reason};
use crate::seda::{self, Limit};
use crate::watch::{Phase, Watch};

struct Walk<'a> {
    drive: Drive,
    filter: &'a Filter<'a>,
    watch: &'a Watch,
    most_entries: usize,
    pointers: Vec<(Entry, Pointer)>,
}

impl Drive {
    /// The inner error is why `root` cannot be packed at all.
    pub fn list(
        root: PathBuf,
        filter: &Filter,
        limits: &Limits,
        watch: &Watch,
    ) -> Result<Result<Drive, Fault>> {
        watch.begin(Phase::Listing, 0);
        let name = root.file_name().unwrap_or(root.as_os_str()).into();
        let nodes = vec![Node { name, parent: TOP, kind: Kind::Folder(0..0) }];
        let most = limits.units.saturating_add(limits.objects).min(u64::from(Entry::MAX / 2));
        let (drive, most_entries) = (Drive { root, nodes }, most as usize);
        let mut walk = Walk { drive, filter, watch, most_entries, pointers: Vec::new() };
        let mut next = TOP;
        while walk.drive.entries().contains(&next) {
            if let Kind::Folder(_) = walk.drive.kind(next) {
                walk.drive.nodes[next as usize].kind = walk.open(next)?;
            }
            if walk.drive.nodes.len() > most_entries {
                return Ok(Err(Fault::Seda(seda::Fault::Exceeds(Limit::Units(limits.units)))));
            }
            next += 1;
        }
        let Walk { mut drive, pointers, .. } = walk;
        if let Kind::Faulty(fault) = drive.kind(TOP) {
            return Ok(Err(Fault::clone(fault)));
        }
        drive.resolve(pointers);
        drive.nodes.shrink_to_fit();
        Ok(Ok(drive))
    }
}

impl Walk<'_> {
    fn open(&mut self, folder: Entry) -> Result<Kind> {
        if self.drive.lineage(folder).len() + 1 >= DEEPEST {
            return Ok(Kind::Faulty(Fault::TooDeep { most: DEEPEST }.into()));
        }
        let above = if folder == TOP { String::new() } else { self.drive.path(folder) + "/" };
        let listing = match fs::read_dir(self.drive.real_path(folder)) {
            Ok(listing) => listing,
            Err(error) => return Ok(faulty(error)),
        };
        let mut children = Vec::new();
        for child in listing.take(self.most_entries) {
            self.watch.check()?;
            self.watch.advance(1);
            let child = match child {
                Ok(child) => child,
                Err(error) => return Ok(faulty(error)),
            };
            let (kind, pointer) =
                self.look_at(&child, &above).unwrap_or_else(|it| (faulty(it), None));
            children.push((Node { name: child.file_name().into(), parent: folder, kind }, pointer));
        }
        children.sort_by_cached_key(|(node, _)| (folded(&text_of(&node.name)), node.name.clone()));
        let first = self.drive.entries().end;
        for (node, pointer) in children {
            self.pointers.extend(pointer.map(|pointer| (self.drive.entries().end, pointer)));
            self.drive.nodes.push(node);
        }
        Ok(Kind::Folder(first..self.drive.entries().end))
    }

    /// A link counts as broken until it is resolved.
    fn look_at(&self, child: &DirEntry, above: &str) -> io::Result<(Kind, Option<Pointer>)> {
        let (path, name, sort) = (child.path(), child.file_name(), child.file_type()?);
        let link = |pointer| Ok((Kind::LeftOut(Reason::BrokenLink), Some(pointer)));
        if let Some(reason) = self.filter.reason(&path, above, &text_of(&name), sort.is_dir()) {
            return Ok((Kind::LeftOut(reason), None));
        }
        let found = child.metadata()?;
        let kind = if found.is_symlink() {
            return link(Pointer::Symbolic);
        } else if found.is_dir() {
            Kind::Folder(0..0)
        } else if found.is_file() {
            expect_readable(&path)?;
            let file = OnDisk { path, stamp: Stamp::of(&found) };
            match shortcut::read(&file) {
                Some(shortcut) => return link(Pointer::Shortcut(shortcut.into())),
                None => Kind::File(file.stamp),
            }
        } else {
            Kind::LeftOut(Reason::Special)
        };
        Ok((kind, None))
    }
}

/// Better known now than after hours of reading.
#[cfg(unix)]
fn expect_readable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, rustix::fs::Access::READ_OK)?)
}

#[cfg(not(unix))]
fn expect_readable(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(super) fn faulty(error: io::Error) -> Kind {
    Kind::Faulty(Box::new(match error.kind() {
        ErrorKind::InvalidFilename => Fault::PathTooLong,
        _ => Fault::Unreadable(flaw(error)),
    }))
}
