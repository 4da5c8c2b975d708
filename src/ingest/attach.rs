//! Finds the stored units and groups that a transfer attaches to, and checks that it may.

use super::outline::StoredKey;
use super::policy::{Attaching, Objection, Terms};
use super::problem::Cause;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Group, Id, Unit, UnitKind};
use crate::query::{self, Query};
use crate::text::excerpt;

/// The store, as a transfer may attach to it.
pub struct Anchors<'a> {
    pub view: &'a View<'a>,
    pub terms: &'a Terms,
    pub kind: UnitKind,
    pub agency: Option<&'a str>,
    /// The stored unit that the caller puts the top units under.
    pub under: Option<Id>,
}

/// A stored unit that a unit of the manifest stands for.
pub struct Anchor {
    pub id: Id,
    pub group: Option<Id>,
    pub depth: u64,
}

/// What was looked for, or why the transfer cannot have it.
pub type Found<T> = Result<Result<T, Cause>>;

impl Anchors<'_> {
    pub fn unit(&self, key: &StoredKey) -> Found<Anchor> {
        let contract = || self.terms.contract.clone();
        if self.terms.attaching == Attaching::Forbidden {
            return Ok(Err(Objection::AttachmentForbidden { contract: contract() }.into()));
        }
        let found = match key {
            StoredKey::SystemId(text) => self.by_id("SystemId", text, View::find_unit)?,
            StoredKey::Field { name, value } => self.by_field(name, value)?,
        };
        match found {
            Ok(unit) if !self.is_within_nodes(&unit)? => {
                Ok(Err(Objection::OutsideNodes { contract: contract() }.into()))
            }
            Ok(unit) => self.anchor(&unit),
            Err(cause) => Ok(Err(cause)),
        }
    }

    /// What the top units go under: the contract's own node, and the unit that the caller names,
    /// which is held to the contract as if the manifest named it.
    pub fn above_the_top(&self) -> Result<Vec<Result<Anchor, Cause>>> {
        let mut found = Vec::new();
        if let Some(id) = &self.terms.parent {
            found.push(match self.by_id("LinkParentId", id, View::find_unit)? {
                Ok(unit) => self.anchor(&unit)?,
                Err(cause) => Err(cause),
            });
        }
        if let Some(id) = self.under {
            found.push(self.unit(&StoredKey::SystemId(id.to_string()))?);
        }
        Ok(found)
    }

    /// Archives go under anything, a plan under a plan or a tree, a tree under a tree.
    fn anchor(&self, unit: &Unit) -> Found<Anchor> {
        Ok(match unit.kind < self.kind {
            true => Err(Cause::KindsClash { child: self.kind, parent: unit.kind }),
            false => {
                Ok(Anchor { id: unit.id, group: unit.group, depth: self.view.lineage(unit)?.depth })
            }
        })
    }

    fn is_within_nodes(&self, unit: &Unit) -> Result<bool> {
        let (nodes, above) = (&self.terms.nodes, self.view.lineage(unit)?.ancestors);
        Ok(nodes.is_empty() || nodes.iter().any(|node| *node == unit.id || above.contains(node)))
    }

    /// A group for a new unit to share.
    pub fn group(&self, system_id: &str) -> Found<Group> {
        self.by_id("DataObjectGroupExistingReferenceId", system_id, View::find_group)
    }

    /// Only the agency that a group belongs to may add to it.
    pub fn group_to_extend(&self, id: Id) -> Found<Group> {
        Ok(self.group(&id.to_string())?.and_then(|group| match group.agency.as_deref() {
            agency if agency == self.agency => Ok(group),
            agency => {
                Err(Cause::GroupOfOtherAgency { agency: excerpt(agency.unwrap_or_default()) })
            }
        }))
    }

    fn by_id<'a, T>(
        &'a self,
        key: &str,
        text: &str,
        find: impl FnOnce(&View<'a>, Id) -> Result<Option<T>>,
    ) -> Found<T> {
        if !Id::is_well_formed(text) {
            return Ok(Err(Cause::MalformedSystemId { text: excerpt(text) }));
        }
        let found = text.parse().ok().map(|id| find(self.view, id)).transpose()?;
        Ok(found.flatten().ok_or_else(|| not_found(key, text)))
    }

    fn by_field(&self, name: &str, value: &str) -> Found<Unit> {
        if name.is_empty() || value.is_empty() {
            return Ok(Err(Cause::EmptyKey));
        }
        if !query::is_field_name(name) {
            return Ok(Err(Cause::InvalidKey { key: excerpt(name) }));
        }
        let (view, mut found) = (self.view, None);
        // The index ignores case and word order in text; a key must match as written.
        for candidate in view.search(&Query::exact(name, value), None)? {
            let unit = view.unit(candidate)?;
            if query::values_at(&unit, name).iter().any(|own| own == value)
                && found.replace(unit).is_some()
            {
                let (key, value) = (excerpt(name), excerpt(value));
                return Ok(Err(Cause::SeveralToAttachTo { key, value }));
            }
        }
        Ok(found.ok_or_else(|| not_found(name, value)))
    }
}

fn not_found(key: &str, value: &str) -> Cause {
    Cause::NothingToAttachTo { key: excerpt(key), value: excerpt(value) }
}
