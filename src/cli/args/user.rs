//! The grammar of the commands about the accounts of the console.

use clap::{Args, Subcommand};

use super::values::one_of;
use crate::model::account::Role;

#[derive(Subcommand)]
pub enum Command {
    /// Make an account in --tenant, and print the link with which its holder chooses a password
    Add {
        #[command(flatten)]
        rights: Rights,
        #[command(flatten)]
        password: Password,
    },
    /// List the accounts of every tenant
    List,
    /// Give an account another role or contract; without --contract it is bound to none
    Set(Rights),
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
pub struct Rights {
    /// What the person signs in with, and what the logbook calls them
    pub name: String,
    /// What they may do
    #[arg(long, value_parser = one_of(&Role::ALL.map(|role| (role.name(), role))))]
    pub role: Role,
    /// The access contract that bounds what they see and change
    #[arg(long, value_name = "CONTRACT")]
    pub contract: Option<String>,
}

#[derive(Args)]
pub struct Password {
    /// Read the password from the first line of standard input, and print no link
    #[arg(long)]
    pub password_stdin: bool,
}
