//! What `pack` and `deposit` say of a folder.

mod fault;

use std::path::Path;

use super::report::{counted, listed, totals, units};
use super::{Lang, say, size};
use crate::model::Outcome;
use crate::pack::{Contents, Duplicates, FormatShare, Notice, Reason, Report};

/// How many paths a line quotes.
const A_FEW: usize = 3;

/// `zip` is `None` for a dry run.
pub fn packed(folder: &Path, zip: Option<&Path>, report: &Report, lang: Lang) -> String {
    let (folder, outcome, totals) =
        (folder.display(), report.outcome(), totals(report.totals(), lang));
    let name = outcome.name();
    match (outcome, zip.map(Path::display)) {
        (Outcome::Ok | Outcome::Warning, Some(zip)) => say!(
            lang,
            "{name} {folder}: packed into {zip} ({totals})",
            "{name} {folder} : empaqueté dans {zip} ({totals})"
        ),
        (Outcome::Ok | Outcome::Warning, None) => say!(
            lang,
            "{name} {folder}: can be packed ({totals}); nothing was written",
            "{name} {folder} : peut être empaqueté ({totals}) ; rien n'a été écrit"
        ),
        (Outcome::Ko | Outcome::Fatal, _) => say!(
            lang,
            "{name} {folder}: cannot be packed; nothing was written",
            "{name} {folder} : ne peut pas être empaqueté ; rien n'a été écrit"
        ),
    }
}

pub fn notice(notice: &Notice, lang: Lang) -> String {
    match notice {
        Notice::ReadAs { encoding, separator } => say!(
            lang,
            "the CSV was read as {encoding}, with {separator:?} between its cells",
            "le CSV a été lu en {encoding}, avec {separator:?} entre ses cellules"
        ),
        Notice::Extension { name, nearest, seda } => {
            let hint = nearest.map(|nearest| {
                say!(
                    lang,
                    "; the nearest name is {nearest}",
                    " ; le nom le plus proche est {nearest}"
                )
            });
            let hint = hint.unwrap_or_default();
            say!(
                lang,
                "{name} is not in SEDA {seda}, and is kept as an extension, which the official schema refuses{hint}",
                "{name} n'existe pas dans le SEDA {seda}, et est gardé comme extension, ce que le schéma officiel refuse{hint}"
            )
        }
        Notice::LaterField { name, since } => say!(
            lang,
            "{name} is kept as an extension; with --seda {since} it is a field of the standard",
            "{name} est gardé comme extension ; avec --seda {since}, c'est un champ du standard"
        ),
        Notice::EarlyField { name, seda, since } => say!(
            lang,
            "{name} is read by Vitam and by this archive, but the official schema of SEDA {seda} refuses it; with --seda {since} it is a field of the standard",
            "{name} est lu par Vitam et par cette archive, mais le schéma officiel du SEDA {seda} le refuse ; avec --seda {since}, c'est un champ du standard"
        ),
        Notice::DayFirst { written, read } => say!(
            lang,
            "dates were read day first: {written} is {read}",
            "les dates ont été lues le jour en premier : {written} donne {read}"
        ),
        Notice::Boolean { written, read } => say!(
            lang,
            "words were read as booleans: {written} is {read}",
            "des mots ont été lus comme des booléens : {written} donne {read}"
        ),
        Notice::NoStartDate { rule } => say!(
            lang,
            "the rule {rule} has no start date, so it never ends",
            "la règle {rule} n'a pas de date de départ, et n'échoit donc jamais"
        ),
        Notice::NoNewFile => say!(
            lang,
            "the archive already held every file of this transfer; `archive list accessions` shows whether it came before",
            "le dépôt conservait déjà chaque fichier de ce versement ; `archive list accessions` montre s'il est déjà entré"
        ),
        Notice::SentBefore { operation } => say!(
            lang,
            "this transfer was already taken in, by the operation {operation}; `archive ingest --skip-known` leaves such a transfer out",
            "ce versement est déjà entré, par l'opération {operation} ; `archive ingest --skip-known` laisse de côté un tel versement"
        ),
        Notice::NoContract => say!(
            lang,
            "the SIP names no ingest contract, which Vitam requires; give one with --ingest-contract",
            "le SIP ne nomme aucun contrat d'entrée, alors que Vitam en exige un ; indiquez-le avec --ingest-contract"
        ),
    }
}

fn files(count: u64, lang: Lang) -> String {
    counted(count, "file", "fichier", lang)
}

fn a_few(paths: &[impl AsRef<str>], lang: Lang) -> String {
    listed(paths.iter().map(|path| path.as_ref().to_owned()), A_FEW, lang)
}

pub fn extent(contents: &Contents, lang: Lang) -> String {
    let Contents { units: count, files: held, bytes, .. } = *contents;
    format!("{}, {}, {}", size(bytes, lang), files(held, lang), units(count, lang))
}

pub fn span(contents: &Contents, lang: Lang) -> Option<String> {
    let day = |time: &Option<String>| Some(time.as_ref()?.split('T').next()?.to_owned());
    let (first, last) = day(&contents.earliest).zip(day(&contents.latest))?;
    Some(say!(lang, "from {first} to {last}", "du {first} au {last}"))
}

pub fn share(share: &FormatShare, lang: Lang) -> String {
    let puid = share.puid.as_ref().map(|puid| format!("({puid})"));
    let parts = [&share.name, &share.version, &puid].into_iter().flatten();
    let name = parts.map(String::as_str).collect::<Vec<_>>().join(" ");
    let name = if name.is_empty() { say!(lang, "unknown", "inconnu") } else { name };
    let (files, size) = (files(share.files, lang), size(share.bytes, lang));
    say!(lang, "{name}: {files}, {size}", "{name} : {files}, {size}")
}

pub fn waste(contents: &Contents, lang: Lang) -> Option<String> {
    let spare: usize = contents.duplicates.iter().map(|it| it.paths.len() - 1).sum();
    let size = size(contents.duplicates.iter().map(Duplicates::wasted).sum(), lang);
    let files = files(spare as u64, lang);
    (spare > 0).then(|| say!(lang, "{files} too many, {size}", "{files} en trop, {size}"))
}

pub fn copies(Duplicates { bytes, paths }: &Duplicates, lang: Lang) -> String {
    let (count, size, paths) = (paths.len(), size(*bytes, lang), a_few(paths, lang));
    say!(lang, "{count} × {size}: {paths}", "{count} × {size} : {paths}")
}

pub fn left_out(reason: Reason, paths: &[&str], lang: Lang) -> String {
    let (count, why, paths) = (paths.len(), self::reason(reason, lang), a_few(paths, lang));
    say!(lang, "{count} ({why}): {paths}", "{count} ({why}) : {paths}")
}

pub fn reason(reason: Reason, lang: Lang) -> String {
    match reason {
        Reason::Litter => say!(lang, "system litter", "résidu du système"),
        Reason::Excluded => say!(lang, "matched by --exclude", "visé par --exclude"),
        Reason::Own => say!(lang, "the CSV or the store", "le CSV ou le dépôt"),
        Reason::Special => {
            say!(lang, "a pipe, a socket or a device", "tube, socket ou périphérique")
        }
        Reason::LinkOutside => {
            say!(lang, "a link that leads outside the folder", "lien qui mène hors du dossier")
        }
        Reason::BrokenLink => say!(lang, "a broken link", "lien rompu"),
        Reason::IdleLink => {
            say!(lang, "a link that adds no parent", "lien qui n'ajoute aucun parent")
        }
        Reason::EmptyGroup => say!(lang, "a group with no object", "groupe sans objet"),
        Reason::Unlisted => {
            say!(lang, "named by no row of the CSV", "cité par aucune ligne du CSV")
        }
    }
}

pub fn more(count: usize, lang: Lang) -> String {
    say!(lang, "and {count} more; --json lists all", "et {count} de plus ; --json donne tout")
}
