//! One signature or timestamp, as its file alone shows it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use jiff::Timestamp;
use serde::Serialize;

use super::Problem;
use crate::crypto::{Cert, Key, Scheme};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Pades,
    Cades,
    Xades,
    Token(Covers),
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Format::Pades => "PAdES",
            Format::Cades => "CAdES",
            Format::Xades => "XAdES",
            Format::Token(_) => "RFC3161",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Covers {
    Document,
    Signature,
    Content,
    References,
    Archive,
}

/// What was added to a PDF after a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Changes {
    None,
    Signing,
    Other,
    Content,
}

/// Stands for a file or a signature, so that another can say that it covers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark(u64);

impl Mark {
    pub fn fresh() -> Mark {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Mark(NEXT.fetch_add(1, Relaxed))
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub format: Format,
    /// Inside a ZIP.
    pub path: Option<String>,
    /// The gravest. With none, it is intact.
    pub problem: Option<Problem>,
    pub signer: Option<Arc<Cert>>,
    /// What a token proves, or a signature claims.
    pub time: Option<Timestamp>,
    pub changes: Option<Changes>,
    pub algorithm: Option<String>,
    pub is_weak: bool,
    pub is_countersignature: bool,
    /// Its own, then those of all that holds it.
    pub(super) marks: Vec<Mark>,
    /// Those of what it covers.
    pub(super) over: Vec<Mark>,
}

impl Finding {
    pub(super) fn new(format: Format) -> Finding {
        Finding {
            format,
            path: None,
            problem: None,
            signer: None,
            time: None,
            changes: None,
            algorithm: None,
            is_weak: false,
            is_countersignature: false,
            marks: vec![Mark::fresh()],
            over: Vec::new(),
        }
    }

    pub(super) fn failed(format: Format, problem: Problem) -> Finding {
        Finding { problem: Some(problem), ..Finding::new(format) }
    }

    pub fn is_timestamp(&self) -> bool {
        matches!(self.format, Format::Token(_))
    }

    pub(super) fn mark(&self) -> Mark {
        self.marks[0]
    }

    /// Keeps a check's problem, unless a graver one is known.
    pub(super) fn check<T>(&mut self, result: Result<T, impl Into<Problem>>) -> Option<T> {
        result.map_err(|problem| self.fail(problem.into())).ok()
    }

    pub(super) fn fail(&mut self, problem: Problem) {
        if self.problem.as_ref().is_none_or(|own| problem.rank() < own.rank()) {
            self.problem = Some(problem);
        }
    }

    pub(super) fn uses(&mut self, key: &Key, scheme: Scheme) {
        self.algorithm = Some(key.describe(scheme));
        self.is_weak |= key.is_weak() || scheme.hash.is_weak();
    }
}
