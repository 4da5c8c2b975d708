//! Verifies a file that is not archived.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::{FileReport, Report};
use crate::refusal::{Refusal, Stop};
use crate::signature::{self, Anchors, Beside, Content};
use crate::watch::Watch;

/// With no documents, a detached signature is tried against its own name less the extension.
pub fn of_file(
    path: &Path,
    documents: &[PathBuf],
    anchors: &Anchors,
    at: Timestamp,
    watch: &Watch,
) -> Result<Report, Stop> {
    let namesake = Some(path.with_extension("")).filter(|it| it != path && it.is_file());
    let documents = if documents.is_empty() { namesake.as_slice() } else { documents };
    let file = crate::runtime::workers::pool().install(|| -> Result<_, Refusal> {
        let documents = documents.iter().map(|it| open(it)).collect::<Result<Vec<_>, _>>()?;
        let (file, documents) = (open(path)?, Vec::from_iter(&documents));
        let is_one_document = documents.len() == 1;
        let beside = Beside { documents: &documents, is_one_document, ..Beside::default() };
        let found = signature::examine(&file, &beside, anchors, watch);
        let verdicts = signature::judge(&[(&found, at)], anchors, watch).remove(0);
        Ok(FileReport { object: None, name: file.name, verdicts, notices: found.notices })
    })?;
    watch.check()?;
    Ok(Report { title: path.to_string_lossy().into(), files: vec![file], ..Report::default() })
}

fn open(path: &Path) -> Result<Content<'_>, Refusal> {
    // Opening a pipe would wait for its writer, so the kind comes first.
    let size = fs::metadata(path).and_then(|it| match it.file_type() {
        kind if kind.is_file() => File::open(path).map(|_| it.len()),
        kind if kind.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        _ => Err(io::ErrorKind::NotSeekable.into()),
    });
    let refusal =
        |error: io::Error| Refusal::UnreadableFile { path: path.into(), reason: error.to_string() };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(Content::on_disk(&name, path, 0, size.map_err(refusal)?))
}
