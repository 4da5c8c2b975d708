//! The grammar of `signatures` and `trust`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Subcommand};
use jiff::Timestamp;

use super::Gate;
use crate::signature::declared::instant;

pub const EXAMPLES: &str = "\
Exit status 1 if a signature or a timestamp is broken, whatever the trust and the mismatches.

Examples:
  archive signatures UNIT
  archive signatures --query 'SigningInformation.SigningRole:SignedDocument'
  archive signatures --file deed.p7s --document deed.pdf --trust authority.pem";

#[derive(Args)]
#[command(group = ArgGroup::new("subject").required(true).args(["unit", "query", "operation", "file"]))]
pub struct Signatures {
    /// A system id or a persistent identifier
    pub unit: Option<String>,
    /// The units that match this query; '' for all
    #[arg(long, allow_hyphen_values = true)]
    pub query: Option<String>,
    /// The units that this ingest brought
    #[arg(long, value_name = "OPERATION")]
    pub operation: Option<String>,
    /// A file that is not archived; needs no store
    #[arg(long, value_name = "FILE", conflicts_with = "contract")]
    pub file: Option<PathBuf>,
    /// What a detached --file signs [default: its own name less the extension]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["unit", "query", "operation"])]
    pub document: Vec<PathBuf>,
    /// Also trust these certificates, for this check only
    #[arg(long, value_name = "PEM")]
    pub trust: Vec<PathBuf>,
    /// Judge certificates at this time, unless a timestamp proves one [default: that of the ingest]
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub at: Option<Timestamp>,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Subcommand)]
pub enum Trust {
    /// Trust every certificate of a file: roots, intermediates or signers
    Add {
        /// In PEM or DER
        #[arg(value_name = "PEM")]
        file: PathBuf,
    },
    /// List the trusted certificates
    List,
    /// Stop trusting a certificate
    Remove {
        /// The certificate's file, or at least 8 digits of its SHA-256 fingerprint
        #[arg(value_name = "PEM|FINGERPRINT")]
        certificate: PathBuf,
    },
}

fn time(text: &str) -> Result<Timestamp, &'static str> {
    let time = instant(text).or_else(|| instant(&super::values::day(text).ok()?.to_string()));
    time.ok_or("write a day or a time, as 2030-01-31, 31/01/2030 or 2030-01-31T09:30:00+01:00")
}
