//! What is wrong with a request to Vitam's API.

use super::{Lang, Worded, Words, say, size, words};
use crate::http::vitam::error::Fault;
use crate::jobs::DELIVERY_DAYS;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            NoRoute => words!(lang,
                "no route has this path" => "see the list at /openapi.json",
                "aucune route n'a ce chemin" => "voyez la liste à /openapi.json"),
            Verb { allowed } => {
                let allowed = allowed.join(", ");
                words!(lang,
                    "this path does not take this verb" => "use {allowed}",
                    "ce chemin n'admet pas ce verbe" => "utilisez {allowed}")
            }
            Accept { given } => words!(lang,
                "this route answers with a type that Accept leaves out" => "send Accept: {given}",
                "cette route répond dans un type qu'Accept exclut" => "envoyez Accept: {given}"),
            ContentType { sent, wanted } => words!(lang,
                "this route does not take {sent}" => "send Content-Type: {wanted}",
                "cette route n'admet pas {sent}" => "envoyez Content-Type: {wanted}"),
            NoTenant { number } => words!(lang,
                "there is no tenant {number}" => "correct X-Tenant-Id",
                "il n'y a pas de tenant {number}" => "corrigez X-Tenant-Id"),
            NoHeader { name } => words!(lang,
                "the header {name} is missing" => "add it",
                "l'en-tête {name} manque" => "ajoutez-le"),
            RepeatedHeader { name } => words!(lang,
                "the header {name} has several values" => "send it once",
                "l'en-tête {name} a plusieurs valeurs" => "envoyez-le une seule fois"),
            Character { name, character: '.' } => words!(lang,
                "{name} holds “..”" => "remove it",
                "{name} contient « .. »" => "retirez-le"),
            Character { name, character } => {
                let character = character.escape_debug();
                words!(lang,
                    "{name} holds the character “{character}”" => "keep to unaccented letters, digits, spaces and . - / + = _",
                    "{name} contient le caractère « {character} »" => "tenez-vous-en aux lettres sans accent, aux chiffres, aux espaces et à . - / + = _")
            }
            NotANumber { name, value } => words!(lang,
                "{name} is “{value}”" => "give a whole number",
                "{name} vaut « {value} »" => "donnez un nombre entier"),
            NotADate { name, value } => words!(lang,
                "{name} is “{value}”" => "give a date such as 2026-01-31 or 2026-01-31T09:30:00",
                "{name} vaut « {value} »" => "donnez une date telle que 2026-01-31 ou 2026-01-31T09:30:00"),
            NotAmong { name, value, choices } => {
                let choices = choices.join(", ");
                words!(lang,
                    "{name} is “{value}”" => "choose among {choices}",
                    "{name} vaut « {value} »" => "choisissez parmi {choices}")
            }
            NoBody => words!(lang,
                "the request has no body" => "send its JSON, even with GET",
                "la requête n'a pas de corps" => "envoyez son JSON, même avec GET"),
            CutBody { is_slow: true } => words!(lang,
                "the body came too slowly, and nothing was kept" => "send it again",
                "le corps est arrivé trop lentement, et rien n'a été gardé" => "renvoyez-le"),
            CutBody { is_slow: false } => words!(lang,
                "the body did not come whole, and nothing was kept" => "send it again",
                "le corps n'est pas arrivé entier, et rien n'a été gardé" => "renvoyez-le"),
            TooLarge { most } => {
                let most = size(*most, lang);
                words!(lang,
                    "the body is larger than {most}" => "split the request",
                    "le corps dépasse {most}" => "scindez la requête")
            }
            TooManyItems { most } => words!(lang,
                "the body has more than {most} keys and values" => "split the request",
                "le corps a plus de {most} clés et valeurs" => "scindez la requête"),
            NotJson { line, column } => words!(lang,
                "the body stops being JSON at line {line}, column {column}" => "send JSON in UTF-8, nested at most 128 deep",
                "le corps cesse d'être du JSON à la ligne {line}, colonne {column}" => "envoyez du JSON en UTF-8, imbriqué sur 128 niveaux au plus"),
            Markup { field } => words!(lang,
                "“{field}” holds markup or a control character" => "send plain text",
                "« {field} » contient du balisage ou un caractère de contrôle" => "envoyez du texte simple"),
            Shape { field, reason } => words!(lang,
                "the body is wrong at “{field}”: {reason}" => "correct that field",
                "le corps est incorrect à « {field} » : {reason}" => "corrigez ce champ"),
            NoField { field } => words!(lang,
                "the body lacks {field}" => "add it",
                "il manque {field} au corps" => "ajoutez-le"),
            NotFound { name } => words!(lang,
                "nothing is known as “{name}” here" => "check it, the tenant and the contract",
                "rien n'est connu ici sous le nom « {name} »" => "vérifiez-le, ainsi que le tenant et le contrat"),
            NoDelivery => words!(lang,
                "this operation has no package to give" => "wait until it ends with OK or WARNING; after {DELIVERY_DAYS} days, order the export again",
                "cette opération n'a pas de paquet à remettre" => "attendez qu'elle finisse en OK ou WARNING ; après {DELIVERY_DAYS} jours, redemandez l'export"),
            Range { size } => words!(lang,
                "the range lies outside the {size} bytes of the file" => "correct the header Range",
                "la plage sort des {size} octets du fichier" => "corrigez l'en-tête Range"),
            NoUploadFolder => words!(lang,
                "this server has no upload folder" => "send the package as application/octet-stream, or have one set with `archive config set upload-folder`",
                "ce serveur n'a pas de dossier de dépôt" => "envoyez le paquet en application/octet-stream, ou faites-en régler un avec `archive config set upload-folder`"),
            NotInUploadFolder { path } => words!(lang,
                "“{path}” is not a readable file inside the upload folder" => "put the package there, and give its path from that folder",
                "« {path} » n'est pas un fichier lisible du dossier de dépôt" => "placez-y le paquet, et donnez son chemin depuis ce dossier"),
            OntologyTenant => words!(lang,
                "the ontology is imported on the administration tenant" => "send X-Tenant-Id: 1",
                "l'ontologie s'importe sur le tenant d'administration" => "envoyez X-Tenant-Id: 1"),
            NoEvidenceAudit { name } => words!(lang,
                "“{name}” is no evidence audit of this tenant" => "send as the body the id of one that has ended",
                "« {name} » n'est pas un audit de cohérence de ce tenant" => "envoyez comme corps l'identifiant d'un audit terminé"),
            NotOutside { name } => words!(lang,
                "eventType is “{name}”" => "start it with EXT_",
                "eventType vaut « {name} »" => "faites-le commencer par EXT_"),
            HasEnded => words!(lang,
                "the operation has ended" => "read its outcome in the logbook",
                "l'opération est terminée" => "lisez son issue dans le journal"),
            NoColdStorage => words!(lang,
                "this store has no cold storage, so it makes no access request" => "download the object at once",
                "ce dépôt n'a pas de stockage froid, et ne crée donc pas de demande d'accès" => "téléchargez l'objet directement"),
            Technical => words!(lang,
                "the server could not read or write its store" => "give the X-Request-Id to its administrator: the server's log has the cause",
                "le serveur n'a pas pu lire ou écrire son dépôt" => "donnez le X-Request-Id à son administrateur : le journal du serveur en donne la cause"),
            Stopping => words!(lang,
                "the server is stopping, and did nothing" => "send the request again later",
                "le serveur s'arrête, et n'a rien fait" => "renvoyez la requête plus tard"),
        }
    }
}

pub fn imported(count: usize, lang: Lang) -> String {
    say!(lang, "Entries imported: {count}", "Entrées importées : {count}")
}
