//! The grammar of replicas, and of audits.

use std::path::PathBuf;

use clap::{Args, Subcommand};

pub const LOCATIONS: &str = "\
A location is a folder, or s3://BUCKET/PREFIX. S3 needs AWS_ACCESS_KEY_ID and \
AWS_SECRET_ACCESS_KEY, and reads AWS_ENDPOINT_URL, AWS_REGION and AWS_SESSION_TOKEN.";

#[derive(Subcommand)]
pub enum Command {
    /// Declare a copy of the store, in an empty place or where an earlier copy lies
    #[command(after_help = LOCATIONS)]
    Add {
        /// Lower-case letters, digits and hyphens
        name: String,
        /// A folder, or s3://BUCKET/PREFIX
        location: String,
    },
    /// Show each replica, and how its last sync went
    List,
    /// Stop keeping a replica; its files stay where they are
    Remove {
        /// As `replica list` names it
        name: String,
    },
    /// Bring every replica up to date, verifying what is copied
    Sync {
        /// Only this one
        name: Option<String>,
    },
}

#[derive(Args)]
pub struct Audit {
    /// Mend what is damaged from the other copies
    #[arg(long)]
    pub repair: bool,
    /// Also mend from this copy, which need not be declared
    #[arg(long, value_name = "LOCATION", requires = "repair")]
    pub repair_from: Vec<String>,
    /// Audit this replica in place of the store
    #[arg(long, value_name = "NAME")]
    pub replica: Option<String>,
    /// Read only this share of the bytes, those checked longest ago first
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    pub share: Option<u8>,
    /// Check only this unit's objects, in the store and in each replica
    #[arg(long, value_name = "UNIT", conflicts_with_all = ["repair_from", "replica", "share"])]
    pub unit: Option<String>,
    /// Check the objects of the tenant, or of --unit and all below it; log that, and write its certificate
    #[arg(long, value_name = "FILE", conflicts_with_all = ["repair", "repair_from", "replica", "share"])]
    pub paper: Option<PathBuf>,
}

fn percent(text: &str) -> Result<u8, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|it| (1..=100).contains(it)).ok_or("give a whole number from 1 to 100")
}
