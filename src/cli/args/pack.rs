//! The grammar of `pack` and `deposit`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use jiff::civil::Date;

use super::values::{KINDS, VERSIONS, day, filled, one_of};
use crate::model::{SedaVersion, UnitKind};
use crate::pack::{Glob, Header, Order, UsualRules};
use crate::wording::Lang;

pub const EXAMPLES: &str = "\
Examples:
  archive deposit Mairie --agency TOWN --dry-run
  archive deposit Mairie --agency TOWN --exclude '*.tmp' --under ark:/99999/exemple1
  archive deposit Factures --agency TOWN --rule APP-10 --final-action destroy --start-date 2024-12-31
  archive pack Mairie --agency TOWN --ingest-contract IC-1 --metadata export.csv -o mairie.zip
  archive deposit cadre.csv --kind holding-tree --agency TOWN";

#[derive(Args)]
pub struct Pack {
    /// The ZIP to write
    #[arg(short, long, value_name = "FILE", required_unless_present = "dry_run")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Deposit {
    /// Put it under this stored unit
    #[arg(long, value_name = "UNIT")]
    pub under: Option<String>,
    /// Write the ArchiveTransferReply to this file
    #[arg(long, value_name = "FILE")]
    pub reply: Option<PathBuf>,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Source {
    /// The folder, which is only read; or the CSV of a holding tree
    pub folder: PathBuf,
    /// Report its size, dates, formats, duplicates and problems, and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Describe it by this CSV, as Resip, Archifiltre or `export --as csv` writes it
    #[arg(long, value_name = "CSV")]
    metadata: Option<PathBuf>,
    /// Leave out these names, or with a / these paths; may be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<Glob>,
    /// Take Thumbs.db, .DS_Store, ~$ files and their like too
    #[arg(long)]
    keep_litter: bool,
    /// What it holds
    #[arg(long, default_value = "sip", value_parser = one_of(&KINDS))]
    kind: UnitKind,
    /// The SEDA version to describe it in
    #[arg(long, value_name = "VERSION", default_value = "2.1", value_parser = one_of(&VERSIONS))]
    seda: SedaVersion,
    #[command(flatten, next_help_heading = "The transfer's header")]
    header: HeaderFlags,
    #[command(flatten, next_help_heading = "Rules, for all that it holds")]
    rules: RuleFlags,
}

#[derive(Args)]
#[command(group = ArgGroup::new("dated").multiple(true).args(["rule", "access_rule"]))]
struct RuleFlags {
    /// How long to keep it (an AppraisalRule)
    #[arg(long, value_name = "RULE", value_parser = filled, requires = "final_action")]
    rule: Option<String>,
    /// What becomes of it once --rule has ended
    #[arg(long, value_name = "ACTION", requires = "rule", value_parser = one_of(&[("keep", "Keep"), ("destroy", "Destroy")]))]
    final_action: Option<&'static str>,
    /// How long it is closed to the public (an AccessRule)
    #[arg(long, value_name = "RULE", value_parser = filled)]
    access_rule: Option<String>,
    /// The day from which both rules run; without one they never end
    #[arg(long, value_name = "DATE", value_parser = day, requires = "dated")]
    start_date: Option<Date>,
}

#[derive(Args)]
struct HeaderFlags {
    /// The originating, submission, transferring and archival agency; a Resip export may do without
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    agency: Option<String>,
    /// The agency that produced the records, if another
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    originating_agency: Option<String>,
    /// The agency that submits them, if another
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    submission_agency: Option<String>,
    /// The agency that sends the transfer, if another
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    transferring_agency: Option<String>,
    /// The archive service, if another
    #[arg(long, value_name = "AGENCY", value_parser = filled)]
    archival_agency: Option<String>,
    /// The ingest contract (ArchivalAgreement)
    #[arg(long = "ingest-contract", visible_alias = "contract", value_name = "CONTRACT", value_parser = filled)]
    contract: Option<String>,
    /// The archival profile
    #[arg(long, value_name = "PROFILE", value_parser = filled)]
    profile: Option<String>,
    /// The transfer's number [default: the folder's name and the time]
    #[arg(long, value_name = "TEXT", value_parser = filled)]
    message_id: Option<String>,
    /// A summary, for the transfer slip
    #[arg(long, value_name = "TEXT", value_parser = filled)]
    comment: Option<String>,
}

impl Source {
    pub fn order(self, under: Option<String>, lang: Lang) -> Order {
        let Source { folder: source, metadata, exclude, kind, seda, header: flags, .. } = self;
        let RuleFlags { rule, final_action, access_rule: access, start_date: start } = self.rules;
        let rules = UsualRules {
            appraisal: rule,
            final_action: final_action.map(String::from),
            access,
            start: start.map(|day| day.to_string()),
        };
        let header = Header {
            agency: flags.agency,
            originating_agency: flags.originating_agency,
            submission_agency: flags.submission_agency,
            transferring_agency: flags.transferring_agency,
            archival_agency: flags.archival_agency,
            contract: flags.contract,
            profile: flags.profile,
            message_id: flags.message_id,
            comment: flags.comment,
            rules: rules.categories(),
        };
        let keeps_litter = self.keep_litter;
        Order { source, kind, metadata, seda, header, exclude, keeps_litter, under, lang }
    }
}
