//! The checks that read the package. They are slow, and hold no lock.

use std::sync::Arc;

use super::{Contents, Examination};
use crate::access::View;
use crate::digest::Algorithm;
use crate::failure::Result;
use crate::ingest::antivirus;
use crate::ingest::checks::files;
use crate::ingest::checks::format::FormatChecks;
use crate::ingest::checks::header::{self, HeaderChecks};
use crate::ingest::conformity::ManifestCopy;
use crate::ingest::outline::{Outline, Sorting, rules_of};
use crate::ingest::package::Intake;
use crate::ingest::policy::{Minting, Objection, Policy, Terms};
use crate::ingest::problem::{Cause, Spot};
use crate::ingest::reading::Scratch;
use crate::model::unit::FoundFormat;
use crate::model::{Element, UnitKind};

impl Examination<'_> {
    /// `None` if a check refuses the transfer.
    pub fn unpack(
        &mut self,
        view: &View,
        policy: &Policy,
        intake: &Intake,
        scratch: &mut Scratch,
    ) -> Result<Option<Contents>> {
        self.log.step("STP_SANITY_CHECK_SIP");
        if !self.is_clean(policy, intake)? {
            return Ok(None);
        }
        let mut outline = Outline::new(&self.started);
        let files = self.read(policy, intake, &mut outline, scratch)?;
        let is_readable = self.passes(&["CHECK_CONTAINER", "MANIFEST_FILE_NAME_CHECK"])
            && (self.request.manifest_digest.is_none() || self.passes(&["MANIFEST_DIGEST_CHECK"]))
            && self.step("STP_UPLOAD_SIP", &["UPLOAD_SIP"])
            && self.step("STP_INGEST_CONTROL_SIP", &["CHECK_SEDA"]);
        if !is_readable {
            return Ok(None);
        }
        let read = files.zip(self.seda).zip(self.header.clone());
        let ((files, seda), header) = read.expect("with no fault, the package was read whole");

        let agreed = self.agree(view, policy, &header, &mut outline, scratch.copy.take())?;
        let Some((terms, minting)) = agreed else { return Ok(None) };
        let kind = self.request.kind;
        if let Some(management) = header::management(&header) {
            let mut sorting =
                Sorting { policy, kind, seda, spool: None, problems: &mut self.found };
            sorting.checks(&Spot::default()).management(management);
            outline.named.extend(rules_of(management).filter(|_| kind != UnitKind::HoldingTree));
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
        let mut contents =
            Contents { outline, files, file_of, formats: Vec::new(), seda, header, terms, minting };
        contents.formats = self.compare_files(
            &contents,
            FormatChecks::new(view, policy, &contents.terms),
            intake,
        )?;
        Ok(Some(contents))
    }

    fn is_clean(&mut self, policy: &Policy, intake: &Intake) -> Result<bool> {
        // The check of the container tells better that there is no package.
        if policy.settings.antivirus_command.is_empty() || !self.request.package.exists() {
            return Ok(true);
        }
        if let Some(alarm) = antivirus::scan(&policy.settings, self.request.package, intake.watch)?
        {
            self.found.at_line(0, None, Objection::Antivirus(alarm));
        }
        Ok(self.passes(&["SANITY_CHECK_SIP"]))
    }

    /// Checks the header, and gives what its contracts lay down.
    fn agree(
        &mut self,
        view: &View,
        policy: &Policy,
        header: &Element,
        outline: &mut Outline,
        manifest: Option<ManifestCopy>,
    ) -> Result<Option<(Terms, Minting)>> {
        let (kind, strict) = (self.request.kind, policy.is_strict());
        let (named, problems) = (&mut outline.named, &mut self.found);
        let mut checks = HeaderChecks { view, header, kind, strict, named, problems };
        checks.agencies()?;
        let (contract, management) = checks.contracts()?;
        let terms = contract.as_ref().map(Terms::of).unwrap_or_default();
        let profile = if kind == UnitKind::Archive { checks.profile(&terms)? } else { None };

        let mut actions = vec!["CHECK_HEADER.CHECK_CONTRACT_INGEST"];
        match kind {
            UnitKind::HoldingTree => {}
            _ => actions.insert(0, "CHECK_HEADER.CHECK_AGENT"),
        }
        actions.extend((kind == UnitKind::Archive).then_some("CHECK_HEADER.CHECK_IC_AP_RELATION"));
        if !self.passes(&actions) {
            return Ok(None);
        }
        if let Some((profile, manifest)) = profile.as_ref().zip(manifest) {
            manifest.check(view, profile, &mut self.found)?;
        }
        let is_held_to_a_profile = profile.is_some() || self.found.refuses("CHECK_HEADER");
        let is_agreed = (!is_held_to_a_profile
            || self.passes(&["CHECK_HEADER.CHECK_ARCHIVEPROFILE"]))
            && self.passes(&["CHECK_HEADER"]);
        Ok(is_agreed.then(|| (terms, Minting::new(&policy.settings, management.as_ref()))))
    }

    fn has_no_object(&mut self, outline: &Outline) -> bool {
        let groups = outline.groups.iter().map(|group| &group.spot);
        let sharing = outline.units.iter().filter(|unit| !unit.stored_groups.is_empty());
        for spot in groups.chain(sharing.map(|unit| &unit.spot)) {
            self.found.at(spot, Cause::ObjectInPlan { kind: self.request.kind });
        }
        self.passes(&["CHECK_DATAOBJECTPACKAGE.CHECK_NO_OBJECT"])
    }

    /// Gives the format to record for each object.
    fn compare_files(
        &mut self,
        contents: &Contents,
        mut format: FormatChecks,
        intake: &Intake,
    ) -> Result<Vec<Option<Arc<FoundFormat>>>> {
        let Contents { outline, files, file_of, .. } = contents;
        let objects = outline.objects.iter().zip(file_of).enumerate();
        let pairs = objects.filter_map(|(index, (object, file))| {
            Some((index, object.file.as_ref()?, (*file)? as usize))
        });
        let others =
            pairs.clone().filter(|(_, declared, _)| declared.algorithm != Algorithm::Sha512);
        let wanted: Vec<_> = others.map(|(_, declared, file)| (file, declared.algorithm)).collect();
        let mut other_digests = files.digests(&wanted, intake)?.into_iter();
        let mut formats = vec![None; outline.objects.len()];
        for (index, declared, file) in pairs {
            let (spot, bytes) = (&outline.objects[index].spot, files.bytes(file));
            let other = (declared.algorithm != Algorithm::Sha512).then(|| other_digests.next());
            let other = other.flatten();
            let measured = other.as_deref().unwrap_or(&bytes.sha512.0);
            // The size and the format of a file that is not the declared one say nothing more.
            if let Some(cause) = files::digest_matches(declared, measured, intake.strict) {
                self.found.at(spot, cause);
                continue;
            }
            let objection;
            (formats[index], objection) = format.check(declared, files.identified(file))?;
            let causes = [files::size_matches(declared, bytes.size), objection.map(Cause::from)];
            causes.into_iter().flatten().for_each(|cause| self.found.at(spot, cause));
        }
        Ok(formats)
    }
}
