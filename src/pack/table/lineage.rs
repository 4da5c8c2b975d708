//! Puts each row under its parent, which may come after it.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;

use super::Sheet;
use crate::pack::Fault;
use crate::pack::drive::Entry;
use crate::pack::tree::{DEEPEST, Tree};
use crate::text::excerpt;

/// What a row is known by.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Text(Box<str>),
    Entry(Entry),
}

pub enum Parent {
    None,
    Named {
        key: Key,
        written: Box<str>,
        column: usize,
    },
    /// The row of the first of these folders that has one.
    Above(Vec<Entry>),
}

pub struct Kinship {
    pub line: u32,
    /// Of its key.
    pub column: usize,
    /// With the cell as it is written.
    pub key: Option<(Key, Box<str>)>,
    pub parent: Parent,
}

/// One for each unit of a tree.
#[derive(Default)]
pub struct Lineage(Vec<Kinship>);

impl Lineage {
    pub fn add(&mut self, row: Kinship) {
        self.0.push(row);
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        self.0.iter().filter_map(|row| Some(&row.key.as_ref()?.0))
    }

    /// A row that cannot have its parent becomes a root, so that the tree is always sound.
    pub fn hang(self, tree: &mut Tree, warns_of_orphans: bool, sheet: &mut Sheet) {
        let mut parents = self.parents(warns_of_orphans, sheet);
        self.cut_loops(&mut parents, sheet);
        for (unit, parent) in parents.into_iter().enumerate() {
            parent.map_or(&mut tree.roots, |parent| &mut tree.units[parent].children).push(unit);
        }
        let mut pending: Vec<_> = tree.roots.iter().map(|root| (*root, 1)).collect();
        while let Some((unit, depth)) = pending.pop() {
            let children = &mut tree.units[unit].children;
            if depth < DEEPEST {
                pending.extend(children.iter().map(|child| (*child, depth + 1)));
                continue;
            }
            for child in children.drain(..) {
                sheet.fault(self.0[child].line, None, Fault::TooDeep { most: DEEPEST });
                tree.roots.push(child);
                pending.push((child, 1));
            }
        }
    }

    fn parents(&self, warns_of_orphans: bool, sheet: &mut Sheet) -> Vec<Option<usize>> {
        let mut rows = HashMap::new();
        for (unit, row) in self.0.iter().enumerate() {
            let Some((key, written)) = &row.key else { continue };
            match rows.entry(key) {
                Slot::Vacant(slot) => drop(slot.insert(unit)),
                Slot::Occupied(first) => {
                    let (key, first_line) = (excerpt(written), self.0[*first.get()].line);
                    sheet.fault(row.line, Some(row.column), Fault::RepeatedKey { key, first_line });
                }
            }
        }
        let parent_of = |(unit, row): (usize, &Kinship)| match &row.parent {
            Parent::None => None,
            Parent::Above(folders) => {
                folders.iter().find_map(|it| rows.get(&Key::Entry(*it))).copied()
            }
            Parent::Named { key, written, column } => {
                if warns_of_orphans && !rows.contains_key(key) {
                    sheet.fault(
                        row.line,
                        Some(*column),
                        Fault::UnknownParent { key: excerpt(written) },
                    );
                }
                rows.get(key).copied().filter(|parent| *parent != unit)
            }
        };
        self.0.iter().enumerate().map(parent_of).collect()
    }

    fn cut_loops(&self, parents: &mut [Option<usize>], sheet: &mut Sheet) {
        let mut reached_from = vec![None; parents.len()];
        for start in 0..parents.len() {
            let mut next = Some(start);
            while let Some(unit) = next.filter(|unit| reached_from[*unit].is_none()) {
                (reached_from[unit], next) = (Some(start), parents[unit]);
            }
            next = next.filter(|unit| reached_from[*unit] == Some(start));
            while let Some(unit) = next.filter(|unit| parents[*unit].is_some()) {
                sheet.fault(self.0[unit].line, None, Fault::ParentLoop);
                next = parents[unit].take();
            }
        }
    }
}
