//! Updates, moves and holds: what they did, and why they were refused.

use super::{Lang, Worded, Words, say, size, words};
use crate::lifecycle::Notice;
use crate::model::Outcome;
use crate::model::operation::Caller;
use crate::refusal::lifecycle::Fault;
use crate::rules::Misshapen;
use crate::seda::Unfit;

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            Unfit(unfit) => unfit.words(lang),
            Seda(fault) => fault.words(lang),
            Flaw(flaw) => flaw.words(lang),
            Rules(misshapen) => misshapen.words(lang),
            Character { field } => words!(lang,
                "{field} holds a control character, which XML cannot carry" => "remove it",
                "{field} contient un caractère de contrôle, que XML ne peut pas porter" => "retirez-le"),
            TooLong { field, most } => {
                let most = size(*most, lang);
                words!(lang,
                    "{field} is longer than the limit of {most}" => "shorten it, or raise the setting max-value-bytes",
                    "{field} dépasse la limite de {most}" => "raccourcissez-le, ou augmentez le réglage max-value-bytes")
            }
            CostlyReplacement { field } => words!(lang,
                "the replacement in {field} takes too long, or gives too long a text" => "use a simpler pattern, or a shorter replacement",
                "le remplacement dans {field} prend trop de temps, ou donne un texte trop long" => "utilisez un motif plus simple, ou un remplacement plus court"),
            SystemField { field } => words!(lang,
                "{field} is a system field, which an update of descriptions cannot change" => "leave it out; rules are changed by /units/rules",
                "{field} est un champ système, qu'une modification des descriptions ne peut pas changer" => "retirez-le ; les règles se modifient par /units/rules"),
            NoTarget { name } => words!(lang,
                "a reference points to “{name}”, which is no unit, group or object of this archive" => "give a system id, or name what is elsewhere with RepositoryArchiveUnitPID or ExternalReference",
                "une référence désigne « {name} », qui n'est ni une unité, ni un groupe, ni un objet de ces archives" => "donnez un identifiant système, ou nommez ce qui est ailleurs avec RepositoryArchiveUnitPID ou ExternalReference"),
            RulesInTree => words!(lang,
                "a unit of a holding tree has no rules and no holds" => "put them on the units below it",
                "une unité d'un arbre de positionnement n'a ni règles ni gels" => "placez-les sur les unités qui en dépendent"),
            NoFinalAction { category } => words!(lang,
                "the new rules of {category} come with no FinalAction" => "give FinalAction beside Rules",
                "les nouvelles règles de {category} n'ont pas de FinalAction" => "indiquez FinalAction à côté de Rules"),

            NothingAsked => words!(lang,
                "ruleActions, or one of its rules, asks for no change" => "say what to add, update or delete",
                "ruleActions, ou l'une de ses règles, ne demande aucune modification" => "indiquez quoi ajouter, modifier ou supprimer"),
            CategoryTwice { category } => words!(lang,
                "{category} is named twice among add, update and delete" => "send one request for each",
                "{category} est citée deux fois parmi add, update et delete" => "envoyez une requête pour chacune"),
            Contradiction { one, other } => words!(lang,
                "{one} and {other} cannot be given together" => "keep one of the two",
                "{one} et {other} ne peuvent pas être donnés ensemble" => "gardez l'un des deux"),
            Misplaced { key, place } => words!(lang,
                "{key} has no meaning in {place}" => "leave it out",
                "{key} n'a pas de sens dans {place}" => "retirez-le"),

            NotADay { text } => words!(lang,
                "the date {text} is not a day" => "write it as 2030-01-31",
                "la date {text} n'est pas un jour" => "écrivez-la ainsi : 2030-01-31"),
            DayToCome { day } => words!(lang,
                "{day} is after today, and nothing is destroyed before it is due" => "give today or an earlier day; an analysis may look ahead",
                "le {day} est à venir, et rien n'est détruit avant son échéance" => "indiquez aujourd'hui ou un jour passé ; une analyse peut anticiper"),
            NotAPlan { operation } => words!(lang,
                "the operation {operation} is not a plan of elimination" => "give the id that `archive eliminate plan` printed",
                "l'opération {operation} n'est pas un plan d'élimination" => "donnez l'identifiant affiché par `archive eliminate plan`"),
            SparesNothing { name } => words!(lang,
                "the plan would destroy neither {name} nor anything below it" => "give --except the id of a row of the request, or leave this one out",
                "le plan ne détruirait ni {name} ni rien de sa descendance" => "donnez à --except l'identifiant d'une ligne de la demande, ou omettez celui-ci"),
            Spared { count } => words!(lang,
                "{count} of the units may not go, and stay" => "the list of what is spared says why; unless it is a dry run, `archive log OPERATION` and the report keep it",
                "parmi les unités, {count} ne peuvent pas partir et restent" => "la liste de ce qui est épargné dit pourquoi ; sauf essai à blanc, `archive log OPERATION` et le rapport la conservent"),
            Hidden { count } => words!(lang,
                "the access contract hides {count} of the listed units" => "use a contract that shows them all",
                "le contrat d'accès masque {count} des unités de la liste" => "utilisez un contrat qui les montre toutes"),
            NotAReply => words!(lang,
                "this is not a SEDA ArchiveTransferReply with one ReplyCode and one MessageRequestIdentifier" => "give the other archive's reply as it came",
                "ce n'est pas un ArchiveTransferReply du SEDA avec un ReplyCode et un MessageRequestIdentifier" => "donnez la réponse de l'autre service telle qu'elle est arrivée"),
            InvalidReply { line, fault } => {
                let cause = fault.words(lang).cause;
                words!(lang,
                    "the reply is not valid SEDA, at line {line}: {cause}" => "ask the other archive for a valid reply",
                    "la réponse n'est pas conforme au SEDA, à la ligne {line} : {cause}" => "demandez une réponse conforme à l'autre service")
            }
            OtherArchive { found, asked } => words!(lang,
                "the reply comes from “{found}”, and the transfer was sent to “{asked}”" => "give that archive's reply, or send the units again with the right --to",
                "la réponse vient de « {found} », or le transfert a été envoyé à « {asked} »" => "donnez la réponse de ce service, ou renvoyez les unités avec le bon --to"),
            NothingToErase => words!(lang,
                "there is nothing to erase: the list is empty, or each of its units stays or has already gone" => "`archive log OPERATION` says what became of each",
                "il n'y a rien à effacer : la liste est vide, ou chacune de ses unités reste ou est déjà partie" => "`archive log OPERATION` dit ce qu'il en est de chacune"),
            NoObjects => words!(lang,
                "no unit that has objects matches" => "name the units that hold the files, and not their folder",
                "aucune unité dotée d'objets ne correspond" => "désignez les unités qui portent les fichiers, et non leur dossier"),
            NotAccepted { code } => words!(lang,
                "the other archive answered “{code}”, and so does not hold the units" => "mend what its reply objects to, and send a new transfer",
                "l'autre service a répondu « {code} », et ne conserve donc pas les unités" => "corrigez ce que sa réponse signale, et envoyez un nouveau transfert"),
            NoTransfer { name } => words!(lang,
                "the reply answers “{name}”, which is no transfer that this tenant sent" => "check the file and the tenant",
                "la réponse porte sur « {name} », qui n'est pas un transfert envoyé par ce tenant" => "vérifiez le fichier et le tenant"),
            Versions => words!(lang,
                "the usage is unknown, or the list of versions is empty or repeats one" => "give a usage such as Dissemination, and each number once",
                "l'usage est inconnu, ou la liste des versions est vide ou en répète une" => "indiquez un usage tel que Dissemination, et chaque numéro une fois"),

            NoUnits => words!(lang,
                "no unit matches" => "try the query as a search, under the same contract",
                "aucune unité ne correspond" => "essayez la requête en recherche, sous le même contrat"),
            SeveralUnits { count } => words!(lang,
                "{count} units match, and a query of a bulk update must name one" => "narrow the query",
                "{count} unités correspondent, or chaque requête d'une modification en lot doit en désigner une" => "précisez la requête"),
            Unchanged => words!(lang,
                "the unit already has these values" => "none is needed",
                "l'unité a déjà ces valeurs" => "rien à faire"),
            SomeFailed { count } => words!(lang,
                "units that the change would make invalid: {count}" => "see why in the answer to the request, or in the report (`archive log OPERATION --report FILE`)",
                "unités que la modification rendrait invalides : {count}" => "voyez pourquoi dans la réponse à la requête, ou dans le rapport (`archive log OPERATION --report FICHIER`)"),

            NotUpdatedBy => words!(lang,
                "that operation updated none of these units" => "give the id of an update, as `archive log --unit ID` shows it",
                "cette opération n'a modifié aucune de ces unités" => "donnez l'identifiant d'une modification, tel que le montre `archive log --unit ID`"),
            ChangedSince { unit, operation } => words!(lang,
                "the unit {unit} has changed since, in the operation {operation}" => "force the revert if the older values should win",
                "l'unité {unit} a changé depuis, dans l'opération {operation}" => "forcez l'annulation si les anciennes valeurs doivent l'emporter"),
            NothingToRevert => words!(lang,
                "that operation changed none of the fields asked for" => "only Title, Description, their translations and DescriptionLevel can be reverted; set the others again",
                "cette opération n'a modifié aucun des champs demandés" => "seuls Title, Description, leurs traductions et DescriptionLevel peuvent être rétablis ; ressaisissez les autres"),

            TooManyMoves { entries, units, links } => words!(lang,
                "a reclassification takes at most {entries} entries, {units} units and {links} links" => "split it, or move the unit above them",
                "un reclassement admet au plus {entries} entrées, {units} unités et {links} liens" => "scindez-le, ou déplacez l'unité qui les contient"),
            Links => words!(lang,
                "an entry has no $add or $pull, has one twice, or has one that names no parent" => "give each at most once, with at least one id in #unitups",
                "une entrée n'a ni $add ni $pull, en répète un, ou en a un qui ne nomme aucun parent" => "donnez chacun au plus une fois, avec au moins un identifiant dans #unitups"),
            NoParent { name } => words!(lang,
                "the parent “{name}” does not exist, or the contract hides it" => "correct its id, or use a contract that shows it",
                "le parent « {name} » n'existe pas, ou le contrat le masque" => "corrigez son identifiant, ou utilisez un contrat qui le montre"),
            AddedAndPulled { unit, parent } => words!(lang,
                "{parent} is both added to the parents of {unit} and removed from them" => "keep one of the two",
                "{parent} est à la fois ajouté aux parents de {unit} et retiré" => "gardez l'un des deux"),
            Cycle { unit } => words!(lang,
                "moving {unit} would put a unit below itself" => "choose a parent that is outside its branch",
                "déplacer {unit} placerait une unité sous elle-même" => "choisissez un parent hors de sa branche"),
            Rank { unit, parent } => words!(lang,
                "{unit} cannot go under {parent}: a holding tree is above filing plans, and those are above archives" => "choose a parent of its own kind, or of a higher one",
                "{unit} ne peut pas aller sous {parent} : un arbre de positionnement domine les plans de classement, qui dominent les archives" => "choisissez un parent de même nature, ou d'un rang supérieur"),
            TooDeep { unit, most } => words!(lang,
                "moving {unit} would make a tree of more than {most} levels" => "choose a higher parent, or raise the setting max-depth",
                "déplacer {unit} donnerait un arbre de plus de {most} niveaux" => "choisissez un parent plus haut, ou augmentez le réglage max-depth"),
            Held { unit, rule, origin } => words!(lang,
                "the hold “{rule}” forbids moving {unit}" => "wait for its end, or lift it with `archive release {origin} --rule {rule}`",
                "le gel « {rule} » interdit de déplacer {unit}" => "attendez sa fin, ou levez-le avec `archive release {origin} --rule {rule}`"),

            NotHeld { rule } => words!(lang,
                "the unit is under no hold “{rule}”" => "see its holds with `archive show ID --rules`",
                "l'unité n'est sous aucun gel « {rule} »" => "voyez ses gels avec `archive show ID --rules`"),
            HeldAbove { rule, origin } => words!(lang,
                "the unit inherits the hold “{rule}” from {origin}" => "lift it there, with `archive release {origin} --rule {rule}`",
                "l'unité hérite du gel « {rule} » de {origin}" => "levez-le là, avec `archive release {origin} --rule {rule}`"),
        }
    }
}

impl Worded for Unfit {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Unfit::Name { name } => words!(lang,
                "“{name}” cannot be the name of a field" => "start with a letter, and use letters, digits, - and _",
                "« {name} » ne peut pas être le nom d'un champ" => "commencez par une lettre, et utilisez des lettres, des chiffres, - et _"),
            Unfit::Item { name, count } => words!(lang,
                "the path picks none of the values of {name}, which has {count}" => "put a number after it, from {name}.0 for the first to {name}.{count} for a new one",
                "le chemin ne désigne aucune des valeurs de {name}, qui en a {count}" => "faites-le suivre d'un numéro, de {name}.0 pour la première à {name}.{count} pour une nouvelle"),
            Unfit::NotOneText { name } => words!(lang,
                "{name} takes one text in each language" => "set {name} to a text, or {name}_.fr for a language",
                "{name} admet un texte par langue" => "donnez un texte à {name}, ou à {name}_.fr pour une langue"),
            Unfit::NotByLanguage { name } => words!(lang,
                "{name}_ holds texts by language" => "name the language, as in {name}_.fr",
                "{name}_ contient des textes par langue" => "nommez la langue, comme dans {name}_.fr"),
            Unfit::TooDeep { most } => words!(lang,
                "a field is nested more than {most} levels deep" => "flatten it",
                "un champ est imbriqué sur plus de {most} niveaux" => "aplatissez-le"),
        }
    }
}

impl Worded for Misshapen {
    fn words(&self, lang: Lang) -> Words {
        use Misshapen::*;
        match self {
            UnknownKey(key) => words!(lang,
                "rules have no field {key}" => "check its spelling and its place",
                "les règles n'ont pas de champ {key}" => "vérifiez son orthographe et sa place"),
            Missing(key) => words!(lang,
                "a rule has no {key}" => "give the rule's identifier in {key}",
                "une règle n'a pas de {key}" => "donnez l'identifiant de la règle dans {key}"),
            NotAnObject(key) => words!(lang,
                "{key} lacks the JSON object that it takes" => "write it between braces",
                "il manque à {key} l'objet JSON attendu" => "écrivez-le entre accolades"),
            NotAList(key) => words!(lang,
                "{key} is not a list" => "write it between square brackets",
                "{key} n'est pas une liste" => "écrivez-la entre crochets"),
            NotAText(key) => words!(lang,
                "{key} is blank, or is not a text" => "give it one text, or remove it",
                "{key} est vide, ou n'est pas un texte" => "donnez-lui un texte, ou retirez-le"),
            NotABoolean(key) => words!(lang,
                "{key} is not a boolean" => "write true or false",
                "{key} n'est pas un booléen" => "écrivez true ou false"),
            NotADay(key) => words!(lang,
                "{key} is not a day" => "write it as 2030-01-31, with no time",
                "{key} n'est pas un jour" => "écrivez-le comme 2030-01-31, sans heure"),
            EndDate => words!(lang,
                "a rule's EndDate is computed, and cannot be given" => "give its StartDate",
                "l'EndDate d'une règle est calculée, et ne peut pas être donnée" => "donnez sa StartDate"),
            BothBlocks => words!(lang,
                "a category would have both PreventInheritance and PreventRulesId" => "remove one of the two",
                "une catégorie aurait à la fois PreventInheritance et PreventRulesId" => "retirez l'un des deux"),
        }
    }
}

/// The first line of a command's answer.
pub fn changed(units: u64, outcome: Outcome, is_dry: bool, lang: Lang) -> String {
    match (units, is_dry) {
        _ if !outcome.is_accepted() => {
            say!(lang, "Refused: nothing was changed", "Refusé : rien n'a été modifié")
        }
        (0, _) => say!(lang, "Nothing to change", "Rien à modifier"),
        (1, true) => say!(lang, "1 unit would change", "1 unité serait modifiée"),
        (1, false) => say!(lang, "1 unit changed", "1 unité modifiée"),
        (_, true) => say!(lang, "{units} units would change", "{units} unités seraient modifiées"),
        (_, false) => say!(lang, "{units} units changed", "{units} unités modifiées"),
    }
}

pub fn and_more(units: u64, lang: Lang) -> String {
    say!(lang, "… and {units} more", "… et {units} de plus")
}

/// Who ran an operation.
pub fn author(caller: Option<&Caller>, lang: Lang) -> String {
    let Caller { context, person, application, account, contract } =
        caller.cloned().unwrap_or_default();
    let parts = [
        Some(context.map_or_else(
            || match account {
                Some(name) => say!(lang, "by {name}", "par {name}"),
                None => say!(lang, "by the store's owner", "par le propriétaire du dépôt"),
            },
            |it| say!(lang, "by the context {it}", "par le contexte {it}"),
        )),
        person.map(|it| say!(lang, "person {it}", "personne {it}")),
        application.map(|it| say!(lang, "session {it}", "session {it}")),
        contract.map(|it| say!(lang, "contract {it}", "contrat {it}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

#[rustfmt::skip]
pub fn notice(notice: &Notice, lang: Lang) -> String {
    match notice {
        Notice::UnknownRule { rule, nearest } => say!(lang,
            "the referential has no rule “{rule}”, so its duration is unknown until it is imported",
            "le référentiel n'a pas de règle « {rule} » : sa durée est inconnue tant qu'elle n'est pas importée",
        ) + &suggestion(nearest.as_deref(), lang),
        Notice::NewField { field, nearest } => say!(lang,
            "{field} is no field of SEDA, and becomes a field of your own",
            "{field} n'est pas un champ du SEDA, et devient un champ qui vous est propre",
        ) + &suggestion(nearest.as_deref(), lang),
        Notice::StillHeld { rule, origin } => say!(lang,
            "the unit is still under the hold “{rule}” of {origin}",
            "l'unité reste sous le gel « {rule} » de {origin}"),
        Notice::InReplicas(names) => {
            let names = names.join(", ");
            say!(lang,
                "the replicas ({names}) keep what was erased until `archive replica sync`",
                "les répliques ({names}) gardent ce qui a été effacé jusqu'à `archive replica sync`")
        }
    }
}

fn suggestion(nearest: Option<&str>, lang: Lang) -> String {
    let ask = |name| say!(lang, "; did you mean {name}?", " ; vouliez-vous dire {name} ?");
    nearest.map(ask).unwrap_or_default()
}

#[rustfmt::skip]
pub(super) const SUBJECTS: &[(&str, &str, &str)] = &[
    ("STP_UPDATE_UNIT", "Update of rules", "Modification des règles"),
    ("STP_UPDATE_UNIT_DESC", "Update of a description", "Modification d'une description"),
    ("UNIT_METADATA_UPDATE_CHECK_PERMISSION", "Check of the right to write", "Contrôle du droit d'écriture"),
    ("UNIT_METADATA_UPDATE_CHECK_RULES", "Check of the new rules", "Contrôle des nouvelles règles"),
    ("UNIT_METADATA_UPDATE_CHECK_DT", "Check of the new description", "Contrôle de la nouvelle description"),
    ("UNIT_METADATA_UPDATE", "Update of the unit", "Modification de l'unité"),
    ("UNIT_HOLD", "Hold", "Gel"),
    ("UNIT_RELEASE", "Release of a hold", "Levée d'un gel"),
    ("MASS_UPDATE_UNIT_DESC", "Mass update of descriptions", "Modification en masse des descriptions"),
    ("MASS_UPDATE_UNIT_RULE", "Mass update of rules", "Modification en masse des règles"),
    ("STP_CHECK_AND_COMPUTE", "Checks of the request", "Contrôles de la requête"),
    ("MASS_UPDATE_CHECK", "Check of the fields named", "Contrôle des champs cités"),
    ("MASS_UPDATE_RULES_CHECK", "Check of the actions", "Contrôle des actions"),
    ("UNIT_METADATA_CHECK_CONSISTENCY", "Check against the referentials", "Contrôle au regard des référentiels"),
    ("PREPARE_UPDATE_UNIT_LIST", "Listing of the units", "Liste des unités"),
    ("COMPUTE_INHERITED_RULES_PROGENY_IDENTIFIER", "Search for stale inherited rules", "Recherche des règles héritées périmées"),
    ("STP_INVALIDATE", "Dropping of stale inherited rules", "Retrait des règles héritées périmées"),
    ("STP_UPDATE", "Update of the units", "Modification des unités"),
    ("MASS_UPDATE_UNITS", "Writing of descriptions", "Écriture des descriptions"),
    ("MASS_UPDATE_UNITS_RULES", "Writing of rules", "Écriture des règles"),
    ("MASS_UPDATE_FINALIZE", "Writing of the report", "Rédaction du rapport"),
    ("BULK_ATOMIC_UPDATE_UNIT_DESC", "Bulk update of descriptions", "Modification en lot des descriptions"),
    ("CHECK_QUERIES_THRESHOLD", "Check of the number of queries", "Contrôle du nombre de requêtes"),
    ("PREPARE_BULK_ATOMIC_UPDATE_UNIT_LIST", "Search for each query's unit", "Recherche de l'unité de chaque requête"),
    ("BULK_ATOMIC_UPDATE_UNITS", "Writing of descriptions", "Écriture des descriptions"),
    ("BULK_ATOMIC_UPDATE_FINALIZE", "Writing of the report", "Rédaction du rapport"),
    ("REVERT_ESSENTIAL_METADATA", "Revert of an update", "Annulation d'une modification"),
    ("STP_CHECK_REVERT", "Checks of the request", "Contrôles de la requête"),
    ("REVERT_CHECK", "Search for what to put back", "Recherche des valeurs à rétablir"),
    ("STP_REVERT_UPDATE", "Update of the units", "Modification des unités"),
    ("REVERT_UPDATE_UNITS", "Putting back of values", "Rétablissement des valeurs"),
    ("REVERT_UPDATE_FINALIZE", "Writing of the report", "Rédaction du rapport"),
    ("RECLASSIFICATION", "Reclassification", "Reclassement"),
    ("STP_RECLASSIFICATION_PREPARATION", "Checks of the moves", "Contrôles des déplacements"),
    ("CHECK_CONCURRENT_WORKFLOW_LOCK", "Wait for other operations", "Attente des autres opérations"),
    ("RECLASSIFICATION_PREPARATION_LOAD_REQUEST", "Search for the units and their parents", "Recherche des unités et de leurs parents"),
    ("RECLASSIFICATION_PREPARATION_CHECK_GRAPH", "Check of the new tree", "Contrôle du nouvel arbre"),
    ("RECLASSIFICATION_PREPARATION_CHECK_HOLD_RULES", "Check of holds", "Contrôle des gels"),
    ("RECLASSIFICATION_PREPARATION_UPDATE_DISTRIBUTION", "Listing of the units", "Liste des unités"),
    ("UNIT_DETACHMENT", "Removal of parents", "Retrait de parents"),
    ("UNIT_ATTACHMENT", "Addition of parents", "Ajout de parents"),
    ("UNIT_GRAPH_COMPUTE", "New ancestors of units", "Nouveaux ancêtres des unités"),
    ("OBJECT_GROUP_GRAPH_COMPUTE", "New ancestors of object groups", "Nouveaux ancêtres des groupes d'objets"),
    ("RECLASSIFICATION_FINALIZATION", "End of the reclassification", "Fin du reclassement"),
    ("UPDATE_RULES_ARCHIVE_UNITS", "New end dates", "Nouvelles échéances"),
    ("STP_PREPARE_LISTS", "Preparation", "Préparation"),
    ("LIST_ARCHIVE_UNITS", "Listing of the units", "Liste des unités"),
    ("STP_UPDATE_ARCHIVE_UNITS", "Update of the units", "Modification des unités"),
    ("UPDATE_UNIT_RULES", "Noting of end dates", "Inscription des échéances"),
    ("COMPUTE_INHERITED_RULES", "Request for inherited rules", "Demande de calcul des règles héritées"),
    ("COMPUTE_INHERITED_RULES_DELETE", "Request to drop inherited rules", "Demande de retrait des règles héritées"),
    ("STP_COMPUTE_INHERITED_RULES_PREPARATION", "Listing of the units", "Liste des unités"),
    ("COMPUTE_INHERITED_RULES_ACTION", "Inherited rules, which are always up to date", "Règles héritées, toujours à jour"),
    ("COMPUTE_INHERITED_RULES_DELETE_ACTION", "Inherited rules, which are always kept", "Règles héritées, toujours conservées"),
];
