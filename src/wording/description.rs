//! What can be wrong with a unit's description.

use super::referential::entry_of;
use super::{Lang, Worded, Words, say, words};
use crate::description::Flaw;
use crate::model::referential::Referential;
use crate::profile::Violation;

impl Worded for Flaw {
    fn words(&self, lang: Lang) -> Words {
        use Flaw::*;
        match self {
            NoTitle => words!(lang,
                "this unit has no title" => "add a Title that is not empty to its Content",
                "cette unité n'a pas de titre" => "ajoutez un Title non vide à son Content"),
            EndBeforeStart { start, end } => words!(lang,
                "EndDate {end} is before StartDate {start}" => "correct or swap the two dates",
                "EndDate {end} précède StartDate {start}" => "corrigez ou intervertissez les deux dates"),
            UnreadableDate { field, text } => words!(lang,
                "{field} “{text}” cannot be placed in time" => "give at least its year, as in 2024 or 2024-03-15",
                "{field} « {text} » ne peut pas être situé dans le temps" => "indiquez au moins son année, comme 2024 ou 2024-03-15"),
            RepeatedRole { field, role } => words!(lang,
                "{field} “{role}” is repeated" => "give each role once",
                "{field} « {role} » est répété" => "n'indiquez chaque rôle qu'une fois"),
            NoLevel => words!(lang,
                "DescriptionLevel is missing or empty" => "fill it in",
                "DescriptionLevel est absent ou vide" => "renseignez-le"),
            Markup { field } => words!(lang,
                "{field} holds HTML tags or entities, which a strict store refuses" => "write it as plain text",
                "{field} contient des balises ou des entités HTML, qu'un dépôt strict refuse" => "écrivez-le en texte simple"),
            Mistyped(mistyped) => mistyped.words(lang),
            UnknownProfile { profile } => unknown(Referential::UnitProfiles, profile, lang),
            InactiveProfile { profile } => inactive(Referential::UnitProfiles, profile, lang),
            Breaches { profile, violation } => breach(profile, violation, lang),
            EmptyProfile { profile } => words!(lang,
                "the unit profile “{profile}” has no schema to check against" => "have its ControlSchema filled in",
                "le profil d'unité « {profile} » n'a pas de schéma de contrôle" => "faites renseigner son ControlSchema"),
            UnknownLevel { level, levels } => {
                let levels = levels.join(", ");
                words!(lang,
                    "“{level}” is not a classification level of this store" => "choose among those of the setting classification-levels: {levels}",
                    "« {level} » n'est pas un niveau de classification de ce dépôt" => "choisissez parmi ceux du réglage classification-levels : {levels}")
            }
            Rule(fault) => fault.words(lang),
        }
    }
}

pub(super) fn unknown(of: Referential, identifier: &str, lang: Lang) -> Words {
    let (what, kind) = (entry_of(of, lang), of.name());
    words!(lang,
        "the store knows no {what} “{identifier}”" => "correct the identifier, or add it with `archive import {kind}`",
        "{what} « {identifier} » : le dépôt ne connaît pas cet identifiant" => "corrigez l'identifiant, ou ajoutez-le avec `archive import {kind}`")
}

pub(super) fn inactive(of: Referential, identifier: &str, lang: Lang) -> Words {
    let (what, kind) = (entry_of(of, lang), of.name());
    words!(lang,
        "the {what} “{identifier}” is inactive" => "use another, or have it activated with `archive referential activate {kind}`",
        "le {what} « {identifier} » est inactif" => "utilisez-en un autre, ou faites-le activer avec `archive referential activate {kind}`")
}

pub(super) fn breach(profile: &str, violation: &Violation, lang: Lang) -> Words {
    let Words { cause, fix } = violation.words(lang);
    Words {
        cause: say!(lang, "{cause} (profile “{profile}”)", "{cause} (profil « {profile} »)"),
        fix,
    }
}
