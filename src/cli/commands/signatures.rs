//! `signatures`, and the findings that `ingest` adds to its report.

use jiff::Timestamp;
use serde::Serialize;
use serde_json::{Value, json};

use super::evidence::certificates_in;
use crate::access::View;
use crate::cli::Context;
use crate::cli::args::signatures::Signatures;
use crate::consult::signatures::{self, Report, Summary, Verifier};
use crate::failure::Result;
use crate::model::{Id, Outcome};
use crate::query::Query;
use crate::refusal::{Refusal, Stop};
use crate::signature::Anchors;
use crate::wording::signature;

/// The last line, after many units.
#[derive(Serialize)]
struct Total {
    kind: &'static str,
    #[serde(flatten)]
    summary: Summary,
}

pub fn run(context: &Context, args: &Signatures) -> Result<Outcome, Stop> {
    let extra = certificates_in(&args.trust)?;
    let (mut summary, mut has_anchors) = (Summary::default(), true);
    let mut trust = |anchors: &mut Anchors| {
        extra.iter().for_each(|it| anchors.add(&it.der));
        has_anchors = !anchors.is_empty();
    };
    if let Some(path) = &args.file {
        let mut anchors = match context.read(|view| Ok(signatures::anchors(view)?)) {
            Err(Stop::Refused(Refusal::NoStore { .. })) => Anchors::default(),
            anchors => anchors?,
        };
        trust(&mut anchors);
        let at = args.at.unwrap_or_else(Timestamp::now);
        let report = signatures::of_file(path, &args.document, &anchors, at, &context.watch())?;
        tell(context, &report, &mut summary)?;
    } else {
        context.read(|view| {
            let mut verifier = Verifier::new(view, args.at)?;
            trust(&mut verifier.anchors);
            summary = Summary::default();
            Ok(verifier.units(&chosen(view, args)?, |it| tell(context, &it, &mut summary))?)
        })?;
    }
    let is_many = args.query.is_some() || args.operation.is_some();
    match (is_many, context.json) {
        (true, true) => context.out.json(&Total { kind: "summary", summary })?,
        (true, false) => print(context, signature::summary(&summary, context.lang))?,
        (false, false) if summary.signed_units + summary.not_searched == 0 => {
            context.out.line(signature::none(context.lang))?
        }
        _ => {}
    }
    if !has_anchors && summary.untrusted > 0 {
        context.out.flush()?;
        context.complain(&signature::no_anchors(context.lang));
    }
    Ok(if summary.broken > 0 { Outcome::Ko } else { Outcome::Ok })
}

fn chosen(view: &View, args: &Signatures) -> Result<Vec<Id>, Stop> {
    match (&args.unit, &args.query, &args.operation) {
        (Some(name), ..) => Ok(vec![view.unit_named(name)?.id]),
        (.., Some(name)) => Ok(view.units_of_ingest(view.operation_named(name)?)?),
        (_, query, _) => {
            let query =
                Query::parse(query.as_deref().unwrap_or_default()).map_err(Refusal::Query)?;
            Ok(view.search(&query, None)?)
        }
    }
}

fn tell(context: &Context, report: &Report, summary: &mut Summary) -> Result<()> {
    summary.add(report);
    if context.json {
        report.json(context.lang).iter().try_for_each(|line| context.out.json(line))?;
    } else if report.verdicts().next().is_some() || !report.mismatches.is_empty() {
        print(context, signature::lines(report, context.lang))?;
    }
    for notice in signature::notices(report, context.lang) {
        context.out.flush()?;
        context.terminal.say(&notice, None);
    }
    Ok(())
}

fn print(context: &Context, lines: Vec<String>) -> Result<()> {
    lines.iter().try_for_each(|line| context.out.line(line))
}

/// What the units of one ingest hold.
pub struct OfIngest {
    reports: Vec<Report>,
    summary: Summary,
}

impl OfIngest {
    pub fn verify(context: &Context, operation: Id) -> Result<OfIngest, Stop> {
        context.read(|view| {
            let mut found = OfIngest { reports: Vec::new(), summary: Summary::default() };
            let units = view.units_of_ingest(view.operation(operation)?)?;
            Verifier::new(view, None)?.units(&units, |report| {
                found.summary.add(&report);
                found.reports.extend(Some(report).filter(|it| !it.is_empty()));
                Ok(())
            })?;
            Ok(found)
        })
    }

    pub fn add_to(&self, context: &Context, receipt: &mut Value) {
        let notices = self.reports.iter().flat_map(|it| signature::notices(it, context.lang));
        receipt["signatures"] = self.reports.iter().flat_map(|it| it.json(context.lang)).collect();
        let earlier = receipt["notices"].as_array().cloned().unwrap_or_default();
        receipt["notices"] = earlier.into_iter().chain(notices.map(Value::from)).collect();
        receipt["signature_summary"] = json!(self.summary);
    }

    pub fn print(&self, context: &Context) -> Result<()> {
        self.reports.iter().try_for_each(|it| tell(context, it, &mut Summary::default()))?;
        print(context, signature::summary(&self.summary, context.lang))
    }
}
