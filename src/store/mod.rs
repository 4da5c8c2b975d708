//! The only code that touches the store's folder. `storage-format.md` specifies what it writes.
//!
//! An operation reads a [`Snapshot`], prepares a [`Change`] without any lock, and hands it to a
//! [`Writer`]. The plain files are the truth; the catalog and the index are rebuilt from them.

pub mod audit;
pub mod blobs;
mod cache;
pub mod catalog;
mod change;
mod commit;
mod create;
mod deliveries;
pub mod disk;
pub mod drafts;
mod erasure;
pub mod index;
mod journal;
mod layout;
mod lock;
mod mend;
mod notes;
pub mod plain;
mod publish;
pub mod queue;
mod recent;
pub mod replicas;
pub mod restore;
pub mod rota;
pub mod secrets;
pub mod spool;
mod workspace;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use blobs::{BlobFile, Member};
pub use cache::Snapshot;
pub use change::Change;
pub use commit::Writer;
pub use create::FORMAT_VERSION;
pub use erasure::Erasure;
pub use journal::lines::Lines;
pub use journal::{Eraser, Journal, JournalLine, Mark, merkle};
pub use layout::Layout;
use lock::Lock;
use recent::Recent;

use crate::failure::{AtPath, Failure, Result};
use crate::model::record::PackRecord;
use crate::model::{Blake3, Id, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::watch::{Notice, Watch};

/// Holds the operations that concern the whole store.
pub const ADMIN_TENANT: Tenant = Tenant(1);

/// Any number of processes may have one. It keeps no file open, unless it is [`Store::warm`].
#[derive(Clone)]
pub struct Store {
    layout: Layout,
    pub watch: Watch,
    recent: Option<Arc<Recent>>,
}

impl Store {
    /// Whatever the folder holds.
    fn at(root: &Path, watch: Watch) -> Store {
        Store { layout: Layout { root: root.to_owned() }, watch, recent: None }
    }

    pub fn open(root: &Path, watch: Watch) -> Result<Store, Stop> {
        let layout = Layout { root: root.to_owned() };
        if !create::is_store(&layout)? {
            // Its creation may have ended while we looked.
            let absence = create::explain_absence(&layout);
            if !create::is_store(&layout)? {
                return Err(absence);
            }
        }
        create::expect_own(&layout)?;
        Ok(Store::at(root, watch))
    }

    /// For an audit, which must go on when the files that mark a store are the damaged ones.
    pub fn open_even_if_damaged(root: &Path, watch: Watch) -> Result<Store, Stop> {
        match Store::open(root, watch.clone()) {
            Err(Stop::Failed(Failure::Damaged { .. })) => {
                let store = Store::at(root, watch);
                create::expect_own(&store.layout)?;
                Ok(store)
            }
            other => other,
        }
    }

    pub fn create(root: &Path, strict: bool, watch: Watch) -> Result<Store, Stop> {
        let layout = Layout { root: root.to_owned() };
        if create::is_store(&layout)? || !create::create(&layout, strict, &watch)? {
            return Err(Refusal::StoreExists { path: layout.root }.into());
        }
        Ok(Store::at(root, watch))
    }

    /// A store created here is open, not strict.
    pub fn open_or_create(root: &Path, watch: Watch) -> Result<Store, Stop> {
        match Store::create(root, false, watch.clone()) {
            Err(Stop::Refused(Refusal::StoreExists { .. })) => Store::open(root, watch),
            made => made.inspect(|_| watch.notice(Notice::StoreCreated { path: root.to_owned() })),
        }
    }

    /// Lends `work` an empty store, to check what no real one can yet.
    pub fn with_a_new_one<T>(
        watch: Watch,
        work: impl FnOnce(&Store) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let folder = tempfile::tempdir().writing(&std::env::temp_dir())?;
        work(&Store::create(folder.path(), false, watch)?)
    }

    /// Keeps its last snapshot open between reads, until [`Store::cool`].
    pub fn warm(self) -> Store {
        Store { recent: Some(Arc::default()), ..self }
    }

    /// An open snapshot keeps the cache from reusing its room, so a warm store cools now and then.
    pub fn cool(&self) {
        self.recent.iter().for_each(|recent| recent.forget());
    }

    pub fn watched_by(&self, watch: Watch) -> Store {
        Store { watch, ..self.clone() }
    }

    pub fn root(&self) -> &Path {
        &self.layout.root
    }

    /// Free bytes on the store's disk.
    pub fn room(&self) -> Result<u64> {
        fs4::available_space(self.root()).reading(self.root())
    }

    /// A file with no name, for what is too large to hold in memory.
    pub fn scratch_file(&self) -> Result<File> {
        let tmp = self.layout.tmp();
        // A backup leaves it out.
        if !tmp.is_dir() {
            disk::create_folder(&tmp)?;
        }
        disk::scratch_file(&tmp)
    }

    /// The operation that made the store.
    pub fn creation(&self) -> Result<Id, Stop> {
        self.read(|snapshot| Ok(snapshot.catalog.store()?.id))
    }

    /// Runs `work` on a snapshot. If it meets a damaged cache, the cache is rebuilt and `work`
    /// runs a second time.
    pub fn read<T>(
        &self,
        mut work: impl FnMut(&Arc<Snapshot>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let snapshot = match &self.recent {
            Some(recent) => recent.snapshot(&self.layout, &self.watch)?,
            None => Arc::new(cache::snapshot(&self.layout, &self.watch)?),
        };
        match cache::contained(|| work(&snapshot)) {
            Err(Stop::Failed(Failure::Cache { .. })) => {
                drop(snapshot);
                let snapshot = Arc::new(self.renew_cache()?);
                cache::contained(|| work(&snapshot))
            }
            // An erasure may have moved the file's blobs since the snapshot was taken.
            damaged @ Err(Stop::Failed(Failure::Damaged { .. })) => {
                let has_lost = |it: &Snapshot| {
                    it.catalog.last_removal().is_ok_and(|last| last > snapshot.mark.number)
                };
                match cache::snapshot(&self.layout, &Watch::silent()).ok().filter(has_lost) {
                    Some(fresh) => cache::contained(|| work(&Arc::new(fresh))),
                    None => damaged,
                }
            }
            other => other,
        }
    }

    /// Runs `work` with the writer. If it meets a damaged cache, which it can only before its
    /// commit point, the cache is rebuilt and `work` runs a second time.
    pub fn write<T>(&self, mut work: impl FnMut(Writer) -> Result<T, Stop>) -> Result<T, Stop> {
        match work(self.writer()?) {
            Err(Stop::Failed(Failure::Cache { .. })) => {
                drop(self.renew_cache()?);
                work(self.writer()?)
            }
            other => other,
        }
    }

    fn renew_cache(&self) -> Result<Snapshot> {
        self.cool();
        self.watch.notice(Notice::RebuildingCache);
        self.rebuild()
    }

    pub fn rebuild(&self) -> Result<Snapshot> {
        cache::rebuild(&self.layout, &Lock::take(&self.layout.lock(), &self.watch)?, &self.watch)
    }

    /// Makes what damage has spared readable. Returns the records files that it leaves out.
    pub fn salvage(&self) -> Result<Vec<PathBuf>> {
        let lock = Lock::take(&self.layout.lock(), &self.watch)?;
        match cache::rebuild(&self.layout, &lock, &self.watch) {
            Err(
                Failure::Damaged { .. }
                | Failure::Read { .. }
                | Failure::Unjournalled { .. }
                | Failure::JournalCut { .. },
            ) => cache::salvage(&self.layout, &lock, &self.watch),
            other => other.map(|_| Vec::new()),
        }
    }

    /// Also gives back the room that dead writers took.
    pub fn begin(&self, tenant: Tenant, operation: Id) -> Result<Change> {
        self.expect_no_replica()?;
        if self.layout.intent().exists()
            && let Some(lock) = Lock::try_take(&self.layout.lock())?
        {
            Writer::new(&self.layout, lock, &self.watch)?;
        }
        Change::begin(&self.layout, tenant, operation)
    }

    /// Waits for its turn.
    pub fn writer(&self) -> Result<Writer<'_>> {
        Writer::new(&self.layout, Lock::take(&self.layout.lock(), &self.watch)?, &self.watch)
    }

    /// The newest copy of a blob, if the tenant has one.
    pub fn blob(
        &self,
        snapshot: &Snapshot,
        tenant: Tenant,
        hash: Blake3,
    ) -> Result<Option<BlobFile>> {
        let copies = snapshot.catalog.copies(tenant, hash)?;
        let mut files: Vec<_> =
            copies.iter().map(|copy| self.file_of(tenant, hash, copy)).collect();
        // Bytes cannot be taken back once sent, so choose among several copies beforehand.
        while files.len() > 1 && files[0].read(&mut |_| Ok(())).is_err() {
            files.remove(0);
        }
        Ok(files.into_iter().next())
    }

    fn file_of(&self, tenant: Tenant, hash: Blake3, copy: &catalog::Copy) -> BlobFile {
        let path: PathBuf = match &copy.pack {
            Some(name) => self.layout.pack(tenant, name),
            None => self.layout.blob(tenant, hash),
        };
        BlobFile { path, offset: copy.offset, size: copy.size, hash }
    }

    /// Tells a stage which blobs it may leave out: those whose stored copy reads back sound.
    pub fn sound_blobs(
        &self,
        snapshot: Arc<Snapshot>,
        tenant: Tenant,
    ) -> Box<dyn Fn(Member) -> bool + Send + Sync> {
        let store = self.clone();
        Box::new(move |member| {
            let file = cache::contained(|| store.blob(&snapshot, tenant, member.hash));
            file.ok().flatten().is_some_and(|file| file.read(&mut |_| Ok(())).is_ok())
        })
    }
}

fn members_of(pack: &PackRecord) -> Vec<Member> {
    pack.members.iter().map(|&(hash, size)| Member { hash, size }).collect()
}
