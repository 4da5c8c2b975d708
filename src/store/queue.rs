//! Where a server keeps the requests that it has accepted and not finished. They lie under `tmp/`:
//! they are not the archive, yet they outlive a restart.

use std::io::Read;
use std::path::PathBuf;

use super::Store;
use super::disk::{self, Appender};
use super::lock::Lock;
use crate::failure::{AtPath, Result};
use crate::model::Id;

const NOTE: &str = "job.json";

/// One process holds it at a time.
pub struct Queue {
    folder: PathBuf,
    _lock: Lock,
}

impl Queue {
    /// `None` if another process holds it.
    pub fn take(store: &Store) -> Result<Option<Queue>> {
        let folder = store.layout.tmp().join("queue");
        disk::create_folder(&folder)?;
        disk::sync_folder(&store.layout.tmp())?;
        disk::sync_folder(store.root())?;
        let lock = Lock::try_take(&store.layout.tmp().join("lock-queue"))?;
        Ok(lock.map(|lock| Queue { folder, _lock: lock }))
    }

    fn folder_of(&self, id: Id) -> PathBuf {
        self.folder.join(id.to_string())
    }

    pub fn upload(&self, id: Id) -> PathBuf {
        self.folder_of(id).join("upload")
    }

    /// Writes and syncs an upload. The inner error is the sender's.
    pub fn receive(&self, id: Id, input: &mut dyn Read) -> Result<std::io::Result<()>> {
        disk::create_folder(&self.folder_of(id))?;
        let file = Appender::create(&self.upload(id))?;
        match file.receive(input)? {
            Ok(()) => file.sync().map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }

    /// Replaces a job's note, durably. A job exists once it has one.
    pub fn save(&self, id: Id, note: &[u8]) -> Result<()> {
        let folder = self.folder_of(id);
        let draft = folder.join("draft");
        disk::create_folder(&folder)?;
        disk::remove(&draft)?;
        disk::write_new(&draft, note)?;
        disk::rename(&draft, &folder.join(NOTE))?;
        disk::sync_folder(&folder)?;
        disk::sync_folder(&self.folder)
    }

    pub fn remove(&self, id: Id) -> Result<()> {
        disk::remove(&self.folder_of(id).join(NOTE))?;
        disk::remove(&self.folder_of(id))
    }

    /// The notes that an earlier server left, each with its file. Unacknowledged uploads go.
    pub fn left_over(&self) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut notes = Vec::new();
        for folder in disk::list(&self.folder)? {
            let path = folder.join(NOTE);
            match disk::unless_missing(std::fs::read(&path)).reading(&path)? {
                Some(note) => notes.push((path, note)),
                None => disk::remove(&folder)?,
            }
        }
        Ok(notes)
    }
}
