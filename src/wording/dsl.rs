//! Why a request in Vitam's query language is refused.

use super::{Lang, Worded, Words, say, words};
use crate::query::dsl::{Cause, Counted, Expected, Fault};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        let (place, Words { cause, fix }) = (&self.place, self.cause.words(lang));
        let cause = match place.is_empty() {
            true => say!(lang, "in the query, {cause}", "dans la requête, {cause}"),
            false => say!(
                lang,
                "at {place} in the query, {cause}",
                "en {place} dans la requête, {cause}"
            ),
        };
        Words { cause, fix }
    }
}

impl Worded for Cause {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Cause::NotJson { reason } => words!(lang,
                "the JSON cannot be read: {reason}" => "correct it at that line and column",
                "le JSON est illisible : {reason}" => "corrigez-le à cette ligne et à cette colonne"),
            Cause::Not(expected) => expected.words(lang),
            Cause::UnknownKey { known } => {
                let known = known.join(", ");
                words!(lang,
                    "this key is not allowed" => "remove it, or use one of {known}",
                    "cette clé n’est pas admise" => "retirez-la, ou choisissez parmi {known}")
            }
            Cause::MissingKey { key } => words!(lang,
                "{key} is missing" => "add it", "il manque {key}" => "ajoutez cette clé"),
            Cause::NotOneOf { known } => {
                let known = known.join(", ");
                words!(lang,
                    "there must be exactly one operator" => "give one of {known}",
                    "il faut un opérateur et un seul" => "choisissez parmi {known}")
            }
            Cause::NotOneField => words!(lang,
                "an operator names exactly one field" => "write one for each field, inside $and",
                "un opérateur porte sur un champ et un seul" => "écrivez-en un par champ, dans un $and"),
            Cause::FieldName => words!(lang,
                "this is not the name of a field" => "write names joined by dots, as in Writer.FullName",
                "ce n’est pas un nom de champ" => "écrivez des noms séparés par des points, comme Writer.FullName"),
            Cause::ReservedName => words!(lang,
                "a name that starts with _ is reserved" => "system fields start with #, as #id does",
                "un nom qui commence par _ est réservé" => "les champs système commencent par #, comme #id"),
            Cause::SystemFieldChanged => words!(lang,
                "a system field cannot be changed" => "leave it out",
                "un champ système ne se modifie pas" => "retirez-le"),
            Cause::NoChange => words!(lang,
                "the action names no field" => "name one, or remove the action",
                "l’action ne nomme aucun champ" => "nommez-en un, ou retirez l’action"),
            Cause::RulesProjection => words!(lang,
                "the projection $rules no longer exists" => "send the query to /unitsWithInheritedRules",
                "la projection $rules n’existe plus" => "envoyez la requête à /unitsWithInheritedRules"),
            Cause::DepthWithoutStart => words!(lang,
                "there is nothing to count a depth from" => "remove $depth, or give $roots",
                "la profondeur n’a pas de point de départ" => "retirez $depth, ou donnez des $roots"),
            Cause::MissingDepth => words!(lang,
                "a step that follows roots or another step needs $depth"
                    => "add it: 0 for the same units, n for those below, -n for those above",
                "une étape qui suit des racines ou une autre étape exige $depth"
                    => "ajoutez-la : 0 pour les mêmes unités, n pour leurs descendantes, -n pour leurs ancêtres"),
            Cause::NothingSelected => words!(lang,
                "there is neither a root nor a step" => "give $roots, or a step such as {{\"$exists\": \"#id\"}}",
                "il n’y a ni racine ni étape" => "donnez des $roots, ou une étape comme {{\"$exists\": \"#id\"}}"),
            Cause::RangeBounds => words!(lang,
                "$range takes exactly two bounds" => "give $gt or $gte, and $lt or $lte",
                "$range exige deux bornes" => "donnez $gt ou $gte, et $lt ou $lte"),
            Cause::NotNested => words!(lang,
                "$subobject does not apply to this path" => "use #qualifiers.versions",
                "$subobject ne s’applique pas à ce chemin" => "utilisez #qualifiers.versions"),
            Cause::PatternOnNumbers => words!(lang,
                "a pattern does not apply to dates or numbers" => "use $range",
                "un motif ne s’applique ni aux dates ni aux nombres" => "utilisez $range"),
            Cause::Replacement => words!(lang,
                "a $ or a \\ in the replacement is followed by no group of the pattern"
                    => "write $1 for the first group, and \\$ for the sign itself",
                "un $ ou un \\ du remplacement n’est suivi d’aucun groupe du motif"
                    => "écrivez $1 pour le premier groupe, et \\$ pour le signe lui-même",
            ),
            Cause::NotOneStep => words!(lang,
                "a reclassification takes exactly one step in each query"
                    => "join the tests with $and",
                "un reclassement admet exactement une étape par requête"
                    => "réunissez les tests avec $and",
            ),
            Cause::Pattern => words!(lang,
                "the regular expression cannot be read"
                    => "close each bracket, and put \\ before a sign that stands for itself",
                "l’expression régulière est illisible"
                    => "refermez chaque parenthèse ou crochet, et mettez \\ devant un signe à prendre tel quel"),
            Cause::PatternOperator { sign } => words!(lang,
                "the operator {sign} of regular expressions is not supported"
                    => "write \\{sign} for the sign itself, or combine expressions with $and and $not",
                "l’opérateur {sign} des expressions régulières n’est pas pris en charge"
                    => "écrivez \\{sign} pour le signe lui-même, ou combinez des expressions par $and et $not"),
            Cause::PatternTooCostly => words!(lang,
                "the pattern is too costly" => "lower its counts of repetitions, or shorten it",
                "le motif est trop coûteux" => "réduisez ses répétitions, ou raccourcissez-le"),
            Cause::SortOnText => words!(lang,
                "of the text fields, only the title can be sorted"
                    => "sort on Title, a date, a number or an identifier",
                "parmi les champs de texte, seul le titre se trie"
                    => "triez sur Title, une date, un nombre ou un identifiant"),
            Cause::FacetOnText => words!(lang,
                "the values of a text field cannot be counted"
                    => "use an exact field, such as Tag, or a $filters facet",
                "les valeurs d’un champ de texte ne se comptent pas"
                    => "prenez un champ exact, comme Tag, ou une facette $filters"),
            Cause::FacetNotOnDates => words!(lang,
                "this field holds no dates" => "use a date of SEDA, such as StartDate",
                "ce champ ne contient pas de dates" => "prenez une date du SEDA, comme StartDate"),
            Cause::RepeatedName => words!(lang,
                "this name is already taken" => "give each its own",
                "ce nom est déjà pris" => "donnez-en un différent"),
            Cause::DateFormat => words!(lang,
                "this format of dates is not supported"
                    => "write it with yyyy, and any of MM, dd, HH, mm, ss and SSS",
                "ce format de date n’est pas pris en charge"
                    => "écrivez-le avec yyyy et, au choix, MM, dd, HH, mm, ss et SSS"),
            Cause::NotInFormat { format } => words!(lang,
                "this is no date in the format {format}" => "correct the bound, or $format",
                "ce n’est pas une date au format {format}" => "corrigez la borne, ou $format"),
            Cause::NotInAStream => words!(lang,
                "a stream has no offset, limit or facet" => "remove it",
                "un flux n’a ni décalage, ni limite, ni facette" => "retirez cette clé"),
            Cause::PastLastResult { most } => words!(lang,
                "$offset and $limit add up to more than {most}" => "narrow the query, or ask for a stream",
                "la somme de $offset et de $limit dépasse {most}" => "affinez la requête, ou demandez un flux"),
            Cause::TooMany { of, most } => {
                let things = counted(*of, lang);
                words!(lang,
                    "the limit of {most} {things} is passed" => "shorten the query, or split it in several",
                    "la limite de {most} {things} est dépassée" => "raccourcissez la requête, ou faites-en plusieurs")
            }
        }
    }
}

impl Worded for Expected {
    fn words(&self, lang: Lang) -> Words {
        let (english, french, example) = match self {
            Expected::Object => ("an object", "un objet", "{…}"),
            Expected::List => ("a list", "une liste", "[…]"),
            Expected::FilledList => ("a list with something in it", "une liste non vide", "[{…}]"),
            Expected::Text => ("a string", "une chaîne", "\"Title\""),
            Expected::Scalar => (
                "a string, a number or a boolean",
                "une chaîne, un nombre ou un booléen",
                "\"Item\"",
            ),
            Expected::Integer => ("a whole number", "un nombre entier", "-1"),
            Expected::Count => ("a whole number from 0", "un entier positif ou nul", "20"),
            Expected::PositiveCount => ("a whole number from 1", "un entier supérieur à 0", "5"),
            Expected::Number => ("a number", "un nombre", "1000"),
            Expected::Boolean => ("true or false", "true ou false", "true"),
            Expected::Date => {
                ("a date of the calendar", "une date du calendrier", "\"2023-01-27T10:30:00\"")
            }
            Expected::Id => (
                "a system id",
                "un identifiant système",
                "\"aeaqaaaaaahftfesaabpcalqddm7ndiaaacq\"",
            ),
            Expected::One => ("1", "1", "{\"Title\": 1}"),
            Expected::Direction => ("1 or -1", "1 ou -1", "{\"StartDate\": -1}"),
            Expected::FacetOrder => ("ASC or DESC", "ASC ou DESC", "\"ASC\""),
        };
        words!(lang,
            "the value must be {english}" => "write it like {example}",
            "la valeur doit être {french}" => "écrivez-la comme {example}")
    }
}

fn counted(of: Counted, lang: Lang) -> String {
    match of {
        Counted::Bytes => say!(lang, "bytes", "octets"),
        Counted::Levels => say!(lang, "levels of nesting", "niveaux d’imbrication"),
        Counted::Steps => say!(lang, "steps", "étapes"),
        Counted::Tests => say!(lang, "tests and words", "tests et mots"),
        Counted::Scans => {
            say!(lang, "ranges, patterns and filters", "intervalles, motifs et filtres")
        }
        Counted::PhraseWords => say!(lang, "words in a phrase", "mots par expression"),
        Counted::Values => say!(lang, "values", "valeurs"),
        Counted::Roots => say!(lang, "roots", "racines"),
        Counted::Facets => say!(lang, "facets", "facettes"),
        Counted::Sorts => say!(lang, "sort keys", "clés de tri"),
        Counted::Fields => say!(lang, "fields", "champs"),
        Counted::NameCharacters => say!(lang, "characters in a name", "caractères par nom"),
        Counted::PatternCharacters => say!(lang, "characters in a pattern", "caractères par motif"),
        Counted::TextCharacters => say!(lang, "characters in a value", "caractères par valeur"),
    }
}
