//! Where a server keeps the requests that it has accepted and not finished, and the packages that
//! wait for their callers. Both lie under `tmp/`: they are not the archive, yet they outlive a
//! restart.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Store;
use super::disk::{self, Appender};
use super::lock::Lock;
use crate::failure::{AtPath, Result};
use crate::model::{Id, Tenant};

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
        const SYNC_EVERY: usize = 256 << 20;
        disk::create_folder(&self.folder_of(id))?;
        let file = Appender::create(&self.upload(id))?;
        let (mut piece, mut unsynced) = (vec![0; 256 << 10], 0);
        loop {
            match input.read(&mut piece) {
                Ok(0) => return file.sync().map(Ok),
                Ok(length) => {
                    file.append(&piece[..length])?;
                    unsynced += length;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Ok(Err(error)),
            }
            // Or the last sync would outlast the sender's patience.
            if unsynced >= SYNC_EVERY {
                file.sync()?;
                unsynced = 0;
            }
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

impl Store {
    /// A file with no name, for what is too large to hold in memory.
    pub fn scratch_file(&self) -> Result<std::fs::File> {
        disk::scratch_file(&self.layout.tmp())
    }

    pub(super) fn deliveries(&self) -> PathBuf {
        self.layout.tmp().join("deliveries")
    }

    /// Where the package that an operation built lies.
    pub fn delivery(&self, tenant: Tenant, operation: Id) -> PathBuf {
        self.deliveries().join(format!("{tenant}-{operation}.zip"))
    }

    /// Builds it. A failure leaves nothing.
    pub fn deliver<T>(
        &self,
        tenant: Tenant,
        operation: Id,
        fill: impl FnOnce(&mut std::fs::File, &Path) -> Result<T>,
    ) -> Result<T> {
        let path = self.delivery(tenant, operation);
        disk::create_folder(&self.deliveries())?;
        let mut file = disk::create_file(&path)?;
        let filled = fill(&mut file, &path).and_then(|filled| {
            disk::sync_file(&path)?;
            disk::sync_folder(&self.deliveries())?;
            disk::sync_folder(&self.layout.tmp()).map(|()| filled)
        });
        filled.inspect_err(|_| drop(disk::remove(&path)))
    }

    pub fn drop_deliveries(&self, older_than: Duration) -> Result<()> {
        for path in disk::list(&self.deliveries())? {
            let age =
                path.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
            if age.is_some_and(|age| age >= older_than) {
                disk::remove(&path)?;
            }
        }
        Ok(())
    }
}
