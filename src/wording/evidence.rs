//! Seals, proofs and what audits find.

use super::{Lang, Worded, Words, say, size, words};
use crate::evidence::Notice;
use crate::evidence::inquiry::Finding;
use crate::evidence::proof::{Defect, Shown};
use crate::model::Id;
use crate::refusal::evidence::{Fault, Flaw};
use crate::timestamp::{self, Token};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Fault::ByFiles => words!(lang,
                "a seal is needed, and this store gets its timestamps as files" => "run `archive seal --request FILE`, have your authority answer it, then run `archive seal --response FILE`",
                "il faut un scellement, et ce dépôt reçoit ses horodatages sous forme de fichiers" => "lancez `archive seal --request FICHIER`, faites répondre votre autorité, puis lancez `archive seal --response FICHIER`"),
            Fault::NothingToSeal => words!(lang,
                "nothing has happened since the last seal" => "see `archive seal --check`",
                "rien ne s'est passé depuis le dernier scellement" => "voyez `archive seal --check`"),
            Fault::NoSeal => words!(lang,
                "this store has no seal" => "make one with `archive seal`",
                "ce dépôt n'a aucun scellement" => "faites-en un avec `archive seal`"),
            Fault::Unreachable { url, reason } => words!(lang,
                "the timestamp authority at {url} gave no timestamp: {reason}" => "try again, or correct the setting timestamp-authority",
                "l'autorité d'horodatage à {url} n'a pas donné d'horodatage : {reason}" => "réessayez, ou corrigez le réglage timestamp-authority"),
            Fault::Reply(fault) => {
                let why = token_fault(fault, lang);
                words!(lang,
                    "the authority's reply cannot be used: {why}" => "get a whole RFC 3161 reply (.tsr) with its signer's certificate, from this authority or another",
                    "la réponse de l'autorité est inutilisable : {why}" => "obtenez une réponse RFC 3161 entière (.tsr) avec le certificat de son signataire, de cette autorité ou d'une autre")
            }
            Fault::OtherImprint => words!(lang,
                "the authority timestamped something else than was asked" => "use an authority that takes SHA-512",
                "l'autorité a horodaté autre chose que ce qui était demandé" => "utilisez une autorité qui admet SHA-512"),
            Fault::StaleReply { path } => {
                let path = path.display();
                words!(lang,
                    "{path} answers no request that this store made since its last seal" => "make a new one with `archive seal --request FILE`",
                    "{path} ne répond à aucune demande faite par ce dépôt depuis son dernier scellement" => "faites-en une nouvelle avec `archive seal --request FICHIER`")
            }
            Fault::Seal { operation, flaw } => seal_flaw(*operation, flaw, lang),
        }
    }
}

fn token_fault(fault: &timestamp::Fault, lang: Lang) -> String {
    use timestamp::Fault::*;
    match fault {
        Malformed => say!(
            lang,
            "it is not an RFC 3161 reply in DER",
            "ce n'est pas une réponse RFC 3161 en DER"
        ),
        Rejected { status, reason } => say!(
            lang,
            "the authority refused, with status {status} “{reason}”",
            "l'autorité a refusé, avec le statut {status} « {reason} »"
        ),
        NoCertificate => say!(
            lang,
            "it lacks its signer's certificate",
            "il y manque le certificat de son signataire"
        ),
        Algorithm { name } => say!(
            lang,
            "its algorithm, {name}, is weak or unknown",
            "son algorithme, {name}, est faible ou inconnu"
        ),
        Signature => say!(lang, "its signature is wrong", "sa signature est fausse"),
        NotForTimestamps => say!(
            lang,
            "its signer's certificate is not for timestamps",
            "le certificat de son signataire n'est pas fait pour horodater"
        ),
        OutsideItsDates => say!(
            lang,
            "its signer's certificate was not valid on that day",
            "le certificat de son signataire n'était pas valide ce jour-là"
        ),
    }
}

pub fn flaw(flaw: &Flaw, lang: Lang) -> String {
    match flaw {
        Flaw::NoFile => {
            say!(lang, "its file is missing or damaged", "son fichier est absent ou endommagé")
        }
        Flaw::Root => say!(
            lang,
            "its lines do not give its Merkle root",
            "ses lignes ne donnent pas sa racine de Merkle"
        ),
        Flaw::TokenDiffers => say!(
            lang,
            "its file and the logbook hold different tokens",
            "son fichier et le journal ont des jetons différents"
        ),
        Flaw::Token(fault) => {
            let why = token_fault(fault, lang);
            say!(lang, "its token fails: {why}", "son jeton est invalide : {why}")
        }
        Flaw::Imprint => {
            say!(lang, "its token covers something else", "son jeton couvre autre chose")
        }
        Flaw::Chain => say!(
            lang,
            "it does not follow the seal before it",
            "il ne fait pas suite au scellement précédent"
        ),
        Flaw::Journal { entry } => say!(
            lang,
            "the journal is not the one that was sealed, from its entry {entry}",
            "le journal n'est pas celui qui a été scellé, à partir de son entrée {entry}"
        ),
        Flaw::Untrusted { signer } => say!(
            lang,
            "it is by {signer}, whom the given certificates do not vouch for",
            "il est de {signer}, dont les certificats donnés ne répondent pas"
        ),
    }
}

pub fn seal_flaw(operation: Id, own: &Flaw, lang: Lang) -> Words {
    let why = flaw(own, lang);
    words!(lang,
        "the seal {operation} does not hold: {why}" => "run `archive audit --repair` if files are damaged; if none is, the store was tampered with, so keep it as it is and compare it with a copy",
        "le scellement {operation} ne tient pas : {why}" => "lancez `archive audit --repair` si des fichiers sont endommagés ; sinon le dépôt a été falsifié : gardez-le tel quel et comparez-le à une copie")
}

impl Worded for Defect {
    fn words(&self, lang: Lang) -> Words {
        let cause = match self {
            Defect::NotAProof => {
                return words!(lang,
                "this is not a proof" => "give the ZIP that `archive proof` wrote, with proof.json at its top",
                "ceci n'est pas une preuve" => "donnez le ZIP écrit par `archive proof`, avec proof.json à sa racine");
            }
            Defect::Newer { version } => {
                return words!(lang,
                "this proof is of format {version}" => "use a later release of archive",
                "cette preuve est au format {version}" => "utilisez une version plus récente d'archive");
            }
            Defect::Untrusted { signer } => {
                return words!(lang,
                "the proof was sealed by {signer}, whom the given certificates do not vouch for" => "do not rely on it, unless you gave --trust the wrong file; if the archive has changed keys, it gets its earlier certificates with `archive seal --certificates FILE`",
                "la preuve a été scellée par {signer}, dont les certificats donnés ne répondent pas" => "ne vous y fiez pas, sauf si vous avez donné à --trust le mauvais fichier ; si les archives ont changé de clé, elles retrouvent leurs anciens certificats avec `archive seal --certificates FICHIER`");
            }
            Defect::Unreadable { file } => say!(
                lang,
                "{file} is missing, damaged or too large",
                "{file} est absent, endommagé ou trop gros"
            ),
            Defect::Altered { file } => {
                say!(lang, "{file} is not what was sealed", "{file} n'est pas ce qui a été scellé")
            }
            Defect::Token { file, fault } => {
                let why = token_fault(fault, lang);
                say!(lang, "{file} proves nothing: {why}", "{file} ne prouve rien : {why}")
            }
            Defect::NoRecord { id } => say!(
                lang,
                "the proof lacks the record of {id}",
                "il manque à la preuve l'enregistrement de {id}"
            ),
            Defect::Stray { file } => say!(
                lang,
                "nothing ties {file} to this unit",
                "rien ne rattache {file} à cette unité"
            ),
            Defect::Interrupted => {
                say!(lang, "the check was interrupted", "la vérification a été interrompue")
            }
        };
        let fix = say!(
            lang,
            "do not rely on this proof; ask the archive for another",
            "ne vous fiez pas à cette preuve ; demandez-en une autre aux archives"
        );
        Words { cause, fix }
    }
}

/// Reports are kept, and are in English.
pub fn finding(finding: &Finding) -> String {
    match finding {
        Finding::NotSealed => "It is not sealed yet.",
        Finding::RecordsDamaged => "The file of its record, or the journal, is damaged.",
        Finding::CatalogDiffers => "The database differs from its stored record.",
        Finding::Seal(own) => {
            return format!("The seal does not hold: {}.", flaw(own, Lang::English));
        }
        Finding::CopyDamaged => "A copy is missing or damaged.",
        Finding::CopyUnknown => "A replica is away, or does not have it yet.",
        Finding::Mended => "A damaged copy was replaced by a sound one.",
    }
    .to_owned()
}

#[rustfmt::skip]
pub fn notice(notice: &Notice, lang: Lang) -> String {
    match notice {
        Notice::OtherKey { seal, former_issuer } => say!(lang,
            "the seal {seal} is by another key than the one before it, which {former_issuer} certified. If secrets/ was lost, put back its backup. To give --trust the earlier certificates too, write them with `archive seal --certificates FILE`",
            "le scellement {seal} est d'une autre clé que le précédent, certifiée par {former_issuer}. Si secrets/ a été perdu, remettez sa sauvegarde. Pour donner aussi à --trust les anciens certificats, écrivez-les avec `archive seal --certificates FICHIER`"),
        Notice::UnitsBelow { unit, count } => say!(lang,
            "this proof leaves out the units below this one ({count}), and their files: make a proof of each one that matters; `archive search --under {unit}` lists them",
            "cette preuve laisse de côté les unités placées sous celle-ci ({count}), et leurs fichiers : faites une preuve de chacune de celles qui comptent ; `archive search --under {unit}` les liste"),
    }
}

pub fn sealed_by(token: &Token, lang: Lang) -> String {
    let (time, signer, issuer) = (token.time, &token.signer.subject, &token.signer.issuer);
    say!(
        lang,
        "sealed at {time} by {signer}, certified by {issuer}",
        "scellé le {time} par {signer}, certifié par {issuer}"
    )
}

pub fn sealed(first: u64, last: u64, lang: Lang) -> String {
    say!(lang, "entries {first} to {last} of the journal", "entrées {first} à {last} du journal")
}

pub fn unsealed(entries: u64, has_seals: bool, lang: Lang) -> String {
    match has_seals {
        true => say!(
            lang,
            "entries of the journal that are not sealed yet: {entries}",
            "entrées du journal qui ne sont pas encore scellées : {entries}"
        ),
        false => say!(lang, "this store has no seal", "ce dépôt n'a aucun scellement"),
    }
}

pub fn verified(shown: &Shown, lang: Lang) -> String {
    match shown.absent_objects() {
        0 => "OK".to_owned(),
        count => say!(
            lang,
            "WARNING: the records hold, but objects are not in this proof: {count}",
            "WARNING : les enregistrements tiennent, mais des objets manquent à cette preuve : {count}"
        ),
    }
}

pub fn seals_unchecked(lang: Lang) -> String {
    say!(
        lang,
        "the seals were not checked: that needs the cache, which cannot be written here",
        "les scellements n'ont pas été contrôlés : il y faut le cache, qui ne peut pas être écrit ici"
    )
}

pub fn nothing_new(lang: Lang) -> String {
    say!(
        lang,
        "Nothing has happened since the last seal.",
        "Rien ne s'est passé depuis le dernier scellement."
    )
}

pub fn request_written(path: &str, entries: usize, lang: Lang) -> String {
    say!(
        lang,
        "{path} asks for a timestamp of {entries} entries. Have your authority answer it, then run `archive seal --response FILE`.",
        "{path} demande l'horodatage de {entries} entrées. Faites répondre votre autorité, puis lancez `archive seal --response FICHIER`."
    )
}

pub fn anyone_may_have_sealed(lang: Lang) -> String {
    say!(
        lang,
        "Anyone can make a certificate with that name. To be sure of who sealed, give --trust the certificate that you got from them.",
        "N'importe qui peut faire un certificat à ce nom. Pour être sûr de qui a scellé, donnez à --trust le certificat que vous tenez de lui."
    )
}

/// What a proof shows, one fact a line.
pub fn facts(shown: &Shown, lang: Lang) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, unit) in shown.units.iter().enumerate() {
        let (id, title, written) = (unit.id, &unit.title, &unit.written);
        lines.push(match index {
            0 => say!(lang, "Unit {id}: “{title}”", "Unité {id} : « {title} »"),
            _ => say!(
                lang,
                "Detached signature or proof {id}: “{title}”",
                "Signature ou preuve détachée {id} : « {title} »"
            ),
        });
        lines.push(say!(
            lang,
            "  recorded at {written}, by the archive's clock",
            "  enregistrée le {written}, à l'horloge des archives"
        ));
        for (object, file) in &unit.objects {
            let Some(bytes) = object.bytes else { continue };
            let (usage, name, size) =
                (object.usage, object.file_name().unwrap_or_default(), size(bytes.size, lang));
            let place = file
                .clone()
                .unwrap_or_else(|| say!(lang, "not in this proof", "absent de cette preuve"));
            lines.push(say!(
                lang,
                "  {usage} “{name}”, {size}: {place}",
                "  {usage} « {name} », {size} : {place}"
            ));
            lines.push(format!("    SHA-512 {}", bytes.sha512));
        }
    }
    for token in &shown.tokens {
        lines.push(sealed_by(token, lang));
        lines.push(format!("  SHA-256 {}", token.signer.fingerprint()));
    }
    lines
}

/// `report.txt`
pub fn report(shown: &Shown, lang: Lang) -> String {
    let lines = facts(shown, lang).into_iter().map(|line| line.replace(char::is_control, " "));
    let facts = lines.collect::<Vec<_>>().join("\n");
    say!(lang,
        "PROOF OF AN ARCHIVED UNIT

{facts}

This ZIP shows that the records in records/ and the files in objects/ existed, exactly as they are,
when they were sealed. It does not show that what they say is true, nor that no later version exists.
It does not cover the other units below this one, nor their files.
If the archive sealed with its own key, the time is only its word.

This report is no part of the proof. To check the proof, get the certificate of whoever sealed from
them, and run either of these:

    archive verify PROOF.zip --trust AUTHORITY.pem
    unzip PROOF.zip && sh check.sh AUTHORITY.pem

Read check.sh before you run it. With jq, b3sum and openssl, it follows proof.json through four steps:

1. The BLAKE3 of each record leads, by a Merkle path, to the root in an entry of the journal (entries/).
2. The hash of that entry leads, by a second path, to the root that starts seals/*/stamped.bin.
3. token.tsr is an RFC 3161 timestamp of stamped.bin.
4. Each object has the SHA-512 that its record gives.
",
        "PREUVE D'UNE UNITÉ D'ARCHIVES

{facts}

Ce ZIP montre que les enregistrements de records/ et les fichiers de objects/ existaient, tels quels,
lors de leur scellement. Il ne montre ni que leur contenu est vrai, ni qu'aucune version n'a suivi.
Il ne couvre ni les autres unités placées sous celle-ci, ni leurs fichiers.
Si les archives ont scellé avec leur propre clé, la date ne repose que sur leur parole.

Ce rapport ne fait pas partie de la preuve. Pour la vérifier, obtenez le certificat de qui a scellé
auprès de lui, et lancez l'une de ces commandes :

    archive verify PREUVE.zip --trust AUTORITE.pem
    unzip PREUVE.zip && sh check.sh AUTORITE.pem

Lisez check.sh avant de le lancer. Avec jq, b3sum et openssl, il suit proof.json en quatre étapes :

1. Le BLAKE3 de chaque enregistrement mène, par un chemin de Merkle, à la racine d'une entrée du journal (entries/).
2. L'empreinte de cette entrée mène, par un second chemin, à la racine qui ouvre seals/*/stamped.bin.
3. token.tsr est un horodatage RFC 3161 de stamped.bin.
4. Chaque objet a le SHA-512 que donne son enregistrement.
")
}

#[rustfmt::skip]
pub(super) const SUBJECTS: &[(&str, &str, &str)] = &[
    ("STP_OP_SECURISATION", "Seal of the journal", "Scellement du journal"),
    ("OP_SECURISATION_TIMESTAMP", "Timestamp of the seal", "Horodatage du scellement"),
    ("OP_SECURISATION_STORAGE", "Writing of the seal", "Écriture du scellement"),
    ("DAMAGE_REPORT", "Audit that found damage", "Audit ayant constaté une altération"),
    ("DAMAGE_REPAIR", "Repair of damaged files", "Réparation de fichiers altérés"),
    ("EXTERNAL_OPERATION", "Outside operation", "Opération externe"),
    ("CHECK_DISTRIBUTION_THRESHOLD", "Check of the number of items", "Contrôle du nombre d'éléments"),
    ("PROCESS_AUDIT", "Audit of objects", "Audit des objets"),
    ("STP_PREPARE_AUDIT", "Start of the audit", "Préparation de l'audit"),
    ("LIST_OBJECTGROUP_ID", "Listing of groups", "Recensement des groupes"),
    ("LIST_ENTRIES", "Listing of entries", "Recensement des entrées"),
    ("STP_AUDIT", "Checks of the audit", "Contrôles de l'audit"),
    ("AUDIT_CHECK_OBJECT", "Check of objects", "Contrôle des objets"),
    ("AUDIT_CHECK_ENTRIES", "Check of entries", "Contrôle des entrées"),
    ("AUDIT_FILE_EXISTING", "Check that files exist", "Contrôle de l'existence des fichiers"),
    ("AUDIT_FILE_INTEGRITY", "Check of files' digests", "Contrôle de l'intégrité des fichiers"),
    ("STP_FINALISE_AUDIT", "End of the audit", "Fin de l'audit"),
    ("REPORT_AUDIT", "Writing of the report", "Rédaction du rapport"),
    ("REFERENTIAL_AUDIT", "Audit of a referential", "Audit d'un référentiel"),
    ("EVIDENCE_AUDIT", "Evidence audit", "Audit de cohérence"),
    ("STP_EVIDENCE_AUDIT_PREPARE", "Start of the evidence audit", "Préparation de l'audit de cohérence"),
    ("EVIDENCE_AUDIT_LIST_OBJECT", "Listing of units", "Recensement des unités"),
    ("EVIDENCE_AUDIT_CHECK_DATABASE", "Reading of the database", "Lecture de la base"),
    ("EVIDENCE_AUDIT_LIST_SECURED_FILES_TO_DOWNLOAD", "Search for seals", "Recherche des scellements"),
    ("EVIDENCE_AUDIT_EXTRACT_ZIP_FILE", "Reading of seals", "Lecture des scellements"),
    ("EVIDENCE_AUDIT_PREPARE_GENERATE_REPORTS", "Reading of stored records", "Lecture des enregistrements"),
    ("EVIDENCE_AUDIT_PREPARE_REPORT", "Comparison with the seals", "Comparaison aux scellements"),
    ("EVIDENCE_AUDIT_FINALIZE", "Writing of the report", "Rédaction du rapport"),
    ("RECTIFICATION_AUDIT", "Rectification", "Audit correctif"),
    ("CORRECTIVE_AUDIT", "Mending of copies", "Réparation des copies"),
    ("OBJECT_CORRECTIVE_AUDIT", "Mending of a copy", "Réparation d'une copie"),
    ("CORRECTION_FINALIZE", "Writing of the report", "Rédaction du rapport"),
    ("EXPORT_PROBATIVE_VALUE", "Probative value report", "Relevé de valeur probante"),
    ("STP_PROBATIVE_VALUE_PREPARE", "Start of the report", "Préparation du relevé"),
    ("PROBATIVE_VALUE_CREATE_DISTRIBUTION_FILE", "Listing of units", "Recensement des unités"),
    ("STP_PROBATIVE_VALUE_ACTION", "Checks of the objects", "Contrôles des objets"),
    ("PROBATIVE_VALUE_CREATE_PROBATIVE_REPORT_ENTRY", "Check of each object", "Contrôle de chaque objet"),
    ("STP_PROBATIVE_VALUE_GENERATE_REPORT", "End of the report", "Fin du relevé"),
    ("PROBATIVE_VALUE_CREATE_REPORT", "Writing of the report", "Rédaction du relevé"),
    ("LINKED_CHECK_SECURISATION", "Check of seals", "Contrôle des scellements"),
    ("STP_PREPARE_TRACEABILITY_LINKED_CHECK", "Start of the check", "Préparation du contrôle"),
    ("TRACEABILITY_LINKED_CHECK_PREPARE", "Search for seals", "Recherche des scellements"),
    ("STP_TRACEABILITY_LINKED_CHECKS", "Checks of each seal", "Contrôles de chaque scellement"),
    ("RETRIEVE_SECURE_TRACEABILITY_DATA_FILE", "Reading of its file", "Lecture de son fichier"),
    ("CHECKS_SECURE_TRACEABILITY_DATA_HASHES", "Check of its file's digest", "Contrôle de l'empreinte de son fichier"),
    ("EXTRACT_SECURE_TRACEABILITY_DATA_FILE", "Unpacking of its file", "Décompression de son fichier"),
    ("CHECK_MERKLE_TREE", "Check of its Merkle tree", "Contrôle de son arbre de Merkle"),
    ("VERIFY_TIMESTAMP", "Check of its timestamp", "Contrôle de son horodatage"),
    ("CHECK_SEAL_CHAIN", "Check of its place in the chain", "Contrôle de son chaînage"),
    ("CHECK_SEALED_JOURNAL", "Comparison with the journal", "Comparaison au journal"),
    ("STP_FINALIZE_TRACEABILITY_LINKED_CHECKS", "End of the check", "Fin du contrôle"),
    ("TRACEABILITY_FINALIZATION", "Writing of the report", "Rédaction du rapport"),
];
