//! What commands say of their work: results, notices and headings.

use std::path::Path;

pub use super::heading::{Heading, heading};
use super::referential::entry_of;
use super::{Lang, say, size};
use crate::consult::operations::Totals;

use crate::model::operation::Declared;
use crate::model::{Id, Outcome, Tenant};
use crate::store::audit::{Findings, Harm};
use crate::text::excerpt;
use crate::watch::{Notice, Phase};

/// French keeps the singular for zero.
pub fn counted(count: u64, english: &str, french: &str, lang: Lang) -> String {
    let (noun, is_plural) = match lang {
        Lang::English => (english, count != 1),
        Lang::French => (french, count > 1),
    };
    format!("{count} {noun}{}", if is_plural { "s" } else { "" })
}

pub fn units(count: u64, lang: Lang) -> String {
    counted(count, "unit", "unité", lang)
}

/// `3 units, 1 object, 2.5 KiB`
pub fn totals(totals: Totals, lang: Lang) -> String {
    let objects = counted(totals.objects, "object", "objet", lang);
    format!("{}, {objects}, {}", units(totals.units, lang), size(totals.bytes, lang))
}

pub fn ingested(
    package: &Path,
    outcome: Outcome,
    brought: Totals,
    is_dry: bool,
    lang: Lang,
) -> String {
    let (package, name, totals) = (package.display(), outcome.name(), totals(brought, lang));
    match outcome {
        Outcome::Ok | Outcome::Warning if is_dry => say!(
            lang,
            "{name} {package}: would be accepted ({totals}); nothing was stored",
            "{name} {package} : serait accepté ({totals}) ; rien n'a été conservé"
        ),
        Outcome::Ok | Outcome::Warning => say!(
            lang,
            "{name} {package}: accepted ({totals})",
            "{name} {package} : accepté ({totals})"
        ),
        Outcome::Ko => say!(
            lang,
            "{name} {package}: refused; nothing of it was stored",
            "{name} {package} : refusé ; rien n'en a été conservé"
        ),
        Outcome::Fatal => say!(
            lang,
            "{name} {package}: a technical failure stopped the ingest",
            "{name} {package} : une erreur technique a arrêté l'entrée"
        ),
    }
}

pub fn skipped(package: &Path, earlier: Id, lang: Lang) -> String {
    let package = package.display();
    say!(
        lang,
        "OK {package}: skipped, since the operation {earlier} took it in",
        "OK {package} : ignoré, car déjà entré par l'opération {earlier}"
    )
}

pub fn undeclared(names: &[Declared], lang: Lang) -> String {
    const ENOUGH: usize = 8;
    undeclared_up_to(ENOUGH, names, lang)
}

pub fn undeclared_up_to(most: usize, names: &[Declared], lang: Lang) -> String {
    let name =
        |it: &Declared| format!("{} {}", entry_of(it.referential, lang), excerpt(&it.identifier));
    let names = listed(names.iter().map(name), most, lang);
    say!(
        lang,
        "declared by the transfer, and in no referential of the store: {names}",
        "déclarés par le versement, et absents des référentiels du dépôt : {names}"
    )
}

/// `a, b and 3 more`
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize, lang: Lang) -> String {
    let more = items.len().saturating_sub(most);
    let shown = items.take(most).collect::<Vec<_>>().join(", ");
    match more {
        0 => shown,
        _ => say!(lang, "{shown} and {more} more", "{shown} et {more} de plus"),
    }
}

pub fn hits(shown: u64, found: u64, lang: Lang) -> String {
    let all = units(found, lang);
    match shown < found {
        true => say!(
            lang,
            "{shown} of {all}; --limit 0 shows all",
            "{shown} sur {all} ; --limit 0 affiche tout"
        ),
        false => all,
    }
}

pub fn group_hits(shown: u64, found: u64, lang: Lang) -> String {
    say!(lang, "Object groups: {shown} of {found}", "Groupes d'objets : {shown} sur {found}")
}

pub fn written(path: &Path, what: &str, lang: Lang) -> String {
    let path = path.display();
    say!(lang, "Wrote {path}: {what}", "Écrit {path} : {what}")
}

pub fn notice(notice: &Notice, lang: Lang) -> String {
    match notice {
        Notice::StoreCreated { path } => {
            let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
            let path = path.display();
            say!(lang, "made a new store at {path}", "nouveau dépôt créé dans {path}")
        }
        Notice::WaitingForWriter => say!(
            lang,
            "another command is writing to the store; waiting for it",
            "une autre commande écrit dans le dépôt ; attente de sa fin"
        ),
        Notice::RebuildingCache => say!(
            lang,
            "the databases are missing, damaged or of another version; rebuilding them from the archives",
            "les bases de données sont absentes, endommagées ou d'une autre version ; reconstruction depuis les archives"
        ),
        Notice::ErasureUnfinished => say!(
            lang,
            "some files still hold what was destroyed: check the room on the disk and run `archive audit --repair`; each command that writes tries again",
            "des fichiers contiennent encore ce qui a été détruit : vérifiez la place sur le disque et lancez `archive audit --repair` ; chaque commande qui écrit réessaie"
        ),
        Notice::CacheBehind => say!(
            lang,
            "the databases could not be updated: the latest operation is safe, and will show once the disk can be written",
            "les bases de données n'ont pas pu être mises à jour : la dernière opération est en sûreté, et apparaîtra dès que le disque sera accessible en écriture"
        ),
        Notice::UnreadableJob { path } => {
            let path = path.display();
            say!(
                lang,
                "{path} cannot be read, so the request that it describes will not run; send it again, then remove its folder",
                "{path} est illisible, et la requête qu'il décrit ne sera pas exécutée ; renvoyez-la, puis supprimez son dossier"
            )
        }
        Notice::Salvaged => say!(
            lang,
            "the store is damaged, and some operations are missing from what you see; `archive audit` says which files to put back",
            "le dépôt est endommagé, et certaines opérations manquent à ce que vous voyez ; `archive audit` indique les fichiers à remettre"
        ),
        Notice::JournalCut => say!(
            lang,
            "the journal is shorter than it was; run `archive audit`",
            "le journal est plus court qu'il ne l'était ; lancez `archive audit`"
        ),
    }
}

pub fn phase(phase: Phase, lang: Lang) -> String {
    match phase {
        Phase::Listing => say!(lang, "Listing", "Recensement"),
        Phase::Reading => say!(lang, "Reading", "Lecture"),
        Phase::Checking => say!(lang, "Checking", "Contrôle"),
        Phase::Indexing => say!(lang, "Indexing", "Indexation"),
        Phase::Auditing => say!(lang, "Auditing", "Audit"),
        Phase::Copying => say!(lang, "Copying", "Copie"),
        Phase::Exporting => say!(lang, "Exporting", "Export"),
        Phase::Verifying => say!(lang, "Verifying", "Vérification"),
    }
}

pub fn time_left(lang: Lang) -> String {
    say!(lang, "left", "restant")
}

pub fn harm(file: &Path, harm: Harm, lang: Lang) -> String {
    let file = file.display();
    match harm {
        Harm::Missing => say!(lang, "{file} is missing", "{file} est absent"),
        Harm::Changed => say!(lang, "{file} is damaged", "{file} est endommagé"),
        Harm::Cut => {
            say!(lang, "{file} has lost its last entries", "{file} a perdu ses dernières entrées")
        }
        Harm::Unexpected => say!(
            lang,
            "{file} is not accounted for by the journal",
            "{file} ne correspond à aucune entrée du journal"
        ),
    }
}

pub fn audited(findings: &Findings, lang: Lang) -> String {
    let operations = counted(findings.operations, "operation", "opération", lang);
    let files = counted(findings.files, "file", "fichier", lang);
    let read = format!("{operations}, {files}, {}", size(findings.bytes, lang));
    let harmed = counted(findings.damage.len() as u64, "file", "fichier", lang);
    match findings.damage.is_empty() {
        true if findings.postponed > 0 => say!(
            lang,
            "OK: this share is as it was written ({read})",
            "OK : cette part est telle qu'elle a été écrite ({read})"
        ),
        true => say!(
            lang,
            "OK: every byte is as it was written ({read})",
            "OK : chaque octet est tel qu'il a été écrit ({read})"
        ),
        false => say!(lang, "KO: {harmed} in question ({read})", "KO : {harmed} en cause ({read})"),
    }
}

pub fn created(path: &Path, strict: bool, lang: Lang) -> String {
    let (path, mode) = (path.display(), mode(strict, lang));
    say!(lang, "Created a store at {path} ({mode})", "Dépôt créé à {path} ({mode})")
}

pub fn mode(strict: bool, lang: Lang) -> String {
    if strict { say!(lang, "strict", "strict") } else { say!(lang, "open", "ouvert") }
}

pub fn rebuilt(operations: u64, lang: Lang) -> String {
    let operations = counted(operations, "operation", "opération", lang);
    say!(
        lang,
        "Rebuilt the databases from {operations}",
        "Bases de données reconstruites depuis {operations}"
    )
}

pub fn left_out(file: &Path, lang: Lang) -> String {
    let file = file.display();
    say!(lang, "Left out: {file}", "Laissé de côté : {file}")
}

pub fn rehearsal(lang: Lang) -> String {
    say!(lang, "Dry run: nothing was stored.", "Essai à blanc : rien n'a été conservé.")
}

pub fn tenant_added(tenant: Tenant, lang: Lang) -> String {
    say!(lang, "Added tenant {tenant}", "Tenant {tenant} ajouté")
}

pub fn declared_by(unit: Option<(Id, &str)>, lang: Lang) -> String {
    match unit {
        None => say!(lang, "own", "propre"),
        Some((id, "")) => say!(lang, "from {id}", "de {id}"),
        Some((id, title)) => say!(lang, "from “{title}” {id}", "de « {title} » {id}"),
    }
}

pub fn bug(detail: &str, lang: Lang) -> String {
    say!(
        lang,
        "internal error, please report it: {detail}",
        "erreur interne, merci de la signaler : {detail}"
    )
}
