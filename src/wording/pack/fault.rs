//! What is wrong with a folder, with its XML files or with its CSV.

use super::reason;
use crate::pack::{Fault, Reason};
use crate::saved;
use crate::wording::package::flawed;
use crate::wording::{Lang, Worded, Words, say, words};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        use Fault::*;
        match self {
            NotAFolder => words!(lang,
                "there is no folder at this path" => "check its spelling",
                "il n'y a pas de dossier à cet emplacement" => "vérifiez son orthographe"),
            IsAFile { is_a_table: true } => words!(lang,
                "this is a CSV, and only a holding tree is made from a CSV alone"
                    => "give --kind holding-tree; a CSV that describes a folder goes after --metadata, with that folder",
                "c'est un CSV, et seul un arbre de positionnement se fait à partir d'un CSV seul"
                    => "indiquez --kind holding-tree ; un CSV qui décrit un dossier se donne après --metadata, avec ce dossier"),
            IsAFile { is_a_table: false } => words!(lang,
                "this is a file, not a folder" => "put it in a folder; a SIP goes to `archive ingest`",
                "c'est un fichier, et non un dossier" => "placez-le dans un dossier ; un SIP se donne à `archive ingest`"),
            NotAFile => words!(lang,
                "there is no ordinary file at this path" => "check the path of the CSV",
                "il n'y a pas de fichier ordinaire à cet emplacement" => "vérifiez le chemin du CSV"),
            InTheStore => words!(lang,
                "this folder is a part of the store" => "use `archive export` or `archive replica` to copy what the store holds",
                "ce dossier fait partie du dépôt" => "utilisez `archive export` ou `archive replica` pour copier ce que contient le dépôt"),
            Unreadable(flaw) => flawed(flaw, &say!(lang, "it", "cet élément"), lang),
            PathTooLong => words!(lang,
                "the path is longer than the system can open" => "shorten the names of the folders above it, or move it higher",
                "le chemin est trop long pour que le système l'ouvre" => "raccourcissez les noms des dossiers au-dessus, ou remontez-le"),
            TooDeep { most } => words!(lang,
                "the tree reaches the limit of {most} levels here" => "move this part higher",
                "l'arborescence atteint ici la limite de {most} niveaux" => "remontez cette partie"),
            LinkLoop => words!(lang,
                "this link leads back to itself, or to a folder above it" => "delete it, or leave it out with --exclude",
                "ce lien ramène à lui-même, ou à un dossier au-dessus de lui" => "supprimez-le, ou écartez-le avec --exclude"),
            NameNotUtf8 { bytes } => words!(lang,
                "the name is not in UTF-8 ({bytes}), and was read as Windows-1252" => "if it reads wrong, rename it",
                "le nom n'est pas en UTF-8 ({bytes}), et a été lu en Windows-1252" => "s'il est mal lu, renommez-le"),
            ControlCharacter => words!(lang,
                "it holds a control character, which XML cannot carry, and which becomes \u{FFFD}" => "take that character out",
                "il s'y trouve un caractère de contrôle, qu'XML ne peut porter, et qui devient \u{FFFD}" => "retirez ce caractère"),
            BlankName => words!(lang,
                "the name is only white space, so its title is \u{FFFD}" => "give it a name",
                "le nom n'est fait que d'espaces, et son titre est donc \u{FFFD}" => "donnez-lui un nom"),
            LeftOut(why) => {
                let (fix, why) = (way_in(*why, lang), reason(*why, lang));
                words!(lang, "it is left out: {why}" => "{fix}", "laissé de côté : {why}" => "{fix}")
            }
            EmptyFile => words!(lang,
                "the file is empty, and is taken as it is" => "check that its content was not lost, or leave it out with --exclude",
                "le fichier est vide, et est pris tel quel" => "vérifiez que son contenu n'a pas été perdu, ou écartez-le avec --exclude"),
            Markup { field } => words!(lang,
                "{field} looks like HTML, which Vitam and a strict store refuse" => "write it without tags or entities",
                "{field} ressemble à du HTML, que Vitam et un dépôt strict refusent" => "écrivez-le sans balise ni entité"),

            Seda(fault) => fault.words(lang),
            Objection(objection) => objection.words(lang),
            NoAgency { flag } => words!(lang,
                "the transfer's header lacks an agency" => "give its identifier with {flag}",
                "il manque un service à l'en-tête du versement" => "donnez son identifiant avec {flag}"),
            NoUnitAbove => words!(lang,
                "it belongs to its folder's unit, but the top of a Resip export is no unit" => "move it into the folder that it belongs to",
                "il appartient à l'unité de son dossier, or la racine d'un export Resip n'est pas une unité" => "déplacez-le dans le dossier auquel il appartient"),
            NotAnObject => words!(lang,
                "a ##folder## holds only objects, and this is not named as one"
                    => "start its name with a usage, as in __BinaryMaster_1__plan.pdf, or move it out",
                "un ##dossier## ne contient que des objets, et ce nom n'est pas celui d'un objet"
                    => "faites-le commencer par un usage, comme dans __BinaryMaster_1__plan.pdf, ou sortez-le"),
            SeveralGroups => words!(lang,
                "it gives a second group of objects to its folder's unit" => "gather the objects in one place",
                "il donne un second groupe d'objets à l'unité de son dossier" => "rassemblez les objets en un seul endroit"),
            RepeatedUsage { usage, other } => words!(lang,
                "{other} is already the {usage} of this unit" => "start one of the names with another usage or version, such as __Dissemination_1__",
                "{other} est déjà le {usage} de cette unité" => "faites commencer l'un des noms par un autre usage ou une autre version, comme __Dissemination_1__"),
            DescribesNoFile { usage } => words!(lang,
                "it describes the object {usage}, whose file is not there" => "add the file, with a name that starts with __{usage}__",
                "il décrit l'objet {usage}, dont le fichier est absent" => "ajoutez le fichier, sous un nom qui commence par __{usage}__"),
            OtherVersion { declared, usage } => words!(lang,
                "its DataObjectVersion is {declared}, but its name says {usage}" => "make them agree",
                "son DataObjectVersion vaut {declared}, mais son nom indique {usage}" => "accordez-les"),

            Saved(cause) => saved::Fault::from(cause.clone()).words(lang),
            KeyColumns => words!(lang,
                "the columns do not say which row is under which"
                    => "give File alone; or File and ParentFile; or ID, ParentID and one of File and ObjectFiles. The CSV of a holding tree goes in place of the folder, with --kind holding-tree",
                "les colonnes ne disent pas quelle ligne est sous quelle autre"
                    => "donnez File seule ; ou File et ParentFile ; ou ID, ParentID et File ou ObjectFiles. Le CSV d'un arbre de positionnement se donne à la place du dossier, avec --kind holding-tree"),
            BadHeader { header } => words!(lang,
                "“{header}” is not the path of a field"
                    => "write names with no space or accent, between dots, such as Content.Writer.0.FullName",
                "« {header} » n'est pas le chemin d'un champ"
                    => "écrivez des noms sans espace ni accent, séparés par des points, comme Content.Writer.0.FullName"),
            RepeatedColumn { header, first } => words!(lang,
                "“{header}” stands for the same field as column {first}" => "number repeated fields, as in Tag.0 and Tag.1",
                "« {header} » désigne le même champ que la colonne {first}" => "numérotez les champs répétés, comme Tag.0 et Tag.1"),
            AttributesOfNothing => words!(lang,
                "“attr” does not follow the column of a field" => "move it there, or name the field, as in Content.Title.attr",
                "« attr » ne suit pas la colonne d'un champ" => "placez-la à sa suite, ou nommez le champ, comme dans Content.Title.attr"),
            Misspelt { header, meant } => words!(lang,
                "“{header}” is not a field of SEDA, so it is kept as an extension, which has no effect"
                    => "if {meant} is meant, write it so, in that case",
                "« {header} » n'est pas un champ du SEDA : il est gardé comme extension, sans effet"
                    => "s'il s'agit de {meant}, écrivez-le ainsi, en respectant la casse"),
            RuleOutOfPlace { header, meant } => words!(lang,
                "“{header}” is not where SEDA has its rules, so it would have no effect"
                    => "write {meant}, or give the column another name if it is no rule",
                "« {header} » n'est pas à la place des règles du SEDA, et serait donc sans effet"
                    => "écrivez {meant}, ou renommez la colonne s'il ne s'agit pas d'une règle"),
            NoRows => words!(lang,
                "the file has no row under its header" => "add one row for each unit",
                "le fichier n'a aucune ligne sous son en-tête" => "ajoutez une ligne par unité"),
            NoFileNamed { files } => {
                let files = super::files(*files, lang);
                words!(lang,
                    "no row names a file, so all that the folder holds would be left out ({files})"
                        => "give each file a row, with its path under File or ObjectFiles; to take the descriptions alone, add --exclude for the files",
                    "aucune ligne ne cite de fichier : tout le contenu du dossier serait laissé de côté ({files})"
                        => "donnez une ligne à chaque fichier, avec son chemin sous File ou ObjectFiles ; pour ne verser que les descriptions, écartez les fichiers avec --exclude")
            }
            EmptyCell { header } => words!(lang,
                "“{header}” is empty" => "fill it in, or delete the row",
                "« {header} » est vide" => "renseignez cette cellule, ou supprimez la ligne"),
            RepeatedKey { key, first_line } => words!(lang,
                "“{key}” already stands for line {first_line}" => "change one of the two rows, or delete it",
                "« {key} » désigne déjà la ligne {first_line}" => "modifiez l'une des deux lignes, ou supprimez-la"),
            UnknownParent { key } => words!(lang,
                "no row is “{key}”, so this one becomes a top unit" => "correct its parent, or empty that cell",
                "aucune ligne n'est « {key} » : celle-ci devient une unité racine" => "corrigez son parent, ou videz cette cellule"),
            NoParentCode { code } => words!(lang,
                "no row has the full code “{code}”" => "write the parent's full code: that of its own parent, then its own part",
                "aucune ligne n'a la cote complète « {code} »" => "écrivez la cote complète du parent : celle de son propre parent, puis sa partie à lui"),
            ParentLoop => words!(lang,
                "the parents of this row lead back to it" => "give another parent to one of these rows",
                "les parents de cette ligne ramènent à elle" => "donnez un autre parent à l'une de ces lignes"),
            MissingFile { path } => words!(lang,
                "the folder has no file “{path}”" => "correct the path, which starts from the CSV's folder or from the packed one",
                "le dossier n'a pas de fichier « {path} »" => "corrigez le chemin, qui part du dossier du CSV ou de celui à verser"),
            OutsideFolder { path } => words!(lang,
                "“{path}” leads outside the folder" => "copy the file into the folder, and write its path from there",
                "« {path} » mène hors du dossier" => "copiez le fichier dans le dossier, et écrivez son chemin depuis celui-ci"),
            SeveralFiles { path } => words!(lang,
                "“{path}” may be one of several names that differ only by case, spaces or the form of their accents"
                    => "write the name exactly, or rename one of them",
                "« {path} » peut être l'un de plusieurs noms qui ne diffèrent que par la casse, les espaces ou la forme des accents"
                    => "écrivez le nom exactement, ou renommez l'un d'eux"),
            NamesLeftOut { path, reason: why } => {
                let (fix, why) = (way_in(*why, lang), reason(*why, lang));
                words!(lang,
                    "“{path}” is left out: {why}" => "delete the row, or {fix}",
                    "« {path} » est laissé de côté : {why}" => "supprimez la ligne, ou {fix}")
            }
            ValueAndChildren { header } => words!(lang,
                "“{header}” lies in an element that already has a value" => "empty one of the two cells",
                "« {header} » se trouve dans un élément qui a déjà une valeur" => "videz l'une des deux cellules"),
            BadAttributes { text } => words!(lang,
                "“{text}” is not a list of attributes" => "write each once, as in xml:lang=\"fr\"",
                "« {text} » n'est pas une liste d'attributs" => "écrivez chacun une fois, comme xml:lang=\"fr\""),
            AttributesOfEmpty { text, field } => words!(lang,
                "“{text}” is left out, because this row gives no {field}" => "fill that field in, or empty this cell",
                "« {text} » est laissé de côté, car cette ligne ne donne pas de {field}" => "renseignez ce champ, ou videz cette cellule"),
            DetailWithoutRule { header } => words!(lang,
                "“{header}” is filled, but not the Rule of the same number" => "name the rule, or empty this cell",
                "« {header} » est renseigné, mais pas la Rule de même numéro" => "nommez la règle, ou videz cette cellule"),
            UnclearDate { text } => words!(lang,
                "“{text}” is not a day with a year of four digits" => "write it as 2019-12-31 or 31/12/2019",
                "« {text} » n'est pas un jour avec une année de quatre chiffres" => "écrivez-le 2019-12-31 ou 31/12/2019"),
        }
    }
}

/// What to do about something that is left out.
fn way_in(why: Reason, lang: Lang) -> String {
    match why {
        Reason::Litter => say!(lang, "add --keep-litter", "ajoutez --keep-litter"),
        Reason::Excluded => say!(lang, "change --exclude", "modifiez --exclude"),
        Reason::Unlisted => {
            say!(
                lang,
                "give it a row if it is a record",
                "donnez-lui une ligne si c'est une archive"
            )
        }
        Reason::EmptyGroup => say!(lang, "put its objects in it", "mettez-y ses objets"),
        Reason::Own
        | Reason::Special
        | Reason::LinkOutside
        | Reason::BrokenLink
        | Reason::IdleLink => say!(
            lang,
            "if it stands for a record, put a copy of that in the folder",
            "s'il tient lieu d'une archive, mettez-en une copie dans le dossier"
        ),
    }
}
