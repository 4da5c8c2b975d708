//! Deletes what another archive has accepted: the units of the transfer, as they were sent.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::path::Path;

use serde_json::json;

use super::units;
use crate::access::{Right, View};
use crate::clock;
use crate::failure::{AtPath, Result};
use crate::lifecycle::Fault;
use crate::lifecycle::work::{Done, Target, Work};
use crate::logbook::report::{self, Report};
use crate::model::erasure::Sent;
use crate::model::{Blake3, Id, Limits, Outcome, Unit};
use crate::refusal::{Refusal, Stop};
use crate::seda::Aborted;
use crate::seda::plain_xml::{self, Piece};
use crate::wording::excerpt;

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

/// `path` is the other archive's ArchiveTransferReply.
pub fn take_reply(target: Target, path: &Path) -> Result<Done, Stop> {
    let unreadable = |reason: String| Refusal::UnreadableFile { path: path.to_owned(), reason };
    let file = File::open(path).map_err(|error| unreadable(error.to_string()))?;
    let answered = read(file).map_err(|error| unreadable(error.to_string()))?;
    let _alone = target.store.turn_to_erase()?;
    target.perform(REPLY_NAMES, |work| {
        work.view.expect_right(Right::Manage)?;
        work.log.step("STP_VERIFY_ARCHIVAL_TRANSFER_REPLY");
        let found = match answered {
            Ok(name) => transfer_named(work.view, &name)?,
            Err(fault) => Err(fault),
        };
        if let Some((transfer, list)) = work.check("VERIFY_ARCHIVAL_TRANSFER_REPLY", found) {
            work.log.operation.label = Some(transfer.to_string());
            let kept = work.change()?.add_blob(&mut File::open(path).reading(path)?, path)?;
            work.log.operation.received = Some(kept);
            work.log.done("SAVE_ARCHIVAL_TRANSFER_REPLY");
            delete(work, transfer, list)?;
        }
        units::plain_step(work, "TRANSFER_REPLY_FINALIZATION", 1);
        Ok(())
    })
}

fn delete(work: &mut Work, transfer: Id, list: Blake3) -> Result<()> {
    const PREPARATION: &str = "TRANSFER_REPLY_UNIT_PREPARATION";
    let (view, mut due, mut hidden) = (work.view, BTreeSet::new(), 0);
    let mut report = Report::new(view.store, REPLY_NAMES.0, json!({"transfer": transfer}))?;
    work.log.step("STP_TRANSFER_REPLY_PREPARATION");
    for sent in report::details::<Sent>(&view.blob(list)?)? {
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
    match (hidden, work.units.failed) {
        (0, 0) => work.log.done(PREPARATION),
        (0, count) => work.log.object(PREPARATION, Outcome::Warning, &Fault::Spared { count }),
        (count, _) => {
            work.log.refuse(PREPARATION, &Fault::Hidden { count });
            // A refused operation keeps no file but its report.
            work.log.operation.received = None;
            return Ok(());
        }
    }
    units::delete(work, REPLY_NAMES.0, &due, &mut report)?;
    work.report = Some(report);
    Ok(())
}

/// Nothing goes that the other archive does not have.
fn reason_to_spare(view: &View, unit: &Unit, sent: &Sent) -> Result<Option<&'static str>> {
    let mut objects = view.group_of(unit)?.into_iter().flat_map(|group| group.objects);
    Ok(if view.lineage(unit)?.rules.active_holds(clock::today()).next().is_some() {
        Some("BLOCKED_BY_HOLD_RULE")
    } else if objects.any(|object| !sent.objects.contains(&object.id)) {
        Some("OBJECTS_NOT_TRANSFERRED")
    } else if view
        .version_of(unit, sent.version)?
        .is_none_or(|old| old.contents().ne(unit.contents()))
    {
        Some("CHANGED_SINCE_TRANSFER")
    } else {
        None
    })
}

/// The transfer and its report.
fn transfer_named(view: &View, name: &str) -> Result<Result<(Id, Blake3), Fault>> {
    let found = name.parse().ok().map(|id| view.find_operation(id)).transpose()?.flatten();
    let sent = found.filter(|it| it.process == "ARCHIVE_TRANSFER" && it.outcome.is_accepted());
    Ok(sent
        .and_then(|it| Some((it.id, it.file?)))
        .ok_or_else(|| Fault::NoTransfer { name: excerpt(name) }))
}

/// The identifier of the transfer that the reply accepts.
fn read(file: File) -> io::Result<Result<String, Fault>> {
    const FIELDS: [&str; 2] = ["ReplyCode", "MessageRequestIdentifier"];
    let (mut depth, mut is_reply, mut field) = (0, false, None);
    let mut texts: [Option<String>; 2] = Default::default();
    let mut repeats = false;
    let walked = plain_xml::walk(file, &Limits::default(), |piece| {
        match piece {
            Piece::Start(tag) => {
                depth += 1;
                let is_seda = tag.namespace.starts_with("fr:gouv:culture:archivesdefrance:seda:");
                is_reply |= depth == 1 && is_seda && tag.local == "ArchiveTransferReply";
                field =
                    FIELDS.iter().position(|it| *it == tag.local).filter(|_| depth == 2 && is_seda);
                repeats |= field.is_some_and(|at| texts[at].replace(String::new()).is_some());
            }
            Piece::Text(text) => {
                field.and_then(|at| texts[at].as_mut()).into_iter().for_each(|it| it.push_str(text))
            }
            Piece::End => (depth, field) = (depth - 1, None),
        }
        Ok::<(), Infallible>(())
    });
    let [code, name] = texts.map(|text| text.map(|it| it.trim_ascii().to_owned()));
    let walked = walked.map_err(|aborted| match aborted {
        Aborted::Input(error) => error,
        Aborted::Sink(never) => match never {},
    })?;
    Ok(match (walked, code, name) {
        (Err((_, fault)), ..) => Err(Fault::Seda(fault)),
        (Ok(()), Some(code), Some(name)) if is_reply && !repeats => match code.as_str() {
            "OK" | "WARNING" => Ok(name),
            _ => Err(Fault::NotAccepted { code: excerpt(&code) }),
        },
        _ => Err(Fault::NotAReply),
    })
}
