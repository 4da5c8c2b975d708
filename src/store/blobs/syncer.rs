//! Syncs files in the background while they are written, so that the disk works during hashing.
//!
//! The first write or sync that fails is remembered and fails all that follows: the system reports
//! a lost write only once, and a second sync would succeed without it.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use crate::failure::{AtPath, Failure, Result};
use crate::runtime::locked;
use crate::store::disk::{Appender, copy_of};

/// Syncs that run at the same time share one flush of the disk's cache, or one journal commit.
const THREADS: usize = 4;
/// Each waiting file holds a descriptor. Past this many, writers wait for the disk.
const MOST_WAITING: usize = 64;
const BYTES_BETWEEN_SYNCS: usize = 8 << 20;

/// Dropping it abandons the syncs that have not begun.
#[derive(Default)]
pub struct Syncer(Arc<Shared>);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    forgets: bool,
}

#[derive(Default)]
struct State {
    waiting: VecDeque<Arc<Appender>>,
    running: Vec<Arc<Appender>>,
    threads: Vec<JoinHandle<()>>,
    failed: Option<(PathBuf, io::Error)>,
    closed: bool,
}

impl Syncer {
    /// For bytes that will not be read again soon. The system can then use the same few pages for
    /// all of them, instead of finding new ones or evicting the store's cache.
    pub fn forgetful() -> Syncer {
        Syncer(Arc::new(Shared { forgets: true, ..Shared::default() }))
    }

    pub fn create(&self, path: &Path) -> Result<SyncedFile> {
        self.adopt(Appender::create(path))
    }

    /// Goes on with a file, which it creates if it is missing.
    pub fn open(&self, path: &Path) -> Result<SyncedFile> {
        self.adopt(Appender::open(path))
    }

    fn adopt(&self, opened: Result<Appender>) -> Result<SyncedFile> {
        let file = Arc::new(self.0.remember(opened)?);
        Ok(SyncedFile { file, unsynced: 0, shared: self.0.clone() })
    }

    /// Returns once every sync that was started has ended.
    pub fn wait(&self) -> Result<()> {
        self.0.wait_until(|state| state.waiting.is_empty() && state.running.is_empty()).check()
    }
}

impl Drop for Syncer {
    fn drop(&mut self) {
        let threads = {
            let mut state = locked(&self.0.state);
            state.closed = true;
            std::mem::take(&mut state.threads)
        };
        self.0.changed.notify_all();
        // Joined so that no file is still open when the caller removes the folder.
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}

/// A file whose bytes head for the disk as they are written.
pub struct SyncedFile {
    file: Arc<Appender>,
    unsynced: usize,
    shared: Arc<Shared>,
}

impl SyncedFile {
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.shared.remember(self.file.append(bytes))?;
        self.unsynced += bytes.len();
        if self.unsynced >= BYTES_BETWEEN_SYNCS { self.start_sync() } else { Ok(()) }
    }

    /// Has all that was appended so far synced before [`Syncer::wait`] returns.
    pub fn start_sync(&mut self) -> Result<()> {
        if std::mem::take(&mut self.unsynced) == 0 {
            return Ok(());
        }
        let mut state = self.shared.wait_until(|state| state.waiting.len() < MOST_WAITING);
        state.check()?;
        if state.waiting.iter().any(|file| Arc::ptr_eq(file, &self.file)) {
            return Ok(());
        }
        if state.threads.len() < THREADS.min(state.waiting.len() + state.running.len() + 1) {
            let shared = self.shared.clone();
            let thread = thread::Builder::new().name("sync".into()).spawn(move || shared.serve());
            match thread.writing(self.path()) {
                Ok(thread) => state.threads.push(thread),
                Err(failure) => {
                    drop(state);
                    return self.shared.remember(Err(failure));
                }
            }
        }
        state.waiting.push_back(self.file.clone());
        self.shared.changed.notify_all();
        Ok(())
    }
}

impl Shared {
    fn serve(&self) {
        loop {
            let mut state = self.wait_until(|state| state.closed || state.next().is_some());
            let next = state.next().filter(|_| !state.closed);
            let Some(file) = next.and_then(|at| state.waiting.remove(at)) else { return };
            state.running.push(file.clone());
            drop(state);
            if self.remember(file.sync()).is_ok() && self.forgets {
                file.forget();
            }
            locked(&self.state).running.retain(|other| !Arc::ptr_eq(other, &file));
            self.changed.notify_all();
        }
    }

    fn wait_until(&self, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = self.changed.wait_while(locked(&self.state), |state| !ready(state));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn remember<T>(&self, result: Result<T>) -> Result<T> {
        if let Err(Failure::Write { path, source }) = &result {
            locked(&self.state).failed.get_or_insert_with(|| (path.clone(), copy_of(source)));
        }
        result
    }
}

impl State {
    /// The first waiting file that no thread is syncing.
    fn next(&self) -> Option<usize> {
        let is_idle = |file| !self.running.iter().any(|other| Arc::ptr_eq(other, file));
        self.waiting.iter().position(is_idle)
    }

    fn check(&self) -> Result<()> {
        self.failed.as_ref().map_or(Ok(()), |(path, error)| Err(copy_of(error)).writing(path))
    }
}
