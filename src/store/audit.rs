//! Reads every plain file again, against the journal. It trusts the cache for nothing but its
//! memory of the journal's end, and to name the units that damage touches.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::blobs::{self, BlobFile};
use super::journal::records;
use super::journal::{Entry, Journal, Mark, Survey};
use super::lock::Lock;
use super::{Store, Writer, cache, members_of};
use crate::failure::{Failure, Result};
use crate::model::record::PackRecord;
use crate::model::{Blake3, Id, Record, Tenant};
use crate::watch::{Notice, Phase};
use crate::workers;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harm {
    Missing,
    Changed,
    /// The journal lacks entries that the cache has seen.
    Cut,
    /// No entry of the journal accounts for the file.
    Unexpected,
}

#[derive(Debug)]
pub struct Damage {
    /// Relative to the store.
    pub file: PathBuf,
    pub harm: Harm,
    pub tenant: Option<Tenant>,
    /// The operation whose records the file holds.
    pub operation: Option<Id>,
    /// The blobs in it that no longer read back.
    pub blobs: Vec<Blake3>,
}

#[derive(Debug, Default)]
pub struct Findings {
    pub operations: u64,
    pub files: u64,
    pub bytes: u64,
    pub damage: Vec<Damage>,
}

/// A file of blobs that the records name.
enum Holder {
    Pack(PackRecord),
    Blob(BlobFile),
}

impl Store {
    /// Holds the lock only to list the files, so ingests go on meanwhile.
    pub fn audit(&self) -> Result<Findings> {
        let mut audit = Audit {
            store: self,
            findings: Findings::default(),
            unvisited: BTreeSet::new(),
            blind: false,
        };
        let (entries, seen) = audit.survey()?;
        self.watch.begin(Phase::Auditing, audit.findings.bytes);

        let mut holders = BTreeMap::new();
        for entry in &entries {
            audit.check_records(entry, &mut holders)?;
        }
        audit.check_holders(holders)?;
        audit.check_end(seen)?;
        // Damaged records may have named any of the files that are left.
        if !audit.blind {
            for file in std::mem::take(&mut audit.unvisited) {
                audit.report(&file, Harm::Unexpected);
            }
        }
        if audit.findings.damage.is_empty() {
            self.renew_damaged_cache()?;
        }
        Ok(audit.findings)
    }

    fn renew_damaged_cache(&self) -> Result<()> {
        let verified = cache::contained(|| {
            if cache::is_partial(&self.layout) {
                return Err(Failure::cache("it was salvaged"));
            }
            let snapshot = cache::snapshot(&self.layout, &self.watch)?;
            snapshot.catalog.verify().and_then(|()| snapshot.index.verify())
        });
        match verified {
            Err(Failure::Cache { .. }) => {
                self.watch.notice(Notice::RebuildingCache);
                self.rebuild().map(drop)
            }
            // A read-only copy with no cache is sound all the same.
            Err(Failure::Write { .. }) => Ok(()),
            other => other,
        }
    }
}

struct Audit<'a> {
    store: &'a Store,
    findings: Findings,
    unvisited: BTreeSet<PathBuf>,
    /// Whether damage hides what some operation wrote.
    blind: bool,
}

impl Audit<'_> {
    /// Lists the files and walks the chain, as of one moment.
    fn survey(&mut self) -> Result<(Vec<Entry>, Option<Mark>)> {
        let Store { layout, watch, .. } = self.store;
        let _held = match Lock::take(&layout.lock(), watch) {
            // The files of a commit that was cut short are no damage.
            Ok(lock) if layout.intent().exists() => (None, Writer::new(layout, lock, watch).ok()),
            Ok(lock) => (Some(lock), None),
            // Nobody writes where no lock can be made.
            Err(Failure::Write { .. }) => (None, None),
            Err(failure) => return Err(failure),
        };
        self.unvisited = layout.plain_files()?.into_iter().collect();
        let sizes = self.unvisited.iter().filter_map(|file| file.metadata().ok());
        self.findings.bytes = sizes.map(|found| found.len()).sum();
        self.findings.files = self.unvisited.len() as u64;
        let Survey { entries, segments } = Journal(layout).survey()?;
        for (path, is_sound) in segments {
            self.unvisited.remove(&path);
            if !is_sound {
                self.report(&path, Harm::Changed);
                self.blind = true;
            }
        }
        self.findings.operations = entries.len() as u64;
        Ok((entries, cache::last_mark_seen(layout)))
    }

    fn check_end(&mut self, seen: Option<Mark>) -> Result<()> {
        let journal = Journal(&self.store.layout);
        if let Some(mark) = seen
            && !journal.holds(mark)?
        {
            let file = journal.file_of(mark);
            let relative = self.store.layout.relative(&file);
            if self.findings.damage.iter().all(|damage| damage.file != relative) {
                self.report(&file, Harm::Cut);
            }
            self.blind = true;
        }
        Ok(())
    }

    fn check_records(
        &mut self,
        entry: &Entry,
        holders: &mut BTreeMap<PathBuf, (Tenant, Holder)>,
    ) -> Result<()> {
        let (layout, tenant) = (&self.store.layout, entry.tenant);
        let path = layout.records(tenant, entry.operation);
        self.unvisited.remove(&path);
        let records = match self.records_naming_files(&path, entry) {
            Err(Failure::Damaged { .. } | Failure::Read { .. }) => {
                let damage = self.report(&path, Harm::Changed);
                (damage.tenant, damage.operation) = (Some(tenant), Some(entry.operation));
                self.blind = true;
                return Ok(());
            }
            other => other?,
        };
        for record in records {
            match record {
                Record::Pack(pack) => {
                    holders.insert(layout.pack(tenant, &pack.name), (tenant, Holder::Pack(pack)));
                }
                Record::Blob(blob) => {
                    let (path, hash) = (layout.blob(tenant, blob.blake3), blob.blake3);
                    let file = BlobFile { path: path.clone(), offset: 0, size: blob.size, hash };
                    holders.insert(path, (tenant, Holder::Blob(file)));
                }
                Record::Store(store) => {
                    for (name, hash) in store.files {
                        let path = layout.root.join(name);
                        self.unvisited.remove(&path);
                        if !fs::read(&path).is_ok_and(|bytes| Blake3::of(&bytes) == hash) {
                            self.report(&path, Harm::Changed);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn records_naming_files(&self, path: &Path, entry: &Entry) -> Result<Vec<Record>> {
        let names_files = |kind: &[u8]| matches!(kind, b"pack" | b"blob" | b"store");
        let (watch, mut found) = (&self.store.watch, Vec::new());
        records::read(path, entry, names_files, |lines| {
            watch.advance(lines.bytes.len() as u64);
            found.extend(lines.records);
            watch.check()
        })?;
        Ok(found)
    }

    fn check_holders(&mut self, holders: BTreeMap<PathBuf, (Tenant, Holder)>) -> Result<()> {
        self.unvisited.retain(|file| !holders.contains_key(file));
        let store = self.store;
        let verdicts: Result<Vec<_>> = workers::pool().install(|| {
            let check = |(path, (tenant, holder)): (PathBuf, _)| {
                Ok((damaged_blobs(store, &path, &holder)?, path, tenant))
            };
            holders.into_par_iter().map(check).collect()
        });
        for (blobs, path, tenant) in verdicts? {
            if let Some(blobs) = blobs {
                let damage = self.report(&path, Harm::Changed);
                (damage.tenant, damage.blobs) = (Some(tenant), blobs);
            }
        }
        Ok(())
    }

    fn report(&mut self, path: &Path, harm: Harm) -> &mut Damage {
        self.findings.damage.push_mut(Damage {
            file: self.store.layout.relative(path).to_owned(),
            harm: if path.symlink_metadata().is_ok() { harm } else { Harm::Missing },
            tenant: None,
            operation: None,
            blobs: Vec::new(),
        })
    }
}

/// `None` if the file is sound. It may be damaged while all its blobs read back.
fn damaged_blobs(store: &Store, path: &Path, holder: &Holder) -> Result<Option<Vec<Blake3>>> {
    let watch = &store.watch;
    match holder {
        Holder::Pack(pack) => {
            let verdict = blobs::audit_pack(path, &members_of(pack), watch)?;
            Ok((verdict.frame_damaged || !verdict.damaged.is_empty()).then_some(verdict.damaged))
        }
        Holder::Blob(file) => {
            let read = file.read(&mut |piece| {
                watch.advance(piece.len() as u64);
                watch.check()
            });
            match read {
                Ok(()) if path.metadata().is_ok_and(|found| found.len() == file.size) => Ok(None),
                Ok(()) => Ok(Some(Vec::new())),
                Err(Failure::Damaged { .. }) => Ok(Some(vec![file.hash])),
                Err(failure) => Err(failure),
            }
        }
    }
}
