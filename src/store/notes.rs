//! What syncs and audits remember between runs, in `tmp/upkeep/`.
//!
//! In the journal, a note would make work for the next sync. Nothing depends on one: it may be
//! lost, and an audit must be able to run where it cannot be written.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::lock::Lock;
use super::{Store, disk};
use crate::failure::Result;

impl Store {
    pub fn note<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.note_path(name)).ok()?).ok()
    }

    /// Whole or not at all.
    pub fn keep_note(&self, name: &str, note: &impl Serialize) {
        let fill = |file: &File| -> io::Result<()> {
            let mut writer = BufWriter::new(file);
            serde_json::to_writer(&mut writer, note)?;
            writer.flush()?;
            file.sync_data()
        };
        let folder = self.layout.notes();
        if disk::create_folder(&folder).is_ok()
            && let Ok(partial) = tempfile::NamedTempFile::new_in(&folder)
            && fill(partial.as_file()).is_ok()
        {
            let _ = partial.persist(self.note_path(name));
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

    fn note_path(&self, name: &str) -> PathBuf {
        self.layout.notes().join(format!("{name}.json"))
    }
}
