//! Who is signed in, and what they may do.

use super::sessions::Session;
use crate::access::{Right, Scope, accounts};
use crate::model::account::{Account, Role};
use crate::refusal::Stop;
use crate::store::{ADMIN_TENANT, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Read,
    /// See the logbook, disposal and health, and fetch proofs.
    Oversee,
    Describe,
    /// Transfer, move, hold and dispose.
    Manage,
    /// What bears on the whole tenant: agencies, rules and certificates of integrity.
    Keep,
    /// Seal, sync, audit and repair the whole store.
    Tend,
    /// Contracts, profiles and accounts.
    Administer,
    /// What bears on every tenant.
    Configure,
}

pub struct User {
    pub account: Account,
    pub session: Session,
    pub scope: Scope,
    /// The account's, unless it is trying out a contract.
    role: Role,
    is_bound: bool,
    right: Right,
}

impl User {
    /// `None` if the session was revoked. Rights are read afresh, so a change applies at once.
    pub fn admit(store: &Store, session: Session) -> Result<Option<User>, Stop> {
        let Some(account) = accounts::admit(store, &session.name, session.generation)? else {
            return Ok(None);
        };
        let acting = match session.seen_as.clone().filter(|_| account.administers()) {
            Some(contract) => {
                Account { role: Role::Reader, contract: Some(contract), ..account.clone() }
            }
            None => account.clone(),
        };
        let scope = Scope::of_account(&acting);
        let allows =
            |right: &Right| scope.read(store, |view| Ok(view.expect_right(*right)?)).is_ok();
        let right =
            [Right::Manage, Right::Describe].into_iter().find(allows).unwrap_or(Right::Read);
        let (role, is_bound) = (acting.role, acting.contract.is_some());
        Ok(Some(User { account, session, scope, role, is_bound, right }))
    }

    pub fn may(&self, need: Need) -> bool {
        let is_archivist = self.role >= Role::Archivist;
        match need {
            Need::Read => true,
            Need::Oversee => is_archivist,
            Need::Describe => is_archivist && self.right >= Right::Describe,
            Need::Manage => is_archivist && self.right == Right::Manage,
            Need::Keep => is_archivist && !self.is_bound,
            Need::Administer => self.role == Role::Administrator && !self.is_bound,
            // The two tenants that every store has are those of its own institution.
            Need::Tend => self.may(Need::Keep) && self.account.tenant <= ADMIN_TENANT,
            Need::Configure => self.may(Need::Administer) && self.may(Need::Tend),
        }
    }

    /// Whose errands are theirs. What was built under other bounds is no longer.
    pub fn errand_key(&self) -> String {
        let contract = self.scope.caller().and_then(|caller| caller.contract);
        format!("{} {} {contract:?}", self.account.id, self.account.tenant)
    }
}
