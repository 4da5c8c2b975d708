//! The checks of a transfer, in Vitam's order.
//!
//! Many problems are found early, while the bytes are at hand. They wait for their action's turn,
//! so that a refusal has the code that Vitam would give.

use std::io::Read;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::Request;
use super::attach::Anchors;
use super::checks::{files, header};
use super::logbook::Logbook;
use super::outline::Outline;
use super::package::{self, Files, Hint, Intake};
use super::plan::Plan;
use super::problem::{Cause, Problems};
use super::records::Accepted;
use crate::access::View;
use crate::clock;
use crate::digest::Algorithm;
use crate::failure::{AtPath, Result};
use crate::model::operation::Place;
use crate::model::{Element, Id, SedaVersion, UnitKind};
use crate::seda::{self, Aborted};
use crate::store::spool::Spool;

pub struct Examination<'a> {
    pub request: Request<'a>,
    pub id: Id,
    pub started: String,
    pub log: Logbook,
    /// What is known of the manifest, however little.
    pub manifest_name: Option<String>,
    pub seda: Option<SedaVersion>,
    pub header: Option<Arc<Element>>,
    found: Problems,
}

/// A package whose manifest is valid, and whose files are those that it declares.
pub struct Contents {
    outline: Outline,
    files: Files,
    file_of: Vec<Option<u32>>,
    seda: SedaVersion,
    header: Arc<Element>,
}

impl<'a> Examination<'a> {
    pub fn new(request: Request<'a>) -> Examination<'a> {
        Examination {
            request,
            id: clock::new_operation_id(),
            started: clock::now(),
            log: Logbook::default(),
            manifest_name: None,
            seda: None,
            header: None,
            found: Problems::default(),
        }
    }

    /// The checks that need nothing from the store. `None` if one refuses the transfer.
    pub fn unpack(
        &mut self,
        intake: &Intake,
        spool: Option<&mut Spool>,
    ) -> Result<Option<Contents>> {
        let mut outline = Outline::new(&self.started);
        let files = self.read(intake, &mut outline, spool)?;
        if intake.strict && self.seda == Some(SedaVersion::V2_0) {
            self.found.at_line(1, None, Cause::VersionTooOld);
        }
        let is_readable = self
            .step("STP_SANITY_CHECK_SIP", &["CHECK_CONTAINER", "MANIFEST_FILE_NAME_CHECK"])
            && self.step("STP_UPLOAD_SIP", &["UPLOAD_SIP"])
            && self.step("STP_INGEST_CONTROL_SIP", &["CHECK_SEDA"]);
        if !is_readable {
            return Ok(None);
        }
        let read = files.zip(self.seda).zip(self.header.clone());
        let ((files, seda), header) = read.expect("with no fault, the package was read whole");

        let kind = self.request.kind;
        if intake.strict {
            header::required_fields(&header, kind, &mut self.found);
        }
        header::names(&header, kind, intake.strict, &mut outline.named, &mut self.found);
        if !self.passes(&[
            "CHECK_HEADER.CHECK_AGENT",
            "CHECK_HEADER.CHECK_CONTRACT_INGEST",
            "CHECK_HEADER",
        ]) {
            return Ok(None);
        }
        if kind != UnitKind::Archive && !self.has_no_object(&outline) {
            return Ok(None);
        }
        let file_of = files::pair(&outline.objects, &files, &mut self.found);
        let object_checks = [
            "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_DATAOBJECT_VERSION",
            "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_OBJECTNUMBER",
        ];
        if !self.passes(&object_checks) {
            return Ok(None);
        }
        let contents = Contents { outline, files, file_of, seda, header };
        self.compare_files(&contents, intake)?;
        Ok(Some(contents))
    }

    /// The remaining checks. `None` if one refuses the transfer.
    pub fn judge<'c>(
        &mut self,
        contents: &'c Contents,
        view: Option<&View>,
        intake: &Intake,
    ) -> Result<Option<Accepted<'c>>> {
        let Contents { outline, files, file_of, seda, header } = contents;
        let kind = self.request.kind;
        let agency = header::originating_agency(header, kind);
        let anchors = Anchors { view, kind, agency };
        let plan = Plan::new(outline, self.id, &anchors, intake.limits, &mut self.found)?;
        if outline.units.is_empty() {
            self.found.at_line(header.line, None, Cause::NoUnits);
        }
        let structure =
            ["CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST", "CHECK_DATAOBJECTPACKAGE.CHECK_CONSISTENCY"];
        let is_sound = self.passes(&structure)
            && (kind != UnitKind::Archive
                || self
                    .step("STP_OG_CHECK_AND_TRANSFORME", &["CHECK_DIGEST", "CHECK_OBJECT_SIZE"]))
            && self.step("STP_UNIT_CHECK_AND_PROCESS", &["CHECK_UNIT_SCHEMA"]);
        let management = header::management(header);
        Ok(is_sound.then_some(Accepted {
            plan,
            files,
            file_of,
            seda: *seda,
            kind,
            agency,
            management,
        }))
    }

    /// Hashes and stages the files, and reads the manifest meanwhile.
    fn read(
        &mut self,
        intake: &Intake,
        outline: &mut Outline,
        mut spool: Option<&mut Spool>,
    ) -> Result<Option<Files>> {
        let found = &mut self.found;
        let read_manifest = |input: &mut dyn Read, hint: &Hint| {
            let mut has_hinted = false;
            let read = seda::read_manifest(input, intake.limits, |_, part| {
                intake.watch.check()?;
                outline.add(part, spool.as_deref_mut(), found)?;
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
        let unloaded = package::unload(self.request.package, intake, read_manifest)?;
        let is_sound = unloaded.faults.is_empty();
        for fault in unloaded.faults {
            let place =
                Place { file: fault.file().map(crate::wording::excerpt), ..Place::default() };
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
            (self.seda, self.header) = (manifest.version, manifest.header.map(Arc::new));
            for located in manifest.faults {
                let cause = Cause::Manifest(located.fault);
                self.found.at_line(located.line, located.id.as_deref(), cause);
            }
        }
        Ok(unloaded.files)
    }

    fn has_no_object(&mut self, outline: &Outline) -> bool {
        let groups = outline.groups.iter().map(|group| &group.spot);
        let sharing = outline.units.iter().filter(|unit| !unit.stored_groups.is_empty());
        for spot in groups.chain(sharing.map(|unit| &unit.spot)) {
            self.found.at(spot, Cause::ObjectInPlan { kind: self.request.kind });
        }
        self.passes(&["CHECK_DATAOBJECTPACKAGE.CHECK_NO_OBJECT"])
    }

    fn compare_files(&mut self, contents: &Contents, intake: &Intake) -> Result<()> {
        let objects = contents.outline.objects.iter().zip(&contents.file_of);
        let pairs = objects.filter_map(|(object, file)| {
            Some((&object.spot, object.file.as_ref()?, (*file)? as usize))
        });
        let others =
            pairs.clone().filter(|(_, declared, _)| declared.algorithm != Algorithm::Sha512);
        let wanted: Vec<_> = others.map(|(_, declared, file)| (file, declared.algorithm)).collect();
        let mut other_digests = contents.files.digests(&wanted, intake)?.into_iter();
        for (spot, declared, file) in pairs {
            let bytes = contents.files.bytes(file);
            let other = (declared.algorithm != Algorithm::Sha512).then(|| other_digests.next());
            let other = other.flatten();
            let measured = other.as_deref().unwrap_or(&bytes.sha512.0);
            // The size of a file that is not the declared one says nothing more.
            let cause = files::digest_matches(declared, measured, intake.strict)
                .or_else(|| files::size_matches(declared, bytes.size));
            cause.into_iter().for_each(|cause| self.found.at(spot, cause));
        }
        Ok(())
    }

    fn step(&mut self, name: &str, actions: &[&str]) -> bool {
        self.log.step(name);
        self.passes(actions)
    }

    fn passes(&mut self, actions: &[&str]) -> bool {
        actions.iter().all(|action| self.log.passes(action, &mut self.found))
    }
}
