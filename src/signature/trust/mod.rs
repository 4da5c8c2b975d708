//! Judges each signer's certificate at the earliest time that a trusted timestamp proves.

mod material;
mod path;
mod revocation;

use std::collections::HashMap;
use std::sync::Arc;

use jiff::Timestamp;
pub use material::Material;
use path::Paths;

use super::finding::Mark;
use super::{Budget, Doubt, Examined, Finding, Revocation, Verdict};
use crate::crypto::Cert;
use crate::watch::Watch;

/// No archive renews its timestamps so often, and each renewal takes some stack.
const MOST_RENEWALS: usize = 256;

/// The certificates that are trusted as they are.
#[derive(Default)]
pub struct Anchors(Vec<Arc<Cert>>);

impl Anchors {
    pub fn add(&mut self, der: &[u8]) {
        self.0.extend(Cert::read(der).map(Arc::new));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Arc<Cert>> + Clone {
        self.0.iter()
    }
}

/// The verdicts of each file, in order. A token of one file may cover another. Each file comes
/// with the time at which it is judged if no token proves an earlier one.
pub fn judge(
    files: &[(&Examined, Timestamp)],
    anchors: &Anchors,
    watch: &Watch,
) -> Vec<Vec<Verdict>> {
    let paths = files.iter().map(|(file, _)| {
        let earned = file.findings.len() * Budget::SIGNATURE / 10;
        Paths::new(anchors, &file.material, Budget::new(earned as u64, 0, watch))
    });
    let paths: Vec<_> = paths.collect();
    let mut court = Court::default();
    for ((file, time), paths) in files.iter().zip(&paths) {
        for finding in &file.findings {
            if finding.is_timestamp() && finding.problem.is_none() {
                for mark in &finding.over {
                    court.tokens_over.entry(*mark).or_default().push(court.cases.len());
                }
            }
            court.cases.push((finding, paths, *time));
        }
    }
    let mut places = 0..;
    let of_file = |(file, _): &(&Examined, _)| {
        let places = places.by_ref().take(file.findings.len());
        places.map(|place| court.verdict(place).clone()).collect()
    };
    files.iter().map(of_file).collect()
}

#[derive(Default)]
struct Court<'a> {
    cases: Vec<(&'a Finding, &'a Paths<'a>, Timestamp)>,
    /// The intact tokens that cover each thing.
    tokens_over: HashMap<Mark, Vec<usize>>,
    verdicts: HashMap<usize, Verdict>,
    /// The cases that wait for another.
    open: Vec<usize>,
}

impl Court<'_> {
    fn verdict(&mut self, place: usize) -> &Verdict {
        if !self.verdicts.contains_key(&place) {
            self.open.push(place);
            let verdict = self.decide(place);
            self.open.pop();
            self.verdicts.insert(place, verdict);
        }
        &self.verdicts[&place]
    }

    fn decide(&mut self, place: usize) -> Verdict {
        let (finding, paths, reference) = self.cases[place];
        let tokens = finding.marks.iter().filter_map(|it| self.tokens_over.get(it)).flatten();
        let tokens: Vec<usize> = tokens.copied().filter(|it| !self.open.contains(it)).collect();
        let (mut stamped, mut proven) = (Vec::new(), Vec::new());
        for token in tokens {
            let time = self.cases[token].0.time;
            stamped.extend(time);
            if self.open.len() < MOST_RENEWALS && self.verdict(token).doubt.is_none() {
                proven.extend(time);
            }
        }
        let proven = proven.into_iter().min();
        let judged_at = proven.unwrap_or(reference);
        let mut verdict = Verdict {
            finding: finding.clone(),
            doubt: Some(Doubt::NoPath),
            revocation: Revocation::Unknown,
            judged_at,
            is_proven: proven.is_some(),
            stamped,
        };
        let Some(signer) = finding.signer.as_deref() else { return verdict };
        if finding.is_timestamp() && !signer.is_for_timestamps {
            verdict.doubt = Some(Doubt::NotForTimestamps);
        } else if !finding.is_timestamp() && !signer.is_for_signing && !paths.is_anchor(signer) {
            verdict.doubt = Some(Doubt::NotForSigning);
        } else if let Some(standing) = paths.standing(signer, judged_at) {
            (verdict.doubt, verdict.revocation) = (standing.doubt, standing.revocation);
            verdict.finding.is_weak |= standing.is_weak;
        }
        verdict
    }
}
