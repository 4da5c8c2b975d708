//! What other operations kept of destroyed units: manifests, replies, problems and reports. Each
//! is replaced by a copy that leaves them out.

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader};

use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::ELIMINATION;
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Blake3, Id, Operation};
use crate::seda::redact;
use crate::store::Erasure;
use crate::store::blobs::{BlobFile, Stage};

/// Their files are no reports, or quote nothing.
const SILENT: [&str; 5] =
    ["MASTERDATA", ELIMINATION, "ARCHIVE_TRANSFER", "TRANSFER_REPLY", "DELETE_GOT_VERSIONS"];

/// `names` are the ids that the manifest gave to what goes.
pub fn in_transfer(
    view: &View,
    ingest: Id,
    mut names: HashSet<String>,
    erasure: &mut Erasure,
) -> Result<()> {
    let old = view.operation(ingest)?;
    let mut new = old.clone();
    let Some(transfer) = &mut new.transfer else { return Ok(()) };
    if let Some(manifest) = transfer.manifest {
        let file = view.blob(manifest)?;
        names.extend(redact::links_to(file.verified()?, &names).reading(&file.path)?);
    }
    new.problems.retain(|it| it.place.id.as_ref().is_none_or(|id| !names.contains(id)));
    let keeps_events = new.problems.len() == old.problems.len();
    for hash in transfer.manifest.iter_mut().chain([&mut transfer.reply]) {
        let file = view.blob(*hash)?;
        let (mut copy, mut failure) = (erasure.stage.writer(), None);
        let copied = redact::without(file.verified()?, &names, keeps_events, |text| {
            copy.write(text.as_bytes()).map_err(|it| {
                failure = Some(it);
                io::Error::from(io::ErrorKind::Other)
            })
        });
        failure.map_or_else(|| copied.reading(&file.path), Err)?;
        *hash = copy.finish()?.hash;
    }
    replace(&old, new, erasure);
    Ok(())
}

/// `updates` changed one of the `dead`, so their requests may quote it even if no line does. So
/// may any query, whatever it matched and even if it was refused.
pub fn in_reports(
    view: &View,
    dead: &HashSet<Id>,
    updates: &HashSet<Id>,
    erasure: &mut Erasure,
) -> Result<()> {
    for id in view.operations()? {
        view.store.watch.check()?;
        let old = erasure.redacted.get(&id).cloned().map_or_else(|| view.operation(id), Ok)?;
        let is_report = old.seal.is_none() && !SILENT.contains(&old.process.as_str());
        let Some(hash) = old.file.filter(|_| is_report) else { continue };
        let file = view.blob(hash)?;
        let mut is_concerned = updates.contains(&id);
        for line in BufReader::new(file.verified()?).split(b'\n') {
            let line = line.reading(&file.path)?;
            is_concerned |= has_a_query(&line) || Id::all_in(&line).any(|it| dead.contains(&it));
        }
        if is_concerned {
            let file = Some(report_without(&file, dead, &erasure.stage)?);
            replace(&old, Operation { file, ..old.clone() }, erasure);
        }
    }
    Ok(())
}

fn has_a_query(line: &[u8]) -> bool {
    ["\"$query", "\"$action"].iter().any(|key| memchr::memmem::find(line, key.as_bytes()).is_some())
}

/// A line of a bulk update repeats its query.
fn without_its_query(detail: &[u8]) -> Option<String> {
    let mut line: Value = has_a_query(detail).then(|| serde_json::from_slice(detail).ok())??;
    *line.get_mut("query")? = "{}".into();
    Some(line.to_string())
}

/// It loses its request, and each detail that names one of the `dead` keeps only that id.
fn report_without(file: &BlobFile, dead: &HashSet<Id>, stage: &Stage) -> Result<Blake3> {
    const CONTEXT_LINE: usize = 2;
    let (mut copy, mut is_one_object) = (stage.writer(), false);
    for (number, line) in BufReader::new(file.verified()?).split(b'\n').enumerate() {
        let line = line.reading(&file.path)?;
        let mut detail = &line[..];
        if number == 0
            && let Some((head, rest)) = around_context(&line)
        {
            copy.write(&[head, &br#"{},"reportEntries":["#[..]].concat())?;
            (detail, is_one_object) = (rest, true);
        }
        let comma = if detail.starts_with(b",") { "," } else { "" };
        match Id::all_in(detail).find(|id| dead.contains(id)) {
            _ if number == CONTEXT_LINE && !is_one_object => copy.write(b"{}")?,
            Some(id) => {
                copy.write(format!("{comma}{}", json!({"id": id, "erased": true})).as_bytes())?
            }
            None => {
                copy.write(without_its_query(detail).as_ref().map_or(detail, String::as_bytes))?
            }
        }
        copy.write(b"\n")?;
    }
    Ok(copy.finish()?.hash)
}

/// A probative report is one object, whose first line has the request and the first entry.
fn around_context(line: &[u8]) -> Option<(&[u8], &[u8])> {
    const KEY: &[u8] = br#","context":"#;
    line.strip_prefix(br#"{"ReportVersion""#)?;
    let (head, rest) = line.split_at(memchr::memmem::find(line, KEY)? + KEY.len());
    let mut context = serde_json::Deserializer::from_slice(rest).into_iter::<IgnoredAny>();
    context.next()?.ok()?;
    Some((head, rest[context.byte_offset()..].strip_prefix(br#","reportEntries":["#)?))
}

/// The old record stays, and so can still be proved, unless it holds a problem that goes.
fn replace(old: &Operation, mut new: Operation, erasure: &mut Erasure) {
    let replaced: Vec<_> = old.blobs().filter(|hash| new.blobs().all(|it| it != *hash)).collect();
    erasure.blobs.extend(&replaced);
    new.originals.extend(replaced);
    if new.problems != old.problems {
        erasure.records.insert(old.id);
    }
    if new != *old {
        erasure.redacted.insert(old.id, new);
    }
}
