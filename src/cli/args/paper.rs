//! The grammar of papers.

use std::path::PathBuf;

use clap::Args;

use super::Gate;

#[derive(Args)]
pub struct Paper {
    /// An ingest, a transfer to another archive, a plan of elimination, an elimination or an audit of integrity
    pub operation: String,
    /// The HTML page to write; a name that ends in .csv gets its table instead
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// For an ingest: the certificate of deposit, not the transfer slip
    #[arg(long)]
    pub certificate: bool,
    #[command(flatten)]
    pub gate: Gate,
}
