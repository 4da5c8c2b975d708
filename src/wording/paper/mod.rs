//! What papers say. They are printed and signed, so they have typographic apostrophes and spaces.

mod figures;
mod label;
mod statement;

use std::path::Path;

pub use figures::*;
pub use label::{Label, Signer, label, signer, title};
pub use statement::*;

use super::{Lang, Words, say, words};
use crate::model::Id;
use crate::paper::Kind;
use crate::refusal::NoPaper;

/// `Transfer slip, 12 rows`
pub fn drawn(kind: Kind, rows: u64, lang: Lang) -> String {
    format!("{}, {}", title(kind, lang), many(rows, "row", "ligne", lang))
}

pub fn misnamed(path: &Path, lang: Lang) -> String {
    let path = path.display();
    say!(
        lang,
        "{path} is an HTML page, whatever its name; for a PDF, end the name in .html, and print the page from a browser",
        "{path} est une page HTML, malgré son nom ; pour un PDF, terminez le nom par .html, et imprimez la page depuis un navigateur"
    )
}

pub(super) fn refusal(operation: Id, why: NoPaper, lang: Lang) -> Words {
    match why {
        NoPaper::NotOfThatKind => words!(lang,
            "the operation {operation} has no such paper" => "name an ingest, a transfer to another archive or a plan of elimination (these two without --certificate), an elimination or an audit of integrity; `archive audit --paper FILE` makes one",
            "l'opération {operation} n'a pas ce document" => "désignez une entrée, un transfert ou un plan d'élimination (ces deux-là sans --certificate), une élimination ou un audit d'intégrité ; `archive audit --paper FICHIER` en fait un"),
        NoPaper::NothingDone => words!(lang,
            "the operation {operation} was refused or touched nothing, so there is nothing to sign" => "`archive log {operation}` says what happened",
            "l'opération {operation} a été refusée ou n'a rien touché, il n'y a donc rien à signer" => "`archive log {operation}` indique ce qui s'est passé"),
        NoPaper::NoObject => words!(lang,
            "the transfer {operation} brought no object, so it has no certificate of deposit" => "leave out --certificate to get its transfer slip",
            "le versement {operation} n'a apporté aucun objet, il n'a donc pas d'attestation de dépôt" => "retirez --certificate pour obtenir son bordereau de versement"),
        NoPaper::Spent => words!(lang,
            "some units of the plan {operation} are gone, and their titles with them" => "the signed request is the record; for what is left, run `archive eliminate plan` again",
            "des unités du plan {operation} ont disparu, et leurs intitulés avec elles" => "le bordereau signé fait foi ; pour ce qui reste, relancez `archive eliminate plan`"),
        NoPaper::Gone => words!(lang,
            "units of the operation {operation} have left the archive, and their titles with them" => "the paper that was signed is the record; `archive log {operation}` shows what the logbook keeps",
            "des unités de l'opération {operation} sont sorties des archives, et leurs intitulés avec elles" => "le document signé fait foi ; `archive log {operation}` montre ce que garde le journal"),
        NoPaper::Hidden => words!(lang,
            "the access contract hides part of what the paper of {operation} must list" => "ask for it under a contract that shows all of it",
            "le contrat d'accès masque une partie de ce que le document de {operation} doit énumérer" => "demandez-le sous un contrat qui montre le tout"),
    }
}
