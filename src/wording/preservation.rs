//! Preservations: what they did, and why they stopped.

use super::{Lang, Worded, Words, say, size, words};
use crate::lifecycle::preservation::{Fault, Summary, Written};
use crate::model::Outcome;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            NoFolder => words!(lang,
                "no folder is set from which griffins may be run" => "name it with `archive config set griffins-folder FOLDER`",
                "aucun dossier n'est réglé d'où lancer les griffons" => "désignez-le avec `archive config set griffins-folder DOSSIER`"),
            NotAName { griffin, name } => words!(lang,
                "the ExecutableName of the griffin {griffin}, “{name}”, is not a plain name" => "import the griffin with the name of its folder inside griffins-folder",
                "l'ExecutableName du griffon {griffin}, « {name} », n'est pas un simple nom" => "importez le griffon avec le nom de son dossier dans griffins-folder"),
            NoProgram { griffin, name } => words!(lang,
                "the griffin {griffin} is not installed: griffins-folder has no file “{name}/griffin”" => "put the program there, or correct its ExecutableName",
                "le griffon {griffin} n'est pas installé : griffins-folder n'a pas de fichier « {name}/griffin »" => "placez-y le programme, ou corrigez son ExecutableName"),
            PhysicalTarget => words!(lang,
                "the scenario makes files, and a file cannot be a PhysicalMaster" => "choose another target usage",
                "le scénario produit des fichiers, et un fichier ne peut pas être un PhysicalMaster" => "choisissez un autre usage cible"),
            NoObjects { source } => {
                let source = source.name();
                words!(lang,
                    "none of the units has a {source} file in a format that the scenario treats" => "check the units, the source usage and the scenario's FormatList",
                    "aucune des unités n'a de fichier {source} dans un format que traite le scénario" => "vérifiez les unités, l'usage source et la FormatList du scénario")
            }
            NotRun { griffin, reason } => words!(lang,
                "the griffin {griffin} could not be run: {reason}" => "check that its file is executable, and that its interpreter is installed",
                "le griffon {griffin} n'a pas pu être lancé : {reason}" => "vérifiez que son fichier est exécutable, et que son interpréteur est installé"),
            TooSlow { griffin, seconds } => words!(lang,
                "the griffin {griffin} was stopped after {seconds} s" => "raise the scenario's Timeout, which covers a whole batch",
                "le griffon {griffin} a été arrêté après {seconds} s" => "augmentez le Timeout du scénario, qui vaut pour tout un lot"),
            NoResult { griffin } => words!(lang,
                "the griffin {griffin} left no readable result.json" => "repair the griffin; with Debug in the scenario, the report has its last words",
                "le griffon {griffin} n'a pas laissé de result.json lisible" => "réparez le griffon ; avec Debug dans le scénario, le rapport contient ses derniers messages"),
            NoAnswer { griffin, object } => words!(lang,
                "the result.json of the griffin {griffin} has no entry for the object {object}" => "have the griffin answer for each of its Inputs",
                "le result.json du griffon {griffin} n'a pas d'entrée pour l'objet {object}" => "faites répondre le griffon pour chacun de ses Inputs"),
            Gone { object } => words!(lang,
                "the object {object} was removed or hidden while the griffins ran" => "run the preservation again",
                "l'objet {object} a été supprimé ou masqué pendant le travail des griffons" => "relancez la préservation"),
            SomeFailed { count } => words!(lang,
                "objects on which every action failed: {count}; nothing was kept" => "leave out those that the report names, or use `archive preserve --keep-going`",
                "objets sur lesquels toutes les actions ont échoué : {count} ; rien n'a été conservé" => "écartez ceux que nomme le rapport, ou utilisez `archive preserve --keep-going`"),
            TooLarge { size: own, most } => {
                let (own, most) = (size(*own, lang), size(*most, lang));
                words!(lang,
                    "the file is left out: it has {own}, and the scenario's MaxSize is {most}" => "raise MaxSize",
                    "le fichier est écarté : il fait {own}, et le MaxSize du scénario est de {most}" => "augmentez MaxSize")
            }
            Declined { said } => quoting(
                said,
                lang,
                words!(lang,
                "the griffin did not succeed on this file" => "check the file, and the Args of the scenario",
                "le griffon n'a pas abouti sur ce fichier" => "vérifiez le fichier, et les Args du scénario"),
            ),
            NotAsked => words!(lang,
                "the griffin answered for an action that the scenario does not ask for" => "repair the griffin, or add the action to ActionDetail",
                "le griffon a répondu pour une action que le scénario ne demande pas" => "réparez le griffon, ou ajoutez l'action à ActionDetail"),
            NoOutput => words!(lang,
                "the griffin gave no output for this action" => "check that it knows the action",
                "le griffon n'a rien rendu pour cette action" => "vérifiez qu'il connaît l'action"),
            Lacks { field } => words!(lang,
                "the griffin's output has no usable {field}" => "repair the griffin",
                "la sortie du griffon n'a pas de {field} utilisable" => "réparez le griffon"),
            NoFile { name } => words!(lang,
                "the OutputName “{name}” is not the name of a plain file in output-files" => "have the griffin write the file there, and give its bare name",
                "l'OutputName « {name} » n'est pas le nom d'un fichier ordinaire dans output-files" => "faites-y écrire le fichier par le griffon, et donner son seul nom"),
            Unidentified => words!(lang,
                "the new file is in no known format" => "check that it opens",
                "le nouveau fichier n'est dans aucun format connu" => "vérifiez qu'il s'ouvre"),
            TooLong { most } => words!(lang,
                "an extracted value has more than {most} bytes" => "filter it out in the scenario, or raise max-value-bytes",
                "une valeur extraite dépasse {most} octets" => "filtrez-la dans le scénario, ou augmentez max-value-bytes"),
            TextCut { most } => words!(lang,
                "only the first {most} bytes of the text are kept in TextContent" => "to keep it whole, GENERATE a TextContent file too",
                "seuls les {most} premiers octets du texte sont gardés dans TextContent" => "pour le garder entier, produisez aussi un fichier TextContent avec GENERATE"),
            NoVersionLeft { usage } => {
                let usage = usage.name();
                words!(lang,
                    "a group already has the highest version number of {usage}" => "choose another target usage",
                    "un groupe a déjà le plus haut numéro de version de {usage}" => "choisissez un autre usage cible")
            }
        }
    }
}

/// A fault, with what the griffin said of it.
pub struct Quoting<'a>(pub &'a Fault, pub &'a str);

impl Worded for Quoting<'_> {
    fn words(&self, lang: Lang) -> Words {
        quoting(self.1, lang, self.0.words(lang))
    }
}

fn quoting(said: &str, lang: Lang, Words { cause, fix }: Words) -> Words {
    let cause =
        if said.is_empty() { cause } else { say!(lang, "{cause}: {said}", "{cause} : {said}") };
    Words { cause, fix }
}

/// The first line of the command's answer.
pub fn preserved(summary: &Summary, outcome: Outcome, is_dry: bool, lang: Lang) -> String {
    let Summary { objects: sources, failed, written: Written { objects, groups, units }, .. } =
        summary;
    match (outcome.is_accepted(), is_dry) {
        (false, _) => say!(lang, "Stopped: nothing was changed", "Arrêt : rien n'a été modifié"),
        (true, true) => say!(
            lang,
            "Objects that the scenario applies to: {sources}",
            "Objets auxquels s'applique le scénario : {sources}"
        ),
        (true, false) => say!(
            lang,
            "Source objects: {sources}, failed: {failed}, new objects: {objects}, groups changed: {groups}, units changed: {units}",
            "Objets sources : {sources}, en échec : {failed}, nouveaux objets : {objects}, groupes modifiés : {groups}, unités modifiées : {units}"
        ),
    }
}

#[rustfmt::skip]
pub(super) const SUBJECTS: &[(&str, &str, &str)] = &[
    ("STP_IMPORT_GRIFFIN", "Import of griffins", "Import des griffons"),
    ("STP_UPDATE_GRIFFIN", "Change of a griffin", "Modification d'un griffon"),
    ("STP_IMPORT_PRESERVATION_SCENARIO", "Import of preservation scenarios", "Import des scénarios de préservation"),
    ("STP_UPDATE_PRESERVATION_SCENARIO", "Change of a preservation scenario", "Modification d'un scénario de préservation"),
    ("PRESERVATION", "Preservation", "Préservation"),
    ("STP_PREPARATION", "Preparation", "Préparation"),
    ("PRESERVATION_PREPARATION", "Choice of objects and griffins", "Choix des objets et des griffons"),
    ("PRESERVATION_ACTION", "Work of the griffins", "Travail des griffons"),
    ("PRESERVATION_SIEGFRIED_IDENTIFICATION", "Identification of a new file's format", "Identification du format d'un nouveau fichier"),
    ("PRESERVATION_BINARY_HASH", "Digest of a new file", "Empreinte d'un nouveau fichier"),
    ("PRESERVATION_STORAGE_BINARY", "Writing of a new file", "Écriture d'un nouveau fichier"),
    ("PRESERVATION_INDEXATION_METADATA", "Update of objects' metadata", "Modification des métadonnées des objets"),
    ("PRESERVATION_EXTRACTION_AU", "Extraction of metadata for units", "Extraction de métadonnées pour les unités"),
    ("PRESERVATION_PREPARATION_INSERTION_AU_METADATA", "Listing of the units", "Liste des unités"),
    ("PRESERVATION_INSERTION_AU_METADATA", "Writing of extracted metadata", "Écriture des métadonnées extraites"),
    ("PRESERVATION_ACCESSION_REGISTRATION", "Entry in the accession register", "Inscription au registre des fonds"),
    ("PRESERVATION_FINALIZATION", "Writing of the report", "Rédaction du rapport"),
];
