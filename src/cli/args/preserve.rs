//! The grammar of `archive preserve`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;

use super::Units;
use super::change::Manner;
use super::values::one_of;
use crate::model::Usage;

pub const EXAMPLES: &str = "\
Examples:
  archive preserve UNIT --scenario TO-UTF8
  archive preserve --query Tag:scan --scenario OCR --keep-going --report ocr.jsonl

It needs the setting griffins-folder, then `archive import griffins` and
`archive import preservation-scenarios`. With --dry-run no griffin is started.";

#[derive(Args)]
pub struct Preserve {
    #[command(flatten)]
    pub units: Units,
    /// The identifier of a preservation scenario
    #[arg(long, value_name = "SCENARIO")]
    pub scenario: String,
    /// The usage of the files to start from
    #[arg(long, value_name = "USAGE", default_value = "BinaryMaster", value_parser = usage())]
    pub source: Usage,
    /// Start from the first version of that usage, not the last
    #[arg(long)]
    pub first: bool,
    /// The usage of the new files
    #[arg(long, value_name = "USAGE", default_value = "Dissemination", value_parser = usage())]
    pub target: Usage,
    /// If some objects fail, keep what was made of the others
    #[arg(long)]
    pub keep_going: bool,
    /// Write the report, with one line of JSON for each output of a griffin
    #[arg(long, value_name = "FILE", conflicts_with = "dry_run")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub manner: Manner,
}

fn usage() -> impl TypedValueParser<Value = Usage> {
    let of_files = Usage::ALL.into_iter().filter(|it| it.suits_binary());
    one_of(&Vec::from_iter(of_files.map(|it| (it.name(), it))))
}
