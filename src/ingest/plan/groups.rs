//! Which objects each group holds, and which group each unit names.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Names, Target};
use crate::failure::Result;
use crate::ingest::attach::Anchors;
use crate::ingest::outline::{Membership, ObjectFacts, Role, UnitFacts};
use crate::ingest::problem::{Cause, Problems};
use crate::model::id::Series;
use crate::model::{Group, Id, UsageVersion};
use crate::text::excerpt;

pub struct Groups {
    /// Group and object, sorted.
    members: Vec<(u32, u32)>,
    /// For each object.
    pub usages: Vec<UsageVersion>,
    /// For each unit, the manifest's group that it names.
    pub of_unit: Vec<Option<u32>>,
    /// The units that share a stored group.
    pub shared: HashMap<u32, Id>,
    /// The manifest's groups whose objects join a stored one.
    pub joining: BTreeMap<u32, Id>,
    /// Those stored groups.
    pub stored: BTreeMap<Id, Group>,
}

impl Groups {
    pub(super) fn new(names: &Names, store: &Anchors, problems: &mut Problems) -> Result<Groups> {
        let outline = names.outline;
        let homes = homes(names, problems);
        let mut members: Vec<_> =
            (0..).zip(&homes).filter_map(|(object, home)| Some(((*home)?, object))).collect();
        members.sort_unstable();
        let mut groups = Groups {
            members,
            usages: Vec::new(),
            of_unit: outline
                .units
                .iter()
                .map(|unit| named_group(unit, names, &homes, problems))
                .collect(),
            shared: HashMap::new(),
            joining: BTreeMap::new(),
            stored: BTreeMap::new(),
        };
        for (unit, index) in outline.units.iter().zip(0..) {
            if let Err(cause) = groups.attach(unit, index, names, store)? {
                problems.at(&unit.spot, cause);
            }
        }
        groups.number_versions(names, problems);

        let mut is_named = vec![false; outline.groups.len()];
        groups.of_unit.iter().flatten().for_each(|group| is_named[*group as usize] = true);
        for (group, _) in outline.groups.iter().zip(is_named).filter(|(_, is_named)| !is_named) {
            problems.at(&group.spot, Cause::OrphanGroup);
        }
        Ok(groups)
    }

    pub fn id(&self, operation: Id, group: u32) -> Id {
        let stored = self.joining.get(&group).copied();
        stored.unwrap_or_else(|| operation.numbered(Series::Group, group))
    }

    pub fn objects(&self, group: u32) -> impl Iterator<Item = u32> {
        let first = self.members.partition_point(|(home, _)| *home < group);
        let own = self.members[first..].iter().take_while(move |(home, _)| *home == group);
        own.map(|(_, object)| *object)
    }

    /// A new unit may share a stored group; a stored unit may bring objects to its own.
    fn attach(
        &mut self,
        unit: &UnitFacts,
        index: u32,
        names: &Names,
        store: &Anchors,
    ) -> Result<Result<(), Cause>> {
        let own = self.of_unit[index as usize];
        if let Some(shared) = unit.stored_groups.first() {
            if matches!(unit.role, Role::Stored(_)) {
                return Ok(Err(Cause::StoredUnitGivenAGroup));
            }
            if own.is_some() || unit.stored_groups.iter().any(|other| other != shared) {
                return Ok(Err(Cause::SeveralGroups));
            }
            return Ok(store.group(shared)?.map(|group| self.shared.extend([(index, group.id)])));
        }
        let (Some(anchor), Some(own)) = (names.anchors.get(&index), own) else {
            return Ok(Ok(()));
        };
        let Some(stored) = anchor.group else { return Ok(Err(Cause::StoredUnitHasNoGroup)) };
        if self.joining.insert(own, stored).is_some_and(|other| other != stored) {
            return Ok(Err(Cause::SeveralGroups));
        }
        Ok(store.group_to_extend(stored)?.map(|group| drop(self.stored.insert(stored, group))))
    }

    /// An object with no number is version 1 of a new group, and the next version of a stored one.
    fn number_versions(&mut self, names: &Names, problems: &mut Problems) {
        let objects = &names.outline.objects;
        let usage = |object: &ObjectFacts| UsageVersion {
            usage: object.usage.usage,
            version: object.usage.version.unwrap_or(1),
        };
        self.usages = objects.iter().map(usage).collect();
        let held = |group: &Group| group.objects.iter().map(|object| object.usage).collect();
        let mut in_stored: HashMap<Id, HashSet<UsageVersion>> =
            self.stored.values().map(|group| (group.id, held(group))).collect();
        for members in self.members.chunk_by(|one, other| one.0 == other.0) {
            let joined = self.joining.get(&members[0].0).and_then(|id| in_stored.get_mut(id));
            if joined.is_none() && members.len() == 1 {
                continue;
            }
            let (is_joining, mut in_new) = (joined.is_some(), HashSet::new());
            let taken = joined.unwrap_or(&mut in_new);
            for &(_, index) in members {
                let (object, usage) = (&objects[index as usize], &mut self.usages[index as usize]);
                if is_joining && object.usage.version.is_none() {
                    let same = taken.iter().filter(|other| other.usage == usage.usage);
                    let last = same.map(|other| other.version).max();
                    usage.version = last.unwrap_or(0).saturating_add(1);
                }
                if !taken.insert(*usage) {
                    problems.at(&object.spot, Cause::RepeatedVersion { usage: *usage });
                }
            }
        }
    }
}

/// The group of each object.
fn homes(names: &Names, problems: &mut Problems) -> Vec<Option<u32>> {
    let objects = names.outline.objects.iter();
    objects
        .map(|object| match &object.membership {
            Membership::Group(group) => Some(*group),
            Membership::Reference(id) => match names.targets.get(&**id) {
                Some(Target::Group(group)) => Some(*group),
                _ => {
                    problems.at(&object.spot, Cause::NotAGroup { target: excerpt(id) });
                    None
                }
            },
        })
        .collect()
}

fn named_group(
    unit: &UnitFacts,
    names: &Names,
    homes: &[Option<u32>],
    problems: &mut Problems,
) -> Option<u32> {
    let mut named = None;
    for id in &unit.objects {
        let group = match names.targets.get(&**id) {
            Some(Target::Group(group)) => *group,
            Some(Target::Object(object)) => {
                let Some(home) = homes[*object as usize] else { continue };
                let group = &names.outline.groups[home as usize];
                if !group.is_implied {
                    let (object, group) = (excerpt(id), excerpt(&group.spot.id));
                    problems.at(&unit.spot, Cause::ObjectOfGroup { object, group });
                }
                home
            }
            _ => {
                problems.at(&unit.spot, Cause::NotAGroup { target: excerpt(id) });
                continue;
            }
        };
        if *named.get_or_insert(group) != group {
            problems.at(&unit.spot, Cause::SeveralGroups);
            break;
        }
    }
    named
}
