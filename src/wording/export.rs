//! What the forms of export that people read say, and the remarks on any export.

use super::report::{counted, units};
use super::{Lang, labelled, say};
use crate::export::{Closed, Remark};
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

pub fn remark(remark: &Remark, lang: Lang) -> String {
    match remark {
        Remark::NoPlace { path, seda } => say!(
            lang,
            "SEDA {seda} has no place for {path}, which is left out; try another --seda",
            "le SEDA {seda} n'a pas de place pour {path}, qui est omis ; essayez un autre --seda"
        ),
        Remark::PointsOutside { field } => say!(
            lang,
            "{field} points outside the export, and is left out; export its target too to keep it",
            "{field} désigne un élément hors de l'export, et est omis ; exportez aussi sa cible pour le garder"
        ),
        Remark::SeveralAgencies { named } => say!(
            lang,
            "the units have several originating agencies: the header names {named}, and each unit its own",
            "les unités ont plusieurs services producteurs : l'en-tête nomme {named}, et chaque unité le sien"
        ),
        Remark::SeveralTransfers => say!(
            lang,
            "the units come from several transfers, whose own headers are not in the export; `archive log OPERATION --manifest FILE` gives each",
            "les unités viennent de plusieurs versements, dont les en-têtes ne sont pas dans l'export ; `archive log OPERATION --manifest FICHIER` donne chacun"
        ),
        Remark::NotOnlyArchives => say!(
            lang,
            "a manifest cannot say that a unit belongs to a filing plan or a holding tree; export each kind apart, and ingest it with --kind",
            "un bordereau ne peut pas dire qu'une unité relève d'un plan de classement ou d'un arbre de positionnement ; exportez chaque type à part, et versez-le avec --kind"
        ),
        Remark::RulesAbove => say!(
            lang,
            "the rules inherited from units outside the export are written on its top units",
            "les règles héritées d'unités hors de l'export sont inscrites sur ses unités de tête"
        ),
        Remark::Renamed(count) => renamed(*count, lang),
        Remark::TooDeep => too_deep(lang),
        Remark::NoColumn { field } => no_column(field, lang),
        Remark::OneParentARow => one_parent_a_row(lang),
        Remark::OneFileARow => one_file_a_row(lang),
        Remark::Closed(closed) => self::closed(closed, lang),
        Remark::Withheld { usage } => {
            let usage = usage.name();
            say!(
                lang,
                "the access contract does not give the usage {usage}, whose objects are left out",
                "le contrat d'accès ne donne pas l'usage {usage}, dont les objets sont omis"
            )
        }
    }
}

fn closed(&Closed { units: count, until, has_endless }: &Closed, lang: Lang) -> String {
    let end = match (until, has_endless) {
        (Some(day), false) => say!(lang, "the last ends on {day}", "la dernière échoit le {day}"),
        (Some(day), true) => say!(
            lang,
            "the last known end is {day}, and some have no end date",
            "la dernière échéance connue est le {day}, et certaines n'en ont pas"
        ),
        (None, _) => say!(lang, "they have no end date", "elles n'ont pas d'échéance"),
    };
    let units = units(count, lang);
    say!(
        lang,
        "access rules still run on {units} of the export; {end}",
        "des règles de communicabilité courent encore sur {units} de l'export ; {end}"
    )
}

fn renamed(count: u64, lang: Lang) -> String {
    let names = counted(count, "name", "nom", lang);
    say!(
        lang,
        "{names} had to change, to suit every system or to differ from another",
        "il a fallu changer {names}, pour convenir à tout système ou éviter un doublon"
    )
}

fn too_deep(lang: Lang) -> String {
    say!(
        lang,
        "some branches lie too deep to be nested, and go on from the top of the export",
        "certaines branches sont trop profondes pour être imbriquées, et reprennent à la racine de l'export"
    )
}

fn no_column(field: &str, lang: Lang) -> String {
    let field = excerpt(field);
    say!(
        lang,
        "the CSV has no column for {field}, which is left out; --as sip keeps it",
        "le CSV n'a pas de colonne pour {field}, qui est omis ; --as sip le garde"
    )
}

fn one_parent_a_row(lang: Lang) -> String {
    say!(
        lang,
        "some units have several parents, and their rows name the first; --as sip keeps all",
        "certaines unités ont plusieurs parents, et leur ligne nomme le premier ; --as sip les garde tous"
    )
}

fn one_file_a_row(lang: Lang) -> String {
    say!(
        lang,
        "some units have several objects or no master file, and a row names one file without its usage; --as sip keeps all",
        "certaines unités ont plusieurs objets ou pas d'original numérique, et une ligne nomme un seul fichier sans son usage ; --as sip les garde tous"
    )
}
