//! Why a package is refused before its manifest is judged.

use super::{Lang, Worded, Words, say, size, words};
use crate::ingest::package::{Fault, Flaw};
use crate::text::excerpt;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        let file = excerpt(self.file().unwrap_or_default());
        match self {
            Fault::Missing => words!(lang,
                "there is no file or folder at this path"
                    => "check the path and its spelling",
                "il n'y a ni fichier ni dossier à cet emplacement"
                    => "vérifiez le chemin et son orthographe",
            ),
            Fault::NotAPackage => words!(lang,
                "this is not a ZIP, TAR, TAR.GZ or TAR.BZ2 file, nor a folder"
                    => "give the package that holds manifest.xml and the Content folder; the CSV of a holding tree goes to `archive deposit --kind holding-tree`",
                "ce n'est ni un fichier ZIP, TAR, TAR.GZ ou TAR.BZ2, ni un dossier"
                    => "indiquez le paquet qui contient manifest.xml et le dossier Content ; le CSV d'un arbre de positionnement se donne à `archive deposit --kind holding-tree`",
            ),
            Fault::Flawed { flaw, .. } if file.is_empty() => {
                flawed(flaw, &say!(lang, "the package", "le paquet"), lang)
            }
            Fault::Flawed { flaw, .. } => {
                flawed(flaw, &say!(lang, "the file {file}", "le fichier {file}"), lang)
            }
            Fault::Link { .. } => words!(lang,
                "{file} is a link to another file"
                    => "put a copy of the file itself in its place",
                "{file} est un lien vers un autre fichier"
                    => "remplacez-le par une copie du fichier lui-même",
            ),
            Fault::Special { .. } => words!(lang,
                "{file} is not an ordinary file, but a pipe, a device or the like"
                    => "remove it from the package",
                "{file} n'est pas un fichier ordinaire, mais un tube, un périphérique ou similaire"
                    => "retirez-le du paquet",
            ),
            Fault::TooManyFiles { limit } => words!(lang,
                "the package holds more files or folders than the limit of {limit} objects allows"
                    => "split the transfer, or raise the setting max-objects",
                "le paquet contient trop de fichiers ou de dossiers pour la limite de {limit} objets"
                    => "scindez le versement, ou augmentez le réglage max-objects",
            ),
            Fault::OversizedHeaders => words!(lang,
                "the package has file names or file attributes of an abnormal length"
                    => "shorten the paths, and make the package again without extended attributes",
                "le paquet contient des noms ou des attributs de fichiers d'une longueur anormale"
                    => "raccourcissez les chemins, et refaites le paquet sans attributs étendus",
            ),
            Fault::ManifestTooLarge { size: bytes, limit, .. } => {
                let (bytes, limit) = (size(*bytes, lang), size(*limit, lang));
                words!(lang,
                    "the manifest {file} takes {bytes}, more than the limit of {limit}"
                        => "split the transfer, or raise the setting max-manifest-bytes",
                    "le bordereau {file} occupe {bytes}, plus que la limite de {limit}"
                        => "scindez le versement, ou augmentez le réglage max-manifest-bytes",
                )
            }
            Fault::NoManifest { strict: false } => words!(lang,
                "there is no manifest.xml at the top of the package"
                    => "put the manifest beside the Content folder, and name it manifest.xml",
                "il n'y a pas de manifest.xml à la racine du paquet"
                    => "placez le bordereau à côté du dossier Content, sous le nom manifest.xml",
            ),
            Fault::NoManifest { strict: true } => words!(lang,
                "there is no manifest.xml at the top of the package"
                    => "name the manifest manifest.xml, and pack it with the Content folder, \
                        with no other folder around them",
                "il n'y a pas de manifest.xml à la racine du paquet"
                    => "nommez le bordereau manifest.xml, et empaquetez-le avec le dossier \
                        Content, sans dossier qui les englobe",
            ),
            Fault::EscapingName { .. } => words!(lang,
                "the path {file} is absolute or goes through .., so it may lead out of the package"
                    => "make the package again from the folder that holds manifest.xml",
                "le chemin {file} est absolu ou passe par .., et peut donc sortir du paquet"
                    => "refaites le paquet depuis le dossier qui contient manifest.xml",
            ),
            Fault::ForbiddenCharacters { .. } => words!(lang,
                "a strict store does not allow the name {file}"
                    => "rename it, in the manifest too, with unaccented letters, digits, _, @ \
                        and -, and single dots between them",
                "le nom {file} n'est pas admis en mode strict"
                    => "renommez-le, dans le bordereau aussi, avec des lettres sans accent, des \
                        chiffres, _, @ et -, séparés au plus par un point",
            ),
            Fault::DuplicateName { .. } => words!(lang,
                "the package holds two files named {file}"
                    => "remove or rename one of them, and make the package again",
                "le paquet contient deux fichiers nommés {file}"
                    => "retirez ou renommez l'un des deux, et refaites le paquet",
            ),
            Fault::SecondRootFile { .. } => words!(lang,
                "{file} lies at the top of the package, where the only file may be the manifest"
                    => "remove it, or move it into Content and declare it in the manifest",
                "{file} est à la racine du paquet, où le bordereau doit être le seul fichier"
                    => "retirez-le, ou placez-le dans Content et déclarez-le dans le bordereau",
            ),
            Fault::StrayFolder { folder, .. } => {
                let folder = excerpt(folder);
                words!(lang,
                    "the folder {folder} lies at the top of the package, where only Content may be"
                        => "remove it, or move it into Content and declare its files there",
                    "le dossier {folder} est à la racine du paquet, où seul Content est admis"
                        => "retirez-le, ou placez-le dans Content et déclarez-y ses fichiers",
                )
            }
        }
    }
}

/// `it` is masculine in French.
pub(super) fn flawed(flaw: &Flaw, it: &str, lang: Lang) -> Words {
    match flaw {
        Flaw::Cut => words!(lang,
            "{it} is cut short"
                => "copy or download the package again; if it is no better, ask for a new one",
            "{it} est tronqué"
                => "copiez ou téléchargez de nouveau le paquet ; à défaut, demandez-en un autre",
        ),
        Flaw::Corrupt => words!(lang,
            "{it} is damaged"
                => "copy or download the package again; if it is no better, ask for a new one",
            "{it} est endommagé"
                => "copiez ou téléchargez de nouveau le paquet ; à défaut, demandez-en un autre",
        ),
        Flaw::Overrun => words!(lang,
            "{it} is larger than the ZIP declares"
                => "ask the sender to make the package again",
            "{it} est plus volumineux que le ZIP ne le déclare"
                => "demandez au service versant de refaire le paquet",
        ),
        Flaw::Overlap => words!(lang,
            "{it} overlaps another part of the ZIP"
                => "ask the sender to make the package again",
            "{it} chevauche une autre partie du ZIP"
                => "demandez au service versant de refaire le paquet",
        ),
        Flaw::Encrypted => words!(lang,
            "{it} is protected by a password"
                => "make the package again without a password",
            "{it} est protégé par un mot de passe"
                => "refaites le paquet sans mot de passe",
        ),
        Flaw::Unsupported => words!(lang,
            "{it} is packed in a way that this program does not read"
                => "make an ordinary ZIP (Deflate) in one volume, or a TAR without sparse files",
            "{it} est empaqueté d'une façon que ce programme ne lit pas"
                => "faites un ZIP ordinaire (Deflate) en un volume, ou un TAR sans fichiers creux",
        ),
        Flaw::Changed => words!(lang,
            "{it} changed while it was being read"
                => "wait until nothing writes to it, then try again",
            "{it} a changé pendant sa lecture"
                => "attendez que plus rien ne le modifie, puis recommencez",
        ),
        Flaw::Forbidden => words!(lang,
            "you are not allowed to read {it}"
                => "ask its owner for the right to read it",
            "vous n'avez pas le droit de lire {it}"
                => "demandez le droit de lecture à son propriétaire",
        ),
        Flaw::Unreadable(reason) => words!(lang,
            "{it} cannot be read: {reason}"
                => "check the disk or the network share that holds it, then try again",
            "{it} est illisible : {reason}"
                => "vérifiez le disque ou le partage réseau où il se trouve, puis recommencez",
        ),
    }
}
