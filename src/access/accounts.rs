//! The chain from a person's session in the console to a [`Scope`].

use serde::{Deserialize, Serialize};

use super::{Scope, View};
use crate::failure::Result;
use crate::model::Id;
use crate::model::account::Account;
use crate::model::referential::Referential;
use crate::refusal::Stop;
use crate::store::{ADMIN_TENANT, Store};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Person {
    pub account: String,
    /// The id for the operation that they start, if it must be known beforehand.
    pub operation: Option<Id>,
}

/// The account as it is now, unless the sessions of that generation are over.
pub fn admit(store: &Store, name: &str, generation: u64) -> Result<Option<Account>, Stop> {
    let entry = Scope::owner(ADMIN_TENANT)
        .read(store, |view| Ok(view.entry(Referential::Accounts, name)?))?;
    Ok(entry.as_ref().map(Account::of).filter(|it| it.is_active && it.generation == generation))
}

impl Scope {
    pub fn of_account(account: &Account) -> Scope {
        let person = Some(Person { account: account.name.clone(), operation: None });
        Scope { tenant: account.tenant, contract: account.contract.clone(), visit: None, person }
    }

    pub fn account(&self) -> Option<&str> {
        self.person.as_ref().map(|person| person.account.as_str())
    }

    /// The same person, for one operation of this id.
    pub fn starting(&self, operation: Id) -> Scope {
        let person = self.person.clone().map(|it| Person { operation: Some(operation), ..it });
        Scope { person, ..self.clone() }
    }
}

impl View<'_> {
    /// Of every tenant, by name.
    pub fn accounts(&self) -> Result<Vec<Account>> {
        Ok(self.imported(Referential::Accounts)?.iter().map(Account::of).collect())
    }

    pub fn has_contract(&self) -> bool {
        self.contract.is_some()
    }
}
