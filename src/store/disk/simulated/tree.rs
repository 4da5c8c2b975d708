//! The files and folders of a simulated disk at one moment.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cut::Cut;
use super::file::{Bytes, File};
use super::{Call, Image};

type Names = BTreeMap<OsString, usize>;
/// Names that come or go as one.
type Edit = Vec<(OsString, Option<usize>)>;

#[derive(Clone, Default)]
struct Folder {
    written: Names,
    synced: Names,
    unsynced: Vec<Edit>,
}

#[derive(Clone)]
enum Node {
    File(File),
    Folder(Folder),
}

/// Its paths are relative to the first node.
#[derive(Clone)]
pub struct Tree(Vec<Arc<Node>>);

fn apply(names: &mut Names, edit: &Edit) {
    for (name, node) in edit {
        match node {
            Some(node) => names.insert(name.clone(), *node),
            None => names.remove(name),
        };
    }
}

fn split(path: &Path) -> (&Path, &OsStr) {
    (path.parent().unwrap(), path.file_name().unwrap())
}

impl Tree {
    /// With everything synced.
    pub fn of(image: &Image) -> Tree {
        let mut tree = Tree(vec![Arc::new(Node::Folder(Folder::default()))]);
        for (path, bytes) in &image.0 {
            let file = bytes.clone().map(|bytes| Node::File(File::holding(bytes)));
            tree.add(path, file.unwrap_or(Node::Folder(Folder::default())));
            tree.apply(split(path).0, Call::SyncFolder);
        }
        tree
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    pub(super) fn apply(&mut self, path: &Path, call: Call) {
        match call {
            Call::Create | Call::CreateFolder if self.has(path) => {}
            Call::Create => self.add(path, Node::File(File::default())),
            Call::CreateScratch => {}
            Call::CreateFolder => {
                self.apply(split(path).0, call);
                self.add(path, Node::Folder(Folder::default()));
            }
            Call::Write(offset, bytes) => self.file(path).write(offset, bytes),
            Call::SetLength(length) => self.file(path).set_length(length),
            Call::Sync => self.file(path).sync(),
            Call::SyncFolder => {
                let folder = self.folder(path);
                (folder.synced, folder.unsynced) = (folder.written.clone(), Vec::new());
            }
            Call::Rename(to) => {
                let ((old_folder, old), (new_folder, new)) = (split(path), split(to));
                let mut edit = vec![(old.to_owned(), None)];
                let arrival = (new.to_owned(), self.find(path));
                // Each folder keeps its own half, which is harsher than any file system.
                if old_folder != new_folder {
                    self.edit(old_folder, std::mem::take(&mut edit));
                }
                edit.push(arrival);
                self.edit(new_folder, edit);
            }
            Call::Remove => {
                self.inside(path).iter().for_each(|inner| self.apply(inner, call));
                self.edit(split(path).0, vec![(split(path).1.to_owned(), None)]);
            }
        }
    }

    pub(super) fn lose_sync(&mut self, path: &Path) {
        self.file(path).lose_sync();
    }

    /// Nothing, for a file.
    pub(super) fn inside(&self, path: &Path) -> Vec<PathBuf> {
        match self.find(path).map(|node| &*self.0[node]) {
            Some(Node::Folder(it)) => it.written.keys().map(|name| path.join(name)).collect(),
            _ => Vec::new(),
        }
    }

    /// What a program reads, while the power is on.
    pub fn written(&self) -> Image {
        self.image(None)
    }

    /// What it reads once the power is back.
    pub fn after(&self, cut: Cut) -> Image {
        self.image(Some(cut))
    }

    fn image(&self, cut: Option<Cut>) -> Image {
        let (mut image, mut pending) = (BTreeMap::new(), vec![(PathBuf::new(), 0)]);
        while let Some((path, node)) = pending.pop() {
            let cut = cut.map(|cut| cut.at(&path));
            let bytes: Option<Bytes> = match (&*self.0[node], cut) {
                (Node::File(file), None) => Some(file.written()),
                (Node::File(file), Some(cut)) => Some(file.after(cut, node)),
                (Node::Folder(folder), _) => {
                    let mut names = folder.synced.clone();
                    for (toss, edit) in folder.unsynced.iter().enumerate() {
                        let name = Path::new(&edit[0].0);
                        if cut.is_none_or(|cut| cut.at(name).keeps(node, toss)) {
                            apply(&mut names, edit);
                        }
                    }
                    pending.extend(names.into_iter().map(|(name, node)| (path.join(name), node)));
                    None
                }
            };
            if node > 0 {
                image.insert(path.into_os_string(), bytes);
            }
        }
        Image(image.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect())
    }

    fn find(&self, path: &Path) -> Option<usize> {
        path.iter().try_fold(0, |node, name| match &*self.0[node] {
            Node::Folder(folder) => folder.written.get(name).copied(),
            Node::File(_) => None,
        })
    }

    fn node(&mut self, path: &Path) -> &mut Node {
        let node = self.find(path).unwrap_or_else(|| panic!("{path:?} was made behind our back"));
        Arc::make_mut(&mut self.0[node])
    }

    fn file(&mut self, path: &Path) -> &mut File {
        let Node::File(file) = self.node(path) else { panic!("{path:?} is a folder") };
        file
    }

    fn folder(&mut self, path: &Path) -> &mut Folder {
        let Node::Folder(folder) = self.node(path) else { panic!("{path:?} is a file") };
        folder
    }

    fn add(&mut self, path: &Path, node: Node) {
        let (folder, name) = split(path);
        self.0.push(Arc::new(node));
        self.edit(folder, vec![(name.to_owned(), Some(self.0.len() - 1))]);
    }

    fn edit(&mut self, path: &Path, edit: Edit) {
        let folder = self.folder(path);
        apply(&mut folder.written, &edit);
        folder.unsynced.push(edit);
    }
}
