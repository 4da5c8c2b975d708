//! Profiles: the schemas by which an archive narrows what SEDA allows.
//!
//! A [`TransferProfile`] constrains a manifest, and a [`UnitSchema`] the JSON of one unit. Each is
//! a single text: nothing that it names is ever opened or fetched. A check that cannot be finished
//! gives a [`Violation`], so a document never passes unchecked.

mod expansion;
mod fault;
mod guard;
mod manifest;
mod relax;
mod source;
mod subschemas;
#[cfg(test)]
mod tests;
mod unit;
mod violation;
mod xsd;

use std::io::{self, Read};

pub use fault::{Cause, Fault};
pub use unit::{UnitSchema, unit_json};
pub use violation::{Bound, Breach, Violation};

use crate::model::referential::Entry;

/// The largest profile, of either kind.
pub const MOST_BYTES: usize = 4 << 20;
const MOST_VIOLATIONS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Xsd,
    RelaxNg,
}

impl Language {
    pub fn of(profile: &Entry) -> Language {
        if profile.text("Format") == Some("XSD") { Language::Xsd } else { Language::RelaxNg }
    }
}

pub struct TransferProfile(Compiled);

enum Compiled {
    Xsd(xsd::Schema),
    RelaxNg(relax::Grammar),
}

impl TransferProfile {
    pub fn compile(language: Language, bytes: &[u8]) -> Result<TransferProfile, Fault> {
        let text = source::decode(bytes)?;
        guard::on_deep_stack(|| {
            let document = source::inspect(&text, language)?;
            Ok(TransferProfile(match language {
                Language::Xsd => Compiled::Xsd(xsd::Schema::compile(&text)?),
                Language::RelaxNg => Compiled::RelaxNg(relax::Grammar::compile(&document)?),
            }))
        })
    }

    /// The first 100 violations. The manifest is streamed, and must have passed the SEDA reader,
    /// which bounds its size. The thread needs a stack of `Limits::STACK_BYTES`.
    pub fn check(&self, manifest: impl Read) -> io::Result<Vec<Violation>> {
        let checked = guard::caught(|| match &self.0 {
            Compiled::Xsd(schema) => schema.check(manifest),
            Compiled::RelaxNg(grammar) => grammar.check(manifest),
        });
        checked.unwrap_or_else(|| Ok(vec![Violation::unchecked()]))
    }
}
