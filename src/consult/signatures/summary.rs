//! The counts that end the check of many units.

use serde::Serialize;

use super::Report;
use crate::signature::{Integrity, Notice, Trust};

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Summary {
    pub units: u64,
    /// Those that hold a signature or a timestamp.
    pub signed_units: u64,
    pub signatures: u64,
    pub timestamps: u64,
    pub intact: u64,
    pub broken: u64,
    pub unsupported: u64,
    pub trusted: u64,
    pub untrusted: u64,
    pub expired: u64,
    pub revoked: u64,
    pub mismatches: u64,
    /// Files and members that may hold signatures, and could not be searched.
    pub not_searched: u64,
}

impl Summary {
    pub fn add(&mut self, report: &Report) {
        self.units += 1;
        self.signed_units += u64::from(report.verdicts().next().is_some());
        self.mismatches += report.mismatches.len() as u64;
        let notices = report.files.iter().flat_map(|it| &it.notices);
        self.not_searched +=
            notices.filter(|it| matches!(it, Notice::NotSearched { .. })).count() as u64;
        for verdict in report.verdicts() {
            let is_timestamp = verdict.finding.is_timestamp();
            *(if is_timestamp { &mut self.timestamps } else { &mut self.signatures }) += 1;
            *match verdict.integrity() {
                Integrity::Intact => &mut self.intact,
                Integrity::Broken => &mut self.broken,
                Integrity::Unsupported => &mut self.unsupported,
            } += 1;
            *match verdict.trust() {
                Trust::Trusted => &mut self.trusted,
                Trust::Untrusted => &mut self.untrusted,
                Trust::Expired => &mut self.expired,
                Trust::Revoked => &mut self.revoked,
            } += 1;
        }
    }
}
