//! `search --dsl`: a query as Vitam's API takes it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde_json::{Value, json};

use super::Done;
use crate::access::View;
use crate::cli::args::search::Search;
use crate::cli::{Context, table};
use crate::consult::search::{Found, Results};
use crate::failure::Result;
use crate::model::Id;
use crate::query::dsl::{Cause, Counted, Fault, Multi};
use crate::refusal::{Refusal, Stop};
use crate::wording::report::{self, Heading};

pub fn run(context: &Context, args: &Search, path: &Path) -> Done {
    let multi = Multi::parse(&read(path)?)?;
    let results = match (args.groups, args.inherited_rules) {
        (true, _) => Results::Groups,
        (_, true) => Results::UnitsWithInheritedRules,
        _ => Results::Units,
    };
    let offset = multi.window.offset as usize;
    let end = match args.limit {
        Some(0) => usize::MAX,
        Some(limit) => offset.saturating_add(limit),
        None => multi.window.end(),
    };
    // If the cache fails midway, the second try goes on from here.
    let mut printed = 0;
    context.read(|view| {
        let found = Found::new(view, &multi, results)?;
        if args.count {
            return Ok(context.out.line(found.count().to_string())?);
        }
        let (first, facets) = (found.first(end)?, found.facets()?);
        let ids = first.get(offset..).unwrap_or_default();
        if !context.json {
            print_hits(context, view, ids, found.count(), results)?;
            return Ok(facets.iter().try_for_each(|facet| print_facet(context, facet))?);
        }
        for id in ids.iter().skip(printed).take_while(|_| !context.out.is_closed()) {
            context.out.json(&found.result(*id)?)?;
            printed += 1;
        }
        if !facets.is_empty() {
            context.out.json(&json!({"$facetResults": facets}))?;
        }
        Ok(())
    })
}

fn read(path: &Path) -> Result<Value, Stop> {
    let (of, mut bytes) = (Counted::Bytes, Vec::new());
    let mut take =
        |source: &mut dyn Read| source.take(of.most() as u64 + 1).read_to_end(&mut bytes);
    let read = match path == "-" {
        true => take(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| take(&mut file)),
    };
    read.map_err(|it| Refusal::UnreadableFile { path: path.to_owned(), reason: it.to_string() })?;
    let cause = match serde_json::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))
    {
        _ if bytes.len() > of.most() => Cause::TooMany { of, most: of.most() },
        Ok(query) => return Ok(query),
        Err(error) => Cause::NotJson { reason: error.to_string() },
    };
    Err(Fault { place: String::new(), cause }.into())
}

fn print_hits(context: &Context, view: &View, ids: &[Id], total: u64, of: Results) -> Result<()> {
    if of != Results::Groups {
        return super::search::print_units(context, view, ids, total);
    }
    let row = |id: &Id| {
        let group = view.group(*id)?;
        let name = group.objects.iter().find_map(|object| object.file_name()).unwrap_or_default();
        Ok([id.to_string(), group.objects.len().to_string(), name.to_owned()])
    };
    let rows = ids.iter().map(row).collect::<Result<Vec<_>>>()?;
    if !rows.is_empty() {
        table::with_headings(context, [Heading::Id, Heading::Objects, Heading::Name], rows)?;
    }
    context.out.line(report::group_hits(ids.len() as u64, total, context.lang))
}

fn print_facet(context: &Context, facet: &Value) -> Result<()> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    context.out.line("")?;
    table::print(context, "", [[text(&facet["name"])]])?;
    let buckets = facet["buckets"].as_array().into_iter().flatten();
    table::print(context, "  ", buckets.map(|it| [text(&it["value"]), it["count"].to_string()]))
}
