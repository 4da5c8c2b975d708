//! What a view tells of units that are gone, or marked to go.

use super::View;
use crate::failure::Result;
use crate::model::erasure::{Note, Tombstone};
use crate::model::{Id, Unit};
use crate::store::{Change, Erasure};

impl View<'_> {
    /// A tombstone has no place in the tree, so a contract judges it by its agency alone.
    pub fn tombstone(&self, id: Id) -> Result<Option<Tombstone>> {
        let found = self.snapshot.catalog.tombstone(self.tenant, id)?;
        Ok(found.filter(|it| self.shows_agency(it.agency.as_deref())))
    }

    /// By system id or persistent identifier.
    pub fn tombstone_named(&self, name: &str) -> Result<Option<Tombstone>> {
        let bearer = self.snapshot.catalog.last_bearer(self.tenant, name.trim())?;
        let id = bearer.or_else(|| name.trim().parse().ok());
        Ok(id.map(|id| self.tombstone(id)).transpose()?.flatten())
    }

    /// For a unit that this view gave, oldest first.
    pub fn notes_on(&self, unit: &Unit) -> Result<Vec<Note>> {
        self.snapshot.catalog.notes_on(self.tenant, unit.id)
    }

    /// For the view of the writer that will commit the change.
    pub fn add_erasure(&self, change: &mut Change, erasure: Erasure) -> Result<()> {
        self.store.add_erasure(self.snapshot, change, erasure)
    }
}
