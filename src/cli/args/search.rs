//! The grammar of `search`.

use std::path::PathBuf;

use clap::Args;
use jiff::civil::Date;

use super::Gate;
use super::values::day;
use crate::model::RULE_CATEGORIES;

pub const EXAMPLES: &str = "\
Examples:
  archive search délibération 1998
  archive search '\"conseil municipal\" NOT Tag:brouillon'
  archive search 'StartDate:[1990 TO 1999-06] Title:urban*'
  archive search 'SigningInformation.SignatureDescription.Signer.FullName:durand'
  archive search --due-before 2030-01-01 FinalAction:Destroy";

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
    #[arg(long, value_name = "OPERATION")]
    pub operation: Option<String>,
    /// Only units on which this rule is in force, own or inherited
    #[arg(long, value_name = "RULE")]
    pub rule: Option<String>,
    /// Only units under a hold that has not ended, own or inherited
    #[arg(long)]
    pub on_hold: bool,
    /// Only units whose rules of --category, own or inherited, all end before this day
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub due_before: Option<Date>,
    /// The category of rules for --due-before
    #[arg(long, default_value = "AppraisalRule", requires = "due_before", value_parser = RULE_CATEGORIES)]
    pub category: String,
    /// Take the whole query from a file in Vitam's query language; - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["query", "signer", "signing_role", "pid", "under", "operation", "rule", "on_hold", "due_before"])]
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
