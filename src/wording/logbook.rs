//! The sentences of the logbook: its events, and the problems that it keeps.

use super::{Lang, Worded, Words, say};
use crate::model::operation::{Bilingual, LoggedProblem, Place};

/// Words a problem in both languages, for the record.
pub fn logged(code: &str, place: Place, cause: &impl Worded) -> LoggedProblem {
    let (en, fr) = (cause.words(Lang::English), cause.words(Lang::French));
    LoggedProblem {
        code: code.to_owned(),
        place,
        cause: Bilingual { en: en.cause, fr: fr.cause },
        fix: Bilingual { en: en.fix, fr: fr.fix },
    }
}

pub fn logged_words(problem: &LoggedProblem, lang: Lang) -> Words {
    let pick = |text: &Bilingual| if lang == Lang::French { &text.fr } else { &text.en }.clone();
    Words { cause: pick(&problem.cause), fix: pick(&problem.fix) }
}

/// `manifest.xml, line 41, id ID7: the cause`
pub fn placed_cause(problem: &LoggedProblem, lang: Lang) -> String {
    let Place { file, line, column, id } = &problem.place;
    let line = line.map(|line| say!(lang, "line {line}", "ligne {line}"));
    let column = column.map(|column| say!(lang, "column {column}", "colonne {column}"));
    let parts = [file.clone(), line, column, id.as_ref().map(|id| format!("id {id}"))];
    let place = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let cause = logged_words(problem, lang).cause;
    if place.is_empty() { cause } else { say!(lang, "{place}: {cause}", "{place} : {cause}") }
}

pub fn fix_line(fix: &str, lang: Lang) -> String {
    say!(lang, "fix: {fix}", "solution : {fix}")
}

/// The place, the cause and the fix, on one line.
pub fn problem_line(problem: &LoggedProblem, lang: Lang) -> String {
    let fix = fix_line(&logged_words(problem, lang).fix, lang);
    format!("{} ({fix})", placed_cause(problem, lang))
}

/// What an event was about, and how it ended.
pub fn event(name: &str, outcome: &str, lang: Lang) -> String {
    let subject = subject(name, lang);
    match outcome {
        "STARTED" => say!(lang, "{subject}: started", "{subject} : début"),
        "OK" => say!(lang, "{subject}: done", "{subject} : succès"),
        "WARNING" => say!(lang, "{subject}: done, with a warning", "{subject} : avertissement"),
        "KO" => say!(lang, "{subject}: refused", "{subject} : refus"),
        _ => say!(lang, "{subject}: technical failure", "{subject} : erreur technique"),
    }
}

/// An event of a later release goes by its code.
pub fn subject(name: &str, lang: Lang) -> &str {
    let last = name.rsplit('.').next().unwrap_or(name);
    let find = |wanted| {
        SUBJECTS
            .iter()
            .chain(super::evidence::SUBJECTS)
            .chain(super::lifecycle::SUBJECTS)
            .chain(super::account::SUBJECTS)
            .chain(super::disposal::SUBJECTS)
            .chain(super::preservation::SUBJECTS)
            .find(|(code, ..)| *code == wanted)
    };
    // An elimination and a transfer's reply go through the same steps.
    let shared = || {
        let name = last.strip_prefix("STP_").unwrap_or(last);
        let step = ["ELIMINATION_ACTION_", "TRANSFER_REPLY_"]
            .iter()
            .find_map(|it| name.strip_prefix(it))?;
        super::disposal::STEPS.iter().find(|(code, ..)| *code == step)
    };
    // A step of one action goes by that action's name.
    match find(last).or_else(|| find(last.strip_prefix("STP_")?)).or_else(shared) {
        Some((_, _, french)) if lang == Lang::French => french,
        Some((_, english, _)) => english,
        None => name,
    }
}

#[rustfmt::skip]
const SUBJECTS: &[(&str, &str, &str)] = &[
    ("PROCESS_SIP_UNITARY", "Ingest of a transfer", "Entrée d'un versement"),
    ("FILINGSCHEME", "Ingest of a filing plan", "Entrée d'un plan de classement"),
    ("HOLDINGSCHEME", "Ingest of a holding tree", "Entrée d'un arbre de positionnement"),
    ("STORE_CREATION", "Creation of the store", "Création du dépôt"),
    ("TENANT_CREATION", "Creation of a tenant", "Création d'un tenant"),
    ("SETTING_UPDATE", "Change of a setting", "Modification d'un réglage"),
    ("REINDEXATION_OPERATION", "Rebuilding of the index", "Reconstruction de l'index"),
    ("REPLICA_CREATION", "Declaration of a replica", "Déclaration d'une réplique"),
    ("REPLICA_REMOVAL", "Removal of a replica", "Retrait d'une réplique"),
    ("IMPORT_AGENCIES", "Import of agencies", "Import des services"),
    ("UPDATE_AGENCIES", "Change of an agency", "Modification d'un service"),
    ("STP_IMPORT_RULES", "Import of rules", "Import des règles"),
    ("STP_UPDATE_RULES", "Change of a rule", "Modification d'une règle"),
    ("STP_REFERENTIAL_FORMAT_IMPORT", "Import of formats", "Import des formats"),
    ("STP_REFERENTIAL_FORMAT_UPDATE", "Change of a format", "Modification d'un format"),
    ("IMPORT_ONTOLOGY", "Import of the ontology", "Import de l'ontologie"),
    ("UPDATE_ONTOLOGY", "Change of the ontology", "Modification de l'ontologie"),
    ("STP_IMPORT_PROFILE_JSON", "Import of archival profiles", "Import de profils d'archivage"),
    ("STP_IMPORT_PROFILE_FILE", "Import of a profile's file", "Import du fichier d'un profil"),
    ("STP_UPDATE_PROFILE_JSON", "Change of an archival profile", "Modification d'un profil d'archivage"),
    ("IMPORT_ARCHIVEUNITPROFILE", "Import of unit profiles", "Import de profils d'unité"),
    ("UPDATE_ARCHIVEUNITPROFILE", "Change of a unit profile", "Modification d'un profil d'unité"),
    ("STP_IMPORT_INGEST_CONTRACT", "Import of ingest contracts", "Import de contrats d'entrée"),
    ("STP_UPDATE_INGEST_CONTRACT", "Change of an ingest contract", "Modification d'un contrat d'entrée"),
    ("STP_IMPORT_ACCESS_CONTRACT", "Import of access contracts", "Import de contrats d'accès"),
    ("STP_UPDATE_ACCESS_CONTRACT", "Change of an access contract", "Modification d'un contrat d'accès"),
    ("STP_IMPORT_MANAGEMENT_CONTRACT", "Import of management contracts", "Import de contrats de gestion"),
    ("STP_UPDATE_MANAGEMENT_CONTRACT", "Change of a management contract", "Modification d'un contrat de gestion"),
    ("STP_IMPORT_CONTEXT", "Import of contexts", "Import de contextes"),
    ("STP_UPDATE_CONTEXT", "Change of a context", "Modification d'un contexte"),
    ("STP_IMPORT_SECURITY_PROFILE", "Import of security profiles", "Import de profils de sécurité"),
    ("STP_UPDATE_SECURITY_PROFILE", "Change of a security profile", "Modification d'un profil de sécurité"),
    ("STP_DELETE_CONTEXT", "Deletion of a context", "Suppression d'un contexte"),
    ("STP_DELETE_SECURITY_PROFILE", "Deletion of a security profile", "Suppression d'un profil de sécurité"),
    ("STP_IMPORT_CERTIFICATE", "Registration of a certificate", "Enregistrement d'un certificat"),
    ("STP_REVOKE_CERTIFICATE", "Revocation of a certificate", "Révocation d'un certificat"),
    ("STP_DELETE_CERTIFICATE", "Deletion of a certificate", "Suppression d'un certificat"),
    ("STP_IMPORT_TRUST_ANCHOR", "Addition of trusted certificates", "Ajout de certificats de confiance"),
    ("STP_DELETE_TRUST_ANCHOR", "Removal of trusted certificates", "Retrait de certificats de confiance"),
    ("STP_IMPORT_CRL", "Import of a revocation list", "Import d'une liste de révocation"),
    ("SANITY_CHECK_SIP", "Antivirus scan", "Analyse antivirale"),
    ("CHECK_IC_AP_RELATION", "Check that the contract allows the profile", "Contrôle du profil au regard du contrat"),
    ("CHECK_ARCHIVEPROFILE", "Check against the archival profile", "Contrôle au regard du profil d'archivage"),
    ("OBJECTS_LIST_EMPTY", "Search for objects", "Recherche des objets"),
    ("OG_OBJECTS_FORMAT_CHECK", "Identification of formats", "Identification des formats"),
    ("CHECK_OBJECT_GROUP_SCHEMA", "Check of objects' metadata", "Contrôle des métadonnées des objets"),
    ("CHECK_ARCHIVE_UNIT_PROFILE", "Check against unit profiles", "Contrôle au regard des profils d'unité"),
    ("CHECK_CLASSIFICATION_LEVEL", "Check of classification levels", "Contrôle des niveaux de classification"),
    ("UNITS_RULES_COMPUTE", "Check of management rules", "Contrôle des règles de gestion"),
    ("STP_ACCESSION_REGISTRATION", "Registration of the accession", "Enregistrement de l'entrée"),
    ("ACCESSION_REGISTRATION", "Entry in the accession register", "Inscription au registre des fonds"),
    ("STP_SANITY_CHECK_SIP", "First checks of the package", "Premiers contrôles du paquet"),
    ("CHECK_CONTAINER", "Check of the container", "Contrôle du conteneur"),
    ("MANIFEST_FILE_NAME_CHECK", "Search for the manifest", "Recherche du bordereau"),
    ("STP_UPLOAD_SIP", "Reception of the package", "Réception du paquet"),
    ("UPLOAD_SIP", "Check of the files' names", "Contrôle des noms de fichiers"),
    ("STP_INGEST_CONTROL_SIP", "Checks of the manifest", "Contrôles du bordereau"),
    ("CHECK_SEDA", "Validation against SEDA", "Validation au regard du SEDA"),
    ("CHECK_HEADER", "Check of the header", "Contrôle de l'en-tête"),
    ("CHECK_AGENT", "Check of the agencies", "Contrôle des services"),
    ("CHECK_CONTRACT_INGEST", "Check of the ingest contract", "Contrôle du contrat d'entrée"),
    ("CHECK_NO_OBJECT", "Check that there is no object", "Contrôle de l'absence d'objets"),
    ("CHECK_MANIFEST_DATAOBJECT_VERSION", "Check of usages and versions", "Contrôle des usages et des versions"),
    ("CHECK_MANIFEST_OBJECTNUMBER", "Pairing of files with objects", "Rapprochement des fichiers et des objets"),
    ("CHECK_MANIFEST", "Check of the structure", "Contrôle de la structure"),
    ("LFC_CREATION", "Start of the life cycle", "Ouverture du cycle de vie"),
    ("CHECK_CONSISTENCY", "Check that each group has a unit", "Contrôle du lien entre groupes et unités"),
    ("STP_OG_CHECK_AND_TRANSFORME", "Checks of the objects", "Contrôles des objets"),
    ("CHECK_DIGEST", "Check of digests", "Contrôle des empreintes"),
    ("CHECK_OBJECT_SIZE", "Check of sizes", "Contrôle des tailles"),
    ("STP_UNIT_CHECK_AND_PROCESS", "Checks of the units", "Contrôles des unités"),
    ("CHECK_UNIT_SCHEMA", "Check of descriptions", "Contrôle des descriptions"),
    ("STP_OBJ_STORING", "Storing of the objects", "Prise en charge des objets"),
    ("OBJ_STORAGE", "Writing of files", "Écriture des fichiers"),
    ("OG_METADATA_INDEXATION", "Indexing of object groups", "Indexation des groupes d'objets"),
    ("STP_UNIT_METADATA", "Indexing of the units", "Indexation des unités"),
    ("UNIT_METADATA_INDEXATION", "Indexing of descriptions", "Indexation des descriptions"),
    ("STP_OG_STORING", "Storing of the object groups", "Prise en charge des groupes d'objets"),
    ("COMMIT_LIFE_CYCLE_OBJECT_GROUP", "Life cycles of groups", "Cycles de vie des groupes"),
    ("OG_METADATA_STORAGE", "Writing of groups' metadata", "Écriture des métadonnées des groupes"),
    ("STP_UNIT_STORING", "Storing of the units", "Prise en charge des unités"),
    ("COMMIT_LIFE_CYCLE_UNIT", "Life cycles of units", "Cycles de vie des unités"),
    ("UNIT_METADATA_STORAGE", "Writing of descriptions", "Écriture des descriptions"),
    ("STP_INGEST_FINALISATION", "End of the ingest", "Fin de l'entrée"),
    ("ROLL_BACK", "Writing to the store", "Écriture dans le dépôt"),
    ("CHECK_DATAOBJECTPACKAGE", "Checks of units and objects", "Contrôles des unités et des objets"),
    ("MANIFEST_DIGEST_CHECK", "Check of the manifest's digest", "Contrôle de l'empreinte du bordereau"),
    ("STP_STORAGE_AVAILABILITY_CHECK", "Checks of the disk", "Contrôles du disque"),
    ("STORAGE_AVAILABILITY_CHECK", "Check that there is room", "Contrôle de la place disponible"),
    ("STP_UPDATE_OBJECT_GROUP", "Changes to stored groups", "Modification de groupes conservés"),
    ("OBJECT_GROUP_UPDATE", "Completing of stored groups", "Complément de groupes conservés"),
    ("CALC_CHECK", "Check of a file's digest", "Contrôle de l'empreinte d'un fichier"),
    ("CHECK_SIZE", "Check of a file's size", "Contrôle de la taille d'un fichier"),
    ("FILE_FORMAT", "Identification of a file's format", "Identification du format d'un fichier"),
    ("OBJECT_STORAGE_SUB_TASK", "Writing of a file", "Écriture d'un fichier"),
    ("INGEST_BLANK_TEST", "Trial of a transfer", "Entrée à blanc"),
    ("CHECK_RULES", "Check of the rules", "Contrôle des règles"),
    ("COMMIT_RULES", "Writing of the rules", "Écriture des règles"),
    ("USED_CONTRACT", "Changed agencies that contracts name", "Services modifiés que des contrats désignent"),
    ("USED_AU", "Changed agencies that have holdings", "Services modifiés qui ont des fonds"),
    ("IMPORT_EXTERNAL_SCHEMA", "Import of a unit's paths", "Import de chemins d'unité"),
    ("STP_PERSONAL_CERTIFICATE_CHECK", "Request that needs a person", "Requête qui exige une personne"),
    ("PERSONAL_CERTIFICATE_CHECK", "Check of a personal certificate", "Contrôle d'un certificat personnel"),
    ("EXPORT_DIP", "Export of a DIP", "Export d'un DIP"),
    ("STP_CREATE_MANIFEST", "Description of the package", "Description du paquet"),
    ("CREATE_MANIFEST", "Writing of the manifest", "Rédaction du bordereau"),
    ("STP_PUT_BINARY_ON_WORKSPACE", "Gathering of the objects", "Rassemblement des objets"),
    ("PUT_BINARY_ON_WORKSPACE", "Copying of files", "Copie des fichiers"),
    ("STP_STORE_MANIFEST", "End of the export", "Fin de l'export"),
    ("STORE_MANIFEST", "Writing of the package", "Écriture du paquet"),
    ("LOST_REQUEST", "Request that could not be read back", "Requête qui n'a pas pu être relue"),
    ("RUN", "Running of the operation", "Exécution de l'opération"),
    ("ATR_NOTIFICATION", "Writing of the reply", "Rédaction de la réponse"),
];
