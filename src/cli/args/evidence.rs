//! The grammar of seals and proofs.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::Gate;

#[derive(Args)]
#[command(group(ArgGroup::new("way").args(["request", "response", "check", "certificates"])))]
pub struct Seal {
    /// Write an RFC 3161 request to carry to an authority, and seal nothing yet
    #[arg(long, value_name = "FILE")]
    pub request: Option<PathBuf>,
    /// Seal with that authority's response
    #[arg(long, value_name = "FILE")]
    pub response: Option<PathBuf>,
    /// List the seals, and check each against the journal
    #[arg(long)]
    pub check: bool,
    /// Write the certificates that the seals were made with, those of lost keys too; seal nothing
    #[arg(long, value_name = "FILE")]
    pub certificates: Option<PathBuf>,
    /// Fail for a seal by anyone whom these certificates do not vouch for
    #[arg(long, value_name = "PEM", requires = "check")]
    pub trust: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Proof {
    /// A system id or a persistent identifier
    #[arg(value_name = "UNIT")]
    pub id: String,
    /// The ZIP to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
pub struct Verify {
    /// A ZIP that `archive proof` wrote
    pub file: PathBuf,
    /// Fail if it was sealed by anyone whom these certificates do not vouch for
    #[arg(long, value_name = "PEM")]
    pub trust: Vec<PathBuf>,
}
