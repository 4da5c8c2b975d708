//! The command line's help and its errors of usage, in French. Their English is the grammar's.

use super::{Lang, say};

pub const COMMANDS: &str = "Commandes";
pub const WHOLE_NUMBER: &str = "donnez un nombre entier";
pub const TEMPLATE: &str = "{about-with-newline}\nUtilisation : {usage}\n\n{all-args}{after-help}";

/// Each English text, and its French.
pub fn pairs() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("help.txt").split("\n\n").filter_map(|pair| pair.trim().split_once('\n'))
}

/// A text's paragraphs, each on one line. Indented lines are examples, and are left out.
pub fn sentences(text: &str) -> Vec<String> {
    let prose = |paragraph: &str| {
        Vec::from_iter(paragraph.lines().filter(|line| !is_an_example(line))).join(" ")
    };
    text.split("\n\n").map(prose).collect()
}

fn is_an_example(line: &str) -> bool {
    line.starts_with(' ')
}

/// What has no French stays in English.
pub fn in_french(text: &str) -> String {
    let paragraphs = text.split("\n\n").zip(sentences(text)).map(|(paragraph, sentence)| {
        let examples = paragraph.lines().filter(|line| is_an_example(line));
        Vec::from_iter([french(&sentence).unwrap_or(&sentence)].into_iter().chain(examples))
            .join("\n")
    });
    Vec::from_iter(paragraphs).join("\n\n")
}

fn french(text: &str) -> Option<&'static str> {
    pairs().find(|(english, _)| *english == text).map(|(_, french)| french)
}

pub fn heading(english: &str) -> &'static str {
    french(english).unwrap_or("Options")
}

pub fn notes(default: Option<&str>, choices: &[&str]) -> String {
    let default = default.map(|value| format!(" [par défaut : {value}]"));
    let choices = (!choices.is_empty()).then(|| format!(" [valeurs : {}]", choices.join(", ")));
    default.into_iter().chain(choices).collect()
}

pub enum Misuse<'a> {
    Unknown { word: &'a str, nearest: Option<&'a str> },
    Missing(Vec<&'a str>),
    Together(&'a str, &'a str),
    Value { option: &'a str, value: &'a str, choices: Vec<&'a str>, why: Option<String> },
    Other(&'a str),
}

impl Misuse<'_> {
    pub fn lines_in_french(&self) -> [String; 2] {
        let (cause, fix) = match self {
            Misuse::Unknown { word, nearest } => (
                format!("« {word} » n'est pas attendu ici"),
                nearest.map(|nearest| format!("vouliez-vous dire « {nearest} » ?")),
            ),
            Misuse::Missing(all) => (format!("il manque {}", all.join(", ")), None),
            Misuse::Together(one, other) if one == other => {
                (format!("{one} est donné plusieurs fois"), None)
            }
            Misuse::Together(one, other) => (format!("{one} ne va pas avec {other}"), None),
            Misuse::Value { option, value, choices, why } => (
                match value.is_empty() {
                    true => format!("il manque la valeur de {option}"),
                    false => format!("« {value} » ne convient pas pour {option}"),
                },
                why.as_deref().map(in_french).or_else(|| {
                    (!choices.is_empty())
                        .then(|| format!("choisissez parmi {}", choices.join(", ")))
                }),
            ),
            Misuse::Other(why) => (in_french(why), None),
        };
        let fix = fix.unwrap_or_else(|| "ajoutez --help pour voir les options".into());
        [format!("archive: {cause}"), format!("  {}", super::fix_line(&fix, Lang::French))]
    }
}

pub fn pages_written(count: usize, folder: &str, lang: Lang) -> String {
    say!(lang, "Wrote {count} pages in {folder}", "{count} pages écrites dans {folder}")
}
