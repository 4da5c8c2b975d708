//! The units, groups and objects of a transfer, each with the place that it comes from.

use std::ops::Range;

use super::drive::Entry;
use crate::model::packed::Encoder;
use crate::model::{Element, UsageVersion};

/// Of units. XML readers stop at 256 levels, and a description needs some.
pub const DEEPEST: usize = 200;

#[derive(Default)]
pub struct Tree {
    pub units: Vec<Unit>,
    pub roots: Vec<usize>,
    /// The objects of each.
    pub groups: Vec<Range<usize>>,
    pub objects: Vec<Object>,
    pub encoder: Encoder,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Entry(Entry),
    /// Of the CSV.
    Line(u32),
}

pub struct Unit {
    pub origin: Origin,
    /// Its `ArchiveUnit` with only its own fields, packed, since all are held at once.
    pub description: Box<[u8]>,
    pub group: Option<usize>,
    pub children: Vec<usize>,
    /// The units of which it is a second parent, each with the link that says so.
    pub links: Vec<(usize, Entry)>,
}

pub struct Object {
    pub usage: UsageVersion,
    /// Its file, or the one that describes a physical object.
    pub entry: Entry,
    /// How many bytes of that file's name only give its usage.
    pub prefix: usize,
    /// What a metadata file says of it.
    pub description: Option<Box<Element>>,
}

impl Object {
    pub fn is_physical(&self) -> bool {
        self.description.as_ref().is_some_and(|it| it.name == "PhysicalDataObject")
    }
}

/// The `Content` of a unit that nobody described.
pub fn default_content(name: &str, level: &str) -> Element {
    let title = if name.trim_ascii().is_empty() { "\u{FFFD}" } else { name };
    let level = Element::leaf("DescriptionLevel", level);
    Element::new("Content").with(level).with(Element::leaf("Title", title))
}

impl Tree {
    pub fn add_unit(
        &mut self,
        origin: Origin,
        description: &Element,
        group: Option<usize>,
    ) -> usize {
        let description = self.encoder.encode(description).into();
        self.units.push(Unit {
            origin,
            description,
            group,
            children: Vec::new(),
            links: Vec::new(),
        });
        self.units.len() - 1
    }

    pub fn add_group(&mut self, objects: Vec<Object>) -> Option<usize> {
        let first = self.objects.len();
        self.objects.extend(objects);
        (self.objects.len() > first).then(|| {
            self.groups.push(first..self.objects.len());
            self.groups.len() - 1
        })
    }

    /// The links through which a unit would be below itself.
    pub fn looping_links(&self) -> Vec<Entry> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Due,
            Open,
            Done,
        }
        let (mut visits, mut looping) = (vec![Visit::Due; self.units.len()], Vec::new());
        let below = |unit: usize| {
            let Unit { children, links, .. } = &self.units[unit];
            let links = links.iter().map(|(target, link)| (*target, Some(*link)));
            children.iter().map(|child| (*child, None)).chain(links)
        };
        for &root in &self.roots {
            // Each open unit, with the last link on the way to it.
            let mut open = vec![(root, None, below(root))];
            visits[root] = Visit::Open;
            while let Some((unit, last_link, next)) = open.last_mut() {
                match next.next().map(|(next, link)| (next, link.or(*last_link), visits[next])) {
                    Some((next, link, Visit::Due)) => {
                        visits[next] = Visit::Open;
                        open.push((next, link, below(next)));
                    }
                    Some((_, link, Visit::Open)) => looping.extend(link),
                    Some((.., Visit::Done)) => {}
                    None => {
                        visits[*unit] = Visit::Done;
                        open.pop();
                    }
                }
            }
        }
        looping.sort_unstable();
        looping.dedup();
        looping
    }
}
