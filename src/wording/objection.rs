//! How a transfer departs from the archive's contracts, profiles and referentials.

use super::description::{breach, inactive, unknown};
use super::{Lang, Worded, Words, say, words};
use crate::description::Flaw;
use crate::ingest::antivirus::Alarm;
use crate::ingest::policy::Objection;
use crate::ontology::{Mistyped, Type};

impl Worded for Objection {
    fn words(&self, lang: Lang) -> Words {
        use Objection::*;
        match self {
            Antivirus(alarm) => alarm.words(lang),
            Context(denial) => denial.words(lang),
            ManifestDigest => words!(lang,
                "the manifest does not have the digest that the request announced" => "send both X-Manifest-Digest-Algo (such as SHA-512) and X-Manifest-Digest-Value, for this manifest",
                "le bordereau n'a pas l'empreinte annoncée par la requête" => "envoyez X-Manifest-Digest-Algo (comme SHA-512) et X-Manifest-Digest-Value, pour ce bordereau"),
            NoOriginatingAgency => words!(lang,
                "the transfer names no originating agency" => "fill in OriginatingAgencyIdentifier, in ManagementMetadata",
                "le versement ne nomme aucun service producteur" => "renseignez OriginatingAgencyIdentifier, dans ManagementMetadata"),
            NoContract => words!(lang,
                "the transfer names no ingest contract" => "fill in ArchivalAgreement",
                "le versement ne nomme aucun contrat d'entrée" => "renseignez ArchivalAgreement"),
            Unknown { of, identifier } => unknown(*of, identifier, lang),
            Inactive { of, identifier } => inactive(*of, identifier, lang),
            ProfileNotListed { profile, listed } => {
                let listed = listed.join(", ");
                let cause = match profile {
                    Some(profile) => say!(
                        lang,
                        "the ingest contract does not allow the profile “{profile}”",
                        "le contrat d'entrée n'autorise pas le profil « {profile} »"
                    ),
                    None => say!(
                        lang,
                        "the transfer names no archival profile, and its ingest contract demands one",
                        "le versement ne nomme aucun profil d'archivage, alors que son contrat d'entrée en exige un"
                    ),
                };
                Words {
                    cause,
                    fix: say!(
                        lang,
                        "give one of these as ArchivalProfile: {listed}",
                        "donnez l'un de ceux-ci comme ArchivalProfile : {listed}"
                    ),
                }
            }
            NoProfileFile { profile } => words!(lang,
                "the store has no schema for the archival profile “{profile}”" => "correct the identifier, or add it with `archive import profiles` and `archive import profile-file`",
                "le dépôt n'a pas de schéma pour le profil d'archivage « {profile} »" => "corrigez l'identifiant, ou ajoutez-le avec `archive import profiles` et `archive import profile-file`"),
            ManifestBreaches { profile, violation } => breach(profile, violation, lang),

            NoFirstVersion { usage } => {
                let usage = usage.name();
                words!(lang,
                    "the group has a {usage}, but not {usage}_1" => "number its versions from 1, in DataObjectVersion",
                    "le groupe a un {usage}, mais pas de {usage}_1" => "numérotez ses versions à partir de 1, dans DataObjectVersion")
            }
            NoMaster { contract } => words!(lang,
                "the group has no master, which the contract “{contract}” demands" => "add a BinaryMaster or a PhysicalMaster, or have MasterMandatory set to false",
                "le groupe n'a pas d'original, ce qu'exige le contrat « {contract} »" => "ajoutez un BinaryMaster ou un PhysicalMaster, ou faites mettre MasterMandatory à false"),
            AttachmentForbidden { contract } => words!(lang,
                "the contract “{contract}” allows no attachment to stored units" => "remove UpdateOperation, or use a contract whose CheckParentLink allows it",
                "le contrat « {contract} » n'autorise aucun rattachement aux unités du dépôt" => "retirez UpdateOperation, ou utilisez un contrat dont CheckParentLink l'autorise"),
            AttachmentRequired { contract } => words!(lang,
                "the contract “{contract}” demands an attachment to a stored unit" => "put the units inside one that names a stored unit in UpdateOperation",
                "le contrat « {contract} » exige un rattachement à une unité du dépôt" => "placez les unités dans une unité qui désigne une unité du dépôt par UpdateOperation"),
            OutsideNodes { contract } => words!(lang,
                "the stored unit lies outside those that the contract “{contract}” opens to attachment" => "attach at or below a unit of its CheckParentId",
                "l'unité du dépôt est hors de celles que le contrat « {contract} » ouvre au rattachement" => "rattachez à une unité de son CheckParentId, ou en dessous"),
            UsageNotAddable { contract, usage } => {
                let usage = usage.name();
                words!(lang,
                    "the contract “{contract}” does not let a {usage} be added to a stored group" => "have that usage added to the contract's DataObjectVersion",
                    "le contrat « {contract} » ne permet pas d'ajouter un {usage} à un groupe du dépôt" => "faites ajouter cet usage au DataObjectVersion du contrat")
            }

            NoObjects => words!(lang,
                "the transfer has no object" => "none is needed if it is meant to hold descriptions alone",
                "le versement ne contient aucun objet" => "rien à faire s'il ne doit contenir que des descriptions"),
            FormatDiffers { uri, declared, found } => words!(lang,
                "{uri} is in the format {found}, not the {declared} declared" => "none is needed: the format found is recorded",
                "{uri} est au format {found}, et non {declared} comme déclaré" => "rien à faire : le format constaté est enregistré"),
            FormatUnidentified { uri, is_allowed: true } => words!(lang,
                "the format of {uri} is not recognised" => "none is needed: the contract allows it, and the format is recorded as unknown",
                "le format de {uri} n'est pas reconnu" => "rien à faire : le contrat l'autorise, et le format est enregistré comme inconnu"),
            FormatUnidentified { uri, .. } => words!(lang,
                "the format of {uri} is not recognised" => "check the file with `archive identify`, or use a contract with FormatUnidentifiedAuthorized and EveryFormatType",
                "le format de {uri} n'est pas reconnu" => "vérifiez le fichier avec `archive identify`, ou utilisez un contrat avec FormatUnidentifiedAuthorized et EveryFormatType"),
            FormatUncharted { uri, puid } => words!(lang,
                "{uri} is in the format {puid}, which the referential of formats does not list" => "convert the file, or add the format with `archive import formats`",
                "{uri} est au format {puid}, absent du référentiel des formats" => "convertissez le fichier, ou ajoutez le format avec `archive import formats`"),
            FormatRejected { uri, puid, contract } => {
                let puid =
                    puid.clone().unwrap_or_else(|| say!(lang, "unrecognised", "non reconnu"));
                words!(lang,
                    "the contract “{contract}” does not allow the format of {uri} ({puid})" => "convert the file to a format of the contract's FormatType",
                    "le contrat « {contract} » n'autorise pas le format de {uri} ({puid})" => "convertissez le fichier dans un format du FormatType du contrat")
            }

            Mistyped(mistyped) => mistyped.words(lang),
            Markup(field) => Flaw::Markup { field: field.clone() }.words(lang),
            Unit(flaw) => flaw.words(lang),
            RulesInTree => words!(lang,
                "a holding tree has no rules, so these apply to no unit" => "declare them in a filing plan, or in the transfers below",
                "un arbre de positionnement n'a pas de règles : celles-ci ne s'appliquent à aucune unité" => "déclarez-les dans un plan de classement, ou dans les versements rattachés"),
        }
    }
}

impl Worded for Mistyped {
    fn words(&self, lang: Lang) -> Words {
        let Mistyped { field, value, expected } = self;
        let fix = match expected {
            Type::Date => {
                say!(lang, "give a date, as in 2024-03-15", "donnez une date, comme 2024-03-15")
            }
            Type::Long => say!(lang, "give a whole number", "donnez un nombre entier"),
            Type::Double => say!(
                lang,
                "give a number, with a point for decimals",
                "donnez un nombre, avec un point pour les décimales"
            ),
            Type::Boolean => say!(lang, "write true or false", "écrivez true ou false"),
            Type::GeoPoint => say!(
                lang,
                "give a latitude and a longitude, as in 48.85,2.35",
                "donnez une latitude et une longitude, comme 48.85,2.35"
            ),
        };
        let cause = say!(
            lang,
            "“{value}” does not have the type that the ontology gives {field}",
            "« {value} » n'a pas le type que l'ontologie donne à {field}"
        );
        Words { cause, fix }
    }
}

impl Worded for Alarm {
    fn words(&self, lang: Lang) -> Words {
        let quoted = |said: &str| match said {
            "" => String::new(),
            _ => say!(lang, ": {said}", " : {said}"),
        };
        match self {
            Alarm::Found { said } => {
                let said = quoted(said);
                words!(lang,
                    "the antivirus found something{said}" => "do not open the package, and tell its sender",
                    "l'antivirus a trouvé quelque chose{said}" => "n'ouvrez pas le paquet, et prévenez son expéditeur")
            }
            Alarm::Failed { program, status, said } => {
                let said = quoted(said);
                let status =
                    status.map_or_else(|| "signal".to_owned(), |status| status.to_string());
                words!(lang,
                    "the antivirus {program} failed ({status}), so the package was not scanned{said}" => "repair the scanner, then ingest again",
                    "l'antivirus {program} a échoué ({status}), le paquet n'a donc pas été analysé{said}" => "réparez l'antivirus, puis versez de nouveau")
            }
            Alarm::NotRun { program, reason } => words!(lang,
                "the antivirus {program} could not be run ({reason}), so the package was not scanned" => "install it, or correct the setting antivirus-command",
                "l'antivirus {program} n'a pas pu être lancé ({reason}), le paquet n'a donc pas été analysé" => "installez-le, ou corrigez le réglage antivirus-command"),
            Alarm::TooSlow { seconds } => words!(lang,
                "the antivirus gave no answer in {seconds} s, so the package was not scanned" => "check the scanner, or raise the setting antivirus-seconds",
                "l'antivirus n'a pas répondu en {seconds} s, le paquet n'a donc pas été analysé" => "vérifiez l'antivirus, ou augmentez le réglage antivirus-seconds"),
        }
    }
}
