//! Reads plain files again, against the journal, and mends them if it is given other copies. It
//! trusts the cache for nothing but its memory of the journal's end.

mod findings;

pub use findings::{Damage, Findings, Harm, Method};

use super::journal::{Journal, Link, Mark};
use super::lock::Lock;
use super::plain::{self, Expected, Inventory, Shelf, journal};
use super::rota::Rota;
use super::{Store, Writer, cache, erasure};
use crate::failure::{Failure, Result};
use crate::watch::{Phase, Watch};

impl Store {
    /// Holds the lock only to list the files and to mend the journal, so ingests go on meanwhile.
    pub fn audit(&self, method: Method) -> Result<Findings> {
        let (findings, is_cache_sound) = std::thread::scope(|threads| {
            // One large records file is read on one core, and leaves the others idle.
            let cache = threads
                .spawn(|| method.share.is_none() && cache::is_sound(&self.layout, &self.watch));
            (self.audit_files(method), cache.join().unwrap_or(false))
        });
        let findings = findings?;
        if findings.damage.is_empty() {
            self.renew_damaged_cache(findings.postponed == 0 && !is_cache_sound)?;
        }
        Ok(findings)
    }

    fn audit_files(&self, method: Method) -> Result<Findings> {
        let _turn = self.put_off_erasures()?;
        let (mut own, mut findings) = (self.shelf(), Findings::default());
        if let Some(sources) = method.sources {
            self.expect_no_replica()?;
            own.prepare()?;
            findings.mended = self.mend_journal(&own, sources)?;
            // An erasure that was taken in is finished only once the cache has seen it.
            if !findings.mended.is_empty() {
                let _ = cache::contained(|| cache::snapshot(&self.layout, &Watch::silent()));
            }
        }
        let (listing, survey, cut) = self.at_rest(|| {
            let listing = own.list()?;
            let survey = journal::survey(&own, &listing, 1)?;
            Ok((listing, survey, self.lost_end()?))
        })?;
        findings.note_journal(&survey, cut.map(|mark| mark.number), &listing);
        let is_journal_damaged = !findings.damage.is_empty();

        self.watch.begin(Phase::Auditing, plain::bytes_of_records(&listing));
        let shelves = [&[&own as &dyn Shelf], method.sources.unwrap_or_default()].concat();
        let inventory = Inventory::read(&survey.links, &shelves, &self.watch)?;
        let is_flawed = |file: &Expected| inventory.flawed.contains(&file.name);
        let mut files = inventory.in_order();
        files.retain(|file| !file.is_records() || is_flawed(file));

        let rota = Rota::of(self, None);
        let (due, later) = rota.share(files, method.share, &listing, is_flawed);
        findings.inspect(&own, &listing, &due, method, &self.watch)?;
        // Damaged records may have named any of the files that are left.
        if !is_journal_damaged && !inventory.is_blind {
            findings.note_strangers(&inventory, &listing, findings.operations);
        }
        findings.conclude(rota, &due, &later, &listing);
        Ok(findings)
    }

    /// Every entry, for those who may copy nothing from a damaged journal.
    pub fn sound_journal(&self) -> Result<Vec<Link>> {
        self.at_rest(|| {
            let survey = Journal(&self.layout).survey()?;
            if let Some(segment) = survey.unsound.first() {
                return Err(Failure::damaged(self.layout.segment(*segment)));
            }
            match self.lost_end()? {
                Some(mark) => Err(Failure::JournalCut { entry: mark.number }),
                None => Ok(survey.links),
            }
        })
    }

    /// Runs `look` between two commits.
    fn at_rest<T>(&self, look: impl FnOnce() -> Result<T>) -> Result<T> {
        let Store { layout, watch, .. } = self;
        let _held = match Lock::take(&layout.lock(), watch) {
            // The files of a commit that was cut short are no damage.
            Ok(lock) if layout.intent().exists() || erasure::is_pending(layout) => {
                (None, Writer::new(layout, lock, watch).ok())
            }
            Ok(lock) => (Some(lock), None),
            // Nobody writes where no lock can be made.
            Err(Failure::Write { .. }) => (None, None),
            Err(failure) => return Err(failure),
        };
        look()
    }

    /// The cache's last entry, if the journal no longer holds it.
    fn lost_end(&self) -> Result<Option<Mark>> {
        match cache::last_mark_seen(&self.layout) {
            Some(mark) if !Journal(&self.layout).holds(mark)? => Ok(Some(mark)),
            _ => Ok(None),
        }
    }

    fn renew_damaged_cache(&self, reads_all: bool) -> Result<()> {
        let verified = cache::contained(|| {
            if cache::is_partial(&self.layout) {
                return Err(Failure::cache("it was salvaged"));
            }
            let snapshot = cache::snapshot(&self.layout, &self.watch)?;
            match reads_all {
                true => snapshot.verify(&self.watch),
                false => Ok(()),
            }
        });
        match verified {
            Err(Failure::Cache { .. }) => self.renew_cache().map(drop),
            // A read-only copy with no cache is sound all the same.
            Err(Failure::Write { .. }) => Ok(()),
            other => other,
        }
    }
}
