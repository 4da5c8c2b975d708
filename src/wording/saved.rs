//! Faults in the form of a CSV or JSON file. The caller says the file and the line.

use super::{Lang, Worded, Words, size, words};
use crate::saved::{Cause, Fault};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match &self.cause {
            Cause::Empty => words!(lang,
                "the file is empty" => "check that it was saved, and that it is the right one",
                "le fichier est vide" => "vérifiez qu'il a été enregistré et que c'est le bon"),
            Cause::TooLarge { most_bytes } => {
                let most = size(*most_bytes, lang);
                words!(lang,
                    "the file is larger than {most}" => "check that it is the right file, or shorten it",
                    "le fichier dépasse {most}" => "vérifiez que c'est le bon fichier, ou allégez-le")
            }
            Cause::TooManyEntries { most } => words!(lang,
                "the file lists more than {most} entries" => "keep only those that are needed",
                "le fichier compte plus de {most} entrées" => "ne gardez que celles qui servent"),
            Cause::TooManyCells { most } => words!(lang,
                "the row has more than {most} cells" => "put each entry on a line of its own",
                "la ligne compte plus de {most} cellules" => "mettez chaque entrée sur sa propre ligne"),
            Cause::Workbook => words!(lang,
                "the file is a workbook (.xlsx, .xls, .ods) or another packed document, not text"
                    => "save a table as \"CSV UTF-8\", and JSON as plain text",
                "le fichier est un classeur (.xlsx, .xls, .ods) ou un autre document compressé, et non du texte"
                    => "enregistrez un tableau au format « CSV UTF-8 », et du JSON en texte brut"),
            Cause::NotText => words!(lang,
                "the file is not plain text: it holds binary data or a NUL character" => "give the CSV or JSON file itself, saved as UTF-8",
                "le fichier n'est pas du texte brut : il contient des données binaires ou un caractère nul" => "fournissez le fichier CSV ou JSON lui-même, enregistré en UTF-8"),
            Cause::NotUtf8 => words!(lang,
                "the file is not in UTF-8" => "save it again as UTF-8",
                "le fichier n'est pas en UTF-8" => "enregistrez-le de nouveau en UTF-8"),
            Cause::MixedEncodings => words!(lang,
                "this line is not in the same encoding as the rest of the file"
                    => "type its accented letters again, and save the file as UTF-8",
                "cette ligne n'a pas le même encodage que le reste du fichier"
                    => "ressaisissez ses lettres accentuées et enregistrez le fichier en UTF-8"),
            Cause::UnknownEncoding => words!(lang,
                "the encoding is not UTF-8, UTF-16 or Windows-1252: it may be that of MS-DOS or of an old Macintosh"
                    => "save the file again as UTF-8",
                "l'encodage n'est ni UTF-8, ni UTF-16, ni Windows-1252 : c'est peut-être celui de MS-DOS ou d'un ancien Macintosh"
                    => "enregistrez de nouveau le fichier en UTF-8"),
            Cause::NoHeader { required } => {
                let header = required.join(",");
                words!(lang,
                    "no header was found, or its separator is not a known one"
                        => "start the file with the line {header}, and put commas between values",
                    "l'en-tête est introuvable, ou son séparateur est inconnu"
                        => "commencez le fichier par la ligne {header} et séparez les valeurs par des virgules")
            }
            Cause::NotCommas { separator } => words!(lang,
                "the columns are separated by {separator:?}" => "separate them with commas",
                "les colonnes sont séparées par {separator:?}" => "séparez-les par des virgules"),
            Cause::RowAboveHeader => words!(lang,
                "this line looks like an entry but stands above the header"
                    => "move it below the header, or delete it",
                "cette ligne ressemble à une entrée mais précède l'en-tête"
                    => "placez-la sous l'en-tête, ou supprimez-la"),
            Cause::RepeatedHeader => words!(lang,
                "the header comes a second time" => "delete this line",
                "l'en-tête figure une seconde fois" => "supprimez cette ligne"),
            Cause::MissingColumn { name } => words!(lang,
                "the column {name} is missing" => "add it, even if it stays empty",
                "la colonne {name} manque" => "ajoutez-la, même si elle reste vide"),
            Cause::UnknownColumn { name, known } => {
                let known = known.join(", ");
                words!(lang,
                    "the column \"{name}\" is unknown" => "delete it, or give it one of these names: {known}",
                    "la colonne « {name} » est inconnue" => "supprimez-la, ou donnez-lui l'un de ces noms : {known}")
            }
            Cause::RepeatedColumn { name } => words!(lang,
                "the column {name} comes twice" => "keep only one",
                "la colonne {name} figure deux fois" => "n'en gardez qu'une"),
            Cause::UnnamedColumn { position } => words!(lang,
                "column {position} has no name in the header" => "name it, or delete it",
                "la colonne {position} n'a pas de nom dans l'en-tête" => "nommez-la, ou supprimez-la"),
            Cause::ColumnOrder { required } => {
                let order = required.join(", ");
                words!(lang,
                    "the columns are out of order" => "put them in this order: {order}",
                    "les colonnes sont dans le désordre" => "mettez-les dans cet ordre : {order}")
            }
            Cause::EmptyLine => words!(lang,
                "the line is empty" => "delete it",
                "la ligne est vide" => "supprimez-la"),
            Cause::RowLength { found, expected } => words!(lang,
                "the header has {expected} cells and this row has {found}"
                    => "give it one cell for each column, with double quotes around a value that holds the separator",
                "l'en-tête compte {expected} cellules et cette ligne en a {found}"
                    => "donnez-lui une cellule par colonne, en mettant entre guillemets droits toute valeur qui contient le séparateur"),
            Cause::UnclosedQuote => words!(lang,
                "a double quote opens a value and is never closed" => "close it, or delete it",
                "un guillemet ouvre une valeur sans jamais la refermer" => "refermez-le, ou supprimez-le"),
            Cause::TextAfterQuote => words!(lang,
                "a value in double quotes goes on after the quote that closes it"
                    => "put the whole value in double quotes, and write each quote inside it twice",
                "une valeur entre guillemets se poursuit après le guillemet qui la ferme"
                    => "mettez toute la valeur entre guillemets et doublez ceux qu'elle contient"),
            Cause::NotJson { column } => words!(lang,
                "the text is not valid JSON at column {column}"
                    => "look for a missing or extra comma, a comment, or quotes other than \"",
                "le texte n'est pas du JSON valide à la colonne {column}"
                    => "cherchez une virgule en trop ou en moins, un commentaire, ou des guillemets autres que \""),
            Cause::CutJson => words!(lang,
                "the JSON stops before its end" => "close every bracket and quote, or copy the file again",
                "le JSON s'arrête avant sa fin" => "refermez crochets, accolades et guillemets, ou recopiez le fichier"),
            Cause::DeepJson => words!(lang,
                "the JSON is nested too deeply" => "check that it is the right file",
                "le JSON est trop profondément imbriqué" => "vérifiez que c'est le bon fichier"),
            Cause::RepeatedKey { key } => words!(lang,
                "the field \"{key}\" comes twice in one object" => "keep only one",
                "le champ « {key} » figure deux fois dans le même objet" => "n'en gardez qu'un"),
            Cause::NotAnArray => words!(lang,
                "the JSON is not a list" => "put the entries between square brackets: [{{…}}, {{…}}]",
                "le JSON n'est pas une liste" => "mettez les entrées entre crochets : [{{…}}, {{…}}]"),
            Cause::NotAnObject => words!(lang,
                "this entry of the list is not an object" => "write it as {{\"Name\": \"…\"}}, or delete it",
                "cette entrée de la liste n'est pas un objet" => "écrivez-la sous la forme {{\"Name\": \"…\"}}, ou supprimez-la"),
        }
    }
}
