//! Why a profile cannot be used, and how a transfer departs from one. The caller says the line.

use super::{Lang, Worded, Words, say, size, words};
use crate::profile::{Bound, Breach, Cause, Fault, Language, Violation};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match &self.cause {
            Cause::TooLarge { most_bytes } => {
                let most = size(*most_bytes, lang);
                words!(lang,
                    "the profile is larger than {most}" => "shorten it, starting with its annotations",
                    "le profil dépasse {most}" => "allégez-le, en commençant par ses annotations")
            }
            Cause::TooComplex => words!(lang,
                "the profile has too many parts or nests them too deeply, counting those that it refers to"
                    => "simplify it, or split it into several profiles",
                "le profil a trop d'éléments ou les imbrique trop, en comptant ceux auxquels il renvoie"
                    => "simplifiez-le, ou répartissez-le en plusieurs profils"),
            Cause::NotXml => words!(lang,
                "the profile is not well-formed XML"
                    => "give the .xsd or .rng file as its editor wrote it; convert a compact .rnc file to .rng first",
                "le profil n'est pas du XML bien formé"
                    => "fournissez le fichier .xsd ou .rng tel que son éditeur l'a produit ; convertissez d'abord un fichier compact .rnc en .rng"),
            Cause::WrongEncoding => words!(lang,
                "the profile is not in the encoding that it declares, or declares an unknown one"
                    => "save it as UTF-8, with encoding=\"UTF-8\" in its first line",
                "le profil n'est pas dans l'encodage qu'il déclare, ou en déclare un inconnu"
                    => "enregistrez-le en UTF-8, avec encoding=\"UTF-8\" sur sa première ligne"),
            Cause::DocumentType => words!(lang,
                "the profile has a DOCTYPE" => "remove it, and write out the text of its entities",
                "le profil a un DOCTYPE" => "supprimez-le, et remplacez ses entités par leur texte"),
            Cause::WrongLanguage { expected, root } => {
                let language = if *expected == Language::Xsd { "XSD" } else { "RELAX NG" };
                words!(lang,
                    "the file, whose root is {root}, is not a schema in {language}"
                        => "check the file, and the Format (XSD or RNG) declared for the profile",
                    "le fichier, de racine {root}, n'est pas un schéma {language}"
                        => "vérifiez le fichier, ainsi que le Format (XSD ou RNG) déclaré pour le profil")
            }
            Cause::OutsideReference { target } => words!(lang,
                "the profile refers to \"{target}\", and no other file or address is ever read"
                    => "copy the definitions that it needs into the profile itself",
                "le profil renvoie à « {target} », or aucun autre fichier ni aucune adresse n'est jamais lu"
                    => "recopiez dans le profil lui-même les définitions dont il a besoin"),
            Cause::UnknownType { name } => words!(lang,
                "the profile uses the type {name} without defining it"
                    => "correct the name or its prefix, or copy the type's definition into the profile",
                "le profil utilise le type {name} sans le définir"
                    => "corrigez le nom ou son préfixe, ou recopiez la définition du type dans le profil"),
            Cause::NotJson { column } => words!(lang,
                "the control schema is not valid JSON, at column {column} of its text"
                    => "look for a missing or extra bracket, comma or quote",
                "le schéma de contrôle n'est pas du JSON valide, à la colonne {column} de son texte"
                    => "cherchez une accolade, une virgule ou un guillemet en trop ou en moins"),
            Cause::DanglingReference { target } => words!(lang,
                "the reference \"{target}\" leads nowhere in the schema"
                    => "write the path of a definition, such as #/definitions/Name",
                "le renvoi « {target} » ne mène nulle part dans le schéma"
                    => "indiquez le chemin d'une définition, tel que #/definitions/Nom"),
            Cause::CircularReference => words!(lang,
                "a definition of the profile is made of itself" => "remove the reference that closes the loop",
                "une définition du profil est faite d'elle-même" => "supprimez le renvoi qui ferme la boucle"),
            Cause::Invalid { detail } => words!(lang,
                "the profile is not a valid schema: {detail}" => "correct it in the tool that made it",
                "le profil n'est pas un schéma valide (diagnostic en anglais : {detail})"
                    => "corrigez-le dans l'outil qui l'a produit"),
            Cause::ValidatorFailed => words!(lang,
                "the validator broke down on this profile"
                    => "check that the machine has memory to spare; if it has, report this with the profile",
                "le validateur a échoué sur ce profil"
                    => "vérifiez que la machine a de la mémoire libre ; si oui, signalez l'anomalie en joignant le profil"),
        }
    }
}

impl Worded for Violation {
    fn words(&self, lang: Lang) -> Words {
        let place = match self.place.as_str() {
            "" => say!(lang, "the description", "la description"),
            place => place.to_owned(),
        };
        let any = |names: &[String]| names.join(&say!(lang, " or ", " ou "));
        match &self.breach {
            Breach::WrongRoot => words!(lang,
                "the profile does not describe {place} in this version of SEDA"
                    => "use a profile whose namespace is that of the manifest",
                "le profil ne décrit pas {place} dans cette version du SEDA"
                    => "utilisez un profil dont l'espace de noms est celui du bordereau"),
            Breach::Unexpected { expected } if expected.is_empty() => words!(lang,
                "the profile does not allow {place}" => "remove it, or have the profile changed",
                "le profil n'admet pas {place}" => "supprimez ce champ, ou faites modifier le profil"),
            Breach::Unexpected { expected } => {
                let expected = any(expected);
                words!(lang,
                    "the profile does not allow {place} here, where it expects {expected}"
                        => "add what is missing before it, or remove it",
                    "le profil n'admet pas {place} à cet endroit, où il attend {expected}"
                        => "ajoutez ce qui manque avant ce champ, ou supprimez-le")
            }
            Breach::Missing { expected } if expected.is_empty() => words!(lang,
                "{place} lacks a field that the profile requires" => "complete it as the profile says",
                "il manque dans {place} un champ exigé par le profil" => "complétez en suivant le profil"),
            Breach::Missing { expected } => {
                let expected = any(expected);
                words!(lang,
                    "{place} is incomplete: the profile expects {expected}" => "add what is missing",
                    "le profil attend encore {expected} dans {place}" => "ajoutez ce qui manque")
            }
            Breach::MissingAttribute { expected } => {
                let names = if expected.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", any(expected))
                };
                words!(lang,
                    "{place} lacks an attribute that the profile requires{names}" => "add it",
                    "il manque à {place} un attribut exigé par le profil{names}" => "ajoutez-le")
            }
            Breach::BadValue { value, allowed } => {
                let fix = match any(allowed) {
                    none if none.is_empty() => say!(
                        lang,
                        "give it a value of the form that the profile sets",
                        "donnez une valeur de la forme que fixe le profil"
                    ),
                    allowed => say!(lang, "write {allowed}", "indiquez {allowed}"),
                };
                words!(lang,
                    "the profile does not allow the value \"{value}\" in {place}" => "{fix}",
                    "le profil n'admet pas la valeur « {value} » dans {place}" => "{fix}")
            }
            Breach::WrongType { value, expected } => words!(lang,
                "{place} holds \"{value}\", which is not of the type that the profile sets ({expected})"
                    => "correct the value, or the type in the profile; a field that can repeat is always an array",
                "{place} contient « {value} », qui n'est pas du type fixé par le profil ({expected})"
                    => "corrigez la valeur, ou le type dans le profil ; un champ répétable est toujours de type array"),
            Breach::TooFew(Bound::Values(least)) => words!(lang,
                "{place} has too few values: the profile requires {least}" => "add those that are missing",
                "{place} a trop peu de valeurs : le profil en exige {least}" => "ajoutez celles qui manquent"),
            Breach::TooMany(Bound::Values(most)) => words!(lang,
                "{place} has too many values: the profile allows {most}" => "remove the others",
                "{place} a trop de valeurs : le profil en admet {most}" => "supprimez les autres"),
            Breach::TooFew(Bound::Characters(least)) => words!(lang,
                "{place} has too few characters: the profile requires {least}" => "complete it",
                "{place} a trop peu de caractères : le profil en exige {least}" => "complétez ce texte"),
            Breach::TooMany(Bound::Characters(most)) => words!(lang,
                "{place} has too many characters: the profile allows {most}" => "shorten it",
                "{place} a trop de caractères : le profil en admet {most}" => "raccourcissez ce texte"),
            Breach::Other { rule } => words!(lang,
                "{place} breaks a constraint of the profile ({rule})" => "compare it with the profile",
                "{place} enfreint une contrainte du profil ({rule})" => "reportez-vous au profil"),
            Breach::Unchecked => words!(lang,
                "{place} could not be checked: it or the profile is too intricate"
                    => "simplify the profile, or nest the description less deeply",
                "le contrôle n'a pas abouti sur {place} : ce contenu ou le profil est trop complexe"
                    => "simplifiez le profil, ou imbriquez moins la description"),
        }
    }
}
