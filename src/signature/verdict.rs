//! All that is said of one signature or timestamp, with its indication of ETSI EN 319 102-1.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use serde::Serialize;

use super::{Changes, Finding};

#[derive(Clone, Debug)]
pub struct Verdict {
    pub finding: Finding,
    /// With none, its certificate is trusted.
    pub doubt: Option<Doubt>,
    pub revocation: Revocation,
    pub judged_at: Timestamp,
    /// Whether a trusted timestamp gives that time.
    pub is_proven: bool,
    /// The times of the intact tokens that cover it, trusted or not.
    pub stamped: Vec<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Doubt {
    NoPath,
    NotForSigning,
    NotForTimestamps,
    Revoked { name: String, since: Timestamp, is_authority: bool },
    OutOfDates { name: String, validity: RangeInclusive<Timestamp> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Integrity {
    Intact,
    Broken,
    Unsupported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Trust {
    Trusted,
    Untrusted,
    Revoked,
    Expired,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Revocation {
    Good,
    Revoked,
    Unknown,
}

impl Verdict {
    pub fn integrity(&self) -> Integrity {
        match &self.finding.problem {
            None => Integrity::Intact,
            Some(problem) if problem.breaks() => Integrity::Broken,
            Some(_) => Integrity::Unsupported,
        }
    }

    pub fn trust(&self) -> Trust {
        match self.doubt {
            None => Trust::Trusted,
            Some(Doubt::NoPath | Doubt::NotForSigning | Doubt::NotForTimestamps) => {
                Trust::Untrusted
            }
            Some(Doubt::Revoked { .. }) => Trust::Revoked,
            Some(Doubt::OutOfDates { .. }) => Trust::Expired,
        }
    }

    pub fn indication(&self) -> &'static str {
        match (self.integrity(), self.subindication()) {
            (Integrity::Broken, _) => "TOTAL-FAILED",
            (Integrity::Intact, None) => "TOTAL-PASSED",
            _ => "INDETERMINATE",
        }
    }

    pub fn subindication(&self) -> Option<&'static str> {
        if let Some(problem) = &self.finding.problem {
            return problem.subindication();
        }
        Some(match self.doubt {
            Some(Doubt::NoPath | Doubt::NotForSigning | Doubt::NotForTimestamps) => {
                "NO_CERTIFICATE_CHAIN_FOUND"
            }
            Some(Doubt::Revoked { is_authority: true, .. }) => "REVOKED_CA_NO_POE",
            Some(Doubt::Revoked { .. }) => "REVOKED_NO_POE",
            Some(Doubt::OutOfDates { .. }) => "OUT_OF_BOUNDS_NO_POE",
            None if self.finding.is_weak => "CRYPTO_CONSTRAINTS_FAILURE_NO_POE",
            None if self.revocation == Revocation::Unknown => "TRY_LATER",
            None if self.finding.changes == Some(Changes::Other) => "SIG_CONSTRAINTS_FAILURE",
            None => return None,
        })
    }
}
