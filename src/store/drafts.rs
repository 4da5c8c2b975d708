//! `tmp/drafts/`: what a person has uploaded to the console, and has not yet had archived.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Store, disk};
use crate::failure::{AtPath, Result};
use crate::model::Id;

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
            let age = draft
                .folder
                .metadata()
                .and_then(|it| it.modified())
                .ok()
                .and_then(|it| it.elapsed().ok());
            if age.is_some_and(|age| age >= older_than) {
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
        let mut partial = tempfile::NamedTempFile::new_in(&self.folder).writing(&self.folder)?;
        partial
            .write_all(note)
            .and_then(|()| partial.as_file().sync_data())
            .writing(&self.folder)?;
        partial.persist(self.folder.join(NOTE)).map_err(|it| it.error).writing(&self.folder)?;
        disk::sync_folder(&self.folder)
    }

    /// Where an uploaded file or folder lies.
    pub fn path(&self, inner: &Inner) -> PathBuf {
        self.folder.join("files").join(&inner.0)
    }

    pub fn add_folder(&self, inner: &Inner) -> Result<()> {
        disk::create_folder(&self.path(inner))
    }

    /// A file has its name only once it is whole and synced. The inner error is the sender's.
    pub fn add_file(
        &self,
        inner: &Inner,
        input: &mut dyn Read,
        modified: Option<SystemTime>,
    ) -> Result<io::Result<()>> {
        let path = self.path(inner);
        let mut partial = tempfile::NamedTempFile::new_in(&self.folder).writing(&self.folder)?;
        let mut piece = vec![0; 256 << 10];
        loop {
            match input.read(&mut piece) {
                Ok(0) => break,
                Ok(length) => partial.write_all(&piece[..length]).writing(&path)?,
                Err(error) => return Ok(Err(error)),
            }
        }
        let file = partial.as_file();
        modified
            .map_or(Ok(()), |time| file.set_modified(time))
            .and_then(|()| file.sync_all())
            .writing(&path)?;
        path.parent().map_or(Ok(()), disk::create_folder)?;
        partial.persist(&path).map_err(|it| it.error).writing(&path)?;
        Ok(Ok(()))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_path_leads_out_of_a_draft() {
        for path in ["", "/etc", "..", "a/../../b", "a//b", "a/", "./a", "a/.", "a\0b"] {
            assert!(Inner::new(path).is_none(), "{path:?}");
        }
        assert!(Inner::new("Marchés/..lot 2/<b>.txt").is_some());
    }
}
