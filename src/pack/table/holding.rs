//! Reads the CSV of a holding tree, whose columns go by their position.

use std::collections::HashSet;
use std::path::Path;

use super::Sheet;
use super::lineage::{Key, Kinship, Lineage, Parent};
use crate::model::Element;
use crate::pack::Fault;
use crate::pack::findings::Findings;
use crate::pack::tree::{Origin, Tree, default_content};
use crate::text::excerpt;

const USUAL_HEADER: [&str; 5] = ["Id", "Title", "Description", "Code", "ParentCode"];
const TITLE: usize = 1;
const DESCRIPTION: usize = 2;
const CODE: usize = 3;
const PARENT: usize = 4;

pub fn read(path: &Path, found: &mut Findings) -> Option<Tree> {
    let sheet = &mut Sheet { path, found };
    let text = sheet.text()?;
    let grid = sheet.grid(&text, text.under_any_names(&USUAL_HEADER))?;
    let (mut tree, mut lineage, mut parents) = (Tree::default(), Lineage::default(), Vec::new());
    for row in grid.rows() {
        let Some(mut row) = sheet.sound(row) else { continue };
        row.cells = (0..=PARENT).map(|column| sheet.value(&row, column)).collect();
        let [title, own] =
            [TITLE, CODE].map(|it| sheet.required(&row, it, &grid.header().cells[it]));
        let (line, above) = (row.line, &*row.cells[PARENT]);
        let code = format!("{above}{}", own.unwrap_or_default());

        let level = if above.is_empty() { "Series" } else { "Subseries" };
        let mut content = default_content(title.unwrap_or_default(), level);
        for (name, text) in [
            ("OriginatingAgencyArchiveUnitIdentifier", &code),
            ("Description", &row.cells[DESCRIPTION]),
        ] {
            if !text.is_empty() {
                content.push(Element::leaf(name, text));
            }
        }
        tree.add_unit(Origin::Line(line), &Element::new("ArchiveUnit").with(content), None);

        let parent = match above {
            "" => Parent::None,
            _ => Parent::Named {
                key: Key::Text(above.into()),
                written: above.into(),
                column: PARENT,
            },
        };
        parents.extend((!above.is_empty()).then(|| (line, above.to_owned())));
        let key = own.map(|_| (Key::Text(code.as_str().into()), code.into()));
        lineage.add(Kinship { line, column: CODE, key, parent });
    }
    let codes: HashSet<_> = lineage.keys().collect();
    for (line, code) in parents {
        if !codes.contains(&Key::Text(code.as_str().into())) {
            sheet.fault(line, Some(PARENT), Fault::NoParentCode { code: excerpt(&code) });
        }
    }
    lineage.hang(&mut tree, false, sheet);
    sheet.filled(tree)
}
