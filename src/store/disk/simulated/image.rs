//! What a program would read on a disk, and the way to and from a real folder.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::file::Bytes;
use crate::store::disk;

/// Each relative path with its bytes, or with none for a folder. Sorted by the path's bytes.
#[derive(Clone, Default)]
pub struct Image(pub Vec<(PathBuf, Option<Bytes>)>);

impl Image {
    pub fn read(root: &Path) -> Image {
        let (mut entries, mut pending) = (Vec::new(), disk::list(root).unwrap());
        while let Some(path) = pending.pop() {
            let bytes = path.is_file().then(|| Bytes::new(fs::read(&path).unwrap()));
            if bytes.is_none() {
                pending.extend(disk::list(&path).unwrap());
            }
            entries.push((path.strip_prefix(root).unwrap().to_owned(), bytes));
        }
        entries.sort_by(|one, other| one.0.as_os_str().cmp(other.0.as_os_str()));
        Image(entries)
    }

    /// Turns a folder that holds `present` into this.
    pub(super) fn write(&self, root: &Path, present: &Image) {
        let (wanted, found) = (self.hashes(), present.hashes());
        for (path, bytes) in present.0.iter().rev() {
            match bytes {
                _ if wanted.get(path.as_os_str()) == found.get(path.as_os_str()) => {}
                Some(_) => fs::remove_file(root.join(path)).unwrap(),
                None => fs::remove_dir(root.join(path)).unwrap(),
            }
        }
        for (path, bytes) in &self.0 {
            match bytes {
                _ if wanted.get(path.as_os_str()) == found.get(path.as_os_str()) => {}
                Some(bytes) => fs::write(root.join(path), &**bytes).unwrap(),
                None => fs::create_dir(root.join(path)).unwrap(),
            }
        }
    }

    /// A path that only one of the two has, or that they hold differently.
    pub fn difference<'a>(&'a self, other: &'a Image) -> Option<&'a Path> {
        let (ours, theirs) = (self.hashes(), other.hashes());
        let mut paths = self.0.iter().chain(&other.0).map(|(path, _)| path.as_path());
        paths.find(|path| ours.get(path.as_os_str()) != theirs.get(path.as_os_str()))
    }

    /// Of the paths that `is_wanted` picks, and their bytes.
    pub fn hash(&self, is_wanted: impl Fn(&Path) -> bool) -> blake3::Hash {
        let mut hasher = blake3::Hasher::new();
        for (path, bytes) in self.0.iter().filter(|(path, _)| is_wanted(path)) {
            hasher.update(path.as_os_str().as_encoded_bytes()).update(&[0]);
            bytes.iter().for_each(|bytes| _ = hasher.update(bytes.hash().as_bytes()));
        }
        hasher.finalize()
    }

    fn hashes(&self) -> HashMap<&std::ffi::OsStr, Option<blake3::Hash>> {
        self.0.iter().map(|(path, it)| (path.as_os_str(), it.as_ref().map(Bytes::hash))).collect()
    }
}
