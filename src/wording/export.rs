//! What the forms of export that people read say, and what they cannot carry.

use super::report::{counted, units};
use super::{Lang, labelled, say};
use crate::text::excerpt;

pub fn selection(count: u64, lang: Lang) -> String {
    let units = units(count, lang);
    say!(lang, "Selection of {units}", "Sélection de {units}")
}

/// A date follows.
pub fn made_by(lang: Lang) -> String {
    let version = env!("CARGO_PKG_VERSION");
    say!(lang, "Made by archive {version} on ", "Produit par archive {version} le ")
}

pub fn rules(category: &str, items: &[String], lang: Lang) -> String {
    let text = match items {
        [] => say!(lang, "no rule applies", "aucune règle ne s'applique"),
        _ => items.join(&say!(lang, "; ", " ; ")),
    };
    labelled(&super::rules::category(Some(category), lang), &text, lang)
}

pub(super) fn renamed(count: u64, lang: Lang) -> String {
    let names = counted(count, "name", "nom", lang);
    say!(
        lang,
        "{names} had to change, to suit every system or to differ from another",
        "il a fallu changer {names}, pour convenir à tout système ou éviter un doublon"
    )
}

pub(super) fn too_deep(lang: Lang) -> String {
    say!(
        lang,
        "some branches lie too deep to be nested, and go on from the top of the export",
        "certaines branches sont trop profondes pour être imbriquées, et reprennent à la racine de l'export"
    )
}

pub(super) fn no_column(field: &str, lang: Lang) -> String {
    let field = excerpt(field);
    say!(
        lang,
        "the CSV has no column for {field}, which is left out; --as sip keeps it",
        "le CSV n'a pas de colonne pour {field}, qui est omis ; --as sip le garde"
    )
}

pub(super) fn one_parent_a_row(lang: Lang) -> String {
    say!(
        lang,
        "some units have several parents, and their rows name the first; --as sip keeps all",
        "certaines unités ont plusieurs parents, et leur ligne nomme le premier ; --as sip les garde tous"
    )
}

pub(super) fn one_file_a_row(lang: Lang) -> String {
    say!(
        lang,
        "some units have several objects or no master file, and a row names one file without its usage; --as sip keeps all",
        "certaines unités ont plusieurs objets ou pas d'original numérique, et une ligne nomme un seul fichier sans son usage ; --as sip les garde tous"
    )
}
