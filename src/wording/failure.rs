//! Why work that was rightly asked for has failed.

use std::io::{self, ErrorKind};

use super::{Lang, Worded, Words, say, size, words};
use crate::failure::Failure;
use crate::store::FORMAT_VERSION;

impl Worded for Failure {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Failure::Crashed => words!(lang,
                "the program crashed in this operation, which changed nothing" => "check that the machine has enough memory, and report it if it happens again",
                "le programme s'est arrêté brutalement dans cette opération, qui n'a rien modifié" => "vérifiez que la machine a assez de mémoire, et signalez-le si cela se reproduit"),
            Failure::Read { path, source } => {
                let path = path.display();
                let cause = say!(
                    lang,
                    "cannot read {path}: {source}",
                    "impossible de lire {path} : {source}"
                );
                Words { cause, fix: system_fix(source, lang) }
            }
            Failure::Write { path, source } => {
                let path = path.display();
                let cause = say!(
                    lang,
                    "cannot write {path}: {source}",
                    "impossible d'écrire {path} : {source}"
                );
                Words { cause, fix: system_fix(source, lang) }
            }
            Failure::Damaged { path } => {
                let path = path.display();
                words!(lang,
                    "{path} is missing or damaged" => "put back that file from a copy of the store, as `archive audit --repair` does from a replica; `archive audit` lists all the damage, and `archive rebuild --salvage` lets the rest be read meanwhile",
                    "{path} est absent ou endommagé" => "remettez ce fichier depuis une copie du dépôt, comme le fait `archive audit --repair` depuis une réplique ; `archive audit` liste tous les dommages, et `archive rebuild --salvage` permet de lire le reste en attendant")
            }
            Failure::NotKept { path } => {
                let path = path.display();
                words!(lang,
                    "{path} was written, but does not read back the same" => "check that disk or that server, then try again",
                    "{path} a été écrit, mais ne se relit pas à l'identique" => "vérifiez ce disque ou ce serveur, puis recommencez")
            }
            Failure::Remote { place, detail } => words!(lang,
                "cannot use {place}: {detail}" => "check the server, the bucket, the keys and AWS_ENDPOINT_URL, then try again; what was copied is kept",
                "impossible d'utiliser {place} : {detail}" => "vérifiez le serveur, le bucket, les clés et AWS_ENDPOINT_URL, puis recommencez ; ce qui a été copié est conservé"),
            Failure::Cache { detail } => words!(lang,
                "the store's databases cannot be used ({detail})" => "run `archive rebuild`; the archives themselves are not affected",
                "les bases de données du dépôt sont inutilisables ({detail})" => "lancez `archive rebuild` ; les archives elles-mêmes ne sont pas touchées"),
            Failure::NoRoom { needed, available } => {
                let (needed, available) = (size(*needed, lang), size(*available, lang));
                words!(lang,
                    "the transfer unpacks to {needed}, and the store's disk has {available} free" => "make room, then try again",
                    "le versement occupe {needed} une fois décompressé, et le disque du dépôt n'a que {available} libres" => "faites de la place, puis recommencez")
            }
            Failure::JournalCut { entry } => {
                words!(lang,
                    "entry {entry} of the journal has been changed or removed" => "put back the journal from a copy of the store, as `archive audit --repair` does from a replica; to go back to an older copy, restore it into an empty folder",
                    "l'entrée {entry} du journal a été modifiée ou retirée" => "remettez le journal depuis une copie du dépôt, comme le fait `archive audit --repair` depuis une réplique ; pour revenir à une copie plus ancienne, restaurez-la dans un dossier vide")
            }
            Failure::Unjournalled { path } => {
                let path = path.display();
                words!(lang,
                    "the journal has no entry for {path}, so it may have lost its end" => "put back the journal from a copy of the store; if this is a copy taken during a write, move that file out; `archive rebuild --salvage` lets the rest be read meanwhile",
                    "le journal n'a pas d'entrée pour {path} : il a peut-être perdu sa fin" => "remettez le journal depuis une copie du dépôt ; s'il s'agit d'une copie prise pendant une écriture, sortez-en ce fichier ; `archive rebuild --salvage` permet de lire le reste en attendant")
            }
            Failure::Uncertain { operation } => words!(lang,
                "the disk failed while the operation {operation} was being committed: it is stored either whole or not at all" => "check the disk, then run `archive log {operation}` to learn which",
                "le disque a failli pendant la validation de l'opération {operation} : elle est conservée soit en entier, soit pas du tout" => "vérifiez le disque, puis lancez `archive log {operation}` pour le savoir"),
            Failure::NewerFormat { found } => words!(lang,
                "the store has format {found}, and this release reads only up to format {FORMAT_VERSION}" => "open it with a newer release; it has not been touched",
                "le dépôt est au format {found}, et cette version ne lit que jusqu'au format {FORMAT_VERSION}" => "ouvrez-le avec une version plus récente ; il n'a pas été modifié"),
            Failure::IsAReplica { mark } => {
                let mark = mark.display();
                words!(lang,
                    "this folder is a replica, which only its store's syncs may change" => "work in the store, or make one with `archive restore`; to make this very folder the store, delete {mark}",
                    "ce dossier est une réplique, que seules les mises à jour de son dépôt peuvent modifier" => "travaillez dans le dépôt, ou recréez-en un avec `archive restore` ; pour faire de ce dossier le dépôt, supprimez {mark}")
            }
            Failure::Interrupted => words!(lang,
                "interrupted" => "run the command again when you wish; the work under way left no trace",
                "interrompu" => "relancez la commande quand vous voulez ; le travail en cours n'a laissé aucune trace"),
        }
    }
}

fn system_fix(error: &io::Error, lang: Lang) -> String {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => say!(
            lang,
            "make room on that disk, then try again; nothing was lost",
            "faites de la place sur ce disque, puis recommencez ; rien n'a été perdu"
        ),
        ErrorKind::InvalidFilename => say!(
            lang,
            "the path is too long for this system: write to a shorter one, or export a lower unit, or a ZIP",
            "le chemin est trop long pour ce système : écrivez vers un chemin plus court, ou exportez une unité plus basse, ou un ZIP"
        ),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => say!(
            lang,
            "run the command as the owner of that folder, on a disk that can be written",
            "lancez la commande en tant que propriétaire de ce dossier, sur un disque accessible en écriture"
        ),
        _ => say!(
            lang,
            "check that path and its disk, then try again",
            "vérifiez ce chemin et son disque, puis recommencez"
        ),
    }
}
