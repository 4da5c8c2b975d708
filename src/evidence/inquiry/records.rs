//! Whether the records that the catalog serves are those that were stored and sealed.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::groups_of;
use super::{Finding, STRATEGY, Work};
use crate::access::View;
use crate::evidence::Ledger;
use crate::evidence::inspection::Inspection;
use crate::failure::{Failure, Result};
use crate::model::referential::{Entry, Referential};
use crate::model::{Group, Id, Object, Outcome, Unit, from_json};
use crate::store::JournalLine;
use crate::wording::evidence;

const UNIT: &str = "UNIT";
const GROUP: &str = "OBJECTGROUP";
const OBJECT: &str = "OBJECT";

#[derive(Deserialize)]
pub(super) struct Stored {
    pub unit: Option<Unit>,
    pub group: Option<Group>,
    pub entry: Option<Entry>,
}

/// The journal's line, and what `keep` makes of each wanted record that it covers. `None` if the
/// journal or the records are damaged.
pub(super) fn stored<T>(
    view: &View,
    entry: u64,
    is_wanted: impl Fn(Id) -> bool,
    mut keep: impl FnMut(Id, &[u8]) -> Result<T>,
) -> Result<Option<(JournalLine, BTreeMap<Id, T>)>> {
    let mut kept = BTreeMap::new();
    let read = view.store.journal_line(entry).and_then(|line| {
        let each = |id, _, bytes: &[u8]| {
            kept.extend(is_wanted(id).then(|| keep(id, bytes)).transpose()?.map(|it| (id, it)));
            Ok(())
        };
        view.store.each_stored_record(&line.entry, each).map(|_| line)
    });
    match read {
        Err(Failure::Damaged { .. }) => Ok(None),
        other => Ok(Some((other?, kept))),
    }
}

fn is_served(view: &View, id: Id, line: &[u8]) -> Result<bool> {
    Ok(match from_json(line) {
        Ok(Stored { unit: Some(unit), .. }) => view.find_unit(id)? == Some(unit),
        Ok(Stored { group: Some(group), .. }) => view.find_group(id)? == Some(group),
        Ok(Stored { entry: Some(entry), .. }) => {
            view.entry(entry.referential, &entry.identifier)? == Some(entry)
        }
        _ => false,
    })
}

impl Work<'_> {
    pub(super) fn audit_evidence(&mut self, units: &[Id]) -> Result<()> {
        let groups = groups_of(self.ledger.view, units)?;
        self.examine(units, &groups)?;
        for step in [
            "CHECK_DATABASE",
            "LIST_SECURED_FILES_TO_DOWNLOAD",
            "EXTRACT_ZIP_FILE",
            "PREPARE_GENERATE_REPORTS",
        ] {
            self.finish(&format!("STP_EVIDENCE_AUDIT_{step}"), &format!("EVIDENCE_AUDIT_{step}"));
        }
        self.note("STP_EVIDENCE_AUDIT_PREPARE_REPORT", "EVIDENCE_AUDIT_PREPARE_REPORT");
        self.finish("STP_EVIDENCE_AUDIT_FINALIZE", "EVIDENCE_AUDIT_FINALIZE");
        Ok(())
    }

    /// Each records file and each seal is read once.
    fn examine(&mut self, units: &[Id], groups: &BTreeSet<Id>) -> Result<()> {
        let view = self.ledger.view;
        let mut by_entry: BTreeMap<u64, BTreeMap<Id, &str>> = BTreeMap::new();
        for (id, kind) in
            units.iter().map(|id| (*id, UNIT)).chain(groups.iter().map(|id| (*id, GROUP)))
        {
            let operations = if kind == UNIT {
                view.unit(id)?.operations()
            } else {
                view.group(id)?.operations()
            };
            by_entry.entry(self.ledger.last_entry_of(&operations)?).or_default().insert(id, kind);
        }
        let mut inspection: Option<Inspection> = None;
        for (entry, wanted) in by_entry {
            let seal = self.ledger.covering(entry);
            if inspection.as_ref().map(|it| it.sealed.operation) != seal {
                inspection = seal.map(|id| Inspection::of(&self.ledger, id)).transpose()?;
            }
            let found = stored(
                view,
                entry,
                |id| wanted.contains_key(&id),
                |id, line| is_served(view, id, line),
            )?;
            for (id, kind) in wanted {
                let finding = match (&found, &inspection) {
                    (None, _) => Some(Finding::RecordsDamaged),
                    (Some((_, served)), _) if served.get(&id) != Some(&true) => {
                        Some(Finding::CatalogDiffers)
                    }
                    (_, None) => Some(Finding::NotSealed),
                    (_, Some(seal)) => seal.flaw.clone().map(Finding::Seal),
                };
                self.tell(id, kind, finding, &[])?;
                if kind == GROUP {
                    self.examine_objects(&view.group(id)?)?;
                }
            }
        }
        Ok(())
    }

    fn examine_objects(&mut self, group: &Group) -> Result<()> {
        for (&Object { id, ingest, .. }, bytes) in
            group.objects.iter().filter_map(|it| Some((it, it.bytes?)))
        {
            let copies = self.copies(ingest, bytes, true)?;
            let finding = match copies.iter().map(|(_, outcome)| *outcome).max() {
                Some(Outcome::Ko) => Some(Finding::CopyDamaged),
                Some(Outcome::Warning) => Some(Finding::CopyUnknown),
                _ => None,
            };
            let digest =
                |outcome| if outcome == Outcome::Ok { json!(bytes.sha512) } else { Value::Null };
            let digests: Vec<_> = copies.into_iter().map(|(name, it)| (name, digest(it))).collect();
            self.tell(id, OBJECT, finding, &digests)?;
        }
        Ok(())
    }

    fn tell(
        &mut self,
        id: Id,
        kind: &str,
        finding: Option<Finding>,
        copies: &[(String, Value)],
    ) -> Result<()> {
        let (outcome, status) = match finding {
            None => (Outcome::Ok, "OK"),
            Some(Finding::NotSealed | Finding::CopyUnknown | Finding::Mended) => {
                (Outcome::Warning, "WARN")
            }
            Some(_) => (Outcome::Ko, "KO"),
        };
        self.report.add_unless_ok(outcome, || {
            json!({
                "identifier": id, "objectType": kind, "status": status, "strategyId": STRATEGY,
                "message": finding.as_ref().map(evidence::finding),
                "offersHashes": Value::from_iter(copies.iter().cloned()),
            })
        })
    }

    /// Only the store's objects are mended here. `archive audit --repair` mends the other files.
    pub(super) fn rectify(&mut self, audit: Id) -> Result<()> {
        #[derive(Deserialize)]
        struct Item {
            identifier: Id,
            status: String,
        }
        let view = self.ledger.view;
        let report = view
            .operation(audit)?
            .file
            .map(|hash| view.blob(hash)?.bytes())
            .transpose()?
            .unwrap_or_default();
        let items =
            report.split(|byte| *byte == b'\n').filter_map(|line| from_json::<Item>(line).ok());
        let (mut units, mut groups) = (Vec::new(), BTreeSet::new());
        for Item { identifier: id, .. } in items.filter(|item| item.status == "KO") {
            units.extend(view.find_unit(id)?.map(|_| id));
            groups.extend(view.find_group(id)?.map(|_| id));
            let Some(group) = view.group_of_object(id)? else { continue };
            let Some(bytes) = group.objects.iter().find(|it| it.id == id).and_then(|it| it.bytes)
            else {
                continue;
            };
            if self.replicas.mend(view, bytes.blake3)? {
                self.tell(id, OBJECT, Some(Finding::Mended), &[])?;
                self.log.operation.mended.push(id);
            }
            groups.insert(group.id);
        }
        self.examine(&units, &groups)?;
        self.note("STP_CORRECTIVE_AUDIT", "CORRECTIVE_AUDIT");
        self.finish("STP_CORRECTION_FINALIZE", "CORRECTION_FINALIZE");
        Ok(())
    }

    pub(super) fn audit_referential(&mut self, of: Referential) -> Result<()> {
        let view = self.ledger.view;
        let keeper = view.for_tenant(view.keeper_of(of));
        let ledger = Ledger::new(&keeper)?;
        let mut by_entry: BTreeMap<u64, BTreeSet<Id>> = BTreeMap::new();
        for entry in view.imported(of)? {
            by_entry.entry(ledger.last_entry_of(&[entry.operation])?).or_default().insert(entry.id);
        }
        for (entry, wanted) in by_entry {
            let found = stored(
                view,
                entry,
                |id| wanted.contains(&id),
                |id, line| is_served(view, id, line),
            )?;
            for id in wanted {
                let differs = |(_, served): &(_, BTreeMap<_, _>)| {
                    (served.get(&id) != Some(&true)).then_some(Finding::CatalogDiffers)
                };
                self.tell(
                    id,
                    of.name(),
                    found.as_ref().map_or(Some(Finding::RecordsDamaged), differs),
                    &[],
                )?;
            }
        }
        self.note("STP_AUDIT", "AUDIT_CHECK_ENTRIES");
        self.finish("STP_FINALISE_AUDIT", "REPORT_AUDIT");
        Ok(())
    }
}
