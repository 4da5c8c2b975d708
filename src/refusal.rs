//! Why a command other than an ingest says no. A refused transfer has a list of problems instead.

use std::path::PathBuf;

use crate::failure::Failure;
use crate::model::referential::Referential;
use crate::model::settings::Expected;
use crate::model::usage::UsageChoice;
use crate::model::{Id, Tenant, Usage};
use crate::query;

#[derive(Clone, Debug)]
pub enum Refusal {
    NoStore { path: PathBuf },
    NotAStore { path: PathBuf },
    StoreExists { path: PathBuf },
    NoTenant(Tenant),
    TenantExists(Tenant),
    NoSetting { key: String },
    SettingValue { key: &'static str, value: String, expected: Expected },
    Query(query::Fault),
    NoEntry { of: Referential, identifier: String },
    InactiveContract { identifier: String },
    UsageNotAllowed { usage: Usage },
    UnreadableFile { path: PathBuf, reason: String },
    NoProfileFile { identifier: String },
    NoUnit { name: String },
    SeveralUnits { name: String, units: Vec<Id> },
    NoOperation { name: String },
    NotKept { operation: Id },
    NoObjects { unit: Id },
    NoSuchVersion { wanted: UsageChoice, present: Vec<String> },
    PhysicalObject { object: Id },
    NothingToExport,
    TargetExists { path: PathBuf },
    TargetNotAFile { path: PathBuf },
    TargetInStore { path: PathBuf },
    NoTargetFolder { path: PathBuf },
}

/// Either way that a command can end early.
#[derive(Debug)]
pub enum Stop {
    Refused(Refusal),
    Failed(Failure),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Stop {
        Stop::Refused(refusal)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Failed(failure)
    }
}
