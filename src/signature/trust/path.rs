//! Builds the paths from a signer to the anchors, and judges each at a given time.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ptr::from_ref;

use jiff::Timestamp;

use super::revocation::{Answer, Evidence};
use super::{Anchors, Material};
use crate::crypto::{Cert, Signed};
use crate::signature::{Budget, Doubt, Revocation};

const LONGEST: usize = 10;
const MOST_STEPS: usize = 256;

/// What the best path shows.
#[derive(Clone)]
pub struct Standing {
    pub doubt: Option<Doubt>,
    pub revocation: Revocation,
    /// Whether a link rests on SHA-1 or a short key.
    pub is_weak: bool,
}

pub struct Paths<'a> {
    anchors: &'a Anchors,
    material: &'a Material,
    budget: Budget<'a>,
    verified: RefCell<HashMap<(*const Signed, *const Cert), bool>>,
}

impl<'a> Paths<'a> {
    pub fn new(anchors: &'a Anchors, material: &'a Material, budget: Budget<'a>) -> Paths<'a> {
        Paths { anchors, material, budget, verified: RefCell::default() }
    }

    pub fn is_anchor(&self, certificate: &Cert) -> bool {
        self.anchors.all().any(|it| it.der == certificate.der)
    }

    /// `None` if no path leads to an anchor.
    pub fn standing(&self, signer: &'a Cert, time: Timestamp) -> Option<Standing> {
        let (mut waiting, mut found) = (vec![vec![signer]], Vec::new());
        for _ in 0..MOST_STEPS {
            let Some(path) = waiting.pop() else { break };
            let last = path[path.len() - 1];
            if self.is_anchor(last) {
                found.extend(self.judge(&path, time));
                continue;
            }
            if last.is_obscure {
                continue;
            }
            self.budget.spend(self.material.certificates.len() * Budget::NODE).ok()?;
            // Anchors come last, and so are tried first.
            let below = path[1..].iter().filter(|it| it.subject != it.issuer).count();
            let authorities = self.material.certificates.iter();
            let authorities =
                authorities.filter(|it| it.room_below.is_some_and(|room| room >= below));
            for issuer in authorities.chain(self.anchors.all()) {
                if issuer.subject == last.issuer
                    && path.len() < LONGEST
                    && path.iter().all(|it| it.der != issuer.der)
                    && self.holds(&last.signed, issuer)?
                {
                    waiting.push([&path[..], &[&**issuer]].concat());
                }
            }
        }
        // A revocation must not be outweighed by a path that merely has no word of it.
        found.into_iter().min_by_key(|it| match (&it.doubt, it.revocation) {
            (Some(Doubt::Revoked { is_authority: false, .. }), _) => 0,
            (None, Revocation::Good) => 1,
            (None, _) => 2,
            (Some(Doubt::Revoked { .. }), _) => 3,
            (Some(_), _) => 4,
        })
    }

    /// `None` once the budget is spent.
    fn holds(&self, signed: &Signed, signer: &Cert) -> Option<bool> {
        let pair = (from_ref(signed), from_ref(signer));
        if let Some(known) = self.verified.borrow().get(&pair) {
            return Some(*known);
        }
        self.budget.spend(Budget::SIGNATURE).ok()?;
        Some(*self.verified.borrow_mut().entry(pair).or_insert(signed.is_by(&signer.key)))
    }

    fn judge(&self, path: &[&Cert], time: Timestamp) -> Option<Standing> {
        let is_weak = path.windows(2).any(|link| link[0].signed.is_weak() || link[1].key.is_weak());
        let mut revocation = Revocation::Good;
        for (level, link) in path.windows(2).enumerate() {
            let answers = self.answers(link[0], link[1])?;
            let since = answers.iter().filter_map(|it| match it {
                Answer::RevokedAt(since) => Some(*since).filter(|since| *since <= time),
                Answer::GoodUntil(_) => None,
            });
            if let Some(since) = since.min() {
                let name = link[0].subject.short.clone();
                let doubt = Some(Doubt::Revoked { name, since, is_authority: level > 0 });
                return Some(Standing { doubt, revocation: Revocation::Revoked, is_weak });
            }
            // A later revocation shows too that there was none before.
            if !answers.iter().any(|(Answer::GoodUntil(end) | Answer::RevokedAt(end))| *end >= time)
            {
                revocation = Revocation::Unknown;
            }
        }
        // An anchor's dates count only when it is the signer.
        let dated = &path[..(path.len() - 1).max(1)];
        let doubt = dated.iter().find(|it| !it.validity.contains(&time)).map(|it| {
            Doubt::OutOfDates { name: it.subject.short.clone(), validity: it.validity.clone() }
        });
        Some(Standing { doubt, revocation, is_weak })
    }

    fn answers(&self, holder: &Cert, issuer: &Cert) -> Option<Vec<Answer>> {
        let mut answers = Vec::new();
        for evidence in &self.material.evidence {
            self.budget.spend(evidence.size()).ok()?;
            if let Some(answer) = evidence.on(holder, issuer)
                && self.speaks_for(evidence, issuer)?
            {
                answers.push(answer);
            }
        }
        Some(answers)
    }

    fn speaks_for(&self, evidence: &Evidence, issuer: &Cert) -> Option<bool> {
        if self.holds(&evidence.signed, issuer)? {
            return Some(true);
        }
        let known = self.material.certificates.iter().chain(self.anchors.all());
        for delegate in known.filter(|it| evidence.is_reply() && it.is_for_ocsp) {
            if delegate.issuer == issuer.subject
                && self.holds(&delegate.signed, issuer)?
                && self.holds(&evidence.signed, delegate)?
            {
                return Some(true);
            }
        }
        Some(false)
    }
}
