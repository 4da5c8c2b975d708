//! The command line's grammar. Its doc comments are the help.

pub mod change;
pub mod disposal;
pub mod evidence;
pub mod export;
pub mod ingest;
pub mod list;
pub mod pack;
pub mod paper;
pub mod preserve;
pub mod referential;
pub mod replica;
pub mod search;
pub mod server;
pub mod setup;
pub mod signatures;
pub mod user;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use export::{Export, Get};
use ingest::Ingest;
use list::{List, Log};
use search::Search;
use values::one_of;

use crate::lifecycle::Chosen;
use crate::refusal::Refusal;
use crate::wording::Lang;

/// An electronic archive: takes in SEDA transfers, checks them, keeps them, finds them and hands
/// them back.
#[derive(Parser)]
#[command(name = "archive", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Global options")]
    pub global: Global,
}

const EXIT_STATUS: &str = "Exit status: 0 done, 1 refused or not found, 2 wrong usage, \
                           3 technical failure (nothing was lost), 130 interrupted.";

#[derive(Args)]
pub struct Global {
    /// The store's folder
    #[arg(
        long,
        global = true,
        env = "ARCHIVE_STORE",
        default_value = "./archive-store",
        value_name = "FOLDER"
    )]
    pub store: PathBuf,
    /// The tenant to work in; 1 is the administration tenant
    #[arg(long, global = true, env = "ARCHIVE_TENANT", default_value_t = 0, value_name = "N")]
    pub tenant: u32,
    /// Print JSON Lines, one object a result
    #[arg(long, global = true)]
    pub json: bool,
    /// The language of messages [default: the locale's]
    #[arg(long, global = true, value_parser = one_of(&[("en", Lang::English), ("fr", Lang::French)]))]
    pub lang: Option<Lang>,
}

// Building the options of every command would take a sixth of a search's time.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Create a store
    Init {
        /// Refuse any agency, contract, profile or rule that the store does not know
        #[arg(long)]
        strict: bool,
    },
    /// Check transfers and take them in, each all or nothing
    Ingest(Ingest),
    /// Make a SIP of a folder; needs no store
    #[command(after_help = pack::EXAMPLES)]
    Pack(pack::Pack),
    /// Take a folder straight in, all or nothing
    #[command(after_help = pack::EXAMPLES)]
    Deposit(pack::Deposit),
    /// Load a referential from a file, all or nothing
    Import(referential::Import),
    /// Show, change, remove or export the entries of a referential
    #[command(subcommand)]
    Referential(referential::Command),
    /// Tell the PRONOM format of files; needs no store
    Identify {
        /// Files, or folders to go through
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Find units
    #[command(after_help = search::EXAMPLES)]
    Search(Search),
    /// Show one unit, with its objects
    Show {
        /// A system id or a persistent identifier
        #[arg(value_name = "UNIT")]
        id: String,
        /// Add the rules that it inherits
        #[arg(long)]
        rules: bool,
        #[command(flatten)]
        gate: Gate,
    },
    /// Write out one object's file, verified as it is read
    Get(Get),
    /// Write out units and all below them
    Export(Export),
    /// Write the slip, the request or the certificate of an operation, to print and sign
    Paper(paper::Paper),
    /// Write a new version of units, all or nothing
    #[command(after_help = change::EXAMPLES)]
    Update(change::Update),
    /// Put back the titles, descriptions and levels that an update changed
    Revert(change::Revert),
    /// Give a unit a new parent
    Move(change::Move),
    /// Put a hold on a unit and all below it
    Hold(change::Hold),
    /// Lift a hold
    Release(change::Held),
    /// List the units that are due, then destroy them once that is approved
    #[command(subcommand)]
    Eliminate(disposal::Eliminate),
    /// Send units to another archive, then delete them on its reply
    #[command(subcommand)]
    Transfer(disposal::Transfer),
    /// Destroy versions of objects, but never an original or the last of a usage
    DeleteVersions(disposal::DeleteVersions),
    /// Convert, check or read units' files with the programs that a scenario names
    #[command(after_help = preserve::EXAMPLES)]
    Preserve(preserve::Preserve),
    /// List operations, accessions, a referential, or anything else that the store declares
    List(List),
    /// Show an operation's events, or a unit's life cycle
    Log(Log),
    /// Show the store at a glance; exit 1 if a seal, a sync or an audit failed or is late
    Status,
    /// Read every file of the store again, and check the journal's chain
    Audit(replica::Audit),
    /// Keep copies of the store, in folders or in S3 buckets
    #[command(subcommand)]
    Replica(replica::Command),
    /// Make a new store from a replica alone
    #[command(after_help = replica::LOCATIONS)]
    Restore {
        /// A folder, or s3://BUCKET/PREFIX
        location: String,
    },
    /// Timestamp the journal up to now
    Seal(evidence::Seal),
    /// Write a ZIP that proves one unit and its objects to anyone
    Proof(evidence::Proof),
    /// Check such a proof; needs no store
    Verify(evidence::Verify),
    /// Verify the signatures and timestamps of units or of a file, offline
    #[command(after_help = signatures::EXAMPLES)]
    Signatures(signatures::Signatures),
    /// Manage the authorities whose signers are trusted
    #[command(subcommand)]
    Trust(signatures::Trust),
    /// Recreate the database and the index from the plain files
    Rebuild {
        /// If files are damaged, leave their operations out, so that the rest can be read
        #[arg(long)]
        salvage: bool,
    },
    /// Show or change settings
    #[command(subcommand)]
    Config(setup::Config),
    /// Manage tenants
    #[command(subcommand)]
    Tenant(setup::Tenant),
    /// Manage the accounts of the console
    #[command(subcommand)]
    User(user::Command),
    /// Serve the web console and Vitam's API, until Ctrl-C or SIGTERM
    Serve(server::Serve),
    /// Manage the certificates of applications and of people
    #[command(subcommand)]
    Certificate(server::Certificate),
    /// Print a script with which a shell completes these commands
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write a man page for each command
    ManPages {
        /// The folder to write them in
        #[arg(short, long, value_name = "FOLDER")]
        output: PathBuf,
    },
}

impl Command {
    pub fn contract(&self) -> Option<&str> {
        match self {
            Command::Search(Search { gate, .. })
            | Command::Show { gate, .. }
            | Command::Get(Get { gate, .. })
            | Command::Export(Export { gate, .. })
            | Command::Paper(paper::Paper { gate, .. })
            | Command::Proof(evidence::Proof { gate, .. })
            | Command::Eliminate(
                disposal::Eliminate::Plan { gate, .. } | disposal::Eliminate::Run { gate, .. },
            )
            | Command::Transfer(
                disposal::Transfer::Send(disposal::Sending { gate, .. })
                | disposal::Transfer::Reply { gate, .. },
            )
            | Command::DeleteVersions(disposal::DeleteVersions { gate, .. })
            | Command::Signatures(signatures::Signatures { gate, .. })
            | Command::List(List { gate, .. })
            | Command::Log(Log { gate, .. }) => gate.contract.as_deref(),
            Command::Update(change::Update { manner, .. })
            | Command::Revert(change::Revert { manner, .. })
            | Command::Move(change::Move { manner, .. })
            | Command::Preserve(preserve::Preserve { manner, .. })
            | Command::Hold(change::Hold { held: change::Held { manner, .. }, .. })
            | Command::Release(change::Held { manner, .. }) => manner.gate.contract.as_deref(),
            _ => None,
        }
    }

    /// What the grammar cannot rule out.
    pub fn conflict(&self) -> Option<&'static str> {
        match self {
            Command::Ingest(it) => it.conflict(),
            Command::Import(it) => it.conflict(),
            Command::Referential(it) => it.conflict(),
            Command::List(it) => it.conflict(),
            Command::Update(it) => it.conflict(),
            Command::Export(it) => it.conflict(),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct Gate {
    /// See and do only what this access contract allows
    #[arg(long, value_name = "CONTRACT")]
    pub contract: Option<String>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Units {
    /// Units, by system id or persistent identifier
    #[arg(value_name = "UNIT")]
    pub ids: Vec<String>,
    /// The units that match this query
    #[arg(long, allow_hyphen_values = true)]
    pub query: Option<String>,
}

impl Units {
    pub fn chosen(&self) -> Result<Chosen<'_>, Refusal> {
        Chosen::asked(self.query.as_deref(), &self.ids)
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_grammar_is_consistent() {
        super::Cli::command().debug_assert();
    }
}
