//! One row for each unit, in the metadata CSV that `pack` reads. Its paths are those of a folder
//! export, so that the two together can be packed again.

mod cells;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::Write;
use std::path::Path;

use cells::{Cells, Column};

use super::Remark;
use super::layout::{self, Placed, Step};
use super::names::Spelling;
use super::selection::Selection;
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Element, SedaVersion, Unit, Usage};
use crate::saved::Sheet;
use crate::{rules, seda};

const LEADING: [&str; 3] = ["ID", "ParentID", "File"];
/// What a spreadsheet opens.
const MOST_COLUMNS: usize = 16_384 - LEADING.len();

struct Inventory<'a> {
    view: &'a View<'a>,
    selection: &'a Selection,
    seda: SedaVersion,
    remarks: BTreeSet<Remark>,
}

/// The units are read twice, since the header depends on all of them.
pub fn write(
    view: &View,
    selection: &Selection,
    seda: SedaVersion,
    out: impl Write,
    path: &Path,
) -> Result<BTreeSet<Remark>> {
    let mut inventory = Inventory { view, selection, seda, remarks: BTreeSet::new() };
    let columns = inventory.columns()?;
    let mut sheet = Sheet::new(out).writing(path)?;
    sheet.row(LEADING.map(String::from).into_iter().chain(headers(&columns))).writing(path)?;
    let mut remarks = layout::walk(view, selection, Spelling::Plain, |step| {
        let Step::Enter(placed) = step else { return Ok(()) };
        view.store.watch.advance(placed.files.iter().map(|file| file.bytes.size).sum());
        let leading = inventory.leading(&placed)?;
        let mut cells = inventory.cells(placed.unit)?;
        let rest = columns.iter().map(|column| cells.remove(column).unwrap_or_default());
        sheet.row(leading.into_iter().chain(rest)).writing(path)
    })?;
    sheet.finish().writing(path)?;
    remarks.append(&mut inventory.remarks);
    Ok(remarks)
}

impl Inventory<'_> {
    fn columns(&mut self) -> Result<BTreeSet<Column>> {
        let mut columns = BTreeSet::new();
        for id in &self.selection.units {
            self.view.store.watch.check()?;
            for column in self.cells(self.view.unit(*id)?)?.into_keys() {
                if columns.len() < MOST_COLUMNS {
                    columns.insert(column);
                } else if !columns.contains(&column) {
                    self.remarks.insert(Remark::NoColumn { field: column.field() });
                }
            }
        }
        Ok(columns)
    }

    fn leading(&mut self, Placed { unit, folder, files, .. }: &Placed) -> Result<[String; 3]> {
        let parents = unit.parents.iter().filter(|id| self.selection.units.contains(id));
        let objects = self.view.deliverable_group_of(unit)?.map_or(0, |group| group.objects.len());
        self.remarks.extend((parents.count() > 1).then_some(Remark::OneParentARow));
        let masters = files.iter().filter(|it| it.object.usage.usage == Usage::BinaryMaster);
        self.remarks.extend((objects > masters.count().min(1)).then_some(Remark::OneFileARow));
        // They are sorted by usage, then by version.
        let main = files.chunk_by(|one, next| one.object.usage.usage == next.object.usage.usage);
        let main = main.filter_map(|versions| versions.last()).next();
        Ok([
            unit.id.to_string(),
            self.selection.home_of(unit).map(|id| id.to_string()).unwrap_or_default(),
            main.map(|file| &file.path).or(folder.as_ref()).cloned().unwrap_or_default(),
        ])
    }

    fn cells(&mut self, unit: Unit) -> Result<BTreeMap<Column, String>> {
        let mut above = self.selection.rules_left_behind(self.view, &unit)?;
        let apart = self.selection.kept_apart(self.view, &unit)?;
        let Unit { mut xml, seda, .. } = unit;
        self.convert(&mut xml, seda);
        if let Some(above) = above.as_mut().filter(|it| !it.nodes.is_empty()) {
            self.convert(above, SedaVersion::LATEST);
            self.remarks.insert(Remark::RulesAbove);
        }
        above.iter().chain(&apart).for_each(|it| rules::adopt_transfer_rules(&mut xml, it));
        let Cells { filled, left_out, .. } = Cells::of(xml, self.seda);
        self.remarks.extend(left_out.into_iter().map(|field| Remark::NoColumn { field }));
        Ok(filled)
    }

    fn convert(&mut self, element: &mut Element, from: SedaVersion) {
        let dropped = seda::convert(element, from, self.seda).into_iter();
        self.remarks.extend(dropped.map(|path| Remark::NoPlace { path, seda: self.seda }));
    }
}

/// A field has numbers only if some unit repeats it.
fn headers(columns: &BTreeSet<Column>) -> Vec<String> {
    let repeated: HashSet<String> = columns.iter().flat_map(Column::repeated_fields).collect();
    columns.iter().map(|column| column.header(&repeated)).collect()
}
