//! Mends the journal from other copies of it.
//!
//! An entry's hash vouches for all those before it. So the intact lines of every copy go into one
//! pool, whoever wrote them, and the chain is followed back from an end that the store knows.

use std::collections::{HashMap, HashSet};

use super::audit::{Damage, Harm};
use super::journal::{Entry, Link, Survey, segments};
use super::lock::Lock;
use super::plain::{self, Expected, Folder, Inventory, Listing, Shelf, journal};
use super::{Store, cache, disk};
use crate::failure::Result;
use crate::model::Blake3;

impl Store {
    /// Also takes the entries that a copy holds past the store's last: the store has lost them.
    pub(super) fn mend_journal(&self, own: &Folder, sources: &[&dyn Shelf]) -> Result<Vec<Damage>> {
        let survey = |shelf: &&dyn Shelf| journal::survey(*shelf, &shelf.list()?, 1);
        let theirs = sources.iter().map(survey).collect::<Result<Vec<_>>>()?;
        let _lock = Lock::take(&self.layout.lock(), &self.watch)?;
        let listing = own.list()?;
        let ours = journal::survey(own, &listing, 1)?;

        let witness =
            cache::last_mark_seen(&self.layout).and_then(|it| Some((it.number, it.hash?)));
        let tip = ours.tip().map(|link| (link.entry.number, link.hash));
        let tip = tip.filter(|(number, _)| witness.is_none_or(|(seen, _)| *number > seen));
        let anchors: Vec<_> = witness.into_iter().chain(tip).collect();
        let Some(mut chain) = longest_chain(&ours, &theirs, &anchors) else {
            return Ok(Vec::new());
        };
        let had = chain.iter().rposition(|it| listing.contains_key(&Expected::records(it).name));
        let anchored = anchors.iter().map(|(number, _)| *number as usize);
        // With nothing in common, the chain may be any other store's.
        let Some(known) = anchored.chain(had.map(|index| index + 1)).max() else {
            return Ok(Vec::new());
        };
        let mut mended = self.fetch_after(known, &mut chain, own, sources, &listing)?;

        let named: HashSet<_> = chain.iter().map(|link| Expected::records(link).name).collect();
        let has_orphans = listing.keys().any(|it| plain::is_records(it) && !named.contains(it));
        let last = journal::segment_of(chain.len() as u64);
        for (segment, bytes) in segments(&chain) {
            let found = journal::read(own, segment)?;
            if let Some(rest) = found.strip_prefix(&bytes[..]) {
                // What follows is a torn line, or the damaged entries of those records files.
                let may_stay = segment == last && (has_orphans || !rest.contains(&b'\n'));
                if rest.is_empty() || may_stay {
                    continue;
                }
            }
            self.set_aside_other_entries(segment, &found, &chain)?;
            journal::write(own, segment, &bytes)?;
            let harm = if bytes.starts_with(&found) { Harm::Cut } else { Harm::Changed };
            mended.push(Damage::to_file(&journal::name(segment), harm, &listing));
        }
        Ok(mended)
    }

    /// Brings in the files of the entries after `known`. The chain is cut before the first entry
    /// that cannot be had whole, which would only bring damage into the store.
    fn fetch_after(
        &self,
        known: usize,
        chain: &mut Vec<Link>,
        own: &Folder,
        sources: &[&dyn Shelf],
        listing: &Listing,
    ) -> Result<Vec<Damage>> {
        let inventory = Inventory::read(&chain[known..], sources, &self.watch)?;
        let mut files = inventory.in_order();
        let erasures = chain[known..].iter().filter(|link| link.entry.erases);
        let ends_erasing = erasures.map(|link| link.entry.number).max().unwrap_or(0);
        'files: for file in &files {
            for source in sources {
                if file.check_as_copied(*source, &self.watch)?.is_sound {
                    continue 'files;
                }
            }
            chain.truncate(file.entry as usize - 1);
            break;
        }
        // Half of that history would hold erased lines with nothing to account for them.
        if ends_erasing > chain.len() as u64 {
            chain.truncate(known);
        }
        files.retain(|file| file.entry <= chain.len() as u64);
        let mut mended = Vec::new();
        for file in files {
            if plain::mend(file, sources, own, &self.watch)? {
                own.settle(&[&file.name])?;
                mended.push(Damage::to(file, Vec::new(), listing));
            }
        }
        Ok(mended)
    }

    /// An intact entry that is not of the chain is a forgery or another history: evidence either way.
    fn set_aside_other_entries(&self, segment: u64, found: &[u8], chain: &[Link]) -> Result<()> {
        let is_other = |line: &[u8]| {
            Entry::from_line(line)
                .is_some_and(|(entry, hash)| !Link { entry, hash, line: Vec::new() }.is_in(chain))
        };
        if !found.split_inclusive(|byte| *byte == b'\n').any(is_other) {
            return Ok(());
        }
        let folder = self.layout.tmp().join("set-aside");
        let path = folder.join(format!("{segment:08}-{}.jsonl", Blake3::of(found)));
        disk::create_folder(&folder)?;
        disk::remove(&path)?;
        disk::write_new(&path, found)?;
        folder.ancestors().take(2).try_for_each(disk::sync_folder)
    }
}

/// The longest chain with no gap that passes through every anchor.
fn longest_chain(ours: &Survey, theirs: &[Survey], anchors: &[(u64, Blake3)]) -> Option<Vec<Link>> {
    let surveys = || theirs.iter().chain([ours]);
    let pool: HashMap<Blake3, &Link> =
        surveys().flat_map(|survey| &survey.links).map(|link| (link.hash, link)).collect();
    let back_from = |end: Blake3| {
        let before = |link: &&Link| pool.get(&link.entry.previous?).copied();
        let mut chain: Vec<_> = std::iter::successors(pool.get(&end).copied(), before).collect();
        chain.reverse();
        let holds = |(number, hash): &(u64, Blake3)| {
            chain.iter().rev().any(|link| (link.entry.number, link.hash) == (*number, *hash))
        };
        let is_whole = chain.iter().zip(1..).all(|(link, number)| link.entry.number == number);
        (is_whole && anchors.iter().all(holds)).then_some(chain)
    };
    let tips = surveys().filter_map(Survey::tip).map(|link| link.hash);
    let ends = tips.chain(anchors.iter().map(|(_, hash)| *hash));
    Some(ends.filter_map(back_from).max_by_key(Vec::len)?.into_iter().cloned().collect())
}
