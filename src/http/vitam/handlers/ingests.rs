//! Transfers coming in, and what is kept of each.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::operations::PACES;
use crate::failure::Failure;
use crate::http::vitam::answer::Answer;
use crate::http::vitam::call::{Call, one_of};
use crate::http::vitam::download::Label;
use crate::http::vitam::error::{Error, Fault};
use crate::http::vitam::route::BYTES;
use crate::http::vitam::{body, headers};
use crate::ingest::ManifestDigest;
use crate::jobs::{IngestTask, Pace, Task};
use crate::model::operation::Transfer;
use crate::model::{Blake3, UnitKind};
use crate::text::excerpt;

/// Each with what it brings, and whether it only checks.
pub const WORKFLOWS: [(&str, (UnitKind, bool)); 4] = [
    ("DEFAULT_WORKFLOW", (UnitKind::Archive, false)),
    ("FILING_SCHEME", (UnitKind::FilingPlan, false)),
    ("HOLDING_SCHEME", (UnitKind::HoldingTree, false)),
    ("BLANK_TEST", (UnitKind::Archive, true)),
];

pub fn upload(call: &mut Call) -> Result<Answer, Error> {
    let (task, pace) = task(call)?;
    let mut package = std::mem::replace(&mut call.body, Box::new(std::io::empty()));
    submit(call, task, pace, &mut package, call.declared_length())
}

/// The file is copied, so that its owner may remove it as soon as the answer comes.
pub fn local(call: &mut Call) -> Result<Answer, Error> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Local {
        path: String,
    }
    let (task, pace) = task(call)?;
    let Local { path } = body::shaped(&call.json()?)?;
    let folder =
        call.read(|view| Ok(view.settings()?.upload_folder))?.ok_or(Fault::NoUploadFolder)?;
    let outside = || Fault::NotInUploadFolder { path: excerpt(&path) };
    let (mut file, size) = open_within(Path::new(&folder), &path).ok_or_else(outside)?;
    let task = IngestTask { name: task.name.or(Some(excerpt(&path))), ..task };
    submit(call, task, pace, &mut file, Some(size))
}

/// Links are followed, and must end inside the folder too.
fn open_within(folder: &Path, path: &str) -> Option<(File, u64)> {
    let folder = folder.canonicalize().ok()?;
    let path = folder.join(path).canonicalize().ok().filter(|it| it.starts_with(&folder))?;
    // Opening a pipe would wait for its writer.
    let size = path.metadata().ok().filter(|it| it.is_file())?.len();
    Some((File::open(path).ok()?, size))
}

fn task(call: &Call) -> Result<(IngestTask, Pace), Fault> {
    let workflow = call.required_header(headers::WORKFLOW)?;
    let (kind, is_blank) = one_of(headers::WORKFLOW, workflow, &WORKFLOWS)?;
    let pace = one_of(headers::ACTION, call.required_header(headers::ACTION)?, &PACES)?;
    let [algorithm, value, name] =
        [headers::DIGEST_ALGORITHM, headers::DIGEST_VALUE, headers::FILE_NAME]
            .map(|name| call.header(name).map(excerpt));
    let manifest_digest =
        (algorithm.is_some() || value.is_some()).then_some(ManifestDigest { algorithm, value });
    Ok((IngestTask { kind, is_blank, name, manifest_digest }, pace))
}

fn submit(
    call: &Call,
    task: IngestTask,
    pace: Pace,
    package: &mut dyn Read,
    size: Option<u64>,
) -> Result<Answer, Error> {
    let available = call.api.store.room()?;
    if let Some(needed) = size.filter(|size| *size > available) {
        return Err(Failure::NoRoom { needed, available }.into());
    }
    let state = call.submit(Task::Ingest(task), pace, Some(package))?;
    Ok(state.in_headers(Answer::empty(202)))
}

pub fn reply(call: &mut Call) -> Result<Answer, Error> {
    kept(call, "reply", |transfer| Some(transfer.reply))
}

pub fn manifest(call: &mut Call) -> Result<Answer, Error> {
    kept(call, "manifest", |transfer| transfer.manifest)
}

fn kept(call: &Call, what: &str, pick: fn(&Transfer) -> Option<Blake3>) -> Result<Answer, Error> {
    let id = call.id().ok_or_else(|| call.not_found())?;
    let blob = call.read(|view| {
        let transfer = view.find_operation(id)?.and_then(|operation| operation.transfer);
        Ok(transfer.as_ref().and_then(pick).map(|hash| view.blob(hash)).transpose()?)
    })?;
    let label = Label { name: &format!("{id}-{what}.xml"), media: BYTES };
    call.send_blob(blob.ok_or_else(|| call.not_found())?, label)
}
