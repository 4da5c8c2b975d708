//! The grammar of `ingest`.

use std::path::PathBuf;

use clap::Args;

use super::values::{KINDS, one_of};
use crate::model::UnitKind;

#[derive(Args)]
pub struct Ingest {
    /// A ZIP, TAR, TAR.GZ or TAR.BZ2 file, or an unpacked folder
    #[arg(required = true, value_name = "SIP")]
    pub packages: Vec<PathBuf>,
    /// What the transfers hold
    #[arg(long, default_value = "sip", value_parser = one_of(&KINDS))]
    pub kind: UnitKind,
    /// Run every check, and store nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Put its top units under this stored unit
    #[arg(long, value_name = "UNIT")]
    pub under: Option<String>,
    /// Leave out a transfer that was taken in before, so that a batch can be run again
    #[arg(long)]
    pub skip_known: bool,
    /// Add the signatures and timestamps found to the report; they never refuse a transfer
    #[arg(long, conflicts_with = "dry_run")]
    pub verify_signatures: bool,
    /// Write the ArchiveTransferReply to this file (one transfer only)
    #[arg(long, value_name = "FILE")]
    pub reply: Option<PathBuf>,
}

impl Ingest {
    pub fn conflict(&self) -> Option<&'static str> {
        (self.reply.is_some() && self.packages.len() > 1).then_some(
            "--reply takes one transfer; `archive log OPERATION --reply FILE` gives any later",
        )
    }
}
