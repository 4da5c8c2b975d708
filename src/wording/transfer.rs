//! What is wrong with a transfer whose package and XML are sound.

use super::{Lang, Worded, Words, say, words};
use crate::ingest::problem::Cause;
use crate::model::UnitKind;

impl Worded for Cause {
    fn words(&self, lang: Lang) -> Words {
        use Cause::*;
        match self {
            Package(fault) => fault.words(lang),
            Manifest(fault) => fault.words(lang),
            Policy(objection) => objection.words(lang),
            More { count } => words!(lang,
                "there are {count} more problems of this kind" => "correct those listed, then check again with --dry-run",
                "il y a {count} autres problèmes de ce type" => "corrigez ceux de la liste, puis vérifiez de nouveau avec --dry-run"),
            VersionTooOld => words!(lang,
                "a strict store does not take SEDA 2.0" => "write the transfer in SEDA 2.1, 2.2 or 2.3",
                "un dépôt strict n'accepte pas le SEDA 2.0" => "produisez le versement en SEDA 2.1, 2.2 ou 2.3"),

            ObjectInPlan { kind } => {
                let kind = unit_kind(*kind, lang);
                words!(lang,
                    "{kind} cannot hold objects" => "remove the objects, or ingest the transfer with --kind sip",
                    "{kind} ne peut pas contenir d'objets" => "retirez les objets, ou versez avec --kind sip")
            }
            UnknownAlgorithm { algorithm } => words!(lang,
                "“{algorithm}” is not a known digest algorithm" => "write MD5, SHA-1, SHA-256, SHA-384 or SHA-512, in just that way",
                "« {algorithm} » n'est pas un algorithme d'empreinte connu" => "écrivez MD5, SHA-1, SHA-256, SHA-384 ou SHA-512, exactement ainsi"),
            PhysicalUsageOfBinary => words!(lang,
                "a binary object cannot be a PhysicalMaster" => "use BinaryMaster, Dissemination, Thumbnail or TextContent",
                "un objet binaire ne peut pas être un PhysicalMaster" => "utilisez BinaryMaster, Dissemination, Thumbnail ou TextContent"),
            BinaryUsageOfPhysical { usage } => words!(lang,
                "a physical object cannot be a {usage}" => "use PhysicalMaster or Dissemination",
                "un objet physique ne peut pas être un {usage}" => "utilisez PhysicalMaster ou Dissemination"),
            InvalidUsage { text } => words!(lang,
                "“{text}” is not a usage and a version number" => "write BinaryMaster, Dissemination, Thumbnail, TextContent or PhysicalMaster, alone or with a number as in BinaryMaster_1",
                "« {text} » n'est pas un usage et un numéro de version" => "écrivez BinaryMaster, Dissemination, Thumbnail, TextContent ou PhysicalMaster, seul ou suivi d'un numéro comme dans BinaryMaster_1"),
            NoUri => words!(lang,
                "the object has no Uri" => "put its file in the Content folder and give that path as Uri; an Attachment is not accepted",
                "l'objet n'a pas d'Uri" => "placez son fichier dans le dossier Content et donnez ce chemin comme Uri ; un Attachment n'est pas accepté"),
            NoPhysicalId => words!(lang,
                "the physical object has no PhysicalId" => "give its shelf mark or bar code",
                "l'objet physique n'a pas de PhysicalId" => "indiquez sa cote ou son code-barres"),
            FileMissing { uri, .. } => words!(lang,
                "the package has no file “{uri}”" => "add the file, or correct the Uri",
                "le paquet ne contient pas de fichier « {uri} »" => "ajoutez le fichier, ou corrigez l'Uri"),
            FileUndeclared { .. } => words!(lang,
                "no object of the manifest declares this file" => "declare it in a BinaryDataObject, or take it out of the package",
                "aucun objet du bordereau ne déclare ce fichier" => "déclarez-le dans un BinaryDataObject, ou retirez-le du paquet"),

            NoUnits => words!(lang,
                "the manifest describes no unit" => "check that this is the transfer that you meant",
                "le bordereau ne décrit aucune unité" => "vérifiez qu'il s'agit bien du versement voulu"),
            ManagementOfStoredUnit => words!(lang,
                "this unit stands for a stored one, which a transfer does not change: its rules are not applied" => "if they are meant for the new units, declare them there",
                "cette unité représente une unité du dépôt, qu'un versement ne modifie pas : ses règles ne sont pas appliquées" => "si elles visent les nouvelles unités, déclarez-les sur celles-ci"),
            Loop { through } => {
                let path = if through.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", through.join(", "))
                };
                words!(lang,
                    "this unit is its own ancestor{path}" => "remove one of the ArchiveUnitRefId links that lead back to it",
                    "cette unité est son propre ancêtre{path}" => "retirez l'un des liens ArchiveUnitRefId qui ramènent à elle")
            }
            TooDeep { limit } => words!(lang,
                "this unit lies more than {limit} levels down" => "flatten the tree, or raise the setting max-depth",
                "cette unité se trouve à plus de {limit} niveaux de profondeur" => "aplatissez l'arborescence, ou augmentez le réglage max-depth"),
            SeveralGroups => words!(lang,
                "this unit names more than one object group" => "put its objects in one group, or give each group a unit of its own",
                "cette unité désigne plusieurs groupes d'objets" => "réunissez ses objets en un seul groupe, ou donnez à chaque groupe sa propre unité"),
            ObjectOfGroup { object, group } => words!(lang,
                "this unit names the object {object}, which belongs to the group {group}" => "name the group instead, with DataObjectGroupReferenceId",
                "cette unité désigne l'objet {object}, qui appartient au groupe {group}" => "désignez plutôt le groupe, avec DataObjectGroupReferenceId"),
            NotAGroup { target } => words!(lang,
                "the reference “{target}” does not name an object group" => "give the id of a DataObjectGroup",
                "la référence « {target} » ne désigne pas un groupe d'objets" => "indiquez l'id d'un DataObjectGroup"),
            NotAUnit { target } => words!(lang,
                "the link “{target}” does not name a unit" => "give the id of an ArchiveUnit",
                "le lien « {target} » ne désigne pas une unité" => "indiquez l'id d'une ArchiveUnit"),
            RepeatedVersion { usage } => words!(lang,
                "the group already has a {usage}" => "give this object another usage or the next number, in DataObjectVersion",
                "le groupe a déjà un {usage}" => "donnez à cet objet un autre usage ou le numéro suivant, dans DataObjectVersion"),
            SpaceInLink => words!(lang,
                "ArchiveUnitRefId holds white space" => "write the id alone, with no space or line break around it",
                "ArchiveUnitRefId contient des espaces" => "écrivez l'id seul, sans espace ni saut de ligne autour"),
            FutureEvent { time } => words!(lang,
                "an event of the group's LogBook is dated {time}, in the future" => "correct its EventDateTime, or this machine's clock",
                "un événement du LogBook du groupe est daté du {time}, dans le futur" => "corrigez son EventDateTime, ou l'horloge de cette machine"),
            OrphanGroup => words!(lang,
                "no unit names this object or group" => "add a DataObjectReference to the unit that describes it",
                "aucune unité ne désigne cet objet ou ce groupe" => "ajoutez un DataObjectReference à l'unité qui le décrit"),

            MalformedSystemId { text } => words!(lang,
                "“{text}” is not a system id" => "copy the 36 characters that `archive search` or the transfer's reply gives",
                "« {text} » n'est pas un identifiant système" => "copiez les 36 caractères que donne `archive search` ou la réponse au versement"),
            NothingToAttachTo { key, value } => words!(lang,
                "the store holds nothing whose {key} is “{value}”" => "check the value and the tenant, and ingest what this attaches to first",
                "le dépôt ne contient rien dont {key} vaille « {value} »" => "vérifiez la valeur et le tenant, et versez d'abord la cible du rattachement"),
            SeveralToAttachTo { key, value } => words!(lang,
                "several stored units have “{value}” as their {key}" => "name the unit by its SystemId, or by a field that is unique",
                "plusieurs unités du dépôt ont « {value} » pour {key}" => "désignez l'unité par son SystemId, ou par un champ unique"),
            EmptyKey => words!(lang,
                "the attachment's key is incomplete" => "fill in both MetadataName and MetadataValue",
                "la clé de rattachement est incomplète" => "renseignez à la fois MetadataName et MetadataValue"),
            InvalidKey { key } => words!(lang,
                "“{key}” is not the name of a field" => "give a SEDA field as MetadataName, such as OriginatingSystemId",
                "« {key} » n'est pas un nom de champ" => "donnez un champ SEDA comme MetadataName, par exemple OriginatingSystemId"),
            KindsClash { child, parent } => {
                let (child, parent) = (unit_kind(*child, lang), unit_kind(*parent, lang));
                words!(lang,
                    "{child} cannot be attached under {parent}" => "attach a filing plan under a plan or a holding tree, and a holding tree under a holding tree",
                    "on ne peut pas rattacher {child} sous {parent}" => "rattachez un plan de classement sous un plan ou un arbre de positionnement, et un arbre sous un arbre")
            }
            StoredUnitHasNoGroup => words!(lang,
                "objects are added to a stored unit that has no object group" => "describe them in a new unit inside this one",
                "des objets sont ajoutés à une unité du dépôt qui n'a pas de groupe d'objets" => "décrivez-les dans une nouvelle unité placée dans celle-ci"),
            StoredUnitGivenAGroup => words!(lang,
                "a stored unit cannot be given another stored group" => "put DataObjectGroupExistingReferenceId in a new unit",
                "une unité du dépôt ne peut pas recevoir un autre groupe du dépôt" => "placez DataObjectGroupExistingReferenceId dans une nouvelle unité"),
            StoredUnitMoved => words!(lang,
                "a stored unit is placed under another unit of the manifest" => "put the unit that has UpdateOperation at the top of DescriptiveMetadata",
                "une unité du dépôt est placée sous une autre unité du bordereau" => "placez l'unité qui porte UpdateOperation au sommet de DescriptiveMetadata"),
            GroupOfOtherAgency { agency } => words!(lang,
                "the stored group belongs to another originating agency, “{agency}”" => "send the transfer in that agency's name",
                "le groupe du dépôt appartient à un autre service producteur, « {agency} »" => "faites le versement au nom de ce service"),

            EmptyDigest => words!(lang,
                "the object declares no digest" => "fill in MessageDigest",
                "l'objet ne déclare aucune empreinte" => "renseignez MessageDigest"),
            WrongDigest { uri, name, algorithm, measured } => {
                let file = match name {
                    Some(name) => say!(lang, "{uri} (“{name}”)", "{uri} (« {name} »)"),
                    None => uri.clone(),
                };
                words!(lang,
                    "{file} does not have the declared {algorithm}; its own is {measured}" => "the file changed after the manifest was written: ask for the transfer again",
                    "{file} n'a pas l'empreinte {algorithm} déclarée ; la sienne est {measured}" => "le fichier a changé après l'écriture du bordereau : redemandez le versement")
            }
            WrongSize { uri, declared, measured } => words!(lang,
                "{uri} has {measured} bytes, not the {declared} declared" => "none is needed: the digest is right, and the real size is recorded",
                "{uri} fait {measured} octets, et non les {declared} déclarés" => "rien à faire : l'empreinte est juste, et la taille réelle est enregistrée"),
        }
    }
}

fn unit_kind(kind: UnitKind, lang: Lang) -> String {
    match kind {
        UnitKind::Archive => say!(lang, "archives", "des archives"),
        UnitKind::FilingPlan => say!(lang, "a filing plan", "un plan de classement"),
        UnitKind::HoldingTree => say!(lang, "a holding tree", "un arbre de positionnement"),
    }
}
