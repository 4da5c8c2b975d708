//! Deletes what another archive has accepted: the units of the transfer, as they were sent.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use serde_json::json;

use super::units;
use crate::access::{Right, View};
use crate::failure::{AtPath, Result};
use crate::lifecycle::Fault;
use crate::lifecycle::work::{Done, Target, Work};
use crate::logbook::report::{self, Report};
use crate::model::erasure::Listed;
use crate::model::{Blake3, Id, Limits, Outcome, Unit};
use crate::refusal::{Refusal, Stop};
use crate::seda::{self, Invalid, redact};
use crate::text::excerpt;

pub const REPLY_NAMES: (&str, &str) = ("TRANSFER_REPLY", "TRANSFER_REPLY");
pub const REPLY_STEPS: [&str; 10] = [
    "STP_VERIFY_ARCHIVAL_TRANSFER_REPLY",
    "STP_TRANSFER_REPLY_PREPARATION",
    "STP_TRANSFER_REPLY_DELETE_UNIT",
    "STP_TRANSFER_REPLY_OBJECT_GROUP_PREPARATION",
    "STP_TRANSFER_REPLY_DELETE_OBJECT_GROUP",
    "STP_TRANSFER_REPLY_DETACH_OBJECT_GROUP",
    "STP_TRANSFER_REPLY_ACCESSION_REGISTER_PREPARATION",
    "STP_TRANSFER_REPLY_ACCESSION_REGISTER_UPDATE",
    "STP_TRANSFER_REPLY_REPORT_GENERATION",
    "STP_TRANSFER_REPLY_FINALIZATION",
];

/// What proves the acceptance and tells where each thing now is. The rest may quote the units.
#[rustfmt::skip]
const KEPT: &[&str] = &[
    "ArchiveTransferReply", "Date", "MessageIdentifier", "ArchivalAgreement", "CodeListVersions",
    "DataObjectPackage", "DataObjectGroup", "BinaryDataObject", "PhysicalDataObject",
    "DataObjectSystemId", "DataObjectGroupSystemId", "DataObjectVersion", "DescriptiveMetadata",
    "ArchiveUnit", "ArchiveUnitRefId", "Content", "SystemId", "ManagementMetadata", "ReplyCode",
    "MessageRequestIdentifier", "GrantDate", "ArchivalAgency", "TransferringAgency", "Identifier",
];

/// A valid reply that accepts a transfer.
struct Acceptance {
    transfer: String,
    agency: String,
}

/// `path` is the other archive's ArchiveTransferReply.
pub fn take_reply(target: Target, path: &Path) -> Result<Done, Stop> {
    let unreadable = |reason: String| Refusal::UnreadableFile { path: path.to_owned(), reason };
    let file = File::open(path).map_err(|error| unreadable(error.to_string()))?;
    let answered = read(&file).map_err(|error| unreadable(error.to_string()))?;
    target.erase(REPLY_NAMES, |work| {
        work.view.expect_right(Right::Manage)?;
        work.log.step("STP_VERIFY_ARCHIVAL_TRANSFER_REPLY");
        let found = match &answered {
            Ok(acceptance) => accepted_transfer(work.view, acceptance)?,
            Err(fault) => Err(fault.clone()),
        };
        if let Some((transfer, list)) = work.check("VERIFY_ARCHIVAL_TRANSFER_REPLY", found) {
            work.log.operation.label = Some(transfer.to_string());
            if !work.is_dry {
                save(work, &file, path)?;
            }
            work.log.done("SAVE_ARCHIVAL_TRANSFER_REPLY");
            delete(work, transfer, list)?;
        }
        work.plain_step("TRANSFER_REPLY_FINALIZATION", true);
        Ok(())
    })
}

/// The whole reply is never stored: only its digest is.
fn save(work: &mut Work, mut reply: &File, path: &Path) -> Result<()> {
    let (store, mut digest) = (work.view.store, blake3::Hasher::new());
    reply.rewind().and_then(|()| digest.update_reader(reply).map(drop)).reading(path)?;
    reply.rewind().reading(path)?;
    let mut copy = BufWriter::new(store.scratch_file()?);
    redact::only(reply, KEPT, |text| copy.write_all(text.as_bytes()))
        .and_then(|()| copy.rewind())
        .writing(store.root())?;
    work.log.operation.received = Some(work.change()?.add_blob(copy.get_mut(), store.root())?);
    work.log.operation.originals.push(Blake3(*digest.finalize().as_bytes()));
    Ok(())
}

fn delete(work: &mut Work, transfer: Id, list: Blake3) -> Result<()> {
    const PREPARATION: &str = "TRANSFER_REPLY_UNIT_PREPARATION";
    let (view, mut due, mut hidden) = (work.view, BTreeSet::new(), 0);
    let mut report = Report::new(view.store, REPLY_NAMES.0, json!({"transfer": transfer}))?;
    work.log.step("STP_TRANSFER_REPLY_PREPARATION");
    for sent in report::details::<Listed>(&view.blob(list)?)? {
        view.store.watch.check()?;
        match view.find_unit(sent.id)? {
            Some(unit) => match reason_to_spare(view, &unit, &sent)? {
                Some(status) => units::spare(work, &mut report, &unit, status)?,
                None => _ = due.insert(unit.id),
            },
            None if view.tombstone(sent.id)?.is_some() => {
                report.add(Outcome::Ok, &units::gone_line(sent.id))?
            }
            None => hidden += 1,
        }
    }
    match (hidden, work.units.spared.len() as u64) {
        (0, 0) => work.log.done(PREPARATION),
        (0, count) => work.log.fault(PREPARATION, Outcome::Warning, &Fault::Spared { count }),
        (count, _) => {
            work.log.refuse(PREPARATION, &Fault::Hidden { count });
            // A refused operation keeps no file but its report.
            (work.log.operation.received, work.log.operation.originals) = Default::default();
            return Ok(());
        }
    }
    units::delete(work, REPLY_NAMES.0, &due, &mut report)?;
    work.report = Some(report);
    Ok(())
}

/// Nothing goes that the other archive does not have.
fn reason_to_spare(view: &View, unit: &Unit, sent: &Listed) -> Result<Option<&'static str>> {
    Ok(if view.is_held(unit)? {
        Some("BLOCKED_BY_HOLD_RULE")
    } else if units::has_other_objects(view, unit, sent)? {
        Some("OBJECTS_NOT_TRANSFERRED")
    } else if units::has_other_content(view, unit, sent)? {
        Some("CHANGED_SINCE_TRANSFER")
    } else {
        None
    })
}

/// The transfer and its report.
fn accepted_transfer(view: &View, reply: &Acceptance) -> Result<Result<(Id, Blake3), Fault>> {
    let id = reply.transfer.parse().ok();
    let found = id.map(|id| view.find_operation(id)).transpose()?.flatten();
    let sent = found.filter(|it| it.process == "ARCHIVE_TRANSFER" && it.outcome.is_accepted());
    let Some((id, list, data)) = sent.and_then(|it| Some((it.id, it.file?, it.data))) else {
        return Ok(Err(Fault::NoTransfer { name: excerpt(&reply.transfer) }));
    };
    // Vitam's route does not look at who answers.
    let asked = data.as_ref().and_then(|it| it["ArchivalAgency"].as_str());
    Ok(match asked.filter(|_| !view.scope.speaks_vitam()) {
        Some(asked) if asked.split_whitespace().ne(reply.agency.split_whitespace()) => {
            Err(Fault::OtherArchive { found: excerpt(&reply.agency), asked: excerpt(asked) })
        }
        _ => Ok((id, list)),
    })
}

fn read(file: &File) -> io::Result<Result<Acceptance, Fault>> {
    let reply = seda::read_reply(file, &Limits::default())?;
    let field = |path: &[&str]| reply.header.as_ref()?.text_at(path).map(String::from);
    let (code, transfer) = (field(&["ReplyCode"]), field(&["MessageRequestIdentifier"]));
    Ok(match (reply.faults.first().cloned(), code, transfer) {
        (Some(first), ..) => Err(match first.fault {
            seda::Fault::Invalid(Invalid::NotATransfer { .. })
            | seda::Fault::UnsupportedVersion { .. } => Fault::NotAReply,
            fault => Fault::InvalidReply { line: first.line, fault },
        }),
        (None, Some(code), Some(transfer)) if code == "OK" || code == "WARNING" => {
            let agency = field(&["ArchivalAgency", "Identifier"]).unwrap_or_default();
            Ok(Acceptance { transfer, agency })
        }
        (None, Some(code), Some(_)) => Err(Fault::NotAccepted { code: excerpt(&code) }),
        _ => Err(Fault::NotAReply),
    })
}
