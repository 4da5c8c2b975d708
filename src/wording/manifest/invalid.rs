//! Why a manifest is not valid SEDA.

use crate::model::SedaVersion;
use crate::seda::{Invalid, Simple};
use crate::wording::{Lang, Worded, Words, say, words};

impl Worded for Invalid {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Invalid::NotATransfer { root } => words!(lang,
                "the manifest's root is {root}, and only an ArchiveTransfer can be ingested"
                    => "ask the sender for a transfer (a SIP), not another kind of SEDA message",
                "la racine du bordereau est {root}, or seul un ArchiveTransfer peut être versé"
                    => "demandez à l'expéditeur un transfert (un SIP), et non un autre message SEDA",
            ),
            Invalid::UnknownElement { name, parent, version, expected } => {
                let expected = next(expected, parent, lang);
                words!(lang,
                    "SEDA {version} has no {name} at this place in {parent}; expected {expected}"
                        => "check its spelling, its namespace and the SEDA version, or remove it",
                    "le SEDA {version} ne prévoit pas {name} à cet endroit de {parent} ; attendu : {expected}"
                        => "vérifiez son orthographe, son espace de noms et la version du SEDA, ou supprimez-le",
                )
            }
            Invalid::Misplaced { name, parent, after, expected } => {
                let expected = next(expected, parent, lang);
                words!(lang,
                    "{name} cannot follow {after} in {parent}; expected {expected}"
                        => "put the fields in SEDA's order; if one repeats or excludes another, keep only one",
                    "{name} ne peut pas suivre {after} dans {parent} ; attendu : {expected}"
                        => "rangez les champs dans l'ordre du SEDA ; si l'un en répète ou en exclut un autre, n'en gardez qu'un",
                )
            }
            Invalid::AfterExtension { name, parent, extension, version } => words!(lang,
                "{name} follows {extension}, which is not a field of {parent} in SEDA {version}"
                    => "check the spelling of {extension}; if it is an extension, move it after the standard fields",
                "{name} suit {extension}, qui n'est pas un champ de {parent} dans le SEDA {version}"
                    => "vérifiez l'orthographe de {extension} ; s'il s'agit d'une extension, placez-la après les champs du standard",
            ),
            Invalid::Repeated { name, parent } => words!(lang,
                "{name} cannot be repeated here in {parent}" => "keep only one",
                "{name} ne peut pas être répété à cet endroit de {parent}" => "n'en gardez qu'un",
            ),
            Invalid::Missing { parent, before: Some(before), expected } => {
                let expected = alternatives(expected, lang);
                words!(lang,
                    "{parent} needs {expected} before {before}" => "add it, or move it there",
                    "il manque {expected} avant {before} dans {parent}"
                        => "ajoutez cet élément, ou déplacez-le à cet endroit",
                )
            }
            Invalid::Missing { parent, before: None, expected } => {
                let expected = alternatives(expected, lang);
                words!(lang,
                    "{parent} ends without {expected}" => "add it",
                    "{parent} se termine sans {expected}" => "ajoutez cet élément",
                )
            }
            Invalid::StrayText { parent, text } => words!(lang,
                "{parent} holds only elements, but has the text \"{text}\""
                    => "put the text in one of its fields, or remove it",
                "{parent} ne contient que des éléments, mais porte le texte « {text} »"
                    => "placez ce texte dans l'un de ses champs, ou supprimez-le",
            ),
            Invalid::ElementInValue { name, parent } => words!(lang,
                "{parent} cannot hold elements, but holds {name}"
                    => "remove the tags, or write &lt; for < if they are part of the text",
                "{parent} ne peut pas contenir d'éléments, mais contient {name}"
                    => "retirez ces balises, ou écrivez &lt; pour < si elles font partie du texte",
            ),
            Invalid::NotEmpty { element } => words!(lang,
                "this {element} must be empty" => "remove what it holds, white space included",
                "cet élément {element} doit être vide" => "supprimez son contenu, espaces comprises",
            ),
            Invalid::BadValue { field, value, expected, version } => {
                let expected = describe(*expected, *version, lang);
                match value.trim_ascii() {
                    "" => words!(lang,
                        "{field} is empty" => "write {expected}, or remove it if it is optional",
                        "{field} est vide"
                            => "indiquez {expected}, ou supprimez ce champ s'il est facultatif",
                    ),
                    _ => words!(lang,
                        "\"{value}\" is not a valid {field}" => "write {expected}",
                        "« {value} » n'est pas une valeur admise pour {field}" => "indiquez {expected}",
                    ),
                }
            }
            Invalid::UnknownAttribute { name, element, expected } if expected.is_empty() => {
                words!(lang,
                    "{element} cannot have the attribute {name}" => "remove it",
                    "{element} ne peut pas porter l'attribut {name}" => "supprimez-le",
                )
            }
            Invalid::UnknownAttribute { name, element, expected } => {
                let expected = alternatives(expected, lang);
                words!(lang,
                    "{element} cannot have the attribute {name}" => "remove it, or use {expected}",
                    "{element} ne peut pas porter l'attribut {name}"
                        => "supprimez-le, ou employez {expected}",
                )
            }
            Invalid::MissingAttribute { name, element } => words!(lang,
                "{element} lacks the attribute {name}" => "add {name}=\"…\" to its tag",
                "il manque l'attribut {name} à {element}" => "ajoutez {name}=\"…\" à sa balise",
            ),
            Invalid::RepeatedId { id } => words!(lang,
                "the id {id} is already used earlier in the manifest"
                    => "give each unit, group and object an id of its own",
                "l'identifiant {id} est déjà employé plus haut dans le bordereau"
                    => "donnez un identifiant distinct à chaque unité, groupe et objet",
            ),
            Invalid::DanglingReference { id } => words!(lang,
                "a reference names {id}, but nothing in the manifest has that id"
                    => "correct the reference, or add what it names",
                "une référence désigne {id}, mais rien ne porte cet identifiant dans le bordereau"
                    => "corrigez la référence, ou ajoutez ce qu'elle désigne",
            ),
        }
    }
}

/// What may come next in `parent`.
fn next(names: &[&str], parent: &str, lang: Lang) -> String {
    match names {
        [] => say!(lang, "the end of {parent}", "la fin de {parent}"),
        _ => alternatives(names, lang),
    }
}

/// `A, B or C`
fn alternatives(names: &[&str], lang: Lang) -> String {
    const MOST: usize = 11;
    match names {
        [] => String::new(),
        [only] => (*only).to_owned(),
        _ if names.len() > MOST => format!("{}…", names[..MOST].join(", ")),
        [others @ .., last] => {
            let others = others.join(", ");
            say!(lang, "{others} or {last}", "{others} ou {last}")
        }
    }
}

fn describe(kind: Simple, version: SedaVersion, lang: Lang) -> String {
    match kind {
        Simple::String | Simple::Identifier | Simple::NonEmpty => say!(lang, "a text", "un texte"),
        Simple::OneOf(values) | Simple::Exactly(values) => alternatives(values, lang),
        Simple::Boolean => alternatives(&["true", "false"], lang),
        Simple::Integer => say!(lang, "a whole number", "un nombre entier"),
        Simple::Int => {
            say!(lang, "a whole number up to 2147483647", "un nombre entier jusqu'à 2147483647")
        }
        Simple::PositiveInteger => {
            say!(lang, "a whole number above zero", "un nombre entier supérieur à zéro")
        }
        Simple::Decimal => say!(lang, "a number such as 21.5", "un nombre tel que 21.5"),
        Simple::Date => say!(lang, "a date such as 2016-09-26", "une date telle que 2016-09-26"),
        Simple::DateTime => say!(
            lang,
            "a date and time such as 2016-09-26T10:54:00",
            "une date et une heure telles que 2016-09-26T10:54:00",
        ),
        Simple::AnyDate if version == SedaVersion::V2_0 => say!(
            lang,
            "a date such as 2016-09-26 or 2016-09-26T10:54:00",
            "une date telle que 2016-09-26 ou 2016-09-26T10:54:00",
        ),
        Simple::AnyDate => say!(
            lang,
            "a date such as 2016, 2016-09, 2016-09-26 or 2016-09-26T10:54:00",
            "une date telle que 2016, 2016-09, 2016-09-26 ou 2016-09-26T10:54:00",
        ),
        Simple::Language | Simple::LanguageOrEmpty => {
            say!(
                lang,
                "a language code such as fr or en-GB",
                "un code de langue tel que fr ou en-GB"
            )
        }
        Simple::Base64 => say!(lang, "data in base64", "des données en base64"),
        Simple::HexOrBase64 => {
            say!(
                lang,
                "a digest in hexadecimal or base64",
                "une empreinte en hexadécimal ou en base64"
            )
        }
        Simple::Id | Simple::IdRef => say!(
            lang,
            "an id that starts with a letter or _ and has only letters, digits, _, - and .",
            "un identifiant commençant par une lettre ou _ et fait de lettres, de chiffres, de _, de - et de .",
        ),
    }
}
