//! The one pass over a package: hashes and stages its files, and reads its manifest meanwhile.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::digest::DynDigest;

use super::conformity::{Copying, ManifestCopy};
use super::examine::Examination;
use super::outline::{Outline, Sorting};
use super::package::{self, Files, Hint, Intake};
use super::policy::{Objection, Policy};
use super::problem::Cause;
use crate::digest::{self, Algorithm};
use crate::failure::{AtPath, Result};
use crate::model::SedaVersion;
use crate::model::operation::Place;
use crate::seda::{self, Aborted};
use crate::store::spool::Spool;
use crate::text::excerpt;

/// The files in which the pass leaves what is needed again later.
pub struct Scratch {
    pub spool: Option<Spool>,
    pub copy: Option<ManifestCopy>,
}

impl Scratch {
    /// With no folder it is for a dry run, which must not write in the store.
    pub fn create(folder: Option<&Path>, policy: &Policy) -> Result<Scratch> {
        let copy = || ManifestCopy::create(folder.unwrap_or(&std::env::temp_dir()));
        Ok(Scratch {
            spool: folder.map(Spool::create).transpose()?,
            copy: policy.has_profile_files.then(copy).transpose()?,
        })
    }
}

/// What a sender says of the manifest, apart from the package. One half alone is a fault.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ManifestDigest {
    pub algorithm: Option<String>,
    pub value: Option<String>,
}

/// Reads through a digest, if there is one.
struct Hashing<'a>(&'a mut dyn Read, &'a mut Option<Box<dyn DynDigest + Send>>);

impl Read for Hashing<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(out)?;
        self.1.iter_mut().for_each(|hasher| hasher.update(&out[..length]));
        Ok(length)
    }
}

impl Examination<'_> {
    pub(super) fn read(
        &mut self,
        policy: &Policy,
        intake: &Intake,
        outline: &mut Outline,
        scratch: &mut Scratch,
    ) -> Result<Option<Files>> {
        let (kind, spool) = (self.request.kind, scratch.spool.as_mut());
        let mut sorting =
            Sorting { policy, kind, seda: SedaVersion::LATEST, spool, problems: &mut self.found };
        let announced = self.request.manifest_digest;
        let algorithm = announced.and_then(|it| Algorithm::from_name(it.algorithm.as_deref()?));
        let mut hasher = algorithm.map(Algorithm::hasher);
        let read_manifest = |input: &mut dyn Read, hint: &Hint| {
            let mut has_hinted = false;
            let mut input = Hashing(input, &mut hasher);
            let mut input = Copying(&mut input, scratch.copy.as_mut());
            let read = seda::read_manifest(&mut input, intake.limits, |version, part| {
                intake.watch.check()?;
                sorting.seda = version;
                outline.add(part, &mut sorting)?;
                // Objects come before units: by the first unit, there is no digest to wait for.
                let file = outline.objects.last().and_then(|object| object.file.as_ref());
                if !has_hinted && (file.is_some() || !outline.units.is_empty()) {
                    hint.expect(file.map_or(Algorithm::Sha512, |file| file.algorithm));
                    has_hinted = true;
                }
                Ok(())
            });
            match read {
                Ok(manifest) if manifest.faults.is_empty() => {
                    Ok(ControlFlow::Continue(Ok(manifest)))
                }
                Ok(manifest) => Ok(ControlFlow::Break(Ok(manifest))),
                // The package knows why its entry could not be read, and reports it.
                Err(Aborted::Input(source)) => Ok(ControlFlow::Break(Err(source))),
                Err(Aborted::Sink(failure)) => Err(failure),
            }
        };
        let unloaded = match self.request.loose {
            Some(files) => {
                package::unload_loose(self.request.package, files, intake, read_manifest)
            }
            None => package::unload(self.request.package, intake, read_manifest),
        }?;
        let is_sound = unloaded.faults.is_empty();
        for fault in unloaded.faults {
            let place = Place { file: fault.file().map(excerpt), ..Place::default() };
            self.found.add(place, Cause::Package(fault));
        }
        self.manifest_name = unloaded.manifest_name;
        let manifest = unloaded.manifest.transpose();
        let manifest = if is_sound {
            manifest.reading(self.request.package)?
        } else {
            manifest.ok().flatten()
        };
        if let Some(manifest) = manifest {
            // A faulty manifest may not have been read to its end.
            if let Some(announced) = announced.filter(|_| manifest.faults.is_empty()) {
                let both = announced.value.as_deref().zip(hasher.map(|it| it.finalize()));
                if !both.is_some_and(|(value, measured)| digest::matches(value, &measured, false)) {
                    self.found.at_line(0, None, Objection::ManifestDigest);
                }
            }
            (self.seda, self.header) = (manifest.version, manifest.header.map(Arc::new));
            for located in manifest.faults {
                let cause = Cause::Manifest(located.fault);
                self.found.at_line(located.line, located.id.as_deref(), cause);
            }
        }
        if intake.strict && self.seda == Some(SedaVersion::V2_0) {
            self.found.at_line(1, None, Cause::VersionTooOld);
        }
        Ok(unloaded.files)
    }
}
