//! Why a manifest is not well-formed XML.

use crate::seda::Syntax;
use crate::wording::{Lang, Worded, Words, words};

impl Worded for Syntax {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Syntax::UnknownEncoding { label } => words!(lang,
                "the manifest declares an unknown encoding, \"{label}\""
                    => "save it as UTF-8, and say so on its first line",
                "le bordereau déclare un encodage inconnu, « {label} »"
                    => "enregistrez-le en UTF-8, et indiquez-le sur sa première ligne",
            ),
            Syntax::WrongEncoding { encoding } => words!(lang,
                "the manifest should be {encoding} text, but its bytes are not"
                    => "save it as UTF-8, or name its real encoding on its first line",
                "le bordereau devrait être un texte en {encoding}, mais ses octets n'en sont pas"
                    => "enregistrez-le en UTF-8, ou indiquez son véritable encodage sur sa première ligne",
            ),
            Syntax::ForbiddenCharacter { code } => words!(lang,
                "XML forbids the invisible character U+{code:04X}" => "remove it",
                "XML interdit le caractère invisible U+{code:04X}" => "supprimez-le",
            ),
            Syntax::BadDeclaration => words!(lang,
                "the XML declaration is malformed, or something comes before it"
                    => "start the file with <?xml version=\"1.0\" encoding=\"UTF-8\"?>, once",
                "la déclaration XML est mal formée, ou quelque chose la précède"
                    => "commencez le fichier par <?xml version=\"1.0\" encoding=\"UTF-8\"?>, une seule fois",
            ),
            Syntax::DocumentType => words!(lang,
                "the manifest has a DOCTYPE that is malformed or makes declarations, such as entities"
                    => "remove the DOCTYPE, and write out the text of its entities",
                "le bordereau a un DOCTYPE mal formé ou porteur de déclarations, d'entités par exemple"
                    => "supprimez le DOCTYPE, et remplacez ses entités par leur texte",
            ),
            Syntax::NoRoot => words!(lang,
                "the manifest is empty, or does not start as XML does"
                    => "check that this file is the SEDA manifest, with ArchiveTransfer as its root",
                "le bordereau est vide, ou ne commence pas comme un fichier XML"
                    => "vérifiez que ce fichier est bien le bordereau SEDA, de racine ArchiveTransfer",
            ),
            Syntax::OutsideRoot => words!(lang,
                "a text or a tag stands outside the root element"
                    => "remove it, or move it into ArchiveTransfer",
                "un texte ou une balise se trouve hors de l'élément racine"
                    => "supprimez ce passage, ou placez-le dans ArchiveTransfer",
            ),
            Syntax::Truncated => words!(lang,
                "the manifest ends while an element, a tag or a comment is still open"
                    => "close it; if the file was cut short, export it again",
                "le bordereau se termine alors qu'un élément, une balise ou un commentaire reste ouvert"
                    => "ajoutez la fermeture ; si le fichier est tronqué, exportez-le de nouveau",
            ),
            Syntax::MismatchedTag { open, closed } => words!(lang,
                "</{closed}> comes while <{open}> is still open"
                    => "close {open} first, or correct the tag's name",
                "</{closed}> apparaît alors que <{open}> est encore ouvert"
                    => "fermez d'abord {open}, ou corrigez le nom de la balise",
            ),
            Syntax::BadMarkup => words!(lang,
                "a comment, a CDATA section or an instruction is malformed"
                    => "put no -- inside a comment; in a text, write &lt; for < and &gt; for >",
                "un commentaire, une section CDATA ou une instruction est mal formé"
                    => "ne mettez pas -- dans un commentaire ; dans un texte, écrivez &lt; pour < et &gt; pour >",
            ),
            Syntax::BadName { name } => words!(lang,
                "\"{name}\" cannot be the name of an element or an attribute"
                    => "correct the name; in a text, write &lt; for <",
                "« {name} » ne peut pas être un nom d'élément ou d'attribut"
                    => "corrigez ce nom ; dans un texte, écrivez &lt; pour <",
            ),
            Syntax::BadAttributes { element } => words!(lang,
                "the attributes of {element} are malformed"
                    => "write each as name=\"value\" after a space, with &lt; for <",
                "les attributs de {element} sont mal formés"
                    => "écrivez chacun sous la forme nom=\"valeur\" après une espace, avec &lt; pour <",
            ),
            Syntax::RepeatedAttribute { name } => words!(lang,
                "a tag has the attribute {name} twice" => "keep only one",
                "une balise porte deux fois l'attribut {name}" => "n'en gardez qu'un",
            ),
            Syntax::BadReference { text } => words!(lang,
                "\"{text}\" does not stand for a character that XML knows"
                    => "write &amp; for &, and other characters as themselves",
                "« {text} » ne désigne aucun caractère connu de XML"
                    => "écrivez &amp; pour &, et les autres caractères tels quels",
            ),
            Syntax::UnboundPrefix { prefix } => words!(lang,
                "the prefix {prefix} is not declared"
                    => "add xmlns:{prefix}=\"…\" to the root, or remove the prefix",
                "le préfixe {prefix} n'est pas déclaré"
                    => "ajoutez xmlns:{prefix}=\"…\" à la racine, ou retirez le préfixe",
            ),
            Syntax::BadBinding { name } => words!(lang,
                "{name} is empty, or uses a prefix or a namespace that XML reserves"
                    => "correct or remove this declaration",
                "{name} est vide, ou emploie un préfixe ou un espace de noms réservé par XML"
                    => "corrigez ou supprimez cette déclaration",
            ),
        }
    }
}
