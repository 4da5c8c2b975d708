//! A unit's ancestors, and what follows from them. None of it is stored.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use redb::ReadableTable;

use super::row::Bytes;
use super::{Catalog, named};
use crate::failure::{Failure, Result};
use crate::model::referential::Referential;
use crate::model::{Id, Tenant, Unit};
use crate::rules::{InForce, RuleBook};

#[derive(Clone, Debug, Default)]
pub struct Lineage {
    /// Sorted.
    pub ancestors: Vec<Id>,
    /// The unit's own originating agency and those of its ancestors, sorted.
    pub agencies: Vec<String>,
    /// The longest way up to a root, the unit included.
    pub depth: u64,
    /// The shortest way.
    pub least_depth: u64,
    pub rules: InForce,
}

impl Lineage {
    /// Whether this one, which is `owner`'s, is for sure that of `other` too.
    pub fn is_shared(&self, owner: &Unit, other: &Unit) -> bool {
        (&owner.parents, &owner.agency, owner.kind) == (&other.parents, &other.agency, other.kind)
            && owner.management().is_none()
            && other.management().is_none()
            && self.rules.0.iter().all(|item| item.origin != owner.id)
    }
}

/// Remembers the parents met so far, since siblings come in runs.
#[derive(Default)]
pub struct Lineages {
    known: HashMap<Id, Lineage>,
    weight: usize,
    /// Read when the first unit that has rules is met.
    book: Option<Arc<RuleBook>>,
}

impl Lineages {
    const HEAVIEST: usize = 500_000;

    pub fn of<T: ReadableTable<Bytes, Bytes>>(
        &mut self,
        catalog: &Catalog<T>,
        tenant: Tenant,
        unit: &Unit,
    ) -> Result<Lineage> {
        if self.weight > Self::HEAVIEST {
            *self = Lineages::default();
        }
        let mut pending = unit.parents.clone();
        let mut entered = HashSet::new();
        while let Some(&id) = pending.last() {
            if self.known.contains_key(&id) {
                pending.pop();
                continue;
            }
            let ancestor = catalog.unit(tenant, id)?;
            // An old version may name a parent that was destroyed once the unit had left it.
            if ancestor.is_none() && catalog.tombstone(tenant, id)?.is_some() {
                self.known.insert(id, Lineage::default());
                continue;
            }
            let ancestor = named(ancestor, id)?;
            let before = pending.len();
            pending.extend(ancestor.parents.iter().filter(|id| !self.known.contains_key(id)));
            if pending.len() == before {
                let lineage = self.join_parents(catalog, tenant, &ancestor)?;
                self.weight += lineage.ancestors.len() + lineage.rules.0.len() + 8;
                self.known.insert(id, lineage);
            } else if !entered.insert(id) {
                return Err(Failure::cache(format!("{id} is its own ancestor")));
            }
        }
        self.join_parents(catalog, tenant, unit)
    }

    pub fn book<T: ReadableTable<Bytes, Bytes>>(
        &mut self,
        catalog: &Catalog<T>,
        tenant: Tenant,
    ) -> Result<Arc<RuleBook>> {
        if let Some(book) = &self.book {
            return Ok(book.clone());
        }
        let mut rules = catalog.entries(tenant, Referential::Rules)?;
        rules.retain(|rule| !rule.removed);
        Ok(self.book.insert(Arc::new(RuleBook::new(&rules))).clone())
    }

    fn join_parents<T: ReadableTable<Bytes, Bytes>>(
        &mut self,
        catalog: &Catalog<T>,
        tenant: Tenant,
        unit: &Unit,
    ) -> Result<Lineage> {
        let book = unit.management().map(|_| self.book(catalog, tenant)).transpose()?;
        let above = unit.parents.iter().map(|parent| &self.known[parent].rules);
        let rules = InForce::of(unit, above, book.as_deref().unwrap_or(&RuleBook::default()));
        let mut lineage = Lineage { rules, ..Lineage::default() };
        lineage.agencies.extend(unit.agency.clone());
        for parent in &unit.parents {
            let above = &self.known[parent];
            lineage.ancestors.extend(&above.ancestors);
            lineage.ancestors.push(*parent);
            lineage.depth = lineage.depth.max(above.depth);
            for agency in &above.agencies {
                if !lineage.agencies.contains(agency) {
                    lineage.agencies.push(agency.clone());
                }
            }
        }
        lineage.depth += 1;
        let above = unit.parents.iter().map(|parent| self.known[parent].least_depth);
        lineage.least_depth = above.min().unwrap_or(0) + 1;
        lineage.ancestors.sort_unstable();
        lineage.ancestors.dedup();
        lineage.agencies.sort_unstable();
        Ok(lineage)
    }
}
