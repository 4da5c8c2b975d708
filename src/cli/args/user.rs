//! The grammar of the commands about the accounts of the console.

use clap::builder::TypedValueParser;
use clap::{ArgGroup, Args, Subcommand};

use super::values::one_of;
use crate::model::account::Role;

#[derive(Subcommand)]
pub enum Command {
    /// Make an account in --tenant, and print the link with which its holder chooses a password
    Add {
        /// What the person signs in with, and what the logbook calls them
        name: String,
        /// What they may do
        #[arg(long, value_parser = role())]
        role: Role,
        /// The access contract that bounds what they see and change
        #[arg(long, value_name = "CONTRACT")]
        contract: Option<String>,
        #[command(flatten)]
        password: Password,
    },
    /// List the accounts of every tenant
    List,
    /// Give an account another role or contract; what is not given stays as it is
    Set(Set),
    /// Refuse an account from its next request on
    Disable {
        /// The account's name
        name: String,
    },
    /// Let a disabled account in again
    Enable {
        /// The account's name
        name: String,
    },
    /// Drop an account's password and sessions, and print a link to choose a new password
    Reset {
        /// The account's name
        name: String,
        #[command(flatten)]
        password: Password,
    },
    /// End every session of an account
    SignOut {
        /// The account's name
        name: String,
    },
}

#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true).args(["role", "contract", "no_contract"]))]
pub struct Set {
    /// The account's name
    pub name: String,
    /// What they may do
    #[arg(long, value_parser = role())]
    pub role: Option<Role>,
    /// The access contract that bounds what they see and change
    #[arg(long, value_name = "CONTRACT")]
    pub contract: Option<String>,
    /// Lift their contract, so that they see the whole tenant
    #[arg(long, conflicts_with = "contract")]
    pub no_contract: bool,
}

fn role() -> impl TypedValueParser<Value = Role> {
    one_of(&Role::ALL.map(|role| (role.name(), role)))
}

#[derive(Args)]
pub struct Password {
    /// Read the password from the first line of standard input, and print no link
    #[arg(long)]
    pub password_stdin: bool,
}
