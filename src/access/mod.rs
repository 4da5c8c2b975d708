//! The gate between callers and the store.
//!
//! A door turns its caller into a [`Scope`]. Units, objects and logbooks are reached only through
//! the [`View`] that a scope makes, so no operation can forget whose they are.

mod resolve;
mod view;

pub use view::View;

use crate::model::Tenant;
use crate::refusal::{Refusal, Stop};
use crate::store::{Snapshot, Store};

/// What one caller may see and change.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub tenant: Tenant,
}

impl Scope {
    /// Whoever owns the store's folder sees the whole tenant.
    pub fn owner(tenant: Tenant) -> Scope {
        Scope { tenant }
    }

    pub fn view<'a>(self, store: &'a Store, snapshot: &'a Snapshot) -> Result<View<'a>, Stop> {
        if !snapshot.catalog.tenants()?.contains(&self.tenant) {
            return Err(Refusal::NoTenant(self.tenant).into());
        }
        Ok(View::new(store, snapshot, self.tenant))
    }

    /// Runs `work` on the store as it is now; a second time if the cache had to be rebuilt.
    pub fn read<T>(
        self,
        store: &Store,
        mut work: impl FnMut(&View) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        store.read(|snapshot| work(&self.view(store, snapshot)?))
    }
}
