//! The grammar of `list` and `log`.

use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{ArgGroup, Args};

use super::values::one_of;
use super::{Gate, referential};
use crate::model::referential::Referential;

#[derive(Args)]
pub struct List {
    /// What to list
    #[arg(value_parser = listing())]
    pub kind: Listing,
    /// For operations: only the latest N; 0 for all
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// For accessions: one line for each originating agency, not for each transfer
    #[arg(long)]
    pub by_agency: bool,
    /// For accessions: only those of this originating agency
    #[arg(long, value_name = "AGENCY")]
    pub agency: Option<String>,
    /// For formats: those of the files that the archive holds, with their number and size
    #[arg(long)]
    pub held: bool,
    #[command(flatten)]
    pub gate: Gate,
}

impl List {
    pub fn conflict(&self) -> Option<&'static str> {
        let names_agencies = self.by_agency || self.agency.is_some();
        let is_of_the_store = matches!(self.kind, Listing::Replicas | Listing::Users);
        if names_agencies && !matches!(self.kind, Listing::Accessions) {
            Some("--by-agency and --agency are only for `list accessions`")
        } else if self.limit.is_some() && !matches!(self.kind, Listing::Operations) {
            Some("--limit is only for `list operations`")
        } else if self.held && !matches!(self.kind, Listing::Entries(Referential::Formats)) {
            Some("--held is only for `list formats`")
        } else {
            (is_of_the_store && self.gate.contract.is_some())
                .then_some("--contract is not for `list replicas` or `list users`")
        }
    }
}

#[derive(Clone, Copy)]
pub enum Listing {
    Operations,
    Accessions,
    Tenants,
    AccessLog,
    Certificates,
    TrustAnchors,
    Replicas,
    Users,
    Settings,
    Entries(Referential),
}

fn listing() -> impl TypedValueParser<Value = Listing> {
    let others = [
        ("operations", Listing::Operations),
        ("accessions", Listing::Accessions),
        ("tenants", Listing::Tenants),
        ("access-log", Listing::AccessLog),
        ("certificates", Listing::Certificates),
        ("trust-anchors", Listing::TrustAnchors),
        ("replicas", Listing::Replicas),
        ("users", Listing::Users),
        ("settings", Listing::Settings),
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
    #[arg(long, value_name = "UNIT")]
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
