//! What an operation hands the store: its records, its blobs and its logbook.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::blobs::{Stage, Staged};
use super::disk;
use super::journal::records::RecordsWriter;
use super::layout::Layout;
use super::publish::Move;
use super::workspace::Workspace;
use crate::failure::{AtPath, Result};
use crate::model::record::{BlobRecord, PackRecord};
use crate::model::{Blake3, Id, Record, Tenant};

/// It lies in `tmp/` and belongs to nobody until it is committed. Dropping it removes it.
pub struct Change {
    pub operation: Id,
    pub(super) tenant: Tenant,
    pub(super) records: RecordsWriter,
    pub(super) moves: Vec<Move>,
    /// The large blobs, whose files may replace stored ones.
    pub(super) large: Vec<(PathBuf, BlobRecord)>,
    pub(super) erases: bool,
    layout: Layout,
    workspace: Workspace,
}

impl Change {
    pub(super) fn begin(layout: &Layout, tenant: Tenant, operation: Id) -> Result<Change> {
        let workspace = Workspace::create(layout, operation)?;
        let from = workspace.folder().join("records.jsonl");
        Ok(Change {
            operation,
            tenant,
            records: RecordsWriter::create(&from)?,
            moves: vec![Move { from, to: layout.records(tenant, operation), is_new: true }],
            large: Vec::new(),
            erases: false,
            layout: layout.clone(),
            workspace,
        })
    }

    /// Where the operation stages its blobs and keeps its scratch files.
    pub fn folder(&self) -> PathBuf {
        self.workspace.folder().to_owned()
    }

    /// A record must come after the units and the group that it names.
    pub fn add(&mut self, record: Record) -> Result<()> {
        self.add_each(vec![record], Ok)
    }

    /// Builds many records on all cores, and adds them in order.
    pub fn add_each<T: Send>(
        &mut self,
        items: Vec<T>,
        build: impl Fn(T) -> Result<Record> + Sync,
    ) -> Result<()> {
        const BATCH: usize = 256;
        let mut items = items.into_iter();
        let mut next = move || Vec::from_iter(items.by_ref().take(BATCH));
        self.records.write(|| Ok(Some(next()).filter(|batch| !batch.is_empty())), build)
    }

    /// Takes over what a stage wrote in [`folder`](Self::folder).
    pub fn add_blobs(&mut self, staged: Staged) -> Result<()> {
        for pack in staged.packs {
            let name = format!("{}-{}", self.operation, self.moves.len());
            let to = self.layout.pack(self.tenant, &name);
            self.moves.push(Move { from: pack.path, to, is_new: true });
            let members = pack.members.iter().map(|member| (member.hash, member.size)).collect();
            self.add(Record::Pack(PackRecord { name, members }))?;
        }
        let mut records = Vec::new();
        for blob in staged.large {
            let record = BlobRecord { blake3: blob.member.hash, size: blob.member.size };
            records.push(Record::Blob(record.clone()));
            self.large.push((blob.path, record));
        }
        self.add_each(records, Ok)
    }

    /// A stage in a folder of its own, so that a change may have several.
    pub(super) fn stage(&self, name: &str) -> Result<Stage> {
        let folder = self.folder().join(name);
        disk::create_folder(&folder)?;
        Ok(Stage::new(Some(folder), Box::new(|_| false)))
    }

    /// `name` names the input in a failure.
    pub fn add_blob(&mut self, input: &mut dyn Read, name: &Path) -> Result<Blake3> {
        let stage = self.stage(&format!("stage-{}", self.records.written.bytes))?;
        let (mut blob, mut piece) = (stage.writer(), vec![0; 256 << 10]);
        while let length @ 1.. = input.read(&mut piece).reading(name)? {
            blob.write(&piece[..length])?;
        }
        let hash = blob.finish()?.hash;
        self.add_blobs(stage.finish()?).map(|()| hash)
    }

    /// A plain file for the top of the store.
    pub(super) fn add_file(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        let from = self.workspace.folder().join(name);
        disk::write_new(&from, bytes)?;
        self.moves.push(Move { from, to: self.layout.root.join(name), is_new: true });
        Ok(())
    }
}
