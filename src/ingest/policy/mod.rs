//! What the archive has decided, and holds a transfer to: its settings and its referentials.

mod minting;
mod objection;
mod terms;

pub use minting::Minting;
pub use objection::Objection;
pub use terms::{Attaching, Terms};

use crate::access::View;
use crate::description::Norms;
use crate::failure::Result;
use crate::format::Matcher;
use crate::model::Settings;
use crate::model::referential::Referential;
use crate::ontology::Ontology;

/// What is needed while the package is read, before its header is known.
pub struct Policy {
    pub settings: Settings,
    pub matcher: Matcher,
    pub norms: Norms,
    pub object_fields: Ontology,
    /// Whether the header may name a profile that the manifest must be read again for.
    pub has_profile_files: bool,
}

impl Policy {
    pub fn read(view: &View) -> Result<Policy> {
        let ontology = view.imported(Referential::Ontology)?;
        Ok(Policy {
            settings: view.settings()?,
            matcher: view.matcher()?,
            norms: view.norms()?,
            object_fields: Ontology::new(&ontology, "ObjectGroup"),
            has_profile_files: view
                .imported(Referential::Profiles)?
                .iter()
                .any(|it| it.file.is_some()),
        })
    }

    pub fn is_strict(&self) -> bool {
        self.settings.strict
    }
}
