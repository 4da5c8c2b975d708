//! RELAX NG profiles, in the XML syntax.
//!
//! The `relax-ng` crate says whether a grammar is legal and whether a text is of a datatype. The
//! matching is ours, by derivatives: the crate lets any element stand for another of the same name,
//! whereas a profile is mostly a series of `ArchiveUnit`s that differ only by their content.

mod datatype;
mod derive;
mod pattern;
mod run;
mod translate;

use std::io::{self, Read};

use super::{Fault, Violation, manifest};
use datatype::Datatype;
use pattern::{Id, Names, Pool};

/// Patterns refer to the other lists by index.
#[derive(Default)]
pub struct Grammar {
    pool: Pool,
    start: Id,
    /// The names that each element may bear, and its content.
    elements: Vec<(Names, Id)>,
    attribute_names: Vec<Names>,
    datatypes: Vec<Datatype>,
}

impl Grammar {
    pub fn compile(document: &roxmltree::Document) -> Result<Grammar, Fault> {
        datatype::require_legal(document.input_text())?;
        translate::grammar(document)
    }

    pub fn check(&self, manifest: impl Read) -> io::Result<Vec<Violation>> {
        manifest::check(manifest, &mut run::Run::new(self))
    }
}
