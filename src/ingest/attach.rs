//! Finds the stored units and groups that a transfer attaches to, and checks that it may.

use super::outline::StoredKey;
use super::problem::Cause;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Group, Id, Unit, UnitKind};
use crate::query::{self, Query};
use crate::wording::excerpt;

/// The store, as a transfer may attach to it.
pub struct Anchors<'a> {
    /// `None` for a dry run where there is no store yet.
    pub view: Option<&'a View<'a>>,
    pub kind: UnitKind,
    pub agency: Option<&'a str>,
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
        let found = match key {
            StoredKey::SystemId(text) => self.by_id("SystemId", text, View::find_unit)?,
            StoredKey::Field { name, value } => self.by_field(name, value)?,
        };
        Ok(match (found, self.view) {
            // Archives go under anything, a plan under a plan or a tree, a tree under a tree.
            (Ok(unit), _) if unit.kind < self.kind => {
                Err(Cause::KindsClash { child: self.kind, parent: unit.kind })
            }
            (Ok(unit), view) => {
                let depth =
                    view.map(|view| view.lineage(&unit)).transpose()?.map_or(1, |it| it.depth);
                Ok(Anchor { id: unit.id, group: unit.group, depth })
            }
            (Err(cause), _) => Err(cause),
        })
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
        let found =
            self.view.zip(text.parse().ok()).map(|(view, id)| find(view, id)).transpose()?;
        Ok(found.flatten().ok_or_else(|| not_found(key, text)))
    }

    fn by_field(&self, name: &str, value: &str) -> Found<Unit> {
        if name.is_empty() || value.is_empty() {
            return Ok(Err(Cause::EmptyKey));
        }
        if !query::is_field_name(name) {
            return Ok(Err(Cause::InvalidKey { key: excerpt(name) }));
        }
        let Some(view) = self.view else { return Ok(Err(not_found(name, value))) };
        let mut found = None;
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
