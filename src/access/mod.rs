//! The gate between callers and the store.
//!
//! A door turns its caller into a [`Scope`]. Units, objects and logbooks are reached only through
//! the [`View`] that a scope makes, so no operation can forget whose they are.

mod contract;
mod log;
mod permissions;
mod referentials;
mod resolve;
mod view;

use contract::Contract;
pub use permissions::is_permission;
pub use referentials::format_fields;
pub use view::View;

use crate::clock;
use crate::model::Tenant;
use crate::model::referential::Referential;
use crate::refusal::{Refusal, Stop};
use crate::store::{Snapshot, Store};
use crate::wording::excerpt;

/// What one caller may see and change.
#[derive(Clone, Debug)]
pub struct Scope {
    pub tenant: Tenant,
    /// The identifier of an access contract.
    contract: Option<String>,
}

impl Scope {
    /// Whoever owns the store's folder sees the whole tenant.
    pub fn owner(tenant: Tenant) -> Scope {
        Scope { tenant, contract: None }
    }

    /// Sees only what this access contract allows.
    pub fn under_contract(tenant: Tenant, contract: &str) -> Scope {
        Scope { tenant, contract: Some(contract.to_owned()) }
    }

    /// The contract is read from the same snapshot as the units that it filters.
    pub fn view<'a>(&self, store: &'a Store, snapshot: &'a Snapshot) -> Result<View<'a>, Stop> {
        let tenant = self.tenant;
        if !snapshot.catalog.tenants()?.contains(&tenant) {
            return Err(Refusal::NoTenant(tenant).into());
        }
        let mut view =
            View { store, tenant, snapshot, contract: None, lineages: Default::default() };
        if let Some(name) = &self.contract {
            let (of, identifier) = (Referential::AccessContracts, excerpt(name));
            view.contract = Some(match view.entry(of, name)? {
                Some(entry) if entry.is_active() => Contract::new(&entry, clock::today()),
                Some(_) => return Err(Refusal::InactiveContract { identifier }.into()),
                None => return Err(Refusal::NoEntry { of, identifier }.into()),
            });
        }
        Ok(view)
    }

    /// Runs `work` on the store as it is now; a second time if the cache had to be rebuilt.
    pub fn read<T>(
        &self,
        store: &Store,
        mut work: impl FnMut(&View) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        store.read(|snapshot| work(&self.view(store, snapshot)?))
    }
}
