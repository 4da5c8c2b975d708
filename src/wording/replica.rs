//! What is said of replicas, repairs and restores.

use std::path::Path;

use super::report::{counted, listed};
use super::{Lang, Worded, Words, say, size, words};
use crate::model::Outcome;
use crate::model::replica::Fault;
use crate::replica::{Carried, Copies, Presence};
use crate::store::audit::Findings;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            BadName { name } => words!(lang,
                "“{name}” cannot name a replica" => "use up to 40 lower-case letters, digits and hyphens, as in annex-2",
                "« {name} » ne peut pas nommer une réplique" => "utilisez au plus 40 lettres minuscules, chiffres et tirets, comme annexe-2"),
            BadLocation => words!(lang,
                "the location is neither a folder nor an S3 address" => "give a path, or s3://BUCKET/PREFIX in letters, digits, “-”, “_” and “.”; keys go in the environment",
                "l'emplacement n'est ni un dossier ni une adresse S3" => "donnez un chemin, ou s3://BUCKET/PRÉFIXE en lettres, chiffres, « - », « _ » et « . » ; les clés vont dans l'environnement"),
            Unknown { name } => words!(lang,
                "the store has no replica “{name}”" => "see `archive replica list`",
                "le dépôt n'a pas de réplique « {name} »" => "voyez `archive replica list`"),
            NoneDeclared => words!(lang,
                "the store has no replica" => "declare one with `archive replica add NAME FOLDER`",
                "le dépôt n'a aucune réplique" => "déclarez-en une avec `archive replica add NOM DOSSIER`"),
            NameTaken { name } => words!(lang,
                "the store already has a replica “{name}”" => "choose another name, or first run `archive replica remove {name}`",
                "le dépôt a déjà une réplique « {name} »" => "choisissez un autre nom, ou lancez d'abord `archive replica remove {name}`"),
            NoParent { location } => words!(lang,
                "the folder that should hold {location} does not exist" => "check that its disk is mounted, or create that folder",
                "le dossier qui doit contenir {location} n'existe pas" => "vérifiez que son disque est monté, ou créez ce dossier"),
            OverlapsStore { location } => words!(lang,
                "{location} and the store are the same folder, or one lies in the other" => "keep a replica apart from its store, on another disk",
                "{location} et le dépôt sont le même dossier, ou l'un contient l'autre" => "tenez une réplique à l'écart de son dépôt, sur un autre disque"),
            OverlapsReplica { location, name } => words!(lang,
                "{location} and the replica “{name}” are the same place, or one lies in the other" => "give each replica a place of its own",
                "{location} et la réplique « {name} » sont au même endroit, ou l'un contient l'autre" => "donnez à chaque réplique son propre emplacement"),
            NoKeys { location } => words!(lang,
                "there are no keys for {location}" => "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the replica's own variables; keys are never stored, nor looked for anywhere else",
                "il n'y a pas de clés pour {location}" => "définissez AWS_ACCESS_KEY_ID et AWS_SECRET_ACCESS_KEY, ou les variables propres à la réplique ; les clés ne sont jamais conservées, ni cherchées ailleurs"),
            BadVariable { variable } => words!(lang,
                "the environment variable {variable} is malformed" => "remove any space or line end; an endpoint is written https://HOST:PORT, with no password",
                "la variable d'environnement {variable} est mal formée" => "retirez les espaces et fins de ligne ; un point d'accès s'écrit https://HÔTE:PORT, sans mot de passe"),
            Away { location } => words!(lang,
                "{location} is missing or empty, and was left alone" => "plug in or mount its disk; if the copy is lost, `archive replica remove` then `archive replica add` start a new one",
                "{location} est absent ou vide, et n'a pas été touché" => "branchez ou montez son disque ; si la copie est perdue, `archive replica remove` puis `archive replica add` en commencent une nouvelle"),
            Foreign { location } => words!(lang,
                "{location} holds another store or other files, and was left alone" => "check that it is the right disk; a new replica needs an empty place",
                "{location} contient un autre dépôt ou d'autres fichiers, et n'a pas été touché" => "vérifiez que c'est le bon disque ; une nouvelle réplique demande un emplacement vide"),
            Ahead { location } => words!(lang,
                "{location} holds later operations than the store, and was left alone" => "if the store lost them, write nothing and run `archive audit --repair --repair-from {location}`; if another copy of the store wrote them, run `archive replica remove` in one of the two",
                "{location} contient des opérations plus récentes que le dépôt, et n'a pas été touché" => "si le dépôt les a perdues, n'écrivez rien et lancez `archive audit --repair --repair-from {location}` ; si une autre copie du dépôt les a écrites, lancez `archive replica remove` dans l'un des deux"),
            Diverged { location } => words!(lang,
                "the journal at {location} has diverged from the store's, and was left alone" => "see what it holds with `archive restore` into a new folder; then remove this replica, and add one in an empty place",
                "le journal de {location} a divergé de celui du dépôt, et n'a pas été touché" => "voyez ce qu'il contient avec `archive restore` dans un nouveau dossier ; retirez ensuite cette réplique, et ajoutez-en une dans un emplacement vide"),
            NothingToRestore { location } => words!(lang,
                "there is no journal to read at {location}" => "give the place that holds format.json and journal/, and check that its disk is mounted",
                "il n'y a pas de journal lisible à {location}" => "donnez l'emplacement qui contient format.json et journal/, et vérifiez que son disque est monté"),
        }
    }
}

pub fn added(name: &str, location: &str, lang: Lang) -> String {
    say!(
        lang,
        "Added the replica {name} at {location}; `archive replica sync` fills it",
        "Réplique {name} ajoutée à {location} ; `archive replica sync` la remplit"
    )
}

pub fn removed(name: &str, location: &str, lang: Lang) -> String {
    say!(
        lang,
        "Removed the replica {name}; its files stay at {location}",
        "Réplique {name} retirée ; ses fichiers restent à {location}"
    )
}

pub fn result(outcome: Outcome, subject: &str, text: &str, lang: Lang) -> String {
    let outcome = outcome.name();
    say!(lang, "{outcome} {subject}: {text}", "{outcome} {subject} : {text}")
}

fn amounts(operations: u64, files: u64, bytes: u64, lang: Lang) -> String {
    let operations = counted(operations, "operation", "opération", lang);
    format!("{operations}, {}, {}", counted(files, "file", "fichier", lang), size(bytes, lang))
}

pub fn carried(carried: &Carried, lang: Lang) -> String {
    let copied = amounts(carried.operations, carried.files, carried.bytes, lang);
    let harmed = counted(carried.damage.len() as u64, "file", "fichier", lang);
    match carried.damage.is_empty() {
        true => say!(lang, "up to date (copied {copied})", "à jour (copie : {copied})"),
        false => say!(
            lang,
            "passed over {harmed} in question in the store (copied {copied})",
            "{harmed} en cause dans le dépôt, hors de cette copie ({copied})"
        ),
    }
}

pub fn sync_fix(lang: Lang) -> String {
    say!(
        lang,
        "run `archive audit --repair`, then sync again",
        "lancez `archive audit --repair`, puis synchronisez de nouveau"
    )
}

pub fn mended(file: &Path, lang: Lang) -> String {
    let file = file.display();
    say!(lang, "{file} was mended", "{file} a été réparé")
}

pub fn postponed(files: u64, oldest: &str, lang: Lang) -> String {
    let files = counted(files, "file", "fichier", lang);
    say!(
        lang,
        "Left for a later share: {files}, all checked or written since {oldest} UTC",
        "Pour une prochaine part : {files}, dont la vérification la plus ancienne date du {oldest} UTC"
    )
}

pub fn audit_fix(replica: Option<&str>, has_repaired: bool, lang: Lang) -> String {
    let option = replica.map(|name| format!(" --replica {name}")).unwrap_or_default();
    match has_repaired {
        false => say!(
            lang,
            "`archive audit{option} --repair` mends files from the other copies; move out any that do not belong",
            "`archive audit{option} --repair` répare les fichiers depuis les autres copies ; sortez ceux qui sont étrangers au dépôt"
        ),
        true => say!(
            lang,
            "no copy at hand has these files sound: name another with --repair-from, and move out any that do not belong",
            "aucune copie disponible n'a ces fichiers intacts : indiquez-en une autre avec --repair-from, et sortez ceux qui sont étrangers au dépôt"
        ),
    }
}

/// `sound in the store, damaged in annex`
pub fn copies(copies: &Copies, lang: Lang) -> String {
    let state = |presence| match presence {
        Presence::Unreachable => say!(lang, "unreachable", "inaccessible"),
        Presence::Absent => say!(lang, "absent", "absent"),
        Presence::Damaged => say!(lang, "damaged", "endommagé"),
        Presence::Present => say!(lang, "present", "présent"),
        Presence::Sound => say!(lang, "sound", "intact"),
    };
    let here =
        if copies.was_mended { say!(lang, "mended", "réparé") } else { state(copies.in_store) };
    let there = copies.in_replicas.iter().map(|(name, presence)| {
        let state = state(*presence);
        say!(lang, ", {state} in {name}", ", {state} dans {name}")
    });
    say!(lang, "{here} in the store", "{here} dans le dépôt") + &there.collect::<String>()
}

pub fn restored(outcome: Outcome, root: &Path, findings: &Findings, lang: Lang) -> String {
    let (root, all) =
        (root.display(), amounts(findings.operations, findings.files, findings.bytes, lang));
    match outcome {
        Outcome::Ok => say!(
            lang,
            "OK: restored the store at {root} ({all})",
            "OK : dépôt restauré à {root} ({all})"
        ),
        Outcome::Warning => say!(
            lang,
            "WARNING: restored the store at {root} ({all}), without the files above: a sync was cut short, or the replica's journal has lost its end",
            "WARNING : dépôt restauré à {root} ({all}), sans les fichiers ci-dessus : une synchronisation a été interrompue, ou le journal de la réplique a perdu sa fin"
        ),
        Outcome::Ko | Outcome::Fatal => say!(
            lang,
            "KO: the replica is damaged; restored what its journal vouches for at {root} ({all}), and put the files above, as they are, in lost+found/. Keep the replica. `archive audit --repair` mends it from another copy, and `archive rebuild --salvage` lets it be read meanwhile",
            "KO : la réplique est endommagée ; ce dont son journal répond est restauré à {root} ({all}), et les fichiers ci-dessus sont mis, tels quels, dans lost+found/. Gardez la réplique. `archive audit --repair` le répare depuis une autre copie, et `archive rebuild --salvage` permet de le lire en attendant"
        ),
    }
}

pub fn back_up_secrets(root: &Path, lang: Lang) -> String {
    let folder = root.join("secrets");
    let folder = folder.display();
    say!(
        lang,
        "no replica holds {folder}, where the store keeps the keys of its seals and certificates: once it exists, back it up somewhere safe",
        "aucune réplique ne contient {folder}, où le dépôt garde les clés de ses scellements et de ses certificats : dès qu'il existe, sauvegardez-le en lieu sûr"
    )
}

pub fn secrets(lang: Lang) -> String {
    say!(
        lang,
        "secrets/ is in no replica, and needs a backup of its own: put that back, or the store will make new keys",
        "secrets/ n'est dans aucune réplique, et demande sa propre sauvegarde : remettez-la, sinon le dépôt créera de nouvelles clés"
    )
}

pub fn inherited(names: impl ExactSizeIterator<Item = String>, lang: Lang) -> String {
    let names = listed(names, 8, lang);
    say!(
        lang,
        "this store will sync to the original's replicas ({names}); if the original is still in use, run `archive replica remove` here for each",
        "ce dépôt se synchronisera vers les répliques de l'original ({names}) ; si l'original sert encore, lancez ici `archive replica remove` pour chacune"
    )
}
