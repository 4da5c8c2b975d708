//! Why a command was refused.

use super::{Lang, Worded, Words, say, words};
use crate::model::settings::Setting;
use crate::refusal::{Refusal, Stop};

impl Worded for Stop {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Stop::Refused(refusal) => refusal.words(lang),
            Stop::Failed(failure) => failure.words(lang),
        }
    }
}

impl Worded for Refusal {
    fn words(&self, lang: Lang) -> Words {
        use Refusal::*;
        match self {
            Account(fault) => fault.words(lang),
            NoStore { path } => {
                let path = path.display();
                words!(lang,
                    "there is no store at {path}" => "name yours with --store or ARCHIVE_STORE; `archive ingest` or `archive init` creates one",
                    "il n'y a pas de dépôt à {path}" => "indiquez le vôtre avec --store ou ARCHIVE_STORE ; `archive ingest` ou `archive init` en crée un")
            }
            NotAStore { path } => {
                let path = path.display();
                words!(lang,
                    "{path} is neither a store nor an empty folder" => "give --store a new or an empty folder",
                    "{path} n'est ni un dépôt ni un dossier vide" => "donnez à --store un dossier nouveau ou vide")
            }
            StoreExists { path } => {
                let path = path.display();
                words!(lang,
                    "there is already a store at {path}" => "use it as it is, or give --store another folder",
                    "il y a déjà un dépôt à {path}" => "utilisez-le tel quel, ou donnez un autre dossier à --store")
            }
            OthersStore { path, owner } => {
                let path = path.display();
                words!(lang,
                    "{path} belongs to the user {owner}, who could not read what root writes there" => "run the command with `sudo -u '#{owner}'`, or take the folder over with `chown -R`",
                    "{path} appartient à l'utilisateur {owner}, qui ne pourrait pas lire ce que root y écrit" => "lancez la commande avec `sudo -u '#{owner}'`, ou reprenez le dossier avec `chown -R`")
            }
            NoTenant(tenant) => words!(lang,
                "the store has no tenant {tenant}" => "see `archive list tenants`, or create it with `archive tenant add {tenant}`",
                "le dépôt n'a pas de tenant {tenant}" => "voyez `archive list tenants`, ou créez-le avec `archive tenant add {tenant}`"),
            TenantExists(tenant) => words!(lang,
                "the store already has a tenant {tenant}" => "use it with --tenant {tenant}, or choose another number",
                "le dépôt a déjà un tenant {tenant}" => "utilisez-le avec --tenant {tenant}, ou choisissez un autre numéro"),
            NoSetting { key } => {
                let keys = Setting::ALL.map(|(_, key)| key).join(", ");
                words!(lang,
                    "there is no setting “{key}”" => "choose among {keys}",
                    "il n'y a pas de réglage « {key} »" => "choisissez parmi {keys}")
            }
            SettingValue { key, value, expected } => Words {
                cause: say!(
                    lang,
                    "{key} cannot be “{value}”",
                    "{key} ne peut pas valoir « {value} »"
                ),
                fix: super::setting::fix(*expected, lang),
            },
            NoEntry { of, identifier } => {
                let (what, kind) = (super::referential::entry_of(*of, lang), of.name());
                words!(lang,
                    "no {what} “{identifier}” has been imported" => "see `archive list {kind}`, and check the tenant",
                    "{what} « {identifier} » : rien de tel n'a été importé" => "voyez `archive list {kind}`, et vérifiez le tenant")
            }
            InactiveContract { identifier } => words!(lang,
                "the access contract “{identifier}” is inactive" => "use another, or have it activated with `archive referential activate access-contracts`",
                "le contrat d'accès « {identifier} » est inactif" => "utilisez-en un autre, ou faites-le activer avec `archive referential activate access-contracts`"),
            UsageNotAllowed { usage } => {
                let usage = usage.name();
                words!(lang,
                    "the access contract does not give the usage {usage}" => "ask for one of the contract's DataObjectVersion",
                    "le contrat d'accès ne donne pas l'usage {usage}" => "demandez l'un de ceux du DataObjectVersion du contrat")
            }
            UnreadableFile { path, reason } => {
                let path = path.display();
                words!(lang,
                    "cannot read {path}: {reason}" => "give the path of a file that you may read",
                    "impossible de lire {path} : {reason}" => "donnez le chemin d'un fichier que vous pouvez lire")
            }
            TlsFile { path, fault } => super::certificate::in_file(path, fault, lang),
            OwnAuthority { path, fault } => super::certificate::own_authority(path, fault, lang),
            NoCertificate { fingerprint, matches } => {
                super::certificate::not_found(fingerprint, *matches, lang)
            }
            NoTrustAnchor { fingerprint, matches } => {
                super::signature::no_anchor(fingerprint, *matches, lang)
            }
            CannotListen { address, kind, reason } => {
                super::server::cannot_listen(*address, *kind, reason, lang)
            }
            NoProfileFile { identifier } => words!(lang,
                "the profile “{identifier}” has no file" => "give it one with `archive import profile-file`",
                "le profil « {identifier} » n'a pas de fichier" => "donnez-lui-en un avec `archive import profile-file`"),
            Query(fault) => fault.words(lang),
            Dsl(fault) => fault.words(lang),
            Replica(fault) => fault.words(lang),
            NoUnit { name } => words!(lang,
                "no unit or object is named “{name}”" => "give a system id from `archive search`, or a whole persistent identifier, and check the tenant",
                "aucune unité ni aucun objet ne s'appelle « {name} »" => "donnez un identifiant système tiré de `archive search`, ou un identifiant pérenne complet, et vérifiez le tenant"),
            Gone { name, operation, time, was_transferred: false } => words!(lang,
                "“{name}” was destroyed at {time}" => "see `archive log {operation}`",
                "« {name} » a été détruit le {time}" => "voyez `archive log {operation}`"),
            Gone { name, operation, time, was_transferred: true } => words!(lang,
                "“{name}” went to another archive, and was deleted here at {time}" => "see `archive log {operation}`",
                "« {name} » est parti vers un autre service d'archives, et a été supprimé ici le {time}" => "voyez `archive log {operation}`"),
            Lifecycle(fault) => fault.words(lang),
            SeveralUnits { name, units } => {
                let units = units.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
                words!(lang,
                    "several units have the identifier “{name}”: {units}" => "name one by its system id",
                    "plusieurs unités portent l'identifiant « {name} » : {units}" => "désignez-en une par son identifiant système")
            }
            NoOperation { name } => words!(lang,
                "there is no operation “{name}”" => "see `archive list operations`, and check the tenant",
                "il n'y a pas d'opération « {name} »" => "voyez `archive list operations`, et vérifiez le tenant"),
            NotKept { operation } => words!(lang,
                "the operation {operation} has no such document" => "an ingest keeps its reply, and its manifest only if it was accepted; only operations on many units keep a report",
                "l'opération {operation} n'a pas ce document" => "une entrée conserve sa réponse, et son bordereau seulement si elle a été acceptée ; seules les opérations de masse ont un rapport"),
            NoObjects { unit } => words!(lang,
                "the unit {unit} has no object" => "to get the files below it, use `archive export {unit} --as folder -o FOLDER`",
                "l'unité {unit} n'a pas d'objet" => "pour obtenir les fichiers placés dessous, utilisez `archive export {unit} --as folder -o DOSSIER`"),
            NoSuchVersion { wanted, present } => {
                let present = present.join(", ");
                words!(lang,
                    "the object group has no {wanted}" => "ask for one that it has: {present}",
                    "le groupe d'objets n'a pas de {wanted}" => "demandez l'un de ceux qu'il contient : {present}")
            }
            PhysicalObject { object } => words!(lang,
                "the object {object} is physical, and has no file" => "`archive show {object}` gives its PhysicalId",
                "l'objet {object} est physique, et n'a pas de fichier" => "`archive show {object}` donne son PhysicalId"),
            NoPaper { operation, why } => super::paper::refusal(*operation, *why, lang),
            NothingToExport => words!(lang,
                "no unit matches, so there is nothing to export" => "try the same selection with `archive search`",
                "aucune unité ne correspond, il n'y a donc rien à exporter" => "essayez la même sélection avec `archive search`"),
            NewerThanAsked { found, asked } => words!(lang,
                "some units came in SEDA {found}, and SEDA {asked} cannot hold them whole" => "ask for SEDA {found}",
                "des unités sont entrées en SEDA {found}, et le SEDA {asked} ne peut pas les contenir entières" => "demandez le SEDA {found}"),
            ExportTooLarge { bytes, most } => words!(lang,
                "the objects weigh {bytes} bytes, over the request's limit of {most}" => "select fewer, or raise maxSizeThreshold",
                "les objets pèsent {bytes} octets, au-delà de la limite demandée de {most}" => "sélectionnez-en moins, ou relevez maxSizeThreshold"),
            OverThreshold { units, most } => words!(lang,
                "{units} units match, over the threshold of {most}" => "narrow the query, or raise its $threshold",
                "{units} unités correspondent, au-delà du seuil de {most}" => "restreignez la requête, ou relevez son $threshold"),
            TooManyPending { most } => words!(lang,
                "{most} operations are already waiting" => "try again later, or resume or cancel those that are paused",
                "{most} opérations attendent déjà" => "réessayez plus tard, ou relancez ou annulez celles qui sont en pause"),
            Evidence(fault) => fault.words(lang),
            ContractCannotWrite { identifier } => words!(lang,
                "the access contract “{identifier}” allows no change" => "use a contract whose WritingPermission is true",
                "le contrat d'accès « {identifier} » ne permet aucune modification" => "utilisez un contrat dont WritingPermission vaut true"),
            ContractOnlyDescribes { identifier } => words!(lang,
                "the access contract “{identifier}” allows changes to descriptions, but not to rules, profiles or parents" => "use a contract whose WritingRestrictedDesc is false",
                "le contrat d'accès « {identifier} » permet de modifier les descriptions, mais ni les règles, ni les profils, ni les parents" => "utilisez un contrat dont WritingRestrictedDesc vaut false"),
            AgencyNotAllowed { agency } => words!(lang,
                "your access contract does not cover the originating agency “{agency}”" => "choose an agency that it covers, or ask an archivist who has no contract",
                "votre contrat d'accès ne couvre pas le service producteur « {agency} »" => "choisissez un service qu'il couvre, ou adressez-vous à un archiviste sans contrat"),
            AlreadyServed => words!(lang,
                "another `archive serve` is running on this store" => "use that one, or stop it first",
                "un autre `archive serve` tourne sur ce dépôt" => "utilisez-le, ou arrêtez-le d'abord"),
            Cancelled => words!(lang,
                "the operation was cancelled" => "send the request again if it is still wanted",
                "l'opération a été annulée" => "renvoyez la requête si elle reste nécessaire"),
            TargetExists { path } => {
                let path = path.display();
                words!(lang,
                    "{path} already exists, and cannot be replaced by this output" => "give a new name",
                    "{path} existe déjà, et ne peut pas être remplacé par ce résultat" => "donnez un nouveau nom")
            }
            TargetNotAFile { path } => {
                let path = path.display();
                words!(lang,
                    "“{path}” is not the name of a file" => "give the name of the file to write",
                    "« {path} » n'est pas un nom de fichier" => "donnez le nom du fichier à écrire")
            }
            TargetIsInput { path } => {
                let path = path.display();
                words!(lang,
                    "{path} is a transfer or a part of one, which is only read" => "write the output somewhere else",
                    "{path} est un versement ou en fait partie, et est seulement lu" => "écrivez le résultat ailleurs")
            }
            TargetUnread { path } => {
                let path = path.display();
                words!(lang,
                    "{path} is a pipe that nothing reads" => "start its reader first, or give the name of a file",
                    "{path} est un tube que rien ne lit" => "lancez d'abord son lecteur, ou donnez un nom de fichier")
            }
            TargetInStore { path } => {
                let path = path.display();
                words!(lang,
                    "{path} lies inside the store" => "write the output somewhere else",
                    "{path} se trouve dans le dépôt" => "écrivez le résultat ailleurs")
            }
            NoTargetFolder { path } => {
                let path = path.display();
                words!(lang,
                    "the folder that should hold {path} does not exist" => "create it, or give another path",
                    "le dossier qui doit contenir {path} n'existe pas" => "créez-le, ou donnez un autre chemin")
            }
        }
    }
}
