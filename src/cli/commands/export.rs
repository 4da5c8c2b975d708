use std::io::{self, ErrorKind, Write};
use std::path::Path;

use serde_json::json;

use super::Done;
use crate::cli::args::export::{Export, Get};
use crate::cli::{Context, output};
use crate::consult::register::Totals;
use crate::export::{self, Chosen, Exported, Form, target};
use crate::failure::{AtPath, Failure};
use crate::query::Query;
use crate::refusal::Refusal;
use crate::runtime::watch::Phase;
use crate::wording::{self, report};

pub fn get(context: &Context, args: &Get) -> Done {
    let path = &args.output;
    // Before the access is logged.
    if path != Path::new("-") {
        target::expect_file(&context.root, path)?;
    }
    context.read(|view| {
        let (object, bytes) = view.take_object(&args.id, args.usage)?;
        view.store.watch.begin(Phase::Exporting, bytes.size);
        if path == Path::new("-") {
            let (mut out, name) = (io::stdout().lock(), Path::new(output::NAME));
            let sent = export::copy_blob(view, bytes.blake3, &mut out, name);
            return match sent.and_then(|()| out.flush().writing(name)) {
                Err(Failure::Write { source, .. }) if source.kind() == ErrorKind::BrokenPipe => {
                    Ok(())
                }
                other => Ok(other?),
            };
        }
        target::file(&context.root, path, |file| {
            export::copy_blob(view, bytes.blake3, file, path)
        })?;
        if context.json {
            context.out.json(&json!({
                "path": path.to_string_lossy(),
                "object": object.id,
                "usage": object.usage,
                "filename": object.file_name(),
                "bytes": bytes.size,
                "sha512": bytes.sha512,
            }))?;
        } else {
            let (name, size) =
                (object.file_name().unwrap_or_default(), wording::size(bytes.size, context.lang));
            let what = format!("{name}, {}, {size}", object.usage);
            context.out.line(report::written(path, &what, context.lang))?;
        }
        Ok(())
    })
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
    let remarks: Vec<_> =
        remarks.iter().map(|remark| report::remark(remark, context.lang)).collect();
    context.terminal.clear();
    remarks.iter().for_each(|remark| context.terminal.say(remark, None));
    if context.json {
        context.out.json(&json!({
            "path": path.to_string_lossy(),
            "units": units,
            "objects": objects,
            "bytes": bytes,
            "seda": seda,
            "remarks": remarks,
        }))?;
    } else {
        let mut what = report::totals(Totals { units, objects, bytes }, context.lang);
        what.extend(seda.map(|seda| format!(", SEDA {seda}")));
        context.out.line(report::written(path, &what, context.lang))?;
    }
    Ok(())
}
