//! Flattens a unit into cells, each under a path such as `Content.Writer.1.FullName`.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::model::{Element, Name, Node, SedaVersion};
use crate::rules::{CATEGORIES, RULE_DETAILS};
use crate::seda;

/// They sort in the schema's order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column {
    path: Vec<Part>,
    is_of_attributes: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    rank: usize,
    number: usize,
    name: Name,
}

fn field(path: &[Part]) -> String {
    path.iter().map(|part| &*part.name).collect::<Vec<_>>().join(".")
}

impl Column {
    /// Its path, with no numbers.
    pub fn field(&self) -> String {
        field(&self.path)
    }

    /// The fields on its path of which it is not in the first.
    pub fn repeated_fields(&self) -> impl Iterator<Item = String> {
        let repeated = self.path.iter().enumerate().filter(|(_, part)| part.number > 0);
        repeated.map(|(depth, _)| field(&self.path[..=depth]))
    }

    pub fn header(&self, repeated: &HashSet<String>) -> String {
        let part = |(depth, Part { name, number, .. }): (usize, &Part)| match repeated
            .contains(&field(&self.path[..=depth]))
        {
            true => format!("{name}.{number}"),
            false => name.to_string(),
        };
        let attributes = self.is_of_attributes.then(|| "attr".to_owned());
        self.path.iter().enumerate().map(part).chain(attributes).collect::<Vec<_>>().join(".")
    }
}

pub struct Cells {
    pub filled: BTreeMap<Column, String>,
    /// The fields that a cell cannot hold.
    pub left_out: Vec<String>,
    path: Vec<Part>,
    seda: SedaVersion,
}

impl Cells {
    pub fn of(mut unit: Element, seda: SedaVersion) -> Cells {
        let mut cells =
            Cells { filled: BTreeMap::new(), left_out: Vec::new(), path: Vec::new(), seda };
        for mut block in unit.take(|_| true) {
            let blocks = ["Content", "Management", "ArchiveUnitProfile"];
            match blocks.iter().position(|name| block.name == *name) {
                Some(rank) => cells.add(&mut block, rank, 0),
                None if block.name.starts_with("DataObject") => {}
                None => cells.left_out.push(block.local_name().to_owned()),
            }
        }
        cells
    }

    fn add(&mut self, element: &mut Element, rank: usize, number: usize) {
        self.path.push(Part { rank, number, name: element.name.clone() });
        if has_a_column(element) {
            let before = self.filled.len();
            self.fill(false, element.text().to_owned());
            self.add_children(element);
            if self.filled.len() > before {
                self.add_attributes(element);
            }
        } else {
            self.left_out.push(field(&self.path));
        }
        self.path.pop();
    }

    fn add_children(&mut self, parent: &mut Element) {
        let (name, mut counts) = (parent.name.clone(), HashMap::<Name, usize>::new());
        let is_category = self.path.len() == 2 && CATEGORIES.contains(&&*name);
        for child in parent.children_mut() {
            let count = counts.entry(child.name.clone()).or_default();
            *count += 1;
            let number = *count - 1;
            if is_category && (child.name == "Rule" || RULE_DETAILS.contains(&&*child.name)) {
                // A rule's details have its number, and stay beside it.
                self.add(child, 0, counts.get("Rule").map_or(0, |rules| rules - 1));
            } else {
                let rank = seda::rank(&name, &child.name, self.seda);
                self.add(child, rank + 1, number);
            }
        }
    }

    fn add_attributes(&mut self, element: &Element) {
        let mut written = Vec::new();
        for (name, value) in &element.attributes {
            // Two transfers may have used the same XML ids.
            if name == "xml:id" || (name == "id" && seda::is_seda_name(&element.name)) {
                continue;
            }
            let is_plain = is_plain_name(name.strip_prefix("xml:").unwrap_or(name));
            match is_plain && !value.contains('"') {
                true => written.push(format!("{name}=\"{value}\"")),
                false => self.left_out.push(format!("{}.attr", field(&self.path))),
            }
        }
        self.fill(true, written.join(" "));
    }

    fn fill(&mut self, is_of_attributes: bool, text: String) {
        if !text.is_empty() {
            self.filled.insert(Column { path: self.path.clone(), is_of_attributes }, text);
        }
    }
}

/// A reference has none: `pack` gives new ids to what it points to.
fn has_a_column(element: &mut Element) -> bool {
    let has_text =
        element.nodes.iter().any(|it| matches!(it, Node::Text(text) if !text.trim().is_empty()));
    let is_mixed = has_text && element.children().next().is_some();
    is_plain_name(&element.name)
        && element.name != "attr"
        && !is_mixed
        && seda::reference_mut(element).is_none()
}

fn is_plain_name(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}
