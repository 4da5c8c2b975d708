//! What a setting's value should have been.

use super::{Lang, say};
use crate::model::referential::Referential;
use crate::model::settings::Expected;

pub fn fix(expected: Expected, lang: Lang) -> String {
    let kinds = Referential::ALL.map(Referential::name).join(", ");
    match expected {
        Expected::NumberUpTo(highest) => say!(
            lang,
            "give a whole number from 1 to {highest}",
            "donnez un nombre entier de 1 à {highest}"
        ),
        Expected::Command => say!(
            lang,
            "give a program and its arguments, and close each quotation mark",
            "donnez un programme et ses arguments, et fermez chaque guillemet"
        ),
        Expected::Stamper => say!(
            lang,
            "give own, files, or an address in http:// or https:// with no password",
            "donnez own, files, ou une adresse en http:// ou https:// sans mot de passe"
        ),
        Expected::Period => say!(
            lang,
            "give a period such as 30m, 6h or 1d; `archive config unset` ends a schedule",
            "donnez une période telle que 30m, 6h ou 1d ; `archive config unset` arrête une planification"
        ),
        Expected::Naan => say!(
            lang,
            "give the 5 to 9 digits of your naming authority",
            "donnez les 5 à 9 chiffres de votre autorité nommante"
        ),
        Expected::Minimums => say!(
            lang,
            "write a list such as “AppraisalRule=5 Year,AccessRule=6 Month”",
            "écrivez une liste comme « AppraisalRule=5 Year,AccessRule=6 Month »"
        ),
        Expected::Permissions => say!(
            lang,
            "give permissions such as units:update, with commas",
            "donnez des permissions comme units:update, séparées par des virgules"
        ),
        Expected::AbsolutePath => {
            say!(lang, "give a folder's absolute path", "donnez le chemin absolu d'un dossier")
        }
        Expected::Referentials => say!(
            lang,
            "list some of these, with commas: {kinds}",
            "listez, avec des virgules, certains de ceux-ci : {kinds}"
        ),
    }
}
