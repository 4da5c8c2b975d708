//! Unloads files that have no manifest yet: they are measured first, and it is written from that.
//!
//! From then on they are a package like any other, and its manifest meets the same checks.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::Path;

use super::layout::{Layout, check_manifest_size};
use super::manifest::{self, Parser};
use super::names::{Index, MANIFEST};
use super::parallel::{hash_during, total_size};
use super::pass::{Halt, Measured, Pass};
use super::reader::Content;
use super::source::{Entry, Place, Source};
use super::{Files, Flaw, Intake, OnDisk, PIECE, Unloaded};
use crate::digest::Algorithm;
use crate::failure::{AtPath, Result};
use crate::format::{Identified, Matcher};
use crate::model::StoredBytes;
use crate::watch::Phase;

/// Files that lie on a disk, and whoever can describe them.
pub trait Loose: Sync {
    /// Each with the `Uri` that the manifest will give it.
    fn files(&self) -> Box<dyn Iterator<Item = (String, OnDisk)> + '_>;

    /// Whether to read on after a flawed file, so as to find all the others.
    fn is_thorough(&self) -> bool;

    /// Told once the reading is over. A file has no measure if it is flawed, or was not reached.
    fn measured(&self, measures: Vec<Option<Measure>>, flaws: &[(usize, Flaw)], matcher: &Matcher);

    /// Called if every file has its measure. `path` names `out` in a failure.
    fn write_manifest(&self, out: &mut dyn Write, path: &Path) -> Result<()>;
}

pub struct Measure {
    pub bytes: StoredBytes,
    pub format: Identified,
}

pub fn unload<M>(
    source: Source,
    loose: &dyn Loose,
    intake: &Intake,
    parser: impl Parser<M>,
) -> Result<Unloaded<M>> {
    let mut objects: Vec<Entry> = loose.files().map(|(name, file)| entry(name, file)).collect();
    let (measured, flaws) = measure(&source, &objects, loose, intake)?;
    if !flaws.is_empty() {
        let faults = flaws.into_iter().map(|(file, flaw)| flaw.of(&objects[file].name));
        return Ok(Unloaded::refused(faults.collect()));
    }

    objects.iter_mut().for_each(|entry| entry.place = Place::Forgotten);
    let folder = intake.stage.scratch_folder();
    let mut file = crate::store::disk::scratch_file(&folder)?;
    let mut out = BufWriter::with_capacity(PIECE, &mut file);
    loose.write_manifest(&mut out, &folder)?;
    out.flush().writing(&folder)?;
    drop(out);
    let size = file.stream_position().and_then(|end| file.rewind().map(|()| end));
    let (size, place) = (size.reading(&folder)?, Place::Forgotten);
    let manifest = Entry { name: MANIFEST.to_owned(), legacy_name: None, size, place };
    if let Err(fault) = check_manifest_size(&manifest, intake) {
        return Ok(Unloaded::refused(vec![fault]));
    }

    intake.watch.begin(Phase::Checking, size);
    let pass = Pass::new(&source.path, intake, true);
    let parsed = match manifest::parse(&mut file, size, &pass, parser) {
        Ok(parsed) => parsed,
        Err(Halt::Failed(failure)) => return Err(failure),
        Err(Halt::Bad(flaw)) => return Ok(Unloaded::refused(vec![flaw.of(MANIFEST)])),
        Err(Halt::Stopped) => unreachable!("no other thread shares this pass"),
    };
    let mut index = Index::new(true, objects.len());
    for (file, entry) in objects.iter().enumerate() {
        assert!(index.add(file, entry, 0), "each loose file has a name of its own");
    }
    let layout = Layout { manifest, manifest_position: 0, objects, index, strays: Vec::new() };
    Ok(Files::conclude(source, layout, Some(parsed), measured, intake.matcher))
}

fn entry(name: String, file: OnDisk) -> Entry {
    Entry { name, legacy_name: None, size: file.stamp.size, place: Place::Folder(file) }
}

type Flaws = Vec<(usize, Flaw)>;

fn measure(
    source: &Source,
    objects: &[Entry],
    loose: &dyn Loose,
    intake: &Intake,
) -> Result<(Vec<Option<Measured>>, Flaws)> {
    intake.check_room(total_size(objects))?;
    intake.watch.begin(Phase::Reading, total_size(objects));
    let mut pass = Pass::new(&source.path, intake, true);
    pass.is_thorough = loose.is_thorough();
    pass.hint.expect(Algorithm::Sha512);
    // Whatever stops it is among the findings.
    drop(hash_during(source, objects, &pass, || Ok(())));
    let findings = pass.finish()?;
    let measure = |(file, entry): (usize, &Entry)| {
        let Measured { bytes, evidence, .. } = findings.measured.get(file)?.as_ref()?;
        Some(Measure { bytes: *bytes, format: intake.matcher.conclude(evidence, &entry.name) })
    };
    let measures = objects.iter().enumerate().map(measure).collect();
    loose.measured(measures, &findings.flaws, intake.matcher);
    Ok((findings.measured, findings.flaws))
}

/// The manifest's own file, which nobody else can reach.
impl Content for File {
    fn fill(&mut self, out: &mut [u8]) -> Result<(), Flaw> {
        Ok(self.read_exact(out)?)
    }

    fn end(&mut self) -> Result<(), Flaw> {
        Ok(())
    }
}
