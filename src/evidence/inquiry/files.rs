//! Whether each copy of an object is there, and is what was ingested.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use sha2::Digest;

use super::{OWN_COPY, STRATEGY, Work};
use crate::access::View;
use crate::failure::{Failure, Result};
use crate::logbook::report::Tally;
use crate::model::{Group, Id, Outcome, Sha512, StoredBytes};
use crate::watch::Phase;

#[derive(Default)]
struct Counts {
    groups: Tally,
    objects: Tally,
}

impl Counts {
    fn json(&self) -> Value {
        json!({"objectGroupsCount": self.groups, "objectsCount": self.objects})
    }
}

/// `None` if the bytes are missing or are not the stored ones.
pub(super) fn measured(view: &View, bytes: StoredBytes) -> Result<Option<Sha512>> {
    let mut hasher = sha2::Sha512::new();
    let read = view.blob(bytes.blake3)?.read(&mut |piece| {
        hasher.update(piece);
        view.store.watch.check()
    });
    match read {
        Err(Failure::Damaged { .. }) => Ok(None),
        other => other.map(|()| Some(Sha512(hasher.finalize().into()))),
    }
}

/// Each once, oldest first.
pub(super) fn groups_of(view: &View, units: &[Id]) -> Result<BTreeSet<Id>> {
    units.iter().filter_map(|id| view.unit(*id).map(|unit| unit.group).transpose()).collect()
}

fn size_of(group: &Group) -> u64 {
    group.objects.iter().filter_map(|object| object.bytes).map(|bytes| bytes.size).sum()
}

impl Work<'_> {
    /// The outcome of each copy. A replica that cannot tell, such as one that is unplugged or is
    /// still to be synced, gives a warning.
    pub(super) fn copies(
        &self,
        ingest: Id,
        bytes: StoredBytes,
        reads: bool,
    ) -> Result<Vec<(String, Outcome)>> {
        let view = self.ledger.view;
        let is_sound = match reads {
            true => measured(view, bytes)? == Some(bytes.sha512),
            false => view.blob(bytes.blake3)?.is_there(),
        };
        let all = [(OWN_COPY.to_owned(), Some(is_sound))].into_iter().chain(self.replicas.hold(
            view,
            bytes.blake3,
            self.ledger.last_entry_of(&[ingest])?,
            reads,
        )?);
        let outcome = |holds| if holds { Outcome::Ok } else { Outcome::Ko };
        Ok(all.map(|(name, holds)| (name, holds.map_or(Outcome::Warning, outcome))).collect())
    }

    pub(super) fn audit_files(&mut self, units: &[Id], reads: bool, lists_all: bool) -> Result<()> {
        let view = self.ledger.view;
        let action = if reads { "AUDIT_FILE_INTEGRITY" } else { "AUDIT_FILE_EXISTING" };
        let (mut all, mut by_agency, mut ingests) =
            (Counts::default(), BTreeMap::new(), BTreeSet::new());
        let groups = groups_of(view, units)?;
        if lists_all {
            let sizes = groups.iter().map(|id| view.group(*id).map(|group| size_of(&group)));
            view.store.watch.begin(Phase::Auditing, sizes.sum::<Result<_>>()?);
        }
        for id in groups {
            view.store.watch.check()?;
            let group = view.group(id)?;
            let versions = self.versions(&group, reads)?;
            view.store.watch.advance(size_of(&group));
            let status = versions.iter().map(|(status, _)| *status).max().unwrap_or(Outcome::Ok);
            for counts in
                [&mut all, by_agency.entry(group.agency.clone().unwrap_or_default()).or_default()]
            {
                counts.groups.add(status);
                versions.iter().for_each(|(status, _)| counts.objects.add(*status));
            }
            ingests.insert(group.ingest);
            let parents = view.units_of_group(id)?;
            let detail = || {
                json!({
                    "outcome": action, "detailType": "objectGroup", "detailId": id,
                    "params": {
                        "id": id, "status": status, "opi": group.ingest, "originatingAgency": group.agency,
                        "parentUnitIds": parents, "objectVersions": Vec::from_iter(versions.iter().map(|it| &it.1)),
                    },
                })
            };
            match lists_all {
                true => self.report.add(status, &detail()),
                false => self.report.add_unless_ok(status, detail),
            }?;
        }
        self.report.extended = json!({
            "nbObjectGroups": all.groups.total(), "nbObjects": all.objects.total(), "opis": ingests,
            "globalResults": all.json(),
            "originatingAgencyResults": BTreeMap::from_iter(by_agency.iter().map(|(name, it)| (name, it.json()))),
        });
        self.note("STP_AUDIT", "AUDIT_CHECK_OBJECT");
        self.report
            .worst()
            .into_iter()
            .for_each(|it| self.log.action(&format!("AUDIT_CHECK_OBJECT.{action}"), it, None));
        self.finish("STP_FINALISE_AUDIT", "REPORT_AUDIT");
        Ok(())
    }

    fn versions(&self, group: &Group, reads: bool) -> Result<Vec<(Outcome, Value)>> {
        let mut versions = Vec::new();
        for (object, bytes) in group.objects.iter().filter_map(|it| Some((it, it.bytes?))) {
            let copies = self.copies(object.ingest, bytes, reads)?;
            let status = copies.iter().map(|(_, status)| *status).max().unwrap_or(Outcome::Ok);
            versions.push((status, json!({
                "id": object.id, "opi": object.ingest, "qualifier": object.usage.usage,
                "version": object.usage.version, "strategyId": STRATEGY, "status": status,
                "offerIds": Vec::from_iter(copies.iter().map(|(id, status)| json!({"id": id, "status": status}))),
            })));
        }
        Ok(versions)
    }
}
