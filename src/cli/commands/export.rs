//! `get` and `export`.

use std::io::{self, ErrorKind};
use std::path::Path;

use serde_json::json;

use super::Done;
use super::answer::tell;
use crate::cli::args::export::{Export, Get};
use crate::cli::{Context, output};
use crate::consult::operations::Totals;
use crate::export::object::{self, Saved};
use crate::export::{self, Chosen, Exported, Form};
use crate::failure::Failure;
use crate::model::Outcome;
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::wording::{self, report};

pub fn get(context: &Context, args: &Get) -> Done {
    if args.output == Path::new("-") {
        let (mut out, name) = (io::stdout().lock(), Path::new(output::NAME));
        return match context.read(|view| object::send(view, &args.id, args.usage, &mut out, name)) {
            Err(Stop::Failed(Failure::Write { source, .. }))
                if source.kind() == ErrorKind::BrokenPipe =>
            {
                Ok(())
            }
            other => other,
        };
    }
    let Saved { object, bytes, path } =
        context.read(|view| object::save(view, &args.id, args.usage, &args.output))?;
    let json = json!({
        "outcome": Outcome::Ok,
        "path": path.to_string_lossy(),
        "object": object.id,
        "usage": object.usage,
        "filename": object.file_name(),
        "bytes": bytes.size,
        "sha512": bytes.sha512,
    });
    let (name, size) =
        (object.file_name().unwrap_or_default(), wording::size(bytes.size, context.lang));
    let what = format!("{name}, {}, {size}", object.usage);
    tell(context, json, report::written(&path, &what, context.lang))
}

pub fn run(context: &Context, args: Export) -> Done {
    let chosen = match (args.query, args.operation) {
        (Some(query), _) => Chosen::Matching(Query::parse(&query).map_err(Refusal::Query)?),
        (_, Some(operation)) => Chosen::Ingest(operation),
        _ => Chosen::Units(args.ids),
    };
    let form = if let Form::Ead(_) = args.form { Form::Ead(context.lang) } else { args.form };
    let path = &args.output;
    let Exported { units, objects, bytes, seda, remarks } =
        context.read(|view| export::export(view, &chosen, form, args.seda, path))?;
    let notices: Vec<_> =
        remarks.iter().map(|remark| wording::export::remark(remark, context.lang)).collect();
    context.terminal.clear();
    notices.iter().for_each(|notice| context.terminal.say(notice, None));
    if context.json {
        context.out.json(&json!({
            "outcome": Outcome::Ok,
            "path": path.to_string_lossy(),
            "units": units,
            "objects": objects,
            "bytes": bytes,
            "seda": seda,
            "notices": notices,
        }))?;
    } else {
        let mut what = report::totals(Totals { units, objects, bytes }, context.lang);
        what.extend(seda.map(|seda| format!(", SEDA {seda}")));
        context.out.line(report::written(path, &what, context.lang))?;
    }
    Ok(())
}
