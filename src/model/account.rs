//! A person's account in the console. It is an entry of a referential, and holds no password.

use serde_json::{Map, Value, json};

use super::referential::Entry;
use super::{Id, Tenant};

/// Each may do all that those before it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Reader,
    Archivist,
    Administrator,
}

impl Role {
    pub const ALL: [Role; 3] = [Self::Reader, Self::Archivist, Self::Administrator];

    pub fn name(self) -> &'static str {
        ["reader", "archivist", "administrator"][self as usize]
    }

    pub fn named(name: &str) -> Option<Role> {
        Self::ALL.into_iter().find(|role| role.name() == name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Account {
    pub id: Id,
    pub name: String,
    pub role: Role,
    pub tenant: Tenant,
    pub contract: Option<String>,
    pub is_active: bool,
    /// A session that began in an earlier one has been revoked.
    pub generation: u64,
}

impl Account {
    /// What a later release may write, and this one does not know, gives the fewest rights.
    pub fn of(entry: &Entry) -> Account {
        let tenant = entry.part("Tenant");
        Account {
            id: entry.id,
            name: entry.identifier.clone(),
            role: entry.text("Role").and_then(Role::named).unwrap_or(Role::Reader),
            tenant: tenant.unwrap_or_default(),
            contract: entry.text("AccessContract").map(String::from),
            is_active: entry.is_active() && tenant.is_some(),
            generation: entry.part("Generation").unwrap_or_default(),
        }
    }

    pub fn fields(&self) -> Map<String, Value> {
        let fields = [
            ("Identifier", json!(self.name)),
            ("Role", json!(self.role.name())),
            ("Tenant", json!(self.tenant)),
            ("AccessContract", json!(self.contract)),
            ("Status", json!(if self.is_active { "ACTIVE" } else { "INACTIVE" })),
            ("Generation", json!(self.generation)),
        ];
        let given = fields.into_iter().filter(|(_, value)| !value.is_null());
        given.map(|(name, value)| (name.to_owned(), value)).collect()
    }

    /// One that is bound to a contract could otherwise lift its own bounds.
    pub fn administers(&self) -> bool {
        self.is_active && self.role == Role::Administrator && self.contract.is_none()
    }
}

/// The one spelling of a typed name. It is ASCII, so that no name can pass for another.
pub fn normal_name(typed: &str) -> Option<String> {
    let name = typed.trim().to_ascii_lowercase();
    let fits = name.len() <= 64
        && name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || "._-@".contains(it));
    fits.then_some(name)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    BadName { name: String },
    Unknown { name: String },
    NameTaken { name: String },
    LastAdministrator { name: String },
    PasswordLength { least: usize, most: usize },
    GuessablePassword,
    DeadLink,
    UnreadablePasswords { path: String },
}
