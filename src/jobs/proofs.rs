//! Writes a unit's proof, with what its signatures were found to be.

use std::fs::File;
use std::path::Path;

use crate::access::View;
use crate::consult::signatures::Verifier;
use crate::evidence::proof::{self, Proof};
use crate::failure::Result;
use crate::model::Usage;
use crate::refusal::Stop;
use crate::wording::{self, Lang, signature};

/// Gives what fills the proof's file.
pub fn writer<'a>(
    view: &'a View,
    proof: &'a Proof,
    lang: Lang,
) -> Result<impl FnOnce(&mut File, &Path) -> Result<()> + 'a, Stop> {
    let mut signatures = match view.gives(Usage::BinaryMaster) {
        true => Verifier::new(view, None)?.unit(proof.shown.units[0].id)?,
        false => Vec::new(),
    };
    // A folder may hold the annexes of other documents, which its proof must not tell of.
    signatures.retain(|it| proof.shown.units.iter().any(|unit| it.unit == Some(unit.id)));
    let report =
        wording::proof::report(&proof.shown, lang) + &signature::in_a_proof(&signatures, lang);
    Ok(move |file: &mut File, path: &Path| proof::write(view, proof, &report, file, path))
}
