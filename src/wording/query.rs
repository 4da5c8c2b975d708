//! Why a query cannot be read, or finds nothing.

use super::{Lang, Worded, Words, say, words};
use crate::query::{AbsentField, Cause, Fault};
use crate::text::excerpt;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        let (position, Words { cause, fix }) = (self.position, self.cause.words(lang));
        let cause = say!(
            lang,
            "at character {position} of the query, {cause}",
            "au caractère {position} de la requête, {cause}"
        );
        Words { cause, fix }
    }
}

impl Worded for AbsentField {
    fn words(&self, lang: Lang) -> Words {
        let name = excerpt(&self.name);
        match self.nearest.as_deref().map(excerpt) {
            Some(nearest) => words!(lang,
                "no unit has a field {name}" => "try {nearest}, the nearest that exists",
                "aucune unité n’a de champ {name}" => "essayez {nearest}, le plus proche"),
            None => words!(lang,
                "no unit has a field {name}"
                    => "see a unit's fields with `archive show`, or search without a field",
                "aucune unité n’a de champ {name}"
                    => "voyez les champs d’une unité avec `archive show`, ou cherchez sans champ"),
        }
    }
}

impl Worded for Cause {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Cause::TooLong { most } => words!(lang,
                "the limit of {most} characters is passed" => "split it into several searches",
                "la limite de {most} caractères est dépassée" => "faites plusieurs recherches"),
            Cause::TooManyTerms { most } => words!(lang,
                "the limit of {most} terms is passed" => "split it into several searches",
                "la limite de {most} termes est dépassée" => "faites plusieurs recherches"),
            Cause::TooDeep { most } => words!(lang,
                "brackets and NOT are nested more than {most} deep" => "remove some brackets",
                "les parenthèses et les NOT s’imbriquent sur plus de {most} niveaux"
                    => "retirez des parenthèses"),
            Cause::UnclosedQuote => words!(lang,
                "a quotation mark is never closed" => "close the phrase, or remove the mark",
                "un guillemet n’est pas refermé" => "fermez l’expression, ou retirez le guillemet"),
            Cause::UnclosedBracket => words!(lang,
                "a bracket is never closed" => "add the closing bracket",
                "une parenthèse n’est pas refermée" => "ajoutez la parenthèse fermante"),
            Cause::UnopenedBracket => words!(lang,
                "a bracket closes that was never opened"
                    => "remove it, or put the text in quotation marks",
                "une parenthèse se ferme sans avoir été ouverte"
                    => "retirez-la, ou mettez le texte entre guillemets"),
            Cause::MissingTerm => words!(lang,
                "a word is missing"
                    => "give AND, OR, NOT and brackets something to apply to; to search for one \
                        of these words, write it in lower case",
                "il manque un mot"
                    => "complétez ET, OU, SAUF (AND, OR, NOT) ou les parenthèses ; pour chercher l’un de ces \
                        mots, écrivez-le en minuscules"),
            Cause::MissingValue { field } => {
                let field = excerpt(field);
                words!(lang,
                    "the field {field} has no value"
                        => "write the value right after the colon, as in {field}:value, or put \
                            the text in quotation marks",
                    "le champ {field} n’a pas de valeur"
                        => "collez la valeur aux deux-points, comme dans {field}:valeur, ou \
                            mettez le texte entre guillemets")
            }
            Cause::UnknownSystemField { field } => {
                let (field, known) = (excerpt(field), crate::query::SYSTEM_FIELDS.join(", "));
                words!(lang,
                    "{field} is not a system field that can be searched" => "use one of {known}",
                    "{field} n’est pas un champ système interrogeable"
                        => "choisissez parmi {known}")
            }
            Cause::MalformedRange => words!(lang,
                "the range cannot be read"
                    => "write it as [2020-01-01 TO 2020-12-31], with * for an open end",
                "l’intervalle est illisible"
                    => "écrivez-le sous la forme [2020-01-01 TO 2020-12-31], avec * pour une \
                        borne ouverte"),
            Cause::ReversedRange { from, to } => {
                let (from, to) = (excerpt(from), excerpt(to));
                words!(lang,
                    "the range ends before it starts" => "write [{to} TO {from}]",
                    "l’intervalle finit avant de commencer" => "écrivez [{to} TO {from}]")
            }
            Cause::MisplacedStar => words!(lang,
                "a * is not at the end of a word"
                    => "give the start of the word, as in archiv*, or put the text in quotation \
                        marks",
                "un * n’est pas à la fin d’un mot"
                    => "donnez le début du mot, comme dans archiv*, ou mettez le texte entre \
                        guillemets"),
            Cause::NotADate { value } => {
                let value = excerpt(value);
                words!(lang,
                    "“{value}” is not a date of the calendar"
                        => "write the year first: 2023, 2023-01, 2023-01-27 or 2023-01-27T10:30:00",
                    "« {value} » n’est pas une date du calendrier"
                        => "commencez par l’année : 2023, 2023-01, 2023-01-27 ou \
                            2023-01-27T10:30:00")
            }
            Cause::NotAnInteger { value } => {
                let value = excerpt(value);
                words!(lang,
                    "“{value}” is not a whole number"
                        => "write digits, or a range such as [1000 TO *]",
                    "« {value} » n’est pas un nombre entier"
                        => "écrivez des chiffres, ou un intervalle comme [1000 TO *]")
            }
        }
    }
}
