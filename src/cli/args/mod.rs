//! The command line's grammar. Its doc comments are the help.

pub mod change;
pub mod disposal;
pub mod evidence;
pub mod pack;
pub mod paper;
pub mod preserve;
pub mod referential;
pub mod replica;
pub mod server;
pub mod signatures;
pub mod user;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand};
use jiff::civil::Date;

use crate::export::Form;
use crate::model::referential::Referential;
use crate::model::usage::UsageChoice;
use crate::model::{RULE_CATEGORIES, SedaVersion, UnitKind};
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
        value_name = "DIR"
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

#[derive(Subcommand)]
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
    /// Show, change, delete or export the entries of a referential
    #[command(subcommand)]
    Referential(referential::Command),
    /// Tell the PRONOM format of files; needs no store
    Identify {
        /// Files, or folders to go through
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Find units
    #[command(after_help = QUERIES)]
    Search(Search),
    /// Show one unit, with its objects
    Show {
        /// A system id or a persistent identifier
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
    /// List operations, accessions, tenants, certificates, the access log or a referential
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
    Config(Config),
    /// Manage tenants
    #[command(subcommand)]
    Tenant(TenantCommand),
    /// Manage the accounts of the console
    #[command(subcommand)]
    User(user::Command),
    /// Serve the web console and Vitam's API, until Ctrl-C or SIGTERM
    Serve(server::Serve),
    /// Manage the certificates of applications and of people
    #[command(subcommand)]
    Certificate(server::Certificate),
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
            Command::Ingest(it) if it.reply.is_some() && it.packages.len() > 1 => Some(
                "--reply takes one transfer; `archive log OPERATION --reply FILE` gives any later",
            ),
            Command::Import(it) => it.conflict(),
            Command::Referential(it) => it.conflict(),
            Command::List(it)
                if (it.by_agency || it.agency.is_some())
                    && !matches!(it.kind, Listing::Accessions) =>
            {
                Some("--by-agency and --agency are only for `list accessions`")
            }
            Command::List(it)
                if it.held && !matches!(it.kind, Listing::Entries(Referential::Formats)) =>
            {
                Some("--held is only for `list formats`")
            }
            Command::Export(Export {
                seda: Some(_), form: Form::Folder | Form::Ead(_), ..
            }) => Some("--seda is only for the forms that hold SEDA: dip, sip, bagit and csv"),
            _ => None,
        }
    }
}

const QUERIES: &str = "\
Examples:
  archive search délibération 1998
  archive search '\"conseil municipal\" NOT Tag:brouillon'
  archive search 'StartDate:[1990 TO 1999-06] Title:urban*'
  archive search 'SigningInformation.SignatureDescription.Signer.FullName:durand'
  archive search --due-before 2030-01-01 FinalAction:Destroy";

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
    /// Add the signatures and timestamps found to the report; they never refuse a transfer
    #[arg(long, conflicts_with = "dry_run")]
    pub verify_signatures: bool,
    /// Write the ArchiveTransferReply to this file (one transfer only)
    #[arg(long, value_name = "FILE")]
    pub reply: Option<PathBuf>,
}

#[derive(Args)]
pub struct Search {
    /// Words, "phrases", Field:value, Field:[a TO b], Field:prefix*, -word, AND, OR, NOT (ET, OU, SAUF) and brackets
    pub query: Vec<String>,
    /// Only units with a signer whose name has these words
    #[arg(long, value_name = "TEXT")]
    pub signer: Option<String>,
    /// Only units with this SigningRole
    #[arg(long, value_name = "ROLE", ignore_case = true, value_parser = ["SignedDocument", "Signature", "Timestamp", "AdditionalProof"])]
    pub signing_role: Option<String>,
    /// Only units that have this persistent identifier, or whose object has
    #[arg(long, value_name = "ID")]
    pub pid: Option<String>,
    /// Only units below this one
    #[arg(long, value_name = "UNIT")]
    pub under: Option<String>,
    /// Only units that this ingest brought
    #[arg(long, value_name = "ID")]
    pub operation: Option<String>,
    /// Only units on which this rule is in force, own or inherited
    #[arg(long, value_name = "ID")]
    pub rule: Option<String>,
    /// Only units whose rules of --category, own or inherited, all end before this day
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub due_before: Option<Date>,
    /// The category of rules for --due-before
    #[arg(long, default_value = "AppraisalRule", requires = "due_before", value_parser = RULE_CATEGORIES)]
    pub category: String,
    /// Take the whole query from a file in Vitam's query language; - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["query", "signer", "signing_role", "pid", "under", "operation", "rule", "due_before"])]
    pub dsl: Option<PathBuf>,
    /// With --dsl, search object groups instead of units
    #[arg(long, requires = "dsl")]
    pub groups: bool,
    /// With --dsl and --json, add each unit's inherited rules
    #[arg(long, requires = "dsl", conflicts_with = "groups")]
    pub inherited_rules: bool,
    /// How many units to show; 0 for all [default: 20, or the $limit of --dsl]
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// Print only the number of units
    #[arg(long)]
    pub count: bool,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
pub struct Get {
    /// A unit or an object, by system id or persistent identifier; may end in /USAGE[_N]
    pub id: String,
    /// Which object of the group [default: the latest BinaryMaster]
    #[arg(long, value_name = "USAGE[_N]", value_parser = usage)]
    pub usage: Option<UsageChoice>,
    /// The file to write; - for standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
#[command(group = ArgGroup::new("units").required(true).args(["ids", "query", "operation"]))]
pub struct Export {
    /// Units, by system id or persistent identifier
    #[arg(value_name = "ID")]
    pub ids: Vec<String>,
    /// The units that match this query
    #[arg(long, allow_hyphen_values = true)]
    pub query: Option<String>,
    /// The units that this ingest brought
    #[arg(long, value_name = "ID")]
    pub operation: Option<String>,
    /// The file or the folder to write
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// dip: a ZIP for a reader; sip: a ZIP for another archive; folder: a tree to browse;
    /// bagit: that tree as a BagIt bag; ead: an EAD 2002 finding aid; csv: one row for each unit
    #[arg(long = "as", default_value = "dip", value_name = "FORM", value_parser = one_of(&[
        ("dip", Form::Dip),
        ("sip", Form::Sip),
        ("folder", Form::Folder),
        ("bagit", Form::Bag),
        ("ead", Form::Ead(Lang::English)),
        ("csv", Form::Csv),
    ]))]
    pub form: Form,
    /// The manifest's version [default: the newest among the units]
    #[arg(long, value_name = "VERSION", value_parser = one_of(&VERSIONS))]
    pub seda: Option<SedaVersion>,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
pub struct Gate {
    /// See only what this access contract allows
    #[arg(long, value_name = "AC")]
    pub contract: Option<String>,
}

#[derive(Args)]
pub struct List {
    #[arg(value_parser = listing())]
    pub kind: Listing,
    /// For accessions: one line for each originating agency, not for each transfer
    #[arg(long)]
    pub by_agency: bool,
    /// For accessions: only those of this originating agency
    #[arg(long, value_name = "ID")]
    pub agency: Option<String>,
    /// For formats: those of the files that the archive holds, with their number and size
    #[arg(long)]
    pub held: bool,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Clone, Copy)]
pub enum Listing {
    Operations,
    Accessions,
    Tenants,
    AccessLog,
    Certificates,
    Entries(Referential),
}

fn listing() -> impl TypedValueParser<Value = Listing> {
    let others = [
        ("operations", Listing::Operations),
        ("accessions", Listing::Accessions),
        ("tenants", Listing::Tenants),
        ("access-log", Listing::AccessLog),
        ("certificates", Listing::Certificates),
    ];
    let entries = referential::kinds().map(|(name, of)| (name, Listing::Entries(of)));
    one_of(&[&others[..], &entries].concat())
}

#[derive(Args)]
#[command(group = ArgGroup::new("subject").required(true).args(["operation", "unit"]))]
pub struct Log {
    /// An operation's id
    pub operation: Option<String>,
    /// Show this unit's life cycle
    #[arg(long, value_name = "ID")]
    pub unit: Option<String>,
    /// Also write the ingest's manifest: as it was received, less what has been erased since
    #[arg(long, value_name = "FILE", conflicts_with_all = ["unit", "contract"])]
    pub manifest: Option<PathBuf>,
    /// Also write the ArchiveTransferReply of an ingest, or of a `transfer reply`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["unit", "contract"])]
    pub reply: Option<PathBuf>,
    /// Also write the operation's report
    #[arg(long, value_name = "FILE", conflicts_with_all = ["unit", "contract"])]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Subcommand)]
pub enum Config {
    /// Show every setting
    List,
    /// Change a setting
    Set { key: String, value: String },
    /// Put a setting's default back
    Unset { key: String },
}

#[derive(Subcommand)]
pub enum TenantCommand {
    /// Add a tenant, which shares nothing with the others
    Add {
        #[arg(value_name = "N")]
        number: u32,
    },
}

const KINDS: [(&str, UnitKind); 3] = [
    ("sip", UnitKind::Archive),
    ("filing-plan", UnitKind::FilingPlan),
    ("holding-tree", UnitKind::HoldingTree),
];

const VERSIONS: [(&str, SedaVersion); 3] =
    [("2.1", SedaVersion::V2_1), ("2.2", SedaVersion::V2_2), ("2.3", SedaVersion::V2_3)];

fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &[(&'static str, T)],
) -> impl TypedValueParser<Value = T> + use<T> {
    let choices = choices.to_vec();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |chosen| {
        let choice = choices.iter().find(|(name, _)| *name == chosen);
        choice.map(|(_, value)| *value).ok_or("not one of the possible values")
    })
}

fn day(text: &str) -> Result<Date, &'static str> {
    let day = text.parse().or_else(|_| Date::strptime("%d/%m/%Y", text));
    day.ok()
        .filter(|day| (1000..=9999).contains(&day.year()))
        .ok_or("write a day, as 2030-01-31 or 31/01/2030")
}

fn usage(text: &str) -> Result<UsageChoice, &'static str> {
    text.parse()
        .or(Err("write BinaryMaster, Dissemination, Thumbnail, TextContent or PhysicalMaster, \
         alone or with a version as in BinaryMaster_2"))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_grammar_is_consistent() {
        super::Cli::command().debug_assert();
    }
}
