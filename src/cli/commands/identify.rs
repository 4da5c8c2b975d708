use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::json;

use crate::cli::{Context, table};
use crate::format::{Format, Identified, Matcher};
use crate::model::Outcome;
use crate::refusal::{Refusal, Stop};
use crate::runtime::watch::Watch;
use crate::runtime::workers;
use crate::wording::format::{self as wording, Unidentified};

/// Files are read this many at a time, side by side, and then printed in order.
const BATCH: usize = 256;
const PIECE: u64 = 256 << 10;

/// A file that cannot be read does not stop the others.
pub fn run(context: &Context, paths: &[PathBuf]) -> Result<Outcome, Stop> {
    let (matcher, watch) = (matcher(context)?, context.watch());
    let mut walk = Walk(paths.iter().rev().map(|path| (path.clone(), true)).collect());
    let (mut outcome, mut rows) = (Outcome::Ok, Vec::new());
    while !walk.0.is_empty() && !context.out.is_closed() {
        let batch: Vec<_> = walk.by_ref().take(BATCH).collect();
        let answer = |path: Result<PathBuf, Unidentified>| {
            let path = path?;
            match identify(&matcher, &path, &watch) {
                Ok(identified) => Ok((path, identified)),
                Err(source) => Err(Unidentified::Unreadable { path, source }),
            }
        };
        let answers: Vec<_> =
            workers::pool().install(|| batch.into_par_iter().map(answer).collect());
        watch.check()?;
        for answer in answers {
            match answer {
                Ok((path, identified)) => {
                    let format = identified.puid.as_ref().and_then(|puid| matcher.format(puid));
                    match context.json {
                        true => context.out.json(&line(&path, &identified, format.as_ref()))?,
                        false => rows.push(row(context, &path, &identified, format)),
                    }
                }
                Err(reason) => {
                    context.complain(&reason);
                    outcome = Outcome::Ko;
                }
            }
        }
    }
    if !rows.is_empty() {
        table::print(context, "", [wording::headings(context.lang)].into_iter().chain(rows))?;
    }
    Ok(outcome)
}

/// With the signatures that the store has imported, if there is a store.
fn matcher(context: &Context) -> Result<Matcher, Stop> {
    match context.read(|view| Ok(view.matcher()?)) {
        Err(Stop::Refused(Refusal::NoStore { .. } | Refusal::NotAStore { .. })) => {
            Ok(Matcher::new(Vec::new()))
        }
        other => other,
    }
}

fn line(path: &Path, identified: &Identified, format: Option<&Format>) -> serde_json::Value {
    json!({
        "path": path.to_string_lossy(),
        "puid": identified.puid.as_deref(),
        "basis": identified.basis,
        "name": format.map(|format| &format.name),
        "version": format.and_then(|format| format.version.as_ref()),
        "mime": format.and_then(|format| format.mime_types.first()),
    })
}

fn row(context: &Context, path: &Path, found: &Identified, format: Option<Format>) -> [String; 4] {
    let name = match format {
        Some(Format { name, version: Some(version), .. }) if !name.contains(&version) => {
            format!("{name} {version}")
        }
        Some(format) => format.name,
        None if found.puid.is_some() => String::new(),
        None => wording::unknown(context.lang),
    };
    let puid = found.puid.as_deref().unwrap_or("-").to_owned();
    [puid, wording::basis(found.basis, context.lang), name, path.display().to_string()]
}

/// The paths still to visit, last first, each with whether the user named it.
///
/// Inside a folder, a link is followed only to a file, so that no walk loops. Pipes, sockets and
/// devices there are passed over.
struct Walk(Vec<(PathBuf, bool)>);

impl Iterator for Walk {
    type Item = Result<PathBuf, Unidentified>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (path, is_named) = self.0.pop()?;
            let entered = match fs::metadata(&path) {
                Ok(found) if found.is_file() => return Some(Ok(path)),
                Ok(found) if found.is_dir() && (is_named || !path.is_symlink()) => {
                    self.enter(&path)
                }
                Ok(_) if is_named => return Some(Err(Unidentified::NotAFile { path })),
                other => other.map(drop),
            };
            if let Err(source) = entered {
                return Some(Err(Unidentified::Unreadable { path, source }));
            }
        }
    }
}

impl Walk {
    fn enter(&mut self, folder: &Path) -> io::Result<()> {
        let children = fs::read_dir(folder)?.map(|child| Ok(child?.file_name()));
        let mut names = children.collect::<io::Result<Vec<_>>>()?;
        names.sort_unstable();
        self.0.extend(names.into_iter().rev().map(|name| (folder.join(name), false)));
        Ok(())
    }
}

fn identify(matcher: &Matcher, path: &Path, watch: &Watch) -> io::Result<Identified> {
    let mut file = open(path)?;
    let size = file.metadata()?.len();
    let (mut probe, mut position) = (matcher.probe(size), 0);
    let mut piece = Vec::with_capacity(size.min(PIECE) as usize);
    while position < size {
        watch.check().or(Err(io::ErrorKind::Interrupted))?;
        piece.clear();
        if (&file).take(PIECE.min(size - position)).read_to_end(&mut piece)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        probe.feed(&piece);
        let next = position + piece.len() as u64;
        position = probe.skip();
        if position != next {
            file.seek(SeekFrom::Start(position))?;
        }
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(matcher.conclude(&probe.finish(), &name))
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    // Should a pipe have taken the file's place, a plain `open` would wait for its writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        rustix::fs::OFlags::NONBLOCK.bits() as i32,
    );
    options.read(true).open(path)
}
