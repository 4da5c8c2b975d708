//! `identify`.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::cli::{Context, table};
use crate::format::{Format, Identified, Matcher};
use crate::identify::Walk;
use crate::model::Outcome;
use crate::refusal::{Refusal, Stop};
use crate::wording::format as wording;

/// A file that cannot be read does not stop the others.
pub fn run(context: &Context, paths: &[PathBuf]) -> Result<Outcome, Stop> {
    let (matcher, watch) = (matcher(context)?, context.watch());
    let (mut files, mut outcome, mut rows) = (Walk::of(paths), Outcome::Ok, Vec::new());
    while !context.out.is_closed()
        && let Some(answers) = files.identify_some(&matcher, &watch)?
    {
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
