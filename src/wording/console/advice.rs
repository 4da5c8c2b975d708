//! A fix names a command. Where a screen does that command's work, the console names the screen.

use super::Texts;
use crate::wording::Lang;

/// What a fix holds in either language, and the words that replace it whole. The first fits.
#[rustfmt::skip]
const ON_SCREEN: &[(&str, &str, &str)] = &[
    ("`archive import formats`", "convert the file, or have its format added on the server", "convertissez le fichier, ou faites ajouter son format sur le serveur"),
    ("`archive import ontology`", "correct it, or have the field added to the ontology on the server", "corrigez-le, ou faites ajouter le champ à l'ontologie sur le serveur"),
    ("`archive import profile-file`", "check the profile's identifier, and give it its schema under Settings", "vérifiez l'identifiant du profil, et donnez-lui son schéma dans les Paramètres"),
    ("`archive import ", "correct the identifier, or define it under Settings", "corrigez l'identifiant, ou définissez-le dans les Paramètres"),
    ("`archive referential activate ", "have an administrator make it active, under Settings", "faites-le activer par un administrateur, dans les Paramètres"),
    ("`archive referential export`", "keep the entries that the file leaves out, or start from the downloaded list", "gardez les entrées que le fichier omet, ou partez de la liste téléchargée"),
    ("`archive list operations`", "check the address, or look for it in the logbook", "vérifiez l'adresse, ou cherchez-la dans le journal"),
    ("`archive list ", "check its spelling against the lists under Settings", "vérifiez son orthographe d'après les listes des Paramètres"),
    ("`archive trust add ", "have an administrator add those that you trust, under Settings", "faites ajouter celles que vous reconnaissez par un administrateur, dans les Paramètres"),
    ("`archive search`", "find the unit by a search; its page gives its identifier", "trouvez l'unité par une recherche ; sa page donne son identifiant"),
    ("`archive show`", "check the field's name in SEDA, or search without a field", "vérifiez le nom du champ dans le SEDA, ou cherchez sans champ"),
    ("`archive show ", "see the unit's page", "voyez la page de l'unité"),
    (" --as folder ", "export the unit from its page", "exportez l'unité depuis sa page"),
    ("`archive release ", "wait for its end, or lift it on the page of the unit that it was put on", "attendez sa fin, ou levez-le sur la page de l'unité où il a été posé"),
    ("`archive log ", "see that operation in the logbook", "voyez cette opération dans le journal"),
    ("`archive audit --repair`", "run an audit under Health, and repair from a copy", "lancez un audit dans Intégrité, et réparez depuis une copie"),
    ("`archive config unset`", "give a period such as 30m, 6h or 7d, or leave it empty", "donnez une période telle que 30m, 6h ou 7d (jours), ou laissez vide"),
    ("`archive eliminate plan`", "go by the signed request, or freeze a new list under Disposal", "tenez-vous au bordereau signé, ou figez une nouvelle liste dans Élimination"),
    ("`archive seal --check`", "nothing, since all is sealed", "rien, puisque tout est scellé"),
    ("`archive identify`", "check that the file opens, or use a contract that accepts unknown formats", "vérifiez que le fichier s'ouvre, ou utilisez un contrat qui accepte les formats non identifiés"),
    ("`archive rebuild --salvage`", "run an audit under Health, and repair from a copy", "lancez un audit dans Intégrité, et réparez depuis une copie"),
    (" --exclude", "check it, and remove it from the folder if it should not be kept", "vérifiez-le, et retirez-le du dossier s'il ne doit pas être conservé"),
    (" --dry-run", "correct those listed, then send it again", "corrigez ceux de la liste, puis renvoyez-le"),
    (" --kind sip", "remove the objects, or choose the kind “Archives”", "retirez les objets, ou choisissez la nature « Archives »"),
    (" --update", "choose another identifier, or open that entry to change it", "choisissez un autre identifiant, ou ouvrez cette entrée pour la modifier"),
];

impl Texts {
    /// What only the server's owner can do keeps its command.
    pub fn advice(self, fix: &str) -> &str {
        match ON_SCREEN.iter().find(|(mark, ..)| fix.contains(mark)) {
            Some((_, _, french)) if self.0 == Lang::French => french,
            Some((_, english, _)) => english,
            None => fix,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::referential::Referential;
    use crate::refusal::Refusal;
    use crate::wording::Worded;

    #[test]
    fn a_usual_refusal_sends_nobody_to_a_terminal() {
        let refusals = [
            Refusal::NoUnit { name: "a".into() },
            Refusal::NoOperation { name: "a".into() },
            Refusal::NoEntry { of: Referential::Rules, identifier: "a".into() },
        ];
        for lang in [Lang::English, Lang::French] {
            for fix in refusals.iter().map(|it| it.words(lang).fix) {
                assert!(fix.contains('`') && !Texts(lang).advice(&fix).contains('`'), "{fix}");
            }
        }
        assert_eq!(Texts(Lang::English).advice("run `archive rebuild`"), "run `archive rebuild`");
    }
}
