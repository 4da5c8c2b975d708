//! The grammar of settings and tenants.

use clap::Subcommand;

#[derive(Subcommand)]
pub enum Config {
    /// Show every setting
    List,
    /// Change a setting
    Set {
        /// As `config list` names it
        key: String,
        /// A list is written with commas
        value: String,
    },
    /// Put a setting's default back
    Unset {
        /// As `config list` names it
        key: String,
    },
}

#[derive(Subcommand)]
pub enum Tenant {
    /// Add a tenant, which shares nothing with the others
    Add {
        /// Its number
        #[arg(value_name = "N")]
        number: u32,
    },
    /// List the tenants
    List,
}
