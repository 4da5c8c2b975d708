//! The one way from an operation's records into the catalog and the index.
//!
//! A commit, the recovery after a crash and a rebuild all come through [`CacheUpdate::take_in`].

use std::path::Path;

use super::documents::{Documents, Postponed, catalogue, reindex, users_of_changed_rules};
use super::{CATALOG_FILE, Foresight, INDEX_FOLDER, contained};
use crate::failure::{Failure, Result};
use crate::model::Record;
use crate::runtime::relay::relay;
use crate::store::catalog::{Lineages, Transaction};
use crate::store::disk;
use crate::store::index::IndexWriter;
use crate::store::journal::lines::Lines;
use crate::store::journal::records::{self, Prefix, Runs};
use crate::store::journal::{Entry, EntryHead, Eraser, Mark};
use crate::watch::Watch;

/// Readers see nothing of it until it commits. Needs the store's lock.
pub struct CacheUpdate {
    catalog: Transaction,
    index: IndexWriter,
}

impl CacheUpdate {
    pub fn begin(folder: &Path) -> Result<CacheUpdate> {
        disk::create_folder(&folder.join(INDEX_FOLDER))?;
        Ok(CacheUpdate {
            catalog: Transaction::begin(&folder.join(CATALOG_FILE))?,
            index: IndexWriter::open(&folder.join(INDEX_FOLDER))?,
        })
    }

    pub fn expect_units(&mut self, units: usize) {
        self.index.expect_units(units);
    }

    /// Takes in what follows `applied` in the entry's records file, which now lies at `path`.
    pub fn apply(
        &mut self,
        entry: &Entry,
        path: &Path,
        mut applied: Prefix,
        foresight: &Foresight,
        watch: &Watch,
    ) -> Result<()> {
        let mut runs = Runs::after(&applied, path)?;
        let erased = foresight.erased(entry.operation);
        let mut eraser = Eraser::new(erased);
        let next = || Ok(runs.read()?.map(|run| eraser.pass(run)));
        let parse = |run| Lines::parse(run, |_| true).ok_or_else(|| Failure::damaged(path));
        let count = |lines: &Lines| {
            watch.advance(lines.bytes.len() as u64);
            applied.extend(lines);
            Ok(())
        };
        let taken_in = self.take_in(&entry.head(), next, parse, count, watch)?;
        // A changed id reads as a record that the catalog lacks: blame the right file.
        records::verify(&applied, entry, erased, path).and(taken_in)?;
        let Some(operation) = foresight.redacted(entry.operation) else { return Ok(()) };
        let record = Record::Operation(Box::new(operation.clone()));
        let json = serde_json::to_vec(&record).expect("a record is plain data");
        self.catalogue_only(entry, [(&record, &json[..])].into_iter())
    }

    /// For records that the index has no use for.
    pub(super) fn catalogue_only<'r>(
        &mut self,
        entry: &Entry,
        records: impl Iterator<Item = (&'r Record, &'r [u8])>,
    ) -> Result<()> {
        contained(|| self.catalog.writer()?.put(&entry.head(), records).map(drop))
    }

    /// `make` turns each batch into lines, on all cores, and `visit` sees those in order. It sees
    /// them all even if the cache proves unusable, which is the inner error.
    pub fn take_in<T>(
        &mut self,
        entry: &EntryHead,
        batches: impl FnMut() -> Result<Option<T>> + Send,
        make: impl Fn(T) -> Result<Lines> + Sync,
        mut visit: impl FnMut(&Lines) -> Result<()> + Send,
        watch: &Watch,
    ) -> Result<Result<()>> {
        let (index, tenant) = (&self.index, entry.tenant);
        let (mut lineages, mut postponed) = (Lineages::default(), Postponed::default());
        let mut writer = unless_unusable(|| self.catalog.writer())?;
        let settle = |lines: Lines| {
            watch.check()?;
            visit(&lines)?;
            let Ok(catalog) = &mut writer else { return Ok(None) };
            let documents = unless_unusable(|| {
                postponed.branches.extend(users_of_changed_rules(catalog, tenant, &lines.records)?);
                let units = catalogue(catalog, &mut lineages, entry, lines, &mut postponed)?;
                Ok(Documents::new(index, units))
            })?;
            Ok(documents.map_err(|failure| writer = Err(failure)).ok())
        };
        // The index remembers that it failed, and says so below.
        let add = |documents: Documents| unless_unusable(|| documents.add_to(index, tenant));
        relay(batches, make, settle, |documents| documents.map(add).transpose().map(drop))?;
        unless_unusable(|| {
            reindex(&writer?, index, tenant, postponed, watch)?;
            index.check()
        })
    }

    /// Has what was taken in so far written out meanwhile, since a commit mostly waits for the disk.
    pub fn start_writing(&mut self) -> Result<()> {
        self.index.start_writing_drafts();
        self.catalog.start_sync()
    }

    /// The catalog goes first, so that it is never older than a search's hits.
    pub fn commit(mut self, mark: Mark) -> Result<()> {
        self.index.start_writing_drafts();
        contained(|| self.catalog.commit(mark))?;
        self.index.commit(&serde_json::to_string(&mark).map_err(Failure::cache)?)
    }
}

/// Sets what a rebuild would cure, as the inner error, apart from other failures.
fn unless_unusable<T>(work: impl FnOnce() -> Result<T>) -> Result<Result<T>> {
    match contained(work) {
        Err(failure @ Failure::Cache { .. }) => Ok(Err(failure)),
        other => other.map(Ok),
    }
}
