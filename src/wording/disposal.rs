//! Eliminations, transfers and deletions of versions: what they did, and what they spared.

use std::path::Path;

use super::{Lang, report, say};
use crate::consult::operations::Totals;
use crate::export::dispatch::Sent;
use crate::lifecycle::Reason;
use crate::model::{Id, Outcome};

#[rustfmt::skip]
pub fn reason(reason: &Reason, lang: Lang) -> String {
    match reason {
        Reason::NotYet(Some(day)) => say!(lang, "it is due on {day}", "elle arrive à échéance le {day}"),
        Reason::NotYet(None) => say!(lang, "one of its rules has no known end", "l'une de ses règles n'a pas d'échéance connue"),
        Reason::Held(rules) => {
            let rules = rules.join(", ");
            say!(lang, "it is under the hold {rules}", "elle est sous le gel {rules}")
        }
        _ => status(reason.code(), lang).to_owned(),
    }
}

/// A status of a report.
pub fn status(code: &str, lang: Lang) -> &str {
    match STATUSES.iter().find(|(known, ..)| *known == code) {
        Some((_, _, french)) if lang == Lang::French => french,
        Some((_, english, _)) => english,
        None => code,
    }
}

pub fn planned(plan: Id, [destroy, keep, conflict]: [usize; 3], lang: Lang) -> String {
    say!(
        lang,
        "Plan {plan}: {destroy} to destroy, {keep} to keep, {conflict} in conflict",
        "Plan {plan} : {destroy} à détruire, {keep} à conserver, {conflict} en conflit"
    )
}

pub fn next_step(plan: Id, lang: Lang) -> String {
    say!(
        lang,
        "Nothing was destroyed. Once it is approved: archive eliminate run {plan} --approval TEXT",
        "Rien n'a été détruit. Après le visa : archive eliminate run {plan} --approval TEXTE"
    )
}

pub fn to_destroy(lang: Lang) -> String {
    say!(
        lang,
        "To destroy, each with all below it:",
        "À détruire, chacune avec tout ce qu'elle contient :"
    )
}

pub fn to_spare(lang: Lang) -> String {
    say!(lang, "Spared, and why:", "Épargnées, et pourquoi :")
}

/// For units in a folder that is not one of them.
pub fn inside(title: &str, lang: Lang) -> String {
    say!(lang, "in “{title}”", "dans « {title} »")
}

#[rustfmt::skip]
pub fn destroyed(units: u64, objects: u64, outcome: Outcome, is_dry: bool, lang: Lang) -> String {
    match outcome.is_accepted() {
        true if is_dry => say!(lang,
            "Units that would be erased: {units}. Objects: {objects}. Nothing was erased",
            "Unités qui seraient effacées : {units}. Objets : {objects}. Rien n'a été effacé"),
        true => say!(lang,
            "Units erased: {units}. Objects erased: {objects}",
            "Unités effacées : {units}. Objets effacés : {objects}"),
        false => say!(lang, "Refused: nothing was erased", "Refusé : rien n'a été effacé"),
    }
}

/// `None` for the path of a SIP that was refused.
#[rustfmt::skip]
pub fn sent(path: Option<&Path>, sent: &Sent, lang: Lang) -> String {
    let Some(path) = path else { return say!(lang, "No SIP was written", "Aucun SIP n'a été écrit") };
    let Sent { units, objects, bytes, .. } = *sent;
    let written = report::written(path, &report::totals(Totals { units, objects, bytes }, lang), lang);
    say!(lang,
        "{written}. The units stay until `archive transfer reply`; print the slip before that, with `archive paper`",
        "{written}. Les unités restent jusqu'à `archive transfer reply` ; imprimez le bordereau avant, avec `archive paper`")
}

#[rustfmt::skip]
pub fn notices(&Sent { held, sent_before, .. }: &Sent, lang: Lang) -> Vec<String> {
    let held = (held > 0).then(|| say!(lang,
        "units of this SIP that are under a hold: {held}; `archive transfer reply` deletes none of them while it lasts",
        "unités de ce SIP qui sont sous un gel : {held} ; `archive transfer reply` n'en supprime aucune tant qu'il dure"));
    let again = (sent_before > 0).then(|| say!(lang,
        "units of this SIP that were already in another transfer: {sent_before}",
        "unités de ce SIP qui figuraient déjà dans un autre transfert : {sent_before}"));
    held.into_iter().chain(again).collect()
}

/// The fields of an operation's data that tell on whose word it acted.
pub fn grounds(lang: Lang) -> [(&'static str, String); 4] {
    [
        ("Plan", say!(lang, "Plan", "Plan")),
        ("Approval", say!(lang, "Approval", "Visa")),
        ("Except", say!(lang, "Except", "Sauf")),
        ("ArchivalAgency", say!(lang, "Sent to", "Envoyé à")),
    ]
}

#[rustfmt::skip]
pub fn shortened(lang: Lang) -> String {
    say!(lang,
        "this is not the original: what described erased units or objects has been taken out",
        "ce n'est pas l'original : ce qui décrivait des unités ou des objets effacés en a été retiré")
}

#[rustfmt::skip]
const STATUSES: &[(&str, &str, &str)] = &[
    ("DESTROY", "to be destroyed", "à détruire"),
    ("DELETED", "erased", "effacée"),
    ("ALREADY_DELETED", "it had already gone", "elle était déjà partie"),
    ("NO_APPRAISAL_RULE", "it has no appraisal rule", "elle n'a pas de durée d'utilité administrative"),
    ("FINAL_ACTION_KEEP", "its final action is to keep it", "son sort final est la conservation"),
    ("NOT_EXPIRED", "one of its rules has not ended", "l'une de ses règles n'est pas échue"),
    ("HOLDING_UNIT", "it is part of a holding tree", "elle fait partie d'un arbre de positionnement"),
    ("FINAL_ACTION_INCONSISTENCY", "its agency says both to keep it and to destroy it", "son producteur demande à la fois sa conservation et sa destruction"),
    ("KEPT_BY_ANOTHER_AGENCY", "one agency would destroy it, and another keeps it", "un producteur la détruirait, et un autre la conserve"),
    ("OBJECTS_NOT_PLANNED", "it has gained objects since the plan, and needs a new one", "elle a reçu des objets depuis le plan : il en faut un nouveau"),
    ("CHANGED_SINCE_PLAN", "its description has changed since the plan, and it needs a new one", "sa description a changé depuis le plan : il en faut un nouveau"),
    ("GLOBAL_STATUS_KEEP", "it is not due", "elle n'est pas éliminable"),
    ("GLOBAL_STATUS_CONFLICT", "a hold or a conflict of rules stands in the way", "un gel ou un conflit de règles s'y oppose"),
    ("NON_DESTROYABLE_HAS_CHILD_UNITS", "a unit below it stays", "une unité située sous elle reste"),
    ("EXCEPTED", "the approval leaves it out", "le visa l'exclut"),
    ("BLOCKED_BY_HOLD_RULE", "a hold stands in the way", "un gel s'y oppose"),
    ("OBJECTS_NOT_TRANSFERRED", "it has objects that were not sent", "elle a des objets qui n'ont pas été envoyés"),
    ("CHANGED_SINCE_TRANSFER", "its description has changed since it was sent", "sa description a changé depuis son envoi"),
    ("VERSION_NOT_FOUND", "it has no such version", "cette version n'existe pas"),
    ("USAGE_NOT_ALLOWED", "the access contract does not give this usage", "le contrat d'accès ne donne pas cet usage"),
    ("FIRST_BINARY_MASTER", "the version is the original", "cette version est l'original"),
    ("LAST_OF_ITS_USAGE", "the version is the last of its usage", "cette version est la dernière de son usage"),
    ("REQUIRED_BY_MANAGEMENT_CONTRACT", "the management contract requires the version", "le contrat de gestion exige cette version"),
];

/// What follows `ELIMINATION_ACTION_` or `TRANSFER_REPLY_`.
#[rustfmt::skip]
pub(super) const STEPS: &[(&str, &str, &str)] = &[
    ("PREPARATION", "Checks of the request", "Contrôles de la requête"),
    ("CHECK_DISTRIBUTION_THRESHOLD", "Check of the number of units", "Contrôle du nombre d'unités"),
    ("UNIT_PREPARATION", "Verdict on each unit", "Verdict sur chaque unité"),
    ("DELETE_UNIT", "Erasure of units", "Effacement des unités"),
    ("OBJECT_GROUP_PREPARATION", "Listing of the object groups", "Liste des groupes d'objets"),
    ("DELETE_OBJECT_GROUP", "Erasure of object groups", "Effacement des groupes d'objets"),
    ("DETACH_OBJECT_GROUP", "Detachment of a shared group", "Détachement d'un groupe partagé"),
    ("ACCESSION_REGISTER_PREPARATION", "Count of what goes", "Décompte de ce qui sort"),
    ("ACCESSION_REGISTER_UPDATE", "Update of the accession register", "Mise à jour du registre des fonds"),
    ("REPORT_GENERATION", "Writing of the report", "Rédaction du rapport"),
    ("FINALIZATION", "End of the operation", "Fin de l'opération"),
];

#[rustfmt::skip]
pub(super) const SUBJECTS: &[(&str, &str, &str)] = &[
    ("ELIMINATION_PLAN", "Plan of elimination", "Plan d'élimination"),
    ("ELIMINATION_ACTION", "Elimination", "Élimination"),
    ("ELIMINATION_ANALYSIS", "Analysis for elimination", "Analyse d'élimination"),
    ("ELIMINATION_ANALYSIS_CHECK_DISTRIBUTION_THRESHOLD", "Check of the number of units", "Contrôle du nombre d'unités"),
    ("ELIMINATION_ANALYSIS_PREPARATION", "Checks of the request", "Contrôles de la requête"),
    ("ELIMINATION_ANALYSIS_UNIT_INDEXATION", "Noting of verdicts", "Inscription des verdicts"),
    ("ELIMINATION_ANALYSIS_FINALIZATION", "End of the analysis", "Fin de l'analyse"),
    ("ARCHIVE_TRANSFER", "Transfer to another archive", "Transfert vers un autre service d'archives"),
    ("CHECK_ALREADY_IN_TRANSFER", "Search for earlier transfers", "Recherche des transferts antérieurs"),
    ("TRANSFER_REPLY", "Reply to a transfer", "Réponse à un transfert"),
    ("VERIFY_ARCHIVAL_TRANSFER_REPLY", "Check of the reply", "Contrôle de la réponse"),
    ("SAVE_ARCHIVAL_TRANSFER_REPLY", "Storage of the reply", "Conservation de la réponse"),
    ("DELETE_GOT_VERSIONS", "Deletion of object versions", "Suppression de versions d'objets"),
    ("DELETE_GOT_VERSIONS_PREPARATION", "Checks of the request", "Contrôles de la requête"),
    ("DELETE_GOT_VERSIONS_ACTION", "Erasure of the versions", "Effacement des versions"),
    ("DELETE_GOT_VERSIONS_FINALIZATION", "Writing of the report", "Rédaction du rapport"),
];
