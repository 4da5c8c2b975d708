//! The logbook's record of one operation. Its JSON is part of the storage format.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::erasure::Withdrawal;
use super::outside::Outside;
use super::referential::{Difference, Referential};
use super::seal::Seal;
use super::{Blake3, Element, Id, SedaVersion, UnitKind};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Outcome {
    Ok,
    Warning,
    Ko,
    Fatal,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        ["OK", "WARNING", "KO", "FATAL"][self as usize]
    }

    pub fn is_accepted(self) -> bool {
        self <= Outcome::Warning
    }

    /// The status that an outcome detail such as `CHECK_DIGEST.KO` ends with.
    pub fn of_code(code: &str) -> Outcome {
        match code.rsplit('.').next() {
            Some("OK") => Outcome::Ok,
            Some("WARNING") => Outcome::Warning,
            Some("FATAL") => Outcome::Fatal,
            _ => Outcome::Ko,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Operation {
    pub id: Id,
    /// Vitam's `evType`, such as `PROCESS_SIP_UNITARY`.
    #[serde(rename = "type")]
    pub workflow: String,
    /// Vitam's `evTypeProc`, such as `INGEST`.
    pub process: String,
    pub outcome: Outcome,
    pub started: String,
    pub ended: String,
    /// What people know it by: a transfer's `MessageIdentifier`, a setting's key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<LoggedProblem>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfer: Option<Transfer>,
    /// What an import or an update did to a referential.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub differences: Vec<Difference>,
    /// Absent when the store's owner ran it with no contract.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub caller: Option<Caller>,
    /// Vitam's `evDetData` of its last event.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    /// The blob of the file that it imported, of its report, or of its seal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<Blake3>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seal: Option<Box<Seal>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outside: Option<Box<Outside>>,
    /// The objects whose damaged copies it replaced.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mended: Vec<Id>,
    /// The objects that a preservation made, by the agency of their groups.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gains: Vec<Gain>,
    /// The unit that it is about, if it is about one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<Id>,
    /// The blob of the reply that another archive gave to a transfer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub received: Option<Blake3>,
    /// What it took out of the archive, for the accession register.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub withdrawn: Vec<Withdrawal>,
    /// The files of which it has only shorter copies, because of an erasure.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub originals: Vec<Blake3>,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Gain {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    pub objects: u64,
    pub bytes: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Caller {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub context: Option<String>,
    /// The SHA-256 of a person's certificate.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub application: Option<String>,
    /// The name of a person's account in the console.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub account: Option<String>,
    /// An access contract.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contract: Option<String>,
}

impl Operation {
    /// The transfer, if it was stored. A holding tree is the archive's own work, and no accession.
    pub fn accession(&self) -> Option<&Transfer> {
        self.transfer
            .as_ref()
            .filter(|it| it.manifest.is_some() && it.kind != UnitKind::HoldingTree)
    }

    /// Its file, unless that is an import's or a seal's.
    pub fn report(&self) -> Option<Blake3> {
        self.file.filter(|_| self.process != "MASTERDATA" && self.seal.is_none())
    }

    /// Those that the store must keep for it.
    pub fn blobs(&self) -> impl Iterator<Item = Blake3> {
        let messages = self.transfer.iter().flat_map(|it| [it.manifest, Some(it.reply)]);
        messages.chain([self.file, self.received]).flatten()
    }

    /// Vitam's `rightsStatementIdentifier`: the contract that it ran under.
    pub fn rights(&self) -> Option<Value> {
        let header = self.transfer.as_ref().and_then(|it| it.header.as_ref());
        match header.and_then(|it| it.text_at(&["ArchivalAgreement"])) {
            Some(contract) => Some(json!({"ArchivalAgreement": contract})),
            None => Some(json!({"AccessContract": self.caller.as_ref()?.contract.as_ref()?})),
        }
    }

    /// A change to the store's own set-up, which has no steps.
    pub fn administrative(
        id: Id,
        workflow: &str,
        label: Option<String>,
        time: String,
    ) -> Operation {
        Operation {
            id,
            workflow: workflow.to_owned(),
            process: "MASTERDATA".to_owned(),
            outcome: Outcome::Ok,
            started: time.clone(),
            ended: time,
            label,
            events: Vec::new(),
            problems: Vec::new(),
            transfer: None,
            differences: Vec::new(),
            caller: None,
            data: None,
            file: None,
            seal: None,
            outside: None,
            mended: Vec::new(),
            gains: Vec::new(),
            unit: None,
            received: None,
            withdrawn: Vec::new(),
            originals: Vec::new(),
            unknown: Map::new(),
        }
    }
}

/// A step (its type starts with `STP_`), or one action of the step before it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    #[serde(rename = "type")]
    pub name: String,
    /// Vitam's `outDetail`, such as `CHECK_SEDA.NOT_XSD_VALID.KO`.
    pub code: String,
    pub time: String,
    /// Vitam's `evDetData`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
}

impl Event {
    pub fn new(name: &str, outcome: Outcome, time: String) -> Event {
        Event {
            name: name.to_owned(),
            code: format!("{name}.{}", outcome.name()),
            time,
            data: None,
        }
    }

    pub fn is_step(&self) -> bool {
        self.name.starts_with("STP_")
    }

    pub fn outcome(&self) -> Outcome {
        Outcome::of_code(&self.code)
    }
}

/// Where in a transfer a problem lies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// Of a table, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
}

/// A problem as it was worded at the time, so that any later release can show it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoggedProblem {
    pub code: String,
    #[serde(flatten)]
    pub place: Place,
    pub cause: Bilingual,
    pub fix: Bilingual,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bilingual {
    pub en: String,
    pub fr: String,
}

/// What an ingest adds to its operation. The counts are of what was accepted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    pub kind: UnitKind,
    /// The name of the file or folder that was handed in.
    pub package: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seda: Option<SedaVersion>,
    /// The manifest without its units and objects.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub header: Option<Element>,
    /// The blob of the manifest as received. A refused transfer's is not kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub manifest: Option<Blake3>,
    /// The blob of the ArchiveTransferReply.
    pub reply: Blake3,
    pub units: u64,
    pub groups: u64,
    pub objects: u64,
    pub bytes: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub declared: Vec<Declared>,
    /// The stored groups that it added objects to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub extended: Vec<Id>,
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

impl Transfer {
    pub fn management(&self) -> Option<&Element> {
        self.header.as_ref()?.at(&["DataObjectPackage", "ManagementMetadata"])
    }

    pub fn originating_agency(&self) -> Option<&str> {
        self.management()?.text_at(&["OriginatingAgencyIdentifier"])
    }

    /// The originating agency, unless it names another.
    pub fn submission_agency(&self) -> Option<&str> {
        self.management()?.text_at(&["SubmissionAgencyIdentifier"]).or(self.originating_agency())
    }
}

/// Something that a transfer named and that no referential of the store held.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Declared {
    pub referential: Referential,
    pub identifier: String,
    /// A rule's category.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub category: Option<String>,
}
