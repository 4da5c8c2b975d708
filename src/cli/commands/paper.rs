//! The commands that write a paper.

use std::path::Path;

use serde_json::{Value, json};

use super::Done;
use crate::cli::{Context, args};
use crate::export::target;
use crate::failure::AtPath;
use crate::jobs::InquiryTask;
use crate::model::Outcome;
use crate::paper;
use crate::refusal::Stop;
use crate::wording::{paper as wording, report};

pub struct Written {
    json: Value,
    pub line: String,
}

pub fn run(context: &Context, args: &args::paper::Paper) -> Done {
    print(context, write(context, &args.operation, args.certificate, &args.output)?)
}

/// Reads the objects again as an operation of the logbook, which a certificate needs.
pub fn audit(context: &Context, unit: Option<&str>, path: &Path) -> Result<Outcome, Stop> {
    let (store, scope) = (context.open()?, &context.scope);
    target::expect_file(&context.root, path)?;
    let unit = unit.map(|name| scope.read(&store, |view| Ok(view.unit_named(name)?.id)));
    let audit =
        InquiryTask::for_a_certificate(scope.tenant, unit.transpose()?).perform(&store, scope)?;
    let mut written = write(context, &audit.id.to_string(), true, path)?;
    written.json["outcome"] = json!(audit.outcome);
    written.line = format!("{} {}. {}", audit.outcome.name(), audit.id, written.line);
    print(context, written).map(|()| audit.outcome)
}

pub fn write(
    context: &Context,
    operation: &str,
    wants_certificate: bool,
    path: &Path,
) -> Result<Written, Stop> {
    target::expect_file(&context.root, path)?;
    let lang = context.lang;
    let paper = context.read(|view| paper::draw(view, operation, wants_certificate, lang))?;
    let (kind, rows) = (paper.kind, paper.rows());
    let json = json!({
        "operation": paper.operation, "outcome": Outcome::Ok,
        "path": path.to_string_lossy(), "paper": kind, "rows": rows,
    });
    let ending = path.extension().map(|it| it.to_string_lossy().to_lowercase());
    let is_a_table = ending.as_deref() == Some("csv");
    target::file(&context.root, path, |file| {
        if is_a_table { paper.write_csv(file) } else { paper.write_html(file) }.writing(path)
    })?;
    if ending.is_some_and(|it| !matches!(&*it, "csv" | "html" | "htm")) {
        context.terminal.say(&wording::misnamed(path, lang), None);
    }
    Ok(Written { json, line: report::written(path, &wording::drawn(kind, rows, lang), lang) })
}

fn print(context: &Context, written: Written) -> Done {
    Ok(if context.json { context.out.json(&written.json) } else { context.out.line(written.line) }?)
}
