//! Finds the signatures and timestamps in files, verifies them, and judges their certificates.
//!
//! Files are untrusted: nothing that they name is fetched, and each gets a [`Budget`] of work.
//! `docs/signatures.md` has the rules.

mod beside;
mod budget;
mod cms;
mod content;
pub mod declared;
mod finding;
mod pdf;
mod problem;
mod sniff;
mod trust;
mod verdict;
mod xml;
mod zip;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use beside::Beside;
use budget::Budget;
pub use content::Content;
pub use finding::{Changes, Covers, Finding, Format};
pub use problem::{Limit, Part, Problem};
use sniff::Kind;
use trust::Material;
pub use trust::{Anchors, judge};
pub use verdict::{Doubt, Integrity, Revocation, Trust, Verdict};

use crate::watch::Watch;

/// What one file holds, before anything is said of trust.
#[derive(Default)]
pub struct Examined {
    pub findings: Vec<Finding>,
    pub notices: Vec<Notice>,
    material: Material,
}

/// What a reader should know, and that is no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// Members of a signed ZIP.
    NotCovered(Vec<String>),
    /// A CMS holds what it signs, and that is none of its documents.
    OwnContent { path: Option<String> },
    /// An XML file has text that no reference reaches.
    PartlySigned { path: Option<String> },
    /// It may hold signatures. The path is `None` for the file itself.
    NotSearched { path: Option<String>, why: Problem },
}

/// The examination of one file, and of all that it holds.
struct Inquiry<'a> {
    budget: &'a Budget<'a>,
    anchors: &'a Anchors,
    found: Examined,
    /// How many ZIPs are open.
    depth: usize,
}

/// The thread needs the stack of `Limits::STACK_BYTES`.
pub fn examine(file: &Content, beside: &Beside, anchors: &Anchors, watch: &Watch) -> Examined {
    let budget = Budget::new(file.size, beside.bytes(), watch);
    let mut inquiry = Inquiry { budget: &budget, anchors, found: Examined::default(), depth: 0 };
    if let Err(why) = inquiry.file(file, beside) {
        inquiry.found.notices.push(Notice::NotSearched { path: None, why });
    }
    inquiry.found
}

impl Inquiry<'_> {
    /// Fails if the file could not be searched.
    fn file(&mut self, file: &Content, beside: &Beside) -> Result<(), Problem> {
        let first = self.found.findings.len();
        let Some(kind) = sniff::kind_of(file, self.budget)? else { return Ok(()) };
        let read = catch_unwind(AssertUnwindSafe(|| match kind {
            Kind::Zip { .. } => self.zip(file),
            Kind::Pdf => self.pdf(&file.whole(self.budget)?),
            Kind::Xml => self.xml(&file.whole(self.budget)?, beside),
            Kind::Cms | Kind::Token => self.cms_file(&file.whole(self.budget)?, beside),
        }));
        // One file that trips a library must not end the check of a whole holding.
        let read = read.unwrap_or(Err(Problem::Unreadable));
        let left = match (read, kind.format()) {
            (Err(problem), Some(format)) => {
                self.found.findings.push(Finding::failed(format, problem));
                Ok(())
            }
            (read, _) => read,
        };
        self.since(first).iter_mut().for_each(|it| it.marks.push(file.mark));
        left
    }

    fn since(&mut self, first: usize) -> &mut [Finding] {
        &mut self.found.findings[first..]
    }

    /// Gives the finding's place.
    fn add(&mut self, finding: Finding) -> Result<usize, Problem> {
        if self.found.findings.len() >= Limit::SIGNATURES {
            return Err(Problem::Limit(Limit::Signatures));
        }
        self.found.findings.push(finding);
        Ok(self.found.findings.len() - 1)
    }
}
