//! One tenant of the store, as of one moment.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::failure::{Failure, Result};
use crate::model::operation::Referential;
use crate::model::{Blake3, Group, Id, Operation, Tenant, Unit};
use crate::query::Query;
use crate::store::blobs::BlobFile;
use crate::store::catalog::{Declaration, Lineage, Lineages, named};
use crate::store::{Snapshot, Store};

pub struct View<'a> {
    pub store: &'a Store,
    snapshot: &'a Snapshot,
    pub tenant: Tenant,
    lineages: RefCell<Lineages>,
}

impl<'a> View<'a> {
    pub(super) fn new(store: &'a Store, snapshot: &'a Snapshot, tenant: Tenant) -> View<'a> {
        View { store, snapshot, tenant, lineages: RefCell::default() }
    }

    /// Best matches first.
    pub fn search(&self, query: &Query, limit: Option<usize>) -> Result<Vec<Id>> {
        self.snapshot.index.search(self.tenant, query, limit)
    }

    pub fn count(&self, query: &Query) -> Result<u64> {
        self.snapshot.index.count(self.tenant, query)
    }

    pub fn find_unit(&self, id: Id) -> Result<Option<Unit>> {
        self.snapshot.catalog.unit(self.tenant, id)
    }

    /// For an id that the store itself gave.
    pub fn unit(&self, id: Id) -> Result<Unit> {
        named(self.find_unit(id)?, id)
    }

    pub fn find_group(&self, id: Id) -> Result<Option<Group>> {
        self.snapshot.catalog.group(self.tenant, id)
    }

    /// For an id that the store itself gave.
    pub fn group(&self, id: Id) -> Result<Group> {
        named(self.find_group(id)?, id)
    }

    pub fn group_of(&self, unit: &Unit) -> Result<Option<Group>> {
        unit.group.map(|id| self.group(id)).transpose()
    }

    pub fn group_of_object(&self, object: Id) -> Result<Option<Group>> {
        let group = self.snapshot.catalog.group_of_object(self.tenant, object)?;
        group.map(|id| self.group(id)).transpose()
    }

    pub fn each_group(&self, each: impl FnMut(Group)) -> Result<()> {
        self.snapshot.catalog.each_group(self.tenant, each)
    }

    pub fn units_of_group(&self, group: Id) -> Result<Vec<Id>> {
        self.snapshot.catalog.units_of_group(self.tenant, group)
    }

    /// In the order in which they came in.
    pub fn children(&self, parent: Id) -> Result<Vec<Id>> {
        self.snapshot.catalog.children(self.tenant, parent)
    }

    pub fn lineage(&self, unit: &Unit) -> Result<Lineage> {
        self.lineages.borrow_mut().of(&self.snapshot.catalog, self.tenant, unit)
    }

    /// The unit and all above it.
    pub fn with_ancestors(&self, unit: &Unit) -> Result<HashMap<Id, Unit>> {
        let ancestors = self.lineage(unit)?.ancestors.into_iter().map(|id| self.unit(id));
        let units = ancestors.chain([Ok(unit.clone())]);
        units.map(|unit| unit.map(|unit| (unit.id, unit))).collect()
    }

    pub fn find_operation(&self, id: Id) -> Result<Option<Operation>> {
        self.snapshot.catalog.operation(self.tenant, id)
    }

    /// For an id that the store itself gave.
    pub fn operation(&self, id: Id) -> Result<Operation> {
        named(self.find_operation(id)?, id)
    }

    /// The fields of a query that no unit in this view has.
    pub fn absent_fields(&self, query: &Query) -> Result<Vec<crate::query::AbsentField>> {
        query.absent_fields(&self.snapshot.index.paths()?, |probe| Ok(self.count(probe)? > 0))
    }

    /// Oldest first.
    pub fn operations(&self) -> Result<Vec<Id>> {
        self.snapshot.catalog.operations(self.tenant)
    }

    pub fn declarations(&self, referential: Referential) -> Result<Vec<Declaration>> {
        self.snapshot.catalog.declarations(self.tenant, referential)
    }

    /// For a hash that one of the tenant's records holds.
    pub fn blob(&self, hash: Blake3) -> Result<BlobFile> {
        let file = self.store.blob(self.snapshot, self.tenant, hash)?;
        file.ok_or_else(|| Failure::cache(format!("the catalog lacks the blob {hash}")))
    }
}
