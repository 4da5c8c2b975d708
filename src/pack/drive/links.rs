//! Finds where each symbolic link and each Windows shortcut leads.

use std::collections::HashMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::names::text_of;
use super::shortcut::Shortcut;
use super::walk::faulty;
use super::{Drive, Entry, Kind, TOP, folded};
use crate::pack::{Fault, Reason};

/// Linux's own bound on a chain of links.
const LONGEST_CHAIN: usize = 40;

pub enum Pointer {
    Symbolic,
    Shortcut(Box<Shortcut>),
}

impl Drive {
    pub(super) fn resolve(&mut self, pointers: Vec<(Entry, Pointer)>) {
        let aim = |(link, pointer): (Entry, Pointer)| match pointer {
            Pointer::Symbolic => (link, self.aim_of_symbolic(link)),
            Pointer::Shortcut(shortcut) => (link, self.aim_of_shortcut(link, &shortcut)),
        };
        let aims: HashMap<Entry, Kind> = pointers.into_iter().map(aim).collect();
        for (link, aim) in &aims {
            let further = |aim: &&Kind| match aim {
                Kind::Link(target) => aims.get(target),
                _ => None,
            };
            let chain: Vec<_> =
                std::iter::successors(Some(aim), further).take(LONGEST_CHAIN).collect();
            self.nodes[*link as usize].kind = match chain.len() {
                LONGEST_CHAIN => Kind::Faulty(Fault::LinkLoop.into()),
                length => chain[length - 1].clone(),
            };
        }
    }

    fn aim_of_symbolic(&self, link: Entry) -> Kind {
        match fs::canonicalize(self.real_path(link)) {
            Ok(real) => match real.strip_prefix(&self.root) {
                Ok(inside) => self.at(inside).map_or(Kind::LeftOut(Reason::IdleLink), Kind::Link),
                Err(_) => Kind::LeftOut(Reason::LinkOutside),
            },
            Err(error) if is_a_loop(&error) => Kind::Faulty(Fault::LinkLoop.into()),
            Err(error) if error.kind() == ErrorKind::InvalidFilename => faulty(error),
            Err(_) => Kind::LeftOut(Reason::BrokenLink),
        }
    }

    fn at(&self, path: &Path) -> Option<Entry> {
        path.iter().try_fold(TOP, |folder, name| {
            let alike = self.children_like(folder, &text_of(name));
            alike.into_iter().find(|entry| *self.nodes[*entry as usize].name == *name)
        })
    }

    /// The folder has been moved or is mounted elsewhere, so a full path counts from its name on.
    fn aim_of_shortcut(&self, link: Entry, shortcut: &Shortcut) -> Kind {
        let beside = self.parent(link);
        let relative = shortcut.relative.iter().map(|path| (beside, path.split('\\').collect()));
        let names: Vec<_> = shortcut.full.iter().flat_map(|path| path.split('\\')).collect();
        let top = folded(&self.name(TOP));
        let tops = (0..names.len()).filter(|index| folded(names[*index]) == top);
        let paths = relative.chain(tops.map(|index| (TOP, names[index + 1..].to_vec())));
        let follow = |(from, names): (Entry, Vec<&str>)| {
            names.into_iter().try_fold(from, |entry, name| match name {
                "" | "." => Ok(entry),
                ".." if entry == TOP => Err(Reason::LinkOutside),
                ".." => Ok(self.parent(entry)),
                name => self.child(entry, name).map_err(|_| Reason::BrokenLink),
            })
        };
        let aim = paths.map(follow).min_by_key(Result::is_err);
        aim.unwrap_or(Err(Reason::LinkOutside)).map_or_else(Kind::LeftOut, Kind::Link)
    }
}

#[cfg(unix)]
fn is_a_loop(error: &io::Error) -> bool {
    rustix::io::Errno::from_io_error(error) == Some(rustix::io::Errno::LOOP)
}

#[cfg(not(unix))]
fn is_a_loop(_: &io::Error) -> bool {
    false
}
