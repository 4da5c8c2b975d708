//! Makes units of a folder, by Resip's conventions.

mod fragments;
mod objects;
mod roles;

use std::collections::{HashMap, HashSet};

pub use fragments::Fragments;
pub use objects::file_object;
use roles::Role;

use super::drive::{Drive, Entry, Kind, TOP};
use super::findings::Findings;
use super::tree::{Origin, Tree, default_content};
use super::{Fault, Reason};
use crate::model::{Element, SedaVersion};

struct Reading<'a> {
    drive: &'a Drive,
    seda: SedaVersion,
    found: &'a mut Findings,
    tree: Tree,
    unit_of: HashMap<Entry, usize>,
    /// Of each `##folder##`.
    group_of: HashMap<Entry, usize>,
    /// Each unit with a link, the link, and its target.
    links: Vec<(usize, Entry, Entry)>,
}

/// A folder that holds `header_files` is a Resip export, whose entries are the top units.
pub fn read(
    drive: &Drive,
    header_files: &[Entry],
    seda: SedaVersion,
    found: &mut Findings,
) -> Tree {
    let (tree, links) = Default::default();
    let (unit_of, group_of) = Default::default();
    let mut reading = Reading { drive, seda, found, tree, unit_of, group_of, links };
    reading.tree.roots = match header_files {
        [] => vec![reading.unit(TOP)],
        _ => {
            let entries = drive.children(TOP).filter(|entry| !header_files.contains(entry));
            entries.filter_map(|entry| reading.top_unit(entry)).collect()
        }
    };
    reading.follow_links();
    reading.tree
}

impl Reading<'_> {
    fn top_unit(&mut self, entry: Entry) -> Option<usize> {
        match (self.drive.kind(entry), Role::of(self.drive, entry)) {
            _ if self.drive.tell_if_unusable(entry, self.found) => {}
            (Kind::Link(_), _) => self.found.leave_out(self.drive.path(entry), Reason::IdleLink),
            (_, Role::Unit) => return Some(self.unit(entry)),
            _ => self.fault(entry, Fault::NoUnitAbove),
        }
        None
    }

    fn unit(&mut self, entry: Entry) -> usize {
        self.drive.tell_oddities(entry, self.found);
        let unit = match self.drive.is_file(entry) {
            true => self.file_unit(entry),
            false => self.folder_unit(entry),
        };
        self.unit_of.insert(entry, unit);
        unit
    }

    fn file_unit(&mut self, entry: Entry) -> usize {
        let group = self.tree.add_group(vec![file_object(self.drive, entry)]);
        let content = default_content(&self.drive.name(entry), "Item");
        self.tree.add_unit(Origin::Entry(entry), &Element::new("ArchiveUnit").with(content), group)
    }

    fn folder_unit(&mut self, folder: Entry) -> usize {
        let drive = self.drive;
        let [mut below, mut objects, mut descriptions, mut groups] = Default::default();
        let mut links = Vec::new();
        for entry in drive.children(folder) {
            let list: &mut Vec<Entry> = match (drive.kind(entry), Role::of(drive, entry)) {
                _ if drive.tell_if_unusable(entry, self.found) => continue,
                (Kind::Link(target), _) => {
                    links.push((entry, *target));
                    continue;
                }
                (_, Role::Unit) => &mut below,
                (_, Role::UnitMetadata) => &mut descriptions,
                (_, Role::Group) => &mut groups,
                (_, Role::Object | Role::ObjectMetadata(_)) => &mut objects,
            };
            list.push(entry);
        }
        let mut description = self.fragments().unit(&descriptions);
        if description.child("Content").is_none() {
            description.push(default_content(&drive.name(folder), "RecordGrp"));
        }
        let own_group = self.group(&objects);
        let unit = self.tree.add_unit(Origin::Entry(folder), &description, own_group);
        for entry in groups {
            self.shared_group(entry).into_iter().for_each(|group| self.attach(unit, group, entry));
        }
        self.links.extend(links.into_iter().map(|(link, target)| (unit, link, target)));
        self.tree.units[unit].children = below.into_iter().map(|entry| self.unit(entry)).collect();
        unit
    }

    fn attach(&mut self, unit: usize, group: usize, by: Entry) {
        if *self.tree.units[unit].group.get_or_insert(group) != group {
            self.fault(by, Fault::SeveralGroups);
        }
    }

    fn follow_links(&mut self) {
        let mut joined = HashSet::new();
        for (unit, link, target) in std::mem::take(&mut self.links) {
            let is_beside = |folder| self.drive.children(folder).contains(&target);
            let is_new = !matches!(self.tree.units[unit].origin, Origin::Entry(it) if is_beside(it))
                && joined.insert((unit, target));
            match (self.unit_of.get(&target), self.group_of.get(&target)) {
                (Some(child), _) if is_new => self.tree.units[unit].links.push((*child, link)),
                (_, Some(group)) if is_new => self.attach(unit, *group, link),
                _ => self.found.leave_out(self.drive.path(link), Reason::IdleLink),
            }
        }
        for link in self.tree.looping_links() {
            self.fault(link, Fault::LinkLoop);
        }
        // What is left is still checked, and must then be sound.
        if self.found.refuse() {
            self.tree.units.iter_mut().for_each(|unit| unit.links.clear());
        }
    }

    fn fragments(&mut self) -> Fragments<'_> {
        Fragments { drive: self.drive, seda: self.seda, found: self.found }
    }

    fn fault(&mut self, entry: Entry, fault: Fault) {
        self.found.add(self.drive.place(entry), fault);
    }
}
