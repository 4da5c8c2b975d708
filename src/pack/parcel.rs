//! A folder that is listed and described, as an ingest takes it.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use super::drive::{Drive, Filter, TOP};
use super::findings::{Findings, in_file};
use super::folder::{self, Fragments};
use super::table::Standard;
use super::tree::{Object, Origin, Tree};
use super::{Fault, Notice, Order, header, manifest, table};
use crate::access::Scope;
use crate::description::fields_with_markup;
use crate::failure::{AtPath, Result};
use crate::format::{Format, Matcher};
use crate::ingest::package::{Flaw, Loose, Measure, OnDisk};
use crate::model::operation::Place;
use crate::model::{Element, Id, Limits, SedaVersion, UnitKind};
use crate::refusal::Stop;
use crate::runtime::locked;
use crate::seda::{self, Limit};
use crate::store::Store;
use crate::watch::Watch;

pub struct Parcel {
    /// With no link in it.
    pub source: PathBuf,
    pub drive: Drive,
    pub tree: Tree,
    pub header: Element,
    pub seda: SedaVersion,
    pub under: Option<Id>,
    pub is_rehearsed: bool,
    /// The CSV, as the user named it.
    table: Option<String>,
    reading: Mutex<Reading>,
}

/// What the ingest learnt of the files, in the order of [`Parcel::binaries`].
#[derive(Default)]
pub struct Reading {
    pub measures: Vec<Option<Measure>>,
    pub flaws: Vec<(usize, Flaw)>,
    pub formats: HashMap<Arc<str>, Option<Format>>,
}

impl Parcel {
    /// `None` if faults leave nothing to check. The paths in `own` are left out.
    pub fn gather(
        store: &Store,
        scope: &Scope,
        order: &Order,
        own: &[&Path],
        found: &mut Findings,
    ) -> Result<Option<Parcel>, Stop> {
        let (limits, norms, under) = scope.read(store, |view| {
            let under = order.under.as_deref().map(|name| view.unit_named(name)).transpose()?;
            Ok((view.settings()?.limits, view.norms()?, under.map(|unit| unit.id)))
        })?;
        let whole = in_file(order.source.to_string_lossy().into_owned());
        let (source, drive) = match list(order, own, &limits, &store.watch)? {
            Ok(listed) => listed,
            Err(fault) => {
                found.add(whole, fault);
                return Ok(None);
            }
        };
        let (seda, is_a_folder) = (order.seda, !drive.entries().is_empty());
        let files = if is_a_folder { header::files(&drive) } else { Vec::new() };
        let name = if is_a_folder { drive.name(TOP) } else { stem_of(&source).into() };
        let fragments = Fragments { drive: &drive, seda, found };
        let header = order.header.element(&name, order.kind, &files, fragments);

        let table = if is_a_folder { order.metadata.as_ref() } else { Some(&order.source) };
        let tree = match table {
            None => Some(folder::read(&drive, &files, seda, found)),
            Some(path) if is_a_folder => {
                let standard = Standard { seda, kind: order.kind, norms };
                table::read(path, &drive, &files, &standard, &store.watch, found)?
            }
            Some(path) => table::read_holding_tree(path, found),
        };
        let Some(tree) = tree else { return Ok(None) };
        if let Some(limit) = passed_limit(&tree, &limits) {
            found.add(whole, Fault::Seda(seda::Fault::Exceeds(limit)));
            return Ok(None);
        }
        let (table, reading) =
            (table.map(|it| it.to_string_lossy().into_owned()), Mutex::default());
        Ok(Some(Parcel {
            source,
            drive,
            tree,
            header,
            seda,
            under,
            is_rehearsed: false,
            table,
            reading,
        }))
    }

    /// Tells of what this archive takes and Vitam does not.
    pub fn foresee_vitam(&self, found: &mut Findings) {
        if self.header.text_at(&["ArchivalAgreement"]).is_none() {
            found.notices.push(Notice::NoContract);
        }
        let decoder = self.tree.encoder.decoder();
        for unit in &self.tree.units {
            fields_with_markup(
                &decoder.decode(&unit.description).unwrap_or_default(),
                &mut |_, field| {
                    found.add(self.place(unit.origin), Fault::Markup { field });
                },
            );
        }
    }

    /// The objects that have a file, each with its number among all.
    pub fn binaries(&self) -> impl Iterator<Item = (usize, &Object)> {
        self.tree.objects.iter().enumerate().filter(|(_, object)| !object.is_physical())
    }

    pub fn place(&self, origin: Origin) -> Place {
        match origin {
            Origin::Entry(entry) => self.drive.place(entry),
            Origin::Line(line) => {
                Place { file: self.table.clone(), line: Some(line), ..Place::default() }
            }
        }
    }

    pub fn reading(&self) -> MutexGuard<'_, Reading> {
        locked(&self.reading)
    }
}

/// The real path of the source, and what it holds. The CSV of a holding tree has an empty drive.
fn list(
    order: &Order,
    own: &[&Path],
    limits: &Limits,
    watch: &Watch,
) -> Result<Result<(PathBuf, Drive), Fault>> {
    let is_a_table = order.kind == UnitKind::HoldingTree && order.metadata.is_none();
    let filter = Filter::new(order, own);
    Ok(match fs::canonicalize(&order.source) {
        Ok(real) if real.is_dir() && filter.holds(&real) => Err(Fault::InTheStore),
        Ok(real) if real.is_dir() => {
            Drive::list(real.clone(), &filter, limits, watch)?.map(|drive| (real, drive))
        }
        Ok(real) if is_a_table => Ok((real, Drive::default())),
        Ok(real) if real.is_file() => Err(Fault::IsAFile {
            is_a_table: real.extension().is_some_and(|it| it.eq_ignore_ascii_case("csv")),
        }),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            Err(Fault::Unreadable(error.into()))
        }
        _ if is_a_table => Err(Fault::NotAFile),
        _ => Err(Fault::NotAFolder),
    })
}

fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn passed_limit(tree: &Tree, &Limits { units, objects, .. }: &Limits) -> Option<Limit> {
    let of_units = (tree.units.len() as u64 > units).then_some(Limit::Units(units));
    of_units.or((tree.objects.len() as u64 > objects).then_some(Limit::Objects(objects)))
}

impl Loose for Parcel {
    fn files(&self) -> Box<dyn Iterator<Item = (String, OnDisk)> + '_> {
        Box::new(self.binaries().map(|(index, it)| (self.uri(index), self.drive.on_disk(it.entry))))
    }

    fn is_thorough(&self) -> bool {
        self.is_rehearsed
    }

    fn measured(&self, measures: Vec<Option<Measure>>, flaws: &[(usize, Flaw)], matcher: &Matcher) {
        let mut formats = HashMap::new();
        for puid in measures.iter().flatten().filter_map(|measure| measure.format.puid.as_ref()) {
            formats.entry(puid.clone()).or_insert_with(|| matcher.format(puid));
        }
        *self.reading() = Reading { measures, flaws: flaws.to_vec(), formats };
    }

    fn write_manifest(&self, out: &mut dyn Write, path: &Path) -> Result<()> {
        manifest::write(self, out).writing(path)?;
        // A deposit has no more use for them, and its indexing needs the memory.
        if !self.is_rehearsed {
            self.reading().measures = Vec::new();
        }
        Ok(())
    }
}
