//! What each paper states above its table, and notes below it.

use super::figures::{many, number, time};
use crate::wording::{Lang, say};

pub fn slip_statement(lang: Lang) -> String {
    say!(
        lang,
        "The submitting agency hands over the archives described below. The archive service has checked them, and takes them into its custody once both have signed this slip.",
        "Le service versant remet les archives décrites ci-dessous. Le service d’archives les a contrôlées, et en assume la conservation dès que ce bordereau est signé des deux parties."
    )
}

pub fn outgoing_statement(lang: Lang) -> String {
    say!(
        lang,
        "The archive service hands over the archives described below to the receiving service, which takes them into its custody once both have signed this slip. The transferring service keeps its copy until it has recorded the reply that accepts them.",
        "Le service d’archives remet les archives décrites ci-dessous au service destinataire, qui en assume la conservation dès que ce bordereau est signé des deux parties. Le service d’origine garde son exemplaire jusqu’à l’enregistrement de la réponse qui les accepte."
    )
}

pub fn slip_notes(units_gone: u64, lang: Lang) -> Vec<String> {
    let gone = number(units_gone, lang);
    let always = say!(
        lang,
        "A row counts all that is filed below it, but each sub-folder gives its own rules. Titles and rules are those of the day of issue.",
        "Une ligne compte tout ce qui est classé sous elle, mais chaque sous-dossier indique ses propres règles. Les intitulés et les règles sont ceux du jour de l’édition."
    );
    let gone = say!(
        lang,
        "Units of this transfer that have since left the archive, and are not listed: {gone}.",
        "Unités de ce versement sorties depuis des archives, et non énumérées\u{a0}: {gone}."
    );
    [always].into_iter().chain((units_gone > 0).then_some(gone)).collect()
}

pub fn request_statement(is_empty: bool, lang: Lang) -> String {
    if is_empty {
        return say!(
            lang,
            "None of the archives that were examined may be destroyed on that day.",
            "Aucune des archives examinées n’est éliminable à cette date."
        );
    }
    say!(
        lang,
        "The agency asks for leave to destroy the archives described below, whose retention period has ended. Nothing is destroyed before the supervisor has approved it (in France: Code du patrimoine, articles L212-2, L212-3, R212-14 and R212-51).",
        "Le service demande l’autorisation de détruire les archives décrites ci-dessous, dont la durée d’utilité administrative est échue. Aucune destruction n’a lieu avant le visa (code du patrimoine, articles L212-2, L212-3, R212-14 et R212-51)."
    )
}

pub fn request_notes(is_empty: bool, spared: u64, lang: Lang) -> Vec<String> {
    let count = number(spared, lang);
    let signing = say!(
        lang,
        "Sign two copies, and keep them for ever. Each file counts in one row. To refuse a row spares all that it counts, the rows named in its last column, and the folders that hold them. What is filed in several rows is spared if one of them is refused.",
        "À signer en deux exemplaires, à conserver sans limite de durée. Chaque fichier compte dans une seule ligne. Le refus d’une ligne épargne tout ce qu’elle compte, les lignes citées dans sa dernière colonne et les dossiers qui les contiennent. Ce qui est classé dans plusieurs lignes est épargné dès que l’une d’elles est refusée."
    );
    let staying = say!(
        lang,
        "Units that were examined and are not part of this request: {count}.",
        "Unités examinées qui ne font pas partie de cette demande\u{a0}: {count}."
    );
    (!is_empty).then_some(signing).into_iter().chain((spared > 0).then_some(staying)).collect()
}

pub fn deposit_statement(ended: &str, lang: Lang) -> String {
    let time = time(ended, lang);
    say!(
        lang,
        "The archive service certifies that it received and stored the objects below on {time}. The size and the digest of each file were measured as it came in.",
        "Le service d’archives atteste avoir reçu et enregistré les objets ci-dessous le {time}. La taille et l’empreinte de chaque fichier ont été mesurées à son entrée."
    )
}

pub fn deposit_notes(objects_gone: u64, lang: Lang) -> Vec<String> {
    let count = number(objects_gone, lang);
    let note = say!(
        lang,
        "Objects that this transfer’s units no longer hold, and that are not listed: {count}.",
        "Objets que les unités de ce versement ne portent plus, et non énumérés\u{a0}: {count}."
    );
    Vec::from_iter((objects_gone > 0).then_some(note))
}

pub fn integrity_statement(ended: &str, damaged: u64, lang: Lang) -> String {
    let (time, files) = (time(ended, lang), many(damaged, "file", "fichier", lang));
    match damaged {
        0 => say!(
            lang,
            "The archive service certifies that, in the audit that ended on {time}, each of these files was read again in full and had the digest that was recorded when it came in.",
            "Le service d’archives atteste que, lors de l’audit achevé le {time}, chacun de ces fichiers a été relu en entier et présentait l’empreinte enregistrée à son entrée."
        ),
        _ => say!(
            lang,
            "Integrity is not certified. The audit that ended on {time} found a damaged or missing copy of {files}, at the head of the list.",
            "L’intégrité n’est pas attestée. L’audit achevé le {time} a trouvé une copie altérée ou absente pour {files}, en tête de liste."
        ),
    }
}

pub fn integrity_notes(unlisted: u64, unsure: u64, lang: Lang) -> Vec<String> {
    let (first, second) = (number(unlisted, lang), number(unsure, lang));
    let notes = [
        (
            unlisted,
            say!(
                lang,
                "Files that are counted and not listed, because the audit’s report does not name them or they have since left the archive: {first}.",
                "Fichiers comptés et non énumérés, parce que le rapport de l’audit ne les nomme pas ou qu’ils sont sortis depuis des archives\u{a0}: {first}."
            ),
        ),
        (
            unsure,
            say!(
                lang,
                "Files that are intact in the store, and that a replica could not show because it was away or behind: {second}.",
                "Fichiers intègres dans le dépôt, qu’une réplique absente ou en retard n’a pas pu présenter\u{a0}: {second}."
            ),
        ),
    ];
    notes.into_iter().filter(|(count, _)| *count > 0).map(|(_, note)| note).collect()
}

pub fn destruction_statement(ended: &str, lang: Lang) -> String {
    let time = time(ended, lang);
    say!(
        lang,
        "The archive service certifies that the units and objects below were erased from its store on {time}, with their descriptions.",
        "Le service d’archives atteste que les unités et les objets ci-dessous ont été effacés de son dépôt le {time}, avec leurs descriptions."
    )
}

pub fn destruction_notes(spared: u64, has_physical: bool, lang: Lang) -> Vec<String> {
    let count = number(spared, lang);
    let notes = [
        (
            true,
            say!(
                lang,
                "The store keeps no title, file name or digest of what it destroyed: the signed disposal request describes it. Replicas lose it at their next synchronisation. Exports and backups are not covered.",
                "Le dépôt ne garde ni intitulé, ni nom de fichier, ni empreinte de ce qu’il a détruit\u{a0}: le bordereau d’élimination signé le décrit. Les répliques le perdent à leur prochaine synchronisation. Les exports et les sauvegardes ne sont pas couverts."
            ),
        ),
        (
            has_physical,
            say!(
                lang,
                "Of a physical object, only the record was erased.",
                "D’un objet physique, seule la notice a été effacée."
            ),
        ),
        (
            spared > 0,
            say!(
                lang,
                "Units that were proposed and not destroyed, because they were refused, held or not due: {count}.",
                "Unités proposées et non détruites, parce que refusées, gelées ou non éliminables\u{a0}: {count}."
            ),
        ),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note).collect()
}
