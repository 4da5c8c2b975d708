//! Why a command other than an ingest says no. A refused transfer has a list of problems instead.

pub mod evidence;
pub mod lifecycle;

use std::io::ErrorKind;
use std::net::SocketAddr;
use std::path::PathBuf;

use crate::failure::Failure;
use crate::model::referential::Referential;
use crate::model::settings::Expected;
use crate::model::usage::UsageChoice;
use crate::model::{Id, Outcome, SedaVersion, Tenant, Usage, account, replica};
use crate::{pki, query};

#[derive(Clone, Debug)]
pub enum Refusal {
    NoStore { path: PathBuf },
    NotAStore { path: PathBuf },
    StoreExists { path: PathBuf },
    OthersStore { path: PathBuf, owner: u32 },
    NoTenant(Tenant),
    TenantExists(Tenant),
    NoSetting { key: String },
    SettingValue { key: &'static str, value: String, expected: Expected },
    Account(account::Fault),
    Query(query::Fault),
    Dsl(query::dsl::Fault),
    Replica(replica::Fault),
    NoEntry { of: Referential, identifier: String },
    InactiveContract { identifier: String },
    ContractCannotWrite { identifier: String },
    ContractOnlyDescribes { identifier: String },
    AgencyNotAllowed { agency: String },
    UsageNotAllowed { usage: Usage },
    UnreadableFile { path: PathBuf, reason: String },
    TlsFile { path: PathBuf, fault: pki::Fault },
    OwnAuthority { path: PathBuf, fault: pki::Fault },
    NoCertificate { fingerprint: String, matches: usize },
    NoTrustAnchor { fingerprint: String, matches: usize },
    CannotListen { address: SocketAddr, kind: ErrorKind, reason: String },
    NoProfileFile { identifier: String },
    NoUnit { name: String },
    Gone { name: String, operation: Id, time: String, was_transferred: bool },
    Lifecycle(Box<lifecycle::Fault>),
    SeveralUnits { name: String, units: Vec<Id> },
    NoOperation { name: String },
    NotKept { operation: Id },
    NoObjects { unit: Id },
    NoSuchVersion { wanted: UsageChoice, present: Vec<String> },
    PhysicalObject { object: Id },
    NothingToExport,
    NoPaper { operation: Id, why: NoPaper },
    NewerThanAsked { found: SedaVersion, asked: SedaVersion },
    ExportTooLarge { bytes: u64, most: u64 },
    OverThreshold { units: u64, most: u64 },
    Evidence(evidence::Fault),
    AlreadyServed,
    TooManyPending { most: usize },
    Cancelled,
    TargetExists { path: PathBuf },
    TargetNotAFile { path: PathBuf },
    TargetIsInput { path: PathBuf },
    TargetUnread { path: PathBuf },
    TargetInStore { path: PathBuf },
    NoTargetFolder { path: PathBuf },
}

/// Why an operation has no paper to sign.
#[derive(Clone, Copy, Debug)]
pub enum NoPaper {
    NotOfThatKind,
    /// An ingest or an elimination that was refused, or that took nothing; an audit of no object.
    NothingDone,
    /// A transfer of descriptions alone.
    NoObject,
    /// A plan some of whose units are gone, and their titles with them.
    Spent,
    /// A transfer whose units have left the archive.
    Gone,
    /// The access contract hides part of what it would list.
    Hidden,
}

/// Either way that a command can end early.
#[derive(Debug)]
pub enum Stop {
    Refused(Refusal),
    Failed(Failure),
}

impl Stop {
    pub fn outcome(&self) -> Outcome {
        match self {
            Stop::Refused(_) => Outcome::Ko,
            Stop::Failed(_) => Outcome::Fatal,
        }
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Stop {
        Stop::Refused(refusal)
    }
}

impl From<query::dsl::Fault> for Stop {
    fn from(fault: query::dsl::Fault) -> Stop {
        Refusal::Dsl(fault).into()
    }
}

impl From<replica::Fault> for Stop {
    fn from(fault: replica::Fault) -> Stop {
        Refusal::Replica(fault).into()
    }
}

impl From<account::Fault> for Stop {
    fn from(fault: account::Fault) -> Stop {
        Refusal::Account(fault).into()
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Failed(failure)
    }
}
