//! Makes units of the rows of a CSV: Resip's, Archifiltre's, our own inventory, or a holding tree.

mod columns;
mod fields;
mod files;
mod holding;
mod keys;
mod lineage;
mod values;

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use columns::Columns;
pub use fields::Standard;
use files::Files;
pub use holding::read as read_holding_tree;
use lineage::Lineage;
use unicode_normalization::UnicodeNormalization;

use super::drive::{Drive, Entry};
use super::findings::Findings;
use super::tree::{Origin, Tree};
use super::{Fault, Notice};
use crate::failure::Result;
use crate::model::UnitKind;
use crate::model::operation::Place;
use crate::saved::{self, Grid, MOST_BYTES, Record, Text};
use crate::seda::is_xml_character;
use crate::watch::Watch;

/// Places faults in one CSV.
struct Sheet<'a> {
    path: &'a Path,
    found: &'a mut Findings,
}

/// `None` if the file or its header is faulty. No row need name the `header_files`.
pub fn read(
    path: &Path,
    drive: &Drive,
    header_files: &[Entry],
    standard: &Standard,
    watch: &Watch,
    found: &mut Findings,
) -> Result<Option<Tree>> {
    let sheet = &mut Sheet { path, found };
    let Some(text) = sheet.text() else { return Ok(None) };
    let Some(grid) = sheet.grid(&text, text.under_names(&keys::TELLING)) else { return Ok(None) };
    let Some(columns) = Columns::read(grid.header(), standard.seda, sheet) else { return Ok(None) };
    let keys = &columns.keys;
    let mut files = Files::new(drive, path, grid.rows().flatten().flat_map(|row| keys.paths(&row)));
    for file in header_files {
        files.mark(*file);
    }

    let (mut tree, mut lineage, mut is_whole) = (Tree::default(), Lineage::default(), true);
    for row in grid.rows() {
        watch.check()?;
        let Some(row) = sheet.sound(row) else {
            is_whole = false;
            continue;
        };
        let named = files.named_by(&row, keys, sheet);
        let description = fields::describe(&row, &columns, &named, standard, sheet);
        lineage.add(keys.kinship(&row, &named, &files, sheet));
        let group = tree.add_group(named.objects);
        tree.add_unit(Origin::Line(row.line), &description, group);
    }
    // A row that could not be read may be a parent, or name a file.
    lineage.hang(&mut tree, is_whole, sheet);
    files.tell_of_the_rest(is_whole, sheet.found);
    let tree = sheet.filled(tree);
    // Whoever deletes the folder once it is deposited would lose all of it.
    let takes_no_file = tree.as_ref().is_some_and(|it| it.objects.is_empty());
    if takes_no_file
        && standard.kind == UnitKind::Archive
        && !sheet.found.refuse()
        && let files @ 1.. = files.unnamed()
    {
        sheet.fault(0, None, Fault::NoFileNamed { files });
    }
    Ok(tree)
}

impl Sheet<'_> {
    fn text(&mut self) -> Option<Text> {
        // Opening a pipe would wait for its writer.
        if !fs::metadata(self.path).is_ok_and(|found| found.is_file()) {
            self.fault(0, None, Fault::NotAFile);
            return None;
        }
        let (mut bytes, most) = (Vec::new(), MOST_BYTES as u64 + 1);
        let read = File::open(self.path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map_err(|error| self.fault(0, None, Fault::Unreadable(error.into()))).ok()?;
        self.sound(Text::decode(&bytes))
    }

    fn grid<'t>(&mut self, text: &Text, grid: Result<Grid<'t>, saved::Fault>) -> Option<Grid<'t>> {
        let grid = self.sound(grid)?;
        let (encoding, separator) = (text.encoding, grid.separator());
        self.found.notices.push(Notice::ReadAs { encoding, separator });
        Some(grid)
    }

    fn sound<T>(&mut self, read: Result<T, saved::Fault>) -> Option<T> {
        read.map_err(|it| self.fault(it.line().unwrap_or(0), None, Fault::Saved(it.cause))).ok()
    }

    fn filled(&mut self, tree: Tree) -> Option<Tree> {
        if tree.units.is_empty() && !self.found.refuse() {
            self.fault(0, None, Fault::NoRows);
        }
        Some(tree).filter(|tree| !tree.units.is_empty())
    }

    /// The text of a cell that goes into a description.
    fn value(&mut self, row: &Record, column: usize) -> String {
        if !row.cells[column].chars().all(is_xml_character) {
            self.fault(row.line, Some(column), Fault::ControlCharacter);
        }
        row.cells[column].nfc().collect()
    }

    /// The cell of a column that must be filled.
    fn required<'r>(&mut self, row: &'r Record, column: usize, header: &str) -> Option<&'r str> {
        let cell = Some(&*row.cells[column]).filter(|cell| !cell.is_empty());
        if cell.is_none() {
            self.fault(row.line, Some(column), Fault::EmptyCell { header: header.to_owned() });
        }
        cell
    }

    /// Line 0 is the whole file. Columns count from 0 here, and from 1 for the user.
    fn fault(&mut self, line: u32, column: Option<usize>, fault: Fault) {
        let file = Some(self.path.to_string_lossy().into_owned());
        let (line, column) = (Some(line).filter(|it| *it > 0), column.map(|it| it as u32 + 1));
        self.found.add(Place { file, line, column, id: None }, fault);
    }
}
