//! How the chores stand.

use super::report::counted;
use super::{Lang, say};
use crate::model::period::Period;
use crate::upkeep::{Chore, Standing};

/// The chore, its schedule, its last run, and how that went.
pub fn row(standing: &Standing, age: Option<Period>, lang: Lang) -> [String; 4] {
    let name = standing.replica.as_deref().unwrap_or_default();
    let chore = match (standing.chore, name) {
        (Chore::Seal, _) => say!(lang, "Seal", "Scellement"),
        (Chore::Sync, _) => say!(lang, "Sync of {name}", "Synchronisation de {name}"),
        (Chore::Audit, "") => say!(lang, "Audit", "Audit"),
        (Chore::Audit, _) => say!(lang, "Audit of {name}", "Audit de {name}"),
    };
    let schedule = match standing.period {
        Some(period) => say!(lang, "every {period}", "période de {period}"),
        None => say!(lang, "not scheduled", "non planifié"),
    };
    let last = match age {
        Some(age) => say!(lang, "{age} ago", "il y a {age}"),
        None => say!(lang, "never", "jamais"),
    };
    let outcome = standing.last.as_ref().map(|it| it.outcome.name().to_owned());
    let late = standing.is_late().then(|| say!(lang, "LATE", "EN RETARD"));
    let behind = (standing.behind > 0).then(|| {
        let operations = counted(standing.behind, "operation", "opération", lang);
        say!(lang, "{operations} behind", "{operations} de retard")
    });
    [
        chore,
        schedule,
        last,
        outcome.into_iter().chain(late).chain(behind).collect::<Vec<_>>().join(", "),
    ]
}

/// All the operations of the journal, of which the logbooks show `in_logbooks`.
pub fn operations(all: u64, in_logbooks: u64, lang: Lang) -> String {
    match all.saturating_sub(in_logbooks) {
        0 => all.to_string(),
        others => say!(
            lang,
            "{all}, of which {others} only in the access log",
            "{all}, dont {others} au seul journal des accès"
        ),
    }
}
