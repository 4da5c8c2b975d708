//! One tenant of the store, as of one moment, as one caller may see it.
//!
//! A unit that the caller's contract hides answers like one that does not exist.

use std::collections::{BTreeSet, HashMap};

use super::Scope;
use super::contract::{Contract, Right};
use crate::failure::{Failure, Result};
use crate::model::{Blake3, Group, Id, Operation, Tenant, Unit, Usage};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::blobs::BlobFile;
use crate::store::catalog::{Lineage, named};
use crate::store::{ADMIN_TENANT, Snapshot, Store};
use crate::text::excerpt;

pub struct View<'a> {
    pub store: &'a Store,
    pub tenant: Tenant,
    pub scope: Scope,
    pub(super) snapshot: &'a Snapshot,
    /// `None` for the store's owner.
    pub(super) contract: Option<Contract>,
}

impl<'a> View<'a> {
    /// The same moment, for an operation that must look into another tenant.
    pub fn for_scope(&self, scope: &Scope) -> Result<View<'a>, Stop> {
        scope.view(self.store, self.snapshot)
    }

    /// With no contract, for what contracts do not filter unit by unit.
    pub fn for_tenant(&self, tenant: Tenant) -> View<'a> {
        View { scope: self.scope.moved_to(tenant), tenant, contract: None, ..*self }
    }

    pub fn tenants(&self) -> Result<Vec<Tenant>> {
        self.snapshot.catalog.tenants()
    }

    /// Best matches first.
    pub fn search(&self, query: &Query, limit: Option<usize>) -> Result<Vec<Id>> {
        self.snapshot.index.search(self.tenant, &self.filtered(query), limit)
    }

    pub fn count(&self, query: &Query) -> Result<u64> {
        self.snapshot.index.count(self.tenant, &self.filtered(query))
    }

    fn filtered(&self, query: &Query) -> Query {
        match &self.contract {
            Some(contract) => Query::And(vec![query.clone(), contract.filter()]),
            None => query.clone(),
        }
    }

    pub fn find_unit(&self, id: Id) -> Result<Option<Unit>> {
        let Some(unit) = self.snapshot.catalog.unit(self.tenant, id)? else { return Ok(None) };
        Ok(match &self.contract {
            Some(contract) if !contract.shows(&unit, &self.lineage(&unit)?) => None,
            _ => Some(unit),
        })
    }

    /// For an id that this view gave.
    pub fn unit(&self, id: Id) -> Result<Unit> {
        named(self.find_unit(id)?, id)
    }

    /// For a unit that this view gave: each version that was replaced, with the next, oldest first.
    pub fn each_update(
        &self,
        unit: &Unit,
        mut each: impl FnMut(&Unit, &Unit) -> Result<()>,
    ) -> Result<()> {
        let mut earlier: Option<Unit> = None;
        for version in 0..unit.version {
            // A salvaged cache may lack some.
            let Some(found) = self.version_of(unit, version)? else { continue };
            earlier.iter().try_for_each(|earlier| each(earlier, &found))?;
            earlier = Some(found);
        }
        earlier.iter().try_for_each(|earlier| each(earlier, unit))
    }

    /// For a unit that this view gave.
    pub fn version_of(&self, unit: &Unit, version: u32) -> Result<Option<Unit>> {
        match version == unit.version {
            true => Ok(Some(unit.clone())),
            false => self.snapshot.catalog.unit_version(self.tenant, unit.id, version),
        }
    }

    /// Refuses unless the caller may change that much.
    pub fn expect_right(&self, needed: Right) -> Result<(), Refusal> {
        let Some(contract) = self.contract.as_ref().filter(|it| it.right < needed) else {
            return Ok(());
        };
        let identifier = excerpt(&contract.identifier);
        Err(match contract.right {
            Right::Read => Refusal::ContractCannotWrite { identifier },
            _ => Refusal::ContractOnlyDescribes { identifier },
        })
    }

    fn visible(&self, mut units: Vec<Id>) -> Result<Vec<Id>> {
        if self.contract.is_some() {
            let found = units.into_iter().map(|id| Ok(self.find_unit(id)?.map(|_| id)));
            units = found.filter_map(Result::transpose).collect::<Result<_>>()?;
        }
        Ok(units)
    }

    /// A group is seen through any of its units.
    pub fn find_group(&self, id: Id) -> Result<Option<Group>> {
        if self.contract.is_some() && self.units_of_group(id)?.is_empty() {
            return Ok(None);
        }
        self.snapshot.catalog.group(self.tenant, id)
    }

    /// For an id that this view gave.
    pub fn group(&self, id: Id) -> Result<Group> {
        named(self.find_group(id)?, id)
    }

    /// For a unit that this view gave.
    pub fn group_of(&self, unit: &Unit) -> Result<Option<Group>> {
        unit.group.map(|id| named(self.snapshot.catalog.group(self.tenant, id)?, id)).transpose()
    }

    /// The unit's group with only the objects that the caller may take, unless that leaves none.
    pub fn deliverable_group_of(&self, unit: &Unit) -> Result<Option<Group>> {
        unit.group.map_or(Ok(None), |id| self.deliverable_group(id))
    }

    /// The same, for the group of a unit that this view gave.
    pub fn deliverable_group(&self, id: Id) -> Result<Option<Group>> {
        Ok(self.deliverable(named(self.snapshot.catalog.group(self.tenant, id)?, id)?))
    }

    /// The same, for a group that this view gave.
    pub fn deliverable(&self, mut group: Group) -> Option<Group> {
        let was_empty = group.objects.is_empty();
        group.objects.retain(|object| self.gives(object.usage.usage));
        (was_empty || !group.objects.is_empty()).then_some(group)
    }

    /// The metadata of every usage can be read. The bytes of some may not.
    pub fn gives(&self, usage: Usage) -> bool {
        self.contract.as_ref().is_none_or(|contract| contract.gives(usage))
    }

    /// For the accession register.
    pub fn shows_agency(&self, agency: Option<&str>) -> bool {
        self.contract.as_ref().is_none_or(|contract| contract.shows_agency(agency))
    }

    pub fn group_of_object(&self, object: Id) -> Result<Option<Group>> {
        let group = self.snapshot.catalog.group_of_object(self.tenant, object)?;
        Ok(group.map(|id| self.find_group(id)).transpose()?.flatten())
    }

    pub fn each_group(&self, mut each: impl FnMut(Group)) -> Result<()> {
        let mut visit = |group: Group| {
            self.store.watch.check()?;
            if self.contract.is_none() || !self.units_of_group(group.id)?.is_empty() {
                each(group);
            }
            Ok(())
        };
        let mut visited = Ok(());
        self.snapshot.catalog.each_group(self.tenant, |group| {
            if visited.is_ok() {
                visited = visit(group);
            }
        })?;
        visited
    }

    /// The groups that hold one of these blobs.
    pub fn groups_holding(&self, is_wanted: impl Fn(Blake3) -> bool) -> Result<Vec<Group>> {
        let mut holders = Vec::new();
        self.snapshot.catalog.each_group(self.tenant, |group| {
            if group.objects.iter().filter_map(|it| it.bytes).any(|bytes| is_wanted(bytes.blake3)) {
                holders.push(group.id);
            }
        })?;
        holders.into_iter().filter_map(|id| self.find_group(id).transpose()).collect()
    }

    pub fn units_of_group(&self, group: Id) -> Result<Vec<Id>> {
        self.visible(self.snapshot.catalog.units_of_group(self.tenant, group)?)
    }

    /// Those that it brought, and those to whose group it added.
    pub fn units_of_ingest(&self, ingest: Operation) -> Result<Vec<Id>> {
        let mut units = self.search(&Query::ingested_by(ingest.id), None)?;
        for group in ingest.transfer.into_iter().flat_map(|transfer| transfer.extended) {
            units.extend(self.units_of_group(group)?);
        }
        Ok(units)
    }

    /// In the order in which they came in.
    pub fn children(&self, parent: Id) -> Result<Vec<Id>> {
        self.visible(self.snapshot.catalog.children(self.tenant, parent)?)
    }

    /// The units that may be annexes of a signed document: its children, and those that name it.
    pub fn attached_to(&self, document: Id) -> Result<BTreeSet<Id>> {
        let naming =
            Query::exact("SigningInformation.SignedDocumentReferenceId", &document.to_string());
        Ok(self.children(document)?.into_iter().chain(self.search(&naming, None)?).collect())
    }

    /// These units and all below them, even below a hidden one.
    pub fn with_descendants(&self, tops: Vec<Id>) -> Result<BTreeSet<Id>> {
        let all = self.snapshot.catalog.with_descendants(self.tenant, tops)?;
        Ok(self.visible(all.into_iter().collect())?.into_iter().collect())
    }

    pub fn lineage(&self, unit: &Unit) -> Result<Lineage> {
        let (snapshot, tenant) = (self.snapshot, self.tenant);
        snapshot.with_lineages(tenant, |known| known.of(&snapshot.catalog, tenant, unit))
    }

    /// The unit and all above it, hidden or not, for working out its rules and nothing else.
    pub fn rule_sources(&self, unit: &Unit) -> Result<HashMap<Id, Unit>> {
        let ancestor = |id| named(self.snapshot.catalog.unit(self.tenant, id)?, id);
        let ancestors = self.lineage(unit)?.ancestors.into_iter().map(ancestor);
        ancestors.chain([Ok(unit.clone())]).map(|unit| unit.map(|unit| (unit.id, unit))).collect()
    }

    /// Seals, and the imports of formats and of the ontology, show in every tenant.
    pub fn find_operation(&self, id: Id) -> Result<Option<Operation>> {
        if let Some(own) = self.snapshot.catalog.operation(self.tenant, id)? {
            return Ok(Some(own));
        }
        Ok(self.snapshot.catalog.operation(ADMIN_TENANT, id)?.filter(shows_everywhere))
    }

    /// The operations of the tenant, then those that show in every tenant.
    pub fn logbook(&self) -> Result<impl Iterator<Item = Result<Operation>>> {
        let catalog = &self.snapshot.catalog;
        let shared = if self.tenant == ADMIN_TENANT {
            Vec::new()
        } else {
            catalog.operations(ADMIN_TENANT)?
        };
        let ids = self.operations()?.into_iter().chain(shared);
        Ok(ids.filter_map(|id| self.find_operation(id).transpose()))
    }

    /// For an id that this view gave.
    pub fn operation(&self, id: Id) -> Result<Operation> {
        named(self.find_operation(id)?, id)
    }

    /// The fields of a query that no unit in this view has.
    pub fn absent_fields(&self, query: &Query) -> Result<Vec<crate::query::AbsentField>> {
        query.absent_fields(&self.snapshot.index.paths()?, |probe| Ok(self.count(probe)? > 0))
    }

    /// Today, by a hold of its own or one that it inherits.
    pub fn is_held(&self, unit: &Unit) -> Result<bool> {
        Ok(self.lineage(unit)?.rules.active_holds(clock::today()).next().is_some())
    }

    /// Oldest first.
    pub fn operations(&self) -> Result<Vec<Id>> {
        self.snapshot.catalog.operations(self.tenant)
    }

    /// Each after the number of its entry in the journal.
    pub fn numbered_operations(&self) -> Result<Vec<(u64, Id)>> {
        self.snapshot.catalog.numbered_operations(self.tenant)
    }

    /// For an object that this view gave: the operations that replaced a damaged copy of it.
    pub fn menders_of(&self, object: Id) -> Result<Vec<Id>> {
        self.snapshot.catalog.menders_of(object)
    }

    /// Of all tenants.
    pub fn entries_so_far(&self) -> u64 {
        self.snapshot.mark.number
    }

    /// Oldest first, each after the last entry that it covers. They show in every tenant.
    pub fn seals(&self) -> Result<Vec<(u64, Id)>> {
        self.snapshot.catalog.seals()
    }

    /// For a hash that an operation of every tenant holds.
    pub fn shared_blob(&self, hash: Blake3) -> Result<BlobFile> {
        self.blob_in(ADMIN_TENANT, hash)
    }

    /// For a hash that a record of this view holds.
    pub fn blob(&self, hash: Blake3) -> Result<BlobFile> {
        self.blob_in(self.tenant, hash)
    }

    pub(super) fn blob_in(&self, tenant: Tenant, hash: Blake3) -> Result<BlobFile> {
        let file = self.store.blob(self.snapshot, tenant, hash)?;
        file.ok_or_else(|| Failure::cache(format!("the catalog lacks the blob {hash}")))
    }
}

fn shows_everywhere(operation: &Operation) -> bool {
    operation.seal.is_some()
        || operation.workflow.contains("FORMAT")
        || operation.workflow.contains("ONTOLOGY")
}
