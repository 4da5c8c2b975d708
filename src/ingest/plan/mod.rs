//! Resolves a manifest's references into what the store will hold: which unit lies under which,
//! which group each names, and the system id of everything.

mod groups;
mod tree;

use std::collections::HashMap;

use foldhash::fast::RandomState;
pub use groups::Groups;
pub use tree::Tree;

use super::attach::{Anchor, Anchors};
use super::outline::{Outline, Role};
use super::policy::{Attaching, Objection};
use super::problem::Problems;
use crate::failure::Result;
use crate::model::id::Series;
use crate::model::{Id, Limits};

/// What a manifest id names: an index into the outline.
#[derive(Clone, Copy, Debug)]
enum Target {
    Unit(u32),
    Group(u32),
    Object(u32),
}

/// The ids of a manifest, and the stored units that it stands on.
pub struct Names<'a> {
    pub outline: &'a Outline,
    pub operation: Id,
    targets: HashMap<&'a str, Target, RandomState>,
    anchors: HashMap<u32, Anchor>,
    /// The stored units that the contract and the caller put the top units under.
    pub above_the_top: Vec<Anchor>,
}

/// Whole only if no problem was found in making it.
pub struct Plan<'a> {
    pub names: Names<'a>,
    pub tree: Tree,
    pub groups: Groups,
}

impl<'a> Plan<'a> {
    pub fn new(
        outline: &'a Outline,
        operation: Id,
        store: &Anchors,
        limits: &Limits,
        problems: &mut Problems,
    ) -> Result<Plan<'a>> {
        let names = Names::new(outline, operation, store, problems)?;
        let tree = Tree::new(&names, limits.depth, problems);
        let groups = Groups::new(&names, store, problems)?;
        Ok(Plan { names, tree, groups })
    }

    pub fn system_id(&self, manifest_id: &str) -> Option<Id> {
        Some(match *self.names.targets.get(manifest_id)? {
            Target::Unit(unit) => self.names.unit_id(self.tree.follow_links(unit)),
            Target::Group(group) => self.group_id(group),
            Target::Object(object) => self.names.object_id(object),
        })
    }

    /// That of the stored group, if the manifest's group joins one.
    pub fn group_id(&self, group: u32) -> Id {
        self.groups.id(self.names.operation, group)
    }
}

impl<'a> Names<'a> {
    fn new(
        outline: &'a Outline,
        operation: Id,
        store: &Anchors,
        problems: &mut Problems,
    ) -> Result<Names<'a>> {
        let count = outline.units.len() + outline.groups.len() + outline.objects.len();
        let mut targets = HashMap::with_capacity_and_hasher(count, RandomState::default());
        let named_groups = outline.groups.iter().zip(0..).filter(|(group, _)| !group.is_implied);
        targets.extend(named_groups.map(|(group, index)| (&*group.spot.id, Target::Group(index))));
        targets
            .extend(outline.group_aliases.iter().map(|(id, group)| (&**id, Target::Group(*group))));
        for (object, index) in outline.objects.iter().zip(0..) {
            targets.insert(&*object.spot.id, Target::Object(index));
        }
        let mut anchors = HashMap::new();
        for (unit, index) in outline.units.iter().zip(0..) {
            targets.insert(&*unit.spot.id, Target::Unit(index));
            if let Role::Stored(key) = &unit.role {
                match store.unit(key)? {
                    Ok(anchor) => drop(anchors.insert(index, anchor)),
                    Err(cause) => problems.at(&unit.spot, cause),
                }
            }
        }
        let attaches = store.under.is_some()
            || outline.units.iter().any(|unit| matches!(unit.role, Role::Stored(_)));
        if store.terms.attaching == Attaching::Required && !attaches {
            problems.at_line(
                0,
                None,
                Objection::AttachmentRequired { contract: store.terms.contract.clone() },
            );
        }
        let mut above_the_top = Vec::new();
        for found in store.above_the_top()? {
            match found {
                Ok(anchor) => above_the_top.push(anchor),
                Err(cause) => problems.at_line(0, None, cause),
            }
        }
        Ok(Names { outline, operation, targets, anchors, above_the_top })
    }

    /// Ids follow the manifest's order, which is how siblings keep theirs.
    pub fn unit_id(&self, unit: u32) -> Id {
        let stored = self.anchors.get(&unit).map(|anchor| anchor.id);
        stored.unwrap_or_else(|| self.operation.numbered(Series::Unit, unit))
    }

    pub fn object_id(&self, object: u32) -> Id {
        self.operation.numbered(Series::Object, object)
    }

    fn is_new(&self, unit: u32) -> bool {
        matches!(self.outline.units[unit as usize].role, Role::New(_))
    }
}
