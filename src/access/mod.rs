//! The gate between callers and the store.
//!
//! A door turns its caller into a [`Scope`]. Units, objects and logbooks are reached only through
//! the [`View`] that a scope makes, so no operation can forget whose they are.

pub mod accounts;
mod contract;
mod log;
pub mod loose;
mod parties;
mod referentials;
mod remains;
mod resolve;
mod search;
mod view;
mod visit;

use accounts::Person;
use contract::Contract;
pub use contract::Right;
pub use referentials::format_fields;
pub use resolve::object_with;
use serde::{Deserialize, Serialize};
pub use view::View;
pub use visit::Visit;

use crate::model::operation::Caller;
use crate::model::referential::Referential;
use crate::model::{Id, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::{Snapshot, Store};
use crate::text::excerpt;

/// What one caller may see and change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scope {
    pub tenant: Tenant,
    /// The identifier of an access contract.
    contract: Option<String>,
    visit: Option<Visit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    person: Option<Person>,
}

impl Scope {
    /// Whoever owns the store's folder sees the whole tenant.
    pub fn owner(tenant: Tenant) -> Scope {
        Scope { tenant, contract: None, visit: None, person: None }
    }

    /// Sees only what this access contract allows.
    pub fn under_contract(tenant: Tenant, contract: &str) -> Scope {
        Scope { tenant, contract: Some(contract.to_owned()), visit: None, person: None }
    }

    /// An application that came through Vitam's API.
    pub fn of_visit(tenant: Tenant, contract: Option<String>, visit: Option<Visit>) -> Scope {
        Scope { tenant, contract, visit, person: None }
    }

    /// The same caller, with all of another tenant in sight.
    pub fn moved_to(&self, tenant: Tenant) -> Scope {
        Scope { tenant, contract: None, visit: self.visit.clone(), person: self.person.clone() }
    }

    /// For a second operation that the caller's own sets off, on the whole tenant.
    pub fn follow_up(&self) -> Scope {
        let (request, received) = (clock::new_operation_id(), clock::now());
        let visit = self.visit.clone().map(|visit| Visit { request, received, ..visit });
        let person = self.person.clone().map(|it| Person { operation: None, ..it });
        Scope { tenant: self.tenant, contract: None, visit, person }
    }

    /// For a request that gives its caller's own id in its body.
    pub fn in_session(&self, application: Option<&str>) -> Scope {
        let mut scope = self.clone();
        if let Some((visit, application)) = scope.visit.as_mut().zip(application) {
            visit.application = Some(excerpt(application));
        }
        scope
    }

    pub fn visit(&self) -> Option<&Visit> {
        self.visit.as_ref()
    }

    /// Whether the caller came through Vitam's API, which is strict whatever the store.
    pub fn speaks_vitam(&self) -> bool {
        self.visit.is_some()
    }

    /// The id for the operation that the caller starts.
    pub fn operation_id(&self) -> Id {
        let chosen = self.visit.as_ref().map(|visit| visit.request);
        chosen.or_else(|| self.person.as_ref()?.operation).unwrap_or_else(clock::new_operation_id)
    }

    /// When that operation starts.
    pub fn start_time(&self) -> String {
        self.visit.as_ref().map_or_else(clock::now, |visit| visit.received.clone())
    }

    /// For the logbook.
    pub fn caller(&self) -> Option<Caller> {
        let visit = self.visit.as_ref();
        let caller = Caller {
            context: visit.map(|it| it.context.clone()),
            person: visit.and_then(|it| it.person.clone()),
            application: visit.and_then(|it| it.application.clone()),
            account: self.account().map(String::from),
            contract: self.contract.clone(),
        };
        (caller != Caller::default()).then_some(caller)
    }

    /// The contract is read from the same snapshot as the units that it filters.
    pub fn view<'a>(&self, store: &'a Store, snapshot: &'a Snapshot) -> Result<View<'a>, Stop> {
        let tenant = self.tenant;
        if !snapshot.catalog.tenants()?.contains(&tenant) {
            return Err(Refusal::NoTenant(tenant).into());
        }
        let mut view = View { store, tenant, scope: self.clone(), snapshot, contract: None };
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
