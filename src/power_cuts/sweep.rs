//! Puts one operation through every cut and every failure, and judges what each leaves.

use std::collections::{HashMap, HashSet};

use super::choice::Choice;
use super::look::{Facts, First, PENDING, Wrong};
use super::scenarios::{Promise, Scenario};
use super::site::Told;
use crate::failure::Failure;
use crate::refusal::Stop;
use crate::store::disk::simulated::{Cut, Fault, Image, Step, Tree};
use crate::watch::Notice;

pub struct Sweep {
    scenario: Scenario,
    choice: Choice,
    start: Tree,
    before: Facts,
    after: Facts,
    /// What was found on each disk that was looked at.
    seen: HashMap<blake3::Hash, Facts>,
    retried: HashSet<blake3::Hash>,
    pub tally: Tally,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub calls: usize,
    pub cuts: usize,
    pub failures: usize,
    pub looks: usize,
    /// The looks that had to rebuild the cache.
    pub rebuilds: usize,
    /// A random cut may leave the catalog in a state that redb refuses, and a rebuild is then right.
    pub rebuilds_after_fixed_cuts: usize,
}

impl Sweep {
    pub fn new(scenario: Scenario, choice: Choice) -> Sweep {
        let Scenario { site, run, look, .. } = &scenario;
        let start = site.disk.tree();
        let before = look(site, First::Reader).unwrap();
        site.disk.load(start.clone());
        assert_eq!(run(site).unwrap(), Told::Done);
        assert_eq!(site.disk.stray(), None, "a write went round `store::disk`");
        let after = look(site, First::Reader).unwrap();
        assert_ne!(before, after);
        let (seen, retried, tally) = Default::default();
        Sweep { scenario, choice, start, before, after, seen, retried, tally }
    }

    /// Cuts the power after each call, from the last to the first.
    pub fn cut_everywhere(&mut self, fault: Option<Fault>) -> Result<(), Wrong> {
        let (told, steps) = self.run_from_start(fault);
        assert_eq!(told, Told::Done);
        self.tally.calls = steps.len();
        for (number, step) in steps.iter().enumerate().rev() {
            let told = if number + 1 == steps.len() { told } else { Told::Nothing };
            for cut in self.choice.cuts_after_call(number) {
                self.tally.cuts += 1;
                let rebuilds = self.tally.rebuilds;
                let judged = self.find(&step.tree.after(cut)).and_then(|it| self.judge(&it, told));
                if !matches!(cut, Cut::Random(_)) {
                    self.tally.rebuilds_after_fixed_cuts += self.tally.rebuilds - rebuilds;
                }
                judged.map_err(|it| it.at(format!("{cut:?} after call {number}, {step}")))?;
            }
        }
        Ok(())
    }

    pub fn fail_everywhere(&mut self) -> Result<(), Wrong> {
        let mut tried = HashSet::new();
        for (number, step) in self.run_from_start(None).1.iter().enumerate() {
            for fault in self.choice.faults(number, step) {
                let (told, steps) = self.run_from_start(Some(fault));
                // Threads may make their calls in another order, or fewer of them.
                let Some(failed) = steps.iter().find(|step| step.has_failed) else { continue };
                self.tally.failures += 1;
                let (tree, cuts) =
                    (self.scenario.site.disk.tree(), self.choice.cuts_after_failure(failed));
                let keys = [tree.written(), tree.after(Cut::Synced)].map(|it| self.choice.key(&it));
                if tried.insert((keys, told, cuts)) {
                    let judged = self.go_on(&tree, failed, told, number);
                    judged.map_err(|it| it.at(format!("{fault:?}, {failed}, told {told:?}")))?;
                }
            }
        }
        Ok(())
    }

    /// After a failure the disk recovers, and work goes on. The power also goes: at once, or after
    /// that work.
    fn go_on(&mut self, failed: &Tree, step: &Step, told: Told, seed: usize) -> Result<(), Wrong> {
        let mut found = self.look()?;
        self.judge(&found, told)?;
        if !self.choice.cuts_after_failure(step) {
            return Ok(());
        }
        let is_due = told == Told::Nothing || self.choice.retries_after_failure(step);
        if self.scenario.promise != Promise::Commit || (found == self.before && is_due) {
            self.run_again()?;
            found.clone_from(&self.after);
        }
        let later = self.scenario.site.disk.tree();
        for cut in [Cut::Synced].into_iter().chain(self.choice.random_cuts(seed)) {
            self.tally.cuts += 2;
            let judged = self.find(&failed.after(cut)).and_then(|it| self.judge(&it, told));
            judged.map_err(|it| it.at(format!("{cut:?} at once")))?;
            let kept = self.find(&later.after(cut)).and_then(|it| same(&it, &found));
            kept.map_err(|it| it.at(format!("{cut:?} later")))?;
        }
        Ok(())
    }

    /// What is found once the power is back. An operation that is unfinished must be able to end.
    fn find(&mut self, image: &Image) -> Result<Facts, Wrong> {
        let key = self.choice.key(image);
        if let Some(found) = self.seen.get(&key) {
            return Ok(found.clone());
        }
        self.scenario.site.disk.load(Tree::of(image));
        let found = self.look()?;
        if found != self.after && self.retried.insert(self.choice.key_for_retry(image)) {
            self.run_again()?;
            let key = self.choice.key(&self.scenario.site.disk.tree().written());
            if self.seen.get(&key) != Some(&self.after) {
                same(&self.look()?, &self.after)?;
                self.seen.insert(key, self.after.clone());
            }
        }
        self.seen.insert(key, found.clone());
        Ok(found)
    }

    fn judge(&self, found: &Facts, told: Told) -> Result<(), Wrong> {
        let Sweep { before, after, .. } = self;
        match (told, self.scenario.promise) {
            (Told::Done, _) => same(found, after),
            (Told::NotDone, _) => same(found, before),
            (Told::Nothing, Promise::Repair) if found.is_subset(before) => Ok(()),
            (Told::Nothing, _) => {
                let settled = found.iter().filter(|it| !it.starts_with(PENDING)).cloned().collect();
                same(found, before).or_else(|_| same(&settled, after))
            }
        }
    }

    fn run_from_start(&self, fault: Option<Fault>) -> (Told, Vec<Step>) {
        let Scenario { site, run, promise, .. } = &self.scenario;
        site.disk.load(self.start.clone());
        site.disk.trace(fault, || match (run(site), promise) {
            (Ok(Told::Done), _) => Told::Done,
            (Err(Stop::Failed(Failure::Uncertain { .. })), _) => Told::Nothing,
            (told, Promise::Commit) => told.unwrap_or(Told::NotDone),
            _ => Told::Nothing,
        })
    }

    fn run_again(&self) -> Result<(), Wrong> {
        match (self.scenario.run)(&self.scenario.site) {
            Ok(Told::Done) => Ok(()),
            other => Err(Wrong(format!("another run gives {other:?}"))),
        }
    }

    fn look(&mut self) -> Result<Facts, Wrong> {
        let Scenario { site, look, .. } = &self.scenario;
        self.tally.looks += 1;
        site.notices();
        let found = look(site, First::ALL[self.tally.looks % First::ALL.len()]);
        self.tally.rebuilds += usize::from(site.notices().contains(&Notice::RebuildingCache));
        found
    }
}

fn same(found: &Facts, expected: &Facts) -> Result<(), Wrong> {
    match found == expected {
        true => Ok(()),
        false => {
            Err(Wrong(format!("found {:?}, and not {:?}", found - expected, expected - found)))
        }
    }
}
