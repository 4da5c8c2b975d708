//! The grammar of eliminations, transfers and deletions of versions.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::values::filled;
use super::{Gate, Units};

#[derive(Subcommand)]
pub enum Eliminate {
    /// Freeze the list of what is due today among these units and all below them; destroy nothing
    Plan {
        #[command(flatten)]
        units: Units,
        /// Write the request for the supervisor to sign, as an HTML page
        #[arg(long, value_name = "FILE")]
        paper: Option<PathBuf>,
        #[command(flatten)]
        gate: Gate,
    },
    /// Check a plan against today's rules and holds, then destroy its units for good
    Run {
        /// The id that `eliminate plan` printed
        plan: String,
        /// Who approved it, when, and under which reference
        #[arg(long, value_name = "TEXT", value_parser = filled, required_unless_present = "dry_run")]
        approval: Option<String>,
        /// Spare this unit and all below it, or the row of the request that has this id
        #[arg(long, value_name = "UNIT")]
        except: Vec<String>,
        /// Tell what would be erased and what would stay, and change nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        gate: Gate,
    },
}

#[derive(Subcommand)]
pub enum Transfer {
    /// Write a SIP of these units and all below them; delete nothing
    Send(Sending),
    /// Delete for good the units of the transfer that this reply accepts
    Reply {
        /// The other archive's ArchiveTransferReply
        file: PathBuf,
        /// Tell what would be erased and what would stay, and change nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        gate: Gate,
    },
}

#[derive(Args)]
pub struct Sending {
    #[command(flatten)]
    pub units: Units,
    /// The ZIP to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The identifier of the archive that receives them
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    pub to: String,
    /// That archive's ingest contract
    #[arg(long, value_name = "CONTRACT", value_parser = filled)]
    pub ingest_contract: String,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
pub struct DeleteVersions {
    #[command(flatten)]
    pub units: Units,
    /// Such as Dissemination
    #[arg(long)]
    pub usage: String,
    /// The numbers of the versions, with commas
    #[arg(long, value_name = "N,...", value_delimiter = ',', required = true)]
    pub versions: Vec<u32>,
    /// Tell what would be erased and what would stay, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub gate: Gate,
}
