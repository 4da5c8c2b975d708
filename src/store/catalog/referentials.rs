//! The catalog's look-ups of referentials.

use redb::ReadableTable;
use serde::{Deserialize, Serialize};

use super::row::{self, Bytes, Table};
use super::{Catalog, id, json};
use crate::failure::Result;
use crate::model::referential::{Entry, Referential};
use crate::model::{Id, RULE_CATEGORIES, Tenant};

/// The first transfer that named something unknown to the store.
#[derive(Debug, Serialize, Deserialize)]
pub struct Declaration {
    pub identifier: String,
    pub category: Option<String>,
    pub operation: Id,
}

/// With an empty identifier, what all the keys of a referential start with.
pub(super) fn entry_key(tenant: Tenant, of: Referential, identifier: &str) -> Vec<u8> {
    row::key(tenant, &[&[of as u8], identifier.as_bytes()])
}

impl<T: ReadableTable<Bytes, Bytes>> Catalog<T> {
    /// Removed ones too.
    pub fn entries(&self, tenant: Tenant, of: Referential) -> Result<Vec<Entry>> {
        self.collect(Table::Entries, &entry_key(tenant, of, ""), |_, value| json(value))
    }

    pub fn has_entries(&self, tenant: Tenant, of: Referential) -> Result<bool> {
        self.has_rows(Table::Entries, &entry_key(tenant, of, ""))
    }

    pub fn entry(
        &self,
        tenant: Tenant,
        of: Referential,
        identifier: &str,
    ) -> Result<Option<Entry>> {
        self.get(Table::Entries, &entry_key(tenant, of, identifier), json)
    }

    pub fn entry_versions(
        &self,
        tenant: Tenant,
        of: Referential,
        identifier: &str,
    ) -> Result<Vec<Entry>> {
        let prefix = [entry_key(tenant, of, identifier), vec![0]].concat();
        self.collect(Table::EntryVersions, &prefix, |_, value| json(value))
    }

    pub fn declarations(&self, tenant: Tenant, of: Referential) -> Result<Vec<Declaration>> {
        self.collect(Table::Declared, &entry_key(tenant, of, ""), |_, value| row::decode(value))
    }

    /// The units that declare a rule, each with the category that it gives it.
    pub fn uses_of_rule(&self, tenant: Tenant, rule: &str) -> Result<Vec<(Id, &'static str)>> {
        self.collect(Table::RuleUses, &row::key(tenant, &[rule.as_bytes(), &[0]]), |rest, _| {
            let (unit, name) = rest.split_at(Id::BYTES.min(rest.len()));
            let category = RULE_CATEGORIES.into_iter().find(|known| known.as_bytes() == name);
            Ok((id(unit)?, category.unwrap_or_default()))
        })
    }
}
