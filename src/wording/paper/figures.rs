//! Numbers, dates, rules and findings, as a paper writes them.

use jiff::civil::Date;

use crate::model::operation::Caller;
use crate::model::{Operation, Outcome, Tenant};
use crate::rules::{InForce, RuleBook, What};
use crate::wording::referential::duration;
use crate::wording::report::counted;
use crate::wording::{Lang, labelled, say, size, subject};

#[rustfmt::skip]
const MONTHS: [(&str, &str); 12] = [
    ("January", "janvier"), ("February", "février"), ("March", "mars"), ("April", "avril"),
    ("May", "mai"), ("June", "juin"), ("July", "juillet"), ("August", "août"),
    ("September", "septembre"), ("October", "octobre"), ("November", "novembre"), ("December", "décembre"),
];

/// `12,345`, or `12 345`.
pub fn number(count: u64, lang: Lang) -> String {
    let separator = if lang == Lang::French { '\u{a0}' } else { ',' };
    match count {
        ..1000 => count.to_string(),
        _ => format!("{}{separator}{:03}", number(count / 1000, lang), count % 1000),
    }
}

pub fn many(count: u64, english: &str, french: &str, lang: Lang) -> String {
    counted(count, english, french, lang).replacen(&count.to_string(), &number(count, lang), 1)
}

/// Empty if there is no object.
pub fn volume(files: u64, physical: u64, bytes: u64, lang: Lang) -> Vec<String> {
    let mut parts = Vec::new();
    if files > 0 {
        parts.extend([many(files, "file", "fichier", lang), size(bytes, lang)]);
    }
    let french = if physical > 1 { "objets physique" } else { "objet physique" };
    parts.extend((physical > 0).then(|| many(physical, "physical object", french, lang)));
    parts
}

/// `3 units, 2 files, 1.5 KiB (1,536 bytes)`
pub fn total(units: u64, files: u64, physical: u64, bytes: u64, lang: Lang) -> String {
    let mut parts = volume(files, physical, bytes, lang);
    if bytes >= 1024 && files > 0 {
        parts[1] += &format!(" ({})", many(bytes, "byte", "octet", lang));
    }
    parts.insert(0, many(units, "unit", "unité", lang));
    parts.join(", ")
}

fn day(day: Date, lang: Lang) -> String {
    let (number, (english, french), year) =
        (day.day(), MONTHS[day.month() as usize - 1], day.year());
    let ending = if number == 1 { "er" } else { "" };
    say!(lang, "{number} {english} {year}", "{number}{ending} {french} {year}")
}

pub fn short_day(day: Date, lang: Lang) -> String {
    day.strftime(if lang == Lang::French { "%d/%m/%Y" } else { "%Y-%m-%d" }).to_string()
}

/// From a day, or a time of the logbook.
pub fn time(time: &str, lang: Lang) -> String {
    let Some(date) = time.get(..10).and_then(|it| it.parse().ok()) else { return time.to_owned() };
    match (day(date, lang), time.get(11..19)) {
        (day, Some(hour)) => say!(lang, "{day} at {hour}\u{a0}UTC", "{day} à {hour}\u{a0}UTC"),
        (day, None) => day,
    }
}

pub fn issued(today: Date, lang: Lang) -> String {
    let day = day(today, lang);
    say!(lang, "Issued on {day}", "Édité le {day}")
}

pub fn event(operation: &Operation, lang: Lang) -> String {
    let outcome = match operation.outcome {
        Outcome::Ok => say!(lang, "success", "succès"),
        Outcome::Warning => say!(lang, "success, with a warning", "succès avec avertissement"),
        Outcome::Ko | Outcome::Fatal => say!(lang, "failure", "échec"),
    };
    let what = format!("{}, {}", subject(&operation.workflow, lang), time(&operation.ended, lang));
    labelled(&what, &format!("{outcome} ({})", operation.outcome.name()), lang)
}

pub fn author(caller: Option<&Caller>, lang: Lang) -> String {
    let Caller { context, person, application, contract, account } =
        caller.cloned().unwrap_or_default();
    let parts = [
        Some(match (context, account) {
            (Some(it), _) => {
                say!(lang, "Application of the context {it}", "Application du contexte {it}")
            }
            (_, Some(it)) => say!(lang, "The account {it}", "Le compte {it}"),
            _ => say!(lang, "The store’s owner", "Le propriétaire du dépôt"),
        }),
        person
            .map(|it| say!(lang, "holder of the certificate {it}", "titulaire du certificat {it}")),
        application.map(|it| say!(lang, "session {it}", "session {it}")),
        contract.map(|it| say!(lang, "access contract {it}", "contrat d’accès {it}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub fn entry(entry: u64, tenant: Tenant, lang: Lang) -> String {
    say!(lang, "No. {entry}, tenant {tenant}", "N° {entry}, tenant {tenant}")
}

/// The final action if the category has one, then each rule, then their last end.
pub fn in_force(all: &InForce, category: &str, book: &RuleBook, lang: Lang) -> String {
    let (mut actions, mut rules) = (Vec::new(), Vec::new());
    for item in all.in_category(Some(category)) {
        let (list, text) = match &item.what {
            What::Property(it) if it == "Keep" => (&mut actions, say!(lang, "Keep", "Conserver")),
            What::Property(it) if it == "Destroy" => {
                (&mut actions, say!(lang, "Destroy", "Détruire"))
            }
            What::Property(_) => continue,
            What::Rule { .. } => match book
                .of_category(&item.name, category)
                .and_then(|it| it.duration)
            {
                Some(length) => (&mut rules, format!("{} ({})", duration(length, lang), item.name)),
                None => (&mut rules, item.name.clone()),
            },
        };
        if !list.contains(&text) {
            list.push(text);
        }
    }
    let end = all.last_end(category).map(|day| short_day(day, lang));
    let end = end.map(|day| say!(lang, "ends {day}", "échéance {day}"));
    actions.into_iter().chain(rules).chain(end).collect::<Vec<_>>().join("\n")
}

pub fn with_exceptions(rules: &str, lang: Lang) -> String {
    let note = say!(lang, "Some documents have other rules", "Autres règles pour certaines pièces");
    format!("{rules}\n{note}").trim_start().to_owned()
}

/// From the names of the copies that were damaged, and of those that could not be read.
pub fn finding(damaged: &[&str], unread: &[&str], lang: Lang) -> String {
    let named = |copies: &[&str]| {
        let name = |it: &&str| {
            if *it == "store" { say!(lang, "store", "dépôt") } else { it.to_string() }
        };
        copies.iter().map(name).collect::<Vec<_>>().join(", ")
    };
    let (damaged, unread) = (named(damaged), named(unread));
    match (&*damaged, &*unread) {
        ("", "") => say!(lang, "Intact", "Intègre"),
        ("", _) => say!(
            lang,
            "Intact; copy not checked: {unread}",
            "Intègre\u{a0}; copie non contrôlée\u{a0}: {unread}"
        ),
        _ => {
            say!(lang, "DAMAGED or missing ({damaged})", "ALTÉRÉ ou absent ({damaged})")
        }
    }
}

pub fn part_of(title: &str, units: u64, lang: Lang) -> String {
    let units = many(units, "unit", "unité", lang);
    say!(
        lang,
        "{title} (in part: {units} outside its sub-folders)",
        "{title} (en partie\u{a0}: {units} hors sous-dossiers)"
    )
}

pub fn row_numbers(numbers: std::ops::Range<usize>, lang: Lang) -> String {
    let (first, last) = (numbers.start, numbers.end - 1);
    match numbers.len() {
        0 => String::new(),
        1 => say!(lang, "row {first}", "la ligne {first}"),
        _ => say!(lang, "rows {first} to {last}", "les lignes {first} à {last}"),
    }
}

pub fn unit_and_below(title: &str, lang: Lang) -> String {
    say!(lang, "“{title}”, and all below it", "«\u{a0}{title}\u{a0}», et tout ce qui en dépend")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_follow_the_language() {
        let (english, french) = (Lang::English, Lang::French);
        assert_eq!(total(1002, 1, 0, 1536, english), "1,002 units, 1 file, 1.5 KiB (1,536 bytes)");
        assert_eq!(total(1, 0, 2, 0, french), "1 unité, 2 objets physiques");
        assert_eq!(time("2026-08-01T09:30:00.000Z", french), "1er août 2026 à 09:30:00\u{a0}UTC");
        assert_eq!(time("2026-08-21", english), "21 August 2026");
    }
}
