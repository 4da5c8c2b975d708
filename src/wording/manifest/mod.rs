//! What is wrong with a manifest: its version, its size, its XML or its SEDA.

mod invalid;
mod syntax;

use super::{Lang, Worded, Words, size, words};
use crate::seda::{Fault, Limit};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Fault::NotXml(syntax) => syntax.words(lang),
            Fault::Invalid(invalid) => invalid.words(lang),
            Fault::Exceeds(limit) => limit.words(lang),
            Fault::UnsupportedVersion { namespace } if namespace.is_empty() => words!(lang,
                "the manifest does not say which version of SEDA it follows"
                    => "give its root a namespace, such as xmlns=\"fr:gouv:culture:archivesdefrance:seda:v2.3\"",
                "le bordereau n'indique pas sa version du SEDA"
                    => "donnez un espace de noms à sa racine, par exemple xmlns=\"fr:gouv:culture:archivesdefrance:seda:v2.3\"",
            ),
            Fault::UnsupportedVersion { namespace } => words!(lang,
                "the manifest's namespace, {namespace}, is not that of SEDA 2.0, 2.1, 2.2 or 2.3"
                    => "export the transfer again in SEDA 2.1, 2.2 or 2.3",
                "l'espace de noms du bordereau, {namespace}, n'est pas celui du SEDA 2.0, 2.1, 2.2 ou 2.3"
                    => "exportez de nouveau le transfert en SEDA 2.1, 2.2 ou 2.3",
            ),
        }
    }
}

impl Worded for Limit {
    fn words(&self, lang: Lang) -> Words {
        match *self {
            Limit::ManifestBytes(most) => {
                let most = size(most, lang);
                words!(lang,
                    "the manifest is larger than the limit of {most} (max-manifest-bytes)"
                        => "split the transfer, or raise the setting max-manifest-bytes",
                    "le bordereau dépasse la limite de {most} (max-manifest-bytes)"
                        => "scindez le transfert, ou augmentez le réglage max-manifest-bytes",
                )
            }
            Limit::Units(most) => words!(lang,
                "the manifest has more units than the limit of {most} (max-units)"
                    => "split the transfer, or raise the setting max-units",
                "le bordereau compte plus d'unités que la limite de {most} (max-units)"
                    => "scindez le transfert, ou augmentez le réglage max-units",
            ),
            Limit::Objects(most) => words!(lang,
                "the manifest has more objects or groups than the limit of {most} (max-objects)"
                    => "split the transfer, or raise the setting max-objects",
                "le bordereau compte plus d'objets ou de groupes que la limite de {most} (max-objects)"
                    => "scindez le transfert, ou augmentez le réglage max-objects",
            ),
            Limit::Depth(most) => words!(lang,
                "elements are nested deeper than the limit of {most} levels (max-depth)"
                    => "flatten the tree of units, or raise the setting max-depth",
                "l'imbrication des éléments dépasse la limite de {most} niveaux (max-depth)"
                    => "réduisez la profondeur de l'arborescence, ou augmentez le réglage max-depth",
            ),
            Limit::ValueBytes(most) => {
                let most = size(most, lang);
                words!(lang,
                    "a value, a tag or a comment is longer than the limit of {most} (max-value-bytes)"
                        => "send long texts as files, or raise the setting max-value-bytes",
                    "une valeur, une balise ou un commentaire dépasse la limite de {most} (max-value-bytes)"
                        => "versez les longs textes sous forme de fichiers, ou augmentez le réglage max-value-bytes",
                )
            }
            Limit::DescriptionBytes(most) => {
                let most = size(most, lang);
                words!(lang,
                    "one description needs more memory than the limit of {most}, which follows max-value-bytes"
                        => "spread its fields over several units, or raise the setting max-value-bytes",
                    "une description demande plus de mémoire que la limite de {most}, qui dépend de max-value-bytes"
                        => "répartissez ses champs entre plusieurs unités, ou augmentez le réglage max-value-bytes",
                )
            }
            Limit::NameBytes(most) => words!(lang,
                "a name or a namespace is longer than the limit of {most} bytes" => "shorten it",
                "un nom ou un espace de noms dépasse la limite de {most} octets" => "raccourcissez-le",
            ),
            Limit::Namespaces(most) => words!(lang,
                "more namespaces are declared than the limit of {most}"
                    => "declare only those that the manifest uses",
                "le nombre d'espaces de noms déclarés dépasse la limite de {most}"
                    => "ne déclarez que ceux dont le bordereau se sert",
            ),
        }
    }
}
