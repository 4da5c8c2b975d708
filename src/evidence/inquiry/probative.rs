//! Vitam's probative value report: that an object is as it was when its ingest was sealed.
//!
//! Vitam checks a seal of operations and a seal of life cycles. One seal here covers both, so it
//! answers under both names.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Work;
use super::files::measured;
use super::records::{Stored, stored};
use crate::access::View;
use crate::evidence::Flaw;
use crate::evidence::inspection::Inspection;
use crate::evidence::tree::line_for;
use crate::failure::Result;
use crate::model::{
    Blake3, Group, Id, Object, Operation, Outcome, Sha512, UsageVersion, from_json,
};
use crate::runtime::clock;
use crate::timestamp::Token;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wanted {
    pub usage: UsageVersion,
    pub with_detached_signatures: bool,
}

/// A group, with the picked units that have it.
struct Item {
    group: Id,
    units: Vec<Id>,
    object: Option<Object>,
    /// The operation whose records first show the object, of those that are not erased.
    witness: Option<Id>,
}

type Check = (Outcome, Value);
/// Where a value comes from, and the value unless it could not be had.
type Side = (&'static str, Option<String>);

fn check(kind: &str, name: &str, (source, left): Side, (destination, right): Side) -> Check {
    let status = if left.is_some() && left == right { Outcome::Ok } else { Outcome::Ko };
    let (subject, action) = name.rsplit_once('_').unwrap_or_default();
    let item = ["_OFFER", "_LFC", "_DATABASE", "_COMPUTATION"]
        .iter()
        .find_map(|it| subject.split_once(it));
    (
        status,
        json!({
            "name": name, "type": kind, "item": item.map(|it| it.0), "action": action, "status": status,
            "details": format!("{source} / {destination}"), "source": source, "destination": destination,
            "sourceComparable": left, "destinationComparable": right,
        }),
    )
}

const DATABASE: &str = "DATABASE";
const FILE: &str = "TRACEABILITY_FILE";
const COMPUTED: &str = "COMPUTATION";

impl Work<'_> {
    pub(super) fn report_probative_value(&mut self, units: &[Id], wanted: &Wanted) -> Result<()> {
        let view = self.ledger.view;
        let mut by_entry: BTreeMap<Option<u64>, Vec<Item>> = BTreeMap::new();
        for (group, units) in scope(view, units, wanted)? {
            let Group { objects, updates, .. } = view.group(group)?;
            let object = objects
                .into_iter()
                .filter(|it| it.bytes.is_some())
                .find(|it| it.usage == wanted.usage);
            let witness = object.as_ref().map(|it| self.witness_of(it, &updates)).transpose()?;
            let entry = witness.map(|it| self.ledger.last_entry_of(&[it])).transpose()?;
            by_entry.entry(entry).or_default().push(Item { group, units, object, witness });
        }
        for (entry, items) in by_entry {
            match entry.and_then(|entry| Some((entry, self.ledger.covering(entry)?))) {
                Some((entry, seal)) => {
                    self.report_sealed(entry, &Inspection::of(&self.ledger, seal)?, &items, wanted)?
                }
                None => items.iter().try_for_each(|item| self.add_entry(item, wanted, &[], &[]))?,
            }
        }
        self.log.step("STP_PROBATIVE_VALUE_ACTION");
        let action = "PROBATIVE_VALUE_CREATE_PROBATIVE_REPORT_ENTRY";
        match self.report.worst() {
            None => self.log.action("OBJECTS_LIST_EMPTY", Outcome::Warning, None),
            // The first seal has no earlier one, which is no fault of the object.
            Some(Outcome::Warning) => self.log.done(action),
            Some(outcome) => self.log.action(action, outcome, None),
        }
        self.finish("STP_PROBATIVE_VALUE_GENERATE_REPORT", "PROBATIVE_VALUE_CREATE_REPORT");
        Ok(())
    }

    /// The deletion of a version erases the earlier records of its group.
    fn witness_of(&self, object: &Object, updates: &[Id]) -> Result<Id> {
        for &id in updates.iter().rev() {
            if self.ledger.view.operation(id)?.process == "DELETE_GOT_VERSIONS" {
                let entry = |id| self.ledger.last_entry_of(&[id]);
                return Ok(if entry(id)? > entry(object.ingest)? { id } else { object.ingest });
            }
        }
        Ok(object.ingest)
    }

    /// For the objects of one ingest.
    fn report_sealed(
        &mut self,
        entry: u64,
        seal: &Inspection,
        items: &[Item],
        wanted: &Wanted,
    ) -> Result<()> {
        let view = self.ledger.view;
        let Some(ingest) = items.first().and_then(|it| it.witness) else { return Ok(()) };
        let is_redacted = !view.operation(ingest)?.originals.is_empty();
        let groups: BTreeSet<_> = items.iter().map(|item| item.group).collect();
        let found = stored(
            view,
            entry,
            |id| id == ingest || groups.contains(&id),
            |_, line| Ok(digest_in(line, wanted, is_redacted)),
        )?;
        let recorded =
            |id| found.as_ref().and_then(|(_, digests)| digests.get(&id).cloned().flatten());
        let is_sealed = found.as_ref().is_some_and(|(line, _)| seal.covers(line));
        let operations = [view.operation(ingest)?, view.operation(seal.sealed.operation)?];

        let local = |name, left, right| check("LOCAL_INTEGRITY", name, left, right);
        let journal = found.as_ref().map(|(line, _)| line_for(entry, line.hash));
        let mut shared = vec![
            local(
                "EVENTS_OBJECT_GROUP_DIGEST_DATABASE_TRACEABILITY_COMPARISON",
                (DATABASE, journal),
                (FILE, seal.line_of(entry).map(String::from)),
            ),
            local(
                "EVENTS_OPERATION_DATABASE_TRACEABILITY_COMPARISON",
                (DATABASE, Some(fingerprint(&operations[0], is_redacted))),
                (FILE, recorded(ingest).filter(|_| is_sealed)),
            ),
        ];
        // A record that quoted a destroyed unit is gone, and leaves nothing to compare.
        if is_redacted && found.as_ref().is_some_and(|(_, digests)| !digests.contains_key(&ingest))
        {
            shared.pop();
        }
        for chain in ["OPERATION", "OBJECT_GROUP"] {
            shared.extend(self.checks_of_seal(seal, chain)?);
        }
        for item in items {
            let Some(bytes) = item.object.as_ref().and_then(|it| it.bytes) else { continue };
            let (served, text) =
                ((DATABASE, Some(bytes.sha512.to_string())), |it: Sha512| it.to_string());
            let own = [
                local(
                    "FILE_DIGEST_OFFER_DATABASE_COMPARISON",
                    ("OFFER", measured(view, bytes)?.map(text)),
                    served.clone(),
                ),
                local(
                    "FILE_DIGEST_LFC_DATABASE_COMPARISON",
                    (DATABASE, recorded(item.group)),
                    served.clone(),
                ),
                local(
                    "FILE_DIGEST_DATABASE_TRACEABILITY_COMPARISON",
                    served,
                    (FILE, recorded(item.group).filter(|_| is_sealed)),
                ),
            ];
            self.add_entry(item, wanted, &operations, &[&own[..], &shared].concat())?;
        }
        Ok(())
    }

    fn checks_of_seal(&self, seal: &Inspection, chain: &str) -> Result<Vec<Check>> {
        let text = |bytes: &[u8]| STANDARD.encode(bytes);
        let (file, tree) = seal.file.as_ref().map(|(file, tree)| (file, tree)).unzip();
        let (computed, saved) =
            (tree.map(|it| text(&it.root().0)), file.map(|it| text(&it.saved_root)));
        let merkle = |name, left, right| {
            check(
                "MERKLE_INTEGRITY",
                &format!("MERKLE_{chain}_DIGEST_{name}_TRACEABILITY_COMPARISON"),
                left,
                right,
            )
        };
        // A token stands in a report by its digest, and for a validation only if it is valid.
        let tokens = |kind, name: &str, logged: Option<&[u8]>, filed: Option<&[u8]>| {
            ["VALIDATION", "COMPARISON"].map(|action| {
                let side = |it: Option<&[u8]>| {
                    it.filter(|it| action == "COMPARISON" || Token::read(it).is_ok())
                        .map(|it| Blake3::of(it).to_string())
                };
                check(
                    kind,
                    &format!("{name}_{chain}_DATABASE_TRACEABILITY_{action}"),
                    (DATABASE, side(logged)),
                    (FILE, side(filed)),
                )
            })
        };
        let stamped = seal.token.as_ref().ok().and_then(|it| it.imprint).map(|it| text(&it.0));
        let mut checks = vec![
            merkle(
                "DATABASE",
                (DATABASE, Some(text(&seal.sealed.seal.root.0))),
                (FILE, saved.clone()),
            ),
            merkle("COMPUTATION", (COMPUTED, computed.clone()), (FILE, saved)),
            merkle(
                "COMPUTATION_ADDITIONAL",
                (COMPUTED, computed),
                ("ADDITIONAL_TRACEABILITY", file.map(|it| text(&it.current_hash))),
            ),
            check(
                "TIMESTAMP_CHECKING",
                &format!("TIMESTAMP_{chain}_COMPUTATION_TRACEABILITY_COMPARISON"),
                (COMPUTED, seal.imprint().map(|it| text(&it.0))),
                (FILE, stamped),
            ),
        ];
        checks.extend(tokens(
            "TIMESTAMP_CHECKING",
            "TIMESTAMP",
            Some(&seal.sealed.token()),
            file.map(|it| &it.token[..]),
        ));
        let previous = self
            .ledger
            .before(seal.sealed.seal.first)
            .map(|id| self.ledger.seal(id))
            .transpose()?;
        let is_first = previous.is_none() && seal.flaw != Some(Flaw::Chain);
        let (logged, filed) =
            (previous.map(|it| it.token()), file.and_then(|it| it.cited[0].as_deref()));
        for (mut status, mut json) in
            tokens("CHAIN", "PREVIOUS_TIMESTAMP", logged.as_deref(), filed)
        {
            if is_first {
                (status, json["status"]) = (Outcome::Warning, json!(Outcome::Warning));
            }
            checks.push((status, json));
        }
        Ok(checks)
    }

    /// With no check, the object is absent or not sealed.
    fn add_entry(
        &mut self,
        item: &Item,
        wanted: &Wanted,
        operations: &[Operation],
        checks: &[Check],
    ) -> Result<()> {
        let status = checks.iter().map(|(status, _)| *status).max().unwrap_or(Outcome::Ko);
        let operation = |it: &Operation| {
            let caller = it.caller.clone().unwrap_or_default();
            json!({
                "id": it.id, "evTypeProc": it.process, "evDateTime": it.started.trim_end_matches('Z'),
                "rightsStatementIdentifier": it.rights().map(|it| it.to_string()),
                "agIdApp": caller.context, "evIdAppSession": caller.application,
            })
        };
        self.report.add(status, &json!({
            "unitIds": item.units, "objectGroupId": item.group, "objectId": item.object.as_ref().map(|it| it.id),
            "usageVersion": wanted.usage, "status": status,
            "evStartDateTime": self.log.operation.started.trim_end_matches('Z'),
            "evEndDateTime": clock::now().trim_end_matches('Z'),
            "operations": Vec::from_iter(operations.iter().map(operation)),
            "checks": Vec::from_iter(checks.iter().map(|(_, json)| json)),
        }))
    }
}

/// The groups of the units, and of their detached signatures, each with its units.
fn scope(view: &View, units: &[Id], wanted: &Wanted) -> Result<BTreeMap<Id, Vec<Id>>> {
    let mut groups: BTreeMap<Id, BTreeSet<Id>> = BTreeMap::new();
    for id in units {
        let unit = view.unit(*id)?;
        let Some(group) = unit.group else { continue };
        groups.entry(group).or_default().insert(*id);
        if wanted.with_detached_signatures && unit.signing("DetachedSigningRole").next().is_some() {
            for child in view.children(*id)? {
                let annex = Some(view.unit(child)?).filter(|it| it.is_signature_annex());
                annex
                    .and_then(|it| it.group)
                    .map(|group| groups.entry(group).or_default().insert(child));
            }
        }
    }
    Ok(groups.into_iter().map(|(group, units)| (group, units.into_iter().collect())).collect())
}

/// For a group, the SHA-512 of the wanted object. For an operation, its fingerprint.
fn digest_in(line: &[u8], wanted: &Wanted, is_redacted: bool) -> Option<String> {
    #[derive(Deserialize)]
    struct Logged {
        operation: Operation,
    }
    match from_json::<Stored>(line).ok()?.group {
        Some(group) => Some(
            group.objects.iter().find(|it| it.usage == wanted.usage)?.bytes?.sha512.to_string(),
        ),
        None => Some(fingerprint(&from_json::<Logged>(line).ok()?.operation, is_redacted)),
    }
}

/// Of a redacted operation, it leaves out the names of the files that an erasure replaced.
fn fingerprint(operation: &Operation, is_redacted: bool) -> String {
    let mut fields = json!(Operation { originals: Vec::new(), ..operation.clone() });
    if is_redacted {
        for place in ["/file", "/transfer/manifest", "/transfer/reply"] {
            fields.pointer_mut(place).into_iter().for_each(|hash| *hash = Value::Null);
        }
    }
    Blake3::of(fields.to_string().as_bytes()).to_string()
}
