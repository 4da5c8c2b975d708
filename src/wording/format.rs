//! What is wrong with a DROID file, and how a file's format was told.

use super::{Lang, Worded, Words, say, words};
use crate::format::{Basis, Fault};
use crate::identify::Unidentified;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Fault::TooLarge => words!(lang,
                "the file is far larger or more intricate than a DROID signature file"
                    => "use a signature file as The National Archives (UK) publish it",
                "le fichier est bien plus gros ou plus complexe qu'un fichier de signatures DROID"
                    => "utilisez un fichier de signatures tel que le publient les Archives nationales du Royaume-Uni",
            ),
            Fault::NotXml { .. } => words!(lang,
                "the file is not well-formed XML"
                    => "correct this line, or download the file again: it may have been cut short",
                "le fichier n'est pas du XML bien formé"
                    => "corrigez cette ligne, ou téléchargez de nouveau le fichier : il a pu être tronqué",
            ),
            Fault::WrongEncoding { .. } => words!(lang,
                "the file is not in the encoding that it declares, or declares an unknown one"
                    => "save it as UTF-8, and say so on its first line",
                "le fichier n'est pas dans l'encodage qu'il déclare, ou en déclare un inconnu"
                    => "enregistrez-le en UTF-8, et indiquez-le sur sa première ligne",
            ),
            Fault::DocumentType { .. } => words!(lang,
                "the file has a DOCTYPE, which no DROID signature file has"
                    => "remove it, or check that this is the signature file and not a web page",
                "le fichier a un DOCTYPE, que n'a aucun fichier de signatures DROID"
                    => "retirez-le, ou vérifiez qu'il s'agit du fichier de signatures et non d'une page web",
            ),
            Fault::WrongRoot { root } => words!(lang,
                "the file's root is {root}, so it is not a DROID signature file"
                    => "give a file whose root is FFSignatureFile or ContainerSignatureMapping",
                "la racine du fichier est {root} : ce n'est pas un fichier de signatures DROID"
                    => "fournissez un fichier dont la racine est FFSignatureFile ou ContainerSignatureMapping",
            ),
            Fault::MissingAttribute { element, attribute, .. } => words!(lang,
                "an element {element} has no {attribute}" => "give it the attribute {attribute}",
                "un élément {element} n'a pas de {attribute}" => "donnez-lui l'attribut {attribute}",
            ),
            Fault::Repeated { attribute, value, .. } => words!(lang,
                "two formats or two signatures have the {attribute} {value}" => "remove one, or give it another {attribute}",
                "deux formats ou deux signatures ont {value} pour {attribute}" => "retirez-en un, ou changez son {attribute}",
            ),
            Fault::Empty => words!(lang,
                "the file describes no format" => "give a complete DROID signature file",
                "le fichier ne décrit aucun format" => "fournissez un fichier de signatures DROID complet",
            ),
        }
    }
}

impl Worded for Unidentified {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Unidentified::Unreadable { path, source } => {
                let path = path.display();
                words!(lang,
                    "cannot read {path}: {source}" => "check the path, and that you may read it",
                    "impossible de lire {path} : {source}" => "vérifiez le chemin et vos droits de lecture",
                )
            }
            Unidentified::NotAFile { path } => {
                let path = path.display();
                words!(lang,
                    "{path} is a pipe, a socket or a device" => "copy its content to a file, and identify that",
                    "{path} est un tube, une socket ou un périphérique" => "copiez son contenu dans un fichier, et identifiez celui-ci",
                )
            }
        }
    }
}

pub fn headings(lang: Lang) -> [String; 4] {
    match lang {
        Lang::English => ["PUID", "Known by", "Format", "File"],
        Lang::French => ["PUID", "Reconnu par", "Format", "Fichier"],
    }
    .map(String::from)
}

pub fn basis(basis: Basis, lang: Lang) -> String {
    match basis {
        Basis::Signature => say!(lang, "signature", "signature"),
        Basis::Container => say!(lang, "container", "conteneur"),
        Basis::Text => say!(lang, "look of text", "aspect de texte"),
        Basis::Extension => say!(lang, "extension only", "extension seule"),
        Basis::None => "-".to_owned(),
    }
}

pub fn unknown(lang: Lang) -> String {
    say!(lang, "unknown format", "format inconnu")
}
