//! Finds the files that rows name, among those that the folder was listed with.

use std::fs;
use std::path::{Component, Path};

use super::Sheet;
use super::keys::Keys;
use crate::pack::drive::{Drive, Entry, Kind, Miss, TOP, folded};
use crate::pack::findings::Findings;
use crate::pack::folder::file_object;
use crate::pack::tree::Object;
use crate::pack::{Fault, Reason};
use crate::saved::Record;
use crate::text::excerpt;

/// How many paths are tried to tell where they all start from.
const SAMPLE: usize = 500;

pub struct Files<'a> {
    drive: &'a Drive,
    /// The names that lead to the folder, and to where paths start.
    root: Vec<String>,
    base: Vec<String>,
    is_named: Vec<bool>,
}

/// What the paths of a row stand for.
pub struct Named {
    /// That of its first path.
    pub entry: Option<Entry>,
    pub objects: Vec<Object>,
    /// Its title, if it gives none.
    pub name: String,
}

impl<'a> Files<'a> {
    /// Paths start from the CSV's folder, unless more of them are found from the top.
    pub fn new(drive: &'a Drive, table: &Path, paths: impl Iterator<Item = String>) -> Files<'a> {
        let beside = std::path::absolute(table).ok();
        let beside = beside.and_then(|table| fs::canonicalize(table.parent()?).ok());
        let paths: Vec<_> = paths.take(SAMPLE).collect();
        let from = |base: &Path| {
            let is_named = vec![false; drive.entries().len()];
            Files { drive, root: names_of(&drive.root), base: names_of(base), is_named }
        };
        let bases = [Some(&drive.root), beside.as_ref()].into_iter().flatten();
        let hits = |files: &Files| paths.iter().filter(|path| files.find(path).is_ok()).count();
        bases.map(|base| from(base)).max_by_key(hits).expect("the top is one")
    }

    /// A backslash is a separator, unless a name does hold it.
    pub fn find(&self, path: &str) -> Result<Entry, Fault> {
        let [exact, either] = [&['/'][..], &['/', '\\']];
        let as_it_is = path.contains('\\').then(|| self.follow(path, exact).ok()).flatten();
        as_it_is.map_or_else(|| self.follow(path, either), Ok)
    }

    fn follow(&self, path: &str, separators: &[char]) -> Result<Entry, Fault> {
        let is_full = path.starts_with(separators)
            || path.get(1..3).is_some_and(|it| it == ":\\" || it == ":/");
        let mut names: Vec<&str> =
            self.base.iter().filter(|_| !is_full).map(String::as_str).collect();
        for name in path.split(separators) {
            match name {
                "" | "." => {}
                ".." => drop(names.pop()),
                name => names.push(name),
            }
        }
        let is_the_root = |start: &[&str]| {
            start
                .iter()
                .zip(&self.root)
                .all(|(one, other)| one == other || folded(one) == folded(other))
        };
        let path = || excerpt(path);
        match names.split_at_checked(self.root.len()).filter(|(start, _)| is_the_root(start)) {
            None => Err(Fault::OutsideFolder { path: path() }),
            Some((_, inside)) => {
                self.drive.find(inside.iter().copied()).map_err(|miss| match miss {
                    Miss::Absent => Fault::MissingFile { path: path() },
                    Miss::Several => Fault::SeveralFiles { path: path() },
                })
            }
        }
    }

    /// The folders that hold an entry, the nearest first.
    pub fn above(&self, entry: Entry) -> Vec<Entry> {
        let parent = |entry: &Entry| (*entry != TOP).then(|| self.drive.parent(*entry));
        std::iter::successors(parent(&entry), parent).collect()
    }

    /// True the first time.
    pub fn mark(&mut self, entry: Entry) -> bool {
        !std::mem::replace(&mut self.is_named[entry as usize], true)
    }

    pub fn named_by(&mut self, row: &Record, keys: &Keys, sheet: &mut Sheet) -> Named {
        let (drive, column) = (self.drive, keys.object_files.or(keys.file));
        let (mut first, mut objects) = (None, Vec::<Object>::new());
        for path in keys.paths(row) {
            let entry = self.take(&path, keys.object_files.is_some(), sheet.found);
            let Ok(entry) = entry.map_err(|fault| sheet.fault(row.line, column, fault)) else {
                continue;
            };
            first.get_or_insert(entry);
            let Some(object) = drive.is_file(entry).then(|| file_object(drive, entry)) else {
                continue;
            };
            match objects.iter().find(|other| other.usage == object.usage) {
                Some(other) => {
                    let (usage, other) = (other.usage, drive.name(other.entry).into_owned());
                    sheet.fault(row.line, column, Fault::RepeatedUsage { usage, other });
                }
                None => objects.push(object),
            }
        }
        let filled =
            |column: Option<usize>| column.map(|it| &*row.cells[it]).filter(|it| !it.is_empty());
        let label =
            filled(keys.file).and_then(|label| label.rsplit(['/', '\\']).find(|it| !it.is_empty()));
        let prefix = objects.first().map_or(0, |object| object.prefix);
        let on_disk = first.filter(|_| keys.object_files.is_none() || label.is_none());
        let name = match on_disk {
            Some(entry) => drive.name(entry)[prefix..].to_owned(),
            None => label.or(filled(keys.id)).unwrap_or_default().to_owned(),
        };
        Named { entry: first, objects, name }
    }

    fn take(
        &mut self,
        path: &str,
        must_be_a_file: bool,
        found: &mut Findings,
    ) -> Result<Entry, Fault> {
        let entry = self.find(path)?;
        let is_new = self.mark(entry);
        match self.drive.kind(entry) {
            Kind::LeftOut(Reason::LinkOutside) => Err(Fault::OutsideFolder { path: excerpt(path) }),
            Kind::LeftOut(reason) => {
                Err(Fault::NamesLeftOut { path: excerpt(path), reason: *reason })
            }
            Kind::Folder(_) if must_be_a_file => Err(Fault::MissingFile { path: excerpt(path) }),
            _ => {
                if is_new && !self.drive.tell_if_unusable(entry, found) {
                    self.drive.tell_oddities(entry, found);
                }
                Ok(entry)
            }
        }
    }

    /// How many of the folder's files no row names.
    pub fn unnamed(&self) -> u64 {
        let is_one = |entry: &Entry| self.drive.is_file(*entry) && !self.is_named[*entry as usize];
        self.drive.entries().filter(is_one).count() as u64
    }

    /// A folder that holds something is told of through what it holds.
    pub fn tell_of_the_rest(&self, all_rows_were_read: bool, found: &mut Findings) {
        let drive = self.drive;
        for entry in drive.entries().skip(1).filter(|entry| !self.is_named[*entry as usize]) {
            let reason = match drive.kind(entry) {
                Kind::LeftOut(reason) => *reason,
                Kind::Link(_) => Reason::IdleLink,
                _ if all_rows_were_read && drive.children(entry).is_empty() => Reason::Unlisted,
                _ => continue,
            };
            found.leave_out(drive.path(entry), reason);
        }
    }
}

fn names_of(path: &Path) -> Vec<String> {
    let names = path.components().filter(|part| *part != Component::RootDir);
    names.map(|part| part.as_os_str().to_string_lossy().into_owned()).collect()
}
