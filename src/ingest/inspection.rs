//! A dry run that also tells what the transfer holds, for a person to look at before it goes in.

use std::sync::Arc;

use super::examine::Examination;
use super::outline::Role;
use super::reading::Scratch;
use super::receipt::Summary;
use super::records::Accepted;
use super::{Receipt, Request, intake, policy};
use crate::access::Scope;
use crate::failure::{AtPath, Result};
use crate::model::unit::FoundFormat;
use crate::model::{Element, StoredBytes};
use crate::refusal::Stop;
use crate::store::Store;
use crate::store::blobs::Stage;
use crate::store::spool::Spool;
use crate::text::excerpt;

pub struct Inspection {
    pub header: Option<Element>,
    /// Each after its parent.
    pub units: Vec<SeenUnit>,
    pub files: Vec<SeenFile>,
}

/// Its figures take in all that lies below it, by first parents.
pub struct SeenUnit {
    pub title: String,
    pub parent: Option<usize>,
    pub units: u64,
    pub files: u64,
    pub bytes: u64,
    /// The first and the last. A file's date stands in for a unit that has none.
    pub years: Option<(u16, u16)>,
}

pub struct SeenFile {
    /// In the package.
    pub name: String,
    pub bytes: StoredBytes,
    pub format: Option<Arc<FoundFormat>>,
}

/// There is nothing to see of a refused transfer.
pub fn inspect(
    store: &Store,
    scope: &Scope,
    request: Request,
) -> Result<(Receipt, Option<Inspection>), Stop> {
    let mut examination = Examination::new(scope, request);
    match look(store, scope, &mut examination) {
        Ok(found) => {
            let (summary, inspection) = found.unzip();
            Ok((examination.unstored(summary), inspection))
        }
        Err(Stop::Failed(failure)) => Ok((examination.failed(failure)?, None)),
        Err(refusal) => Err(refusal),
    }
}

fn look(
    store: &Store,
    scope: &Scope,
    examination: &mut Examination,
) -> Result<Option<(Summary, Inspection)>, Stop> {
    let (policy, snapshot) = policy(store, scope)?;
    let (view, stage) = (scope.view(store, &snapshot)?, Stage::new(None, Box::new(|_| false)));
    let folder = tempfile::tempdir().writing(&std::env::temp_dir())?;
    let mut scratch = Scratch::create(Some(folder.path()), &policy)?;
    let intake = intake(store, &policy, &stage, None);
    let Some(contents) = examination.unpack(&view, &policy, &intake, &mut scratch)? else {
        return Ok(None);
    };
    let Some(accepted) = examination.judge(&contents, &view, &snapshot, &policy)? else {
        return Ok(None);
    };
    let mut spool = scratch.spool.expect("a scratch in a folder has a spool");
    let (header, units) = (examination.header.as_deref().cloned(), units(&accepted, &mut spool)?);
    let file = |(file, format): (&Option<u32>, &Option<Arc<FoundFormat>>)| {
        let (file, files) = ((*file)? as usize, accepted.files);
        Some(SeenFile {
            name: files.name(file).to_owned(),
            bytes: files.bytes(file),
            format: format.clone(),
        })
    };
    let files = accepted.file_of.iter().zip(accepted.formats).filter_map(file).collect();
    Ok(Some((Summary::of(&accepted), Inspection { header, units, files })))
}

fn units(accepted: &Accepted, spool: &mut Spool) -> Result<Vec<SeenUnit>> {
    let (plan, decoder) = (&accepted.plan, spool.decoder());
    let outline = plan.names.outline;
    let (mut seen, mut place_of) = (Vec::new(), vec![None; outline.units.len()]);
    let mut is_counted = vec![false; outline.groups.len()];
    for &index in &plan.tree.order {
        let Role::New(span) = outline.units[index as usize].role else { continue };
        let xml = spool.read(span)?.parse(&decoder)?;
        let fields = || xml.all("Content").flat_map(Element::children);
        let mut unit = SeenUnit {
            title: excerpt(xml.text_at(&["Content", "Title"]).unwrap_or_default()),
            parent: plan.tree.parents(index).find_map(|parent| place_of[parent as usize]),
            units: 1,
            files: 0,
            bytes: 0,
            years: fields().filter(|it| it.name.ends_with("Date")).map(years_of).fold(None, joined),
        };
        let group = plan.groups.of_unit[index as usize];
        let group =
            group.filter(|group| !std::mem::replace(&mut is_counted[*group as usize], true));
        for object in group.into_iter().flat_map(|group| plan.groups.objects(group)) {
            let Some(file) = accepted.file_of[object as usize] else { continue };
            unit.files += 1;
            unit.bytes += accepted.files.bytes(file as usize).size;
            if unit.years.is_none() {
                let xml = spool.read(outline.objects[object as usize].span)?.parse(&decoder)?;
                unit.years = xml.at(&["FileInfo", "LastModified"]).and_then(years_of);
            }
        }
        place_of[index as usize] = Some(seen.len());
        seen.push(unit);
    }
    for index in (0..seen.len()).rev() {
        let SeenUnit { parent: Some(parent), units, files, bytes, years, .. } = seen[index] else {
            continue;
        };
        let parent = &mut seen[parent];
        (parent.units, parent.files) = (parent.units + units, parent.files + files);
        (parent.bytes, parent.years) = (parent.bytes + bytes, joined(parent.years, years));
    }
    Ok(seen)
}

fn years_of(date: &Element) -> Option<(u16, u16)> {
    date.text().get(..4)?.parse().ok().map(|year| (year, year))
}

fn joined(one: Option<(u16, u16)>, other: Option<(u16, u16)>) -> Option<(u16, u16)> {
    one.into_iter().chain(other).reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
}
