//! A unit with all that its signatures need: its annexes, or the documents that it signs.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::{FileReport, Report, Verifier};
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Unit, Usage};
use crate::signature::declared::{self, Holder};
use crate::signature::{self, Anchors, Beside, Content, Notice, Problem};
use crate::store::blobs::BlobFile;
use crate::watch::Watch;

const REFERENCE: &str = "SignedDocumentReferenceId";

pub struct Family {
    /// The unit that was asked for, then its annexes.
    reported: Vec<Id>,
    /// Those, and the other annexes of an annex's documents, whose tokens may cover it.
    examined: Vec<Id>,
    members: BTreeMap<Id, Member>,
}

struct Member {
    unit: Unit,
    files: Vec<Master>,
    /// Of an annex.
    documents: Vec<Id>,
}

struct Master {
    object: Id,
    name: String,
    blob: BlobFile,
    reference_time: Timestamp,
}

impl Family {
    pub fn of(verifier: &mut Verifier, unit: Unit) -> Result<Family> {
        let (view, id, is_annex) = (verifier.view, unit.id, unit.is_signature_annex());
        let mut family =
            Family { reported: vec![id], examined: vec![id], members: BTreeMap::new() };
        family.add(verifier, unit)?;
        let mut documents = if is_annex { family.members[&id].documents.clone() } else { vec![id] };
        // The annexes that a mere folder holds have nothing to do with each other.
        documents.retain(|it| !is_annex || !family.members[it].files.is_empty());
        for document in documents {
            for annex in annexes_of(view, document)? {
                if !family.members.contains_key(&annex.id) {
                    family.examined.push(annex.id);
                    family.add(verifier, annex)?;
                }
            }
        }
        if !is_annex {
            family.reported = family.examined.clone();
        }
        Ok(family)
    }

    fn add(&mut self, verifier: &mut Verifier, unit: Unit) -> Result<()> {
        let (view, mut files, mut documents) = (verifier.view, Vec::new(), Vec::new());
        for object in view.group_of(&unit)?.into_iter().flat_map(|group| group.objects) {
            if let Some(bytes) = object.bytes.filter(|_| object.usage.usage == Usage::BinaryMaster)
            {
                files.push(Master {
                    object: object.id,
                    name: object.file_name().map_or_else(|| object.id.to_string(), String::from),
                    blob: view.blob(bytes.blake3)?,
                    reference_time: verifier.reference_time(object.ingest)?,
                });
            }
        }
        let named = unit.signing(REFERENCE).filter_map(|it| it.parse().ok());
        let linked: BTreeSet<Id> = named.chain(unit.parents.iter().copied()).collect();
        for id in linked.into_iter().filter(|_| unit.is_signature_annex()) {
            let Some(document) = view.find_unit(id)?.filter(|it| !it.is_signature_annex()) else {
                continue;
            };
            documents.push(id);
            if !self.members.contains_key(&id) {
                self.add(verifier, document)?;
            }
        }
        self.members.insert(unit.id, Member { unit, files, documents });
        Ok(())
    }

    pub fn reports(&self, anchors: &Anchors, watch: &Watch) -> Result<Vec<Report>> {
        let masters = || self.members.values().flat_map(|it| &it.files);
        let contents = masters().map(|Master { object, name, blob, .. }| {
            (*object, Content::on_disk(name, &blob.path, blob.offset, blob.size))
        });
        let contents: BTreeMap<_, _> = contents.collect();
        let files_of = |units: &[Id], but: Id| -> Vec<&Content> {
            let files = units.iter().flat_map(|id| &self.members[id].files);
            files.filter(|it| it.object != but).map(|it| &contents[&it.object]).collect()
        };
        let mut by_document: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
        for id in &self.examined {
            let documents = self.members[id].documents.iter();
            for document in documents.filter(|it| !self.members[it].files.is_empty()) {
                by_document.entry(*document).or_default().push(*id);
            }
        }

        let mut examined = Vec::new();
        for member in self.examined.iter().map(|id| &self.members[id]) {
            let siblings = member.documents.iter().filter_map(|it| by_document.get(it));
            let siblings: Vec<_> = siblings.flatten().copied().collect();
            let with_files = member.documents.iter().filter(|it| by_document.contains_key(it));
            for file in &member.files {
                let beside = Beside {
                    documents: &files_of(&member.documents, file.object),
                    is_one_document: with_files.clone().count() == 1,
                    annexes: &files_of(&siblings, file.object),
                    others: &files_of(&[member.unit.id], file.object),
                    members: None,
                };
                let found = signature::examine(&contents[&file.object], &beside, anchors, watch);
                examined.push((found, file.reference_time));
            }
        }
        let files: Vec<_> = examined.iter().map(|(found, time)| (found, *time)).collect();
        let verdicts = signature::judge(&files, anchors, watch);
        watch.check()?;
        // Damage to the store is no fault of a signature.
        let is_unread =
            |it: &Notice| matches!(it, Notice::NotSearched { why: Problem::Unreadable, .. });
        if examined.iter().any(|(found, _)| {
            found.findings.iter().any(|it| it.problem.is_some())
                || found.notices.iter().any(is_unread)
        }) {
            masters().try_for_each(|it| it.blob.read(&mut |_| watch.check()))?;
        }

        let mut results = examined.into_iter().zip(verdicts);
        let reports = self.reported.iter().map(|id| {
            let Member { unit, files, .. } = &self.members[id];
            let files = files.iter().zip(results.by_ref()).map(|(file, ((found, _), verdicts))| {
                let (object, name) = (Some(file.object), file.name.clone());
                FileReport { object, name, verdicts, notices: found.notices }
            });
            Report {
                unit: Some(*id),
                title: unit.title().into(),
                files: files.collect(),
                ..Report::default()
            }
        });
        Ok(self.with_mismatches(reports.collect()))
    }

    fn with_mismatches(&self, mut reports: Vec<Report>) -> Vec<Report> {
        let members = || self.reported.iter().map(|id| &self.members[id]);
        let holders = members().zip(&reports).map(|(member, report)| Holder {
            unit: &member.unit,
            verdicts: report.verdicts().collect(),
        });
        let holders: Vec<_> = holders.collect();
        let found = members().zip(&holders).enumerate().map(|(place, (member, holder))| {
            let annexes = if place == 0 { &holders[1..] } else { &[] };
            declared::mismatches(holder, annexes, !member.documents.is_empty())
        });
        let found: Vec<_> = found.collect();
        reports.iter_mut().zip(found).for_each(|(report, found)| report.mismatches = found);
        reports
    }
}

fn annexes_of(view: &View, document: Id) -> Result<Vec<Unit>> {
    let units = view.attached_to(document)?.into_iter().map(|id| view.unit(id));
    units.filter(|it| it.as_ref().map_or(true, Unit::is_signature_annex)).collect()
}
