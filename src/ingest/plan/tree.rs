//! The graph of a transfer's units, from nesting and from `ArchiveUnitRefId` links.

use super::{Names, Target};
use crate::ingest::outline::Role;
use crate::ingest::problem::{Cause, Problems};
use crate::text::excerpt;

pub struct Tree {
    /// For each `ArchiveUnit` element, the one that it means: itself, unless it is a link.
    meant: Vec<u32>,
    /// Child and parent, sorted.
    edges: Vec<(u32, u32)>,
    /// The new units, each after its parents.
    pub order: Vec<u32>,
    /// The new units that have no new parent.
    pub roots: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Not,
    UnderWay,
    Done { depth: u64 },
}

impl Tree {
    pub(super) fn new(names: &Names, deepest: u64, problems: &mut Problems) -> Tree {
        let units = &names.outline.units;
        let meant = resolve_links(names, problems);
        let mut edges = Vec::new();
        for (unit, &child) in units.iter().zip(&meant) {
            let Some(parent) = unit.nested_in else { continue };
            match units[child as usize].role {
                Role::New(_) => edges.push((child, parent)),
                Role::Stored(_) => problems.at(&unit.spot, Cause::StoredUnitMoved),
                Role::Link(_) => {}
            }
        }
        edges.sort_unstable();
        edges.dedup();
        let mut tree = Tree { meant, edges, order: Vec::new(), roots: Vec::new() };
        tree.sort(names, deepest, problems);
        let is_root = |unit: &u32| !tree.parents(*unit).any(|parent| names.is_new(parent));
        tree.roots = tree.order.iter().copied().filter(is_root).collect();
        tree.roots.sort_unstable();
        tree
    }

    pub fn follow_links(&self, unit: u32) -> u32 {
        self.meant[unit as usize]
    }

    pub fn parents(&self, unit: u32) -> impl Iterator<Item = u32> {
        let first = self.edges.partition_point(|(child, _)| *child < unit);
        let own = self.edges[first..].iter().take_while(move |(child, _)| *child == unit);
        own.map(|(_, parent)| *parent)
    }

    /// Walks up from each unit with a stack of its own, since links can chain without end.
    fn sort(&mut self, names: &Names, deepest: u64, problems: &mut Problems) {
        let units = &names.outline.units;
        let mut visits = vec![Visit::Not; units.len()];
        let mut order = Vec::new();
        for (index, visit) in (0..).zip(&mut visits).filter(|(index, _)| !names.is_new(*index)) {
            *visit = Visit::Done { depth: names.anchors.get(&index).map_or(0, |it| it.depth) };
        }
        let mut stack = Vec::new();
        for start in 0..units.len() as u32 {
            if visits[start as usize] == Visit::Not {
                visits[start as usize] = Visit::UnderWay;
                stack.push((start, self.parents(start)));
            }
            while let Some((unit, parents)) = stack.last_mut() {
                let unit = *unit;
                match parents.next().map(|parent| (parent, visits[parent as usize])) {
                    Some((parent, Visit::Not)) => {
                        visits[parent as usize] = Visit::UnderWay;
                        stack.push((parent, self.parents(parent)));
                    }
                    Some((parent, Visit::UnderWay)) => {
                        let path = stack.iter().rev().map(|(unit, _)| *unit);
                        let through = named(names, path.take_while(|unit| *unit != parent));
                        problems.at(&units[parent as usize].spot, Cause::Loop { through });
                    }
                    Some((_, Visit::Done { .. })) => {}
                    None => {
                        let depths =
                            self.parents(unit).map(|parent| match visits[parent as usize] {
                                Visit::Done { depth } => depth,
                                _ => 0,
                            });
                        let floor = names.above_the_top.iter().map(|it| it.depth);
                        let depth = depths.chain(floor).max().unwrap_or(0) + 1;
                        let is_first_too_deep = depth == deepest + 1
                            || depth > deepest && !self.parents(unit).any(|it| names.is_new(it));
                        if is_first_too_deep {
                            problems
                                .at(&units[unit as usize].spot, Cause::TooDeep { limit: deepest });
                        }
                        visits[unit as usize] = Visit::Done { depth };
                        order.push(unit);
                        stack.pop();
                    }
                }
            }
        }
        drop(stack);
        self.order = order;
    }
}

fn named(names: &Names, units: impl Iterator<Item = u32>) -> Vec<String> {
    const ENOUGH: usize = 30;
    units.take(ENOUGH).map(|unit| excerpt(&names.outline.units[unit as usize].spot.id)).collect()
}

/// A link that leads to no unit is reported, and ends on a link.
fn resolve_links(names: &Names, problems: &mut Problems) -> Vec<u32> {
    let units = &names.outline.units;
    let mut meant: Vec<u32> = (0..units.len() as u32).collect();
    let mut visits = vec![Visit::Not; units.len()];
    for start in 0..units.len() {
        let (mut chain, mut at) = (Vec::new(), start);
        while let (Role::Link(target), Visit::Not) = (&units[at].role, visits[at]) {
            visits[at] = Visit::UnderWay;
            chain.push(at);
            match names.targets.get(&**target) {
                Some(&Target::Unit(next)) if visits[next as usize] == Visit::UnderWay => {
                    let others = chain.iter().map(|link| *link as u32).skip_while(|it| *it != next);
                    let through = named(names, others.filter(|link| *link as usize != at));
                    problems.at(&units[at].spot, Cause::Loop { through });
                }
                Some(&Target::Unit(next)) => at = next as usize,
                _ => problems.at(&units[at].spot, Cause::NotAUnit { target: excerpt(target) }),
            }
        }
        let end = meant[at];
        for link in chain {
            (meant[link], visits[link]) = (end, Visit::Done { depth: 0 });
        }
    }
    meant
}
