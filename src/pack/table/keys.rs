//! The columns that say which row is which, who its parent is, and where its files are.

use unicode_normalization::UnicodeNormalization;

use super::Sheet;
use super::files::{Files, Named};
use super::lineage::{Key, Kinship, Parent};
use crate::saved::{Columns, Record};

/// The names by which a header is known among the lines of a file.
pub const TELLING: Columns = Columns {
    required: &["ID", "ParentID", "File"],
    optional: &[
        "Path",
        "ParentFile",
        "ObjectFiles",
        "Title",
        "Content.Title",
        "DescriptionLevel",
        "Content.DescriptionLevel",
    ],
};

/// Each is an index in a row.
#[derive(Default)]
pub struct Keys {
    pub id: Option<usize>,
    parent_id: Option<usize>,
    pub file: Option<usize>,
    parent_file: Option<usize>,
    pub object_files: Option<usize>,
}

impl Keys {
    /// Where to note the column of that header, if it is one of these.
    pub fn slot(&mut self, header: &str) -> Option<&mut Option<usize>> {
        Some(match &*header.to_lowercase().replace(char::is_whitespace, "") {
            "id" => &mut self.id,
            "parentid" => &mut self.parent_id,
            "file" => &mut self.file,
            // Older Resip exports have it for `File`, among the first columns.
            "path" if self.file.is_none() => &mut self.file,
            "parentfile" => &mut self.parent_file,
            "objectfiles" => &mut self.object_files,
            _ => return None,
        })
    }

    pub fn make_a_set(&self) -> bool {
        let Keys { id, parent_id, file, parent_file, object_files } = self;
        match parent_id {
            Some(_) => id.is_some() && parent_file.is_none() && file.or(*object_files).is_some(),
            None => {
                file.is_some() && object_files.is_none() && (id.is_none() || parent_file.is_some())
            }
        }
    }

    /// The paths that a row names.
    pub fn paths(&self, row: &Record) -> Vec<String> {
        let paths: Vec<_> = match (self.object_files, self.file) {
            (Some(column), _) => row.cells[column].split('|').map(str::trim).collect(),
            (None, column) => column.map(|column| &*row.cells[column]).into_iter().collect(),
        };
        paths.into_iter().filter(|path| !path.is_empty()).map(str::to_owned).collect()
    }

    pub fn kinship(
        &self,
        row: &Record,
        named: &Named,
        files: &Files,
        sheet: &mut Sheet,
    ) -> Kinship {
        let cell = |column: usize| Some(&*row.cells[column]).filter(|cell| !cell.is_empty());
        let text = |cell: &str| Key::Text(cell.nfc().collect());
        let named_in = |column: usize, key: &dyn Fn(&str) -> Key| match cell(column) {
            Some(cell) => Parent::Named { key: key(cell), written: cell.into(), column },
            None => Parent::None,
        };
        let (column, key, parent) = match self.id.zip(self.parent_id) {
            Some((id, parent)) => {
                (id, sheet.required(row, id, "ID").map(text), named_in(parent, &text))
            }
            None => {
                let file = self.file.expect("rows with no id have a path");
                let by_path = |cell: &str| files.find(cell).map_or_else(|_| text(cell), Key::Entry);
                let parent = match self.parent_file {
                    Some(parent) => named_in(parent, &by_path),
                    None => {
                        Parent::Above(named.entry.map(|it| files.above(it)).unwrap_or_default())
                    }
                };
                (file, sheet.required(row, file, "File").map(by_path), parent)
            }
        };
        let key = key.map(|key| (key, row.cells[column].as_str().into()));
        Kinship { line: row.line, column, key, parent }
    }
}
