//! The checks that depend on what is stored. An ingest runs them under the store's lock.

use super::{Contents, Examination};
use crate::access::View;
use crate::failure::Result;
use crate::ingest::attach::Anchors;
use crate::ingest::checks::{groups, header};
use crate::ingest::known;
use crate::ingest::outline::Outline;
use crate::ingest::plan::Plan;
use crate::ingest::policy::{Objection, Policy};
use crate::ingest::problem::Cause;
use crate::ingest::records::Accepted;
use crate::model::UnitKind;
use crate::store::Snapshot;

impl Examination<'_> {
    /// `None` if a check refuses the transfer, or if it is skipped. `snapshot` is the view's.
    pub fn judge<'c>(
        &mut self,
        contents: &'c Contents,
        view: &View,
        snapshot: &Snapshot,
        policy: &Policy,
    ) -> Result<Option<Accepted<'c>>> {
        let Contents { outline, files, file_of, formats, seda, header, terms, minting } = contents;
        self.earlier = known::earlier_ingest(view, snapshot, files)?;
        self.repeats_files =
            self.earlier.is_none() && known::has_only_stored_files(view, snapshot, files)?;
        if self.is_skipped() {
            return Ok(None);
        }
        let kind = self.request.kind;
        let agency = header::originating_agency(header, kind);
        let anchors = Anchors { view, terms, kind, agency, under: self.request.under };
        let plan = Plan::new(outline, self.id, &anchors, &policy.settings.limits, &mut self.found)?;
        if outline.units.is_empty() {
            self.found.at_line(header.line, None, Cause::NoUnits);
        }
        // The usages of a group that could not be placed would only add noise.
        if !self.found.refuses("CHECK_DATAOBJECTPACKAGE") {
            groups::usages(&plan, terms, policy.is_strict(), &mut self.found);
        }
        let structure =
            ["CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST", "CHECK_DATAOBJECTPACKAGE.CHECK_CONSISTENCY"];
        if !self.passes(&structure) {
            return Ok(None);
        }
        if !((kind != UnitKind::Archive || self.objects_pass(outline, policy)) && self.units_pass())
        {
            self.refuse_listing(&plan);
            return Ok(None);
        }
        let mut declared = Vec::new();
        for name in contents.names() {
            if view.entry(name.referential, &name.identifier)?.is_none() {
                declared.push(name.clone());
            }
        }
        let (seda, management) = (*seda, header::management(header));
        Ok(Some(Accepted {
            plan,
            files,
            file_of,
            formats,
            minting,
            declared,
            seda,
            kind,
            agency,
            management,
        }))
    }

    fn objects_pass(&mut self, outline: &Outline, policy: &Policy) -> bool {
        self.log.step("STP_OG_CHECK_AND_TRANSFORME");
        if policy.is_strict() && outline.groups.is_empty() {
            self.found.at_line(0, None, Objection::NoObjects);
            return self.passes(&["OBJECTS_LIST_EMPTY"]);
        }
        self.each_passes(&[
            "CHECK_DIGEST",
            "CHECK_OBJECT_SIZE",
            "OG_OBJECTS_FORMAT_CHECK",
            "CHECK_OBJECT_GROUP_SCHEMA",
        ])
    }

    fn units_pass(&mut self) -> bool {
        const ACTIONS: [&str; 4] = [
            "CHECK_UNIT_SCHEMA",
            "CHECK_ARCHIVE_UNIT_PROFILE",
            "CHECK_CLASSIFICATION_LEVEL",
            "UNITS_RULES_COMPUTE",
        ];
        self.log.step("STP_UNIT_CHECK_AND_PROCESS");
        self.each_passes(if self.request.kind == UnitKind::HoldingTree {
            &ACTIONS[..1]
        } else {
            &ACTIONS
        })
    }
}
