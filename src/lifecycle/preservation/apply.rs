//! Under the lock: writes the findings into the next versions of groups and units.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader};

use serde_json::{Map, Value, json};

use super::finding::{Effect, Finding, Line, NewFile};
use super::{ACTION, Fault, Run, STEPS, Written};
use crate::access::{Right, View};
use crate::failure::{AtPath, Result};
use crate::lifecycle::revision::{PROFILE, Reviser, with_sound_references};
use crate::lifecycle::work::MOST_SHOWN;
use crate::lifecycle::{self, fields};
use crate::model::id::Series;
use crate::model::operation::Gain;
use crate::model::{Element, Group, Id, Object, Outcome, Record, Unit, UsageVersion, from_json};
use crate::query::dsl::Action;
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::seda;
use crate::store::Change;

/// How many records are in memory at a time. Each may hold a long text.
const BATCH: usize = 64;

impl Run<'_> {
    pub(super) fn apply(
        &mut self,
        view: &View,
        findings: File,
        change: &mut Change,
    ) -> Result<(), Stop> {
        // The contract may have changed while the griffins ran.
        view.expect_right(Right::Describe)?;
        let (reviser, root) = (Reviser::of(view)?, view.store.root());
        let (mut records, mut worst) = (Vec::new(), None);
        for line in BufReader::new(findings).split(b'\n') {
            view.store.watch.check()?;
            let mut finding: Finding =
                line.and_then(|line| from_json(&line).map_err(io::Error::other)).reading(root)?;
            let Some(written) = self.apply_one(view, &reviser, &mut finding)? else {
                // What was made of it is staged, and must not outlive it.
                self.log.refuse(ACTION, &Fault::Gone { object: finding.item.object });
                self.summary.problems.clear();
                return Ok(());
            };
            worst = worst.max(Some(finding.outcome()));
            self.summary.failed += u64::from(finding.outcome() == Outcome::Ko);
            records.extend(written);
            if records.len() >= BATCH {
                change.add_each(std::mem::take(&mut records), Ok)?;
            }
        }
        change.add_each(records, Ok)?;
        self.log_steps(worst);
        Ok(())
    }

    /// `None` if its object has gone.
    fn apply_one(
        &mut self,
        view: &View,
        reviser: &Reviser,
        finding: &mut Finding,
    ) -> Result<Option<Vec<Record>>> {
        let (operation, object) = (self.log.operation.id, finding.item.object);
        let Some(old) = view.find_group(finding.item.group)? else { return Ok(None) };
        let Some(source) = old.objects.iter().position(|it| it.id == object) else {
            return Ok(None);
        };
        let found = finding.item.units.iter().filter_map(|id| view.find_unit(*id).transpose());
        let old_units: Vec<Unit> = found.collect::<Result<_>>()?;
        let (mut group, mut units) = (old.clone(), old_units.clone());
        for index in 0..finding.lines.len() {
            let (line, mut made) = (&mut finding.lines[index], None);
            match &line.effect {
                Some(Effect::Generated(file)) => match self.add_object(&mut group, file) {
                    Some(id) => made = Some(id),
                    None => {
                        let why = Fault::NoVersionLeft { usage: self.request.target };
                        self.log.refuse(ACTION, &why);
                    }
                },
                Some(Effect::Identified(format))
                    if group.objects[source].puid().as_ref() != Some(&format.puid) =>
                {
                    group.objects[source].reidentified = Some(format.clone());
                }
                Some(Effect::Analysed(verdict)) => {
                    *self.summary.analyses.entry(verdict.clone()).or_default() += 1;
                }
                Some(Effect::Extracted(fields)) => merge(&mut group.objects[source], fields),
                Some(Effect::Described(fields)) => match describe(view, reviser, &units, fields)? {
                    Ok(described) => units = described,
                    Err(why) => *line = Line::failed(object, line.action, Outcome::Ko, &why),
                },
                Some(Effect::Identified(_)) | None => {}
            }
            let line = &finding.lines[index];
            self.report_line(finding, line, made)?;
            if self.summary.problems.len() < MOST_SHOWN {
                self.summary.problems.extend(line.problem.clone());
            }
        }
        let mut records = Vec::new();
        if group != old {
            group.version += 1;
            group.updates.push(operation);
            self.summary.written.groups += 1;
            records.push(Record::Group(group));
        }
        for (unit, _) in units.into_iter().zip(&old_units).filter(|(new, old)| new != *old) {
            self.summary.written.units += 1;
            records.push(Record::Unit(unit.into_next_version(operation)));
        }
        Ok(Some(records))
    }

    /// As the next version of the target usage. `None` if no number is left.
    fn add_object(&mut self, group: &mut Group, file: &NewFile) -> Option<Id> {
        let (operation, usage, bytes) = (self.log.operation.id, self.request.target, file.bytes);
        let versions = group.objects.iter().filter(|it| it.usage.usage == usage);
        let version = versions.map(|it| it.usage.version).max().unwrap_or(0).checked_add(1)?;
        let usage = UsageVersion { usage, version };
        let id = operation.numbered(Series::Object, self.summary.written.objects.try_into().ok()?);
        let digest = Element::leaf("MessageDigest", bytes.sha512.to_string());
        let xml = Element::new("BinaryDataObject")
            .with_attribute("id", id.to_string())
            .with(Element::leaf("DataObjectVersion", usage.to_string()))
            .with(digest.with_attribute("algorithm", "SHA-512"))
            .with(Element::new("FileInfo").with(Element::leaf("Filename", &file.name)));
        group.objects.push(Object {
            id,
            ingest: operation,
            seda: group.seda,
            usage,
            bytes: Some(bytes),
            format: file.format.clone(),
            reidentified: None,
            xml,
            unknown: Map::new(),
        });
        self.summary.written.objects += 1;
        let gains = &mut self.log.operation.gains;
        let at = gains.iter().position(|it| it.agency == group.agency).unwrap_or_else(|| {
            gains.push(Gain { agency: group.agency.clone(), ..Gain::default() });
            gains.len() - 1
        });
        gains[at].objects += 1;
        gains[at].bytes += bytes.size;
        Some(id)
    }

    pub(super) fn report_line(
        &mut self,
        finding: &Finding,
        line: &Line,
        made: Option<Id>,
    ) -> Result<()> {
        let verdict = match &line.effect {
            Some(Effect::Analysed(verdict)) => Some(verdict),
            _ => None,
        };
        let Finding { item, griffin, .. } = finding;
        let mut detail = json!({
            "unitId": item.units.first(), "objectGroupId": item.group, "inputObjectId": item.object,
            "outputObjectId": made, "action": line.action, "status": line.outcome(),
            "analyseResult": verdict, "griffinId": griffin,
            "preservationScenarioId": self.request.scenario,
            "creationDateTime": clock::now().trim_end_matches('Z'),
        });
        if let Some(problem) = &line.problem {
            detail["message"] = problem.cause.en.as_str().into();
        }
        self.report.add(line.outcome(), &detail)
    }

    /// `worst` is that of the objects, if there was any.
    fn log_steps(&mut self, worst: Option<Outcome>) {
        let (log, Written { objects, groups, units }) = (&mut self.log, self.summary.written);
        match worst {
            None => {
                let why = Fault::NoObjects { source: self.request.source };
                log.fault("OBJECTS_LIST_EMPTY", Outcome::Warning, &why);
            }
            Some(Outcome::Ko)
                if !self.request.keeps_going || self.summary.failed == self.summary.objects =>
            {
                log.refuse(ACTION, &Fault::SomeFailed { count: self.summary.failed });
            }
            Some(outcome) => log.partly(ACTION, outcome),
        }
        if !log.operation.outcome.is_accepted() {
            return;
        }
        for (action, count) in [
            ("PRESERVATION_SIEGFRIED_IDENTIFICATION", objects),
            ("PRESERVATION_BINARY_HASH", objects),
            ("PRESERVATION_STORAGE_BINARY", objects),
            ("PRESERVATION_INDEXATION_METADATA", groups),
        ] {
            if count > 0 {
                log.done(action);
            }
        }
        log.step(STEPS[2]);
        log.done("PRESERVATION_PREPARATION_INSERTION_AU_METADATA");
        log.step(STEPS[3]);
        log.done(if units > 0 {
            "PRESERVATION_INSERTION_AU_METADATA"
        } else {
            "OBJECTS_LIST_EMPTY"
        });
        log.step(STEPS[4]);
        log.done("PRESERVATION_ACCESSION_REGISTRATION");
    }
}

/// A field that is extracted again replaces its earlier values.
fn merge(object: &mut Object, fields: &[Element]) {
    if fields.is_empty() {
        return;
    }
    let old = object.xml.take(|it| it.name == "OtherMetadata").pop();
    let mut all = old.unwrap_or_else(|| Element::new("OtherMetadata"));
    let names: HashSet<&str> = fields.iter().map(|it| &*it.name).collect();
    all.take(|old| names.contains(&*old.name));
    fields.iter().cloned().for_each(|field| all.push(field));
    seda::insert(&mut object.xml, all, object.seda);
}

/// Checked like any update of a description. All the units take the fields, or none does.
fn describe(
    view: &View,
    reviser: &Reviser,
    units: &[Unit],
    given: &Map<String, Value>,
) -> Result<Result<Vec<Unit>, lifecycle::Fault>> {
    let actions =
        Vec::from_iter(given.iter().map(|(name, it)| Action::Set(name.clone(), it.clone())));
    let edit = |unit: &mut Unit| {
        fields::only_describe(&actions)?;
        if fields::right_for(&actions) > Right::Describe {
            return Err(lifecycle::Fault::SystemField { field: PROFILE.to_owned() });
        }
        fields::apply(unit, &actions, reviser.most_bytes)
    };
    units.iter().map(|unit| with_sound_references(view, unit, reviser.revise(unit, edit))).collect()
}
