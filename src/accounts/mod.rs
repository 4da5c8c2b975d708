//! The accounts of the console.
//!
//! Who may do what is a referential, in the journal. What proves who someone is lies in
//! `secrets/`, and so reaches no logbook, export or replica.

mod keys;
mod password;

use keys::{Key, Keys};
use password::Hashed;
pub use password::SHORTEST;
use serde::Serialize;

use crate::access::{Scope, View};
use crate::logbook::Log;
use crate::model::account::{Account, Fault, Role, normal_name};
use crate::model::referential::{Difference, Effect, Entry, Referential};
use crate::model::{Id, Record, Tenant};
use crate::refusal::{Refusal, Stop};
use crate::store::{ADMIN_TENANT, Store};
use crate::text::excerpt;

pub const INVITATION_DAYS: u64 = 7;

/// Changes accounts in the name of `scope`.
pub struct Accounts<'a> {
    pub store: &'a Store,
    pub scope: &'a Scope,
}

pub struct Rights {
    pub role: Role,
    pub tenant: Tenant,
    pub contract: Option<String>,
}

/// What is `None` stays as it is.
pub struct Amendment {
    pub role: Option<Role>,
    pub tenant: Option<Tenant>,
    pub contract: Option<Option<String>>,
}

/// An account as an operation left it.
pub struct Changed {
    pub account: Account,
    pub operation: Id,
    /// Of the link that sets its password, if the operation made one.
    pub token: Option<String>,
}

/// Whether an account can be entered, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Active,
    Invited,
    /// As after a restore, or once its invitation has lapsed.
    NoPassword,
    Disabled,
}

pub struct Listed {
    pub account: Account,
    pub status: Status,
    /// A disabled account may have one.
    pub has_password: bool,
}

impl Accounts<'_> {
    /// By name.
    pub fn list(&self) -> Result<Vec<Listed>, Stop> {
        let all = self.all()?;
        if all.is_empty() {
            return Ok(Vec::new());
        }
        let keys = Keys::of(self.store)?;
        let listed = |account: Account| {
            let keyed = keys.status(account.id);
            let status = if account.is_active { keyed } else { Status::Disabled };
            Listed { account, status, has_password: keyed == Status::Active }
        };
        Ok(all.into_iter().map(listed).collect())
    }

    fn all(&self) -> Result<Vec<Account>, Stop> {
        Scope::owner(ADMIN_TENANT).read(self.store, |view| Ok(view.accounts()?))
    }

    /// Whether anyone could sign in and manage the accounts.
    pub fn have_an_administrator(&self) -> Result<bool, Stop> {
        Ok(self.list()?.iter().any(|it| it.account.administers() && it.has_password))
    }

    /// With no password, it gets an invitation.
    pub fn add(&self, name: &str, rights: Rights, password: Option<&str>) -> Result<Changed, Stop> {
        password.iter().try_for_each(|it| password::check(it, name))?;
        let Rights { role, tenant, contract } = rights;
        let added = self.revise("ACCOUNT_CREATION", name, |blank, old| match old {
            Some(old) => Err(Fault::NameTaken { name: old.name }.into()),
            None => Ok(Account { role, tenant, contract, ..blank }),
        })?;
        Ok(match password {
            Some(password) => {
                Changed { account: self.set_password(name, password)?.account, ..added }
            }
            None => Changed { token: Some(self.invite(&added.account)?), ..added },
        })
    }

    /// For whoever holds the link that the server printed. It takes over an account of that name.
    pub fn found(&self, name: &str, tenant: Tenant, password: &str) -> Result<Changed, Stop> {
        let hashed = Hashed::of(password, name)?;
        let founded = self.revise("ACCOUNT_CREATION", name, |blank, old| {
            let old = old.map_or(blank, signed_out);
            Ok(Account {
                role: Role::Administrator,
                contract: None,
                is_active: true,
                tenant,
                ..old
            })
        })?;
        Keys::of(self.store)?.set(founded.account.id, Key::Password(hashed))?;
        Ok(founded)
    }

    pub fn amend(&self, name: &str, amendment: Amendment) -> Result<Changed, Stop> {
        let Amendment { role, tenant, contract } = amendment;
        self.change("ACCOUNT_UPDATE", name, |old| Account {
            role: role.unwrap_or(old.role),
            tenant: tenant.unwrap_or(old.tenant),
            contract: contract.unwrap_or(old.contract),
            ..old
        })
    }

    pub fn set_active(&self, name: &str, is_active: bool) -> Result<Changed, Stop> {
        let event = if is_active { "ACCOUNT_ENABLING" } else { "ACCOUNT_DISABLING" };
        self.change(event, name, |old| Account { is_active, ..signed_out(old) })
    }

    pub fn revoke_sessions(&self, name: &str) -> Result<Changed, Stop> {
        self.change("ACCOUNT_SIGN_OUT", name, signed_out)
    }

    /// Drops the password and the sessions, and invites its holder again.
    pub fn reset(&self, name: &str) -> Result<Changed, Stop> {
        let token = self.invite(&self.named(name)?)?;
        Ok(Changed { token: Some(token), ..self.change("ACCOUNT_RESET", name, signed_out)? })
    }

    /// The token replaces the account's password, and any earlier token.
    fn invite(&self, account: &Account) -> Result<String, Stop> {
        let (key, token) = Key::invitation();
        Keys::of(self.store)?.set(account.id, key)?;
        Ok(token)
    }

    /// It also ends the account's sessions.
    pub fn set_password(&self, name: &str, password: &str) -> Result<Changed, Stop> {
        let (account, hashed) = (self.named(name)?, Hashed::of(password, name)?);
        Keys::of(self.store)?.set(account.id, Key::Password(hashed))?;
        self.change("ACCOUNT_PASSWORD", name, signed_out)
    }

    pub fn invited_by(&self, token: &str) -> Result<Account, Stop> {
        let id = Keys::of(self.store)?.invited_by(token);
        let found = self.all()?.into_iter().find(|it| Some(it.id) == id && it.is_active);
        Ok(found.ok_or(Fault::DeadLink)?)
    }

    /// A token serves once, even for two who come together.
    pub fn accept(&self, token: &str, password: &str) -> Result<Changed, Stop> {
        let account = self.invited_by(token)?;
        let hashed = Hashed::of(password, &account.name)?;
        let keys = Keys::of(self.store)?;
        keys.invited_by(token).ok_or(Fault::DeadLink)?;
        keys.set(account.id, Key::Password(hashed))?;
        let scope = &Scope::of_account(&account);
        Accounts { scope, ..*self }.change("ACCOUNT_PASSWORD", &account.name, signed_out)
    }

    /// It takes as long for a name that nobody has.
    pub fn with_password(&self, name: &str, password: &str) -> Result<Option<Account>, Stop> {
        let name = normal_name(name);
        let account = self.all()?.into_iter().find(|it| Some(&it.name) == name.as_ref());
        let hashed = Keys::of(self.store)?.password(account.as_ref().map(|it| it.id));
        let is_right = hashed.unwrap_or_else(Hashed::of_nobody).is_of(password);
        Ok(account.filter(|it| is_right && it.is_active))
    }

    pub fn named(&self, name: &str) -> Result<Account, Stop> {
        let wanted = normal_name(name);
        let found = self.all()?.into_iter().find(|it| Some(&it.name) == wanted.as_ref());
        found.ok_or_else(|| missing(name))
    }

    fn change(
        &self,
        event: &str,
        name: &str,
        edit: impl FnOnce(Account) -> Account,
    ) -> Result<Changed, Stop> {
        self.revise(event, name, |_, old| old.map(edit).ok_or_else(|| missing(name)))
    }

    /// `decide` gets a blank account of that name, and the one that there is.
    fn revise(
        &self,
        event: &str,
        name: &str,
        decide: impl FnOnce(Account, Option<Account>) -> Result<Account, Stop>,
    ) -> Result<Changed, Stop> {
        let name = normal_name(name).ok_or_else(|| Fault::BadName { name: excerpt(name) })?;
        let (writer, scope) = (self.store.writer()?, self.scope.moved_to(ADMIN_TENANT));
        let view = scope.view(self.store, &writer.snapshot)?;
        let mut log = Log::begin(&scope, event, "MASTERDATA");
        let (id, before) = (log.operation.id, view.entry(Referential::Accounts, &name)?);
        let first = Entry::new(Referential::Accounts, Default::default(), id, 0);
        let old = before.as_ref().map(Account::of);
        let new = decide(
            Account { name: name.clone(), is_active: true, ..Account::of(&first) },
            old.clone(),
        )?;
        check(&view, old.as_ref(), &new, self.scope)?;

        log.operation.label = Some(name.clone());
        log.operation.differences = vec![difference(old.as_ref(), &new)];
        let next = before.map_or(first, |old| Entry { version: old.version + 1, ..old });
        let mut change = self.store.begin(ADMIN_TENANT, id)?;
        let fields = new.fields();
        change.add(Record::Entry(Entry { identifier: name, operation: id, fields, ..next }))?;
        writer.commit(change, log.end())?;
        Ok(Changed { account: new, operation: id, token: None })
    }
}

fn signed_out(account: Account) -> Account {
    Account { generation: account.generation + 1, ..account }
}

fn missing(name: &str) -> Stop {
    Fault::Unknown { name: excerpt(name) }.into()
}

fn check(view: &View, old: Option<&Account>, new: &Account, by: &Scope) -> Result<(), Stop> {
    let home = view.for_scope(&Scope::owner(new.tenant))?;
    let is_kept = old.is_some_and(|old| (old.tenant, &old.contract) == (new.tenant, &new.contract));
    if let Some(contract) = new.contract.as_deref().filter(|_| !is_kept) {
        let of = Referential::AccessContracts;
        home.entry(of, contract)?.ok_or(Refusal::NoEntry { of, identifier: excerpt(contract) })?;
    }
    // The owner of the store's folder can always make another.
    let steps_down = old.is_some_and(Account::administers) && !new.administers();
    let follows = |it: &Account| it.id != new.id && it.tenant == new.tenant && it.administers();
    if steps_down && by.account().is_some() && !view.accounts()?.iter().any(follows) {
        return Err(Fault::LastAdministrator { name: new.name.clone() }.into());
    }
    Ok(())
}

fn difference(old: Option<&Account>, new: &Account) -> Difference {
    let (before, after) = (old.map(Account::fields).unwrap_or_default(), new.fields());
    let changed = |field: &str| {
        let [before, after] =
            [&before, &after].map(|it| it.get(field).cloned().unwrap_or_default());
        (before != after).then(|| (field.to_owned(), before, after))
    };
    Difference {
        identifier: new.name.clone(),
        change: if old.is_some() { Effect::Changed } else { Effect::Added },
        fields: ["Role", "Tenant", "AccessContract", "Status"]
            .into_iter()
            .filter_map(changed)
            .collect(),
    }
}
