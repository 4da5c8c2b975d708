//! What syncs and audits remember between runs, in `tmp/upkeep/`.
//!
//! In the journal, a note would make work for the next sync. Nothing depends on one: it may be
//! lost, and an audit must be able to run where it cannot be written.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Store;
use super::disk::{self, Appender};
use super::lock::Lock;
use crate::failure::{AtPath, Failure, Result};
use crate::runtime::clock;

const REPLICA: &str = "is-a-replica";

impl Store {
    pub fn note<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.note_path(name)).ok()?).ok()
    }

    /// Whole or not at all.
    pub fn keep_note(&self, name: &str, note: &impl Serialize) {
        let folder = self.layout.notes();
        // Two audits may end at the same moment.
        let partial = folder.join(format!("partial-{}", hex::encode(clock::random::<8>())));
        let keep = || {
            disk::create_folder(&folder)?;
            let mut writer = BufWriter::new(Appender::create(&partial)?);
            serde_json::to_writer(&mut writer, note).map_err(io::Error::from).writing(&partial)?;
            writer.flush().writing(&partial)?;
            writer.get_ref().sync()?;
            disk::rename(&partial, &self.note_path(name))
        };
        if keep().is_err() {
            let _ = disk::remove(&partial);
        }
    }

    pub fn drop_note(&self, name: &str) -> Result<()> {
        disk::remove(&self.note_path(name))
    }

    /// Waits until no other command of this store works on the replica. Commits do not wait for it.
    pub fn turn_at(&self, replica: &str) -> Result<Lock> {
        disk::create_folder(&self.layout.notes())?;
        Lock::take(&self.layout.notes().join(format!("lock-{replica}")), &self.watch)
    }

    pub(super) fn mark_as_a_replica(&self) {
        if self.expect_no_replica().is_ok() {
            self.keep_note(REPLICA, &true);
        }
    }

    /// An operation written to a replica would part it from its store for good.
    pub(super) fn expect_no_replica(&self) -> Result<()> {
        let mark = self.note_path(REPLICA);
        if mark.exists() { Err(Failure::IsAReplica { mark }) } else { Ok(()) }
    }

    fn note_path(&self, name: &str) -> PathBuf {
        self.layout.notes().join(format!("{name}.json"))
    }
}
