//! All that a folder holds, as it was listed once.
//!
//! Links are resolved but never walked, and nothing but a regular file is ever opened. Whether an
//! entry is wanted, and so whether its fault matters, is for others to say.

mod filter;
mod links;
mod names;
mod shortcut;
mod walk;

use std::borrow::Cow;
use std::ffi::OsStr;
use std::ops::Range;
use std::path::PathBuf;

pub use filter::{Filter, Glob};
pub use names::{Miss, folded};

use super::findings::{Findings, in_file};
use super::{Fault, Reason};
use crate::ingest::package::{OnDisk, Stamp};
use crate::model::operation::Place;

/// A place in a [`Drive`].
pub type Entry = u32;
pub const TOP: Entry = 0;

#[derive(Default)]
pub struct Drive {
    /// With no link in it.
    pub root: PathBuf,
    /// A folder's are together, in the order of their names.
    nodes: Vec<Node>,
}

struct Node {
    name: Box<OsStr>,
    parent: Entry,
    kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Folder(Range<Entry>),
    File(Stamp),
    /// A symbolic link or a Windows shortcut, to what is no link.
    Link(Entry),
    LeftOut(Reason),
    Faulty(Box<Fault>),
}

impl Drive {
    pub fn entries(&self) -> Range<Entry> {
        0..self.nodes.len() as Entry
    }

    pub fn kind(&self, entry: Entry) -> &Kind {
        &self.nodes[entry as usize].kind
    }

    pub fn children(&self, entry: Entry) -> Range<Entry> {
        match self.kind(entry) {
            Kind::Folder(children) => children.clone(),
            _ => 0..0,
        }
    }

    pub fn parent(&self, entry: Entry) -> Entry {
        self.nodes[entry as usize].parent
    }

    pub fn is_file(&self, entry: Entry) -> bool {
        matches!(self.kind(entry), Kind::File(_))
    }

    pub fn name(&self, entry: Entry) -> Cow<'_, str> {
        names::text_of(&self.nodes[entry as usize].name)
    }

    /// From the top, with slashes. The top itself is `.`.
    pub fn path(&self, entry: Entry) -> String {
        let names: Vec<_> = self.lineage(entry).into_iter().map(names::text_of).collect();
        if names.is_empty() { ".".to_owned() } else { names.join("/") }
    }

    pub fn place(&self, entry: Entry) -> Place {
        in_file(self.path(entry))
    }

    pub fn stamp(&self, file: Entry) -> Stamp {
        match self.kind(file) {
            Kind::File(stamp) => *stamp,
            _ => unreachable!("only a file is read"),
        }
    }

    pub fn on_disk(&self, file: Entry) -> OnDisk {
        OnDisk { path: self.real_path(file), stamp: self.stamp(file) }
    }

    /// Tells why an entry is not taken, if that is for a reason of its own.
    pub fn tell_if_unusable(&self, entry: Entry, found: &mut Findings) -> bool {
        match self.kind(entry) {
            Kind::LeftOut(reason) => found.leave_out(self.path(entry), *reason),
            Kind::Faulty(fault) => found.add(self.place(entry), Fault::clone(fault)),
            _ => return false,
        }
        true
    }

    /// Warns of what is odd in an entry that is taken.
    pub fn tell_oddities(&self, entry: Entry, found: &mut Findings) {
        let is_empty = matches!(self.kind(entry), Kind::File(stamp) if stamp.size == 0);
        let oddity = names::oddity(&self.nodes[entry as usize].name);
        for fault in oddity.into_iter().chain(is_empty.then_some(Fault::EmptyFile)) {
            found.add(self.place(entry), fault);
        }
    }

    fn real_path(&self, entry: Entry) -> PathBuf {
        let mut path = self.root.clone();
        path.extend(self.lineage(entry));
        path.shrink_to_fit();
        path
    }

    /// The names that lead to it from the top.
    fn lineage(&self, mut entry: Entry) -> Vec<&OsStr> {
        let mut names = Vec::new();
        while entry != TOP {
            let node = &self.nodes[entry as usize];
            names.push(&*node.name);
            entry = node.parent;
        }
        names.reverse();
        names
    }
}
