//! The words of the console. Each text is a method of [`Texts`], so none can lack a language.

/// `name(arguments): "English", "français";`
macro_rules! texts {
    ($($name:ident($($argument:ident),*): $english:literal, $french:literal;)+) => {
        impl super::Texts {$(
            pub fn $name(self, $($argument: impl std::fmt::Display),*) -> String {
                $crate::wording::say!(self.0, $english, $french)
            }
        )+}
    };
}

mod advice;
mod disposal;
mod entrance;
mod frame;
mod health;
mod home;
mod labels;
mod logbook;
mod search;
mod settings;
mod tasks;
mod transfers;
mod unit;

use super::paper::{many, number, short_day};
use super::{Lang, say};
use crate::jobs::obstacles::Obstacle;
use crate::model::Outcome;
use crate::rules::{Definition, Item};

#[derive(Clone, Copy)]
pub struct Texts(pub Lang);

impl Texts {
    /// From a tag such as `fr-CA;q=0.9`.
    pub fn language_of(tag: &str) -> Option<Lang> {
        match &*tag.split(['-', ';']).next()?.trim().to_ascii_lowercase() {
            "en" => Some(Lang::English),
            "fr" => Some(Lang::French),
            _ => None,
        }
    }

    pub fn code(self) -> &'static str {
        if self.0 == Lang::French { "fr" } else { "en" }
    }

    pub fn other(self) -> Texts {
        Texts(if self.0 == Lang::French { Lang::English } else { Lang::French })
    }

    pub fn size(self, bytes: u64) -> String {
        super::size(bytes, self.0)
    }

    pub fn number(self, count: u64) -> String {
        number(count, self.0)
    }

    pub fn units(self, count: u64) -> String {
        many(count, "unit", "unité", self.0)
    }

    pub fn files(self, count: u64) -> String {
        many(count, "file", "fichier", self.0)
    }

    /// From a day or a time in ISO 8601. Any other text stays as it is.
    pub fn day(self, time: &str) -> String {
        let day = time.get(..10).and_then(|day| day.parse().ok());
        day.map_or_else(|| time.to_owned(), |day| short_day(day, self.0))
    }

    pub fn rule(self, item: &Item, known: Option<&Definition>) -> String {
        self.capital(&super::rules::item_with_days(item, known, |day| self.day(day), self.0))
    }

    pub fn obstacle(self, why: &Obstacle) -> String {
        match why {
            Obstacle::RuleOfAnotherAgency => self.rule_of_another_agency(),
            Obstacle::Other(reason) => self.sentence(&super::disposal::reason(reason, self.0)),
        }
    }

    /// From a time of the logbook.
    pub fn time(self, time: &str) -> String {
        format!("{} {} UTC", self.day(time), time.get(11..16).unwrap_or_default())
    }

    pub fn age(self, seconds: u64) -> String {
        let length = match seconds {
            ..60 => return say!(self.0, "just now", "à l'instant"),
            60..3600 => many(seconds / 60, "minute", "minute", self.0),
            3600..172_800 => many(seconds / 3600, "hour", "heure", self.0),
            _ => many(seconds / 86_400, "day", "jour", self.0),
        };
        say!(self.0, "{length} ago", "il y a {length}")
    }

    pub fn outcome(self, outcome: Outcome) -> String {
        match outcome {
            Outcome::Ok => say!(self.0, "Done", "Succès"),
            Outcome::Warning => say!(self.0, "Warning", "Avertissement"),
            Outcome::Ko => say!(self.0, "Refused", "Refus"),
            Outcome::Fatal => say!(self.0, "Failure", "Erreur"),
        }
    }

    /// Puts the label of each of these fields in place of its name, but in what the text quotes.
    pub fn with_labels(self, text: &str, fields: &[&str]) -> String {
        let piece = |piece: &str| {
            let word = piece.trim_end_matches(|it: char| !it.is_alphanumeric());
            match fields.contains(&word) {
                true => self.quoted(self.field(word)) + &piece[word.len()..],
                false => piece.to_owned(),
            }
        };
        let labelled = |own: &str| -> String {
            own.split_inclusive(|it: char| !it.is_alphanumeric()).map(piece).collect()
        };
        // A user's value may hold quotation marks itself, so only the outermost count.
        let start = text.find(['“', '«', '"']).unwrap_or(text.len());
        let end = text.rfind(['”', '»', '"']).unwrap_or(text.len()).max(start);
        labelled(&text[..start]) + &text[start..end] + &labelled(&text[end..])
    }

    /// With a capital.
    pub fn capital(self, text: &str) -> String {
        let mut rest = text.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
    }

    /// With a capital and a final stop.
    pub fn sentence(self, text: &str) -> String {
        let stop = if text.is_empty() || text.ends_with(['.', '…']) { "" } else { "." };
        self.capital(text) + stop
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_replaces_a_fields_name_and_never_a_quoted_value() {
        let labelled = |lang, text| Texts(lang).with_labels(text, &["Title", "StartDate"]);
        let [english, french] = [Lang::English, Lang::French].map(Texts);
        assert_eq!(
            labelled(Lang::English, "\"StartDate\" is not a valid StartDate"),
            format!("\"StartDate\" is not a valid “{}”", english.field("StartDate"))
        );
        assert_eq!(
            labelled(Lang::French, "Title ne peut pas valoir « a » Title « b »"),
            format!(
                "{} ne peut pas valoir « a » Title « b »",
                french.quoted(french.field("Title"))
            )
        );
    }
}
