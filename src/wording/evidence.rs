//! Seals, and what audits find.

use super::{Lang, Worded, Words, say, words};
use crate::evidence::Notice;
use crate::evidence::inquiry::Finding;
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

pub(super) fn token_fault(fault: &timestamp::Fault, lang: Lang) -> String {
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
