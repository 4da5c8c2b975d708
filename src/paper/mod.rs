//! The papers that an archivist signs and hands out. Each is drawn from one operation of the logbook.
//!
//! A [`Paper`] is whole or is refused. Drawing one changes nothing, and no paper is kept.

mod deposit;
mod destruction;
mod facts;
mod integrity;
mod outgoing;
mod outline;
mod page;
mod report;
mod request;
mod slip;
mod table;

use std::io::{self, Write};

pub use request::rows as request_rows;
use serde::Serialize;
use table::Table;

use crate::access::View;
use crate::model::{Id, Operation};
use crate::refusal::{NoPaper, Refusal, Stop};
use crate::wording::Lang;
use crate::wording::paper::{Label, Signer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    TransferSlip,
    /// Of a transfer to another archive.
    OutgoingSlip,
    DisposalRequest,
    DepositCertificate,
    IntegrityCertificate,
    /// What an audit that found damage gives in place of a certificate.
    DamageReport,
    DestructionCertificate,
}

pub struct Paper {
    pub kind: Kind,
    pub operation: Id,
    lang: Lang,
    /// The archive service.
    issuer: String,
    /// An empty value is a line to fill in by hand.
    facts: Vec<(Label, String)>,
    statement: String,
    table: Table,
    notes: Vec<String>,
    /// What ties it to the logbook.
    evidence: Vec<(Label, String)>,
    signers: &'static [Signer],
}

/// An ingest has two papers: its slip, and its certificate if one `wants_certificate`.
pub fn draw(view: &View, name: &str, wants_certificate: bool, lang: Lang) -> Result<Paper, Stop> {
    let operation = view.operation_named(name)?;
    let draw = match &*operation.workflow {
        _ if operation.transfer.is_some() && wants_certificate => deposit::draw,
        _ if operation.transfer.is_some() => slip::draw,
        "ELIMINATION_PLAN" if !wants_certificate => request::draw,
        "ARCHIVE_TRANSFER" if !wants_certificate => outgoing::draw,
        "ELIMINATION_ACTION" => destruction::draw,
        "PROCESS_AUDIT" => integrity::draw,
        _ => return Err(refused(&operation, NoPaper::NotOfThatKind)),
    };
    draw(view, &operation, lang)
}

fn refused(operation: &Operation, why: NoPaper) -> Stop {
    Refusal::NoPaper { operation: operation.id, why }.into()
}

impl Paper {
    /// One page that needs no other file, has no script, and prints on A4.
    pub fn write_html(self, out: impl Write) -> io::Result<()> {
        page::write(self, out)
    }

    /// Its table alone.
    pub fn write_csv(mut self, out: impl Write) -> io::Result<()> {
        self.table.write_csv(self.lang, out)
    }

    pub fn rows(&self) -> u64 {
        self.table.length()
    }
}
