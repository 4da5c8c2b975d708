//! A disk for tests, which keeps what was written apart from what was synced, and fails on demand.
//!
//! It stands behind one temporary folder and sees no call outside it, so other tests run beside it.
//! The real folder plays the system's cache: it takes every write and serves every read. A [`Tree`]
//! follows the same calls, and tells what a [`Cut`] would leave.

mod cut;
mod file;
mod image;
mod tests;
mod tree;

use std::fmt;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub use cut::Cut;
pub use image::Image;
use tempfile::TempDir;
pub use tree::Tree;

use super::call::Call;
use crate::runtime::locked;

static DISKS: Mutex<Vec<(PathBuf, Arc<Mutex<State>>)>> = Mutex::new(Vec::new());

pub struct Disk {
    root: PathBuf,
    state: Arc<Mutex<State>>,
    _folder: TempDir,
}

struct State {
    tree: Tree,
    fault: Option<Fault>,
    steps: Vec<Step>,
}

/// A call that changes something, or tries to.
#[derive(Clone)]
pub struct Step {
    pub verb: &'static str,
    pub path: PathBuf,
    pub is_sync: bool,
    pub has_failed: bool,
    /// The disk just after it.
    pub tree: Tree,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.verb, self.path.display())
    }
}

/// Calls count from 0, and from when the fault is set.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// This call fails. A write or a removal does half of its work, and a sync loses its bytes.
    Once(usize),
    /// This call and all after it fail, so nothing can be undone: a killed process leaves as much.
    From(usize),
    /// The syncs fail from this call on, while writes still reach the system's cache. The first
    /// does its work all the same, since an error does not say that nothing was written.
    SyncsFrom(usize),
    /// The syncs whose path fits this glob do nothing, and say nothing.
    Skip(&'static str),
}

impl Disk {
    pub fn empty() -> Disk {
        let folder = TempDir::new().unwrap();
        let (root, tree) = (folder.path().canonicalize().unwrap(), Tree::of(&Image::default()));
        let state = Arc::new(Mutex::new(State { tree, fault: None, steps: Vec::new() }));
        locked(&DISKS).push((root.clone(), state.clone()));
        Disk { root, state, _folder: folder }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn tree(&self) -> Tree {
        locked(&self.state).tree.clone()
    }

    /// Goes to another moment. No file of the disk may be open.
    pub fn load(&self, tree: Tree) {
        let mut state = locked(&self.state);
        tree.written().write(&self.root, &state.tree.written());
        *state = State { tree, fault: None, steps: Vec::new() };
    }

    /// Takes the folder as a test has left it by hand, all synced.
    pub fn adopt(&self) {
        locked(&self.state).tree = Tree::of(&Image::read(&self.root));
    }

    /// Gives the calls that `work` makes.
    pub fn trace<T>(&self, fault: Option<Fault>, work: impl FnOnce() -> T) -> (T, Vec<Step>) {
        let switch = |fault| {
            let mut state = locked(&self.state);
            state.fault = fault;
            std::mem::take(&mut state.steps)
        };
        switch(fault);
        (work(), switch(None))
    }

    /// A path that was changed by some other way than the store's interface.
    pub fn stray(&self) -> Option<PathBuf> {
        self.tree().written().difference(&Image::read(&self.root)).map(Path::to_owned)
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        locked(&DISKS).retain(|(root, _)| *root != self.root);
    }
}

pub fn make(path: &Path, call: Call, act: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let disk = locked(&DISKS).iter().find(|(root, _)| path.starts_with(root)).cloned();
    match disk {
        // Held throughout, so that the tree takes the calls of several threads in their true order.
        Some((root, state)) => locked(&state).make(&root, path, call, act),
        None => act(),
    }
}

impl State {
    fn make(
        &mut self,
        root: &Path,
        path: &Path,
        call: Call,
        act: impl FnOnce() -> io::Result<()>,
    ) -> io::Result<()> {
        let path = path.strip_prefix(root).unwrap();
        let (verb, call) = match call {
            Call::Create | Call::CreateFolder if self.tree.has(path) => return act(),
            Call::Remove | Call::Sync | Call::SyncFolder if !self.tree.has(path) => return act(),
            Call::Create | Call::CreateFolder => ("create", call),
            Call::CreateScratch => ("scratch in", call),
            Call::Write(..) => ("write", call),
            Call::SetLength(_) => ("resize", call),
            Call::Sync | Call::SyncFolder => ("sync", call),
            Call::Rename(to) => ("rename", Call::Rename(to.strip_prefix(root).unwrap())),
            Call::Remove => ("remove", call),
        };
        let is_sync = matches!(call, Call::Sync | Call::SyncFolder);
        let (number, whole_names) = (
            self.steps.len(),
            glob::MatchOptions { require_literal_separator: true, ..<_>::default() },
        );
        let (has_failed, has_effect) = match self.fault {
            Some(Fault::Once(at)) if number == at => (true, false),
            Some(Fault::From(at)) if number >= at => (true, false),
            Some(Fault::SyncsFrom(at)) if number >= at && is_sync => {
                (true, self.steps.iter().all(|step| !step.has_failed))
            }
            Some(Fault::Skip(glob)) if is_sync => {
                (false, !glob::Pattern::new(glob).unwrap().matches_path_with(path, whole_names))
            }
            _ => (false, true),
        };
        if has_effect {
            // A real sync would only cost time.
            (!is_sync).then(act).transpose()?;
            self.tree.apply(path, call);
        } else if has_failed && self.steps.iter().all(|step| !step.has_failed) {
            self.half_do(root, path, call)?;
        }
        self.steps.push(Step {
            verb,
            path: path.to_owned(),
            is_sync,
            has_failed,
            tree: self.tree.clone(),
        });
        if has_failed { Err(rustix::io::Errno::IO.into()) } else { Ok(()) }
    }

    fn half_do(&mut self, root: &Path, path: &Path, call: Call) -> io::Result<()> {
        match call {
            Call::Write(offset, bytes) => {
                let (half, mut options) = (&bytes[..bytes.len() / 2], std::fs::File::options());
                let mut file =
                    options.write(true).append(offset.is_none()).open(root.join(path))?;
                match offset {
                    Some(offset) => file.write_all_at(half, offset)?,
                    None => file.write_all(half)?,
                }
                self.tree.apply(path, Call::Write(offset, half));
            }
            Call::Remove => {
                for inner in self.tree.inside(path).iter().step_by(2) {
                    let real = root.join(inner);
                    std::fs::remove_file(&real).or_else(|_| std::fs::remove_dir_all(&real))?;
                    self.tree.apply(inner, call);
                }
            }
            Call::Sync => self.tree.lose_sync(path),
            _ => {}
        }
        Ok(())
    }
}
