//! `tmp/drafts/`: what a person has uploaded to the console, and has not yet had archived.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::Store;
use super::disk::{self, Appender};
use crate::failure::{AtPath, Result};
use crate::model::Id;
use crate::runtime::clock;

const NOTE: &str = "draft.json";

pub struct Draft {
    pub id: Id,
    folder: PathBuf,
}

/// A path that stays inside a draft, on any system.
#[derive(Default)]
pub struct Inner(PathBuf);

impl Inner {
    /// Its names are joined by `/`.
    pub fn new(path: &str) -> Option<Inner> {
        let is_name = |name: &str| {
            let parts: Vec<_> = Path::new(name).components().collect();
            !name.contains('\0') && parts == [Component::Normal(name.as_ref())]
        };
        path.split('/').all(is_name).then(|| Inner(path.split('/').collect()))
    }
}

impl Store {
    fn drafts_folder(&self) -> PathBuf {
        self.layout.tmp().join("drafts")
    }

    /// It exists once it has a note.
    pub fn draft(&self, id: Id) -> Draft {
        Draft { id, folder: self.drafts_folder().join(id.to_string()) }
    }

    /// Whether it is, or lies in, what someone uploaded.
    pub fn is_a_draft(&self, path: &Path) -> bool {
        let [path, drafts] = [path, &self.drafts_folder()].map(fs::canonicalize);
        path.is_ok_and(|path| drafts.is_ok_and(|it| path.starts_with(&it) && path != it))
    }

    /// Oldest first.
    pub fn drafts(&self) -> Result<Vec<Draft>> {
        let id = |path: &PathBuf| path.file_name()?.to_str()?.parse().ok();
        Ok(disk::list(&self.drafts_folder())?
            .iter()
            .filter_map(id)
            .map(|id| self.draft(id))
            .collect())
    }

    /// Goes by the last time that a file came or the note changed.
    pub fn drop_drafts(&self, older_than: Duration) -> Result<()> {
        for draft in self.drafts()? {
            if disk::is_older_than(&draft.folder, older_than) {
                draft.remove()?;
            }
        }
        Ok(())
    }
}

impl Draft {
    pub fn note(&self) -> Result<Option<Vec<u8>>> {
        let path = self.folder.join(NOTE);
        disk::unless_missing(fs::read(&path)).reading(&path)
    }

    /// Whole or not at all, and durably.
    pub fn save(&self, note: &[u8]) -> Result<()> {
        disk::create_folder(&self.folder)?;
        let partial = Partial::create(&self.folder)?;
        partial.0.append(note)?;
        self.keep(partial, &self.folder.join(NOTE))
    }

    fn keep(&self, partial: Partial, path: &Path) -> Result<()> {
        partial.0.sync_whole()?;
        path.parent().map_or(Ok(()), disk::create_folder)?;
        disk::rename(partial.0.path(), path)?;
        self.sync_way_to(path)
    }

    /// From `tmp/` down: any of these folders may be new.
    fn sync_way_to(&self, path: &Path) -> Result<()> {
        let depth = path.components().count() - self.folder.components().count();
        path.ancestors().skip(1).take(depth + 2).try_for_each(disk::sync_folder)
    }

    /// Where an uploaded file or folder lies.
    pub fn path(&self, inner: &Inner) -> PathBuf {
        self.folder.join("files").join(&inner.0)
    }

    pub fn add_folder(&self, inner: &Inner) -> Result<()> {
        let path = self.path(inner);
        disk::create_folder(&path).and_then(|()| self.sync_way_to(&path))
    }

    /// A file has its name only once it is whole and synced. The inner error is the sender's.
    pub fn add_file(
        &self,
        inner: &Inner,
        input: &mut dyn Read,
        modified: Option<SystemTime>,
    ) -> Result<io::Result<()>> {
        let partial = Partial::create(&self.folder)?;
        if let Err(error) = partial.0.receive(input)? {
            return Ok(Err(error));
        }
        modified.map_or(Ok(()), |time| partial.0.set_modified(time))?;
        self.keep(partial, &self.path(inner)).map(Ok)
    }

    /// How many files it holds, and their bytes.
    pub fn measure(&self) -> Result<(u64, u64)> {
        let (mut pending, mut files, mut bytes) = (disk::list(&self.folder.join("files"))?, 0, 0);
        while let Some(path) = pending.pop() {
            match path.metadata().reading(&path)? {
                found if found.is_dir() => pending.extend(disk::list(&path)?),
                found => (files, bytes) = (files + 1, bytes + found.len()),
            }
        }
        Ok((files, bytes))
    }

    pub fn remove(&self) -> Result<()> {
        disk::remove(&self.folder.join(NOTE))?;
        disk::remove(&self.folder)
    }
}

/// A file that is removed unless it was renamed. Several uploads may run at once.
struct Partial(Appender);

impl Partial {
    fn create(folder: &Path) -> Result<Partial> {
        let name = format!("partial-{}", hex::encode(clock::random::<8>()));
        Appender::create(&folder.join(name)).map(Partial)
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        // What cannot be removed now goes with the draft.
        let _ = disk::remove(self.0.path());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn what_was_uploaded_outlasts_a_power_cut() {
        use disk::simulated::{Cut, Disk};
        let (disk, id) = (Disk::empty(), clock::new_operation_id());
        fs::create_dir(disk.root().join("tmp")).unwrap();
        disk.adopt();
        let draft = Draft { id, folder: disk.root().join(format!("tmp/drafts/{id}")) };
        let is_durable = || {
            let tree = disk.tree();
            assert_eq!(tree.after(Cut::Synced).difference(&tree.written()), None);
            assert_eq!(disk.stray(), None);
        };
        draft.save(b"{}").unwrap();
        is_durable();
        let file = Inner::new("lot/plans/north.txt").unwrap();
        draft.add_file(&file, &mut &b"wing"[..], Some(SystemTime::UNIX_EPOCH)).unwrap().unwrap();
        is_durable();
        draft.add_folder(&Inner::new("lot/empty/too").unwrap()).unwrap();
        is_durable();
        assert_eq!(draft.measure().unwrap(), (1, 4));
    }

    #[test]
    fn no_path_leads_out_of_a_draft() {
        for path in ["", "/etc", "..", "a/../../b", "a//b", "a/", "./a", "a/.", "a\0b"] {
            assert!(Inner::new(path).is_none(), "{path:?}");
        }
        assert!(Inner::new("Marchés/..lot 2/<b>.txt").is_some());
    }
}
