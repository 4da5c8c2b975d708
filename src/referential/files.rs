//! Reads a referential's file into a revision, and writes one that reads back the same.

use serde_json::{Map, Value, json};

use super::fault::Fault;
use super::kind::{File, Kind};
use super::revision::Revision;
use crate::access::format_fields;
use crate::failure::Result;
use crate::format::{self, Droid};
use crate::model::Blake3;
use crate::model::referential::{Difference, Effect, Entry, Referential};
use crate::saved::{self, Columns, Manner};

/// Separates the values of one cell, as in Vitam's sample.
const IN_CELL: char = '|';

type Item = (u32, Map<String, Value>);

pub fn import<'a>(revision: &mut Revision<'a>, bytes: &'a [u8], updates: bool) -> Result<()> {
    let kind = Kind::of(revision.of);
    // For griffins and scenarios, Vitam too takes a lone object for a list.
    let is_exact = revision.view.scope.speaks_vitam() && !revision.of.is_for_preservation();
    let manner = if is_exact { Manner::Vitam } else { Manner::AsSaved };
    let items = match kind.file {
        File::Droid => return import_formats(revision, bytes),
        File::Csv(required) => {
            revision.blob = Some(bytes);
            rows(&kind, required, bytes, manner)
        }
        File::Json => saved::read_objects(bytes, manner).map_err(|fault| vec![fault]),
    };
    match items {
        Err(faults) => {
            faults.into_iter().for_each(|it| revision.report(it.line(), None, Fault::File(it)))
        }
        // An empty file would remove everything, which only those two lists can do without.
        Ok(items) if items.is_empty() && !revision.of.is_for_preservation() => {
            revision.report(None, None, Fault::NoEntries)
        }
        Ok(items) => {
            revision.reserve(items.iter().map(|(_, fields)| fields));
            for (line, fields) in items {
                revision.import(Some(line), fields, updates)?;
            }
            if updates {
                revision.keep_unseen();
            } else if kind.is_replaced {
                revision.remove_unseen()?;
            }
        }
    }
    Ok(())
}

fn rows(
    kind: &Kind,
    required: usize,
    bytes: &[u8],
    manner: Manner,
) -> Result<Vec<Item>, Vec<saved::Fault>> {
    let (names, fields) = (kind.columns(), kind.fields());
    let (required, optional) = names.split_at(required);
    let item = |row: saved::Row| {
        let filled = fields.iter().filter(|field| !row.get(field.name).is_empty());
        let typed =
            filled.map(|it| (it.name.to_owned(), it.shape.typed(row.get(it.name), IN_CELL)));
        (row.line, typed.collect())
    };
    let rows = saved::read_table(bytes, &Columns { required, optional }, manner)?;
    Ok(rows.into_iter().map(item).collect())
}

/// A signature file replaces the list of formats. Its signatures, and those of a container file,
/// are added to the matcher's.
fn import_formats<'a>(revision: &mut Revision<'a>, bytes: &'a [u8]) -> Result<()> {
    let droid = match Droid::parse(bytes) {
        Ok(droid) => droid,
        Err(fault) => {
            revision.report(fault.line(), None, Fault::Droid(fault));
            return Ok(());
        }
    };
    if !droid.is_container_file {
        let current = revision.view.imported(Referential::Formats)?.into_iter().next();
        let current = current.as_ref().and_then(|format| format.text("VersionPronom"));
        let number = |version: Option<&str>| version?.parse::<u32>().ok();
        if number(current).is_some_and(|current| number(droid.version.as_deref()) <= Some(current))
        {
            revision.report(
                None,
                None,
                Fault::NotNewer { current: current.unwrap_or_default().to_owned() },
            );
        }
        for format in &droid.formats {
            revision.put(
                None,
                format_fields(format, droid.version.as_deref(), droid.created.as_deref()),
            )?;
        }
        let unlisted = |it: &format::Format| droid.formats.iter().all(|own| own.puid != it.puid);
        let count = match current {
            Some(_) => revision.remove_unseen()?,
            None => format::built_in_formats().into_iter().filter(unlisted).count(),
        };
        if count > 0 {
            revision.report(None, None, Fault::FormatsDropped { count });
        }
    }
    if droid.skipped_signatures > 0 {
        revision.report(None, None, Fault::SignaturesSkipped { count: droid.skipped_signatures });
    }
    let (of, hash) = (Referential::SignatureFiles, Blake3::of(bytes));
    if revision.view.entry(of, &hash.to_string())?.is_none() {
        let fields = json!({"Identifier": hash, "Version": droid.version, "Container": droid.is_container_file});
        let fields = fields.as_object().cloned().unwrap_or_default();
        let entry = Entry::new(of, fields, revision.operation, revision.written.len() as u32);
        revision.written.push(Entry { file: Some(hash), ..entry });
        revision.blob = Some(bytes);
        // It lists no format, and its import would seem to have done nothing.
        revision.differences.extend(droid.is_container_file.then(|| Difference {
            identifier: format!("container-signature-{}", droid.version.unwrap_or_default()),
            change: Effect::Added,
            fields: Vec::new(),
        }));
    }
    Ok(())
}

/// CSV for agencies and rules, and JSON for the others.
pub fn export(of: Referential, entries: &[Entry]) -> Vec<u8> {
    let kind = Kind::of(of);
    let File::Csv(required) = kind.file else {
        // Only the import of a profile's file may set its `Path`.
        let portable = |entry: &Entry| {
            let mut fields = entry.fields.clone();
            fields.shift_remove("Path");
            fields
        };
        let json: Vec<_> = entries.iter().map(portable).collect();
        return format!("{:#}\n", json!(json)).into_bytes();
    };
    let is_used = |name: &str| entries.iter().any(|entry| entry.fields.contains_key(name));
    let columns = kind.columns().into_iter().enumerate();
    let columns = columns.filter(|(index, name)| *index < required || is_used(name));
    let header: Vec<_> = columns.map(|(_, name)| name).collect();
    let cell = |entry: &Entry, name: &str| {
        let values = entry.text(name).into_iter().chain(entry.texts(name));
        values.collect::<Vec<_>>().join(&IN_CELL.to_string())
    };
    let rows = entries.iter().map(|entry| header.iter().map(|name| cell(entry, name)).collect());
    saved::write_table(&header, rows)
}
