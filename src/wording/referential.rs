//! What is wrong with a referential's file or entry, and what referentials are called.

use super::{Lang, Worded, Words, say, words};
use crate::model::Outcome;
use crate::model::duration::{Duration, Measure};
use crate::model::referential::Referential;
use crate::referential::Notice;
use crate::referential::fault::{Expected, Fault, User};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            File(fault) => fault.words(lang),
            Droid(fault) => fault.words(lang),
            Schema(fault) => fault.words(lang),
            NoEntries => words!(lang,
                "the file has no entry" => "check that it is the right file, and the right sheet",
                "le fichier ne contient aucune entrée" => "vérifiez qu'il s'agit du bon fichier, et de la bonne feuille"),
            Missing { field } => words!(lang,
                "{field} is missing or empty" => "fill it in",
                "{field} est absent ou vide" => "renseignez-le"),
            UnknownField { field, known } => {
                let known = known.join(", ");
                words!(lang,
                    "there is no field “{field}”" => "remove it, or choose among {known}",
                    "il n'y a pas de champ « {field} »" => "retirez-le, ou choisissez parmi {known}")
            }
            Invalid { field, value, expected } => Words {
                cause: say!(
                    lang,
                    "{field} cannot be “{value}”",
                    "{field} ne peut pas valoir « {value} »"
                ),
                fix: what_to_give(*expected, lang),
            },
            Repeated { identifier } => words!(lang,
                "the identifier “{identifier}” is already used in this file" => "give each entry its own",
                "l'identifiant « {identifier} » est déjà utilisé dans ce fichier" => "donnez à chaque entrée le sien"),
            Exists { identifier } => words!(lang,
                "the store already has an entry “{identifier}”" => "choose another identifier, or import with --update to write its next version",
                "le dépôt a déjà une entrée « {identifier} »" => "choisissez un autre identifiant, ou importez avec --update pour en écrire la version suivante"),
            NameTaken { name } => words!(lang,
                "another security profile is named “{name}”" => "choose another name",
                "un autre profil de sécurité s'appelle « {name} »" => "choisissez un autre nom"),
            ReadOnly { field } => words!(lang,
                "{field} cannot be set or changed in this way" => "leave it as it is, or make a new entry",
                "{field} ne peut pas être renseigné ni modifié ainsi" => "laissez-le tel quel, ou créez une nouvelle entrée"),
            NotFound { field, of, identifier } => {
                let kind = of.name();
                words!(lang,
                    "{field} names “{identifier}”, which the store does not hold" => "see `archive list {kind}`, and import it first",
                    "{field} désigne « {identifier} », que le dépôt ne contient pas" => "voyez `archive list {kind}`, et importez-le d'abord")
            }
            NoUnit { field, text } => words!(lang,
                "{field} names “{text}”, which is no unit of this tenant" => "give a system id from `archive search`",
                "{field} désigne « {text} », qui n'est pas une unité de ce tenant" => "donnez un identifiant système tiré de `archive search`"),
            NoTenant { number } => words!(lang,
                "the store has no tenant {number}" => "see `archive list tenants`",
                "le dépôt n'a pas de tenant {number}" => "voyez `archive list tenants`"),
            Contradiction { field, must_be_empty: true, because } => words!(lang,
                "{field} is set, which {because} rules out" => "change one of the two",
                "{field} est renseigné, ce que {because} exclut" => "modifiez l'un des deux"),
            Contradiction { field, because, .. } => words!(lang,
                "{field} is empty, though {because}" => "change one of the two",
                "{field} est vide, alors que {because}" => "modifiez l'un des deux"),
            MasterNotRetained => words!(lang,
                "the policy would let the first or the latest BinaryMaster go" => "set InitialVersion to true, and IntermediaryVersion to LAST or ALL",
                "la politique laisserait disparaître la première ou la dernière version d'un original numérique" => "mettez InitialVersion à true, et IntermediaryVersion à LAST ou ALL"),
            Markup { field } => words!(lang,
                "{field} holds HTML or a control character" => "write it as plain text",
                "{field} contient du HTML ou un caractère de contrôle" => "écrivez-le en texte simple"),
            PathExists => words!(lang,
                "units already have this path" => "leave it out of the file",
                "les unités ont déjà ce chemin" => "retirez-le du fichier"),
            NoParentPath { parent } => words!(lang,
                "the path “{parent}” is not declared" => "declare it first, with IsObject set to true",
                "le chemin « {parent} » n'est pas déclaré" => "déclarez-le d'abord, avec IsObject à true"),
            UnknownPermission { name } => words!(lang,
                "there is no permission “{name}”" => "write one of Vitam's, such as units:read, in its exact case",
                "il n'y a pas de permission « {name} »" => "écrivez l'une de celles de Vitam, comme units:read, en respectant la casse"),
            TooLong => words!(lang,
                "the rule runs for more than 999 years" => "shorten it, or write unlimited",
                "la règle dure plus de 999 ans" => "raccourcissez-la, ou écrivez unlimited"),
            BelowMinimum { least } => {
                let least = duration(*least, lang);
                words!(lang,
                    "the rule is shorter than this tenant's minimum for its category, {least}" => "lengthen it, or change the setting rule-minimums",
                    "la règle est plus courte que le minimum de ce tenant pour sa catégorie, {least}" => "allongez-la, ou modifiez le réglage rule-minimums")
            }
            InUse { by } => {
                let user = match by {
                    User::Units(count) => super::report::units(*count as u64, lang),
                    User::Register => say!(lang, "the accession register", "le registre des fonds"),
                    User::Entry { of, identifier } => {
                        format!("{} {identifier}", entry_of(*of, lang))
                    }
                };
                words!(lang,
                    "the file leaves out this entry, which is in use ({user})" => "an import replaces the whole referential: start from `archive referential export`, or import with --update to keep the other entries",
                    "le fichier omet cette entrée, qui est utilisée ({user})" => "un import remplace tout le référentiel : partez de `archive referential export`, ou importez avec --update pour garder les autres entrées")
            }
            StillNamed { of: Referential::Certificates, identifier } => words!(lang,
                "the certificate {identifier} is bound to this context" => "remove it first with `archive certificate remove`, or deactivate the context instead",
                "le certificat {identifier} est lié à ce contexte" => "supprimez-le d'abord avec `archive certificate remove`, ou désactivez plutôt le contexte"),
            StillNamed { identifier, .. } => words!(lang,
                "the context “{identifier}” uses this security profile" => "first give that context another SecurityProfile, or delete it",
                "le contexte « {identifier} » utilise ce profil de sécurité" => "donnez d'abord un autre SecurityProfile à ce contexte, ou supprimez-le"),
            Certificate(fault) => fault.words(lang),
            NoContext { identifier } => words!(lang,
                "there is no context “{identifier}”" => "see `archive list contexts`, or create it with `archive import contexts`",
                "il n'y a pas de contexte « {identifier} »" => "voyez `archive list contexts`, ou créez-le avec `archive import contexts`"),
            Registered { context, is_revoked } => {
                super::certificate::registered(context.as_deref(), *is_revoked, lang)
            }
            UnknownIssuer { issuer } => words!(lang,
                "no registered certificate comes from the list's authority, “{issuer}”" => "check that it is the right list, against IssuerDN in `archive certificate list --json`",
                "aucun certificat enregistré ne vient de l'autorité de cette liste, « {issuer} »" => "vérifiez que c'est la bonne liste, d'après IssuerDN dans `archive certificate list --json`"),
            RuleMoved { category } => words!(lang,
                "units use this rule as a {category}" => "keep its category, and make a new rule for the other",
                "des unités utilisent cette règle comme {category}" => "gardez sa catégorie, et créez une nouvelle règle pour l'autre"),
            HoldChangesNature => words!(lang,
                "a hold in use cannot gain or lose its duration" => "leave it as it is, and make a new rule",
                "un gel utilisé ne peut ni recevoir ni perdre sa durée" => "laissez-le tel quel, et créez une nouvelle règle"),
            SchemaInUse => words!(lang,
                "units use this profile, so its schema cannot change" => "make a new profile",
                "des unités utilisent ce profil : son schéma ne peut pas changer" => "créez un nouveau profil"),
            NotAFieldName => words!(lang,
                "the name of an external field cannot start with _ or #, nor hold a space" => "rename it",
                "le nom d'un champ externe ne peut ni commencer par _ ou #, ni contenir d'espace" => "renommez-le"),
            OtherCase => words!(lang,
                "the ontology has this field in another letter case" => "spell it as `archive list ontology` does",
                "l'ontologie a ce champ dans une autre casse" => "écrivez-le comme dans `archive list ontology`"),
            TypeChange { from, to } => words!(lang,
                "stored values of type {from} may not be of type {to}" => "keep the type, or import with --force",
                "les valeurs conservées de type {from} ne sont peut-être pas de type {to}" => "gardez le type, ou importez avec --force"),
            InternalDropped => words!(lang,
                "this field is internal, and the file leaves it out or makes it external" => "keep it as INTERNAL, or import with --update to keep the fields left out, or with --force",
                "ce champ est interne, et le fichier l'omet ou le rend externe" => "gardez-le en INTERNAL, ou importez avec --update pour garder les champs omis, ou avec --force"),
            FieldNotInOntology { field } => words!(lang,
                "the schema uses the field “{field}”, which the ontology lacks" => "correct it, or first add it with `archive import ontology`",
                "le schéma utilise le champ « {field} », absent de l'ontologie" => "corrigez-le, ou ajoutez-le d'abord avec `archive import ontology`"),
            NoGriffin => words!(lang,
                "the scenario names no griffin" => "give it a GriffinByFormat or a DefaultGriffin",
                "le scénario ne désigne aucun griffon" => "donnez-lui un GriffinByFormat ou un DefaultGriffin"),
            GriffinInUse { scenario } => words!(lang,
                "the preservation scenario “{scenario}” uses this griffin, and will run it as it is now described" => "none is needed if that is meant",
                "le scénario de préservation « {scenario} » utilise ce griffon, et le lancera tel qu'il est désormais décrit" => "rien à faire si c'est voulu"),
            Redated { units } => {
                let units = super::report::units(*units as u64, lang);
                words!(lang,
                    "the rule's duration changes, and with it the end dates of {units} and of all below" => "none is needed if that is meant",
                    "la durée de la règle change, et avec elle les échéances de {units} et de leurs descendantes" => "rien à faire si c'est voulu")
            }
            DeclaredOtherwise { category, units } => {
                let units = super::report::units(*units as u64, lang);
                words!(lang,
                    "transfers declared this rule as a {category} ({units}), where it gets no end date" => "check the rule's category",
                    "des versements ont déclaré cette règle comme {category} ({units}), où elle ne reçoit pas d'échéance" => "vérifiez la catégorie de la règle")
            }
            NotNewer { current } => words!(lang,
                "the file is no newer than the store's list of formats, version {current}" => "none is needed if that is meant",
                "le fichier n'est pas plus récent que la liste des formats du dépôt, en version {current}" => "rien à faire si c'est voulu"),
            FormatsDropped { count } => words!(lang,
                "formats leave the list ({count}); they are still identified, but a strict store refuses them" => "import a complete signature file to list them again",
                "des formats quittent la liste ({count}) ; ils restent identifiés, mais un dépôt strict les refuse" => "importez un fichier de signatures complet pour les lister de nouveau"),
            SignaturesSkipped { count } => words!(lang,
                "some signatures cannot be used ({count})" => "their formats are identified by the other signatures, or by extension",
                "certaines signatures sont inutilisables ({count})" => "leurs formats sont identifiés par les autres signatures, ou par l'extension"),
        }
    }
}

fn what_to_give(expected: Expected, lang: Lang) -> String {
    match expected {
        Expected::Text => say!(lang, "give a text, in quotes", "donnez un texte, entre guillemets"),
        Expected::Flag => say!(lang, "give true or false", "donnez true ou false"),
        Expected::Date => say!(
            lang,
            "give a date, as 2024-03-15 or 15/03/2024",
            "donnez une date, comme 2024-03-15 ou 15/03/2024"
        ),
        Expected::Integer(least, most) => {
            say!(
                lang,
                "give a whole number from {least} to {most}",
                "donnez un nombre entier de {least} à {most}"
            )
        }
        Expected::OneOf(choices) => {
            let choices = choices.join(", ");
            say!(lang, "choose among {choices}", "choisissez parmi {choices}")
        }
        Expected::List => {
            say!(lang, "give a list, in square brackets", "donnez une liste, entre crochets")
        }
        Expected::Block => {
            say!(lang, "give a JSON object, in braces", "donnez un objet JSON, entre accolades")
        }
        Expected::Duration => say!(
            lang,
            "give a whole number from 0, or unlimited",
            "donnez un nombre entier à partir de 0, ou unlimited"
        ),
        Expected::Identifier => say!(
            lang,
            "give one line of at most 256 bytes",
            "donnez une seule ligne d'au plus 256 octets"
        ),
    }
}

/// What one entry of a referential is called.
pub fn entry_of(referential: Referential, lang: Lang) -> String {
    match referential {
        Referential::Agencies => say!(lang, "agency", "service"),
        Referential::IngestContracts => say!(lang, "ingest contract", "contrat d'entrée"),
        Referential::AccessContracts => say!(lang, "access contract", "contrat d'accès"),
        Referential::ManagementContracts => say!(lang, "management contract", "contrat de gestion"),
        Referential::Profiles => say!(lang, "archival profile", "profil d'archivage"),
        Referential::UnitProfiles => say!(lang, "unit profile", "profil d'unité"),
        Referential::Rules => say!(lang, "rule", "règle"),
        Referential::Formats => say!(lang, "format", "format"),
        Referential::SignatureFiles => say!(lang, "signature file", "fichier de signatures"),
        Referential::Accounts => say!(lang, "account", "compte"),
        Referential::Certificates => say!(lang, "certificate", "certificat"),
        Referential::TrustAnchors => say!(lang, "trusted certificate", "certificat de confiance"),
        Referential::UnitSchema => say!(lang, "path", "chemin"),
        Referential::Ontology => say!(lang, "field", "champ"),
        Referential::Contexts => say!(lang, "context", "contexte"),
        Referential::SecurityProfiles => say!(lang, "security profile", "profil de sécurité"),
        Referential::Griffins => say!(lang, "griffin", "griffon"),
        Referential::PreservationScenarios => {
            say!(lang, "preservation scenario", "scénario de préservation")
        }
    }
}

/// The first line of an import's or an edit's result.
pub fn revised(
    subject: &str,
    outcome: Outcome,
    counts: [usize; 3],
    is_dry: bool,
    lang: Lang,
) -> String {
    let ([added, changed, removed], name) = (counts, outcome.name());
    let counts = say!(
        lang,
        "{added} added, {changed} changed, {removed} removed",
        "ajouts : {added}, modifications : {changed}, retraits : {removed}"
    );
    match (outcome.is_accepted(), is_dry) {
        (false, _) => say!(
            lang,
            "{name} {subject}: refused; nothing was changed",
            "{name} {subject} : refusé ; rien n'a été modifié"
        ),
        (true, true) => say!(
            lang,
            "{name} {subject}: would be accepted ({counts}); nothing was changed",
            "{name} {subject} : serait accepté ({counts}) ; rien n'a été modifié"
        ),
        (true, false) => say!(lang, "{name} {subject}: {counts}", "{name} {subject} : {counts}"),
    }
}

/// It names at most so many entries.
pub fn notice(notice: &Notice, most: usize, lang: Lang) -> String {
    let names = |all: &[String]| super::report::listed(all.iter().cloned(), most, lang);
    match notice {
        Notice::Removed { of, identifiers } => {
            let (kind, names) = (of.name(), names(identifiers));
            say!(
                lang,
                "an import of {kind} replaces the whole list, and removes what its file leaves out: {names}; with --update, an import keeps the other entries",
                "un import de {kind} remplace toute la liste, et retire ce que son fichier omet : {names} ; avec --update, un import garde les autres entrées"
            )
        }
        Notice::LeftInactive { of, identifiers } => {
            let (kind, names) = (of.name(), names(identifiers));
            say!(
                lang,
                "imported as inactive, since the file gives no Status of ACTIVE: {names}; to use one, run `archive referential activate {kind} ID`",
                "importé comme inactif, faute d'un Status à ACTIVE dans le fichier : {names} ; pour en utiliser un, lancez `archive referential activate {kind} ID`"
            )
        }
    }
}

pub fn only_declared(transfer: &str, lang: Lang) -> String {
    say!(lang, "(declared by the transfer {transfer})", "(déclaré par le versement {transfer})")
}

/// `5 years`
pub fn duration(duration: Duration, lang: Lang) -> String {
    match duration {
        Duration::Unlimited => say!(lang, "unlimited", "illimitée"),
        Duration::Of(amount, Measure::Month) if lang == Lang::French => format!("{amount} mois"),
        Duration::Of(amount, measure) => {
            let (english, french) =
                [("year", "an"), ("month", "mois"), ("day", "jour")][measure as usize];
            super::report::counted(amount.into(), english, french, lang)
        }
    }
}
