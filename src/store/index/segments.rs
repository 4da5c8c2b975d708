//! The list of the segments that make up the index. Replacing its file is the commit.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tantivy::TantivyError;
use tantivy::directory::FileSlice;
use tantivy::index::{Segment, SegmentComponent, SegmentId, SegmentMeta, SegmentReader};

use super::folder::Folder;
use crate::failure::{Failure, Result};
use crate::model::Blake3;
use crate::store::disk;

const LIST: &str = "segments";
const NEXT_LIST: &str = "segments.next";
/// Raise it when terms or fields change: an older index is then rebuilt.
const FORMAT: u32 = 3;

/// On disk, a line with the BLAKE3 of what follows, then this as JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    format: u32,
    pub mark: String,
    pub segments: Vec<Listed>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listed {
    id: SegmentId,
    pub docs: u32,
    /// It only grows, so it also names the file that says which ones.
    pub removed: u32,
}

impl Commit {
    pub fn new(mark: &str, segments: Vec<Listed>) -> Commit {
        Commit { format: FORMAT, mark: mark.to_owned(), segments }
    }

    pub fn read(folder: &Path) -> Result<Option<Commit>> {
        let path = folder.join(LIST);
        let unusable =
            |why: &dyn ToString| Failure::cache(format!("{}: {}", path.display(), why.to_string()));
        let text = disk::unless_missing(fs::read_to_string(&path)).map_err(|it| unusable(&it))?;
        let Some(text) = text else { return Ok(None) };
        let (digest, json) = text.split_once('\n').unwrap_or_default();
        if digest.parse() != Ok(Blake3::of(json.as_bytes())) {
            return Err(unusable(&"wrong checksum"));
        }
        match serde_json::from_str::<Commit>(json) {
            Ok(commit) if commit.format == FORMAT => Ok(Some(commit)),
            _ => Err(unusable(&"written by another version")),
        }
    }

    /// Makes the files that `previous` lacked durable, then this list.
    pub fn write(&self, folder: &Path, index: &tantivy::Index, previous: &Commit) -> Result<()> {
        let synced = previous.files(index);
        for name in self.files(index).difference(&synced) {
            disk::sync_file(&folder.join(name))?;
        }
        let json = serde_json::to_string(self).map_err(Failure::cache)?;
        let next = folder.join(NEXT_LIST);
        disk::write_new(&next, format!("{}\n{json}", Blake3::of(json.as_bytes())).as_bytes())?;
        disk::sync_folder(folder)?;
        disk::rename(&next, &folder.join(LIST))?;
        disk::sync_folder(folder)
    }

    /// Removes all that this commit does not use.
    pub fn sweep(&self, folder: &Path, index: &tantivy::Index) -> Result<()> {
        let used = self.files(index);
        for path in disk::list(folder)? {
            let name = path.file_name().unwrap_or_default();
            if name != LIST && !used.contains(Path::new(name)) {
                let removed = disk::remove(&path);
                // Windows keeps a file that a reader has mapped; a later sweep takes it.
                if cfg!(unix) {
                    removed?;
                }
            }
        }
        Ok(())
    }

    fn files(&self, index: &tantivy::Index) -> HashSet<PathBuf> {
        self.segments.iter().flat_map(|listed| listed.files(index)).collect()
    }
}

impl Listed {
    pub fn new(id: SegmentId, docs: u32) -> Listed {
        Listed { id, docs, removed: 0 }
    }

    pub fn alive(&self) -> u32 {
        self.docs - self.removed
    }

    pub fn segment(&self, index: &tantivy::Index) -> Segment {
        index.segment(self.meta(index))
    }

    /// Maps its files without reading them, so that it can be opened after a commit removes them.
    pub fn pin(&self, folder: &Folder, index: &tantivy::Index) -> tantivy::Result<Vec<FileSlice>> {
        use tantivy::Directory;
        self.files(index).iter().map(|name| Ok(folder.open_read(name)?)).collect()
    }

    /// Opens every file, and checks the checksum of those no longer than `checked_bytes`.
    pub fn open(
        &self,
        index: &tantivy::Index,
        checked_bytes: usize,
    ) -> tantivy::Result<SegmentReader> {
        use tantivy::{Directory, HasLen};
        // Held until the reader has them too: tantivy takes a missing file for an empty one.
        let mut mapped = Vec::new();
        for name in self.files(index) {
            let file = index.directory().open_read(&name)?;
            if file.len() <= checked_bytes && !index.directory().validate_checksum(&name)? {
                return Err(garbled(&format!("wrong checksum in {}", name.display())));
            }
            mapped.push(file);
        }
        SegmentReader::open(&self.segment(index))
    }

    fn meta(&self, index: &tantivy::Index) -> SegmentMeta {
        let meta = index.new_segment_meta(self.id, self.docs);
        if self.removed == 0 {
            meta
        } else {
            meta.with_delete_meta(self.removed, self.removed.into())
        }
    }

    fn files(&self, index: &tantivy::Index) -> Vec<PathBuf> {
        use SegmentComponent::{Delete, FastFields, FieldNorms, Positions, Postings, Store, Terms};
        let meta = self.meta(index);
        let parts = [Terms, Postings, Positions, FastFields, FieldNorms, Store].into_iter();
        let parts = parts.chain((self.removed > 0).then_some(Delete));
        parts.map(|part| meta.relative_path(part)).collect()
    }
}

pub fn garbled(what: &str) -> TantivyError {
    tantivy::error::DataCorruption::comment_only(what).into()
}
